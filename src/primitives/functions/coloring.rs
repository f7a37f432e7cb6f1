//! Functions that keep, drop and exchange colours.

use indexmap::IndexSet;

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_COLOR, colors, ends, main_color, redrawn};
use crate::grid::{CLEAR, Color, Connectivity, Grid, Mask};
use crate::primitives::ours;
use crate::value::{ColorMap, End, Type, Value};

const SPRITE_AND_END: &[Type] = &[Type::SPRITE, Type::END];

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("only", "The cells of one colour"), SPRITE_AND_COLOR, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(only(sprite, a[1].color()?)))
    })
    .with_constants(colors),
    Function::new(ours("without", "One colour made clear"), SPRITE_AND_COLOR, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(sprite.replace(a[1].color()?, CLEAR)))
    })
    .with_constants(colors),
    Function::new(
        ours("keepColor", "The cells of the most or least frequent colour"),
        SPRITE_AND_END,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| Some(only(sprite, color_at_end(a)?))),
    )
    .with_constants(ends),
    Function::new(
        ours("dropColor", "The most or least frequent colour made clear"),
        SPRITE_AND_END,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| Some(sprite.replace(color_at_end(a)?, CLEAR))),
    )
    .with_constants(ends),
    Function::new(ours("inColor", "All in the most or least frequent colour"), SPRITE_AND_END, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(plain(sprite, color_at_end(a)?)))
    })
    .with_constants(ends),
    Function::new(
        ours("inOrder", "The colours in the order in which they first appear"),
        SPRITE,
        Type::COLOR.sequence(),
        |a| {
            let colors: IndexSet<Color> =
                a[0].grid()?.cells().iter().copied().filter(|&color| color != CLEAR).collect();
            Some(colors.into_iter().map(Value::Color).collect())
        },
    ),
    Function::new(ours("tinted", "Every coloured cell in one colour"), SPRITE_AND_COLOR, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(plain(sprite, a[1].color()?)))
    }),
    Function::new(ours("colorAt", "The colour at a position"), &[Type::OBJECT, Type::VECTOR], Type::COLOR, |a| {
        let (corner, sprite) = a[0].object()?;
        Some(sprite.get(a[1].vector()? - corner).filter(|&color| color != CLEAR)?.into())
    }),
    Function::new(
        ours("becomes", "The map that changes one colour"),
        &[Type::COLOR, Type::COLOR],
        Type::COLOR_MAP,
        |a| Some(ColorMap::of([(a[0].color()?, a[1].color()?)])?.into()),
    ),
    Function::new(
        ours("alongWith", "Two maps at once, if they agree"),
        &[Type::COLOR_MAP, Type::COLOR_MAP],
        Type::COLOR_MAP,
        |a| Some(ColorMap::of(a[0].color_map()?.pairs().chain(a[1].color_map()?.pairs()))?.into()),
    ),
    Function::new(ours("negative", "The clear cells in the most frequent colour"), SPRITE, Type::SPRITE, |a| {
        let color = main_color(a[0].grid()?)?;
        redrawn(&a[0], |sprite| Some(sprite.map(|own| if own == CLEAR { color } else { CLEAR })))
    }),
    Function::new(
        ours("reverseColors", "The colours exchanged, first to appear with last to appear"),
        SPRITE,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| Some(reverse_colors(sprite))),
    ),
    Function::new(
        ours("voronoi", "Each clear cell in the colour of the one nearest cell"),
        SPRITE,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| Some(voronoi(sprite))),
    )
    .with_effort(60),
];

fn color_at_end(arguments: &[Value]) -> Option<Color> {
    let sprite = arguments[0].grid()?;
    if arguments[1].end()? == End::Most { main_color(sprite) } else { sprite.colors().last().copied() }
}

fn only(sprite: &Grid, color: Color) -> Grid {
    sprite.map(|own| if own == color { own } else { CLEAR })
}

fn plain(sprite: &Grid, color: Color) -> Grid {
    sprite.map(|own| if own == CLEAR { CLEAR } else { color })
}

fn reverse_colors(sprite: &Grid) -> Grid {
    let mut order = sprite.colors();
    order.sort_by_cached_key(|color| sprite.cells().iter().position(|cell| cell == color));
    let mut table: [Color; 11] = [CLEAR; 11];
    order.iter().zip(order.iter().rev()).for_each(|(&from, &to)| table[usize::from(from)] = to);
    sprite.map(|color| table[usize::from(color)])
}

/// Colours advance a side step at a time. A cell that two reach at once stays clear.
fn voronoi(sprite: &Grid) -> Grid {
    let mut result = sprite.clone();
    let mut fronts: Vec<_> = sprite.colors().into_iter().map(|color| (color, only(sprite, color).shape())).collect();
    let mut free = sprite.mask_where(|color| color == CLEAR);
    while fronts.iter().any(|(_, front)| !front.is_empty()) {
        let (mut reached, mut contested) = (Mask::EMPTY, Mask::EMPTY);
        for (_, front) in &mut fronts {
            *front = front.dilated(Connectivity::Four) & free;
            contested |= reached & *front;
            reached |= *front;
        }
        fronts.iter().for_each(|(color, front)| result.paint(&(*front - contested), *color));
        free -= reached;
    }
    result
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn keeping_and_dropping() {
        check("inOrder(<22.1 3121>)", "[red, blue, green]");
        check("only(<12.1>, blue)", "<1..1>");
        check("without(<12.1> at (1, 2), blue)", "<.2..> at (1, 2)");
        check("keepColor(<12.1>, most)", "<1..1>");
        check("keepColor(<12.1>, least)", "<.2..>");
        check("dropColor(<12.1>, most)", "<.2..>");
    }

    #[test]
    fn recolouring() {
        check("inColor(<12.1>, most)", "<11.1>");
        check("inColor(<12.1>, least)", "<22.2>");
        check("tinted(<12.1>, green)", "<33.3>");
        check("colorAt(<12> at (1, 1), (1, 2))", "red");
        check("becomes(red, blue)", "{red: blue}");
        check("negative(<12.1>)", "<..1.>");
        check("reverseColors(<123.21>)", "<321.23>");
        check("voronoi(<1...2>)", "<11.22>");
    }
}
