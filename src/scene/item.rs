//! Items: sets of cells that are treated as one thing, with their measures worked out once.

use std::rc::Rc;

use super::{Scene, shape};
use crate::grid::{CLEAR, Color, Connectivity, Directions, Grid, MAX_SIDE, Mask, Palette, Vector, members, vector};
use crate::work::{self, Ticks};

#[derive(Clone)]
pub(crate) struct Item {
    /// Where it was found, and has its colours from.
    pub scene: Rc<Scene>,
    pub cells: Mask,
    pub corner: Vector,
    pub size: Vector,
    pub area: i32,
    /// The most frequent colour; the background only if there is no other.
    pub color: Color,
    /// The colours; the background only if there is no other.
    pub palette: Palette,
    pub shape: shape::Code,
    /// The cells of the item that this one is a part of.
    pub owner: Option<Rc<Mask>>,
    /// The cells that had to be inferred, since the grid shows something else there.
    pub hidden: Option<Rc<Mask>>,
    /// Whether it acts on the grid at hand, though it lies in a scope.
    pub roams: bool,
}

impl Item {
    /// `None` for no cells. `cells` must lie in the scene.
    pub fn new(scene: &Rc<Scene>, cells: Mask) -> Option<Item> {
        let (corner, size) = cells.bounds()?;
        let (area, palette) = match size {
            Vector::ONE => (1, 1 << scene.grid[corner]),
            _ => (cells.count(), scene.palette_of(&cells)),
        };
        let palette = if palette == 0 { 1 << scene.background } else { palette };
        let color =
            if palette.count_ones() == 1 { palette.ilog2() as Color } else { scene.commonest(cells, palette)? };
        let shape = shape::code(&cells, corner, size);
        let (scene, owner, hidden) = (scene.clone(), None, None);
        Some(Item { scene, cells, corner, size, area, color, palette, shape, owner, hidden, roams: false })
    }

    /// A shape of one colour, of which `scene` shows only some cells. It lies on top in a scene of its own.
    pub fn completed(scene: &Rc<Scene>, cells: Mask, color: Color) -> Option<Item> {
        let cells = cells & scene.whole;
        let hidden = cells - scene.layer(color);
        if hidden.is_empty() {
            return Item::new(scene, cells);
        }
        Some(Item { hidden: Some(Rc::new(hidden)), ..Item::new(&Rc::new(scene.painted(&hidden, color)), cells)? })
    }

    /// The cells that the grid shows.
    pub fn shown(&self) -> Mask {
        self.hidden.as_ref().map_or(self.cells, |hidden| self.cells - **hidden)
    }

    /// The scene that the item acts in: its scope, or else the grid at hand.
    #[inline(always)]
    pub fn world<'a>(&'a self, at_hand: &'a Scene) -> &'a Scene {
        if self.scene.is_scope && !self.roams { &self.scene } else { at_hand }
    }

    /// The cells that the item stands for as a scope: those that it spans, or for a frame those inside it.
    pub fn inland(&self) -> Mask {
        let inside = self.cells.holes() | self.cells.hollows();
        let is_frame =
            self.palette.count_ones() == 1 && self.cells.eroded().is_empty() && 2 * inside.count() > self.area;
        if is_frame && self.color != self.scene.background { inside } else { inside | self.cells }
    }

    /// The coloured cells of a picture, in a scene of their own. What lies off the largest grid is dropped.
    pub fn of_picture(corner: Vector, sprite: &Grid, background: Color) -> Option<Item> {
        let size = (corner + sprite.size()).min_each(Vector::ONE * MAX_SIDE);
        let mut grid = size.is_size().then(|| Grid::filled(size, background))?;
        grid.draw(corner, sprite);
        work::leave(1000 + 4 * size.area() as Ticks);
        Item::new(&Rc::new(Scene::new(grid, background)), sprite.shape().shifted(corner) & Mask::full(size))
    }

    /// The item alone, in its box.
    pub fn sprite(&self) -> Grid {
        self.scene.charge(4 * self.size.area() as Ticks);
        let color = |at: Vector| if self.cells.contains(at) { self.scene.grid[at] } else { CLEAR };
        Grid::from_fn(self.size, |at| color(self.corner + at))
    }

    /// The shape, however it is turned or flipped.
    pub fn free_shape(&self) -> shape::Code {
        self.scene.charge(600);
        shape::free_code(&self.cells, self.corner, self.size)
    }

    /// The cells of each colour of the palette.
    pub fn layers(&self) -> impl Iterator<Item = (Color, Mask)> {
        members(self.palette).map(|color| (color, self.cells & self.scene.layer(color)))
    }

