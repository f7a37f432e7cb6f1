//! Functions that keep, drop and exchange colours.

use super::Function;
use super::picture::{SPRITE, SPRITE_AND_COLOR, colors, main_color, redrawn};
use crate::grid::{CLEAR, Color, Connectivity, Grid, Mask};
use crate::primitives::ours;
use crate::value::Type;

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("only", "The cells of one colour"), SPRITE_AND_COLOR, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(only(sprite, a[1].color()?)))
    })
    .with_constants(colors),
    Function::new(ours("without", "One colour made clear"), SPRITE_AND_COLOR, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(sprite.replace(a[1].color()?, CLEAR)))
    })
    .with_constants(colors),
    Function::new(ours("onlyMajority", "The cells of the most frequent colour"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(only(sprite, main_color(sprite)?)))
    }),
    Function::new(ours("onlyMinority", "The cells of the least frequent colour"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(only(sprite, *sprite.colors().last()?)))
    }),
    Function::new(ours("withoutMajority", "The most frequent colour made clear"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(sprite.replace(main_color(sprite)?, CLEAR)))
    }),
    Function::new(ours("inMajority", "Every coloured cell in the most frequent colour"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(plain(sprite, main_color(sprite)?)))
    }),
    Function::new(ours("inMinority", "Every coloured cell in the least frequent colour"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(plain(sprite, *sprite.colors().last()?)))
    }),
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
    Function::new(ours("spread", "Each clear cell in the colour of the one nearest cell"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(spread(sprite)))
    })
    .with_effort(60),
];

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
fn spread(sprite: &Grid) -> Grid {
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
        check("only(<12.1>, blue)", "<1..1>");
        check("without(<12.1> at (1, 2), blue)", "<.2..> at (1, 2)");
        check("onlyMajority(<12.1>)", "<1..1>");
        check("onlyMinority(<12.1>)", "<.2..>");
        check("withoutMajority(<12.1>)", "<.2..>");
    }

    #[test]
    fn recolouring() {
        check("inMajority(<12.1>)", "<11.1>");
        check("inMinority(<12.1>)", "<22.2>");
        check("negative(<12.1>)", "<..1.>");
        check("reverseColors(<123.21>)", "<321.23>");
        check("spread(<1...2>)", "<11.22>");
    }
}
