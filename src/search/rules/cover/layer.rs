//! A chosen clause, painted on the demonstrations.

use super::Choice;
use crate::grid::{CLEAR, Mask};
use crate::program::rules::Order;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::value::{End, Type};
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

    /// The clause with an order of painting under which none of its cells is wrong, if a cheap number gives one.
    pub fn ordered(&self, vocabulary: &Vocabulary, problem: &Problem, meter: &mut Meter) -> Option<Layer> {
        // No order helps where a cell is to stay as it is.
        let spoils = self.wrong.iter().zip(&problem.goals).any(|(wrong, goal)| wrong.intersects(&goal.kept));
        if spoils || self.is_right() {
            return None;
        }
        let numbers = vocabulary.of_type(Type::INT).filter(|column| vocabulary.varies(column));
        let orders = numbers.flat_map(|column| End::BOTH.map(|first| Order { term: column.term.clone(), first }));
        let mut layers = orders.take(vocabulary.stage.orders).map(|order| {
            let mut choice = self.choice.clone();
            choice.clause.order = Some(order);
            Layer::new(choice, problem, meter)
        });
        let first = layers.next()?;
        if first.is_right() {
            return Some(first);
        }
        // If an order and its reverse go wrong alike, the strokes do not cross there.
        let reverse = layers.next().filter(|reverse| reverse.wrong != first.wrong)?;
        std::iter::once(reverse).chain(layers).find(Layer::is_right)
    }

    fn is_right(&self) -> bool {
        self.wrong.iter().all(Mask::is_empty)
    }
}
