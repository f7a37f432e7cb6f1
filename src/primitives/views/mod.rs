//! Views: reversible rewritings under which a task is simpler. Each file holds one family.
//!
//! A view is decided by an example's input alone, so that an answer to a test can be rewritten back. It may show one
//! example as several.

mod colors;
mod orientation;
mod parts;
mod reduction;

use super::{About, Primitive};
use crate::grid::{Color, Grid};
use crate::scene::Background;
use crate::work::{self, Ticks};
pub(crate) use colors::steady_colors;

static TABLES: &[&[View]] =
    &[colors::BY_BACKGROUND, colors::BY_ROLE, colors::BY_SHAPE, orientation::VIEWS, reduction::VIEWS, parts::VIEWS];

pub(crate) struct View {
    pub about: About,
    /// An input or an output as the view shows it. It may lose something; see [`View::show_output`].
    pub show: fn(grid: &Grid, lens: Lens) -> Option<Vec<Grid>>,
    /// The output that is shown as `shown`.
    pub restore: fn(shown: &[Grid], lens: Lens) -> Option<Grid>,
}

/// All that a view may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Lens<'a> {
    pub input: &'a Grid,
    /// A bit for each colour that means the same in every example.
    pub steady: u16,
}

impl Lens<'_> {
    fn background(self) -> Color {
        Background::Commonest.of(self.input)
    }
}

/// What the slowest views take for each cell of an input.
const CELL_TICKS: Ticks = 200;

impl View {
    /// Whether [`Lens::steady`] makes a difference to it.
    pub fn heeds_steady_colors(&self) -> bool {
        colors::BY_ROLE.iter().any(|view| view.about.name == self.about.name)
    }

    /// [`View::show`], with its work counted.
    pub fn shown(&self, grid: &Grid, lens: Lens) -> Option<Vec<Grid>> {
        work::leave(CELL_TICKS * lens.input.cells().len() as Ticks);
        (self.show)(grid, lens)
    }

    /// [`View::restore`], with its work counted.
    pub fn restored(&self, shown: &[Grid], lens: Lens) -> Option<Grid> {
        work::leave(CELL_TICKS * lens.input.cells().len() as Ticks);
        (self.restore)(shown, lens)
    }

    /// `None` unless `output` can be restored from what is shown.
    pub fn show_output(&self, output: &Grid, lens: Lens) -> Option<Vec<Grid>> {
        self.shown(output, lens).filter(|shown| self.restored(shown, lens).as_ref() == Some(output))
    }
}

impl Primitive for View {
    const KIND: &'static str = "view";

    fn tables() -> &'static [&'static [View]] {
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        "Grid <-> [Grid]".to_owned()
    }
}

/// Asserts that a view shows `input` as `expected`, grids apart by `|`.
#[cfg(test)]
#[track_caller]
fn shows(name: &str, input: &str, expected: &str) {
    let input = &Grid::drawn(input);
    let shown = super::Named::<View>::find(name).unwrap().show_output(input, Lens { input, steady: 0 });
    assert_eq!(shown, Some(expected.split('|').map(Grid::drawn).collect()), "{name}");
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::primitives::Named;
    use crate::value::arbitrary::{self, seeded};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_view_undoes_itself_on_its_input(input in arbitrary::grid(), steady in 0..1024u16) {
            let lens = Lens { input: &input, steady };
            for view in Named::<View>::all() {
                if let Some(shown) = (view.show)(&input, lens) {
                    prop_assert!(!shown.is_empty() && shown.iter().all(Grid::is_full), "{view:?}");
                    prop_assert_eq!((view.restore)(&shown, lens), Some(input.clone()), "{:?}", view);
                }
            }
        }

        #[test]
        fn unrelated_grids_give_a_full_grid_or_nothing(input in arbitrary::grid(), others in prop::collection::vec(arbitrary::grid(), 1..3)) {
            let lens = Lens { input: &input, steady: 0 };
            for view in Named::<View>::all() {
                let results = (view.show)(&others[0], lens).into_iter().flatten().chain((view.restore)(&others, lens));
                prop_assert!(results.into_iter().all(|grid| grid.size().is_size() && grid.is_full()), "{view:?}");
            }
        }
    }
}
