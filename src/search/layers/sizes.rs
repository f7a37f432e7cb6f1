//! Guessing the canvas's size. It is done after stacking, so that a stack's own pieces are the cheapest things to
//! measure, and several guesses cost no more search.

use super::pool::{ColumnId, Pool};
use super::steps::Kind;
use crate::grid::{MAX_SIDE, Task, Vector};
use crate::program::stack::{Axis, Layer, Length, Scaling, Size};
use crate::program::term::{Bill, Term};
use crate::search::Shortlist;
use crate::tuning::tunable;
use crate::value::bits::Bits;

/// Factors to try, as `(times, per)`.
const RATIOS: [(u8, u8); 8] = [(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (1, 2), (1, 3), (1, 4)];
const MAX_OFFSET: i32 = 6;
tunable! {
    /// Guesses kept for each axis, all with different lengths on the test inputs.
    const KEPT: usize = 4;
}

#[derive(Clone)]
struct Guess {
    length: Length,
    column: Option<ColumnId>,
    on_tests: Vec<i32>,
}

pub(super) struct Sizes {
    outputs: Vec<Vector>,
    /// For the height and for the width.
    guesses: [Shortlist<Guess>; 2],
}

impl Sizes {
    pub fn new(task: &Task) -> Sizes {
        let outputs: Vec<Vector> = task.demonstrations().iter().map(|pair| pair.output.size()).collect();
        let constant = |axis: Axis| {
            let side = axis.of(outputs[0]);
            let length = Length { of: Term::of_value(side), axis, scaling: Scaling::NONE };
            let mut guesses = Shortlist::new(*KEPT);
            if outputs.iter().all(|&size| axis.of(size) == side) {
                let on_tests = vec![side; task.test_inputs().len()];
                guesses.offer(length.of.bits(), on_tests.clone(), || Guess { length, column: None, on_tests });
            }
            guesses
        };
        Sizes { guesses: Axis::BOTH.map(constant), outputs }
    }

    /// Keeps what `column` tells of the size, if that is new or cheaper.
    pub fn consider(&mut self, pool: &Pool, column: ColumnId) {
        for side in Axis::BOTH {
            if Bits::from(pool.column(column).level) > self.guesses[side as usize].bar() {
                continue;
            }
            for (axis, scaling, on_tests) in self.fits(pool, column, side) {
                let bits = pool.charge(column, &mut Vec::new()) + scaling.bits() + Bits::from(axis != side);
                self.guesses[side as usize].offer(bits, &on_tests, || {
                    let length = Length { of: pool.term(column), axis, scaling };
                    Guess { length, column: Some(column), on_tests: on_tests.clone() }
                });
            }
        }
    }

    /// The columns that best tell the height and the width.
    pub fn sources(&self) -> impl Iterator<Item = ColumnId> {
        self.guesses.iter().filter_map(|guesses| guesses.best()?.column)
    }

    /// The ways to get the outputs' `side` from `column`, each with what it gives on the test inputs.
    fn fits(&self, pool: &Pool, column: ColumnId, side: Axis) -> Vec<(Axis, Scaling, Vec<i32>)> {
        let axes = match pool.column(column).kind {
            Kind::Picture => &Axis::BOTH[..],
            Kind::Number => &[side][..],
            _ => &[],
        };
        let fit = |axis: Axis| {
            let measures = pool.values(column).filter_map(move |value| axis.measure(value));
            let first = measures.clone().next()?;
            RATIOS.into_iter().find_map(|(times, per)| {
                let plus = side.of(self.outputs[0]) - Scaling { times, per, plus: 0 }.apply(first)?;
                let scaling = Scaling { times, per, plus: (plus.abs() <= MAX_OFFSET).then_some(plus as i8)? };
                let mut lengths = measures.clone().map(|measure| scaling.apply(measure));
                if !self.outputs.iter().zip(&mut lengths).all(|(&size, length)| length == Some(side.of(size))) {
                    return None;
                }
                let on_tests = lengths.map(|length| length.filter(|length| (1..=MAX_SIDE).contains(length)));
                Some((axis, scaling, on_tests.collect::<Option<_>>()?))
            })
        };
        axes.iter().copied().filter_map(fit).collect()
    }

    /// The two cheapest sizes for `layers` that differ on the test inputs. `columns` are those that the layers use.
    pub fn best_for(&self, pool: &Pool, layers: &[Layer], columns: &[ColumnId]) -> Vec<Size> {
        let [heights, widths] = Axis::BOTH.map(|side| {
            let mut guesses: Vec<Guess> = self.guesses[side as usize].iter().cloned().collect();
            for &column in columns {
                guesses.extend(self.fits(pool, column, side).into_iter().map(|(axis, scaling, on_tests)| Guess {
                    length: Length { of: pool.term(column), axis, scaling },
                    column: Some(column),
                    on_tests,
                }));
            }
            guesses
        });
        let mut bill = Bill::default();
        for piece in layers.iter().flat_map(Layer::pieces) {
            bill.charge(&piece.term);
        }
        let mut sizes = Vec::new();
        for (height, width) in heights.iter().flat_map(|height| widths.iter().map(move |width| (height, width))) {
            let size = Size { height: height.length.clone(), width: width.length.clone() };
            sizes.push((size.bits(&mut bill.clone()), (&height.on_tests, &width.on_tests), size));
        }
        sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
        sizes.dedup_by_key(|(_, on_tests, _)| *on_tests);
        sizes.into_iter().take(2).map(|(.., size)| size).collect()
    }
}
