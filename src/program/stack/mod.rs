//! A stack: a canvas and the layers that paint it, each made of expressions over the input.
//!
//! A cell takes its colour from the topmost layer that paints it, and the background colour if none does. Layers are
//! independent of each other, so a search pays for a long stack with a sum of efforts rather than a product.

mod placement;
mod price;
mod size;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Expression, Form, Path, Side};
use crate::grid::{BLACK, CLEAR, Color, Given, Grid, Vector};
use crate::value::Value;
use crate::value::bits::{self, Bits};
pub(crate) use placement::Placement;
pub(crate) use price::{Bill, LAYER_BITS, REFERENCE_BITS, STENCIL_BITS, constant_argument_bits};
pub(crate) use size::{Axis, Length, Scaling, Size};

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
    pub expression: Expression,
    pub placement: Placement,
}

/// Which colour of an input counts as empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Background {
    Fixed(Color),
    Commonest,
}

impl Background {
    pub fn of(self, input: &Grid) -> Color {
        match self {
            Background::Fixed(color) => color,
            Background::Commonest => input.commonest(),
        }
    }

    fn bits(self) -> Bits {
        match self {
            Background::Fixed(BLACK) => 1.0,
            Background::Commonest => 2.0,
            Background::Fixed(_) => 2.0 + bits::COLOR,
        }
    }
}

/// What a stack's expressions start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    /// The input with its background made clear.
    Figure,
    Background,
    Input,
    /// The aid with its background made clear.
    Aid,
}

impl Variable {
    pub const ALL: [Variable; 4] = [Variable::Figure, Variable::Background, Variable::Input, Variable::Aid];

    pub fn expression(self) -> Expression {
        Expression::Variable(self.path())
    }

    fn path(self) -> Path {
        if self == Variable::Input { Path::ROOT } else { Path::ROOT.child(self as usize) }
    }

    fn at(path: Path) -> Option<Variable> {
        Variable::ALL.into_iter().find(|variable| variable.path() == path)
    }

    pub fn value(self, Given { input, aid }: Given, background: Background) -> Option<Value> {
        let figure = |grid: &Grid| grid.replace(background.of(grid), CLEAR).into();
        match self {
            Variable::Figure => Some(figure(input)),
            Variable::Background => Some(background.of(input).into()),
            Variable::Input => Some(input.clone().into()),
            Variable::Aid => aid.map(figure),
        }
    }

    pub fn bits(self) -> Bits {
        [1.0, 2.0, 3.0, 3.0][self as usize]
    }
}

fn print(expression: &Expression) -> String {
    let name = |variable: Variable| ["figure", "background", "input", "aid"][variable as usize];
    expression.print(&|path| Variable::at(path).map_or("?", name).to_owned())
}

/// The variables' values for one input.
struct Scope([Option<Value>; Variable::ALL.len()]);

impl Scope {
    fn new(given: Given, background: Background) -> Scope {
        Scope(Variable::ALL.map(|variable| variable.value(given, background)))
    }

    fn evaluate(&self, expression: &Expression) -> Option<Value> {
        expression.evaluate(&|path| self.0[Variable::at(path)? as usize].clone())
    }
}

impl Piece {
    fn draw(&self, scope: &Scope, canvas: Vector) -> Option<Grid> {
        Some(self.placement.lay(&scope.evaluate(&self.expression)?, canvas)?.into_owned())
    }
}

impl Layer {
    fn draw(&self, scope: &Scope, canvas: Vector) -> Option<Grid> {
        self.stencils.iter().try_fold(self.paint.draw(scope, canvas)?, |paint, stencil| {
            let through = |color, cut| if (cut == CLEAR) == stencil.outside { color } else { CLEAR };
            paint.zip(&stencil.piece.draw(scope, canvas)?, through)
        })
    }

    /// Whether the layer is just `variable`, with no stencil.
    pub fn is_plain(&self, variable: Variable) -> bool {
        self.stencils.is_empty()
            && self.paint == Piece { expression: variable.expression(), placement: Placement::InPlace }
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        std::iter::once(&self.paint).chain(self.stencils.iter().map(|stencil| &stencil.piece))
    }
}

impl Stack {
    fn output(&self, given: Given) -> Option<Grid> {
        let scope = Scope::new(given, self.background);
        let canvas = self.size.evaluate(&scope)?;
        let mut output = Grid::filled(canvas, self.background.of(given.input));
        for layer in self.layers.iter().rev() {
            output.draw(Vector::ZERO, &layer.draw(&scope, canvas)?);
        }
        Some(output)
    }

