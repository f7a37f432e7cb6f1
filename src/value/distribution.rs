//! Distributions: what a value costs when nothing but its place in a description is known.
//!
//! The distribution of a sequence is the sequence of its items' distributions. Lengths are therefore known and free,
//! as the paper has it, and each item can be conditioned on its own earlier parts.

use std::sync::Arc;

use super::bits::{self, Bits};
use super::{Base, ColorMap, Order, Value};
use crate::grid::{BLACK, CLEAR, Color, Grid, MAX_SIDE, Motif, Vector, vector};
use crate::scene::Segmentation;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Distribution {
    Int(Span),
    Vector(Span, Span),
    Color(Palette),
    ColorMap,
    Motif,
    Segmentation,
    Order,
    Grid(Canvas),
    /// An object that lies on a canvas of a known size.
    Object(Canvas),
    /// A value that the other parts determine.
    Derived,
    Sequence(Arc<[Distribution]>),
}

/// An interval of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub low: i32,
    pub high: i32,
    pub lean: Lean,
}

/// The end of a span that is likelier, the n-th value from it having weight 1/n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lean {
    Neither,
    Low,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Palette {
    /// Black is likelier.
    Background,
    /// Black is less likely.
    Object,
    /// Any cell of a grid, a sprite or a mask.
    Cell(Base),
}

/// Grids of one kind (full, sprite or mask) within bounds on their size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Canvas {
    pub kind: Base,
    pub height: Span,
    pub width: Span,
}

impl Span {
    pub const fn even(low: i32, high: i32) -> Span {
        Span { low, high: if high < low { low } else { high }, lean: Lean::Neither }
    }

    pub const fn exactly(value: i32) -> Span {
        Span::even(value, value)
    }

    /// A length from 1 to `high`.
    pub const fn length(high: i32) -> Span {
        Span { lean: Lean::Low, ..Span::even(1, high) }
    }

    /// The part of this span that lies within `low..=high`, or all of it if there is none.
    pub fn within(self, low: i32, high: i32) -> Span {
        let (low, high) = (low.max(self.low), high.min(self.high));
        if low <= high { Span { low, high, ..self } } else { self }
    }

    /// A value outside is spelled out, so that a bound which is too tight costs bits and loses no description.
    pub fn bits(self, value: i32) -> Bits {
        let count = (self.high - self.low + 1) as usize;
        let harmonic = |rank: i32| ((rank + 1) as Bits * (1..=count).map(|n| 1.0 / n as Bits).sum::<Bits>()).log2();
        match self.lean {
            _ if !(self.low..=self.high).contains(&value) => bits::uniform(count) + bits::integer(value),
            Lean::Neither => bits::uniform(count),
            Lean::Low => harmonic(value - self.low),
            Lean::High => harmonic(self.high - value),
        }
    }

    fn samples(self) -> impl Iterator<Item = i32> {
        (0..=self.high - self.low)
            .map(move |rank| if self.lean == Lean::High { self.high - rank } else { self.low + rank })
    }
}

impl Palette {
    fn bits(self, color: Color) -> Bits {
        let share: Bits = match (self, color) {
            (Palette::Background, BLACK) => 0.55,
            (Palette::Background, _) => 0.05,
            (Palette::Object, BLACK) => 0.028,
            (Palette::Object, _) => 0.108,
            (Palette::Cell(Base::Grid), _) => 0.1,
            (Palette::Cell(Base::Mask), _) | (Palette::Cell(_), CLEAR) => 0.5,
            (Palette::Cell(_), _) => 0.05,
        };
        -share.log2()
    }

    fn samples(self) -> Vec<Color> {
        match self {
            Palette::Background | Palette::Cell(Base::Grid) => (0..CLEAR).collect(),
            Palette::Object => (1..CLEAR).chain([BLACK]).collect(),
            Palette::Cell(Base::Mask) => vec![CLEAR, BLACK],
            Palette::Cell(_) => [CLEAR].into_iter().chain(0..CLEAR).collect(),
        }
    }
}

