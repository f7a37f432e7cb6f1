//! Walkers: a body that goes straight on until it meets something, and then does what its habit says.
//!
//! No place is left twice with one heading, so every walk ends.

use std::collections::VecDeque;

use super::{MASK_TICKS, Scene};
use crate::grid::Symmetry::{self, HalfTurn, Identity, TurnLeft, TurnRight};
use crate::grid::{CLEAR, Color, Directions, Habit, MAX_SIDE, Mask, Move, Vector, vector};

/// All that is fixed about a walk.
#[derive(Clone, Copy)]
pub(crate) struct Walk<'a> {
    pub scene: &'a Scene,
    pub obstacles: Mask,
    /// The cells that move as one, held by the first of them. Without them a walker is one cell.
    pub body: Option<Mask>,
    pub habit: Habit,
    /// With a target, only the quickest way to it is kept.
    pub target: Option<Mask>,
    /// A walker stops rather than change its heading this often.
    pub legs: u32,
    /// The walk is broken off at the first step that paints one of these.
    pub forbidden: Mask,
}

/// A place that a walker has reached.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub at: Vector,
    /// Which of the starts it comes from, and the colour that it has taken since.
    pub start: usize,
    pub dye: Option<Color>,
    /// The steps, and the changes of heading, before it.
    pub distance: usize,
    pub leg: u32,
    pub is_shown: bool,
    /// Whether something comes to rest here.
    pub is_end: bool,
    from: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Trail {
    /// The starts first. They are not shown.
    pub steps: Vec<Step>,
    /// The first colour met that the habit says nothing about. Walkers stop there.
    pub unknown: Option<Color>,
    /// The leg that met a forbidden cell.
    pub strayed: Option<u32>,
}

#[derive(Clone, Copy)]
struct Walker {
    /// The index of its latest step.
    step: usize,
    heading: Vector,
    dye: Option<Color>,
    leg: u32,
    /// It does not turn twice on one spot, which would only take it back.
    has_turned: bool,
    /// It has filled a cup, so it is only the overflow, which drains away at the edge.
    has_risen: bool,
    /// The side on which it keeps a wall.
    hand: Option<Symmetry>,
}

impl Walk<'_> {
    pub fn trail(&self, starts: impl IntoIterator<Item = Vector>, heading: Vector) -> Trail {
        let (trail, queue) = Default::default();
        let mut going = Going { walk: self, trail, queue, left: [Mask::EMPTY; 8], arrival: None };
        for (start, at) in starts.into_iter().enumerate() {
            let step = Step { at, start, dye: None, distance: 0, leg: 0, is_shown: false, is_end: false, from: None };
            going.trail.steps.push(step);
            going.queue.push_back(Walker {
                step: start,
                heading,
                dye: None,
                leg: 0,
                has_turned: false,
                has_risen: false,
                hand: None,
            });
        }
        while let Some(walker) = going.queue.pop_front().filter(|_| !going.is_over()) {
            going.advance(walker);
        }
        let each = if self.body.is_some() { 5 * MASK_TICKS } else { 50 };
        self.scene.charge(400 + each * going.trail.steps.len() as u64);
        going.finished()
    }

    /// The cells of a walker that is `at` some place.
    pub fn cells(&self, at: Vector) -> Mask {
        let moved = |body: Mask| Some(body.shifted(at - body.cells().next()?));
        self.body.and_then(moved).unwrap_or_else(|| Mask::single(at))
    }

    #[inline]
    fn touches(&self, at: Vector, cells: &Mask) -> bool {
        if self.body.is_some() { self.cells(at).intersects(cells) } else { cells.contains(at) }
    }

    /// The colour that is in the way of a walker `at` some place; clear for the edge.
    #[inline]
    fn met(&self, at: Vector) -> Option<Color> {
        match self.body {
            None if !self.scene.whole.contains(at) => Some(CLEAR),
            None => self.obstacles.contains(at).then(|| self.scene.grid[at]),
            Some(body) if (self.cells(at) & self.scene.whole).count() < body.count() => Some(CLEAR),
            Some(_) => (self.cells(at) & self.obstacles).cells().next().map(|cell| self.scene.grid[cell]),
        }
    }

    /// The number of free steps from `at`.
    fn room(&self, at: Vector, step: Vector) -> i32 {
        (1..=MAX_SIDE).take_while(|&steps| self.met(at + step * steps).is_none()).count() as i32
    }

    /// The heading after a diagonal one has met a wall.
    fn bounced(&self, at: Vector, heading: Vector) -> Option<Vector> {
        match [vector(heading.i, 0), vector(0, heading.j)].map(|part| self.met(at + part).is_some()) {
            [true, false] if heading.j != 0 => Some(vector(-heading.i, heading.j)),
            [false, true] if heading.i != 0 => Some(vector(heading.i, -heading.j)),
            _ => None,
        }
    }

    /// Which of two opposite `sides` is that of the target's nearest cell, or has more room.
    fn steered(&self, at: Vector, sides: [Vector; 2]) -> Option<Vector> {
        let lean = match self.target {
            Some(target) => {
                let toward = (target.cells().min_by_key(|&cell| (cell - at).norm())? - at).times_each(sides[0]);
                toward.i + toward.j
            }
            None => self.room(at, sides[0]) - self.room(at, sides[1]),
        };
        (lean != 0).then(|| sides[usize::from(lean < 0)])
    }

    /// How far a blocked walker can go to one side, and whether its way is free from there. It floats on `water`.
    fn detour(&self, at: Vector, heading: Vector, side: Vector, water: &Mask) -> (i32, bool) {
        let is_free = |ahead: Vector| self.met(ahead).is_none() && !water.contains(ahead);
        let room = self.room(at, side);
        self.scene.charge(20 * room as u64);
        (1..=room).find(|&steps| is_free(at + side * steps + heading)).map_or((room, false), |steps| (steps, true))
    }
}

