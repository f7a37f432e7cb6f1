//! The witness of a fold in which each item replaces one colour by another, in what the items before it have left.

use rustc_hash::FxHashMap;

use super::Sightings;
use super::groups::item;
use crate::grid::{CLEAR, Color, Mask, members};
use crate::primitives::known;
use crate::primitives::known::place;
use crate::program::prior::{Context, Production};
use crate::program::term::{Fold, Node, Term, Variable};
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::{Region, Solver};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::Fact;
use crate::value::{ColorMap, End, Type};

tunable! {
    /// The terms for the two colours are tried in pairs, under every order.
    const COLORS: usize = 10;
    /// The part of the work that is left for the picture that is recoloured.
    const SUBJECT_SHARE: f64 = 0.5;
}

/// What each colour ends up as.
type Fates = [Color; CLEAR as usize];

pub(super) fn replacements(solver: &mut Solver, _: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let vocabulary = solver.vocabulary;
    let demonstrations = &vocabulary.ranges[..solver.problem.demonstrations];
    if demonstrations.iter().any(|numbers| !(2..=vocabulary.width.terms() / 4).contains(&numbers.len())) {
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
    let (colors, mut found) = (|| own.iter().copied(), FxHashMap::default());
    for order in solver.likeliest(Context::new(Production::InTurn, "order"), Type::INT, 2 * vocabulary.width.few()) {
        for (from, to) in colors().flat_map(|from| colors().map(move |to| (from, to))) {
            if !solver.spend(200) {
                return;
            }
            let fates = |(grid, shown): (usize, &ColorMap)| {
                let mut turns: Vec<usize> = demonstrations[grid].clone().collect();
                turns.sort_by_key(|&item| order.facts[item]);
                let fates = fates(&turns, from, to)?;
                shown.pairs().all(|(before, after)| fates[usize::from(before)] == after).then_some((turns[0], fates))
            };
            let Some(fates) = shown.iter().enumerate().map(fates).collect::<Option<Vec<_>>>() else { continue };
            let colors = Term::call(known::BECOMES, [from.term.clone(), to.term.clone()]);
            let subjects = found.entry(fates).or_insert_with_key(|fates| subjects(solver, fates));
            strokes.extend(subjects.iter().take(2).filter_map(|it| fold(it.clone(), &colors, &order.term)));
        }
        if !found.is_empty() {
            return;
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

/// Pictures that have all changed cells, and no cell that is spared its fate. Each demonstration's `fates` come with its
/// first item, of which the fold asks the picture.
fn subjects(solver: &mut Solver, fates: &[(usize, Fates)]) -> Vec<Term> {
    let problem = solver.problem;
    let region = |(grid, &(item, fates)): (usize, &(usize, Fates))| {
        let (scene, goal) = (&problem.readers[grid].scene, &problem.goals[grid]);
        let changing = (0..CLEAR).filter(|&color| fates[usize::from(color)] != color);
        let lacks = changing.fold(Mask::EMPTY, |all, color| all | scene.layer(color)) & goal.kept;
        Region { item, has: goal.changed, lacks }
    };
    let regions: Vec<Region> = fates.iter().enumerate().map(region).collect();
    solver.grant_bonus();
    solver.pictures_of(Context::of_slot("source"), &regions, *SUBJECT_SHARE)
}

fn fold(subject: Term, colors: &Term, order: &Term) -> Option<Term> {
    let recolored =
        |source| Draft::new(place::ACTION).with(place::SOURCE, source).with(place::COLORS, colors.clone()).stroke();
    let (first, next) = (recolored(subject)?, recolored(Variable::Before.term())?);
    Term::try_from(Node::InTurn(Fold { first, next, order: order.clone(), end: End::Least, among: None })).ok()
}
