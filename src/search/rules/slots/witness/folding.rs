//! The witness of folds. An order is borne out if each item shows in the output next to the one before it. The true
//! earlier steps are then given, so that each step is an ordinary `place`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::groups::item;
use super::placing::{held_by, upright};
use super::{Drawing, Sightings};
use crate::grid::Connectivity::Eight;
use crate::grid::{Directions, Mask, Symmetry, Vector, vectorised};
use crate::primitives::known;
use crate::primitives::known::place::{self, AT, SOURCE};
use crate::program::prior::{Context, Production};
use crate::program::term::{Fold, Node, Term, Variable};
use crate::search::rules::slots::draft::{Case, Draft};
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::search::rules::vocabulary::Column;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::UNDEFINED;
use crate::value::{End, Type};

tunable! {
    /// An item that could be in more places than this tells nothing.
    const MOST_PLACES: usize = 24;
    /// The orders and the strokes that are tried, as a multiple of `Width::few`.
    const ORDERS: usize = 4;
    const STROKES: usize = 16;
    const TESTS: usize = 60;
}

/// Items in their order, each with the corner that it goes to.
type Queue = Vec<(usize, Vector)>;

/// An order, and what it makes of each demonstration.
struct Ordered {
    order: Term,
    end: End,
    queues: Vec<Queue>,
    /// The items that do not come right after the one before.
    breaks: usize,
}

pub(super) fn folds(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let Some(places) = places(solver, sightings) else { return };
    let Some(among) = taking_part(solver, &places) else { return };
    let numbers = solver.likeliest(context("order"), Type::INT, *ORDERS * solver.vocabulary.width.few());
    let (mut seen, mut orders) = (FxHashSet::default(), Vec::new());
    for column in &numbers {
        let both = End::BOTH.into_iter().filter_map(|end| ordered(solver, sightings, &places, (column, end), &among));
        orders.extend(both.filter(|ordered| seen.insert(hash_of(&ordered.queues))));
    }
    let best = by_price(orders, |ordered| 10.0 * ordered.breaks as Bits + ordered.order.bits());
    for Ordered { order, end, queues, breaks } in best.into_iter().take(solver.solutions()) {
        let links: usize = queues.iter().map(|queue| queue.len() - 1).sum();
        solver.encourage((links - breaks) as i32, links as i32);
        let firsts = firsts(solver, &queues);
        let nexts = if firsts.is_empty() { Vec::new() } else { nexts(solver, &queues) };
        for (first, next) in firsts.iter().flat_map(|first| nexts.iter().map(move |next| (first.clone(), next.clone())))
        {
            let fold = Fold { first, next, order: order.clone(), end, among: among.test.clone() };
            strokes.extend(Term::try_from(Node::InTurn(fold)));
        }
    }
}

/// For each item, the corners at which the output shows its shape and main colour. `None` if few new cells are such.
fn places(solver: &mut Solver, sightings: &Sightings) -> Option<Vec<Vec<Vector>>> {
    let mut places = Vec::new();
    for (grid, (drawing, goal)) in sightings.drawings.iter().zip(&solver.problem.goals).enumerate() {
        let (numbers, mut explained) = (solver.vocabulary.ranges[grid].clone(), Mask::EMPTY);
        for item in numbers.clone().map(|number| item(solver, number)).collect::<Vec<_>>() {
            let shape = item.colored().shifted(-item.corner);
            let main = (item.cells & item.scene.layer(item.color)).shifted(-item.corner);
            let layer = goal.layers.get(usize::from(item.color))?;
            let corners = vectorised!(layer.places_for(&main) & drawing.covered.places_for(&shape));
            let is_apt = |&corner: &Vector| corner == item.corner || shape.shifted(corner).intersects(&drawing.drawn);
            let corners: Vec<Vector> = corners.cells().take(2 * *MOST_PLACES).filter(is_apt).collect();
            let corners = if corners.len() > *MOST_PLACES { Vec::new() } else { corners };
            explained = corners.iter().fold(explained, |all, &corner| all | shape.shifted(corner));
            solver.spend(300 + 40 * (item.area as u64 + 2 * corners.len() as u64)).then_some(())?;
            places.push(corners);
        }
        let placed = numbers.filter(|&number| !places[number].is_empty()).count();
        (placed > 1 && suffice(solver, &explained, drawing)).then_some(())?;
    }
    Some(places)
}