    /// For each piece, whether it shows on the canvas, and whether it has the canvas's size.
    fn habits(&self, given: Given) -> Option<Vec<bool>> {
        let scope = Scope::new(given, self.background);
        let canvas = self.size.evaluate(&scope)?;
        let mut habits = Vec::new();
        for piece in self.pieces() {
            let value = scope.evaluate(&piece.expression)?;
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
        let pieces: Bits = self.pieces().map(|piece| piece.placement.bits() + bill.charge(&piece.expression)).sum();
        self.background.bits() + frames.sum::<Bits>() + pieces + self.size.bits(&mut bill)
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        let expressions = self.pieces().map(|piece| &piece.expression).chain(self.size.expressions());
        expressions.for_each(|expression| expression.list_primitives(names));
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        for piece in self.pieces() {
            piece.expression.walk(&mut |outer| {
                if let Expression::Call { function, arguments, .. } = outer
                    && let Some(Expression::Call { function: inner, .. }) = arguments.first()
                {
                    pairs.push([function.name(), inner.name()]);
                }
            });
        }
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let scope = Scope::new(given, self.background);
        let calls = self.pieces().filter(|piece| matches!(piece.expression, Expression::Call { .. }));
        let found = calls.filter_map(|piece| {
            let value = scope.evaluate(&piece.expression)?;
            Some(Exhibit { side: Side::Input, label: print(&piece.expression), value })
        });
        let canvas = self.size.evaluate(&scope);
        let painted = self.layers.iter().filter_map(|layer| {
            let value = layer.draw(&scope, canvas?)?.into();
            Some(Exhibit { side: Side::Output, label: layer.to_string(), value })
        });
        found.chain(painted).collect()
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let seen: Vec<Vec<bool>> = seen.iter().filter_map(|&given| self.habits(given)).collect();
        let is_broken = |&(habit, kept): &(usize, bool)| !kept && seen.iter().all(|habits| habits[habit]);
        self.habits(new).unwrap_or_default().into_iter().enumerate().filter(is_broken).count()
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", print(&self.expression), self.placement)
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.paint)?;
        let word = |stencil: &Stencil| if stencil.outside { "outside" } else { "within" };
        self.stencils.iter().try_for_each(|stencil| write!(f, " {} {}", word(stencil), stencil.piece))
    }
}

impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.background {
            Background::Fixed(color) => write!(f, "stack on {}", Value::Color(color))?,
            Background::Commonest => write!(f, "stack on the commonest colour")?,
        }
        write!(f, ", {}", self.size)?;
        self.layers.iter().try_for_each(|layer| write!(f, "\n  {layer}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitives::Named;

    /// A stack of the input's size, with a layer for the holes of each expression in `outlines`.
    fn filling(outlines: &[Expression]) -> Stack {
        let holes = |outline: &Expression| {
            let function = Named::find("interior").unwrap();
            let expression = Expression::Call { function, layers: 0, arguments: vec![outline.clone()] };
            Layer { paint: Piece { expression, placement: Placement::InPlace }, stencils: Vec::new() }
        };
        let side = |axis| Length { of: Variable::Figure.expression(), axis, scaling: Scaling::NONE };
        let size = Size { height: side(Axis::Height), width: side(Axis::Width) };
        Stack { background: Background::Fixed(5), size, layers: outlines.iter().map(holes).collect() }
    }

    #[test]
    fn unpainted_cells_take_the_background() {
        let stack = filling(&[Variable::Figure.expression()]);
        assert_eq!(stack.run((&Grid::drawn("515 151 515")).into()), [Grid::drawn("555 505 555")]);
    }

    #[test]
    fn a_repeated_call_costs_a_reference() {
        let figure = Variable::Figure.expression();
        let (once, twice) = (filling(std::slice::from_ref(&figure)), filling(&[figure.clone(), figure]));
        assert!((twice.bits() - once.bits() - LAYER_BITS - REFERENCE_BITS).abs() < 1e-3);
    }

    #[test]
    fn a_piece_that_first_vanishes_on_a_test_input_is_a_surprise() {
        let stack = filling(&[Variable::Figure.expression()]);
        let (ring, line) = (Grid::drawn("515 151 515"), Grid::drawn("555 111 555"));
        let [ring, line] = [&ring, &line].map(Given::from);
        assert_eq!(stack.surprises(&[ring], line), 1);
        assert_eq!(stack.surprises(&[ring, line], line), 0);
    }
}
