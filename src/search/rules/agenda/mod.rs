//! The agenda: one queue of sketches for a task, in which work follows weight.
//!
//! A sketch is searched again and again, each time more widely, and is never done with. Its weight is its branch's
//! share, times a part that falls with its rank there. So no branch is starved by another's many sketches, and no sketch
//! by a better one. The agenda holds only terms, so it is small enough to keep, and any thread can take from it.

mod branch;
mod finds;
mod ranks;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::width::Level;
use crate::program::rules::{Clause, Rules};
use crate::search::Found;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};
pub(super) use branch::Branch;
use finds::Finds;
use ranks::{Entry, Ranks};

tunable! {
    /// The work that is shared out first.
    const FIRST_ALLOTMENT: f64 = 8.0 * TICKS_PER_MILLISECOND as f64;
}
/// Each allotment is this many times the one before, so that a quarter of a sketch's work goes to narrower searches.
const GROWTH: f64 = 4.0;
/// What some sketches have no use for is offered to the others in steps of this size.
const LEFTOVER_GROWTH: f64 = 1.3;
/// About what a sketch or a program takes. Most of its terms are shared with others.
const PROGRAM_BYTES: usize = 2 << 10;

/// A program with holes, and how those are to be searched.
#[derive(Clone)]
pub(super) struct Sketch {
    pub rules: Rules,
    /// What speaks against its settled parts, besides their price.
    pub doubt: Bits,
    /// A clause that was nearly right where the hole is.
    pub near: Option<Clause>,
    /// If set, only the primitives that are drawn from the prior with this seed are used.
    pub seed: Option<u64>,
}

impl From<Rules> for Sketch {
    fn from(rules: Rules) -> Sketch {
        Sketch { rules, doubt: 0.0, near: None, seed: None }
    }
}

/// A sketch on its way into the agenda.
pub(super) struct Child {
    pub sketch: Sketch,
    pub branch: Branch,
    /// The same for two sketches that leave the same to do.
    pub key: u64,
    /// The less, the higher its rank in its branch.
    pub outlook: Bits,
}

/// A sketch that is taken for a visit.
pub(super) struct Turn {
    pub sketch: Sketch,
    pub branch: Branch,
    pub outlook: Bits,
    /// Its part of all the work.
    pub weight: f32,
    pub level: Level,
    pub limit: Ticks,
    /// The price of its cheapest filling that fits.
    pub best_fit: Option<Bits>,
    key: u64,
    /// The work that it is expected to take, which is charged in advance.
    expected: Ticks,
}

/// What came of a turn.
pub(super) struct Outcome {
    pub ending: Ending,
    pub work: Ticks,
    pub best_fit: Option<Bits>,
    pub children: Vec<Child>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Whole,
    CutShort,
    OutOfMemory,
    /// The settled passes lead nowhere.
    Void,
}

#[derive(Default)]
pub(crate) struct Agenda(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    branches: [Ranks; Branch::ALL.len()],
    finds: Finds,
}

impl Agenda {
    pub fn bytes(&self) -> usize {
        let queue = self.queue();
        queue.finds.bytes() + PROGRAM_BYTES * queue.branches.iter().map(Ranks::len).sum::<usize>()
    }

    /// Adds a sketch that has no parent, unless it is there already.
    pub(super) fn plant(&self, root: Child) {
        self.queue().add(root);
    }

    /// The sketch to visit now, by a thread that has so much work `ahead`. `None` if no visit would fit into that.
    ///
    /// The work up to the `allotment` is shared out, and only then is the allotment raised. It starts as 0.
    pub(super) fn take(&self, allotment: &mut f64, ahead: Ticks) -> Option<Turn> {
        let mut queue = self.queue();
        let spent = queue.branches.iter().map(|ranks| ranks.spent).sum::<Ticks>() as f64;
        let end = spent + ahead as f64;
        if *allotment == 0.0 {
            *allotment = further(spent.max(*FIRST_ALLOTMENT), end);
        }
        loop {
            let turn = queue.take(*allotment, ahead);
            if turn.is_some() || *allotment > GROWTH * GROWTH * end {
                return turn;
            }
            *allotment = further(*allotment, end);
        }
    }

    pub(super) fn hand_back(&self, turn: &Turn, outcome: Outcome) {
        let mut queue = self.queue();
        queue.branches[turn.branch as usize].hand_back(turn, &outcome);
        outcome.children.into_iter().for_each(|child| queue.add(child));
    }

    /// Keeps a whole program, if it is among the best. `bits` has its doubt and its corrections in it.
    pub(super) fn offer(&self, rules: &Rules, bits: Bits, fits: bool, answers: u64) {
        self.queue().finds.offer(rules, bits, fits, answers);
    }

    pub(super) fn found(&self) -> Vec<Found> {
        self.queue().finds.found()
    }

    /// Whether no sketch can go on, which only a lack of memory brings about.
    pub(super) fn is_out_of_memory(&self) -> bool {
        let queue = self.queue();
        !queue.branches.iter().flat_map(Ranks::entries).any(Entry::is_live)
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The next allotment. They are planned backwards from the `end` of the work, so that the widest visits end just in time.
fn further(allotment: f64, end: f64) -> f64 {
    let planned = std::iter::successors(Some(end), |later| Some(later / GROWTH));
    planned.take_while(|&planned| planned > 1.5 * allotment).last().unwrap_or(end.max(LEFTOVER_GROWTH * allotment))
}

impl Queue {
    fn add(&mut self, child: Child) {
        self.branches[child.branch as usize].add(child);
    }

    /// Of the branches that are owed a visit, the one that has had least for its share goes first.
    fn take(&mut self, allotment: f64, ahead: Ticks) -> Option<Turn> {
        let ranks = |branch: Branch| &self.branches[branch as usize];
        let is_given = ranks(Branch::Given).len() > 0;
        let mut shares: Vec<(Branch, f64)> = Branch::ALL.map(|it| (it, it.share(allotment, is_given))).into();
        shares.retain(|&(branch, share)| share > 0.0 && ranks(branch).entries().iter().any(Entry::is_live));
        let total: f64 = shares.iter().map(|(_, share)| share).sum();
        let served = |&(branch, share): &(Branch, f64)| ranks(branch).spent as f64 / share;
        shares.sort_by(|a, b| served(a).total_cmp(&served(b)));
        let guess = self.branches.iter().find_map(|ranks| ranks.first_visit);
        shares.into_iter().find_map(|(branch, share)| {
            self.branches[branch as usize].take(branch, share / total, allotment, ahead, guess)
        })
    }
}
