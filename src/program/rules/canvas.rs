//! A canvas: a new grid, which later passes paint on from the items of the grids before it.

use serde::{Deserialize, Serialize};

use super::extraction::Extraction;
use crate::grid::{CLEAR, Grid, MAX_SIDE, Vector};
use crate::program::term::{Bill, Names, Reader, Term};
use crate::value::bits::Bits;

/// Its terms are about no item.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Canvas {
    /// Of one colour. Without a size it is as large as a grid can be, and is cut down once it is painted.
    Blank {
        size: Option<Term>,
        color: Term,
    },
    /// Any picture, on the background.
    Picture(Term),
    Pieces(Extraction),
}

impl Canvas {
    pub fn bits(&self) -> Bits {
        const BLANK_BITS: Bits = 2.0;
        let mut bill = Bill::default();
        match self {
            Canvas::Blank { .. } => BLANK_BITS + self.terms().into_iter().map(|term| bill.charge(term)).sum::<Bits>(),
            Canvas::Picture(picture) => picture.bits(),
            Canvas::Pieces(extraction) => extraction.bits(),
        }
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        match self {
            Canvas::Blank { size, color } => {
                let size = size.as_ref().map_or(Some(Vector::ONE * MAX_SIDE), |size| reader.size(size))?;
                Some(Grid::filled(size, reader.value(color)?.color().filter(|&color| color != CLEAR)?))
            }
            Canvas::Picture(picture) => Some(reader.value(picture)?.grid()?.replace(CLEAR, reader.scene.background)),
            Canvas::Pieces(extraction) => extraction.apply(reader),
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Canvas::Blank { size, color } => size.iter().chain([color]).collect(),
            Canvas::Picture(picture) => vec![picture],
            Canvas::Pieces(extraction) => extraction.terms().collect(),
        }
    }

    pub fn print(&self, names: &Names) -> String {
        match self {
            Canvas::Blank { size, color } => {
                let size = size.as_ref().map_or("any size".to_owned(), |size| format!("size {}", names.term(size)));
                format!("start a canvas of {size} in {}", names.term(color))
            }
            Canvas::Picture(picture) => format!("start from {}", names.term(picture)),
            Canvas::Pieces(extraction) => extraction.print(names),
        }
    }
}
