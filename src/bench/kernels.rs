//! The mask kernels three ways: as the search runs them, on the baseline instruction set, and cell by cell.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Mask, Vector, vector, vectorised};

const ALL: Vector = vector(32, 32);
const OFFSET: Vector = vector(3, -2);

/// A dense mask and a sparse one.
pub(super) type Operands = (Mask, Mask);
type Batch = fn(&[Operands], &mut [Mask]);

pub(super) struct Kernel {
    pub name: &'static str,
    /// Dispatched, baseline, and cell by cell. Each gives its result as a mask.
    pub ways: [Batch; 3],
}

macro_rules! kernel {
    ($name:literal, |$a:ident, $b:tt| $by_rows:expr, $by_cells:expr) => {{
        let dispatched: Batch = |operands, results| {
            vectorised!(for (result, ($a, $b)) in results.iter_mut().zip(operands) {
                *result = $by_rows;
            })
        };
        let baseline: Batch = |operands, results| {
            for (result, ($a, $b)) in results.iter_mut().zip(operands) {
                *result = $by_rows;
            }
        };
        let by_cells: Batch = |operands, results| {
            for (result, ($a, $b)) in results.iter_mut().zip(operands) {
                *result = $by_cells;
            }
        };
        Kernel { name: $name, ways: [dispatched, baseline, by_cells] }
    }};
}

pub(super) fn all() -> [Kernel; 7] {
    [
        kernel!("shift", |a, _| a.shifted(black_box(OFFSET)), cells_where(|at| a.contains(at - OFFSET))),
        kernel!("flood fill", |a, b| a.flood(b, Four), flooded(a, b)),
        kernel!(
            "dilate",
            |_a, b| b.dilated(Eight),
            cells_where(|at| vector(3, 3).positions().any(|step| b.contains(at + step - Vector::ONE)))
        ),
        kernel!("transpose", |a, _| a.transposed(), cells_where(|at| a.contains(at.transposed()))),
        kernel!(
            "cover test",
            |a, b| number(a.covers(b).into()),
            number(ALL.positions().all(|at| a.contains(at) || !b.contains(at)).into())
        ),
        kernel!(
            "count",
            |a, _| number(a.count() as u32),
            number(ALL.positions().filter(|&at| a.contains(at)).count() as u32)
        ),
        kernel!("sub-grid match", |a, b| a.places_for(b), {
            let pattern: Vec<Vector> = ALL.positions().filter(|&at| b.contains(at)).collect();
            cells_where(|place| pattern.iter().all(|&at| a.contains(place + at)))
        }),
    ]
}

#[inline(always)]
fn number(value: u32) -> Mask {
    Mask::from_rows(std::iter::once(value))
}

fn cells_where(holds: impl Fn(Vector) -> bool) -> Mask {
    let mut cells = Mask::EMPTY;
    ALL.positions().filter(|&at| holds(at)).for_each(|at| cells.insert(at));
    cells
}

fn flooded(open: &Mask, seeds: &Mask) -> Mask {
    let (mut reached, mut waiting) =
        (Mask::EMPTY, ALL.positions().filter(|&at| seeds.contains(at)).collect::<Vec<_>>());
    while let Some(at) = waiting.pop() {
        if open.contains(at) && !reached.contains(at) {
            reached.insert(at);
            waiting.extend(Vector::SIDES.map(|side| at + side));
        }
    }
    reached
}

/// Masks of every density, each with a few cells in a box of any size.
pub(super) fn operands(count: usize) -> Vec<Operands> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = |_| {
        let (density, side) = (random.u32(0..=10), random.i32(1..=ALL.i));
        let (mut dense, mut sparse) = (Mask::EMPTY, Mask::EMPTY);
        ALL.positions().filter(|_| random.u32(0..10) < density).for_each(|at| dense.insert(at));
        (0..random.u32(0..8)).for_each(|_| sparse.insert(vector(random.i32(0..side), random.i32(0..side))));
        (dense, sparse)
    };
    (0..count).map(&mut draw).collect()
}

/// The nanoseconds of one operation, in the quickest of the batches that fit into `time`.
pub(super) fn nanoseconds(batch: Batch, operands: &[Operands], time: Duration) -> f64 {
    let (began, mut results, mut best) = (Instant::now(), vec![Mask::EMPTY; operands.len()], Duration::MAX);
    while began.elapsed() < time {
        let start = Instant::now();
        batch(black_box(operands), black_box(&mut results));
        best = best.min(start.elapsed());
    }
    best.as_secs_f64() * 1e9 / operands.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_gives_the_same_in_all_three_ways() {
        let operands = operands(500);
        for Kernel { name, ways } in all() {
            let [dispatched, baseline, by_cells] = ways.map(|way| {
                let mut results = vec![Mask::EMPTY; operands.len()];
                way(&operands, &mut results);
                results
            });
            assert!(dispatched == baseline && baseline == by_cells, "{name}");
            assert!(baseline.iter().any(|result| *result != baseline[0]), "{name} is not exercised");
        }
    }
}
