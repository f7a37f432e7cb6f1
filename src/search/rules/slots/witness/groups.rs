//! Which items drew what the outputs show. Nothing says so outright, so a few likely groups are tried.

use std::collections::BTreeSet;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::grid::Connectivity::Eight;
use crate::grid::Mask;
use crate::program::rules::Clause;
use crate::program::term::Term;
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

/// Whether some of the item is erased, be it by a clause that is known.
pub(super) fn is_gone(solver: &Solver, number: usize) -> bool {
    let grid = solver.vocabulary.locate(number).0;
    let (scene, goal) = (&solver.problem.readers[grid].scene, &solver.problem.goals[grid]);
    (goal.erased(scene) & scene.foreground).intersects(&item(solver, number).cells)
}

/// Groups of cases, the likeliest first, from what each item of the demonstrations could have drawn: the items that
/// are gone, those that touch what they draw, those that are as many as the things drawn, and all.
pub(super) fn groups(solver: &mut Solver, shown: &[Vec<Shown>]) -> Vec<Vec<Case>> {
    solver.spend(3000 + 300 * shown.iter().map(Vec::len).sum::<usize>() as Ticks);
    let group = |kept: &dyn Fn(usize, &Mask) -> bool| -> Vec<Case> {
        let case = |(item, all): (usize, &Vec<Shown>)| {
            let grid = solver.vocabulary.locate(item).0;
            let way = |(way, cells): &Shown| Way { thing: (hash_of((grid, cells)), cells.count()), ..way.clone() };
            Case { item, ways: all.iter().filter(|(_, cells)| kept(item, cells)).map(way).collect() }
        };
        shown.iter().enumerate().map(case).filter(|case| !case.ways.is_empty()).collect()
    };
    let surroundings: Vec<Mask> = (0..shown.len()).map(|number| item(solver, number).frame().dilated(Eight)).collect();
    let touches = |number: usize, cells: &Mask| surroundings[number].intersects(cells);
    let mut groups = Vec::new();
    for passes in solver.problem.outline.clauses_on(&solver.vocabulary.items).filter_map(|it| selected(solver, it)) {
        groups.extend([group(&|number, cells| passes[number] && touches(number, cells)), group(&|it, _| passes[it])]);
    }
    let touched = |(number, all): (usize, &Vec<Shown>)| {
        all.iter().filter(|it| touches(number, &it.1)).fold(Mask::EMPTY, |cells, it| cells | it.1)
    };
    let drawers = drawers(solver, &shown.iter().enumerate().map(touched).collect::<Vec<_>>());
    groups.extend(drawers.map(|holds| group(&|number, cells| holds[number] && touches(number, cells))));
    groups.extend([group(&|number, _| is_gone(solver, number)), group(&touches)]);
    let ranges = &solver.vocabulary.ranges[..solver.problem.demonstrations];
    let things = |range: &Range<usize>| {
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

/// For each item, whether it passes the tests of a clause that is sought. `None` unless the sketch gives some, and all.
pub(super) fn selected(solver: &Solver, clause: &Clause) -> Option<FixedBitSet> {
    let tests = &clause.selection.tests;
    (clause.has_holes() && !tests.is_empty() && !tests.iter().any(Term::has_holes)).then(|| {
        let columns: Vec<_> = tests.iter().map(|test| solver.vocabulary.facts(solver.problem, test)).collect();
        let mut passes = FixedBitSet::with_capacity(solver.vocabulary.count());
        passes.extend((0..solver.vocabulary.shown).filter(|&item| columns.iter().all(|column| column[item] == 1)));
        passes
    })
}

/// The fewest items that a plain test picks, and that each explain some `cells` and together all that any does. `None`
/// if none can be spared.
pub(super) fn drawers<'a>(solver: &Solver<'a, '_>, cells: &[Mask]) -> Option<&'a FixedBitSet> {
    let Solver { vocabulary, problem, .. } = *solver;
    let ranges = &vocabulary.ranges[..problem.demonstrations];
    let explained = |is_member: &dyn Fn(&usize) -> bool| -> i32 {
        let of_grid =
            |range: &Range<usize>| range.clone().filter(is_member).fold(Mask::EMPTY, |all, it| all | cells[it]);
        ranges.iter().map(|range| of_grid(range).count()).sum()
    };
    let (all, mut active) = (explained(&|_| true), FixedBitSet::with_capacity(vocabulary.count()));
    active.extend((0..cells.len()).filter(|&item| !cells[item].is_empty()));
    let (mut fewest, mut best) = (active.count_ones(..), None);
    for holds in vocabulary.predicates.iter().take(*TESTS).map(|test| &test.holds) {
        let members = holds.count_ones(..cells.len());
        problem.readers[0].scene.charge(50);
        if members < fewest && holds.intersection_count(&active) == members {
            problem.readers[0].scene.charge(30 * members as Ticks);
            if explained(&|&item| holds[item]) == all {
                (fewest, best) = (members, Some(holds));
            }
        }
    }
    best
}

/// Whether most demonstrations have a case.
pub(super) fn is_confirmed(solver: &Solver, cases: &[Case]) -> bool {
    let grids = cases.chunk_by(|a, b| solver.vocabulary.locate(a.item).0 == solver.vocabulary.locate(b.item).0).count();
    2 * grids > solver.problem.demonstrations
}
