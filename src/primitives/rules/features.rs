//! Features: what can be told of one item. This file has those of the item itself; `probes` looks around it.

use super::fact::{self, FALLING, Fact, HORIZONTAL, Kind, RISING, VERTICAL, directions};
use super::probes::PROBES;
use super::scene::{Item, Scene};
use crate::grid::Connectivity::Four;
use crate::grid::{Color, Mask, Symmetry, Vector, vectorised};
use crate::primitives::{About, Primitive, ours};

/// The items of which a feature is worth asking. It is safe to ask of any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    /// Items of several cells.
    Shapes,
    /// Single cells.
    Cells,
}

pub(crate) struct Feature {
    pub about: About,
    pub kind: Kind,
    pub scope: Scope,
    /// The kind of the constant that the feature takes, and its possible values.
    pub parameter: Option<(Kind, &'static [Fact])>,
    pub measure: Measure,
}

type Measure = fn(&Scene, &Item, Fact) -> Option<Fact>;

pub(super) const fn feature(kind: Kind, scope: Scope, about: About, measure: Measure) -> Feature {
    Feature { about, kind, scope, parameter: None, measure }
}

impl Feature {
    pub(super) const fn per_heading(mut self, headings: &'static [Fact]) -> Feature {
        self.parameter = Some((Kind::Heading, headings));
        self
    }

    /// The single directions that it takes, as one heading.
    pub fn ways(&self) -> Fact {
        let Some((Kind::Heading, headings)) = self.parameter else { return 0 };
        headings.iter().filter(|heading| heading.count_ones() == 1).sum()
    }

    pub(super) const fn per_color(mut self) -> Feature {
        self.parameter = Some((Kind::Color, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]));
        self
    }
}

pub(super) const EACH_SIDE: &[Fact] = &[1, 4, 16, 64];
pub(super) const EACH_CORNER: &[Fact] = &[2, 8, 32, 128];
pub(super) const EACH_DIRECTION: &[Fact] = &[1, 4, 16, 64, 2, 8, 32, 128];
pub(super) const EACH_AXIS: &[Fact] = &[VERTICAL, HORIZONTAL];

use Kind::{Flag, Heading, Number, Palette, Shape};
use Scope::{All, Shapes};