/// Any items that moved could be put in some order, so a fold has to explain far more than other strokes.
fn suffice(solver: &Solver, cells: &Mask, drawing: &Drawing) -> bool {
    (drawing.drawn & *cells).count() >= solver.worthwhile(4 * drawing.drawn.count())
}

/// The items of a fold, and the test that tells them if they are not all.
struct Among {
    test: Option<Term>,
    holds: Vec<bool>,
}

/// All items; or else those that pass a test which all that moved do, and none that is nowhere.
fn taking_part(solver: &Solver, places: &[Vec<Vector>]) -> Option<Among> {
    let has_moved =
        |number: usize| !places[number].is_empty() && !places[number].contains(&item(solver, number).corner);
    let numbers = 0..places.len();
    let stayed = numbers.clone().filter(|&number| !has_moved(number)).count();
    let is_all = places.iter().all(|places| !places.is_empty());
    let mut tests = solver.vocabulary.predicates.iter().take(if is_all && stayed <= solver.problem.demonstrations {
        0
    } else {
        *TESTS
    });
    let test = tests.find(|test| {
        numbers.clone().all(|number| if test.holds[number] { !places[number].is_empty() } else { !has_moved(number) })
            && numbers.clone().any(|number| !test.holds[number])
    });
    let holds = numbers.map(|number| test.is_none_or(|test| test.holds[number])).collect();
    (is_all || test.is_some()).then(|| Among { test: test.map(|test| test.test()), holds })
}

/// `None` unless the items, taken in this order, explain the new cells and mostly follow one another.
fn ordered(
    solver: &mut Solver,
    sightings: &Sightings,
    places: &[Vec<Vector>],
    (column, end): (&Column, End),
    among: &Among,
) -> Option<Ordered> {
    let (mut queues, mut breaks) = (Vec::new(), 0);
    for (numbers, drawing) in solver.vocabulary.ranges.iter().zip(&sightings.drawings) {
        let mut turns: Vec<usize> = Range::clone(numbers).filter(|&number| among.holds[number]).collect();
        turns.iter().all(|&number| column.facts[number] != UNDEFINED).then_some(())?;
        turns.sort_by_key(|&number| -column.facts[number] * end.sign());
        let starts = &places[*turns.first()?];
        let laid = starts.iter().filter_map(|&start| laid(solver, places, &turns, start));
        let (queue, cells, own) = laid.min_by_key(|(_, cells, breaks)| ((drawing.drawn - *cells).count(), *breaks))?;
        let work = 200 * starts.len() * turns.iter().map(|&number| 1 + places[number].len()).sum::<usize>();
        (solver.spend(work as u64) && suffice(solver, &cells, drawing)).then_some(())?;
        queues.push(queue);
        breaks += own;
    }
    let links: usize = queues.iter().map(|queue| queue.len() - 1).sum();
    (links > queues.len() && 3 * breaks <= 2 * links).then(|| Ordered {
        order: column.term.clone(),
        end,
        queues,
        breaks,
    })
}

/// Gives each item the free place nearest to the one before. Also returns the cells taken, and the breaks.
fn laid(solver: &Solver, places: &[Vec<Vector>], turns: &[usize], start: Vector) -> Option<(Queue, Mask, usize)> {
    let cells =
        |number: usize, corner: Vector| item(solver, number).colored().shifted(corner - item(solver, number).corner);
    let (mut queue, mut last, mut breaks) = (vec![(turns[0], start)], cells(turns[0], start), 0);
    let mut taken = last;
    for &number in &turns[1..] {
        let (before, near) = (queue[queue.len() - 1].1, last.dilated(Eight).dilated(Eight));
        let free = places[number].iter().filter(|&&corner| !cells(number, corner).intersects(&taken));
        let &corner =
            free.min_by_key(|&&corner| (!cells(number, corner).intersects(&near), (corner - before).norm()))?;
        last = cells(number, corner);
        (taken, breaks) = (taken | last, breaks + usize::from(!last.intersects(&near)));
        queue.push((number, corner));
    }
    Some((queue, taken, breaks))
}

