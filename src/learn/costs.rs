//! Refits the primitives' costs to how often they win.

use std::collections::BTreeMap;

use super::{SolvedTask, tally};
use crate::primitives::{self, About, Origin};
use crate::program::Program;
use crate::value::bits::Bits;

/// The present costs count for as much as this many wins for each primitive.
const SMOOTHING: f32 = 3.0;
const CHEAPEST: Bits = 1.5;
const DEAREST: Bits = 9.0;

/// The text of `costs.tsv`. The paper's primitives keep the paper's costs.
pub(crate) fn cost_table(solved_tasks: &[SolvedTask]) -> String {
    let wins = tally(solved_tasks, Program::primitives);
    let mut kinds: BTreeMap<(bool, &str), Vec<&About>> = BTreeMap::new();
    for primitive in primitives::all() {
        let about = primitive.describe().0;
        kinds.entry((about.origin == Origin::Ours, primitive.kind())).or_default().push(about);
    }
    let mut table =
        "# A primitive, a tab, and the bits that one use of it costs. `arcpress learn` writes this file.\n".to_owned();
    for ((is_ours, kind), members) in kinds {
        let known = |about: &&About| (about.bits, wins.get(about.name).copied().unwrap_or(0));
        let known: Vec<(Bits, usize)> = members.iter().map(known).collect();
        let costs = if is_ours { refitted(&known) } else { known.iter().map(|known| known.0).collect() };
        table += &format!("\n# {kind}{}\n", if is_ours { "" } else { ", after the paper's usage table" });
        table.extend(members.iter().zip(costs).map(|(about, bits)| format!("{}\t{bits}\n", about.name)));
    }
    table
}

/// New costs for the primitives of one kind, given each one's cost and wins. Together they stay as likely as they were,
/// so that prices of different kinds, and the limits that searches put on them, keep their meaning.
fn refitted(known: &[(Bits, usize)]) -> Vec<Bits> {
    let mass: f32 = known.iter().map(|(bits, _)| (-bits).exp2()).sum();
    let (prior, wins) = (SMOOTHING * known.len() as f32, known.iter().map(|known| known.1).sum::<usize>() as f32);
    let cost = |&(bits, own): &(Bits, usize)| {
        let share = (own as f32 + prior * (-bits).exp2() / mass) / (wins + prior);
        (-2.0 * (share * mass).log2()).round().clamp(2.0 * CHEAPEST.min(bits), 2.0 * DEAREST) / 2.0
    };
    known.iter().map(cost).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_wins_nothing_changes() {
        assert_eq!(refitted(&[(2.0, 0), (6.0, 0)]), [2.0, 6.0]);
    }

    #[test]
    fn a_winner_gets_cheaper_and_an_idler_dearer_within_bounds() {
        assert_eq!(refitted(&[(4.0, 6), (4.0, 0)]), [3.5, 5.0]);
        assert_eq!(refitted(&[(1.5, 9999), (4.0, 0)]), [CHEAPEST, DEAREST]);
    }
}
