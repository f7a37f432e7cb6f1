//! Functions that find a picture's own regularities, and restore it from them: mirrors about any axis, turns about
//! any centre, and periods along any vectors, in any combination.

use super::Function;
use super::picture::{OBJECT, SPRITE, SPRITE_AND_COLOR, colors, redrawn};
use crate::grid::{CLEAR, Color, Grid, Mask, Symmetry, Vector, vector};
use crate::primitives::ours;
use crate::scene::regularity::{self, Motion, closed, row_period};
use crate::value::{Type, Value};
use crate::work::{self, Ticks};

const MENDING_EFFORT: u16 = 300;

pub(super) const FUNCTIONS: &[Function] = &[
    Function::new(ours("fillIn", "Clear cells filled from the regularities of the rest"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| mend(sprite, CLEAR))
    })
    .with_effort(MENDING_EFFORT),
    Function::new(
        ours("mend", "What one colour hides, from the regularities of the rest"),
        SPRITE_AND_COLOR,
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| mend(sprite, a[1].color()?)),
    )
    .with_constants(colors)
    .with_effort(MENDING_EFFORT),
    Function::new(
        ours("uncover", "Just the box that mending one colour changes"),
        SPRITE_AND_COLOR,
        Type::OBJECT,
        |a| changed_box(&a[0], &mend(a[0].grid()?, a[1].color()?)?),
    )
    .with_constants(colors)
    .with_effort(MENDING_EFFORT),
    Function::new(
        ours("denoise", "Each cell outvoted by its images under near regularities"),
        SPRITE,
        Type::SPRITE,
        |a| redrawn(&a[0], denoise),
    )
    .with_effort(4 * MENDING_EFFORT),
    Function::new(ours("flaw", "Just the box that denoising changes"), OBJECT, Type::OBJECT, |a| {
        changed_box(&a[0], &denoise(a[0].grid()?)?)
    })
    .with_effort(4 * MENDING_EFFORT),
    Function::new(
        ours(
            "completeSym",
            "Cells added to make a symmetry whole, about the centre that suits best; identity stands for a period",
        ),
        &[Type::SPRITE, Type::SYMMETRY],
        Type::SPRITE,
        |a| redrawn(&a[0], |sprite| Some(closed(sprite, &[best_overlap(sprite, a[1].symmetry()?)?.0]))),
    )
    .with_constants(|| Symmetry::ALL.map(Value::Symmetry).into())
    .with_effort(32),
    Function::new(
        ours("complete", "Cells added to make whole every symmetry that is mostly there"),
        SPRITE,
        Type::SPRITE,
        |a| redrawn(&a[0], complete),
    )
    .with_effort(MENDING_EFFORT),
    Function::new(ours("unit", "The smallest tile that repeats to give the sprite"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| {
            sprite.crop(Vector::ZERO, vector(row_period(sprite), row_period(&Symmetry::Transpose.apply(sprite))))
        })
    }),
];

/// The best attested regularity that reaches a hidden cell fills it. Any other cell keeps its colour, which is right
/// where the picture uses it too.
fn mend(sprite: &Grid, cover: Color) -> Option<Grid> {
    const MOST_MOTIONS: usize = 40;
    let mut hidden = sprite.mask_where(|color| color == cover);
    if hidden.is_empty() || 4 * hidden.count() > 3 * sprite.size().area() {
        return None;
    }
    let motions = regularity::exact(sprite, cover);
    let mut mended = sprite.clone();
    let mut fill_by = |motion: &Motion| {
        let before = hidden;
        for at in before.cells() {
            let source = motion.apply(at);
            if sprite.size().contains(source) && !hidden.contains(source) {
                mended[at] = mended[source];
                hidden -= Mask::single(at);
            }
        }
        hidden != before
    };
    // After each success the best motions get another turn, as they may reach further now.
    while motions.iter().take(MOST_MOTIONS).any(&mut fill_by) {}
    Some(mended).filter(|mended| mended != sprite)
}

