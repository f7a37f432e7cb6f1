//! Ways to split coloured cells into objects.

use serde::{Deserialize, Serialize};

use super::MASK_TICKS;
use crate::grid::{Connectivity, Grid, Mask, Vector, vector};
use crate::work::{self, Ticks};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(clippy::enum_variant_names, reason = "each name says what the segmentation does with colour")]
pub(crate) enum Segmentation {
    /// Connected cells of one colour.
    OneColor(Connectivity),
    /// Connected cells of any colours.
    AnyColor(Connectivity),
    /// All the cells of one colour, connected or not.
    ByColor,
}

impl Segmentation {
    pub const ALL: [Segmentation; 5] = [
        Segmentation::OneColor(Connectivity::Eight),
        Segmentation::OneColor(Connectivity::Four),
        Segmentation::AnyColor(Connectivity::Eight),
        Segmentation::AnyColor(Connectivity::Four),
        Segmentation::ByColor,
    ];

    /// The objects of `sprite`, in the order of their first cells. Clear cells belong to none.
    pub fn split(self, sprite: &Grid) -> Vec<Mask> {
        let layers = sprite.colors().into_iter().map(|layer| sprite.mask_where(|color| color == layer));
        let mut objects = self.of_layers(layers, sprite.shape());
        work::leave(6 * MASK_TICKS * objects.len() as Ticks);
        objects.sort_by_cached_key(|object| object.cells().next());
        objects
    }

    /// The objects of some cells, given by colour and `all` together.
    pub fn of_layers(self, layers: impl Iterator<Item = Mask>, all: Mask) -> Vec<Mask> {
        match self {
            Segmentation::OneColor(connectivity) => layers.flat_map(|layer| layer.components(connectivity)).collect(),
            Segmentation::AnyColor(connectivity) => all.components(connectivity).collect(),
            Segmentation::ByColor => layers.collect(),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Segmentation::OneColor(Connectivity::Four) => "oneColor4",
            Segmentation::OneColor(Connectivity::Eight) => "oneColor8",
            Segmentation::AnyColor(Connectivity::Four) => "anyColor4",
            Segmentation::AnyColor(Connectivity::Eight) => "anyColor8",
            Segmentation::ByColor => "byColor",
        }
    }
}

/// The connected parts of `cells`, each with whatever it encloses.
pub(crate) fn filled_figures(cells: Mask) -> impl Iterator<Item = Mask> {
    (cells | cells.holes()).components(Connectivity::Eight)
}

/// Groups of `cells` with gaps of one cell at most.
pub(crate) fn clusters(cells: Mask) -> impl Iterator<Item = Mask> {
    let wide = cells | cells.shifted(vector(0, 1));
    (wide | wide.shifted(vector(1, 0))).components(Connectivity::Eight).map(move |part| part & cells)
}

/// The stretches of two or more of `cells` that follow each other by `step`.
pub(crate) fn runs(cells: Mask, step: Vector) -> impl Iterator<Item = Mask> {
    let run =
        move |start: Vector| (0..).map(|steps| start + step * steps).take_while(|&at| cells.contains(at)).collect();
    ((cells & cells.shifted(-step)) - cells.shifted(step)).cells().map(run)
}

/// Rectangles of `cells` that are two cells thick or more. The largest are taken first.
pub(crate) fn slabs(mut cells: Mask) -> impl Iterator<Item = Mask> {
    std::iter::from_fn(move || {
        let (corner, size) = cells.rectangles(2).filter(|(_, size)| size.i > 1).min_by_key(|(_, size)| -size.area())?;
        cells -= Mask::rectangle(corner, size);
        Some(Mask::rectangle(corner, size))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_segmentation_splits_differently() {
        let sprite = Grid::drawn("12..1 ..2.. ....1");
        assert_eq!(Segmentation::ALL.map(|segmentation| segmentation.split(&sprite).len()), [4, 5, 3, 4, 2]);
    }
}