#[rustfmt::skip]
static FEATURES: &[Feature] = &[
    feature(Kind::Color, All, ours("hue", "The item's most frequent colour."), |_, item, _| Some(item.color.into())),
    feature(Kind::Color, Shapes, ours("accent", "The rarest colour of an item that has several."),
        |scene, item, _| accent(scene, item).map(Fact::from)),
    feature(Kind::Color, Shapes, ours("coreColor", "The colour at the centre of the box."),
        |scene, item, _| Some(scene.canvas.grid[item.center()].into())),
    feature(Kind::Color, Shapes, ours("portColor", "The colour at a corner of the box, or in the middle of a side."),
        |scene, item, way| Some(scene.canvas.grid[item.port(directions(way).next()?)].into()))
        .per_heading(EACH_DIRECTION),
    feature(Palette, Shapes, ours("hues", "The item's colours."), |_, item, _| Some(item.palette)),
    feature(Number, Shapes, ours("mass", "The number of cells."), |_, item, _| Some(item.area.into())),
    feature(Number, Shapes, ours("massOf", "The number of cells of a colour in the box."),
        |scene, item, color| Some((item.frame() & *scene.canvas.layers.get(color as usize)?).count().into()))
        .per_color(),
    feature(Number, Shapes, ours("speckles", "The cells of the box that lack its most frequent colour."),
        |scene, item, _| {
            let (most, _) = scene.canvas.counts(item.frame(), scene.canvas.palette).max()?;
            Some((item.size.area() - most).into())
        }),
    feature(Number, Shapes, ours("tallness", "The height of the box."), |_, item, _| Some(item.size.i.into())),
    feature(Number, Shapes, ours("wideness", "The width of the box."), |_, item, _| Some(item.size.j.into())),
    feature(Number, Shapes, ours("longSide", "The longer side of the box."),
        |_, item, _| Some(item.size.i.max(item.size.j).into())),
    feature(Number, Shapes, ours("shortSide", "The shorter side of the box."),
        |_, item, _| Some(item.size.i.min(item.size.j).into())),
    feature(Number, Shapes, ours("holeCount", "The number of holes."), |scene, item, _| {
        let holes = if item.is_solid() { Mask::EMPTY } else { item.cells.holes() };
        scene.canvas.charge(if item.is_solid() { 0 } else { 1000 });
        Some(holes.components(Four).count() as Fact)
    }),
    feature(Flag, Shapes, ours("isSolid", "Whether the item fills its box."),
        |_, item, _| Some(item.is_solid().into())),
    feature(Flag, Shapes, ours("isSquare", "Whether the item fills a square."),
        |_, item, _| Some((item.is_solid() && item.size.i == item.size.j).into())),
    feature(Flag, Shapes, ours("isMirrored", "Whether the item looks the same flipped along an axis."),
        |_, item, axis| {
            let flip = if axis == VERTICAL { Symmetry::FlipHeight } else { Symmetry::FlipWidth };
            let sprite = item.sprite();
            Some((flip.apply(&sprite) == sprite).into())
        })
        .per_heading(EACH_AXIS),
    feature(Shape, Shapes, ours("silhouette", "The shape."), |_, item, _| Some(item.shape)),
    feature(Shape, Shapes, ours("freeSilhouette", "The shape, however it is turned or flipped."), |scene, item, _| {
        scene.canvas.charge(600);
        Some(free_shape(item))
    }),
    feature(Shape, Shapes, ours("look", "The shape with its colours."),
        |_, item, _| Some(fact::hashed(item.sprite()))),
    feature(Heading, Shapes, ours("lengthwise", "Both ways along the item's length."), |_, item, _| lengthwise(item)),
    feature(Heading, Shapes, ours("lightSide", "The side or corner of the box where the item has least weight."),
        |_, item, _| fact::main_heading(-lean(item, item.cells))),
    feature(Heading, Shapes, ours("accentSide", "The side or corner of the box where the rarest colour lies."),
        |scene, item, _| fact::main_heading(lean(item, item.cells & scene.canvas.layer(accent(scene, item)?)))),
];

impl Primitive for Feature {
    const KIND: &'static str = "feature";

    fn tables() -> &'static [&'static [Feature]] {
        static TABLES: &[&[Feature]] = &[FEATURES, PROBES];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let parameter = self.parameter.map_or(String::new(), |(kind, _)| format!(", {kind:?}"));
        format!("(item{parameter}) -> {:?}", self.kind).to_lowercase()
    }
}

pub(super) fn accent(scene: &Scene, item: &Item) -> Option<Color> {
    scene.canvas.counts(item.cells, item.palette & !(1 << item.color)).min().map(|(_, color)| color)
}

/// The sum of the offsets of `cells` from the centre of `item`, doubled.
pub(super) fn lean(item: &Item, cells: Mask) -> Vector {
    cells.cells().fold(Vector::ZERO, |sum, at| sum + at * 2 - item.double_center())
}

fn lengthwise(item: &Item) -> Option<Fact> {
    if item.size.i != item.size.j {
        return Some(if item.size.i > item.size.j { VERTICAL } else { HORIZONTAL });
    }
    let slant: i32 = item.cells.cells().map(|at| (at * 2 - item.double_center()).area()).sum();
    (slant != 0).then_some(if slant > 0 { FALLING } else { RISING })
}

pub(super) fn free_shape(item: &Item) -> Fact {
    let (mut cells, mut size, mut least) = (item.cells.shifted(-item.corner), item.size, item.shape);
    // A flip and a transposition make a quarter turn, so four of each pass through all eight symmetries.
    vectorised!(for _ in 0..4 {
        cells = cells.upside_down(size.i);
        least = least.min(fact::shape(&cells, Vector::ZERO, size));
        (cells, size) = (cells.transposed(), size.transposed());
        least = least.min(fact::shape(&cells, Vector::ZERO, size));
    });
    least
}
