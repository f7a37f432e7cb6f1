//! Ways to lay a sprite on a canvas. They are the last step of a piece, and the only one that knows the output's size.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::grid::{CLEAR, Grid, Vector, vector};
use crate::value::Value;
use crate::value::bits::{self, Bits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Placement {
    /// Where it was in the input.
    InPlace,
    /// Against the start (0), in the middle (1) or against the end (2) of the rows, then of the columns.
    Aligned(u8, u8),
    /// As the tile in this row and column of a canvas tiled by its like.
    Panel(u8, u8),
    /// Repeated on all sides of where it was.
    Repeated,
    /// Repeated from the top left corner.
    Tiled,
    /// Repeated from the top left corner, each copy the mirror image of its neighbours.
    Mirrored,
    /// Scaled up or down by whole factors to fill the canvas.
    Stretched,
    /// Its coloured cells alone, filling the canvas in reading order.
    Poured,
}

impl Placement {
    pub const CORNER: Placement = Placement::Aligned(0, 0);

    /// `value` on a clear canvas. A plain colour fills it.
    pub fn lay(self, value: &Value, canvas: Vector) -> Option<Cow<'_, Grid>> {
        if let Some(color) = value.color() {
            return Some(Cow::Owned(Grid::filled(canvas, color)));
        }
        let (corner, sprite) = value.object()?;
        let size = sprite.size();
        let at = |corner: Vector| {
            if corner == Vector::ZERO && size == canvas {
                return Cow::Borrowed(sprite);
            }
            let mut sheet = Grid::filled(canvas, CLEAR);
            sheet.draw(corner, sprite);
            Cow::Owned(sheet)
        };
        let sampled =
            |row: &dyn Fn(i32) -> i32, column: &dyn Fn(i32) -> i32| Cow::Owned(sprite.sample(canvas, row, column));
        let slack = canvas - size;
        let divides = |a: i32, b: i32| a.max(b) % a.min(b) == 0;
        Some(match self {
            Placement::InPlace => at(corner),
            Placement::Aligned(i, j) => at(vector(slack.i * i32::from(i) / 2, slack.j * i32::from(j) / 2)),
            Placement::Panel(i, j) => at(vector(size.i * i32::from(i), size.j * i32::from(j))),
            Placement::Repeated => {
                sampled(&|i| (i - corner.i).rem_euclid(size.i), &|j| (j - corner.j).rem_euclid(size.j))
            }
            Placement::Tiled => sampled(&|i| i % size.i, &|j| j % size.j),
            Placement::Mirrored => sampled(&|i| folded(i, size.i), &|j| folded(j, size.j)),
            Placement::Stretched if !(divides(size.i, canvas.i) && divides(size.j, canvas.j)) => return None,
            Placement::Stretched => sampled(&|i| i * size.i / canvas.i, &|j| j * size.j / canvas.j),
            Placement::Poured => {
                let mut colors = sprite.cells().iter().copied().filter(|&color| color != CLEAR);
                Cow::Owned(Grid::from_fn(canvas, |_| colors.next().unwrap_or(CLEAR)))
            }
        })
    }

    pub fn bits(self) -> Bits {
        match self {
            Placement::InPlace => 0.0,
            Placement::CORNER => 1.0,
            Placement::Stretched | Placement::Tiled => 3.0,
            Placement::Mirrored | Placement::Repeated => 4.0,
            Placement::Panel(i, j) => 1.0 + bits::elias(usize::from(i) + usize::from(j) + 1),
            Placement::Aligned(..) | Placement::Poured => 6.0,
        }
    }
}

/// Walks to and fro over `0..length`, repeating the ends.
fn folded(index: i32, length: i32) -> i32 {
    let phase = index % (2 * length);
    phase.min(2 * length - 1 - phase)
}

/// Written after the piece, and empty for the usual placement.
impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let word = |words: [&'static str; 3], index: u8| words[usize::from(index.min(2))];
        match *self {
            Placement::InPlace => Ok(()),
            Placement::Aligned(i, j) => {
                write!(f, " at {} {}", word(["top", "middle", "bottom"], i), word(["left", "centre", "right"], j))
            }
            Placement::Panel(i, j) => write!(f, " as panel ({i}, {j})"),
            Placement::Repeated => f.write_str(" repeated"),
            Placement::Tiled => f.write_str(" tiled"),
            Placement::Mirrored => f.write_str(" tiled with mirrors"),
            Placement::Stretched => f.write_str(" stretched"),
            Placement::Poured => f.write_str(" poured"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_placement_lays_a_sprite_its_own_way() {
        let expectations = [
            (Placement::InPlace, "...... .1.2.."),
            (Placement::Aligned(0, 2), "...1.2 ......"),
            (Placement::Panel(1, 1), "...... ...1.2"),
            (Placement::Repeated, "21.21. 21.21."),
            (Placement::Tiled, "1.21.2 1.21.2"),
            (Placement::Mirrored, "1.22.1 1.22.1"),
            (Placement::Stretched, "11..22 11..22"),
            (Placement::Poured, "12.... ......"),
        ];
        let sprite = Value::written("<1.2> at (1, 1)");
        for (placement, expected) in expectations {
            assert_eq!(*placement.lay(&sprite, vector(2, 6)).unwrap(), Grid::drawn(expected), "{placement:?}");
        }
        assert_eq!(Placement::Stretched.lay(&sprite, vector(2, 5)), None);
    }
}