impl Canvas {
    /// A task's inputs and outputs.
    pub const ANY_GRID: Canvas = Canvas::up_to(Base::Grid, vector(MAX_SIDE, MAX_SIDE));

    pub const fn exactly(kind: Base, size: Vector) -> Canvas {
        Canvas { kind, height: Span::exactly(size.i), width: Span::exactly(size.j) }
    }

    pub const fn up_to(kind: Base, size: Vector) -> Canvas {
        Canvas { kind, height: Span::length(size.i), width: Span::length(size.j) }
    }

    /// The same, where cells may be clear.
    pub fn with_gaps(self) -> Canvas {
        Canvas { kind: if self.kind == Base::Grid { Base::Sprite } else { self.kind }, ..self }
    }

    pub fn largest(self) -> Vector {
        vector(self.height.high, self.width.high)
    }

    pub fn sizes(self) -> Distribution {
        Distribution::Vector(self.height, self.width)
    }

    pub fn positions(self) -> Distribution {
        Distribution::Vector(Span::even(0, self.height.high - 1), Span::even(0, self.width.high - 1))
    }

    /// The sprites that fit on this canvas at `corner`.
    pub fn room_at(self, corner: Vector) -> Canvas {
        let room = self.largest() - corner;
        Canvas::up_to(self.kind, vector(room.i.min(MAX_SIDE), room.j.min(MAX_SIDE)))
    }

    fn bits(self, grid: &Grid) -> Bits {
        let size = self.height.bits(grid.size().i) + self.width.bits(grid.size().j);
        let cells = grid.cells().len() as Bits;
        if self.kind == Base::Grid {
            return size + cells * bits::COLOR;
        }
        // The coloured cells as a bitmap or as a list. A tighter code would leave scattered cells no cheaper as
        // objects, and the search would never split them.
        let area = grid.area() as Bits;
        let shape = cells.min(area * (cells.log2() + 1.0) + 1.0);
        size + shape + if self.kind == Base::Mask { 0.0 } else { area * bits::COLOR }
    }

    fn samples(self, count: usize) -> impl Iterator<Item = Grid> {
        let color = if self.kind == Base::Sprite { CLEAR } else { BLACK };
        pairs(self.height, self.width, count).filter(|size| size.is_size()).map(move |size| Grid::filled(size, color))
    }
}

/// Pairs by the sum of their ranks.
fn pairs(first: Span, second: Span, count: usize) -> impl Iterator<Item = Vector> {
    let ranked = move |span: Span| span.samples().take(count).enumerate();
    let mut all: Vec<(usize, Vector)> =
        ranked(first).flat_map(|(a, i)| ranked(second).map(move |(b, j)| (a + b, vector(i, j)))).collect();
    all.sort_by_key(|&(rank, _)| rank);
    all.into_iter().map(|(_, pair)| pair)
}

impl Distribution {
    pub fn repeated(self, length: i32) -> Option<Distribution> {
        (0..=MAX_SIDE).contains(&length).then(|| Distribution::Sequence(vec![self; length as usize].into()))
    }

    pub fn items(&self) -> Option<&[Distribution]> {
        if let Distribution::Sequence(items) = self { Some(items) } else { None }
    }

    pub fn canvas(&self) -> Option<Canvas> {
        if let Distribution::Grid(canvas) | Distribution::Object(canvas) = self { Some(*canvas) } else { None }
    }

