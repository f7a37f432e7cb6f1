//! One path through all of some stops, in any order. It is a cheapest-first search over a walker's place, its heading
//! and the stops behind it, since the best way between two stops depends on how the path goes on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::grid::{Directions, Mask, Symmetry, Vector};
use crate::work::Ticks;

/// The stops behind a walker are the bits of one `u16`.
const MOST_STOPS: usize = u16::BITS as usize;
/// Enough for every state of a walker with five stops on the largest empty grid.
const MOST_STATES: usize = 1 << 17;
/// A state goes through the heap up to three times.
const STATE_TICKS: Ticks = 600;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Walker {
    at: Vector,
    heading: Vector,
    visited: u16,
}

/// An earlier field counts before all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    turns: u16,
    steps: u16,
    /// The first stop's place in reading order.
    start: usize,
    /// The steps before each turn, summed, so that a walker keeps straight on while it can.
    lateness: Reverse<u32>,
}

/// The path by side steps over `open` that has the fewest turns, then the fewest steps, and sets out in one of `ways`.
/// It is empty if there is none or the stops are too many, and `None` if the work ran out. The work comes with it.
pub(crate) fn route(stops: Mask, open: Mask, ways: Directions) -> (Option<Mask>, Ticks) {
    let places: Vec<Vector> = stops.cells().take(MOST_STOPS + 1).collect();
    if !(2..=MOST_STOPS).contains(&places.len()) {
        return (Some(if places.len() == 1 { stops } else { Mask::EMPTY }), STATE_TICKS);
    }
    let (open, all) = (open | stops, u16::MAX >> (MOST_STOPS - places.len()));
    let stepped = |from: Walker, heading: Vector| {
        let at = from.at + heading;
        let reached = || places.iter().position(|&stop| stop == at).map_or(0, |stop| 1 << stop);
        open.contains(at).then(|| Walker { at, heading, visited: from.visited | reached() })
    };
    let (mut queue, mut came_from) = (BinaryHeap::new(), FxHashMap::<Walker, Option<Walker>>::default());
    for (start, &at) in places.iter().enumerate() {
        let cost = Cost { turns: 0, steps: 1, start, lateness: Reverse(0) };
        let headings = ways.steps().filter(|heading| heading.norm() == 1);
        let firsts = headings.filter_map(|heading| stepped(Walker { at, heading, visited: 1 << start }, heading));
        queue.extend(firsts.map(|first| Reverse((cost, first, None))));
    }
    let path = loop {
        let Some(Reverse((cost, walker, before))) = queue.pop() else { break Some(Mask::EMPTY) };
        let Entry::Vacant(entry) = came_from.entry(walker) else { continue };
        entry.insert(before);
        if walker.visited == all {
            let trail = std::iter::successors(Some(walker), |walker| came_from[walker]);
            break Some(stops | trail.map(|walker| walker.at).collect());
        } else if came_from.len() > MOST_STATES {
            break None;
        }
        let straight = Cost { steps: cost.steps + 1, ..cost };
        let turning =
            Cost { turns: cost.turns + 1, lateness: Reverse(cost.lateness.0 + u32::from(cost.steps)), ..straight };
        let aside = Symmetry::TurnRight.of_step(walker.heading);
        for (cost, heading) in [(straight, walker.heading), (turning, aside), (turning, -aside)] {
            let next = stepped(walker, heading).filter(|next| !came_from.contains_key(next));
            queue.extend(next.map(|next| Reverse((cost, next, Some(walker)))));
        }
    };
    (path, STATE_TICKS * (1 + came_from.len() as Ticks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Grid, MAX_SIDE, vector};

    /// Stops are blue and walls red.
    fn check(given: &str, ways: Directions, expected: &str) {
        let grid = Grid::drawn(given);
        let (path, _) = route(grid.mask_where(|color| color == 1), grid.mask_where(|color| color == 0), ways);
        assert_eq!(Grid::of_mask(grid.size(), &path.unwrap()), Grid::drawn(expected).to_mask(), "{given}");
    }

    #[test]
    fn fewer_turns_go_before_fewer_steps() {
        check("10220 00022 02001 02220 00000", Directions::SIDES, "1.... 1.... 1...1 1...1 11111");
    }

    #[test]
    fn stops_are_taken_in_the_best_order() {
        check("0101 0000 1000 0000 0001", Directions::SIDES, "1111 1..1 1..1 ...1 ...1");
    }

    #[test]
    fn it_sets_out_as_told_and_turns_late() {
        check("100 000 001", Directions::VERTICAL, "1.. 1.. 111");
        check("1000 0002 0002 0001", Directions::HORIZONTAL, "1... 1... 1... 1111");
        check("1000 2002 2002 2001", Directions::HORIZONTAL, "111. ..1. ..1. ..11");
    }

    #[test]
    fn a_stop_that_is_walled_off_leaves_no_path() {
        check("10201", Directions::SIDES, ".....");
    }

    #[test]
    fn the_work_is_bounded() {
        let stops: Mask = (0..MOST_STOPS as i32).map(|stop| vector(stop, 7 * stop % MAX_SIDE)).collect();
        let (path, work) = route(stops, Mask::full(Vector::ONE * MAX_SIDE), Directions::SIDES);
        assert!(path.is_none() && work > STATE_TICKS * MOST_STATES as Ticks);
    }
}