/// A colour's vote weighs as much as its cells agree with their images, so that a patch loses a tie.
fn denoise(sprite: &Grid) -> Option<Grid> {
    let motions = regularity::approximate(sprite);
    let images = |at: Vector| motions.iter().filter_map(move |motion| sprite.get(motion.apply(at)));
    let (mut agreeing, mut compared) = ([1.0; 11], [1.0; 11]);
    for at in sprite.size().positions() {
        for image in images(at) {
            agreeing[usize::from(sprite[at])] += f32::from(image == sprite[at]);
            compared[usize::from(sprite[at])] += 1.0;
        }
    }
    let winner = |at: Vector| {
        let mut votes = [0.0; 11];
        for color in images(at).chain([sprite[at]]).map(usize::from) {
            votes[color] += agreeing[color] / compared[color];
        }
        (0..=CLEAR).max_by(|&a, &b| f32::total_cmp(&votes[usize::from(a)], &votes[usize::from(b)])).unwrap_or(CLEAR)
    };
    (!motions.is_empty()).then(|| Grid::from_fn(sprite.size(), winner))
}

fn changed_box(picture: &Value, restored: &Grid) -> Option<Value> {
    let (corner, sprite) = picture.object()?;
    let changes = sprite.zip(restored, |old, new| if old == new { CLEAR } else { 0 })?;
    let (offset, size) = changes.shape().bounds()?;
    Some((corner + offset, restored.crop(offset, size)?).into())
}

fn best_overlap(sprite: &Grid, symmetry: Symmetry) -> Option<(Motion, f32)> {
    /// What clearing the table of votes takes.
    const LEAST_TICKS: Ticks = 1500;
    work::leave(LEAST_TICKS);
    regularity::best_overlap(sprite, symmetry)
}

/// The likeliest symmetry goes first, and each later one is judged on the picture as completed so far.
fn complete(sprite: &Grid) -> Option<Grid> {
    const MOSTLY: f32 = 0.6;
    let mut left = Symmetry::ALL[1..].to_vec();
    let mut result = sprite.clone();
    let mut motions: Vec<Motion> = Vec::new();
    loop {
        let overlaps = left.iter().filter_map(|&symmetry| best_overlap(&result, symmetry));
        let overlaps: Vec<(Motion, f32)> = overlaps.filter(|&(_, share)| share >= MOSTLY).collect();
        let Some(&(best, _)) = overlaps.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        left = overlaps.iter().map(|(motion, _)| motion.symmetry).filter(|&other| other != best.symmetry).collect();
        motions.push(best);
        result = closed(&result, &motions);
    }
    // Symmetries about different centres would fill the whole box.
    (result.area() <= 2 * sprite.area()).then_some(result)
}

#[cfg(test)]
mod tests {
    use crate::primitives::functions::check;

    #[test]
    fn mends_a_mirror_off_the_middle() {
        check("mend(<712321 845694 136863>, brown)", "<712321 845654 136863>");
        check("uncover(<712321 845699 136863>, brown)", "<54> at (1, 4)");
    }

    #[test]
    fn mends_a_slanted_period() {
        check("fillIn(<123451 34..23 512345 234512>)", "<123451 345123 512345 234512>");
    }

    #[test]
    fn outvotes_noise() {
        check(
            "denoise(<123123123 456456456 123173123 456456456 123123123>)",
            "<123123123 456456456 123123123 456456456 123123123>",
        );
        check("flaw(<123123123 456456456 123173123 456456456 123123123> at (0, 0))", "<2> at (2, 4)");
    }

    #[test]
    fn completes() {
        check("completeSym(<.3121...>, flipWidth)", "<.31213..>");
        check("completeSym(<..12.12....>, identity)", "<2.12.12.12.>");
        check("complete(<.2.4.2. .11311. .2.4...>)", "<.2.4.2. .11311. .2.4.2.>");
        check("unit(<12312 12312>)", "<123>");
    }
}
