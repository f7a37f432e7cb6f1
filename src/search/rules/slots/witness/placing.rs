//! The witness of `place`. Source, turn, scale and colours are solved first, then the pin and where it goes.

use rustc_hash::FxHashSet;

use super::Sightings;
use super::copies::Copy;
use super::groups::{Shown, groups};
use crate::grid::{Mask, Symmetry, Vector};
use crate::primitives::known;
use crate::primitives::known::place::{self, AT, COLORS, PIN, SCALE, SOURCE, TURN};
use crate::program::term::{Node, Term};
use crate::search::rules::slots::draft::{Case, Draft, Way};
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};

tunable! {
    /// The pins that are tried, as a multiple of `Width::few`.
    const PINS: usize = 3;
    /// The same for the sources that are no items.
    const SOURCES: usize = 2;
}

/// What the outputs show of a source.
struct Sighted {
    source: Term,
    /// For each item, the ways to draw a copy, held by its own box.
    shown: Vec<Vec<Shown>>,
    /// The new cells that the copies explain, and that those explain which stand alone.
    explained: i32,
    plainly: i32,
}

/// Each item drawn somewhere else.
pub(super) fn moves(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    if let Some(sighted) = sighted(solver, sightings, Term::it()) {
        place(solver, sightings, &sighted, strokes);
    }
}

/// Related items and strokes, drawn for each item. The sources whose copies explain most for their price go first.
pub(super) fn stamps(solver: &mut Solver, sightings: &mut Sightings, borne_out: &[Term], strokes: &mut Vec<Term>) {
    let targets =
        by_price(solver.vocabulary.targets.clone(), |related| solver.vocabulary.rank_bits(related)).into_iter();
    let partners =
        targets.take(solver.vocabulary.usual_targets()).map(|related| Node::Nearest(related, Term::it()).term());
    let (mut seen, mut sources, for_solving) = (FxHashSet::default(), Vec::new(), solver.left() / 3);
    seen.insert(hash_of(&solver.column(Term::it()).facts));
    let listed = solver.pictures_for(&Draft::new(place::ACTION), SOURCE, *SOURCES * solver.vocabulary.width.few());
    let given = solver.problem.outline.slot(&solver.vocabulary.items, place::ACTION, SOURCE);
    let (first, rest) = listed.split_at(listed.len().min(given.parts.len()));
    let [first, rest] = [first, rest].map(|columns| columns.iter().map(|column| column.term.clone()));
    let others = partners.chain(borne_out.iter().cloned()).filter(|_| given.is_open);
    for source in first.chain(others).chain(rest) {
        if solver.left() > for_solving
            && solver.spend(1000)
            && seen.insert(hash_of(&solver.column(source.clone()).facts))
        {
            sources.extend(sighted(solver, sightings, source));
        }
    }
    for sighted in by_price(sources, |it| (20.0 + it.source.bits()) / (it.explained + it.plainly) as f32) {
        place(solver, sightings, &sighted, strokes);
    }
}

fn sighted(solver: &mut Solver, sightings: &mut Sightings, source: Term) -> Option<Sighted> {
    let (pictures, mut shown) = (solver.column(source.clone()), Vec::new());
    let mut explained = vec![[Mask::EMPTY; 2]; solver.problem.demonstrations];
    for item in 0..solver.vocabulary.shown {
        let grid = solver.vocabulary.locate(item).0;
        let copies = sightings.copies(solver.problem, grid, pictures.facts[item]);
        let own = solver.problem.readers[grid].interned.item(pictures.facts[item]).map(|source| source.cells);
        // A stroke that is seen where it lies is no copy.
        let copies: Vec<&Copy> = copies.iter().filter(|copy| !own.is_some_and(|own| own.covers(&copy.cells))).collect();
        for copy in &copies {
            let new = copy.cells & sightings.drawings[grid].drawn;
            explained[grid][..=usize::from(copy.stands_alone)].iter_mut().for_each(|cells| *cells |= new);
        }
        shown.push(
            copies
                .iter()
                .flat_map(|copy| copy.turns.iter().map(move |&turn| (way(copy, turn), copy.cells)))
                .collect::<Vec<_>>(),
        );
        solver.spend(200 + 100 * shown[item].len() as u64).then_some(())?;
    }
    let [explained, plainly] = [0, 1].map(|sort| explained.iter().map(|cells| cells[sort].count()).sum::<i32>());
    // Copies that run into other new cells are often accidents.
    (explained + 3 * plainly > 4 * solver.worthwhile(sightings.drawn_cells())).then_some(Sighted {
        source,
        shown,
        explained,
        plainly,
    })
}

fn way(copy: &Copy, turn: Symmetry) -> Way {
    // A copy in one colour gets it from the clause's ink.
    let is_plain = copy.colors.pairs().all(|(_, to)| copy.colors.pairs().all(|(_, other)| other == to));
    Way::plain(COLORS + 2)
        .with(TURN, turn as Fact, turn == Symmetry::Identity)
        .with(SCALE, fact::of_vector(copy.scale), copy.scale == Vector::ONE)
        .with(AT, fact::of_vector(copy.corner), false)
        .with(
            COLORS,
            fact::packed(&copy.colors.into()).map_or(UNDEFINED, |(_, map)| map),
            is_plain || copy.colors.changes().count() == 0,
        )
}

