//! The witness of `walk`. A walker is sent out with a habit that says nothing yet. Whenever it meets a new colour, each
//! reaction is tried, and dropped as soon as the walker leaves the trail that the output shows.

use super::groups::{is_confirmed, is_gone, item};
use super::reopening::inked;
use super::{Drawing, Sightings};
use crate::grid::Connectivity::Eight;
use crate::grid::{Color, Directions, Habit, Mask, Move, Reaction, vectorised};
use crate::primitives::actions::Gait;
use crate::primitives::known::walk::{self, ARRIVAL, HABIT, LEGS, SOURCE, TO, WAY, WHOLE, WIDE};
use crate::program::term::Term;
use crate::scene::walking::{Step, Trail, Walk};
use crate::scene::{Item, Scene};
use crate::search::rules::problem::Goal;
use crate::search::rules::slots::draft::{Case, Draft, Way};
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::{self, Fact};
use crate::value::{Type, Value};

tunable! {
    /// The colours that a habit may tell apart, with a trail to go by and without one.
    const MOST_MET: usize = 6;
    const MOST_MET_UNSEEN: usize = 2;
    const MOST_HABITS: usize = 40;
    const MOST_TARGETS: usize = 3;
}

/// What is fixed while all items are traced.
#[derive(Clone, Copy)]
struct Manner<'a> {
    /// What sets out, if not the item.
    source: Option<&'a Column>,
    is_arrival: bool,
    target: Option<&'a Column>,
}

pub(super) fn walkers(solver: &mut Solver, sightings: &mut Sightings, borne_out: &[Term], strokes: &mut Vec<Term>) {
    let (plain, bare) = (Manner { source: None, is_arrival: false, target: None }, Draft::new(walk::ACTION));
    let is_line = sightings.drawings.iter().all(|drawing| is_thin(&drawing.drawn));
    let is_named = solver.problem.outline.names_action(&solver.vocabulary.items, walk::ACTION);
    let mut read_from = |solver: &mut Solver, source: Option<&Column>| {
        let manner = Manner { source, ..plain };
        read(solver, sightings, manner, strokes)
            || read(solver, sightings, Manner { is_arrival: true, ..manner }, strokes)
            || (is_line && read_to_targets(solver, sightings, manner, strokes))
    };
    // Only a thin line is likely enough to be a trail that other sources are worth their work.
    if read_from(solver, None) || !(is_line || is_named) || !solver.spend(0) {
        return;
    }
    let mut sources = solver.pictures_for(&bare, SOURCE, solver.vocabulary.width.terms() / 8);
    sources.extend(borne_out.iter().filter(|it| it.ty() == Type::PICTURE).map(|it| solver.column(it.clone())));
    sources.iter().filter(|it| !it.term.is_it()).any(|source| !solver.spend(0) || read_from(solver, Some(source)));
}

/// A target ends a trail, so it is one line that touches it.
fn read_to_targets(solver: &mut Solver, sightings: &mut Sightings, manner: Manner, strokes: &mut Vec<Term>) -> bool {
    if !solver.spend(0) {
        return false;
    }
    let shelf = solver.pictures_for(&Draft::new(walk::ACTION), TO, solver.vocabulary.room / 4);
    let targets: Vec<_> = shelf.iter().filter(|it| is_reached(solver, sightings, it)).take(*MOST_TARGETS).collect();
    targets.into_iter().any(|target| read(solver, sightings, Manner { target: Some(target), ..manner }, strokes))
}

fn is_thin(cells: &Mask) -> bool {
    cells.eroded().is_empty() && cells.count() > 3 * cells.components(Eight).count() as i32
}

