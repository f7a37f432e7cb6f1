//! Folds: items take turns, and each sees what those before it came to.

use super::Reader;
use crate::grid::{CLEAR, Grid, Vector};
use crate::program::term::{Fold, Items, Variable};
use crate::value::fact::{Fact, Facts, UNDEFINED};
use crate::value::{Type, Value};

/// Each turn takes a look at every item.
const MOST_TURNS: usize = 120;

impl Reader {
    /// The indices of the items that take part, in their order, for each scope.
    pub fn turns(&self, items: &Items, fold: &Fold) -> Vec<Vec<usize>> {
        let (order, among) =
            (self.column(items, &fold.order), fold.among.as_ref().map(|test| self.column(items, test)));
        let takes_part = |&item: &usize| order[item] != UNDEFINED && among.as_ref().is_none_or(|test| test[item] == 1);
        let queue = |scope: std::ops::Range<usize>| {
            let mut queue: Vec<usize> = scope.filter(takes_part).collect();
            queue.sort_by_key(|&item| -order[item] * fold.end.sign());
            queue
        };
        self.split(items).worlds().map(queue).collect()
    }

    /// Says what `before` and `soFar` are for each item; with `None`, that it is no item's turn.
    pub fn suppose(&self, items: &Items, earlier: Option<[Facts; 2]>) {
        let mut in_turn = self.reading(items).in_turn.borrow_mut();
        in_turn.clear();
        in_turn.extend(
            [Variable::Before, Variable::SoFar].map(Variable::term).into_iter().zip(earlier.into_iter().flatten()),
        );
    }

    /// `picture` drawn on what there is so far.
    pub fn piled(&self, so_far: Fact, picture: Fact) -> Fact {
        let mut grid = Grid::filled(self.scene.grid.size(), CLEAR);
        let pictures = [so_far, picture].map(|fact| self.interned.value(Type::PICTURE, fact));
        pictures.iter().flatten().filter_map(Value::object).for_each(|(corner, sprite)| grid.draw(corner, sprite));
        self.scene.charge(1000 + 6 * grid.cells().len() as u64);
        let (corner, size) = grid.shape().bounds().unwrap_or((Vector::ZERO, Vector::ONE));
        grid.crop(corner, size).map_or(UNDEFINED, |sprite| self.interned.fact((corner, sprite).into()))
    }

    /// An item whose picture has no value is passed over.
    pub(super) fn folded(&self, items: &Items, fold: &Fold) -> Facts {
        let (firsts, outer) = (self.column(items, &fold.first), self.reading(items).in_turn.take());
        let mut facts = vec![UNDEFINED; firsts.len()];
        for queue in self.turns(items, fold) {
            if queue.len() > MOST_TURNS {
                self.scene.effort.run_out();
                continue;
            }
            let [mut before, mut so_far] = [UNDEFINED; 2];
            for item in queue.into_iter().take_while(|_| self.scene.effort.lasts()) {
                let alone =
                    |fact: Fact| (0..firsts.len()).map(|at| if at == item { fact } else { UNDEFINED }).collect();
                self.suppose(items, Some([before, so_far].map(alone)));
                facts[item] = if before == UNDEFINED { firsts[item] } else { self.column(items, &fold.next)[item] };
                if facts[item] != UNDEFINED {
                    (before, so_far) = (facts[item], self.piled(so_far, facts[item]));
                }
            }
        }
        self.reading(items).in_turn.replace(outer);
        facts.into()
    }
}
