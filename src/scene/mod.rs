//! Perception: backgrounds, panels, segmentations, shapes and regularities. Searchers, views and primitives ask here.
//!
//! A [`Scene`] is one grid against one background, be it an input, an output or a grid half way. What takes work is
//! found when first asked for, and kept.

mod background;
pub(crate) mod gravity;
mod item;
pub(crate) mod panels;
pub(crate) mod regularity;
pub(crate) mod segment;
pub(crate) mod shape;
mod split;
pub(crate) mod table;

use std::cell::{Cell, OnceCell};

use crate::grid::{Color, Grid, Mask, Palette, Vector, members, vector, vectorised};
use crate::work::Ticks;
pub(crate) use background::Background;
pub(crate) use item::Item;
pub(crate) use segment::Segmentation;
pub(crate) use split::Split;

/// What a shift or a comparison of masks takes.
pub(crate) const MASK_TICKS: Ticks = 50;

pub(crate) struct Scene {
    pub grid: Grid,
    pub background: Color,
    /// The cells of each colour, clear included.
    pub layers: [Mask; 11],
    pub palette: Palette,
    pub whole: Mask,
    pub foreground: Mask,
    panels: OnceCell<Vec<(Vector, Vector)>>,
    to_foreground: OnceCell<Vec<(u8, Vector)>>,
    enclosed: OnceCell<Mask>,
    /// Work done in loops of unforeseeable length, for a searcher to collect.
    effort: Cell<Ticks>,
}

impl Scene {
    pub fn new(grid: Grid, background: Color) -> Scene {
        let palette = grid.palette();
        let mut layers = [Mask::EMPTY; 11];
        members(palette).for_each(|layer| layers[usize::from(layer)] = grid.mask_where(|color| color == layer));
        let whole = Mask::full(grid.size());
        let foreground = whole - layers[usize::from(background)];
        let (panels, to_foreground, enclosed, effort) = Default::default();
        Scene { grid, background, layers, palette, whole, foreground, panels, to_foreground, enclosed, effort }
    }

    pub fn charge(&self, ticks: Ticks) {
        self.effort.set(self.effort.get() + ticks);
    }

    pub fn take_effort(&self) -> Ticks {
        self.effort.take()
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
        self.grid.get(at) == Some(self.background)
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
    pub fn walk(&self, start: Vector, step: Vector) -> impl Iterator<Item = Vector> + Clone + use<> {
        let size = self.grid.size();
        (1..).map(move |steps| start + step * steps).take_while(move |&at| size.contains(at))
    }

    /// The corner and size of each box between the separator's lines.
    pub fn panels(&self) -> &[(Vector, Vector)] {
        self.panels.get_or_init(|| {
            self.charge(100 * MASK_TICKS);
            panels::separator(&self.grid, self.background).map_or(Vec::new(), |color| self.grid.panels(color))
        })
    }

    /// The side steps from `at` to the nearest foreground cell, and that cell.
    pub fn nearest_foreground(&self, at: Vector) -> Option<(u8, Vector)> {
        let size = self.grid.size();
        let map = self.to_foreground.get_or_init(|| distance_map(&self.foreground, size));
        Some(map[(at.i * size.j + at.j) as usize]).filter(|&(steps, _)| steps < u8::MAX)
    }

    /// The cells that the cells of some other colour shut in.
    pub fn enclosed(&self) -> &Mask {
        self.enclosed.get_or_init(|| self.colored().fold(self.foreground.holes(), |all, wall| all | wall.holes()))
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
