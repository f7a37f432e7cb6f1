//! Habits: what a walker does on meeting each colour, and the edge.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{CLEAR, COLOR_NAMES, Color};

/// What a walker can do when its way is blocked. Right and left are its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Stop,
    /// On, painting what it crosses or not.
    Pass,
    Duck,
    GoRight,
    GoLeft,
    Bounce,
    /// To the side of its target, or without one to the side with more room.
    Steer,
    /// Right and left at once.
    Fork,
    /// Sideways until the way is free, and then on as before: to one side, the nearer end, or both.
    DodgeRight,
    DodgeLeft,
    Dodge,
    Flow,
    /// As `Flow`, and where both sides are shut it rises.
    Pool,
    /// Along the wall, keeping it on that side.
    HugRight,
    HugLeft,
}

#[rustfmt::skip]
const MOVES: [(Move, &str); 15] = [
    (Move::Stop, "stop"), (Move::Pass, "pass"), (Move::Duck, "duck"), (Move::GoRight, "goRight"),
    (Move::GoLeft, "goLeft"), (Move::Bounce, "bounce"), (Move::Steer, "steer"), (Move::Fork, "fork"),
    (Move::DodgeRight, "dodgeRight"), (Move::DodgeLeft, "dodgeLeft"), (Move::Dodge, "dodge"), (Move::Flow, "flow"),
    (Move::Pool, "pool"), (Move::HugRight, "hugRight"), (Move::HugLeft, "hugLeft"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reaction {
    pub does: Move,
    /// Whether the walker takes the colour that it meets.
    pub dyes: bool,
}

const DYES: u64 = 16;
const WIDTH: u8 = 5;
const ENTRY: u64 = (1 << WIDTH) - 1;

impl Reaction {
    pub const STOP: Reaction = Reaction::plain(Move::Stop);

    pub const fn plain(does: Move) -> Reaction {
        Reaction { does, dyes: false }
    }

    /// The plain ones first.
    pub fn all() -> impl Iterator<Item = Reaction> + Clone {
        let dyeing = MOVES[1..].iter().map(|&(does, _)| Reaction { does, dyes: true });
        MOVES.iter().map(|&(does, _)| Reaction::plain(does)).chain(dyeing)
    }

    const fn code(self) -> u64 {
        self.does as u64 + 1 + if self.dyes { DYES } else { 0 }
    }
}

/// A reaction for each colour, where clear stands for the edge. One that is being read off a trail lacks some.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Habit(pub u64);

impl Habit {
    /// It does the same at every colour, and stops at the edge.
    pub const fn always(reaction: Reaction) -> Habit {
        const AT_EVERY_COLOR: u64 = ((1 << (WIDTH * CLEAR)) - 1) / ENTRY;
        Habit(AT_EVERY_COLOR * reaction.code()).with(CLEAR, Reaction::STOP)
    }

    pub const fn with(self, met: Color, reaction: Reaction) -> Habit {
        Habit(self.0 & !(ENTRY << (WIDTH * met)) | reaction.code() << (WIDTH * met))
    }

    #[inline]
    pub fn at(self, met: Color) -> Option<Reaction> {
        let code = self.0 >> (WIDTH * met) & ENTRY;
        Some(Reaction { does: MOVES[((code % DYES) as usize).checked_sub(1)?].0, dyes: code >= DYES })
    }

    pub fn entries(self) -> impl Iterator<Item = (Color, Reaction)> {
        (0..=CLEAR).filter_map(move |met| Some((met, self.at(met)?)))
    }

    /// The reaction that `always` makes this of.
    pub fn sole(self) -> Option<Reaction> {
        self.at(0).filter(|&reaction| self == Habit::always(reaction))
    }

    /// How many of the reactions that `partial` has are others here.
    #[inline]
    pub fn differences(self, partial: Habit) -> usize {
        let differs = |entry: u64| partial.0 & entry != 0 && (self.0 ^ partial.0) & entry != 0;
        (0..=CLEAR).filter(|met| differs(ENTRY << (WIDTH * met))).count()
    }
}

impl fmt::Display for Reaction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", MOVES[self.does as usize].1, if self.dyes { "Dyed" } else { "" })
    }
}

impl fmt::Display for Habit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let entry = |(met, reaction): (Color, Reaction)| format!("{}: {reaction}", COLOR_NAMES[usize::from(met)]);
        match self.sole() {
            Some(reaction) => write!(f, "{reaction}"),
            None => write!(f, "{{{}}}", self.entries().map(entry).collect::<Vec<_>>().join(", ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reaction_is_kept_at_every_colour() {
        for reaction in Reaction::all() {
            assert_eq!(Habit::always(reaction).sole(), Some(reaction));
            for met in 0..=CLEAR {
                let partial = Habit::default().with(met, reaction);
                assert_eq!(partial.entries().collect::<Vec<_>>(), [(met, reaction)]);
                assert_eq!(Habit::always(Reaction::STOP).differences(partial), usize::from(reaction != Reaction::STOP));
            }
        }
    }
}
