//! The sketches of one branch: how its work is shared among them, and how wide a visit each can afford.

use super::{Branch, Child, Ending, Outcome, Sketch, Turn};
use crate::search::rules::width::Level;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

tunable! {
    /// A branch has room for this many sketches, and for two more with each that has been visited.
    const WAITING: usize = 48;
    /// A visit may take this many times its due, since its cost is only guessed and one that is cut short finds little.
    const OVERRUN: f64 = 3.0;
}
/// A visit that is hardly wider than the last would only repeat it, and the cost of a far wider one cannot be guessed.
const LEAST_STEP: Level = 2;
const LONGEST_STEP: Level = 6;
/// What a visit at level 0 is charged at least. Without it, a sketch with nothing left to try would widen without end.
const LEAST_WORK: Ticks = TICKS_PER_MILLISECOND / 2;

/// The work that a visit at some level took.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    level: Level,
    work: Ticks,
}

impl Gauge {
    fn work_at(self, level: Level) -> Ticks {
        /// At first each level also brings in new sorts of search. From the last of these on, two double the work.
        const EARLY: [f64; 7] = [1.0, 1.3, 2.6, 3.3, 6.0, 9.0, 15.0];
        let relative = |level: Level| {
            let early = level.min(EARLY.len() as Level - 1);
            EARLY[early as usize] * std::f64::consts::SQRT_2.powi(level - early)
        };
        (self.work as f64 * relative(level) / relative(self.level)) as Ticks
    }
}

pub(super) struct Entry {
    sketch: Sketch,
    key: u64,
    outlook: Bits,
    spent: Ticks,
    /// The level of its widest whole visit.
    reached: Option<Level>,
    /// The lowest level at which it ran out of memory.
    too_wide: Level,
    /// Of its latest visit.
    gauge: Option<Gauge>,
    best_fit: Option<Bits>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Taken,
    OutOfMemory,
    Void,
}

impl Entry {
    /// Whether it can have further visits.
    pub fn is_live(&self) -> bool {
        matches!(self.state, State::Waiting | State::Taken)
    }

    fn next_level(&self, branch: Branch) -> Level {
        self.reached.map_or(branch.first_level(), |level| level + LEAST_STEP)
    }

    /// The widest visit that is worth making within `work`, and what it should take. Until it has had one, it goes by
    /// `guess`.
    fn affordable(&self, branch: Branch, work: Ticks, guess: Option<Gauge>) -> Option<Gauge> {
        let least = self.next_level(branch);
        let Some(gauge) = self.gauge.or(guess) else { return Some(Gauge { level: least, work: 0 }) };
        let step = match self.gauge {
            None => LEAST_STEP,
            // A visit that was cut short tells too little of its cost to go beyond it.
            Some(own) if self.reached < Some(own.level) => 0,
            Some(_) => LONGEST_STEP,
        };
        let most = least.max(gauge.level + step).min(self.too_wide - 1);
        (least..=most).rev().map(|level| Gauge { level, work: gauge.work_at(level) }).find(|visit| visit.work <= work)
    }
}

/// The sketches of one branch, those with the best outlook first.
#[derive(Default)]
pub(super) struct Ranks {
    entries: Vec<Entry>,
    pub spent: Ticks,
    /// What its sketches have lately taken at their first visits.
    pub first_visit: Option<Gauge>,
}

impl Ranks {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Of two with one key the better stays, with the work of both. A parent offers its children at every visit, so one
    /// that finds no room now will later.
    pub fn add(&mut self, Child { sketch, key, outlook, .. }: Child) {
        let entry = match self.entries.iter().position(|entry| entry.key == key) {
            Some(known) if self.entries[known].outlook <= outlook => return,
            Some(known) => Entry { sketch, outlook, ..self.entries.remove(known) },
            None => Entry {
                sketch,
                key,
                outlook,
                spent: 0,
                reached: None,
                too_wide: Level::MAX,
                gauge: None,
                best_fit: None,
                state: State::Waiting,
            },
        };
        self.entries.insert(self.entries.partition_point(|other| other.outlook <= outlook), entry);
        let is_untried = |entry: &Entry| entry.spent == 0 && entry.state == State::Waiting;
        let untried = self.entries.iter().filter(|entry| is_untried(entry)).count();
        if untried > *WAITING + 2 * (self.entries.len() - untried) {
            self.entries.iter().rposition(is_untried).map(|last| self.entries.remove(last));
        }
    }

