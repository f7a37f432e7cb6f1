//! The branches of the agenda: how much of the work each gets, and how that is shared among its sketches.

use super::{Child, Ending, OVERRUN, Outcome, Sketch, Turn};
use crate::search::rules::stage::Level;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

/// How a sketch came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search::rules) enum Branch {
    /// From outside, or a part of the way to filling one that is.
    Given,
    /// The bare `?`, on a likely background.
    Bare,
    /// A canvas of the outputs' size, to be painted on.
    Canvas,
    /// The sound clauses of a program, and more.
    Clauses,
    /// A program with a clause or an earlier term open again.
    Reopened,
    /// A program that is not right yet, and a further pass.
    Pass,
    /// A first pass that no output bears out.
    FirstPass,
    /// One kind of item that its parent neglects.
    Kind,
    /// Its parent again, with only some of the primitives.
    Sample,
    /// The bare `?`, on another background.
    Background,
}

tunable! {
    // The shares of the work, against that of the bare `?`.
    const GIVEN: f64 = 4.0;
    const CANVAS: f64 = 1.5;
    const CLAUSES: f64 = 0.15;
    const REOPENED: f64 = 0.6;
    const PASS: f64 = 0.3;
    const FIRST_PASS: f64 = 0.2;
    const KIND: f64 = 0.3;
    const SAMPLE: f64 = 0.6;
    const BACKGROUND: f64 = 0.03;
    /// After so much work the branches that second-guess a plain search have half of their shares.
    const HALF_GROWN: f64 = 400.0 * TICKS_PER_MILLISECOND as f64;
    /// A branch has room for this many sketches, and for two more with each that has been visited.
    const WAITING: usize = 48;
}

/// A visit that is hardly wider than the last would only repeat it, and the cost of a far wider one cannot be guessed.
const LEAST_STEP: Level = 2;
const LONGEST_STEP: Level = 6;
/// What a visit at level 0 is charged at least. Without it, a sketch with nothing left to try would widen without end.
const LEAST_WORK: Ticks = TICKS_PER_MILLISECOND / 2;

impl Branch {
    pub(super) const ALL: [Branch; 10] = {
        use Branch::*;
        [Given, Bare, Canvas, Clauses, Reopened, Pass, FirstPass, Kind, Sample, Background]
    };

    /// Of the work up to `horizon`.
    pub(super) fn share(self, horizon: f64) -> f64 {
        let grown = horizon / (horizon + *HALF_GROWN);
        match self {
            Branch::Given => *GIVEN,
            Branch::Bare => 1.0,
            Branch::Canvas => *CANVAS,
            Branch::Clauses => grown * *CLAUSES,
            Branch::Reopened => grown * *REOPENED,
            Branch::Pass => grown * *PASS,
            Branch::FirstPass => grown * *FIRST_PASS,
            Branch::Kind => grown * *KIND,
            Branch::Sample => grown * *SAMPLE,
            Branch::Background => grown * *BACKGROUND,
        }
    }

    /// The number of sketches that together get half of the branch's work, if it has very many.
    fn breadth(self) -> f64 {
        tunable! {
            const NARROW: f64 = 0.6;
            const USUAL: f64 = 2.0;
            const BROAD: f64 = 6.0;
        }
        match self {
            Branch::Bare => *NARROW,
            Branch::FirstPass | Branch::Kind | Branch::Sample => *BROAD,
            _ => *USUAL,
        }
    }

    /// Below this level a sketch of the branch would find nothing that its parent has not.
    fn first_level(self) -> Level {
        match self {
            Branch::Kind | Branch::Reopened => 2,
            _ => 0,
        }
    }

    /// A search among few things can afford the rarer sorts of term and clause from the start.
    pub fn head_start(self) -> Level {
        tunable! {
            const SAMPLED: Level = 6;
            const FOCUSED: Level = 0;
        }
        match self {
            Branch::Sample => *SAMPLED,
            Branch::Kind | Branch::Reopened => *FOCUSED,
            _ => 0,
        }
    }
}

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
    /// Its own latest, or at first its parent's.
    gauge: Option<Gauge>,
    best_fit: Option<Bits>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    /// If the visit panics it stays so, and the others go on.
    Taken,
    OutOfMemory,
    Void,
}

