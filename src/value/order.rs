//! The orders in which objects are listed.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::grid::{Grid, Vector};

/// Each order survives a different kind of change, so that some order lists input and output objects alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Order {
    /// The largest first, then by colour and shape. Survives moves.
    Area,
    /// From the top, then from the left. Survives recolouring.
    Row,
    /// From the left, then from the top. Survives falling.
    Column,
    /// By main colour, then by position. Survives growth.
    Color,
}

impl Order {
    pub const ALL: [Order; 4] = [Order::Area, Order::Row, Order::Column, Order::Color];

    pub fn sort<'a, Object>(self, objects: &mut [Object], view: impl Fn(&Object) -> (Vector, &'a Grid)) {
        let main_color = |sprite: &Grid| sprite.colors().first().copied();
        match self {
            Order::Area => objects.sort_by_cached_key(|object| {
                let (corner, sprite) = view(object);
                (Reverse(sprite.area()), main_color(sprite), sprite, corner)
            }),
            Order::Row => objects.sort_by_key(|object| view(object).0),
            Order::Column => objects.sort_by_key(|object| view(object).0.transposed()),
            Order::Color => objects.sort_by_cached_key(|object| (main_color(view(object).1), view(object).0)),
        }
    }

    pub fn name(self) -> &'static str {
        ["byArea", "byRow", "byColumn", "byMainColor"][self as usize]
    }
}