/// Whether each demonstration has an item for which this is something small at the drawn cells, other than itself.
fn is_reached(solver: &Solver, sightings: &Sightings, target: &Column) -> bool {
    sightings.drawings.iter().zip(solver.problem.readers.iter()).zip(&solver.vocabulary.ranges).all(
        |((drawing, reader), numbers)| {
            let near = drawing.drawn.dilated(Eight);
            reader.scene.charge(200 * numbers.len() as u64);
            numbers.clone().filter(|&number| item(solver, number).cells.intersects(&near)).any(|number| {
                let cells = reader.interned.value(Type::PICTURE, target.facts[number]).as_ref().and_then(Value::cells);
                let cells = cells.unwrap_or(Mask::EMPTY) - item(solver, number).cells;
                cells.intersects(&near)
                    && reader.scene.foreground.covers(&cells)
                    && cells.components(Eight).count() == 1
            })
        },
    )
}

/// Adds the strokes of one manner, and tells whether they explain all new cells.
fn read(solver: &mut Solver, sightings: &mut Sightings, manner: Manner, strokes: &mut Vec<Term>) -> bool {
    let (mut cases, mut explained, mut missed) = (Vec::new(), 0, 0);
    let all = sightings.drawn_cells();
    for (grid, drawing) in sightings.drawings.iter().enumerate() {
        let mut cells = Mask::EMPTY;
        for number in solver.vocabulary.ranges[grid].clone() {
            let (ways, drawn) = traced(solver, drawing, manner, number);
            cases.extend((!ways.is_empty()).then_some(Case { item: number, ways }));
            cells |= drawn;
        }
        (explained, missed) = (explained + cells.count(), missed + (drawing.drawn - cells).count());
        // Nearly any line could be a trail, so walkers have to explain more than other strokes.
        if all - missed < solver.worthwhile(2 * all) {
            return false;
        }
        solver.encourage(cells.count(), drawing.drawn.count());
    }
    // Rays and slides need no walker.
    let is_straight = |way: &Way| Habit::always(Reaction::STOP).differences(fact::to_habit(way.facts[HABIT])) == 0;
    if cases.iter().all(|case| case.ways.iter().any(is_straight)) || !is_confirmed(solver, &cases) {
        return explained == all;
    }
    solver.encourage(explained, all);
    let source = manner.source.map_or_else(Term::it, |source| source.term.clone());
    let mut draft = Draft { cases, ..Draft::new(walk::ACTION).with(SOURCE, source) };
    draft.terms[TO] = manner.target.map(|target| target.term.clone());
    for draft in draft.filled(&[ARRIVAL, WHOLE, WIDE, LEGS, WAY, HABIT], &|_, _| Vec::new(), Effort::Full, solver) {
        strokes.extend(draft.stroke());
        if sightings.drawings.iter().any(|drawing| drawing.layers.len() > 1) {
            strokes.extend(inked(solver, sightings, &draft, &draft.cases));
        }
    }
    explained == all
}

/// The ways that explain most for one item, and the cells that they do.
fn traced(solver: &mut Solver, drawing: &Drawing, manner: Manner, number: usize) -> (Vec<Way>, Mask) {
    let grid = solver.vocabulary.locate(number).0;
    let (reader, goal) = (&solver.problem.readers[grid], &solver.problem.goals[grid]);
    let (own, picture) = (item(solver, number), manner.source.map(|it| reader.interned.item(it.facts[number])));
    let Some(source) = picture.as_ref().map_or(Some(own), Option::as_deref) else { return (Vec::new(), Mask::EMPTY) };
    let is_likely = match manner.is_arrival {
        true => is_gone(solver, number),
        false => source.frame().dilated(Eight).intersects(&drawing.drawn),
    };
    let (mut ways, mut merit, mut cells) = (Vec::new(), 0, Mask::EMPTY);
    if !is_likely || !solver.spend(500) {
        return (ways, cells);
    }
    let target = manner.target.map(|target| reader.interned.value(Type::PICTURE, target.facts[number]));
    let target = target.map(|to| to.as_ref().and_then(Value::cells).unwrap_or(Mask::EMPTY) - source.colored());
    let gaits: &[Gait] = match (source.area, manner.is_arrival) {
        (1, _) => &[Gait::Ray],
        (_, true) => &[Gait::Whole],
        (_, false) => &[Gait::Ray, Gait::Wide, Gait::Whole],
    };
    for &gait in gaits {
        let scene = own.world(&reader.scene);
        let tracer = Tracer { scene, source, gait, target, is_arrival: manner.is_arrival, drawing, goal };
        for (directions, best) in tracer.best(solver) {
            if best.merit > merit {
                (ways, merit, cells) = (Vec::new(), best.merit, best.cells);
            }
            if best.merit == merit {
                ways.extend(tracer.ways(&directions, &best));
            }
        }
    }
    (ways, cells)
}

