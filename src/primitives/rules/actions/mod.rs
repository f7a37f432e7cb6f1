//! Actions: what an item draws. Each file holds one family.
//!
//! An action never changes the grid. It makes a stroke, in the colours that come naturally to it, and a clause decides
//! what of the stroke is painted and in which ink. So a move is a copy, over another clause that erases.

mod figures;
mod motions;
mod pairs;
mod rays;
mod templates;

use std::hash::{Hash, Hasher};

use super::fact::{Fact, members};
use super::scene::{Canvas, Item, MASK_TICKS, Scene, halved};
use crate::grid::{CLEAR, Color, Grid, Mask, Symmetry, Vector};
use crate::primitives::{About, Named, Primitive};

static TABLES: &[&[Action]] = &[figures::ACTIONS, rays::ACTIONS, motions::ACTIONS, pairs::ACTIONS, templates::ACTIONS];

pub(crate) struct Action {
    pub about: About,
    pub draw: Draw,
}

/// An action's implementation, by what it takes besides the item.
#[derive(Clone, Copy)]
pub(crate) enum Draw {
    Plain(fn(&mut Pen)),
    Directed(fn(&mut Pen, Vector)),
    Sized(fn(&mut Pen, i32)),
    /// A direction and a number of steps.
    Stepped(fn(&mut Pen, Vector, i32)),
    Turned(fn(&mut Pen, Symmetry)),
    Paired(fn(&mut Pen, &Item)),
    Patterned(fn(&mut Pen, &Grid)),
    /// A pattern, and the direction that it is turned to.
    Pointed(fn(&mut Pen, &Grid, Vector)),
}

/// What one use of an action is given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Parameter<'a> {
    Nothing,
    Direction(Vector),
    Size(i32),
    Steps(Vector, i32),
    Symmetry(Symmetry),
    Partner(Partner<'a>),
    Pattern(&'a Grid),
    Pointed(&'a Grid, Vector),
}

/// Another item, which is told from the rest by its identity alone.
#[derive(Clone, Copy)]
pub(crate) struct Partner<'a>(pub &'a Item);

impl PartialEq for Partner<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Partner<'_> {}

impl Hash for Partner<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.corner, self.0.area).hash(state);
    }
}

impl Action {
    /// The one that draws just the item. It is declared first.
    pub fn plainest() -> Named<Action> {
        Named::all().next().expect("there are actions")
    }

    /// Adds to `stroke`. A parameter of the wrong type draws nothing.
    pub fn apply(&self, scene: &Scene, item: &Item, parameter: Parameter, stroke: &mut Stroke) {
        let pen = &mut Pen { scene, canvas: &scene.canvas, item, stroke };
        match (self.draw, parameter) {
            (Draw::Plain(draw), Parameter::Nothing) => draw(pen),
            (Draw::Directed(draw), Parameter::Direction(direction)) => draw(pen, direction),
            (Draw::Sized(draw), Parameter::Size(size)) => draw(pen, size),
            (Draw::Stepped(draw), Parameter::Steps(direction, steps)) => draw(pen, direction, steps),
            (Draw::Turned(draw), Parameter::Symmetry(symmetry)) => draw(pen, symmetry),
            (Draw::Paired(draw), Parameter::Partner(other)) => draw(pen, other.0),
            (Draw::Patterned(draw), Parameter::Pattern(pattern)) => draw(pen, pattern),
            (Draw::Pointed(draw), Parameter::Pointed(pattern, direction)) => draw(pen, pattern, direction),
            _ => {}
        }
    }
}

const fn action(about: About, draw: Draw) -> Action {
    Action { about, draw }
}

impl Primitive for Action {
    const KIND: &'static str = "action";

    fn tables() -> &'static [&'static [Action]] {
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let parameter = match self.draw {
            Draw::Plain(_) => "",
            Draw::Directed(_) => ", heading",
            Draw::Sized(_) => ", number",
            Draw::Stepped(_) => ", heading, number",
            Draw::Turned(_) => ", symmetry",
            Draw::Paired(_) => ", item",
            Draw::Patterned(_) => ", sprite",
            Draw::Pointed(_) => ", sprite, heading",
        };
        format!("(item{parameter}) -> stroke")
    }
}

/// Coloured cells on a canvas. A cell keeps the first colour that it is given.
pub(crate) struct Stroke {
    pub cells: Mask,
    layers: [Mask; 11],
    palette: Fact,
}

impl Stroke {
    pub const BLANK: Stroke = Stroke { cells: Mask::EMPTY, layers: [Mask::EMPTY; 11], palette: 0 };

    pub fn clear(&mut self) {
        members(std::mem::take(&mut self.palette)).for_each(|color| self.layers[color] = Mask::EMPTY);
        self.cells = Mask::EMPTY;
    }

    pub fn layers(&self) -> impl Iterator<Item = (Color, &Mask)> {
        members(self.palette).map(|color| (color as Color, &self.layers[color]))
    }
}

/// An item at work on a stroke. Whatever falls outside the canvas is dropped.
pub(crate) struct Pen<'a> {
    scene: &'a Scene,
    canvas: &'a Canvas,
    item: &'a Item,
    stroke: &'a mut Stroke,
}

impl Pen<'_> {
    fn paint(&mut self, cells: Mask, color: Color) {
        self.canvas.charge(2 * MASK_TICKS);
        let fresh = (cells & self.canvas.whole) - self.stroke.cells;
        self.stroke.cells |= fresh;
        self.stroke.layers[usize::from(color)] |= fresh;
        self.stroke.palette |= 1 << color;
    }

    fn dot(&mut self, at: Vector, color: Color) {
        self.canvas.charge(15);
        if self.canvas.grid.size().contains(at) && !self.stroke.cells.contains(at) {
            self.stroke.cells.insert(at);
            self.stroke.layers[usize::from(color)].insert(at);
            self.stroke.palette |= 1 << color;
        }
    }

    /// Paints `cells` in the item's colour.
    fn fill(&mut self, cells: Mask) {
        self.paint(cells, self.item.color);
    }

    /// Paints `source` in its own colours, moved by `offset`.
    fn copy(&mut self, source: &Item, offset: Vector) {
        for color in members(source.palette) {
            self.paint((source.cells & source.canvas.layers[color]).shifted(offset), color as Color);
        }
    }

    /// Paints `source` in its own colours, each cell where `place` sends it.
    fn project(&mut self, source: &Item, place: impl Fn(Vector) -> Vector) {
        for at in source.cells.cells() {
            let color = source.canvas.grid[at];
            if source.palette >> color & 1 == 1 {
                self.dot(place(at), color);
            }
        }
    }

    /// Paints `pattern`, with each offset from its middle where `place` sends it. A mask takes the item's colour.
    fn print(&mut self, pattern: &Grid, place: impl Fn(Vector) -> Vector) {
        let is_mask = (pattern.palette() & !(1 << CLEAR)).count_ones() == 1;
        for at in pattern.shape().cells() {
            self.dot(place(at - halved(pattern.size())), if is_mask { self.item.color } else { pattern[at] });
        }
    }

    /// The foreground without the item.
    fn obstacles(&self) -> Mask {
        self.canvas.foreground - self.item.cells
    }
}
