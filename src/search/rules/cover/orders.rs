//! Orders of painting, for a clause whose strokes cross.

use rustc_hash::FxHashSet;

use crate::grid::Mask;
use crate::program::rules::{Clause, Order};
use crate::search::hash_of;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::{Column, Vocabulary};
use crate::value::{End, Type};
use crate::work::{Meter, Ticks};

/// Sorting one item, and laying its stroke under those before.
const ITEM_TICKS: Ticks = 60;

/// What the items of one demonstration paint.
struct Crossing {
    /// Those that paint an open cell, by their numbers.
    items: Vec<usize>,
    /// For each item of the grid, those cells, and the ones that it gets wrong.
    cells: Vec<[Mask; 2]>,
    first: usize,
}

impl Crossing {
    fn could_be_right(&self) -> bool {
        let (right, wrong) = self
            .cells
            .iter()
            .fold((Mask::EMPTY, Mask::EMPTY), |(right, all), &[cells, wrong]| (right | (cells - wrong), all | wrong));
        right.covers(&wrong)
    }

    fn is_right(&self, order: &Order, column: &Column) -> bool {
        let (mut items, mut hidden) = (self.items.clone(), Mask::EMPTY);
        order.sort(&mut items, &column.facts);
        items.into_iter().map(|item| self.cells[item - self.first]).all(|[cells, wrong]| {
            let above = hidden;
            hidden |= cells;
            above.covers(&wrong)
        })
    }
}

/// The likeliest `most` orders under which `clause` gets no `open` cell wrong, and that differ on a test input.
pub(super) fn right_orders(
    clause: &Clause,
    open: &[Mask],
    (problem, vocabulary): (&Problem, &Vocabulary),
    most: usize,
    meter: &mut Meter,
) -> Vec<Order> {
    let crossing = |grid: usize| {
        let (reader, goal, numbers) = (&problem.readers[grid], &problem.goals[grid], &vocabulary.ranges[grid]);
        let mut cells = vec![[Mask::EMPTY; 2]; numbers.len()];
        reader.scene.effort.bounded(|| {
            clause.paint_with(reader, |index, color, painted| {
                let (painted, right) = (painted & open[grid], goal.layers.get(usize::from(color)));
                let [all, wrong] = cells[index];
                cells[index] = [all | painted, wrong | (painted - right.copied().unwrap_or(Mask::EMPTY))];
            });
        })?;
        let items = numbers.clone().filter(|item| !cells[item - numbers.start][0].is_empty()).collect();
        Some(Crossing { items, cells, first: numbers.start }).filter(Crossing::could_be_right)
    };
    let crossings: Option<Vec<Crossing>> = (0..problem.goals.len()).map(crossing).collect();
    let (Some(crossings), true) = (crossings, problem.spend(meter, 2000)) else { return Vec::new() };
    let numbers = vocabulary.of_type(Type::INT).filter(|column| vocabulary.varies(column));
    let orders = numbers.flat_map(|column| End::BOTH.map(|first| (Order { term: column.term.clone(), first }, column)));
    let is_right = |(order, column): &(Order, &Column)| {
        crossings.iter().all(|it| meter.spend(200 + ITEM_TICKS * it.items.len() as Ticks) && it.is_right(order, column))
    };
    let mut answers = FxHashSet::default();
    let is_new = |order: &Order| {
        let ordered = Clause { order: Some(order.clone()), ..clause.clone() };
        let tests = problem.readers[problem.demonstrations..].iter();
        answers.insert(tests.fold(0, |hash, reader| hash_of((hash, ordered.painted(reader)))))
    };
    orders.filter(is_right).map(|it| it.0).take(4 * most).filter(is_new).take(most).collect()
}
