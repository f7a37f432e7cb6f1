//! Patterns that split a sprite into objects, and an object into its place and its cells.

use super::{Context, Parameter, Parts, Pattern, Usage, choice, only, part};
use crate::grid::{CLEAR, Grid, Mask, Vector};
use crate::primitives::paper;
use crate::scene::Segmentation;
use crate::value::{Canvas, Distribution, Order, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[
    Pattern {
        about: paper("Objects", "A sprite as a list of objects, and the noise left over"),
        wholes: &[Type::SPRITE, Type::MASK],
        parameter: Parameter::None,
        parts: &[
            part("size", Type::VECTOR),
            choice("seg", Type::SEGMENTATION),
            choice("order", Type::ORDER),
            part("n", Type::INT),
            part("objects", Type::OBJECT.sequence()),
            part("noise", Type::SPRITE),
        ],
        usage: Usage::Alone,
        passes: 60,
        decompose: |whole, _| {
            let sprite = whole.grid()?;
            Some(Segmentation::ALL.into_iter().flat_map(|segmentation| decompose(sprite, segmentation)).collect())
        },
        compose,
        distribution,
    },
    Pattern {
        about: paper("Obj", "An object's position and sprite"),
        wholes: &[Type::OBJECT],
        parameter: Parameter::None,
        parts: &[part("pos", Type::VECTOR), part("sprite", Type::SPRITE)],
        usage: Usage::EagerWrapper,
        passes: 1,
        decompose: |whole, _| {
            let Value::Object(corner, sprite) = whole else { return None };
            only([Value::Vector(*corner), Value::Grid(sprite.clone())])
        },
        compose: |parts, _| Some((parts[0].vector()?, parts[1].grid()?.clone()).into()),
        distribution: |earlier, context| {
            let canvas = context.whole.canvas()?;
            Some(match earlier {
                [] => canvas.positions(),
                [corner, ..] => Distribution::Grid(canvas.room_at(corner.vector()?)),
            })
        },
    },
];

/// Beyond this many, the smallest objects are noise.
const MAX_OBJECTS: usize = 16;

/// One decomposition for each order.
fn decompose(sprite: &Grid, segmentation: Segmentation) -> Vec<Parts> {
    let mut masks = segmentation.split(sprite);
    if masks.len() > MAX_OBJECTS {
        // Objects of one area are all kept or all dropped, since a choice among them would be an accident.
        let mut areas: Vec<i32> = masks.iter().map(Mask::count).collect();
        areas.sort_unstable();
        masks.retain(|mask| mask.count() > areas[areas.len() - MAX_OBJECTS - 1]);
    }
    let mut noise = sprite.clone();
    masks.iter().for_each(|mask| noise.paint(mask, CLEAR));
    let noise = Value::from(noise);
    let objects: Vec<Value> = masks.iter().filter_map(|mask| sprite.cut_out(mask)).map(Value::from).collect();
    let in_order = |order: Order| {
        let mut listed: Vec<(&Value, (Vector, &Grid))> =
            objects.iter().zip(objects.iter().filter_map(Value::object)).collect();
        order.sort(&mut listed, |entry| entry.1);
        let listed = listed.into_iter().map(|entry| entry.0.clone()).collect();
        vec![
            sprite.size().into(),
            segmentation.into(),
            order.into(),
            (objects.len() as i32).into(),
            listed,
            noise.clone(),
        ]
    };
    Order::ALL.map(in_order).into()
}

fn compose(parts: &[Value], _: Context) -> Option<Value> {
    let size = parts[0].vector()?;
    let mut sprite = parts[5].grid().filter(|noise| noise.size() == size)?.clone();
    for object in parts[4].items()? {
        let (corner, cells) = object.object()?;
        sprite.draw(corner, cells);
    }
    Some(sprite.into())
}

fn distribution(earlier: &[Value], context: Context) -> Option<Distribution> {
    let whole = context.whole.canvas()?;
    let canvas = || Some(Canvas::exactly(whole.kind, earlier[0].vector().filter(|size| size.is_size())?));
    Some(match earlier.len() {
        0 => whole.sizes(),
        1 => Distribution::Segmentation,
        2 => Distribution::Order,
        3 => Distribution::Int(Span { low: 0, ..Span::length(MAX_OBJECTS as i32) }),
        4 => Distribution::Object(canvas()?).repeated(earlier[3].int()?)?,
        _ => Distribution::Grid(canvas()?),
    })
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn lists_objects_in_each_order() {
        splits("Objects", "<1.22>", "(1, 4), oneColor4, byArea, 2, [<22> at (0, 2), <1> at (0, 0)], <....>");
        splits("Objects", "<1.22>", "(1, 4), oneColor4, byRow, 2, [<1> at (0, 0), <22> at (0, 2)], <....>");
        splits("Obj", "<22> at (0, 2)", "(0, 2), <22>");
    }

    #[test]
    fn too_many_specks_are_noise() {
        let parts = "(1, 20), oneColor4, byArea, 1, [<33> at (0, 18)], <121212121212121212..>";
        splits("Objects", "<12121212121212121233>", parts);
    }
}
