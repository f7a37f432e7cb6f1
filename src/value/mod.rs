//! Values, their types and distributions, and the store that interns them.

#[cfg(test)]
pub(crate) mod arbitrary;
pub(crate) mod bits;
mod color_map;
pub(crate) mod correction;
mod distribution;
mod end;
pub(crate) mod fact;
mod interned;
mod order;
mod store;
mod types;
#[cfg(test)]
mod written;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::grid::{CLEAR, COLOR_NAMES, Color, Directions, Grid, Habit, Mask, Motif, Symmetry, Vector, vector};
use crate::scene::Segmentation;
pub(crate) use color_map::ColorMap;
pub(crate) use distribution::{Canvas, Distribution, Lean, Palette, Span};
pub(crate) use end::End;
pub(crate) use interned::Interned;
pub(crate) use order::Order;
pub(crate) use store::{Id, Ids, Nested, Store};
pub(crate) use types::{Base, Type};

/// Anything that a program computes with. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Value {
    Int(i32),
    Vector(Vector),
    Color(Color),
    ColorMap(ColorMap),
    Motif(Motif),
    Order(Order),
    Symmetry(Symmetry),
    Segmentation(Segmentation),
    Directions(Directions),
    End(End),
    Habit(Habit),
    /// A full grid, a sprite, or a mask (a sprite whose only colour is black).
    Grid(Arc<Grid>),
    /// A sprite and the position of its top left corner.
    Object(Vector, Arc<Grid>),
    /// Items of one type. Nested sequences may be ragged.
    Sequence(Arc<[Value]>),
}

/// Declares the accessor of a variant, and the conversion into it.
macro_rules! scalar {
    ($($accessor:ident: $variant:ident($content:ty)),* $(,)?) => {$(
        impl Value {
            #[inline]
            pub fn $accessor(&self) -> Option<$content> {
                if let Value::$variant(content) = self { Some(*content) } else { None }
            }
        }
        impl From<$content> for Value {
            fn from(content: $content) -> Value {
                Value::$variant(content)
            }
        }
    )*};
}

scalar! {
    int: Int(i32),
    vector: Vector(Vector),
    color: Color(Color),
    color_map: ColorMap(ColorMap),
    motif: Motif(Motif),
    symmetry: Symmetry(Symmetry),
    segmentation: Segmentation(Segmentation),
    directions: Directions(Directions),
    end: End(End),
    habit: Habit(Habit),
}

impl Value {
    /// The cells of a grid or of an object.
    #[inline]
    pub fn grid(&self) -> Option<&Grid> {
        self.object().map(|(_, grid)| grid)
    }

    /// An object's corner and sprite. A plain grid lies at the origin.
    #[inline]
    pub fn object(&self) -> Option<(Vector, &Grid)> {
        match self {
            Value::Grid(grid) => Some((Vector::ZERO, grid)),
            Value::Object(corner, sprite) => Some((*corner, sprite)),
            _ => None,
        }
    }

    /// The corner and size of the box of a picture's coloured cells.
    pub fn bounds(&self) -> Option<(Vector, Vector)> {
        let (corner, sprite) = self.object()?;
        sprite.shape().bounds().map(|(first, size)| (corner + first, size))
    }

    /// A picture's coloured cells, as far as a grid can have them.
    pub fn cells(&self) -> Option<Mask> {
        self.object().map(|(corner, sprite)| sprite.shape().shifted(corner))
    }

    #[inline]
    pub fn items(&self) -> Option<&[Value]> {
        if let Value::Sequence(items) = self { Some(items) } else { None }
    }

    /// The grid that sequences of colours make, if they are of one length.
    pub fn grid_of_rows(rows: &[Value]) -> Option<Grid> {
        let size = vector(rows.len() as i32, rows.first()?.items()?.len() as i32);
        if !size.is_size() {
            return None;
        }
        let mut grid = Grid::filled(size, CLEAR);
        for (i, row) in (0..).zip(rows) {
            for (j, cell) in (0..).zip(row.items().filter(|row| row.len() == size.j as usize)?) {
                grid[vector(i, j)] = cell.color()?;
            }
        }
        Some(grid)
    }
}

impl From<Order> for Value {
    fn from(order: Order) -> Value {
        Value::Order(order)
    }
}

impl From<Grid> for Value {
    fn from(grid: Grid) -> Value {
        Value::Grid(Arc::new(grid))
    }
}

impl From<(Vector, Grid)> for Value {
    fn from((corner, sprite): (Vector, Grid)) -> Value {
        Value::Object(corner, Arc::new(sprite))
    }
}

impl<Item: Into<Value>> FromIterator<Item> for Value {
    fn from_iter<Items: IntoIterator<Item = Item>>(items: Items) -> Value {
        Value::Sequence(items.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Int(number) => write!(f, "{number}"),
            Value::Vector(vector) => write!(f, "{vector}"),
            Value::Color(color) => f.write_str(COLOR_NAMES[usize::from(*color)]),
            Value::ColorMap(map) => write!(f, "{map}"),
            Value::Motif(motif) => write!(f, "{motif:?}"),
            Value::Order(order) => f.write_str(order.name()),
            Value::Symmetry(symmetry) => f.write_str(symmetry.name()),
            Value::Segmentation(segmentation) => f.write_str(segmentation.name()),
            Value::Directions(directions) => write!(f, "{directions}"),
            Value::End(end) => f.write_str(end.name()),
            Value::Habit(habit) => write!(f, "{habit}"),
            Value::Grid(grid) => write!(f, "{grid:?}"),
            Value::Object(corner, sprite) => write!(f, "{sprite:?} at {corner}"),
            Value::Sequence(items) => {
                write!(f, "[{}]", items.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
