//! The constructor `walk`, and its shorthand.

use smallvec::SmallVec;

use super::pen::Pen;
use super::slot::{Filling, Holds, INKS, Slot, WAY, count, ink, option};
use super::{Action, constructor, shorthand};
use crate::grid::{Habit, Mask, Move, Reaction, Vector};
use crate::primitives::ours;
use crate::scene::walking::{Trail, Walk};
use crate::scene::{Item, Scene};
use crate::value::fact::{self, Fact};

const HABIT: Slot = Slot::new("habit", Holds::Habit);

const fn always(does: Move) -> Fact {
    fact::of_habit(Habit::always(Reaction::plain(does)))
}

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    constructor(
        ours("walk", "The trail of a walker that sets out from a picture, and does what its habit says when it meets something."),
        &[
            Slot::new("source", Holds::Picture),
            WAY,
            HABIT,
            Slot::new("to", Holds::Region).or("wherever it leads"),
            count("legs").or("as far as it goes"),
            INKS,
            option("wide"),
            option("whole"),
            option("arrival"),
        ],
        walk,
    ),
    shorthand(ours("steeredRay", "A line that turns or bounces at obstacles."),
        &[WAY, HABIT.among(&[&[always(Move::GoRight)], &[always(Move::GoLeft)], &[always(Move::Bounce)]])],
        "walk(it, way, habit)",
        |pen, slots| {
            let (walk, own) = (Gait::Ray.walk(pen.scene, pen.item, slots.habit(1)), pen.item.colored());
            let trail = Gait::Ray.trail(&walk, pen.item, slots.step(0));
            for step in trail.steps.iter().rev().filter(|step| step.is_shown && !own.contains(step.at)) {
                pen.dot(step.at, step.dye.unwrap_or(pen.item.color));
            }
        }),
];

/// What sets out from a picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gait {
    /// One cell, from its tip.
    Ray,
    /// Each cell that has none of the picture right ahead.
    Wide,
    /// All of it as one.
    Whole,
}

impl Gait {
    /// A walk without target or limit.
    pub fn walk<'a>(self, scene: &'a Scene, source: &Item, habit: Habit) -> Walk<'a> {
        let (obstacles, body) = (scene.foreground - source.colored(), (self == Gait::Whole).then(|| source.colored()));
        Walk { scene, obstacles, body, habit, target: None, legs: u32::MAX, forbidden: Mask::EMPTY }
    }

    pub fn starts(self, source: &Item, heading: Vector) -> SmallVec<[Vector; 8]> {
        match self {
            Gait::Ray => [source.tip(heading)][..].into(),
            Gait::Wide => (source.colored() - source.colored().shifted(-heading)).cells().collect(),
            Gait::Whole => source.colored().cells().take(1).collect(),
        }
    }

    pub fn trail(self, walk: &Walk, source: &Item, heading: Vector) -> Trail {
        walk.trail(self.starts(source, heading), heading)
    }
}

/// Later steps lie on top. With `arrival`, only what comes to rest is painted.
fn walk(pen: &mut Pen, slots: &Filling) {
    let (source, heading, inks, is_arrival) = (slots.picture(), slots.step(1), slots.colors(5), slots.is_yes(8));
    let gait = match (slots.is_yes(6), slots.is_yes(7)) {
        (_, true) => Gait::Whole,
        (true, _) => Gait::Wide,
        _ => Gait::Ray,
    };
    let (own, legs) = (source.colored(), slots.number(4).map_or(u32::MAX, |legs| legs as u32));
    let walk =
        Walk { target: slots.region(3).map(|to| to - own), legs, ..gait.walk(pen.scene, source, slots.habit(2)) };
    let starts = gait.starts(source, heading);
    for step in walk.trail(starts.iter().copied(), heading).steps.iter().rev() {
        if !(if is_arrival { step.is_end } else { step.is_shown && (gait == Gait::Whole || !own.contains(step.at)) }) {
            continue;
        }
        match (gait, step.dye.or_else(|| ink(inks.as_deref(), step.distance.saturating_sub(1)))) {
            (Gait::Whole, None) => pen.copy(source, step.at - starts[0]),
            (Gait::Whole, Some(color)) => pen.paint(walk.cells(step.at), color),
            (Gait::Wide, None) => pen.dot(step.at, source.scene.grid[starts[step.start]]),
            (_, color) => pen.dot(step.at, color.unwrap_or(source.color)),
        }
    }
}
