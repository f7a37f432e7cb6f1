//! One valid submission from whatever another solver left and our candidates.
//!
//! The other solver is taken to be the stronger, so its best attempt always stays. Ours go where it has nothing to say.

use std::collections::{BTreeMap, BTreeSet};

use super::imperfect::Entry;
use super::{Candidates, Imperfect, Ranked, Submission};
use crate::grid::{BLACK, Grid, Vector};

/// From this confidence up, an answer is taken to be a better bet than another solver's second attempt.
const CONFIDENT: f32 = 0.3;
/// The longest side of a placeholder. A larger black grid is more likely to be meant.
const PLACEHOLDER_SIDE: i32 = 2;

#[derive(Default)]
pub(crate) struct Ensemble {
    pub submission: Submission,
    /// The attempts that they had wasted, and that are now ours.
    pub filled: usize,
    /// Their second attempts that gave way to a confident answer.
    pub replaced: usize,
    /// The test inputs that neither side has an answer to.
    pub unanswered: usize,
}

impl Ensemble {
    /// It answers exactly the tasks of `test_counts`.
    pub fn of(theirs: &Imperfect, ours: &Candidates, test_counts: &BTreeMap<String, usize>) -> Ensemble {
        let placeholders = theirs.tasks.values().flatten().filter_map(placeholder).collect();
        let mut ensemble = Ensemble::default();
        for (id, &tests) in test_counts {
            let attempts = (0..tests).map(|test| {
                let entry = theirs.tasks.get(id).and_then(|entries| entries.get(test)).unwrap_or(&[None, None]);
                let answers = ours.0.get(id).and_then(|lists| lists.get(test)).map_or(&[][..], Vec::as_slice);
                let chosen = ensemble.choose(meant(entry, &placeholders), answers);
                padded(chosen, entry)
            });
            let attempts = attempts.collect();
            ensemble.submission.insert(id, attempts);
        }
        ensemble
    }

    /// Whether a task's entries hold any attempt that is more than a placeholder.
    pub fn is_answered_in(entries: &[Entry]) -> bool {
        entries.iter().any(|entry| !meant(entry, &BTreeSet::new()).is_empty())
    }

    /// At most two different grids, from their `attempts` and our `answers`.
    fn choose<'a>(&mut self, mut attempts: Vec<&'a Grid>, answers: &'a [Ranked]) -> Vec<&'a Grid> {
        if let [first, second] = &mut attempts[..] {
            let best_other = answers.iter().find(|answer| answer.grid != **first);
            if let Some(answer) = best_other.filter(|answer| answer.grid != **second && answer.confidence >= CONFIDENT)
            {
                *second = &answer.grid;
                self.replaced += 1;
            }
        }
        for answer in answers {
            if attempts.len() < 2 && !attempts.contains(&&answer.grid) {
                attempts.push(&answer.grid);
                self.filled += 1;
            }
        }
        self.unanswered += usize::from(attempts.is_empty());
        attempts
    }
}

/// The tiny black grid that an entry holds twice, if it does.
fn placeholder(entry: &Entry) -> Option<&Grid> {
    let grid = entry[0].as_ref()?;
    let is_tiny = grid.size().i.max(grid.size().j) <= PLACEHOLDER_SIDE;
    let is_black = grid.cells().iter().all(|&color| color == BLACK);
    (is_tiny && is_black && entry[0] == entry[1]).then_some(grid)
}

/// The different attempts that an entry really makes. A solver with one guess often leaves its placeholder as the other.
fn meant<'a>(entry: &'a Entry, placeholders: &BTreeSet<&Grid>) -> Vec<&'a Grid> {
    if placeholder(entry).is_some() {
        return Vec::new();
    }
    let second = entry[1].iter().filter(|grid| entry[0] != entry[1] && !placeholders.contains(grid));
    entry[0].iter().chain(second).collect()
}

/// Where the grids chosen are too few, what the entry had is as good as anything, and a single cell is valid.
fn padded(chosen: Vec<&Grid>, entry: &Entry) -> [Grid; 2] {
    if let [Some(first), Some(second)] = entry
        && chosen.iter().all(|grid| *grid == first)
    {
        return [first.clone(), second.clone()];
    }
    let cells = [BLACK, 1].map(|color| Grid::filled(Vector::ONE, color));
    let grids = || chosen.iter().copied().chain(entry.iter().flatten()).chain(&cells);
    let first = grids().next().expect("there are the cells");
    [first, grids().find(|grid| *grid != first).expect("the cells differ")].map(Grid::clone)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Their entries, in which "" is no grid, beside our answers "21" (0.75) and "12" (0.125) to every test input.
    fn ensemble(entries: &[[&str; 2]]) -> Ensemble {
        let entry = |entry: &[&str; 2]| entry.map(|grid| (!grid.is_empty()).then(|| Grid::drawn(grid)));
        let ranked = |(grid, confidence)| Ranked { grid: Grid::drawn(grid), confidence, program: String::new() };
        let mut theirs = Imperfect::default();
        theirs.tasks.insert("a".into(), entries.iter().map(entry).collect());
        let lists = vec![[("21", 0.75), ("12", 0.125)].map(ranked).into(); entries.len()];
        Ensemble::of(&theirs, &Candidates([("a".into(), lists)].into()), &[("a".into(), entries.len())].into())
    }

    fn last(entries: &[[&str; 2]]) -> [Grid; 2] {
        ensemble(entries).submission.get("a").unwrap()[entries.len() - 1].clone()
    }

    #[test]
    fn only_a_second_attempt_gives_way() {
        assert_eq!(last(&[["7", "8"]]), ["7", "21"].map(Grid::drawn), "to a confident answer");
        assert_eq!(last(&[["21", "8"]]), ["21", "8"].map(Grid::drawn), "not to a doubtful one");
        assert_eq!(last(&[["21", "21"]]), ["21", "12"].map(Grid::drawn), "unless it was wasted");
        assert_eq!(last(&[["", "8"]]), ["8", "21"].map(Grid::drawn), "and not if it is their only one");
    }

    #[test]
    fn a_placeholder_is_one_tiny_black_grid_twice() {
        assert_eq!(last(&[["00 00"; 2]]), ["21", "12"].map(Grid::drawn));
        assert_eq!(last(&[["000 000 000"; 2]]), ["000 000 000", "21"].map(Grid::drawn));
        assert_eq!(last(&[["0", "8"]]), ["0", "21"].map(Grid::drawn));
    }

    #[test]
    fn a_second_attempt_is_wasted_on_a_grid_that_is_their_placeholder_elsewhere() {
        assert_eq!(last(&[["21", "0"]]), ["21", "0"].map(Grid::drawn));
        assert_eq!(last(&[["0", "0"], ["21", "0"]]), ["21", "12"].map(Grid::drawn));
    }

    #[test]
    fn counts_attempts() {
        let Ensemble { filled, replaced, .. } = ensemble(&[["", ""], ["7", "7"], ["7", "8"], ["7", "21"]]);
        assert_eq!((filled, replaced), (3, 1));
    }
}
