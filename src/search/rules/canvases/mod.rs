//! Searches for the canvas of an output that has another size than its input.

mod pieces;
pub(super) mod tables;
pub(super) mod tracing;

use super::problem::Problem;
use super::slots;
use super::vocabulary::{self, Vocabulary};
use super::width::Width;
use crate::grid::Grid;
use crate::program::rules::Canvas;
use crate::program::term::{Items, Term, Variable};
use crate::value::Type;
use crate::value::fact::{self, Fact};
use crate::work::Meter;
pub(super) use pieces::Attempt;

/// Each list has the best first.
pub(super) struct Canvases {
    /// Those that give outputs of the right sizes.
    pub pieces: Vec<Attempt>,
    pub blanks: Vec<Canvas>,
}

pub(super) fn search(problem: &Problem, outputs: &[&Grid], width: Width, meter: &mut Meter) -> Canvases {
    let vocabularies = vocabulary::all(problem, width, 6, meter);
    let whole = vocabularies.iter().find(|vocabulary| vocabulary.items == Items::whole_grid());
    let sizes: Vec<Fact> = outputs.iter().map(|output| fact::of_vector(output.size())).collect();
    let sizes = solved(problem, whole, Type::VECTOR, &sizes, meter);
    let grounds: Vec<Fact> = outputs.iter().map(|output| output.commonest().into()).collect();
    let has_backgrounds =
        problem.readers.iter().zip(outputs).all(|(reader, output)| output.cells().contains(&reader.scene.background));
    let has_ground = |(output, &ground): (&&Grid, &Fact)| {
        2 * output.cells().iter().filter(|&&color| Fact::from(color) == ground).count() > output.cells().len()
    };
    let color = match has_backgrounds || !outputs.iter().zip(&grounds).all(has_ground) {
        true => None,
        false => solved(problem, whole, Type::COLOR, &grounds, meter).into_iter().next(),
    };
    let color = color.unwrap_or_else(|| Variable::Background.term());
    Canvases {
        pieces: pieces::search(problem, outputs, &vocabularies, sizes.first(), meter),
        blanks: sizes.into_iter().map(|size| Canvas::Blank { size: Some(size), color: color.clone() }).collect(),
    }
}

/// Terms about the whole grid that have these values on the demonstrations.
fn solved(problem: &Problem, whole: Option<&Vocabulary>, ty: Type, values: &[Fact], meter: &mut Meter) -> Vec<Term> {
    match whole.filter(|whole| slots::reading(whole.width) > 0) {
        Some(whole) => slots::terms_for(problem, whole, ty, values, meter),
        None => {
            values.iter().all(|&value| value == values[0]).then(|| Term::constant(ty, values[0])).into_iter().collect()
        }
    }
}