    /// The first sketch that is owed a visit, if the branch has this `share` of the work up to `allotment`. `guess` is
    /// a first visit of another branch.
    pub fn take(
        &mut self,
        branch: Branch,
        share: f64,
        allotment: f64,
        ahead: Ticks,
        guess: Option<Gauge>,
    ) -> Option<Turn> {
        let (breadth, count) = (branch.breadth(), self.entries.iter().filter(|it| it.is_live()).count() as f64);
        // These sum to the share.
        let weight =
            |rank: f64| share * breadth * (count + breadth) / (count * (rank + breadth) * (rank + breadth + 1.0));
        let guess = self.first_visit.or(guess);
        // Where the work is spread too thinly for any to afford a first visit, the best have theirs all the same.
        let first_visit = guess.map_or(0, |guess| guess.work_at(branch.first_level()));
        let live = self.entries.iter_mut().filter(|entry| entry.is_live());
        let waiting = live.enumerate().filter(|(_, entry)| entry.state == State::Waiting);
        for (rank, entry) in waiting {
            let (weight, allotment) = (weight(rank as f64), allotment * branch.credence(entry.outlook, allotment));
            let unspent = ahead.min(((share * allotment) as Ticks).saturating_sub(self.spent));
            let earned = ((weight * allotment) as Ticks).saturating_sub(entry.spent);
            let due = unspent.min(if entry.spent == 0 { earned.max(first_visit) } else { earned });
            let Some(Gauge { level, work: expected }) = entry.affordable(branch, due, guess) else { continue };
            entry.state = State::Taken;
            self.spent += expected;
            // With nothing to go by, the narrowest visit may take what it needs.
            let limit = if guess.is_some() { (*OVERRUN * due as f64) as Ticks } else { Ticks::MAX };
            let (sketch, key, outlook, best_fit) = (entry.sketch.clone(), entry.key, entry.outlook, entry.best_fit);
            return Some(Turn {
                sketch,
                branch,
                outlook,
                weight: weight as f32,
                level,
                limit,
                best_fit,
                key,
                expected,
            });
        }
        None
    }

    pub fn hand_back(&mut self, turn: &Turn, outcome: &Outcome) {
        let charged = outcome.work.max(Gauge { level: 0, work: LEAST_WORK }.work_at(turn.level));
        self.spent = self.spent - turn.expected + charged;
        let is_whole = outcome.ending == Ending::Whole;
        // What was cut off is unknown, but the next visit must not be sized as if there had been nothing.
        let gauge = Gauge { level: turn.level, work: if is_whole { charged } else { turn.expected.max(2 * charged) } };
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.key == turn.key) {
            let overran = outcome.ending == Ending::CutShort && outcome.work >= turn.limit;
            if entry.reached.is_none() && (is_whole || overran) {
                let level = turn.branch.first_level();
                let before = self.first_visit.unwrap_or(gauge).work_at(level);
                self.first_visit = Some(Gauge { level, work: before.midpoint(gauge.work_at(level)) });
            }
            (entry.spent, entry.gauge, entry.best_fit) = (entry.spent + charged, Some(gauge), outcome.best_fit);
            entry.reached = if is_whole { Some(turn.level) } else { entry.reached };
            entry.too_wide = if outcome.ending == Ending::OutOfMemory { turn.level } else { entry.too_wide };
            entry.state = match outcome.ending {
                Ending::Void => State::Void,
                _ if entry.next_level(turn.branch) >= entry.too_wide => State::OutOfMemory,
                _ => State::Waiting,
            };
        }
    }
}
