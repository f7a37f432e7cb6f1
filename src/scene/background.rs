//! Which colour is no part of any object.

use serde::{Deserialize, Serialize};

use crate::grid::{BLACK, CLEAR, Color, Grid, Task};

/// It is decided on a program's input, and holds for all that the program makes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Background {
    Commonest,
    Fixed(Color),
}

impl Background {
    pub fn of(self, input: &Grid) -> Color {
        match self {
            Background::Commonest => input.commonest(),
            Background::Fixed(color) => color.min(CLEAR),
        }
    }

    /// The choices that differ on this task, the likeliest first.
    pub fn choices(task: &Task) -> Vec<Background> {
        let is_everywhere = |color| task.inputs().all(|input| input.cells().contains(&color));
        let cells =
            |color| task.inputs().map(|input| usize::from(input.histogram()[usize::from(color)])).sum::<usize>();
        let shared = (0..CLEAR).filter(|&color| is_everywhere(color)).max_by_key(|&color| cells(color));
        let mut choices = vec![Background::Commonest];
        for fixed in [BLACK].into_iter().chain(shared).map(Background::Fixed) {
            let differs = |other: &Background| task.inputs().any(|input| other.of(input) != fixed.of(input));
            if choices.iter().all(differs) {
                // A colour that fills most grids, and is in all, is the background of the others too.
                let usual = task.inputs().filter(|input| input.commonest() == fixed.of(input)).count();
                let is_likelier = shared.map(Background::Fixed) == Some(fixed) && 2 * usual >= task.inputs().count();
                choices.insert(if is_likelier { 0 } else { choices.len() }, fixed);
            }
        }
        choices
    }

    /// Those, and then every other colour of the inputs, the commonest first.
    pub fn all(task: &Task) -> Vec<Background> {
        let cells = |color: Color| task.inputs().map(move |input| usize::from(input.histogram()[usize::from(color)]));
        let mut colors: Vec<Color> = (0..CLEAR).filter(|&color| cells(color).any(|count| count > 0)).collect();
        colors.sort_by_cached_key(|&color| std::cmp::Reverse(cells(color).sum::<usize>()));
        let likely = Background::choices(task);
        let differs = |a: &Background, b: &Background| task.inputs().any(|input| a.of(input) != b.of(input));
        let others =
            colors.into_iter().map(Background::Fixed).filter(|it| likely.iter().all(|known| differs(it, known)));
        likely.iter().copied().chain(others).collect()
    }

    /// For a search that can try only one. It leans towards black, since a wrong choice of black hides least: black
    /// where there is a fair amount of it, and otherwise the colour that dominates the inputs, if one does.
    pub fn safest(task: &Task) -> Background {
        const FAIR_SHARE: f32 = 0.2;
        const DOMINANT_SHARE: f32 = 0.45;
        let share =
            |input: &Grid, color: Color| f32::from(input.histogram()[usize::from(color)]) / input.cells().len() as f32;
        let mean_share = |background: Background| {
            task.inputs().map(|input| share(input, background.of(input))).sum::<f32>() / task.inputs().count() as f32
        };
        let everywhere = |color: Color| task.inputs().all(|input| share(input, color) >= FAIR_SHARE);
        let (black, commonest) = (Background::Fixed(BLACK), mean_share(Background::Commonest));
        if everywhere(BLACK) || commonest < DOMINANT_SHARE || mean_share(black) > commonest - FAIR_SHARE {
            return black;
        }
        let is_steady = |&color: &Color| everywhere(color) && mean_share(Background::Fixed(color)) < commonest;
        (1..CLEAR).find(is_steady).map_or(Background::Commonest, Background::Fixed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_that_fills_most_grids_is_the_background_of_all() {
        let task = Task::drawn(&[("8881", "1"), ("8828", "1")], "8333");
        assert_eq!(Background::choices(&task), [Background::Fixed(8), Background::Commonest, Background::Fixed(BLACK)]);
        assert_eq!(Background::safest(&task), Background::Fixed(8));
    }
}