    /// The cells that have a colour of the palette. The background between them is seen through.
    pub fn colored(&self) -> Mask {
        if self.color == self.scene.background { self.cells } else { self.cells & self.scene.foreground }
    }

    /// The rarest colour of an item that has several.
    pub fn accent(&self) -> Option<Color> {
        self.scene.counts(self.cells, self.palette & !(1 << self.color)).min().map(|(_, color)| color)
    }

    /// The bounding box.
    pub fn frame(&self) -> Mask {
        self.grown_frame(0)
    }

    pub fn grown_frame(&self, margin: i32) -> Mask {
        Mask::rectangle(self.corner - Vector::ONE * margin, self.size + Vector::ONE * (2 * margin))
    }

    /// The first cell in reading order.
    pub fn first_cell(&self) -> Vector {
        vector(self.corner.i, self.cells.rows()[self.corner.i as usize].trailing_zeros() as i32)
    }

    pub fn far_corner(&self) -> Vector {
        self.corner + self.size - Vector::ONE
    }

    /// Twice the centre of the box, which is a whole position even where the centre lies between cells.
    pub fn double_center(&self) -> Vector {
        self.corner + self.far_corner()
    }

    pub fn center(&self) -> Vector {
        self.double_center().halved()
    }

    /// The corner of the box, or the middle of its side, that lies in the direction of `step`. No step is the centre.
    pub fn anchor(&self, step: Vector) -> Vector {
        (self.double_center() + step.times_each(self.size - Vector::ONE)).halved()
    }

    /// Where a ray starts: at a corner of the box, or in the middle of the foremost cells.
    pub fn tip(&self, step: Vector) -> Vector {
        if step.area() != 0 || self.is_solid() {
            return self.anchor(step);
        }
        let foremost = self.cells - self.frame().shifted(-step);
        foremost.bounds().map_or(self.anchor(step), |(corner, size)| corner + (size - Vector::ONE).halved())
    }

    pub fn is_solid(&self) -> bool {
        self.area == self.size.area()
    }

    /// The cells next to the item. They may lie beyond the grid.
    pub fn ring(&self, connectivity: Connectivity) -> Mask {
        self.cells.dilated(connectivity) - self.cells
    }

    /// How many steps the box can take within that of `scene`. `step` must not be zero.
    pub fn margin(&self, step: Vector, scene: &Scene) -> i32 {
        let before = self.corner - scene.corner;
        let after = scene.size - before - self.size;
        let room = |step: i32, before: i32, after: i32| [before, MAX_SIDE, after][(step.signum() + 1) as usize];
        room(step.i, before.i, after.i).min(room(step.j, before.j, after.j))
    }

    /// The steps from this box to the nearest cell of the other: 0 along an axis where they overlap.
    pub fn separation(&self, other: &Item) -> Vector {
        let (ahead, behind) = (other.corner - self.far_corner(), other.far_corner() - self.corner);
        vector(ahead.i.max(0) + behind.i.min(0), ahead.j.max(0) + behind.j.min(0))
    }

    /// The direction in which `other` lies.
    pub fn toward(&self, other: &Item) -> Option<Directions> {
        let by_centers = || Directions::mainly(other.double_center() - self.double_center());
        Directions::of(self.separation(other)).or_else(by_centers)
    }

    /// Whether the box holds that of `inner`.
    pub fn holds(&self, inner: &Item) -> bool {
        self.size.contains(inner.corner - self.corner) && self.size.contains(inner.far_corner() - self.corner)
    }

    /// The shift under which the item agrees with itself, within its box, on most cells. One step across a
    /// long item only shows that it is thick, and yields to a period along it.
    pub fn period(&self) -> Option<Vector> {
        let shifts = vector(self.size.i, 2 * self.size.j - 1).positions().map(|at| at - vector(0, self.size.j - 1));
        let (frame, grid) = (self.frame(), &self.scene.grid);
        let agreement = |shift: Vector| {
            self.scene.charge(100);
            let moved = self.cells.shifted(shift) & frame;
            let is_alike = |at: Vector| {
                self.scene.charge(6);
                grid[at] == grid[at - shift]
            };
            let agrees = moved == self.cells & frame.shifted(shift) && moved.cells().all(is_alike);
            (agrees && !moved.is_empty()).then(|| (moved.count(), shift))
        };
        let agreeing: Vec<(i32, Vector)> = shifts.filter(|&shift| shift > Vector::ZERO).filter_map(agreement).collect();
        let best = agreeing.iter().max()?.1;
        let is_thickness = best.norm() == 1 && self.size.times_each(best).norm() < self.size.span();
        let lengthwise = agreeing.iter().filter(|(_, shift)| is_thickness && shift.times_each(best) == Vector::ZERO);
        Some(lengthwise.max().map_or(best, |&(_, shift)| shift))
    }
}
