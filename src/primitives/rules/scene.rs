//! A grid as rules see it: a mask for each colour, and items with their measures worked out once.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::{self, Fact, members};
use crate::grid::{CLEAR, Color, Connectivity, Given, Grid, Mask, Vector, vector, vectorised};
use crate::work::Ticks;

/// What a shift or a comparison of masks takes.
pub(super) const MASK_TICKS: Ticks = 50;

pub(crate) struct Canvas {
    pub grid: Grid,
    pub background: Color,
    /// The cells of each colour, clear included.
    pub layers: [Mask; 11],
    pub palette: Fact,
    pub whole: Mask,
    pub foreground: Mask,
    /// The aid, if there is one of this size.
    pub aid: Option<Rc<Canvas>>,
    panels: OnceCell<Vec<(Vector, Vector)>>,
    /// Work done in loops of unforeseeable length, for a searcher to collect.
    effort: Cell<Ticks>,
}

impl Canvas {
    pub fn new(Given { input: grid, aid }: Given, background: Color) -> Canvas {
        let palette = Fact::from(grid.palette());
        let mut layers = [Mask::EMPTY; 11];
        members(palette).for_each(|layer| layers[layer] = grid.mask_where(|color| color == layer as Color));
        let whole = Mask::full(grid.size());
        let foreground = whole - layers[usize::from(background)];
        let aid = aid.filter(|aid| aid.size() == grid.size()).map(|aid| Rc::new(Canvas::new(aid.into(), background)));
        let (panels, effort) = Default::default();
        Canvas { grid: grid.clone(), background, layers, palette, whole, foreground, aid, panels, effort }
    }

    /// The corner and size of each box between whole lines. The dividing colour is the one that makes most, and the
    /// background only if no other makes any.
    pub fn panels(&self) -> &[(Vector, Vector)] {
        self.panels.get_or_init(|| {
            self.charge(100 * MASK_TICKS);
            let divide = |color: usize| (color != usize::from(self.background), self.grid.panels(color as Color));
            let divisions = members(self.palette).map(divide).filter(|(_, panels)| panels.len() > 1);
            divisions.max_by_key(|(drawn, panels)| (*drawn, panels.len())).unwrap_or_default().1
        })
    }

    pub fn charge(&self, ticks: Ticks) {
        self.effort.set(self.effort.get() + ticks);
    }

    pub fn take_effort(&self) -> Ticks {
        self.effort.take() + self.aid.as_ref().map_or(0, |aid| aid.effort.take())
    }

    pub fn layer(&self, color: Color) -> Mask {
        self.layers[usize::from(color)]
    }

    pub fn empty(&self) -> Mask {
        self.layer(self.background)
    }

    pub fn is_empty_at(&self, at: Vector) -> bool {
        self.grid.get(at) == Some(self.background)
    }

    /// The colours under `cells`, the background left out.
    pub fn palette_of(&self, cells: &Mask) -> Fact {
        let colors = members(self.palette & !(1 << self.background));
        colors.filter(|&color| self.layers[color].intersects(cells)).map(|color| 1 << color).sum()
    }

    /// Each colour of `palette` that lies under `cells`, with its number of cells there.
    pub fn counts(&self, cells: Mask, palette: Fact) -> impl Iterator<Item = (i32, Color)> {
        let count = move |color: usize| (vectorised!((self.layers[color] & cells).count()), color as Color);
        members(palette).map(count).filter(|&(count, _)| count > 0)
    }

    /// The most frequent colour of `palette` under `cells`.
    pub fn commonest(&self, cells: Mask, palette: Fact) -> Option<Color> {
        self.counts(cells, palette).max().map(|(_, color)| color)
    }

    /// The positions from `start`, which is left out, to the edge.
    pub fn walk(&self, start: Vector, step: Vector) -> impl Iterator<Item = Vector> + Clone + use<> {
        let size = self.grid.size();
        (1..).map(move |steps| start + step * steps).take_while(move |&at| size.contains(at))
    }
}

