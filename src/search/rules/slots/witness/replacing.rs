//! The witness of a fold in which each item replaces one colour by another, in what the items before it have left.

use super::Sightings;
use super::groups::item;
use crate::grid::{CLEAR, Color, members};
use crate::primitives::items::Role;
use crate::primitives::known;
use crate::primitives::known::place;
use crate::program::prior::{Context, Production};
use crate::program::term::{Fold, Items, Node, Term, Variable};
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::Solver;
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::Fact;
use crate::value::{ColorMap, End, Type, Value};

tunable! {
    const MOST_ITEMS: usize = 12;
    const COLORS: usize = 10;
    const SUBJECTS: usize = 30;
}

/// What each colour ends up as.
type Fates = [Color; CLEAR as usize];

pub(super) fn replacements(solver: &mut Solver, _: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let vocabulary = solver.vocabulary;
    let demonstrations = &vocabulary.ranges[..solver.problem.demonstrations];
    if demonstrations.iter().any(|numbers| !(2..=*MOST_ITEMS).contains(&numbers.len())) {
        return;
    }
    let Some(shown) = shown_changes(solver) else { return };
    let is_own = |column: &&Column| {
        let has = |number: usize| {
            members(item(solver, number).palette).any(|color| column.facts[number] == Fact::from(color))
        };
        (0..vocabulary.shown).all(has)
    };
    let own: Vec<&Column> = vocabulary.of_type(Type::COLOR).filter(is_own).take(*COLORS).collect();
    let colors = || own.iter().copied();
    for order in solver.likeliest(Context::new(Production::InTurn, "order"), Type::INT, 2 * vocabulary.width.few()) {
        for (from, to) in colors().flat_map(|from| colors().map(move |to| (from, to))) {
            if !solver.spend(200) {
                return;
            }
            let fates = |(grid, shown): (usize, &ColorMap)| {
                let mut turns: Vec<usize> = demonstrations[grid].clone().collect();
                turns.sort_by_key(|&item| order.facts[item]);
                let fates = fates(&turns, from, to)?;
                shown.pairs().all(|(before, after)| fates[usize::from(before)] == after).then_some(fates)
            };
            let Some(fates) = shown.iter().enumerate().map(fates).collect::<Option<Vec<Fates>>>() else { continue };
            let colors = Term::call(known::BECOMES, [from.term.clone(), to.term.clone()]);
            return strokes.extend(subject(solver, &fates).and_then(|subject| fold(subject, &colors, &order.term)));
        }
    }
}

/// For each demonstration, what the changed cells of each colour become. `None` unless that is one colour.
fn shown_changes(solver: &Solver) -> Option<Vec<ColorMap>> {
    let pairs = solver.problem.readers.iter().zip(&solver.problem.goals);
    pairs
        .map(|(reader, goal)| ColorMap::of(goal.changed.cells().map(|at| (reader.scene.grid[at], goal.grid[at]))))
        .collect()
}

fn fates(turns: &[usize], from: &Column, to: &Column) -> Option<Fates> {
    turns.iter().try_fold(std::array::from_fn(|color| color as Color), |fates: Fates, &item| {
        let (from, to) = (Color::try_from(from.facts[item]).ok()?, Color::try_from(to.facts[item]).ok()?);
        Some(fates.map(|color| if color == from { to } else { color }))
    })
}

/// A picture that has all changed cells, and no cell that is spared its fate. For a legend it is first the grid's body.
fn subject(solver: &mut Solver, fates: &[Fates]) -> Option<Term> {
    let items = &solver.vocabulary.items;
    let body = (items.kind.role == Role::Key).then(|| Items { variant: items.variant, ..Items::of(known::BODY) });
    let targets = body.map_or(Vec::new(), |body| solver.targets_among(&body, 1));
    let body: Vec<_> = targets.into_iter().map(|it| solver.column(Node::Nearest(it, Term::it()).term())).collect();
    let shelf = solver.likeliest(Context::of_slot("source"), Type::PICTURE, *SUBJECTS);
    let suits = |picture: &Column, grid: usize| {
        let (reader, goal) = (&solver.problem.readers[grid], &solver.problem.goals[grid]);
        let value = reader.interned.value(Type::PICTURE, picture.facts[solver.vocabulary.ranges[grid].start]);
        value.as_ref().and_then(Value::cells).is_some_and(|cells| {
            let fate = |at| fates[grid].get(usize::from(reader.scene.grid[at])).copied();
            cells.covers(&goal.changed) && (cells & goal.kept).cells().all(|at| fate(at) == goal.grid.get(at))
        })
    };
    let mut pictures = body.iter().chain(&shelf);
    pictures.find(|picture| (0..fates.len()).all(|grid| suits(picture, grid))).map(|picture| picture.term.clone())
}

fn fold(subject: Term, colors: &Term, order: &Term) -> Option<Term> {
    let recolored =
        |source| Draft::new(place::ACTION).with(place::SOURCE, source).with(place::COLORS, colors.clone()).stroke();
    let (first, next) = (recolored(subject)?, recolored(Variable::Before.term())?);
    Term::try_from(Node::InTurn(Fold { first, next, order: order.clone(), end: End::Least, among: None })).ok()
}