impl Entry {
    /// Whether it can have further visits.
    pub fn is_live(&self) -> bool {
        matches!(self.state, State::Waiting | State::Taken)
    }

    /// The widest visit that is worth making within `work`, and what it should take.
    fn affordable(&self, branch: Branch, work: Ticks) -> Option<Gauge> {
        let least = self.reached.map_or(branch.first_level(), |level| level + LEAST_STEP);
        let Some(gauge) = self.gauge else { return Some(Gauge { level: least, work: 0 }) };
        let most = least.max(gauge.level + if self.spent == 0 { LEAST_STEP } else { LONGEST_STEP });
        (least..=most).rev().map(|level| Gauge { level, work: gauge.work_at(level) }).find(|visit| visit.work <= work)
    }
}

/// The sketches of one branch, those with the best outlook first.
#[derive(Default)]
pub(super) struct Ranks {
    entries: Vec<Entry>,
    pub spent: Ticks,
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
    pub fn add(&mut self, Child { sketch, key, outlook, .. }: Child, gauge: Option<Gauge>) {
        let entry = match self.entries.iter().position(|entry| entry.key == key) {
            Some(known) if self.entries[known].outlook <= outlook => return,
            Some(known) => Entry { sketch, outlook, ..self.entries.remove(known) },
            None => {
                Entry { sketch, key, outlook, spent: 0, reached: None, gauge, best_fit: None, state: State::Waiting }
            }
        };
        self.entries.insert(self.entries.partition_point(|other| other.outlook <= outlook), entry);
        let is_untried = |entry: &Entry| entry.spent == 0 && entry.state == State::Waiting;
        let untried = self.entries.iter().filter(|entry| is_untried(entry)).count();
        if untried > *WAITING + 2 * (self.entries.len() - untried) {
            self.entries.iter().rposition(is_untried).map(|last| self.entries.remove(last));
        }
    }

    /// The first sketch that is owed a visit, if the branch has this `share` of the work up to `horizon`.
    pub fn take(&mut self, branch: Branch, share: f64, horizon: f64, ahead: Ticks) -> Option<Turn> {
        let (breadth, count) = (branch.breadth(), self.entries.iter().filter(|it| it.is_live()).count() as f64);
        // These sum to the share.
        let weight =
            |rank: f64| share * breadth * (count + breadth) / (count * (rank + breadth) * (rank + breadth + 1.0));
        let unspent = ahead.min(((share * horizon) as Ticks).saturating_sub(self.spent));
        let live = self.entries.iter_mut().filter(|entry| entry.is_live());
        let waiting = live.enumerate().filter(|(_, entry)| entry.state == State::Waiting);
        for (rank, entry) in waiting {
            let weight = weight(rank as f64);
            let due = unspent.min(((weight * horizon) as Ticks).saturating_sub(entry.spent));
            let Some(Gauge { level, work: expected }) = entry.affordable(branch, due) else { continue };
            entry.state = State::Taken;
            self.spent += expected;
            // With nothing to go by, the narrowest visit may take what it needs.
            let limit = if entry.gauge.is_some() { (*OVERRUN * due as f64) as Ticks } else { Ticks::MAX };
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

    /// Returns what the visit tells of the cost of others like it.
    pub fn hand_back(&mut self, turn: &Turn, outcome: &Outcome) -> Gauge {
        let charged = outcome.work.max(Gauge { level: 0, work: LEAST_WORK }.work_at(turn.level));
        self.spent = self.spent - turn.expected + charged;
        let is_whole = outcome.ending == Ending::Whole;
        // What was cut off is unknown, but the next visit must not be sized as if there had been nothing.
        let gauge = Gauge { level: turn.level, work: if is_whole { charged } else { turn.expected.max(2 * charged) } };
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.key == turn.key) {
            (entry.spent, entry.gauge, entry.best_fit) = (entry.spent + charged, Some(gauge), outcome.best_fit);
            entry.reached = if is_whole { Some(turn.level) } else { entry.reached };
            entry.state = match outcome.ending {
                Ending::Whole | Ending::CutShort => State::Waiting,
                Ending::OutOfMemory => State::OutOfMemory,
                Ending::Void => State::Void,
            };
        }
        gauge
    }
}
