//! Perception: backgrounds, panels, segmentations, shapes and regularities. Searchers, views and primitives ask here.
//!
//! A [`Scene`] is one grid against one background, be it an input, an output or a grid half way. A scope is a scene
//! that has only some of the grid's cells, at the same positions. What takes work is found when first asked for, and kept.

pub(crate) mod anatomy;
mod background;
mod effort;
pub(crate) mod frames;
pub(crate) mod gravity;
pub(crate) mod hidden;
pub(crate) mod ideal;
mod item;
pub(crate) mod joining;
pub(crate) mod legend;
pub(crate) mod matching;
pub(crate) mod packing;
pub(crate) mod panels;
pub(crate) mod regularity;
pub(crate) mod routing;
pub(crate) mod segment;
pub(crate) mod shape;
mod split;
mod swelling;
pub(crate) mod table;
pub(crate) mod tiling;
pub(crate) mod walking;

use std::cell::OnceCell;
use std::rc::Rc;

use crate::grid::{CLEAR, Color, Grid, Mask, Palette, Vector, members, vector, vectorised};
use crate::work::Ticks;
pub(crate) use background::Background;
pub(crate) use effort::{ERRAND_TICKS, Effort};
pub(crate) use item::Item;
pub(crate) use segment::Segmentation;
pub(crate) use split::Split;

/// What a shift or a comparison of masks takes.
pub(crate) const MASK_TICKS: Ticks = 50;
/// What flooding a large and ragged region takes.
const FLOOD_TICKS: Ticks = 20 * MASK_TICKS;
/// What a distance map takes for each cell.
const MAP_TICKS: Ticks = 25;

pub(crate) struct Scene {
    pub grid: Grid,
    pub background: Color,
    /// The cells of each colour, clear included.
    pub layers: [Mask; 11],
    pub palette: Palette,
    pub whole: Mask,
    pub foreground: Mask,
    /// The box of `whole`.
    pub corner: Vector,
    pub size: Vector,
    pub is_scope: bool,
    panels: OnceCell<Vec<(Vector, Vector)>>,
    to_foreground: OnceCell<Vec<(u8, Vector)>>,
    enclosed: OnceCell<Mask>,
    /// Scenes made from this one share it.
    pub effort: Rc<Effort>,
}

impl Scene {
    pub fn new(grid: Grid, background: Color) -> Scene {
        let whole = Mask::full(grid.size());
        Scene::on(grid, whole, background, Rc::default())
    }

    fn on(grid: Grid, whole: Mask, background: Color, effort: Rc<Effort>) -> Scene {
        let (mut layers, mut palette) = ([Mask::EMPTY; 11], 0);
        for layer in members(grid.palette()) {
            layers[usize::from(layer)] = grid.mask_where(|color| color == layer) & whole;
            palette |= Palette::from(!layers[usize::from(layer)].is_empty()) << layer;
        }
        let (foreground, (corner, size)) =
            (whole - layers[usize::from(background)], whole.bounds().unwrap_or_default());
        let (panels, to_foreground, enclosed) = Default::default();
        Scene {
            grid,
            background,
            layers,
            palette,
            whole,
            foreground,
            corner,
            size,
            is_scope: false,
            panels,
            to_foreground,
            enclosed,
            effort,
        }
    }

    /// Another grid against the same background.
    pub fn of_grid(&self, grid: Grid) -> Scene {
        let whole = Mask::full(grid.size());
        Scene::on(grid, whole, self.background, self.effort.clone())
    }

    /// The same with `cells` painted over.
    fn painted(&self, cells: &Mask, color: Color) -> Scene {
        let mut grid = self.grid.clone();
        grid.paint(cells, color);
        self.charge_for_a_copy();
        Scene { is_scope: self.is_scope, ..Scene::on(grid, self.whole, self.background, self.effort.clone()) }
    }

    /// Some cells as a world of their own. Its background is its commonest colour, unless this scene's is not rare there.
    pub fn scope(&self, cells: Mask) -> Scene {
        let cells = cells & self.whole;
        let commonest = self.counts(cells, self.palette).max();
        let own = commonest.filter(|&(count, _)| count > 3 * (cells & self.empty()).count());
        self.charge_for_a_copy();
        let background = own.map_or(self.background, |(_, color)| color);
        Scene { is_scope: true, ..Scene::on(self.grid.clone(), cells, background, self.effort.clone()) }
    }

    fn charge_for_a_copy(&self) {
        self.charge(20 * MASK_TICKS + Ticks::from(self.palette.count_ones()) * self.grid.cells().len() as Ticks);
    }

    /// The colour at a position, if that is in the scene.
    #[inline]
    pub fn get(&self, at: Vector) -> Option<Color> {
        self.whole.contains(at).then(|| self.grid[at])
    }

