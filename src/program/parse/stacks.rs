//! Stacks from text.

use anyhow::{Result, ensure};

use super::holes::settled;
use super::terms::Scope;
use super::text::Text;
use crate::grid::Color;
use crate::program::stack::{Axis, Layer, Length, Piece, Placement, Scaling, Size, Stack, Stencil};
use crate::scene::Background;
use crate::value::Type;

/// The first line, which gives the canvas.
pub(super) fn heading(scope: &Scope, text: &mut Text) -> Result<Stack> {
    text.expect("stack on")?;
    let fixed = (!text.skip("the commonest colour")).then(|| text.constant(Type::COLOR)).transpose()?;
    let background = fixed.map_or(Background::Commonest, |color| Background::Fixed(color as Color));
    text.expect(",")?;
    let size = if text.skip("the size of") {
        let of = scope.typed(text, Type::PICTURE)?;
        let [height, width] = Axis::BOTH.map(|axis| Length { of: of.clone(), axis, scaling: Scaling::NONE });
        Size { height, width }
    } else {
        let height = length(scope, text, Axis::Height)?;
        text.expect("by")?;
        Size { height, width: length(scope, text, Axis::Width)? }
    };
    Ok(Stack { background, size, layers: Vec::new() })
}

fn length(scope: &Scope, text: &mut Text, own: Axis) -> Result<Length> {
    let side = Axis::BOTH.into_iter().zip(["height of", "width of"]).find(|(_, words)| text.skip(words));
    let ty = side.map_or(Type::INT, |_| Type::PICTURE);
    let of = settled(scope.atom(text)?, ty);
    ensure!(of.ty() == ty, "a length is a number, or a side of a picture");
    let mut after = |sign: &str, otherwise: u8| if text.skip(sign) { text.number() } else { Ok(otherwise) };
    let (times, per) = (after("*", 1)?, after("/", 1)?);
    let plus = i8::try_from(after("+", 0)?)? - i8::try_from(after("-", 0)?)?;
    Ok(Length { of, axis: side.map_or(own, |(axis, _)| axis), scaling: Scaling { times, per, plus } })
}

pub(super) fn layer(scope: &Scope, text: &mut Text) -> Result<Layer> {
    if text.skip("and ?") {
        return Ok(Layer::any());
    }
    let (paint, mut stencils) = (piece(scope, text)?, Vec::new());
    while let Some(side) = text.word(|word| ["within", "outside"].into_iter().position(|side| side == word)) {
        stencils.push(Stencil { piece: piece(scope, text)?, outside: side == 1 });
    }
    Ok(Layer { paint, stencils })
}

fn piece(scope: &Scope, text: &mut Text) -> Result<Piece> {
    use Placement::{Aligned, InPlace, Mirrored, Panel, Poured, Repeated, Stretched, Tiled};
    let term = settled(scope.term(text)?, Type::PICTURE);
    ensure!([Type::PICTURE, Type::COLOR].contains(&term.ty()), "{term} is neither a picture nor a colour");
    if text.skip("as panel") {
        let panel = text.vector()?;
        return Ok(Piece { term, placement: Panel(panel.i.try_into()?, panel.j.try_into()?) });
    }
    let mut worded =
        [Mirrored, Tiled, Repeated, Stretched, Poured].into_iter().chain((0..9).map(|at| Aligned(at / 3, at % 3)));
    Ok(Piece { term, placement: worded.find(|placement| text.skip(&placement.to_string())).unwrap_or(InPlace) })
}
