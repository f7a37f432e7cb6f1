//! For outputs of another size: a cut makes a piece of each chosen item, and a layout makes one grid of the pieces.

mod jigsaw;
mod stacking;
#[cfg(test)]
mod tests;

use crate::grid::{CLEAR, Grid, Mask, Vector, vector};
use crate::primitives::{About, Primitive, ours};
use crate::scene::{Item, frames, table};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact};
use crate::work::Ticks;

/// The type of a slot that holds a constant, and its choices with what each adds to the price.
pub(crate) type Choices = (Type, &'static [(Fact, Bits)]);

const NO_CHOICE: Choices = (Type::INT, &[(0, 0.0)]);
const MARGINS: Choices = (Type::INT, &[(0, 0.0), (-1, 2.0), (1, 4.0)]);
const EAST: Fact = 4;
const SOUTH_EAST: Fact = 8;
const SOUTH: Fact = 16;

pub(crate) struct Cut {
    pub about: About,
    pub choices: Choices,
    pub piece: Piece,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    /// All that lies in the item's box, grown on each side by the margin chosen.
    Window,
    /// The item's own cells.
    Own,
    /// Something that stands for the item as a whole.
    Drawn(fn(&Item, Fact) -> Option<Grid>),
}

impl Cut {
    /// The cells of the grid that the cell `at` of the item's piece has its colour from.
    pub fn source(&self, item: &Item, choice: Fact, at: Vector) -> Mask {
        match self.piece {
            Piece::Window | Piece::Own => Mask::single(item.corner - Vector::ONE * choice as i32 + at),
            Piece::Drawn(_) => item.cells,
        }
    }

    pub fn apply(&self, item: &Item, choice: Fact) -> Option<Grid> {
        match self.piece {
            Piece::Window => {
                let margin = Vector::ONE * choice as i32;
                item.scene.grid.crop(item.corner - margin, item.size + margin * 2)
            }
            Piece::Own => Some(item.sprite()),
            Piece::Drawn(draw) => draw(item, choice),
        }
    }
}

const fn cut(about: About, choices: Choices, piece: Piece) -> Cut {
    Cut { about, choices, piece }
}

#[rustfmt::skip]
static CUTS: &[Cut] = &[
    cut(ours("window", "All that lies in the item's box, and within a margin around it."), MARGINS, Piece::Window),
    cut(ours("cutout", "The item alone."), NO_CHOICE, Piece::Own),
    cut(ours("swatch", "One cell of the item's colour."), NO_CHOICE,
        Piece::Drawn(|item, _| Some(Grid::filled(Vector::ONE, item.color)))),
    cut(ours("bar", "A line with a cell for each of the item's."), (Type::DIRECTIONS, &[(EAST, 1.0), (SOUTH, 1.0)]),
        Piece::Drawn(|item, way| Some(Grid::filled(checked(Vector::ONE + step(way)? * (item.area - 1))?, item.color)))),
];

impl Primitive for Cut {
    const KIND: &'static str = "cut";

    fn tables() -> &'static [&'static [Cut]] {
        static TABLES: &[&[Cut]] = &[CUTS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("(Item{}) -> Sprite", slot(self.choices))
    }
}

/// A piece, and the item that it was made of.
pub(crate) type Part<'a> = (&'a Item, &'a Grid);

pub(crate) struct Layout {
    pub about: About,
    /// Whether the program states the size of the result.
    pub sized: bool,
    /// Whether the order of the pieces counts.
    pub ordered: bool,
    /// Whether the pieces fill the result exactly, so that a search can rule it out by counting cells.
    pub tight: bool,
    pub choices: Choices,
    /// Given one part or more, the stated size and the choice. Cells may be left clear.
    pub arrange: Arrange,
}

type Arrange = fn(&[Part], Vector, Fact) -> Option<Grid>;

const fn layout(about: About, arrange: Arrange) -> Layout {
    Layout { about, sized: false, ordered: true, tight: false, choices: NO_CHOICE, arrange }
}

const fn sized(about: About, arrange: Arrange) -> Layout {
    Layout { about, sized: true, ordered: true, tight: false, choices: NO_CHOICE, arrange }
}

impl Layout {
    /// There must be one part or more.
    pub fn apply(&self, parts: &[Part], size: Vector, choice: Fact) -> Option<Grid> {
        parts[0].0.scene.charge(parts.iter().map(|part| 60 + 2 * part.1.cells().len() as Ticks).sum());
        (self.arrange)(parts, size, choice)
    }

    const fn in_any_order(mut self) -> Layout {
        self.ordered = false;
        self
    }
}

const ACROSS: Vector = vector(0, 1);
const DOWN: Vector = vector(1, 0);

#[rustfmt::skip]
static LAYOUTS: &[Layout] = &[
    layout(ours("alone", "The one piece, or one of several equal ones."),
        |parts, _, _| parts.iter().all(|part| part.1 == parts[0].1).then(|| parts[0].1.clone())).in_any_order(),
    Layout {
        choices: (Type::DIRECTIONS, &[(EAST, 1.0), (SOUTH, 1.0), (SOUTH_EAST, 3.0)]),
        ..layout(ours("chained", "The pieces one after another in a direction."), |parts, _, way| chained(parts, step(way)?))
    },
    layout(ours("asSpread", "The pieces in a row or a column, whichever way their items are spread."), as_spread)
        .in_any_order(),
    layout(ours("asPlaced", "The pieces in the rows and columns that their items form."), as_placed).in_any_order(),
    layout(ours("piled", "The pieces centred on one another, the first on top."), |parts, _, _| {
        let size = largest(parts);
        assembled(size, parts.iter().rev().map(|part| ((size - part.1.size()).halved(), part.1)))
    }),
    sized(ours("tallied", "The pieces' cells, row by row in a grid of a stated size."), |parts, size, _| {
        let mut cells = parts.iter().flat_map(|part| part.1.cells()).copied().filter(|&color| color != CLEAR);
        Some(Grid::from_fn(checked(size)?, |_| cells.next().unwrap_or(CLEAR)))
    }),
    sized(ours("inPlace", "The pieces where their items are, in a grid of a stated size."),
        |parts, size, _| assembled(size, parts.iter().map(|(item, piece)| (item.corner, *piece)))).in_any_order(),
    layout(ours("nextFrame", "What comes after the pieces, if they show things that move, turn or grow."),
        |parts, _, _| frames::next(&parts.iter().map(|part| part.1).collect::<Vec<_>>())),
    Layout {
        choices: (Type::INT, &[(1, 0.0), (4, 2.0)]),
        tight: true,
        ..layout(ours("interlocked", "The pieces fitted into a rectangle without gaps, in one turn or four."), jigsaw::interlocked)
            .in_any_order()
    },
    Layout {
        choices: stacking::EDGES,
        ..sized(ours("stacked", "The pieces one on another from an edge, each in its item's columns or rows."), stacking::stacked)
    },
    Layout {
        choices: stacking::EDGES,
        ..sized(ours("shelved", "The pieces side by side against an edge, like the bars of a chart."), stacking::shelved)
    },
    layout(ours("ringed", "The first piece, and each later one stretched into a ring around those before."), stacking::ringed),
];

impl Primitive for Layout {
    const KIND: &'static str = "layout";

    fn tables() -> &'static [&'static [Layout]] {
        static TABLES: &[&[Layout]] = &[LAYOUTS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("([Sprite]{}{}) -> Sprite", if self.sized { ", Vector" } else { "" }, slot(self.choices))
    }
}

fn slot((ty, choices): Choices) -> String {
    if choices.len() > 1 { format!(", {ty}") } else { String::new() }
}

fn step(way: Fact) -> Option<Vector> {
    fact::directions(way).step()
}

fn checked(size: Vector) -> Option<Vector> {
    size.is_size().then_some(size)
}

fn largest(parts: &[Part]) -> Vector {
    parts.iter().map(|part| part.1.size()).fold(Vector::ZERO, Vector::max_each)
}

fn assembled<'a>(size: Vector, pieces: impl Iterator<Item = (Vector, &'a Grid)>) -> Option<Grid> {
    let mut grid = Grid::filled(checked(size)?, CLEAR);
    pieces.for_each(|(corner, piece)| grid.draw(corner, piece));
    Some(grid)
}