fn draft(steps: impl Iterator<Item = (usize, Vector)>) -> Draft {
    let cases = steps.map(|(item, corner)| Case { item, ways: vec![upright(corner)] }).collect();
    Draft { cases, ..Draft::new(place::ACTION).with(SOURCE, Term::it()) }
}

fn position(picture: Term) -> Term {
    Term::call(known::POSITION, [picture])
}

fn context(slot: &'static str) -> Context {
    Context::new(Production::InTurn, slot)
}

/// The likeliest stroke for a slot of the fold that lies where `draft` wants it. It may be made of `leaves`.
fn lying_right(solver: &mut Solver, draft: &Draft, slot: &'static str, leaves: Vec<Term>) -> Vec<Term> {
    let pictures = solver.strokes(context(slot), leaves, *STROKES * solver.vocabulary.width.few());
    let lies_right = |picture: &Term| {
        let corners = solver.column(position(picture.clone()));
        draft.cases.iter().all(|case| corners.facts[case.item] == case.ways[0].facts[AT])
    };
    pictures.into_iter().filter(lies_right).take(1).collect()
}

/// The strokes that get all cases of `draft` right.
fn solved(solver: &mut Solver, draft: Draft, origins: &[Term], effort: Effort) -> Vec<Term> {
    let cases = draft.cases.len();
    let filled = draft.filled(&[AT], &|_, _| origins.to_vec(), effort, solver);
    filled.iter().filter(|draft| draft.cases.len() == cases).filter_map(Draft::stroke).collect()
}

fn firsts(solver: &mut Solver, queues: &[Queue]) -> Vec<Term> {
    let draft = draft(queues.iter().map(|queue| queue[0]));
    let plain = lying_right(solver, &draft, "stroke", Vec::new());
    if plain.is_empty() { solved(solver, draft, &[position(Term::it())], Effort::Full) } else { plain }
}

/// With the true earlier steps given, the place of each item is told from the box of the one before, from its end, or
/// by falling on all of them.
fn nexts(solver: &mut Solver, queues: &[Queue]) -> Vec<Term> {
    let (before, items) = (Variable::Before.term(), &solver.vocabulary.items);
    for (grid, queue) in queues.iter().enumerate() {
        let (reader, numbers) = (&solver.problem.readers[grid], &solver.vocabulary.ranges[grid]);
        let [mut befores, mut so_far] = [(); 2].map(|()| vec![UNDEFINED; numbers.len()]);
        for (&(earlier, corner), &(later, _)) in queue.iter().zip(&queue[1..]) {
            let picture = reader.interned.fact((corner, item(solver, earlier).sprite()).into());
            befores[later - numbers.start] = picture;
            so_far[later - numbers.start] = reader.piled(so_far[earlier - numbers.start], picture);
        }
        reader.suppose(items, Some([befores.into(), so_far.into()]));
    }
    let draft = draft(queues.iter().flat_map(|queue| queue[1..].iter().copied()));
    let mut strokes = lying_right(solver, &draft, "next", vec![Variable::SoFar.term(), before.clone()]);
    let advance = queues.iter().fold(Vector::ZERO, |sum, queue| sum + queue[queue.len() - 1].1 - queue[0].1);
    if let Some(way) = Directions::mainly(advance) {
        let end = |picture: Term, way: Directions| Term::call(known::FOREMOST, [picture, Term::of_value(way)]);
        if let Some(held) = held_by(solver, &draft, &Term::it(), Some(end(Term::it(), way.turned(Symmetry::HalfTurn))))
        {
            strokes.extend(solved(solver, held, &[position(end(before.clone(), way))], Effort::LookUp));
        }
    }
    let beyond = Term::call(known::PLUS_VEC, [position(before.clone()), Term::call(known::SIZE, [before.clone()])]);
    strokes.extend(solved(solver, draft, &[position(before), beyond], Effort::Full));
    solver.problem.readers.iter().for_each(|reader| reader.suppose(items, None));
    strokes
}
