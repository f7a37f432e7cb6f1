//! A chosen clause, painted on the demonstrations.

use super::Choice;
use crate::grid::{CLEAR, Mask};
use crate::search::rules::problem::Problem;
use crate::work::{Meter, Ticks};

/// For each demonstration, the cells that the clause paints, and those of them that it gets wrong.
pub(super) struct Layer {
    pub choice: Choice,
    pub painted: Vec<Mask>,
    pub wrong: Vec<Mask>,
}

impl Layer {
    pub fn new(choice: Choice, problem: &Problem, meter: &mut Meter) -> Layer {
        let (mut painted, mut wrong) = (Vec::new(), Vec::new());
        for (reader, goal) in problem.readers.iter().zip(&problem.goals) {
            let sprite = choice.clause.painted(reader);
            let errors = sprite.zip(&goal.grid, |color, wanted| if color == wanted { CLEAR } else { color });
            painted.push(sprite.shape());
            wrong.push(errors.map_or(Mask::EMPTY, |errors| errors.shape()));
            problem.spend(meter, 1000 + 5 * sprite.cells().len() as Ticks);
        }
        Layer { choice, painted, wrong }
    }
}