fn chained(parts: &[Part], way: Vector) -> Option<Grid> {
    let step = |part: &Part| part.1.size().times_each(way);
    let (end, most) = (parts.iter().fold(Vector::ZERO, |end, part| end + step(part)), largest(parts));
    let corners =
        parts.iter().scan(Vector::ZERO, |next, part| Some((std::mem::replace(next, *next + step(part)), part.1)));
    assembled(end.max_each(most), corners)
}

fn as_spread(parts: &[Part], _: Vector, _: Fact) -> Option<Grid> {
    let along = |part: &Part, way: Vector| part.0.double_center().i * way.i + part.0.double_center().j * way.j;
    let spread = |way: Vector| {
        Some(parts.iter().map(|part| along(part, way)).max()? - parts.iter().map(|part| along(part, way)).min()?)
    };
    let way = if spread(DOWN) > spread(ACROSS) { DOWN } else { ACROSS };
    let mut sorted = parts.to_vec();
    sorted.sort_by_key(|part| along(part, way));
    chained(&sorted, way)
}

fn as_placed(parts: &[Part], _: Vector, _: Fact) -> Option<Grid> {
    let places = table::places(&parts.iter().map(|(item, _)| (item.corner, item.size)).collect::<Vec<_>>());
    table::tabulate(places.into_iter().zip(parts.iter().map(|part| part.1)))
}
