//! Views that show each part of an example as an example of its own, so that a program for one serves for all.

use super::reduction::separator_color;
use super::{Lens, View};
use crate::grid::{Grid, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::segment;

/// A view that shows the regions which `$choose` picks for the input.
macro_rules! splitting {
    ($name:literal, $doc:literal, $choose:expr) => {
        View {
            about: ours($name, $doc),
            show: |grid, lens| show(grid, lens, $choose(lens)?),
            restore: |shown, lens| restore(shown, lens, $choose(lens)?),
        }
    };
}

pub(super) const VIEWS: &[View] = &[
    splitting!("eachPanel", "Each panel between grid lines as an example", panels),
    splitting!("eachObject", "The box of each object as an example", |lens| objects(lens, 0)),
    splitting!("eachSurrounding", "Each object with the cells around it as an example", |lens| objects(lens, 1)),
    splitting!("eachRow", "Each row as an example", |lens| strips(lens, vector(1, 0))),
    splitting!("eachColumn", "Each column as an example", |lens| strips(lens, vector(0, 1))),
];

/// With more parts than this, the examples are too many to search quickly.
const MOST_PARTS: usize = 30;

/// A window on the grid, and the cells in it that belong to another part.
struct Region {
    corner: Vector,
    size: Vector,
    foreign: Mask,
}

fn show(grid: &Grid, lens: Lens, regions: Vec<Region>) -> Option<Vec<Grid>> {
    if grid.size() != lens.input.size() || !(1..=MOST_PARTS).contains(&regions.len()) {
        return None;
    }
    let background = lens.background();
    let window = |region: &Region| {
        let mut window = grid.crop(region.corner, region.size)?;
        window.paint(&region.foreign.shifted(-region.corner), background);
        Some(window)
    };
    regions.iter().map(window).collect()
}

/// Regions may overlap, so each writes only the cells that it changed.
fn restore(shown: &[Grid], lens: Lens, regions: Vec<Region>) -> Option<Grid> {
    let mut grid = lens.input.clone();
    for (window, region) in shown.iter().zip(&regions) {
        if window.size() != region.size {
            return None;
        }
        for at in region.size.positions().filter(|&at| !region.foreign.contains(region.corner + at)) {
            if window[at] != lens.input[region.corner + at] {
                grid[region.corner + at] = window[at];
            }
        }
    }
    (shown.len() == regions.len()).then_some(grid)
}

fn panels(lens: Lens) -> Option<Vec<Region>> {
    let panels = lens.input.panels(separator_color(lens)?).into_iter();
    Some(panels.map(|(corner, size)| Region { corner, size, foreign: Mask::EMPTY }).collect())
}

/// Objects of any colours, each with whatever it encloses.
fn objects(lens: Lens, margin: i32) -> Option<Vec<Region>> {
    let background = lens.background();
    let figure = lens.input.mask_where(|color| color != background);
    let region = |object: Mask| {
        let (corner, size) = object.bounds()?;
        let widened = Mask::rectangle(corner - Vector::ONE * margin, size + Vector::ONE * (2 * margin));
        let (corner, size) = (widened & Mask::full(lens.input.size())).bounds()?;
        Some(Region { corner, size, foreign: figure - object })
    };
    segment::filled_figures(figure).map(region).collect()
}

/// `axis` is the step from one strip to the next.
fn strips(lens: Lens, axis: Vector) -> Option<Vec<Region>> {
    let whole = lens.input.size();
    let size = if axis.i == 1 { vector(1, whole.j) } else { vector(whole.i, 1) };
    Some(
        (0..whole.area() / size.area())
            .map(|index| Region { corner: axis * index, size, foreign: Mask::EMPTY })
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use crate::primitives::views::shows;

    #[test]
    fn splits() {
        shows("eachPanel", "12534 21543", "12 21 | 34 43");
        shows("eachObject", "1100 0000 0002", "11 | 2");
        shows("eachSurrounding", "1000 0000 0002", "10 00 | 00 02");
        shows("eachRow", "12 34", "12 | 34");
        shows("eachColumn", "12 34", "1 3 | 2 4");
    }
}
