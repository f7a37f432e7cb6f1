//! The rungs of the ladder: how much of a written program is left in its sketch.

use indexmap::IndexSet;

use crate::program::rules::{Canvas, Clause, Extraction, Pass, Selection};
use crate::program::stack::{Axis, Layer, Length, Scaling, Size};
use crate::program::term::{Items, Node, Term};
use crate::program::{Program, Viewed, parse};
use crate::value::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rung {
    /// All but its dearest part, wherever that stands
    Term,
    /// Its passes, clauses, kinds of item and actions
    Terms,
    /// Its passes and kinds of item
    Kinds,
    /// Nothing
    None,
}

impl Rung {
    pub fn sketch(self, program: &Program) -> Program {
        match self {
            Rung::Term => {
                let mut parts = Vec::new();
                erased(program, &mut |part| (parts.push(part.clone()), false).1);
                // The first of the dearest. Another copy of it would give it away.
                let dearest = parts.into_iter().rev().max_by(|a, b| a.bits().total_cmp(&b.bits()));
                erased(program, &mut |part| Some(part) == dearest.as_ref())
            }
            Rung::Terms => erased(program, &mut |_| true),
            Rung::Kinds => each_step(program, &mut to_kinds),
            Rung::None => parse::program("?").expect("the bare hole is a sketch"),
        }
    }
}

/// `program` with `change` made to its rules and stacks, under whatever views and in whatever steps.
fn each_step(program: &Program, change: &mut dyn FnMut(&mut Program)) -> Program {
    match program {
        Program::Viewed(Viewed { viewpoint, program }) => {
            Program::Viewed(Viewed { viewpoint: *viewpoint, program: Box::new(each_step(program, change)) })
        }
        Program::Continued(steps) => each_step(&steps.opening, change).continued(each_step(&steps.rest, change)),
        _ => {
            let mut step = program.clone();
            change(&mut step);
            step
        }
    }
}

type Erases<'a> = dyn FnMut(&Term) -> bool + 'a;

/// With a hole for each part that `erases` picks.
fn erased(program: &Program, erases: &mut Erases) -> Program {
    each_step(program, &mut |step| match step {
        Program::Rules(rules) => rules.passes.iter_mut().for_each(|pass| erase_in_pass(pass, erases)),
        Program::Stack(stack) => {
            let lengths = stack.terms_mut().len() - 2;
            for (place, term) in stack.terms_mut().into_iter().enumerate() {
                // A hole does not tell whether a layer is a colour or a picture.
                erase(term, if place < lengths { Type::PICTURE } else { term.ty() }, erases);
            }
        }
        _ => {}
    })
}

fn erase(part: &mut Term, ty: Type, erases: &mut Erases) {
    if erases(part) {
        *part = Term::hole(ty);
    }
}

fn erase_in_pass(pass: &mut Pass, erases: &mut Erases) {
    let strokes: Vec<Term> = pass.clauses().iter().map(|clause| clause.stroke.clone()).collect();
    for term in pass.terms_mut() {
        match term.node() {
            Node::Draw(action, slots) if strokes.contains(term) && slots.iter().any(Option::is_some) => {
                let mut slots = slots.clone();
                let filled = slots.iter_mut().zip(action.slots).filter_map(|(it, slot)| Some((it.as_mut()?, slot)));
                filled.for_each(|(part, slot)| erase(part, slot.holds.ty(), erases));
                *term = Node::Draw(*action, slots).term();
            }
            // Nor does a hole tell whether a stroke is a list.
            _ => erase(term, Type { depth: 0, ..term.ty() }, erases),
        }
    }
    // One hole stands for any number of tests.
    let (clauses, extraction) = pass.parts_mut();
    for selection in clauses.iter_mut().map(|it| &mut it.selection).chain(extraction.map(|it| &mut it.selection)) {
        selection.tests.dedup_by(|a, b| a.is_hole() && b.is_hole());
    }
}

fn to_kinds(step: &mut Program) {
    let open = |clauses: &[Clause]| {
        let kinds: IndexSet<&Items> = clauses.iter().map(|clause| &clause.selection.items).collect();
        kinds.into_iter().cloned().map(Clause::any_about).collect()
    };
    let pieces =
        |it: &Extraction| Extraction::any_of(Selection { items: it.selection.items.clone(), tests: Vec::new() });
    match step {
        Program::Rules(rules) => rules.passes.iter_mut().for_each(|pass| match pass {
            Pass::Paint(clauses) | Pass::Repeat(clauses) => *clauses = open(clauses),
            Pass::PaintPieces(clauses, extraction) => (*clauses, *extraction) = (open(clauses), pieces(extraction)),
            Pass::Start(Canvas::Pieces(extraction)) => *extraction = pieces(extraction),
            Pass::Start(_) => erase_in_pass(pass, &mut |_| true),
            Pass::Grow(_) => *pass = Pass::Paint(vec![Clause::any_about(Items::hole())]),
        }),
        Program::Stack(stack) => {
            let [height, width] =
                Axis::BOTH.map(|axis| Length { of: Term::hole(Type::INT), axis, scaling: Scaling::NONE });
            (stack.size, stack.layers) = (Size { height, width }, vec![Layer::any()]);
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;

    fn sketches(source: &str) -> [String; 4] {
        [Rung::Term, Rung::Terms, Rung::Kinds, Rung::None].map(|rung| rung.sketch(&written(source)).to_string())
    }

    #[test]
    fn each_rung_leaves_less() {
        let source = "for each blob where isSolid and area > height + 1: paint nudged(east, 1) in red\n\
            under that, for each blob where area > height + 1: paint itself in background\n\
            then take the window of each figure with the most area, alone";
        let expected = [
            "for each blob where isSolid and ?: paint nudged(east, 1) in red\n\
            under that, for each blob where ?: paint itself in background\n\
            then take the window of each figure with the most area, alone",
            "for each blob where ?: paint nudged(?, ?) in ?\n\
            under that, for each blob where ?: paint ? in ?\n\
            then take the window of each figure with the most ?, alone",
            "for each blob: ?\nthen take ? of each figure",
            "?",
        ];
        assert_eq!(sketches(source), expected);
    }

    #[test]
    fn a_stack_has_parts_too() {
        let expected = [
            "stack on black, the size of input\n  red within ?",
            "stack on black, the size of ?\n  ? within ?",
            "stack on black, ? by ?\n  and ?",
            "?",
        ];
        assert_eq!(sketches("stack on black, the size of input\n red within interior(figure)"), expected);
    }
}