    /// The description length of `value`; infinite for a value of another type.
    pub fn bits(&self, value: &Value) -> Bits {
        match (self, value) {
            (Distribution::Int(span), Value::Int(number)) => span.bits(*number),
            (Distribution::Vector(i, j), Value::Vector(pair)) => i.bits(pair.i) + j.bits(pair.j),
            (Distribution::Color(palette), Value::Color(color)) => palette.bits(*color),
            // The domain is that of the recoloured sprite, and so is known.
            (Distribution::ColorMap, Value::ColorMap(map)) => map.pairs().count() as Bits * bits::COLOR,
            (Distribution::Motif | Distribution::Segmentation, _) => bits::constant(value),
            // The list of objects has paid for its order already, by giving a position to each in turn.
            (Distribution::Order, _) => 0.0,
            (Distribution::Grid(canvas), Value::Grid(grid)) => canvas.bits(grid),
            (Distribution::Object(canvas), Value::Object(corner, sprite)) => {
                canvas.positions().bits(&Value::Vector(*corner)) + canvas.room_at(*corner).bits(sprite)
            }
            (Distribution::Derived, _) => 0.0,
            (Distribution::Sequence(distributions), Value::Sequence(items)) if distributions.len() == items.len() => {
                distributions.iter().zip(items.iter()).map(|(distribution, item)| distribution.bits(item)).sum()
            }
            _ => Bits::INFINITY,
        }
    }

    /// Up to `count` values, the likeliest first.
    pub fn samples(&self, count: usize) -> Vec<Value> {
        fn first<Item: Into<Value>>(count: usize, items: impl IntoIterator<Item = Item>) -> Vec<Value> {
            items.into_iter().take(count).map(Into::into).collect()
        }
        match self {
            Distribution::Int(span) => first(count, span.samples()),
            Distribution::Vector(i, j) => first(count, pairs(*i, *j, count)),
            Distribution::Color(palette) => first(count, palette.samples()),
            Distribution::ColorMap => first(count, [ColorMap::default()]),
            Distribution::Motif => first(count, Motif::ALL),
            Distribution::Segmentation => first(count, Segmentation::ALL),
            Distribution::Order => first(count, Order::ALL),
            Distribution::Grid(canvas) => first(count, canvas.samples(count)),
            Distribution::Object(_) => first(count, [(Vector::ZERO, Grid::filled(Vector::ONE, BLACK))]),
            // Composing never reads a derived part.
            Distribution::Derived => first(count, [0]),
            Distribution::Sequence(items) => {
                let columns: Vec<Vec<Value>> = items.iter().map(|item| item.samples(count)).collect();
                let ranks = columns.iter().map(Vec::len).min().unwrap_or(1);
                (0..ranks).map(|rank| columns.iter().map(|column| column[rank].clone()).collect()).collect()
            }
        }
    }

    /// `value` with each scalar that stands for a sequence of equal items spelled out.
    pub fn broadcast(&self, value: &Value) -> Value {
        match (self.items(), value.items()) {
            (Some(slots), None) => slots.iter().map(|slot| slot.broadcast(value)).collect(),
            (Some(slots), Some(items)) if slots.len() == items.len() => {
                slots.iter().zip(items).map(|(slot, item)| slot.broadcast(item)).collect()
            }
            _ => value.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_sum_to_one() {
        let spans =
            [Lean::Neither, Lean::Low, Lean::High].map(|lean| Distribution::Int(Span { low: 2, high: 9, lean }));
        let cells = [Base::Grid, Base::Sprite, Base::Mask].map(Palette::Cell);
        let colors = cells.into_iter().chain([Palette::Background, Palette::Object]).map(Distribution::Color);
        for distribution in colors.chain(spans).chain([Distribution::Motif, Distribution::Segmentation]) {
            let mass: Bits = distribution.samples(100).iter().map(|value| (-distribution.bits(value)).exp2()).sum();
            assert!((mass - 1.0).abs() < 1e-3, "{distribution:?} has mass {mass}");
        }
    }

    #[test]
    fn a_scalar_stands_for_equal_items() {
        let matrix = Distribution::Motif.repeated(2).unwrap().repeated(2).unwrap();
        assert_eq!(matrix.broadcast(&Value::written("[1, 2]")), Value::written("[[1, 1], [2, 2]]"));
    }
}
