//! What one pass has to do: the grids that it starts from, and the cells that it must change and must keep.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Stage;
use crate::grid::{CLEAR, Color, Grid, Mask, Vector};
use crate::primitives::Named;
use crate::primitives::rules::{Canvas, Fact, Items};
use crate::program::rules::Reader;
use crate::work::{Meter, Ticks};

pub(super) struct Problem {
    /// The demonstrations' grids, then the tests'.
    pub readers: Vec<Reader>,
    /// One for each demonstration, if there is something to paint.
    pub goals: Vec<Goal>,
    pub demonstrations: usize,
    /// What the passes before this one hold meanwhile.
    pub outer_bytes: usize,
}

/// An output, laid over the grid that it must be painted on.
pub(super) struct Goal {
    /// Clear where any colour will do.
    pub grid: Grid,
    pub layers: [Mask; 10],
    pub changed: Mask,
    pub kept: Mask,
}

impl Goal {
    pub fn new(start: &Grid, corner: Vector, output: &Grid) -> Goal {
        let mut grid = Grid::filled(start.size(), CLEAR);
        grid.draw(corner, output);
        let layers = std::array::from_fn(|color| grid.mask_where(|found| usize::from(found) == color));
        let same = |color: Color| layers[usize::from(color)] & start.mask_where(|found| found == color);
        let kept = start.colors().into_iter().fold(Mask::EMPTY, |kept, color| kept | same(color));
        Goal { changed: grid.shape() - kept, kept, layers, grid }
    }

    /// The cells that must be background.
    pub fn erased(&self, canvas: &Canvas) -> Mask {
        self.layers.get(usize::from(canvas.background)).copied().unwrap_or(Mask::EMPTY)
    }

    /// The colour that all of `cells` must have, if there is one. They must not be empty, nor free.
    #[inline(always)]
    pub fn sole_color(&self, cells: &Mask) -> Option<Color> {
        let color = self.grid[cells.cells().next()?];
        self.layers[usize::from(color)].covers(cells).then_some(color)
    }
}

impl Problem {
    /// Counts `ticks` and the work that the readers have done, and tells whether the search may go on.
    pub fn spend(&self, meter: &mut Meter, ticks: Ticks) -> bool {
        meter.spend(ticks + self.readers.iter().map(|reader| reader.canvas.take_effort()).sum::<Ticks>())
    }

    pub fn bytes(&self) -> usize {
        self.outer_bytes + self.readers.iter().map(Reader::bytes).sum::<usize>()
    }

    /// The colours that every grid has.
    pub fn shared_colors(&self) -> Fact {
        self.readers.iter().fold(!0, |shared, reader| shared & reader.canvas.palette)
    }

    pub fn changed_cells(&self) -> i32 {
        self.goals.iter().map(|goal| goal.changed.count()).sum()
    }

    /// Sets of changed cells that one clause often explains, each with a mask for every demonstration: those erased or
    /// not, drawn on the background or recoloured, those that get one colour, and those whose colour varies.
    pub fn classes(&self) -> Vec<Vec<Mask>> {
        let class = |cells: &dyn Fn(&Goal, &Canvas) -> Mask| -> Vec<Mask> {
            self.goals
                .iter()
                .zip(&self.readers)
                .map(|(goal, reader)| goal.changed & cells(goal, &reader.canvas))
                .collect()
        };
        let is_steady = |color: &usize| self.goals.iter().all(|goal| goal.layers[*color].intersects(&goal.changed));
        let steady: Vec<usize> = (0..10).filter(is_steady).collect();
        let mut classes = vec![
            class(&Goal::erased),
            class(&|goal, canvas| canvas.whole - goal.erased(canvas)),
            class(&|_, canvas| canvas.empty()),
            class(&|goal, canvas| canvas.foreground - goal.erased(canvas)),
            class(&|goal, canvas| {
                steady.iter().fold(canvas.whole - goal.erased(canvas), |rest, &color| rest - goal.layers[color])
            }),
        ];
        classes.extend(steady.iter().map(|&color| class(&|goal, _| goal.layers[color])));
        let is_part = |class: &Vec<Mask>| (2..self.changed_cells()).contains(&class.iter().map(Mask::count).sum());
        classes.into_iter().filter(is_part).collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect()
    }

    /// The kinds of item that most grids have, each with its own stage, the cheapest first. Of two that split every
    /// grid alike, the cheaper.
    pub fn kinds(&self, stage: &Stage, meter: &mut Meter) -> Vec<(Named<Items>, Stage)> {
        let mut all: Vec<_> = Named::<Items>::all().filter_map(|kind| Some((kind, stage.of_kind(kind)?))).collect();
        all.sort_by(|a, b| a.0.bits().total_cmp(&b.0.bits()));
        let mut kinds: Vec<(Named<Items>, Stage)> = Vec::new();
        for (kind, stage) in all {
            let found = self.readers.iter().filter(|reader| !reader.scene(kind).items.is_empty()).count();
            let is_like = |(other, _): &(Named<Items>, Stage)| {
                self.readers.iter().all(|reader| {
                    let (these, those) = (&reader.scene(kind).items, &reader.scene(*other).items);
                    these.len() == those.len()
                        && these.iter().all(|a| {
                            those.iter().any(|b| a.corner == b.corner && a.palette == b.palette && a.cells == b.cells)
                        })
                })
            };
            if 2 * found > self.readers.len() && !kinds.iter().any(is_like) {
                kinds.push((kind, stage));
            }
            if !self.spend(meter, 50_000) {
                break;
            }
        }
        kinds
    }
}
