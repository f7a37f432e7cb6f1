//! Echoes: demonstrations that are shown to a searcher again, turned or recoloured.
//!
//! Most rules hold in any direction or colour, and few accidents do. So among echoes a search passes over accidents
//! that would have ended it. If the task does have a direction, the job merely finds nothing.

use crate::grid::{CLEAR, Color, Demonstration, Symmetry, Task};
use crate::primitives::views::steady_colors;
use crate::program::Guise;
use crate::value::ColorMap;

/// The smallest demonstrations are echoed, since a search takes time by the cell.
const ECHOED: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Echo {
    /// The colours that are not steady change places.
    Recolored,
    Turned,
    /// Left and right change places, which suits tasks with a ground.
    Mirrored,
}

impl Echo {
    pub const ALL: [Echo; 3] = [Echo::Recolored, Echo::Turned, Echo::Mirrored];

    /// `task` with the echoes after its demonstrations. `None` if they show nothing new, or contradict one.
    pub(super) fn added_to(self, task: &Task) -> Option<Task> {
        let (mut shown, mut smallest) = (task.demonstrations().to_vec(), Vec::from_iter(task.demonstrations()));
        smallest.sort_by_key(|pair| pair.input.cells().len());
        for (pair, guise) in smallest.into_iter().zip(self.guises(task)?) {
            let echo = Demonstration { input: guise.put_on(&pair.input), output: guise.put_on(&pair.output) };
            match shown.iter().find(|other| other.input == echo.input) {
                Some(other) if other.output != echo.output => return None,
                Some(_) => {}
                None => shown.push(echo),
            }
        }
        (shown.len() > task.demonstrations().len()).then(|| Task::new(shown, task.test_inputs().to_vec()).ok())?
    }

    fn guises(self, task: &Task) -> Option<[Guise; ECHOED]> {
        Some(match self {
            Echo::Recolored => [rotated_colors(task, 1)?, rotated_colors(task, 2)?].map(Guise::Recolored),
            Echo::Turned => [Symmetry::TurnLeft, Symmetry::AntiTranspose].map(Guise::Turned),
            Echo::Mirrored => [Guise::Turned(Symmetry::FlipWidth); ECHOED],
        })
    }
}

/// Each colour that is neither steady nor a background takes the name of the one so many `places` on.
fn rotated_colors(task: &Task, places: usize) -> Option<ColorMap> {
    let fixed = task.inputs().fold(steady_colors(task), |fixed, input| fixed | 1 << input.commonest());
    let free: Vec<Color> = (0..CLEAR).filter(|color| fixed >> color & 1 == 0).collect();
    ColorMap::of(free.iter().copied().zip(free.iter().copied().cycle().skip(places)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;

    fn echoes(echo: Echo, pairs: &[(&str, &str)], test: &str) -> Option<Vec<[Grid; 2]>> {
        let task = echo.added_to(&Task::drawn(pairs, test))?;
        Some(
            task.demonstrations()[pairs.len()..].iter().map(|pair| [pair.input.clone(), pair.output.clone()]).collect(),
        )
    }

    #[test]
    fn colours_that_mean_something_keep_their_names() {
        let shown = echoes(Echo::Recolored, &[("00510", "00517")], "00503");
        assert_eq!(shown, Some(vec![["00520", "00527"].map(Grid::drawn)]));
    }

    #[test]
    fn an_echo_that_contradicts_or_repeats_a_demonstration_is_of_no_use() {
        assert_eq!(echoes(Echo::Mirrored, &[("010", "001")], "0100"), None);
        assert_eq!(echoes(Echo::Mirrored, &[("010", "111")], "0100"), None);
        assert_eq!(echoes(Echo::Mirrored, &[("100", "110")], "0100"), Some(vec![["001", "011"].map(Grid::drawn)]));
    }
}
