//! For outputs of another size: a cut makes a piece of each chosen item, and a layout makes one grid of the pieces.

use super::jigsaw;
use super::scene::{Item, halved};
use crate::grid::{CLEAR, Grid, Vector, vector};
use crate::primitives::{About, Primitive, ours};

pub(crate) struct Cut {
    pub about: About,
    pub piece: Piece,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    /// All that lies in the item's box, grown by this many rows and columns on each side.
    Window(Vector),
    Drawn(fn(&Item) -> Option<Grid>),
}

impl Cut {
    /// The corner and size of the window, for a cut that is one.
    pub fn window(&self, item: &Item) -> Option<(Vector, Vector)> {
        let Piece::Window(margin) = self.piece else { return None };
        Some((item.corner - margin, item.size + margin * 2))
    }

    pub fn apply(&self, item: &Item) -> Option<Grid> {
        match self.piece {
            Piece::Window(_) => self.window(item).and_then(|(corner, size)| item.canvas.grid.crop(corner, size)),
            Piece::Drawn(draw) => draw(item),
        }
    }
}

const fn cut(about: About, piece: Piece) -> Cut {
    Cut { about, piece }
}

#[rustfmt::skip]
static CUTS: &[Cut] = &[
    cut(ours("window", "All that lies in the item's box."), Piece::Window(Vector::ZERO)),
    cut(ours("innerWindow", "The window without its outermost cells."), Piece::Window(vector(-1, -1))),
    cut(ours("outerWindow", "The window and one more cell on each side."), Piece::Window(Vector::ONE)),
    cut(ours("cutout", "The item alone."), Piece::Drawn(|item| Some(item.sprite()))),
    cut(ours("swatch", "One cell of the item's colour."),
        Piece::Drawn(|item| Some(Grid::filled(Vector::ONE, item.color)))),
    cut(ours("barAcross", "A row with a cell for each of the item's."),
        Piece::Drawn(|item| Some(Grid::filled(checked(vector(1, item.area))?, item.color)))),
    cut(ours("barDown", "A column with a cell for each of the item's."),
        Piece::Drawn(|item| Some(Grid::filled(checked(vector(item.area, 1))?, item.color)))),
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
        "(item) -> piece".into()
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
    /// Given one part or more, and the stated size. Cells may be left clear.
    pub arrange: Arrange,
}

type Arrange = fn(&[Part], Vector) -> Option<Grid>;

const fn layout(about: About, arrange: Arrange) -> Layout {
    Layout { about, sized: false, ordered: true, arrange }
}

const fn sized(about: About, arrange: Arrange) -> Layout {
    Layout { about, sized: true, ordered: true, arrange }
}

impl Layout {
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
        |parts, _| parts.iter().all(|part| part.1 == parts[0].1).then(|| parts[0].1.clone())).in_any_order(),
    layout(ours("inARow", "The pieces from left to right."), |parts, _| chained(parts, ACROSS)),
    layout(ours("inAColumn", "The pieces from top to bottom."), |parts, _| chained(parts, DOWN)),
    layout(ours("inADiagonal", "The pieces corner to corner."), |parts, _| chained(parts, Vector::ONE)),
    layout(ours("asSpread", "The pieces in a row or a column, whichever way their items are spread."), as_spread)
        .in_any_order(),
    layout(ours("asPlaced", "The pieces in the rows and columns that their items form."), as_placed).in_any_order(),
    layout(ours("piled", "The pieces centred on one another, the first on top."), |parts, _| {
        let size = largest(parts);
        assembled(size, parts.iter().rev().map(|part| (halved(size - part.1.size()), part.1)))
    }),
    sized(ours("tallied", "The pieces' cells, row by row in a grid of a stated size."), |parts, size| {
        let mut cells = parts.iter().flat_map(|part| part.1.cells()).copied().filter(|&color| color != CLEAR);
        Some(Grid::from_fn(checked(size)?, |_| cells.next().unwrap_or(CLEAR)))
    }),
    sized(ours("inPlace", "The pieces where their items are, in a grid of a stated size."),
        |parts, size| assembled(size, parts.iter().map(|(item, piece)| (item.corner, *piece)))).in_any_order(),
    layout(ours("interlocked", "The pieces fitted into a rectangle without gaps."), jigsaw::interlocked).in_any_order(),
    layout(ours("pinned", "The pieces laid so that a colour which they share coincides."), jigsaw::pinned)
        .in_any_order(),
    sized(ours("outwards", "Each piece at the side where its weight is, in a grid of a stated size."), jigsaw::outwards)
        .in_any_order(),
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
        format!("([piece]{}) -> grid", if self.sized { ", size" } else { "" })
    }
}

fn checked(size: Vector) -> Option<Vector> {
    size.is_size().then_some(size)
}

fn largest(parts: &[Part]) -> Vector {
    parts.iter().map(|part| part.1.size()).fold(Vector::ZERO, Vector::max_each)
}

pub(super) fn assembled<'a>(size: Vector, pieces: impl Iterator<Item = (Vector, &'a Grid)>) -> Option<Grid> {
    let mut grid = Grid::filled(checked(size)?, CLEAR);
    pieces.for_each(|(corner, piece)| grid.draw(corner, piece));
    Some(grid)
}

fn chained(parts: &[Part], way: Vector) -> Option<Grid> {
    let step = |part: &Part| vector(part.1.size().i * way.i, part.1.size().j * way.j);
    let (end, most) = (parts.iter().fold(Vector::ZERO, |end, part| end + step(part)), largest(parts));
    let corners =
        parts.iter().scan(Vector::ZERO, |next, part| Some((std::mem::replace(next, *next + step(part)), part.1)));
    assembled(end.max_each(most), corners)
}

fn as_spread(parts: &[Part], _: Vector) -> Option<Grid> {
    let along = |part: &Part, way: Vector| part.0.double_center().i * way.i + part.0.double_center().j * way.j;
    let spread = |way: Vector| {
        Some(parts.iter().map(|part| along(part, way)).max()? - parts.iter().map(|part| along(part, way)).min()?)
    };
    let way = if spread(DOWN) > spread(ACROSS) { DOWN } else { ACROSS };
    let mut sorted = parts.to_vec();
    sorted.sort_by_key(|part| along(part, way));
    chained(&sorted, way)
}

/// For each span, the number of its band: spans that overlap the first of a band belong to it.
fn bands(spans: Vec<(i32, i32)>) -> Vec<i32> {
    let mut sorted = spans.clone();
    sorted.sort_unstable();
    sorted.dedup_by(|later, first| later.0 <= first.1);
    spans.iter().map(|span| sorted.partition_point(|first| first.0 <= span.0) as i32 - 1).collect()
}

fn as_placed(parts: &[Part], _: Vector) -> Option<Grid> {
    let rows = bands(parts.iter().map(|(item, _)| (item.corner.i, item.far_corner().i)).collect());
    let columns = bands(parts.iter().map(|(item, _)| (item.corner.j, item.far_corner().j)).collect());
    let slot = largest(parts);
    let corner = |row: i32, column: i32| vector(row * slot.i, column * slot.j);
    let pieces = parts.iter().enumerate().map(|(index, part)| (corner(rows[index], columns[index]), part.1));
    assembled(corner(rows.iter().max()? + 1, columns.iter().max()? + 1), pieces)
}
