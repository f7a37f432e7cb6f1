//! Ways to split the coloured cells of a sprite into objects.

use serde::{Deserialize, Serialize};

use super::{Connectivity, Grid, Mask};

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
        let layers = || sprite.colors().into_iter().map(|layer| sprite.mask_where(|color| color == layer));
        let mut objects: Vec<Mask> = match self {
            Segmentation::OneColor(connectivity) => layers().flat_map(|layer| layer.components(connectivity)).collect(),
            Segmentation::AnyColor(connectivity) => return sprite.shape().components(connectivity).collect(),
            Segmentation::ByColor => layers().collect(),
        };
        objects.sort_by_cached_key(|object| object.cells().next());
        objects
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_segmentation_splits_differently() {
        let sprite = Grid::drawn("12..1 ..2.. ....1");
        assert_eq!(Segmentation::ALL.map(|segmentation| segmentation.split(&sprite).len()), [4, 5, 3, 4, 2]);
    }
}
