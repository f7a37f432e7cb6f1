//! Which items drew what the outputs show. Nothing says so outright, so a few likely groups are tried.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::grid::Connectivity::Eight;
use crate::grid::Mask;
use crate::scene::Item;
use crate::search::hash_of;
use crate::search::rules::slots::draft::{Case, Way};
use crate::search::rules::slots::solver::Solver;
use crate::tuning::tunable;
use crate::work::Ticks;

tunable! {
    /// How many of the cheapest tests are asked whether they pick one item for each thing drawn.
    const TESTS: usize = 60;
    const MOST_MATCHED: usize = 2;
}

/// A way, and the cells that it draws.
pub(super) type Shown = (Way, Mask);

pub(super) fn item<'a>(solver: &Solver<'a, '_>, number: usize) -> &'a Item {
    let (grid, index) = solver.vocabulary.locate(number);
    &solver.problem.readers[grid].split(&solver.vocabulary.items).items[index]
}

/// Whether some of the item is erased.
pub(super) fn is_gone(solver: &Solver, number: usize) -> bool {
    let (item, goal) = (item(solver, number), &solver.problem.goals[solver.vocabulary.locate(number).0]);
    (goal.erased(&item.scene) & goal.changed).intersects(&item.cells)
}

/// Groups of cases, the likeliest first, from what each item of the demonstrations could have drawn: the items that
/// are gone, those that touch what they draw, those that are as many as the things drawn, and all.
pub(super) fn groups(solver: &mut Solver, shown: &[Vec<Shown>]) -> Vec<Vec<Case>> {
    solver.spend(3000 + 300 * shown.iter().map(Vec::len).sum::<usize>() as Ticks);
    let group = |kept: &dyn Fn(usize, &Mask) -> bool| -> Vec<Case> {
        let case = |(item, all): (usize, &Vec<Shown>)| Case {
            item,
            ways: all.iter().filter(|(_, cells)| kept(item, cells)).map(|(way, _)| way.clone()).collect(),
        };
        shown.iter().enumerate().map(case).filter(|case| !case.ways.is_empty()).collect()
    };
    let surroundings: Vec<Mask> = (0..shown.len()).map(|number| item(solver, number).frame().dilated(Eight)).collect();
    let mut groups = vec![
        group(&|number, _| is_gone(solver, number)),
        group(&|number, cells| surroundings[number].intersects(cells)),
    ];
    let ranges = &solver.vocabulary.ranges[..solver.problem.demonstrations];
    let things = |range: &std::ops::Range<usize>| {
        shown[range.clone()].iter().flatten().map(|(_, cells)| hash_of(cells)).collect::<BTreeSet<_>>().len()
    };
    let counts: Vec<usize> = ranges.iter().map(things).collect();
    let tests = solver.vocabulary.predicates.iter().take(*TESTS);
    let matched = tests
        .filter(|test| ranges.iter().zip(&counts).all(|(range, &count)| test.holds.count_ones(range.clone()) == count));
    groups.extend(matched.take(*MOST_MATCHED).map(|test| group(&|number, _| test.holds[number])));
    groups.push(group(&|_, _| true));
    let mut seen = FxHashSet::default();
    groups.retain(|cases| is_confirmed(solver, cases) && seen.insert(hash_of(cases)));
    groups
}

/// Whether most demonstrations have a case.
pub(super) fn is_confirmed(solver: &Solver, cases: &[Case]) -> bool {
    let grids = cases.chunk_by(|a, b| solver.vocabulary.locate(a.item).0 == solver.vocabulary.locate(b.item).0).count();
    2 * grids > solver.problem.demonstrations
}
