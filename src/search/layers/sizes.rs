//! Guessing the canvas's size. It is done after stacking, so that a stack's own pieces are the cheapest things to
//! measure, and several guesses cost no more search.

use super::pool::{ColumnId, Pool};
use crate::grid::{MAX_SIDE, Task, Vector};
use crate::program::stack::{Axis, Layer, Length, Scaling, Size};
use crate::program::term::{Bill, Term, Variable};
use crate::search::Shortlist;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::{Type, Value};

tunable! {
    /// Guesses kept for each axis, all with different lengths on the test inputs.
    const KEPT: usize = 4;
    const SLACK_BITS: Bits = 20.0;
}

#[derive(Clone)]
struct Guess {
    length: Length,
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
                guesses.offer(length.of.bits(), on_tests.clone(), || Guess { length, on_tests });
            }
            guesses
        };
        Sizes { guesses: Axis::BOTH.map(constant), outputs }
    }

    /// Keeps what `column` tells of the size, if that is new or cheaper.
    pub fn consider(&mut self, pool: &Pool, column: ColumnId) {
        let term = pool.term(column);
        for side in Axis::BOTH {
            // Most sizes are told by far more terms than are worth a look at the test inputs.
            let guesses = &self.guesses[side as usize];
            let is_wanted = term.bits() < guesses.bar().min(guesses.best_score() + *SLACK_BITS) && !term.is_constant();
            if is_wanted && self.scalings(pool.values(column), side).next().is_some() {
                for guess in self.guesses_from(pool, term, side) {
                    let bits = term.bits() + guess.length.scaling.bits() + Bits::from(guess.length.axis != side);
                    self.guesses[side as usize].offer(bits, guess.on_tests.clone(), || guess);
                }
            }
        }
    }

    /// The terms that best tell the height and the width.
    pub fn sources(&self) -> impl Iterator<Item = &Term> {
        self.guesses.iter().filter_map(|guesses| Some(&guesses.best()?.length.of))
    }

    /// The ways to get the outputs' `side` from `values`.
    fn scalings(&self, values: &[Value], side: Axis) -> impl Iterator<Item = (Axis, Scaling)> {
        let axes = Axis::BOTH.into_iter().filter(move |&axis| axis == side || values[0].int().is_none());
        axes.filter_map(move |axis| {
            let measures = values.iter().map(move |value| axis.measure(value));
            Some((axis, Scaling::between(measures.zip(self.outputs.iter().map(move |&size| side.of(size))))?))
        })
    }

    fn guesses_from(&self, pool: &Pool, term: &Term, side: Axis) -> Vec<Guess> {
        let Some(values) = pool.values_of(term) else { return Vec::new() };
        let guess = |(axis, scaling): (Axis, Scaling)| {
            let length = |value: &Value| scaling.apply(axis.measure(value)?).filter(|it| (1..=MAX_SIDE).contains(it));
            let on_tests = values[self.outputs.len()..].iter().map(length).collect::<Option<_>>()?;
            Some(Guess { length: Length { of: term.clone(), axis, scaling }, on_tests })
        };
        self.scalings(&values, side).filter_map(guess).collect()
    }

    /// The two cheapest sizes for `layers` that differ on the test inputs.
    pub fn best_for(&self, pool: &Pool, layers: &[Layer]) -> Vec<Size> {
        let (mut bill, figure) = (Bill::default(), Variable::Figure(0).term());
        let mut own = vec![&figure];
        for piece in layers.iter().flat_map(Layer::pieces) {
            bill.charge(&piece.term);
            piece.term.walk(&mut |part| own.extend(matches!(part.ty(), Type::PICTURE | Type::INT).then_some(part)));
        }
        let [heights, widths] = Axis::BOTH.map(|side| {
            let own = own.iter().filter(|it| !it.is_constant()).flat_map(|term| self.guesses_from(pool, term, side));
            self.guesses[side as usize].iter().cloned().chain(own).collect::<Vec<Guess>>()
        });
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