/// Some cells that are treated as one thing.
#[derive(Clone)]
pub(crate) struct Item {
    /// Where it was found, and has its colours from.
    pub canvas: Rc<Canvas>,
    pub cells: Mask,
    pub corner: Vector,
    pub size: Vector,
    pub area: i32,
    /// The most frequent colour; the background only if there is no other.
    pub color: Color,
    /// The colours; the background only if there is no other.
    pub palette: Fact,
    pub shape: Fact,
}

impl Item {
    /// `None` for no cells. `cells` must lie on the canvas.
    pub fn new(canvas: &Rc<Canvas>, cells: Mask) -> Option<Item> {
        let (corner, size) = cells.bounds()?;
        let (area, palette) = match size {
            Vector::ONE => (1, 1 << canvas.grid[corner]),
            _ => (cells.count(), canvas.palette_of(&cells)),
        };
        let palette = if palette == 0 { 1 << canvas.background } else { palette };
        let color =
            if palette.count_ones() == 1 { palette.ilog2() as Color } else { canvas.commonest(cells, palette)? };
        let shape = fact::shape(&cells, corner, size);
        Some(Item { canvas: canvas.clone(), cells, corner, size, area, color, palette, shape })
    }

    /// The item alone, in its box.
    pub fn sprite(&self) -> Grid {
        let color = |at: Vector| if self.cells.contains(at) { self.canvas.grid[at] } else { CLEAR };
        Grid::from_fn(self.size, |at| color(self.corner + at))
    }

    /// The bounding box.
    pub fn frame(&self) -> Mask {
        self.grown_frame(0)
    }

    pub fn grown_frame(&self, margin: i32) -> Mask {
        Mask::rectangle(self.corner - Vector::ONE * margin, self.size + Vector::ONE * (2 * margin))
    }

    pub fn far_corner(&self) -> Vector {
        self.corner + self.size - Vector::ONE
    }

    /// Twice the centre of the box, which is a whole position even where the centre lies between cells.
    pub fn double_center(&self) -> Vector {
        self.corner + self.far_corner()
    }

    pub fn center(&self) -> Vector {
        halved(self.double_center())
    }

    /// The corner of the box, or the middle of its side, that lies in `direction`.
    pub fn port(&self, direction: Vector) -> Vector {
        let reach = self.size - Vector::ONE;
        halved(self.double_center() + vector(direction.i * reach.i, direction.j * reach.j))
    }

    pub fn is_solid(&self) -> bool {
        self.area == self.size.area()
    }

    /// The cells next to the item. They may lie beyond the canvas.
    pub fn ring(&self, connectivity: Connectivity) -> Mask {
        self.cells.dilated(connectivity) - self.cells
    }

    /// The steps from this box to the nearest cell of the other: 0 along an axis where they overlap.
    pub fn gap_to(&self, other: &Item) -> Vector {
        let (ahead, behind) = (other.corner - self.far_corner(), other.far_corner() - self.corner);
        vector(ahead.i.max(0) + behind.i.min(0), ahead.j.max(0) + behind.j.min(0))
    }

    /// The direction in which `other` lies.
    pub fn heading_to(&self, other: &Item) -> Option<Fact> {
        fact::heading(self.gap_to(other)).or_else(|| fact::main_heading(other.double_center() - self.double_center()))
    }
}

