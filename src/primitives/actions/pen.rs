//! Strokes, and the pen that actions draw them with.

use super::Actor;
use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Mask, Palette, Symmetry, Vector, members, vector};
use crate::scene::{Item, MASK_TICKS, Scene, Split};
use crate::value::{ColorMap, Value};

/// Coloured cells of a grid. A cell keeps the first colour that it is given.
pub(crate) struct Stroke {
    pub cells: Mask,
    layers: [Mask; 11],
    palette: Palette,
}

impl Stroke {
    pub const BLANK: Stroke = Stroke { cells: Mask::EMPTY, layers: [Mask::EMPTY; 11], palette: 0 };

    pub fn clear(&mut self) {
        members(std::mem::take(&mut self.palette)).for_each(|color| self.layers[usize::from(color)] = Mask::EMPTY);
        self.cells = Mask::EMPTY;
    }

    pub fn layers(&self) -> impl Iterator<Item = (Color, &Mask)> {
        members(self.palette).map(|color| (color, &self.layers[usize::from(color)]))
    }

    #[inline(always)]
    fn add(&mut self, cells: Mask, color: Color) {
        let fresh = cells - self.cells;
        self.cells |= fresh;
        self.layers[usize::from(color)] |= fresh;
        self.palette |= 1 << color;
    }

    /// Adds what lies in `scene` of a picture.
    pub fn add_picture(&mut self, picture: &Value, scene: &Scene) {
        let Some((corner, sprite)) = picture.object() else { return };
        for layer in members(sprite.palette() & !(1 << CLEAR)) {
            scene.charge(3 * MASK_TICKS + sprite.cells().len() as u64);
            self.add(sprite.mask_where(|color| color == layer).shifted(corner) & scene.whole, layer);
        }
    }

    /// The stroke in its box. A blank one is a clear cell.
    pub fn picture(&self) -> Value {
        let (corner, size) = self.cells.bounds().unwrap_or((Vector::ZERO, Vector::ONE));
        let mut sprite = Grid::filled(size, CLEAR);
        self.layers().for_each(|(color, cells)| cells.cells().for_each(|at| sprite[at - corner] = color));
        (corner, sprite).into()
    }
}

/// How a picture is laid somewhere else.
#[derive(Clone, Copy)]
pub(super) struct Placing {
    /// The corner and size of the box that it is held by.
    pub pin: (Vector, Vector),
    pub turn: Symmetry,
    pub scale: Vector,
    /// Where the corner of that box goes. Without it, the box keeps its centre.
    pub at: Option<Vector>,
    pub colors: ColorMap,
}

impl Placing {
    /// Turning about the centre of the box of `pin`.
    pub fn about(pin: &Item, turn: Symmetry) -> Placing {
        Placing { pin: (pin.corner, pin.size), turn, scale: Vector::ONE, at: None, colors: ColorMap::default() }
    }
}

/// An item at work on a stroke. Whatever falls outside its sheet is dropped.
pub(super) struct Pen<'a> {
    pub scene: &'a Scene,
    pub split: &'a Split,
    pub index: usize,
    pub item: &'a Item,
    sheet: &'a Mask,
    stroke: &'a mut Stroke,
}

impl<'a> Pen<'a> {
    pub fn new(Actor { scene, split, index, sheet, .. }: Actor<'a>, stroke: &'a mut Stroke) -> Pen<'a> {
        let item = &split.items[index];
        let scene = item.world(scene);
        Pen { scene, split, index, item, sheet: sheet.filter(|_| !scene.is_scope).unwrap_or(&scene.whole), stroke }
    }

    /// Clear paints nothing.
    pub fn paint(&mut self, cells: Mask, color: Color) {
        self.scene.charge(2 * MASK_TICKS);
        if color != CLEAR {
            self.stroke.add(cells & *self.sheet, color);
        }
    }

    pub fn dot(&mut self, at: Vector, color: Color) {
        self.scene.charge(15);
        if color != CLEAR && self.sheet.contains(at) && !self.stroke.cells.contains(at) {
            self.stroke.cells.insert(at);
            self.stroke.layers[usize::from(color)].insert(at);
            self.stroke.palette |= 1 << color;
        }
    }

    /// Paints `cells` in the item's colour.
    pub fn fill(&mut self, cells: Mask) {
        self.paint(cells, self.item.color);
    }

    /// Paints `source` in its own colours, moved by `offset`.
    pub fn copy(&mut self, source: &Item, offset: Vector) {
        source.layers().for_each(|(color, cells)| self.paint(cells.shifted(offset), color));
    }

    pub fn place(&mut self, source: &Item, Placing { pin: (corner, size), turn, scale, at, colors }: Placing) {
        let at = at.unwrap_or_else(|| corner + (size - turn.of_size(size).times_each(scale)).halved());
        for (color, cells) in source.layers().map(|(color, cells)| (colors.apply(color), cells)) {
            let blocks = cells.cells().map(|cell| at + turn.moved(cell - corner, size).times_each(scale));
            match scale {
                Vector::ONE if turn == Symmetry::Identity => self.paint(cells.shifted(at - corner), color),
                Vector::ONE => blocks.for_each(|block| self.dot(block, color)),
                _ => blocks.for_each(|block| self.paint(Mask::rectangle(block, scale), color)),
            }
        }
    }

    /// The offsets of the copies of `source`, one `step` apart from `start` on, that are not past the edge.
    /// Each step is `growth` cells longer than the one before.
    pub fn offsets(
        &self,
        source: &Item,
        start: Vector,
        step: Vector,
        growth: i32,
    ) -> impl Iterator<Item = Vector> + use<> {
        let (reach, far) = (self.scene.grid.size() + source.size - Vector::ONE, source.far_corner());
        let last = if step == Vector::ZERO { 0 } else { MAX_SIDE };
        let offset = move |times: i32| start + step * times + step.signs() * (growth * times * (times - 1) / 2);
        (1..=last).map(offset).take_while(move |&offset| reach.contains(far + offset))
    }

    /// The rectangle with these opposite corners.
    pub fn spanned(from: Vector, to: Vector) -> Mask {
        Mask::rectangle(from.min_each(to), vector((from.i - to.i).abs(), (from.j - to.j).abs()) + Vector::ONE)
    }
}