    /// What a moving thing cannot enter.
    pub fn obstacles(&self) -> Mask {
        Mask::full(self.grid.size()) - self.empty()
    }

    /// The cells of `kept` in the scene's box.
    pub fn sprite(&self, kept: &Mask) -> Grid {
        Grid::from_fn(self.size, |at| if kept.contains(self.corner + at) { self.grid[self.corner + at] } else { CLEAR })
    }

    #[inline]
    pub fn charge(&self, ticks: Ticks) {
        self.effort.charge(ticks);
    }

    pub fn take_effort(&self) -> Ticks {
        self.effort.take()
    }

    pub fn has_run_out(&self) -> bool {
        self.effort.run_outs() > 0
    }

    #[inline(always)]
    pub fn layer(&self, color: Color) -> Mask {
        self.layers[usize::from(color)]
    }

    /// The cells of each colour but the background.
    pub fn colored(&self) -> impl Iterator<Item = Mask> {
        members(self.palette & !(1 << self.background)).map(|color| self.layer(color))
    }

    #[inline(always)]
    pub fn empty(&self) -> Mask {
        self.layer(self.background)
    }

    pub fn is_empty_at(&self, at: Vector) -> bool {
        self.layers[usize::from(self.background)].contains(at)
    }

    /// The colours under `cells`, the background left out.
    pub fn palette_of(&self, cells: &Mask) -> Palette {
        let colors = members(self.palette & !(1 << self.background));
        colors.filter(|&color| self.layers[usize::from(color)].intersects(cells)).map(|color| 1 << color).sum()
    }

    /// Each colour of `palette` that lies under `cells`, with its number of cells there.
    pub fn counts(&self, cells: Mask, palette: Palette) -> impl Iterator<Item = (i32, Color)> {
        let count = move |color: Color| (vectorised!((self.layer(color) & cells).count()), color);
        members(palette).map(count).filter(|&(count, _)| count > 0)
    }

    /// The most frequent colour of `palette` under `cells`.
    pub fn commonest(&self, cells: Mask, palette: Palette) -> Option<Color> {
        self.counts(cells, palette).max().map(|(_, color)| color)
    }

    /// The positions from `start`, which is left out, to the edge. `step` must not be zero.
    pub fn walk(&self, start: Vector, step: Vector) -> impl Iterator<Item = Vector> + Clone + use<'_> {
        (1..).map(move |steps| start + step * steps).take_while(|&at| self.whole.contains(at))
    }

    /// The corner and size of each box between the separator's lines.
    pub fn panels(&self) -> &[(Vector, Vector)] {
        self.panels.get_or_init(|| {
            self.charge(100 * MASK_TICKS);
            let Some(window) = self.grid.crop(self.corner, self.size) else { return Vec::new() };
            let panels = panels::separator(&window, self.background).map_or(Vec::new(), |color| window.panels(color));
            panels.into_iter().map(|(corner, size)| (self.corner + corner, size)).collect()
        })
    }

    /// The side steps from `at` to the nearest foreground cell, and that cell.
    pub fn nearest_foreground(&self, at: Vector) -> Option<(u8, Vector)> {
        let size = self.grid.size();
        let map = self.to_foreground.get_or_init(|| {
            self.charge(MAP_TICKS * size.area() as Ticks);
            distance_map(&self.foreground, size)
        });
        Some(map[(at.i * size.j + at.j) as usize]).filter(|&(steps, _)| steps < u8::MAX)
    }

    /// The cells that the cells of some other colour shut in.
    pub fn enclosed(&self) -> &Mask {
        self.enclosed.get_or_init(|| {
            self.charge(Ticks::from(self.palette.count_ones()) * FLOOD_TICKS);
            self.colored().fold(self.foreground.holes(), |all, wall| all | wall.holes())
        })
    }
}

/// For each cell of a grid of `size`, row by row: the side steps to the nearest of `cells`, and which that is.
fn distance_map(cells: &Mask, size: Vector) -> Vec<(u8, Vector)> {
    let mut map: Vec<_> = size.positions().map(|at| (if cells.contains(at) { 0 } else { u8::MAX }, at)).collect();
    let index = |at: Vector| (at.i * size.j + at.j) as usize;
    for sweep in [-1, 1] {
        for at in size.positions() {
            let at = if sweep < 0 { at } else { size - Vector::ONE - at };
            for from in [at + vector(sweep, 0), at + vector(0, sweep)] {
                if size.contains(from) && map[index(from)].0.saturating_add(1) < map[index(at)].0 {
                    map[index(at)] = (map[index(from)].0 + 1, map[index(from)].1);
                }
            }
        }
    }
    map
}