pub(super) fn halved(doubled: Vector) -> Vector {
    vector(doubled.i.div_euclid(2), doubled.j.div_euclid(2))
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

/// A direction of fall, and the colours of the items that fall.
type Fall = (Vector, Fact);

/// A canvas split into items.
pub(crate) struct Scene {
    pub canvas: Rc<Canvas>,
    pub items: Vec<Item>,

    to_foreground: OnceCell<Vec<(u8, Vector)>>,
    enclosed: OnceCell<Mask>,
    falls: RefCell<FxHashMap<Fall, Vec<Vector>>>,
}

impl Scene {
    pub fn new(canvas: Rc<Canvas>, parts: Vec<Mask>) -> Scene {
        let items: Vec<Item> = parts.into_iter().filter_map(|cells| Item::new(&canvas, cells)).collect();
        canvas.charge(items.len() as Ticks * 10 * MASK_TICKS);
        let (to_foreground, enclosed, falls) = Default::default();
        Scene { canvas, items, to_foreground, enclosed, falls }
    }

    /// The scene's items, from the nearest to `item` to the farthest.
    pub fn by_distance(&self, item: &Item) -> Vec<usize> {
        let size = self.canvas.grid.size();
        let map = (!item.is_solid()).then(|| distance_map(&item.cells, size));
        let steps_to = |at: Vector| match &map {
            Some(map) => i32::from(map[(at.i * size.j + at.j) as usize].0),
            None => {
                let far = item.far_corner();
                (at - vector(at.i.clamp(item.corner.i, far.i), at.j.clamp(item.corner.j, far.j))).norm()
            }
        };
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by_cached_key(|&other| {
            let other = &self.items[other];
            let solid = item.is_solid() && other.is_solid();
            self.canvas.charge(if solid { 100 } else { 100 + 6 * other.area as Ticks });
            let steps = if solid { Some(item.gap_to(other).norm()) } else { other.cells.cells().map(steps_to).min() };
            (steps, (other.double_center() - item.double_center()).norm())
        });
        self.canvas.charge(map.map_or(0, |map| 25 * map.len() as Ticks));
        order
    }

    /// The side steps from `at` to the nearest foreground cell, and that cell.
    pub(super) fn nearest_foreground(&self, at: Vector) -> Option<(u8, Vector)> {
        let size = self.canvas.grid.size();
        let map = self.to_foreground.get_or_init(|| distance_map(&self.canvas.foreground, size));
        Some(map[(at.i * size.j + at.j) as usize]).filter(|&(steps, _)| steps < u8::MAX)
    }

    /// The cells that the cells of some other colour shut in.
    pub(super) fn enclosed(&self) -> &Mask {
        self.enclosed.get_or_init(|| {
            let canvas = &self.canvas;
            let walls = members(canvas.palette & !(1 << canvas.background)).map(|color| canvas.layers[color]);
            walls.fold(canvas.foreground.holes(), |all, wall| all | wall.holes())
        })
    }

    /// How far `item` gets when all items with a colour of `falling` fall at once, and pile up.
    pub(super) fn fall(&self, item: &Item, direction: Vector, falling: Fact) -> Vector {
        let mut falls = self.falls.borrow_mut();
        let offsets = falls.entry((direction, falling)).or_insert_with(|| self.pile_up(direction, falling));
        let index = self.items.iter().position(|other| std::ptr::eq(other, item));
        index.map_or(Vector::ZERO, |index| offsets[index])
    }

    fn pile_up(&self, direction: Vector, falling: Fact) -> Vec<Vector> {
        let mut offsets = vec![Vector::ZERO; self.items.len()];
        let mut order: Vec<usize> = (0..offsets.len()).filter(|&at| falling >> self.items[at].color & 1 == 1).collect();
        order.sort_by_key(|&at| {
            let front = self.items[at].port(direction);
            -(front.i * direction.i + front.j * direction.j)
        });
        let mut taken = self.canvas.foreground;
        let mut moving = true;
        while std::mem::take(&mut moving) {
            for &index in &order {
                let item = &self.items[index];
                taken -= item.cells.shifted(offsets[index]);
                let landing = self.slide(item, offsets[index], direction, &taken);
                moving |= landing != offsets[index];
                offsets[index] = landing;
                taken |= item.cells.shifted(landing);
            }
        }
        offsets
    }

    /// The offset at which `item`, sliding on from `offset`, meets `obstacles` or the edge.
    pub(super) fn slide(&self, item: &Item, mut offset: Vector, direction: Vector, obstacles: &Mask) -> Vector {
        let size = self.canvas.grid.size();
        vectorised!(loop {
            self.canvas.charge(MASK_TICKS);
            let next = offset + direction;
            let inside = size.contains(item.corner + next) && size.contains(item.far_corner() + next);
            if !inside || item.cells.shifted(next).intersects(obstacles) {
                break offset;
            }
            offset = next;
        })
    }
}
