//! Repairs near misses, and long fits, which are mostly near misses with patches.
//!
//! The sound clauses of a program stay, and only what they leave is searched: once for any further clauses, and once
//! for each clause that is reopened. That search is about one kind of item and so can be wider: it varies the clause's
//! stroke a slot at a time, and learns its tests and its ink anew.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::passes::Search;
use super::problem::{Focus, Problem};
use super::stage::{Level, STRIDE};
use super::start::Start;
use crate::grid::{CLEAR, Mask};
use crate::program::rules::{Clause, Rules};
use crate::program::term::Bill;
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// A clause that costs more than this for each cell that it explains is a patch.
    const PATCH_BITS_PER_CELL: Bits = 5.0;
}

/// The clauses that stay, the topmost first, and the one that is reopened.
#[derive(Hash)]
struct Repair {
    kept: Vec<Clause>,
    focus: Option<Focus>,
}

/// Repairs programs after the stage at `level`, for about `work`: the best so far, and some that were `suggested`.
pub(super) fn run(
    search: &mut Search,
    starts: &[Start],
    mut suggested: Vec<Rules>,
    level: Level,
    work: Ticks,
    meter: &mut Meter,
) {
    let (limit, mut seen, mut done) = (meter.done() + work, FxHashSet::default(), FxHashSet::default());
    suggested.truncate(1);
    // A repair may give a better program, which then comes first.
    while let Some(lead) = {
        let mut leads = search.finds.leads();
        leads.splice(leads.len().min(1)..leads.len().min(1), suggested.iter().cloned());
        leads.into_iter().find(|lead| seen.insert(hash_of(lead)))
    } {
        let resumed = starts.iter().find_map(|start| start.before_last_painting(search.task, &lead));
        let Some((start, clauses)) = resumed else { continue };
        for repair in repairs(&start.problem, clauses) {
            let left = limit.saturating_sub(meter.done());
            if !start.problem.spend(meter, 50_000) || left < work / 8 {
                return;
            }
            if done.insert(hash_of((start.painting(Vec::new()), start.passes(), &repair))) {
                let level = if repair.focus.is_some() { level } else { (level - STRIDE).max(0) };
                let between = start.between(repair.kept, repair.focus);
                meter.lend(left.min(work * 2 / 3), |meter| search.cover(&between, level, meter));
            }
        }
    }
}

/// The ways to go on from `clauses`, the most promising first.
fn repairs(problem: &Problem, clauses: &[Clause]) -> Vec<Repair> {
    let gains = gains(problem, clauses);
    let total = |clause: usize| gains[clause].iter().sum::<i32>();
    let is_sound = |&clause: &usize| {
        let bits = clauses[clause].bits(clauses[..clause].iter(), &mut Bill::default());
        let demonstrations = gains[clause].iter().filter(|&&gain| gain > 0).count();
        demonstrations >= problem.goals.len().min(2) && bits <= *PATCH_BITS_PER_CELL * total(clause) as Bits
    };
    let sound: Vec<usize> = (0..clauses.len()).filter(is_sound).collect();
    let mut reopened: Vec<usize> = (0..clauses.len()).collect();
    reopened.sort_by_key(|&clause| (clauses[clause].is_erasure(), Reverse(total(clause))));
    // However weak the best clause is, it is the one lead that there is.
    let reopened = reopened.into_iter().enumerate().filter(|(rank, clause)| *rank == 0 || sound.contains(clause));
    let reopening = |(_, clause): (usize, usize)| {
        let Clause { selection, stroke, .. } = &clauses[clause];
        let stays = |&&other: &&usize| other != clause && !clauses[other].vacates(&clauses[clause]);
        let kept = sound.iter().filter(stays).map(|&other| clauses[other].clone()).collect();
        Repair { kept, focus: Some(Focus { items: selection.items.clone(), stroke: Some(stroke.clone()) }) }
    };
    let extension = Repair { kept: sound.iter().map(|&clause| clauses[clause].clone()).collect(), focus: None };
    let mut repairs: Vec<Repair> = reopened.map(reopening).collect();
    if !sound.is_empty() {
        repairs.insert(1, extension);
    }
    repairs
}

/// For each clause and each demonstration, the changed cells that it is the first to paint, and paints rightly.
fn gains(problem: &Problem, clauses: &[Clause]) -> Vec<Vec<i32>> {
    let mut open: Vec<Mask> = problem.goals.iter().map(|goal| goal.changed).collect();
    let of_clause = |clause: &Clause| {
        let grids = problem.readers.iter().zip(&problem.goals).zip(&mut open);
        let gains = grids.map(|((reader, goal), open)| {
            let painted = clause.painted(reader);
            let right = painted.zip(&goal.grid, |color, wanted| if color == wanted { color } else { CLEAR });
            let gain = right.map_or(0, |right| (right.shape() & *open).count());
            *open -= painted.shape();
            gain
        });
        gains.collect()
    };
    clauses.iter().map(of_clause).collect()
}
