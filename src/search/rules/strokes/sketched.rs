//! The strokes that a sketch allows: its own, with plain terms in their holes.

use super::calls::Calls;
use crate::program::prior::Context;
use crate::program::rules::Clause;
use crate::program::term::{Node, Term};
use crate::search::rules::outline;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::tuning::tunable;
use crate::value::Type;
use crate::work::{Meter, Ticks};

const BUILDING_TICKS: Ticks = 800;
tunable! {
    /// The fillings of one stroke, for each term that its vocabulary has room for.
    const FILLINGS_PER_TERM: usize = 8;
}

/// `stroke` as far as it stays on `clip`, if that can be said of it.
pub(super) fn clipped(stroke: &Term, clip: Option<&Term>) -> Term {
    let clip = clip.filter(|_| stroke.ty() == Type::PICTURE);
    clip.map_or_else(|| stroke.clone(), |clip| Term::named("through", [clip.clone(), stroke.clone()]))
}

fn unclipped(stroke: &Term) -> &Term {
    match stroke.node() {
        Node::Call { function, arguments, .. } if function.name() == "through" => &arguments[1],
        _ => stroke,
    }
}

/// `clause` with the picture that its action is cut down to as its clip, which is cheaper to say.
pub(in crate::search::rules) fn with_its_clip(clause: &Clause) -> Clause {
    match (clause.stroke.node(), unclipped(&clause.stroke)) {
        (Node::Call { arguments, .. }, inner) if matches!(inner.node(), Node::Draw(..)) => {
            Clause { stroke: inner.clone(), clip: Some(arguments[0].clone()), ..clause.clone() }
        }
        _ => clause.clone(),
    }
}

/// The strokes that were `read` off the outputs, each as the `given` ones with their clips would have it.
pub(super) fn allowed(read: Vec<Term>, given: &[(Term, Option<Term>)], is_open: bool) -> Vec<Term> {
    let conformed = |(sketched, clip): &(Term, Option<Term>)| {
        let clip = clip.as_ref().filter(|clip| !clip.has_holes());
        read.iter()
            .filter_map(|found| Some(clipped(&outline::conformed(unclipped(found), sketched)?, clip)))
            .collect::<Vec<_>>()
    };
    let conformed: Vec<Term> = given.iter().flat_map(conformed).collect();
    [conformed, if is_open { read } else { Vec::new() }].concat()
}

/// Each of `sketched` with every combination of the likeliest terms in its holes. Only those terms are paid for.
pub(super) fn completions(problem: &Problem, vocabulary: &Vocabulary, sketched: &[Term], meter: &mut Meter) -> Calls {
    let mut strokes = Vec::new();
    for sketch in sketched {
        let types = sketch.holes();
        let each = ((*FILLINGS_PER_TERM * vocabulary.room) as f64).powf(1.0 / types.len().max(1) as f64) as usize;
        let contexts = problem.bank().prior().holes_in(Context::of_clause("stroke"), sketch);
        let holes = types.into_iter().zip(contexts.into_iter().chain(std::iter::repeat(Context::ANYWHERE)));
        let combinations = holes.fold(vec![Vec::new()], |combinations: Vec<Vec<Term>>, (ty, context)| {
            let fillers = vocabulary.likeliest(problem, vocabulary.hole(problem, context, ty), each.max(1), meter);
            let longer = |terms: &Vec<Term>, filler: &Term| [&terms[..], std::slice::from_ref(filler)].concat();
            combinations.iter().flat_map(|terms| fillers.iter().map(move |filler| longer(terms, filler))).collect()
        });
        for terms in combinations.into_iter().take_while(|_| meter.spend(BUILDING_TICKS)) {
            let (bits, mut terms) = (terms.iter().map(Term::bits).sum(), terms.into_iter());
            let stroke = sketch.filled(&mut |ty| terms.next().unwrap_or_else(|| Term::hole(ty)));
            strokes.extend(stroke.map(|stroke| (bits, stroke)));
        }
    }
    Calls::priced_pictures(strokes)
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
}