/// The habits that explain most, each with the legs that it is cut down to.
struct Best {
    merit: i32,
    habits: Vec<(Habit, Option<u32>)>,
    cells: Mask,
}

struct Tracer<'a> {
    scene: &'a Scene,
    source: &'a Item,
    gait: Gait,
    target: Option<Mask>,
    is_arrival: bool,
    drawing: &'a Drawing,
    goal: &'a Goal,
}

impl Tracer<'_> {
    /// The cells that a trail cannot be on.
    fn forbidden(&self) -> Mask {
        let inks = self.drawing.layers.iter().map(|&(color, _)| self.goal.layers[usize::from(color)]);
        inks.fold((self.goal.kept | self.goal.changed) - self.source.cells, |rest, ink| rest - ink)
    }

    /// Sets of directions that would do alike, and the best habits for them.
    fn best(&self, solver: &mut Solver) -> Vec<(Vec<Directions>, Best)> {
        let forbidden = self.forbidden();
        let plain = Walk { forbidden, ..self.gait.walk(self.scene, self.source, Habit::default()) };
        let is_seen = !self.is_arrival && self.target.is_none();
        let walk = Walk { target: self.target, forbidden: if is_seen { forbidden } else { Mask::EMPTY }, ..plain };
        let explored = |solver: &mut Solver, ways: Directions| {
            let mut best = Best { merit: 1, habits: Vec::new(), cells: Mask::EMPTY };
            self.explore(solver, walk, ways, &forbidden, &mut best);
            Some(best).filter(|best| !best.habits.is_empty())
        };
        if self.is_arrival {
            return Directions::SIDES.each().filter_map(|way| Some((vec![way], explored(solver, way)?))).collect();
        }
        let (mut shown, mut blocked) = (0, 0);
        for (way, heading) in Directions::ALL_WAYS.each().zip(Directions::ALL_WAYS.steps()) {
            let first_leg = self.gait.trail(&plain, self.source, heading);
            let is_new = |step: &Step| step.is_shown && plain.cells(step.at).intersects(&self.drawing.drawn);
            match first_leg.strayed {
                Some(_) => {}
                None if first_leg.steps.iter().any(is_new) => shown |= way.0,
                None => blocked |= way.0,
            }
        }
        let usual = |ways: &Directions| ways.0 & shown == shown && ways.0 & !(shown | blocked) == 0;
        let alike: Vec<Directions> = Directions::usual().filter(usual).chain([Directions(shown)]).collect();
        let together = (shown.count_ones() > 1 && is_seen).then(|| explored(solver, Directions(shown))).flatten();
        let singles = Directions(if shown == 0 { blocked & Directions::SIDES.0 } else { shown }).each();
        let singles = singles
            .filter_map(|way| Some((if way.0 == shown { alike.clone() } else { vec![way] }, explored(solver, way)?)));
        singles.collect::<Vec<_>>().into_iter().chain(together.map(|best| (alike, best))).collect()
    }

    fn explore(&self, solver: &mut Solver, walk: Walk, ways: Directions, forbidden: &Mask, best: &mut Best) {
        let trails: Vec<Trail> = ways.steps().map(|heading| self.gait.trail(&walk, self.source, heading)).collect();
        let legs = trails.iter().filter_map(|trail| trail.strayed).min();
        // Going wrong right after a reaction speaks against that, and not for a count of legs.
        if !solver.spend(300) || legs.is_some_and(|legs| legs < 2) {
            return;
        }
        let unknown = trails.iter().find_map(|trail| trail.unknown).filter(|_| legs.is_none());
        let most_met = if walk.forbidden.is_empty() { *MOST_MET_UNSEEN } else { *MOST_MET };
        match unknown {
            Some(met) if walk.habit.entries().count() < most_met => {
                for reaction in Reaction::all().filter(|&reaction| self.is_plausible(met, reaction, ways)) {
                    self.explore(solver, Walk { habit: walk.habit.with(met, reaction), ..walk }, ways, forbidden, best);
                }
            }
            _ => self.judge(&walk, &trails, legs, forbidden, best),
        }
    }

    fn is_plausible(&self, met: Color, reaction: Reaction, ways: Directions) -> bool {
        let is_slanted = ways.0 & Directions::CORNERS.0 != 0;
        (!reaction.dyes || self.drawing.layers.iter().any(|&(color, _)| color == met))
            && (is_slanted || reaction.does != Move::Bounce)
    }

    fn judge(&self, walk: &Walk, trails: &[Trail], legs: Option<u32>, forbidden: &Mask, best: &mut Best) {
        let is_painted = |step: &&Step| {
            legs.is_none_or(|legs| step.leg < legs) && if self.is_arrival { step.is_end } else { step.is_shown }
        };
        let (mut cells, mut in_color) = (Mask::EMPTY, Mask::EMPTY);
        for step in trails.iter().flat_map(|trail| &trail.steps).filter(is_painted) {
            match walk.body {
                Some(_) => cells |= walk.cells(step.at),
                None => cells.insert(step.at),
            }
            if self.goal.grid.get(step.at) == Some(step.dye.unwrap_or(self.source.color)) {
                in_color.insert(step.at);
            }
        }
        self.scene.charge(300 + 15 * trails.iter().map(|trail| trail.steps.len() as u64).sum::<u64>());
        let (new, drawn) = (cells & self.drawing.drawn, &self.drawing.drawn);
        let merit = vectorised!(4 * new.count() + (in_color & *drawn).count() - 2 * i32::from(legs.is_some()));
        if cells.intersects(forbidden) || merit < best.merit {
            return;
        }
        if merit > best.merit || best.habits.is_empty() {
            *best = Best { merit, habits: Vec::new(), cells: new };
        }
        best.habits.extend((best.habits.len() < *MOST_HABITS).then_some((walk.habit, legs)));
    }

    fn ways(&self, directions: &[Directions], best: &Best) -> Vec<Way> {
        let switches = [(WIDE, self.gait == Gait::Wide), (WHOLE, self.gait == Gait::Whole), (ARRIVAL, self.is_arrival)];
        let plain = switches
            .into_iter()
            .fold(Way::plain(ARRIVAL + 2), |way, (slot, is_on)| way.with(slot, is_on.into(), !is_on));
        // One cell walks alike in every gait.
        let others =
            [WIDE, WHOLE].into_iter().filter(|_| self.source.area == 1).map(|slot| plain.clone().with(slot, 1, false));
        let mut habits = best.habits.clone();
        // Tables are made of constants, so those that would do are named too.
        for always in Reaction::all().map(Habit::always) {
            habits.extend(best.habits.iter().find(|it| always.differences(it.0) == 0).map(|it| (always, it.1)));
        }
        let mut ways = Vec::new();
        for way in others.chain([plain.clone()]) {
            for (&direction, &(habit, legs)) in
                directions.iter().flat_map(|it| habits.iter().map(move |habit| (it, habit)))
            {
                let way = way.clone().with(WAY, fact::of_directions(direction), false).with(
                    HABIT,
                    fact::of_habit(habit),
                    false,
                );
                ways.push(legs.into_iter().fold(way, |way, legs| way.with(LEGS, Fact::from(legs), false)));
            }
        }
        ways
    }
}