/// The way to draw a copy that is only moved.
pub(super) fn upright(corner: Vector) -> Way {
    let way = Way::plain(COLORS + 2).with(TURN, Symmetry::Identity as Fact, true);
    way.with(SCALE, fact::of_vector(Vector::ONE), true).with(AT, fact::of_vector(corner), false)
}

fn place(solver: &mut Solver, sightings: &Sightings, sighted: &Sighted, strokes: &mut Vec<Term>) {
    let Sighted { source, shown, plainly, .. } = sighted;
    solver.encourage(*plainly, sightings.drawn_cells());
    for cases in groups(solver, shown) {
        let draft = Draft { cases, ..Draft::new(place::ACTION).with(SOURCE, source.clone()) };
        for draft in draft.filled(&[SCALE, TURN, COLORS], &|_, _| Vec::new(), Effort::Full, solver) {
            let mut placed = Vec::new();
            for (rank, pin) in pins(solver, source, &draft).into_iter().enumerate() {
                // Other pins only save arithmetic, so they get none.
                let effort = if rank == 0 { Effort::Full } else { Effort::LookUp };
                let Some(pinned) = held_by(solver, &draft, source, pin) else { continue };
                placed.extend(pinned.filled(&[AT], &|draft, _| origins(draft, source), effort, solver));
            }
            let best = by_price(placed, |draft| draft.bits).into_iter().take(2 * solver.solutions());
            strokes.extend(best.filter_map(|draft| draft.stroke()));
        }
    }
}

/// What the source may be held by. None comes first, unless the sketch says otherwise.
fn pins(solver: &mut Solver, source: &Term, draft: &Draft) -> Vec<Option<Term>> {
    let given = solver.problem.outline.slot(&solver.vocabulary.items, draft.action, PIN);
    if !given.is_open {
        return given.parts.into_iter().filter(|pin| pin.iter().all(|pin| pin.ty() == Type::PICTURE)).collect();
    }
    let listed = solver.likeliest(draft.context(PIN), Type::PICTURE, *PINS * solver.vocabulary.width.few());
    let mut pins: Vec<Term> = listed.iter().map(|pin| applied_to(&pin.term, source)).collect();
    let mut seen = FxHashSet::from_iter([hash_of(&solver.column(source.clone()).facts)]);
    pins.retain(|pin| seen.insert(hash_of(&solver.column(pin.clone()).facts)));
    [None].into_iter().chain(pins.into_iter().map(Some)).collect()
}

/// What the functions that `term` applies to the item make of `source`.
fn applied_to(term: &Term, source: &Term) -> Term {
    match *term.node() {
        Node::Call { function, layers, ref arguments } if term.ty() == Type::PICTURE => {
            let arguments = arguments.iter().map(|argument| applied_to(argument, source)).collect();
            Node::Call { function, layers, arguments }.term()
        }
        _ if term.is_it() => source.clone(),
        _ => term.clone(),
    }
}

/// Where `at` may be measured from: the pin's own place, and the item's.
fn origins(draft: &Draft, source: &Term) -> Vec<Term> {
    let held = draft.terms[PIN]
        .as_ref()
        .filter(|pin| matches!(pin.node(), Node::Call { function, .. } if *function == known::BOX_MIDDLE))
        .unwrap_or(source);
    let mut origins = vec![Term::call(known::POSITION, [Term::it()]), Term::call(known::POSITION, [held.clone()])];
    origins.dedup();
    origins
}

/// `draft`, with each way telling where the corner of `pin` goes instead of the source's.
pub(super) fn held_by(solver: &mut Solver, draft: &Draft, source: &Term, pin: Option<Term>) -> Option<Draft> {
    let columns = [source, pin.as_ref().unwrap_or(source)].map(|picture| solver.column(picture.clone()));
    let case = |case: &Case| {
        let interned = &solver.problem.readers[solver.vocabulary.locate(case.item).0].interned;
        let [whole, (corner, size)] = columns
            .each_ref()
            .map(|column| interned.value(Type::PICTURE, column.facts[case.item]).as_ref().and_then(Value::bounds))
            .map(Option::unwrap_or_default);
        let way = |way: &Way| {
            let (turn, scale) = (Symmetry::ALL[way.facts[TURN] as usize], fact::to_vector(way.facts[SCALE]));
            let [first, last] = [corner, corner + size - Vector::ONE].map(|at| turn.moved(at - whole.0, whole.1));
            let at = fact::to_vector(way.facts[AT]) + first.min_each(last).times_each(scale);
            way.clone().with(
                AT,
                fact::of_vector(at),
                at == corner + (size - turn.of_size(size).times_each(scale)).halved(),
            )
        };
        (size != Vector::ZERO).then(|| Case { item: case.item, ways: case.ways.iter().map(way).collect() })
    };
    let cases: Vec<Case> = draft.cases.iter().filter_map(case).collect();
    let is_worthwhile = cases.len() == draft.cases.len() && solver.spend(3000 + 600 * cases.len() as u64);
    let draft = Draft { action: draft.action, terms: draft.terms.clone(), cases, bits: draft.bits };
    is_worthwhile.then(|| pin.into_iter().fold(draft, |draft, pin| draft.with(PIN, pin)))
}
