//! A stack: a canvas and the layers that paint it, each made of terms over the input.
//!
//! A cell takes its colour from the topmost layer that paints it, and the background colour if none does. Layers are
//! independent of each other, so a search pays for a long stack with a sum of efforts rather than a product.

mod placement;
mod size;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::term::{Bill, Names, Node, Reader, Term, Variable};
use super::{Exhibit, Form, Side, background_bits};
use crate::grid::{CLEAR, Given, Grid, Vector};
use crate::scene::Background;
use crate::value::Value;
use crate::value::bits::Bits;
pub(crate) use placement::Placement;
pub(crate) use size::{Axis, Length, Scaling, Size};

/// Saying that one more layer follows, and how many stencils it has.
pub(crate) const LAYER_BITS: Bits = 3.0;
/// Saying which side of a stencil is painted.
pub(crate) const STENCIL_BITS: Bits = 1.0;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Stack {
    pub background: Background,
    pub size: Size,
    /// The topmost first.
    pub layers: Vec<Layer>,
}

/// Paints where `paint` has a colour and every stencil lets it through.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Layer {
    pub paint: Piece,
    pub stencils: Vec<Stencil>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Stencil {
    pub piece: Piece,
    /// Whether paint goes on the piece's clear cells rather than on its coloured ones.
    pub outside: bool,
}

/// A sprite or a plain colour, laid on the canvas.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Piece {
    pub term: Term,
    pub placement: Placement,
}

impl Piece {
    fn draw(&self, reader: &Reader, canvas: Vector) -> Option<Grid> {
        Some(self.placement.lay(&reader.value(&self.term)?, canvas)?.into_owned())
    }
}

impl Layer {
    fn draw(&self, reader: &Reader, canvas: Vector) -> Option<Grid> {
        self.stencils.iter().try_fold(self.paint.draw(reader, canvas)?, |paint, stencil| {
            let through = |color, cut| if (cut == CLEAR) == stencil.outside { color } else { CLEAR };
            paint.zip(&stencil.piece.draw(reader, canvas)?, through)
        })
    }

    /// Whether the layer is just `variable`, with no stencil.
    pub fn is_plain(&self, variable: Variable) -> bool {
        self.stencils.is_empty()
            && self.paint.placement == Placement::InPlace
            && *self.paint.term.node() == Node::Variable(variable)
    }

    fn print(&self, names: &Names) -> String {
        if self.paint.term.is_wide_open() {
            return "and ?".to_owned();
        }
        let piece = |piece: &Piece| format!("{}{}", names.term(&piece.term), piece.placement);
        let stencil = |it: &Stencil| format!(" {} {}", if it.outside { "outside" } else { "within" }, piece(&it.piece));
        piece(&self.paint) + &self.stencils.iter().map(stencil).collect::<String>()
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        std::iter::once(&self.paint).chain(self.stencils.iter().map(|stencil| &stencil.piece))
    }
}

impl Stack {
    fn reader(&self, given: Given) -> Reader {
        Reader::new(given, self.background.of(given.input))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        // A size that is that of one picture names it once.
        let width = Some(&self.size.width.of).filter(|&width| *width != self.size.height.of);
        self.pieces().map(|piece| &piece.term).chain([&self.size.height.of]).chain(width)
    }

    fn output(&self, given: Given) -> Option<Grid> {
        let reader = self.reader(given);
        let canvas = self.size.evaluate(&reader)?;
        let mut output = Grid::filled(canvas, self.background.of(given.input));
        for layer in self.layers.iter().rev() {
            output.draw(Vector::ZERO, &layer.draw(&reader, canvas)?);
        }
        Some(output)
    }

    /// For each piece, whether it shows on the canvas, and whether it has the canvas's size.
    fn habits(&self, given: Given) -> Option<Vec<bool>> {
        let reader = self.reader(given);
        let canvas = self.size.evaluate(&reader)?;
        let mut habits = Vec::new();
        for piece in self.pieces() {
            let value = reader.value(&piece.term)?;
            habits.push(piece.placement.lay(&value, canvas)?.area() > 0);
            habits.push(piece.placement == Placement::InPlace || value.grid().is_some_and(|own| own.size() == canvas));
        }
        Some(habits)
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.layers.iter().flat_map(Layer::pieces)
    }
}

impl Form for Stack {
    fn run(&self, given: Given) -> Vec<Grid> {
        self.output(given).into_iter().collect()
    }

    fn bits(&self) -> Bits {
        let mut bill = Bill::default();
        let frames = self.layers.iter().map(|layer| LAYER_BITS + STENCIL_BITS * layer.stencils.len() as Bits);
        let pieces: Bits = self.pieces().map(|piece| piece.placement.bits() + bill.charge(&piece.term)).sum();
        background_bits(self.background) + frames.sum::<Bits>() + pieces + self.size.bits(&mut bill)
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.terms().for_each(|term| term.list_primitives(names));
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        self.terms().for_each(|term| term.list_nestings(pairs));
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let reader = self.reader(given);
        let names = Names::of(self.terms());
        let calls = self.pieces().filter(|piece| piece.term.node().primitive().is_some());
        let found = calls.filter_map(|piece| {
            let value = reader.value(&piece.term)?;
            Some(Exhibit { side: Side::Input, label: names.term(&piece.term), value })
        });
        let canvas = self.size.evaluate(&reader);
        let painted = self.layers.iter().filter_map(|layer| {
            let value = layer.draw(&reader, canvas?)?.into();
            Some(Exhibit { side: Side::Output, label: layer.print(&names), value })
        });
        found.chain(painted).collect()
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let seen: Vec<Vec<bool>> = seen.iter().filter_map(|&given| self.habits(given)).collect();
        let is_broken = |&(habit, kept): &(usize, bool)| !kept && seen.iter().all(|habits| habits[habit]);
        self.habits(new).unwrap_or_default().into_iter().enumerate().filter(is_broken).count()
    }
}

impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = Names::of(self.terms());
        names.definitions().try_for_each(|line| writeln!(f, "{line}"))?;
        match self.background {
            Background::Fixed(color) => write!(f, "stack on {}", Value::Color(color))?,
            Background::Commonest => write!(f, "stack on the commonest colour")?,
        }
        write!(f, ", {}", self.size.print(&names))?;
        self.layers.iter().try_for_each(|layer| write!(f, "\n  {}", layer.print(&names)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::program::term::REFERENCE_BITS;

    const HOLES: &str = "stack on grey, the size of figure\n interior(figure)";

    #[test]
    fn unpainted_cells_take_the_background() {
        assert_eq!(written(HOLES).run(&Grid::drawn("515 151 515")), [Grid::drawn("555 505 555")]);
    }

    #[test]
    fn a_repeated_call_costs_a_reference() {
        let twice = written(&format!("{HOLES}\n interior(figure)"));
        assert!((twice.bits() - written(HOLES).bits() - LAYER_BITS - REFERENCE_BITS).abs() < 1e-3);
    }

    #[test]
    fn a_piece_that_first_vanishes_on_a_test_input_is_a_surprise() {
        let (ring, line) = (Grid::drawn("515 151 515"), Grid::drawn("555 111 555"));
        let [ring, line] = [&ring, &line].map(Given::from);
        assert_eq!(written(HOLES).surprises(&[ring], line), 1);
        assert_eq!(written(HOLES).surprises(&[ring, line], line), 0);
    }
}