/// A walk that is under way. Its walkers take turns, so the first to arrive has gone the quickest way.
struct Going<'a> {
    walk: &'a Walk<'a>,
    trail: Trail,
    queue: VecDeque<Walker>,
    /// For each heading, the places that have been left with it.
    left: [Mask; 8],
    arrival: Option<usize>,
}

impl Going<'_> {
    fn is_over(&self) -> bool {
        self.arrival.is_some() || self.trail.strayed.is_some()
    }

    fn advance(&mut self, mut walker: Walker) {
        let (walk, at) = (self.walk, self.trail.steps[walker.step].at);
        walker.heading = walker.hand.map_or(walker.heading, |hand| self.along_wall(at, walker.heading, hand));
        let Some(way) = Directions::of(walker.heading) else { return };
        let (left, ahead) = (&mut self.left[way.0.trailing_zeros() as usize], at + walker.heading);
        if left.contains(at) || !walk.scene.whole.contains(at) {
            return;
        }
        left.insert(at);
        if walk.target.is_some_and(|target| walk.touches(ahead, &target)) {
            self.arrival = Some(walker.step);
            return;
        }
        let waiting = self.queue.len();
        match walk.met(ahead) {
            None => self.go_on(walker, true),
            Some(CLEAR) if walker.has_risen => return,
            Some(met) => self.react(walker, at, met),
        }
        self.trail.steps[walker.step].is_end |= self.queue.len() == waiting;
    }

    /// The first heading that no wall is in the way of, from the side of the hand round.
    fn along_wall(&self, at: Vector, heading: Vector, hand: Symmetry) -> Vector {
        let hugs_edge = self.walk.habit.at(CLEAR).is_some_and(|it| matches!(it.does, Move::HugRight | Move::HugLeft));
        let is_wall = |step: Vector| {
            let is_target = self.walk.target.is_some_and(|target| self.walk.touches(at + step, &target));
            !is_target && self.walk.met(at + step).is_some_and(|met| met != CLEAR || hugs_edge)
        };
        let headings = [hand, Identity, hand.inverse(), HalfTurn].map(|turn| turn.of_step(heading));
        headings.into_iter().find(|&step| !is_wall(step)).unwrap_or(Vector::ZERO)
    }

    fn react(&mut self, mut walker: Walker, at: Vector, met: Color) {
        let Some(reaction) = self.walk.habit.at(met) else {
            self.trail.unknown.get_or_insert(met);
            return;
        };
        walker.dye = if reaction.dyes && met != CLEAR { Some(met) } else { walker.dye };
        let sides @ [right, left] = [TurnRight, TurnLeft].map(|turn| turn.of_step(walker.heading));
        match reaction.does {
            Move::Pass | Move::Duck if met != CLEAR => self.go_on(walker, reaction.does == Move::Pass),
            Move::Stop | Move::Pass | Move::Duck => {}
            _ if walker.has_turned || walker.hand.is_some() || walker.leg + 1 >= self.walk.legs => {}
            Move::GoRight => self.turn(walker, [right]),
            Move::GoLeft => self.turn(walker, [left]),
            Move::Fork => self.turn(walker, sides),
            Move::Bounce => self.turn(walker, self.walk.bounced(at, walker.heading)),
            Move::Steer => self.turn(walker, self.walk.steered(at, sides)),
            Move::DodgeRight => self.sidestep(walker, &[right], false),
            Move::DodgeLeft => self.sidestep(walker, &[left], false),
            Move::Dodge => {
                let detours = sides.map(|side| (self.walk.detour(at, walker.heading, side, &Mask::EMPTY), side));
                let nearer = detours.into_iter().filter(|((_, is_free), _)| *is_free).min_by_key(|(detour, _)| *detour);
                nearer.into_iter().for_each(|(_, side)| self.sidestep(walker, &[side], false));
            }
            Move::Flow | Move::Pool => self.sidestep(walker, &sides, reaction.does == Move::Pool),
            Move::HugRight => self.turn(Walker { hand: Some(TurnRight), ..walker }, [left]),
            Move::HugLeft => self.turn(Walker { hand: Some(TurnLeft), ..walker }, [right]),
        }
    }

    fn turn(&mut self, walker: Walker, headings: impl IntoIterator<Item = Vector>) {
        let turned = |heading: Vector| Walker { heading, leg: walker.leg + 1, has_turned: true, ..walker };
        headings.into_iter().for_each(|heading| self.queue.push_back(turned(heading)));
    }

    fn go_on(&mut self, walker: Walker, is_shown: bool) {
        let walker = self.moved(walker, walker.heading, is_shown);
        self.queue.push_back(walker);
    }

    /// Goes to each of `sides` until the way is free. Where none is, what has spread rests, and the rest may rise on it.
    fn sidestep(&mut self, mut walker: Walker, sides: &[Vector], rises: bool) {
        let mut water = Mask::EMPTY;
        walker.leg += 1;
        loop {
            let (Step { at, from, .. }, first, waiting) =
                (self.trail.steps[walker.step], self.trail.steps.len(), self.queue.len());
            for &side in sides {
                let (steps, is_free) = self.walk.detour(at, walker.heading, side, &water);
                let last = (0..steps).fold(walker, |walker, _| self.moved(walker, side, true));
                self.queue.extend(is_free.then_some(last));
            }
            if self.queue.len() > waiting || sides.len() == 1 {
                return;
            }
            for index in (first..self.trail.steps.len()).chain([walker.step]) {
                self.trail.steps[index].is_end = true;
                water.insert(self.trail.steps[index].at);
            }
            let rests_on_edge = self.walk.met(at + walker.heading) == Some(CLEAR);
            match from.filter(|&from| self.trail.steps[from].at == at - walker.heading) {
                Some(above) if rises && !rests_on_edge => (walker.step, walker.has_risen) = (above, true),
                _ => return,
            }
        }
    }

    fn moved(&mut self, walker: Walker, by: Vector, is_shown: bool) -> Walker {
        let (Step { at, start, distance, .. }, Walker { dye, leg, .. }) = (self.trail.steps[walker.step], walker);
        let (at, from) = (at + by, Some(walker.step));
        if is_shown && self.walk.touches(at, &self.walk.forbidden) {
            self.trail.strayed.get_or_insert(leg);
        }
        self.trail.steps.push(Step { at, start, dye, distance: distance + 1, leg, is_shown, is_end: false, from });
        Walker { step: self.trail.steps.len() - 1, has_turned: false, ..walker }
    }

    fn finished(mut self) -> Trail {
        if self.walk.target.is_some() {
            let way = std::iter::successors(self.arrival, |&step| self.trail.steps[step].from);
            let kept = |index: usize| Step { is_end: Some(index) == self.arrival, ..self.trail.steps[index] };
            self.trail.steps = way.map(kept).collect();
            self.trail.steps.reverse();
        }
        self.trail
    }
}
