//! The strokes that a sketch allows, with their clips.

use crate::primitives::known;
use crate::program::rules::Clause;
use crate::program::term::{Node, Term};
use crate::search::rules::outline;
use crate::value::Type;

/// `stroke` as far as it stays on `clip`, if that can be said of it.
pub(super) fn clipped(stroke: &Term, clip: Option<&Term>) -> Term {
    let clip = clip.filter(|_| stroke.ty() == Type::PICTURE);
    clip.map_or_else(|| stroke.clone(), |clip| Term::call(known::THROUGH, [clip.clone(), stroke.clone()]))
}

/// The stroke that is cut down to a picture, and that picture.
fn unclipped(stroke: &Term) -> (&Term, Option<&Term>) {
    match stroke.node() {
        Node::Call { function, arguments, .. } if *function == known::THROUGH => (&arguments[1], Some(&arguments[0])),
        _ => (stroke, None),
    }
}

/// `clause` with the picture that its action is cut down to as its clip, which is cheaper to say.
pub(in crate::search::rules) fn with_its_clip(clause: &Clause) -> Clause {
    match unclipped(&clause.stroke) {
        (inner, Some(clip)) if matches!(inner.node(), Node::Draw(..)) => {
            Clause { stroke: inner.clone(), clip: Some(clip.clone()), ..clause.clone() }
        }
        _ => clause.clone(),
    }
}

/// The strokes that were `read` off the outputs, each as the `given` ones with their clips would have it.
pub(super) fn allowed(read: Vec<Term>, given: &[(Term, Option<Term>)], is_open: bool) -> Vec<Term> {
    let conformed = |(sketched, clip): &(Term, Option<Term>), found: &Term| {
        let (found, own) = unclipped(found);
        let clip = clip.as_ref().and_then(|clip| if clip.has_holes() { own } else { Some(clip) });
        Some(clipped(&outline::conformed(found, sketched)?, clip))
    };
    let conformed: Vec<Term> =
        given.iter().flat_map(|given| read.iter().filter_map(|it| conformed(given, it))).collect();
    [conformed, if is_open { read } else { Vec::new() }].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::program::Program;

    fn stroke(text: &str) -> Term {
        let Program::Rules(rules) = written(&format!("for each blob: paint {text}")) else { unreachable!() };
        rules.passes[0].clauses()[0].stroke.clone()
    }

    #[test]
    fn what_is_read_off_gets_the_given_slots_and_clip_whether_or_not_it_had_one() {
        let given = [(stroke("ray(east, length: ?)"), Some(stroke("not(figure)")))];
        let wanted = stroke("through(not(figure), ray(east, length: area))");
        let read = vec![wanted.clone(), stroke("ray(west, length: area)"), stroke("nudged(east, area)")];
        assert_eq!(allowed(read, &given, false), [wanted.clone(), wanted]);
    }

    #[test]
    fn a_clip_that_is_read_off_stays_where_the_sketch_has_a_hole_for_one() {
        let (found, bare) = (stroke("through(box, ray(east))"), stroke("ray(east)"));
        let kept = |clip: Option<Term>| allowed(vec![found.clone()], &[(stroke("ray(?)"), clip)], false);
        assert_eq!([kept(Some(Term::hole(Type::PICTURE))), kept(None)], [[found.clone()], [bare]]);
    }
}
