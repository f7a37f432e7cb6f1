//! The kinds of item that a scene can be split into.

use crate::grid::Connectivity::{self, Eight, Four};
use crate::grid::{Directions, Mask, Vector, members};
use crate::primitives::{About, Primitive, ours};
use crate::scene::{MASK_TICKS, Scene, Segmentation, segment};
use crate::value::bits::Bits;

pub(crate) struct ItemKind {
    pub about: About,
    /// The directions in which cells may join, each with what it adds to the price. The first goes without saying.
    pub joins: &'static [(Directions, Bits)],
    pub split: fn(&Scene, Directions) -> Vec<Mask>,
}

const fn kind(about: About, split: fn(&Scene, Directions) -> Vec<Mask>) -> ItemKind {
    ItemKind { about, joins: &[(Directions::NOWHERE, 0.0)], split }
}

impl ItemKind {
    const fn joined(mut self, joins: &'static [(Directions, Bits)]) -> ItemKind {
        self.joins = joins;
        self
    }
}

const NEIGHBORS: &[(Directions, Bits)] = &[(Directions::ALL_WAYS, 0.0), (Directions::SIDES, 2.0)];
const AXES: &[(Directions, Bits)] = &[
    (Directions::HORIZONTAL, 1.0),
    (Directions::VERTICAL, 1.0),
    (Directions::RISING, 4.0),
    (Directions::FALLING, 4.0),
];

#[rustfmt::skip]
static KINDS: &[ItemKind] = &[
    kind(ours("blob", "Joined cells of one colour."),
        |scene, ways| Segmentation::OneColor(connectivity(ways)).of_layers(scene.colored(), scene.foreground))
        .joined(NEIGHBORS),
    kind(ours("figure", "Joined cells of any colours."),
        |scene, ways| Segmentation::AnyColor(connectivity(ways)).of_layers(scene.colored(), scene.foreground))
        .joined(NEIGHBORS),
    kind(ours("colorLayer", "All the cells of one colour."), |scene, _| scene.colored().collect()),
    kind(ours("region", "Background cells, joined by sides."), |scene, _| scene.empty().components(Four).collect()),
    kind(ours("dot", "One cell that is not background."), |scene, _| scene.foreground.cells().map(Mask::single).collect()),
    kind(ours("cell", "One cell, background or not."), |scene, _| scene.whole.cells().map(Mask::single).collect()),
    kind(ours("drawing", "All the cells that are not background."), |scene, _| vec![scene.foreground]),
    kind(ours("panel", "A rectangle between lines that cross the whole grid."),
        |scene, _| scene.panels().iter().map(|&(corner, size)| Mask::rectangle(corner, size)).collect()),
    kind(ours("zone", "Cells of one colour, the background too, joined by sides."),
        |scene, _| Segmentation::OneColor(Four).of_layers(layers(scene), scene.whole)),
    kind(ours("cluster", "Cells of any colours, with gaps of one cell at most."),
        |scene, _| segment::clusters(scene.foreground).collect()),
    kind(ours("swarm", "Cells of one colour, with gaps of one cell at most."),
        |scene, _| scene.colored().flat_map(segment::clusters).collect()),
    kind(ours("room", "What lies between the cells of the commonest colour after the background."), |scene, _| {
        let wall = scene.commonest(scene.foreground, scene.palette);
        wall.map_or(Vec::new(), |wall| (scene.whole - scene.layer(wall)).components(Four).collect())
    }),
    kind(ours("slab", "A rectangle of one colour, two cells thick or more; the largest are taken first."),
        |scene, _| layers(scene).flat_map(segment::slabs).inspect(|_| scene.charge(50 * MASK_TICKS)).collect()),
    kind(ours("run", "Two or more cells of one colour that follow each other along an axis."),
        |scene, axis| scene.colored().flat_map(|layer| segment::runs(layer, forwards(axis))).collect())
        .joined(AXES),
    kind(ours("gridLine", "A whole row, column or diagonal."),
        |scene, axis| scene.grid.size().lines(forwards(axis)).map(Iterator::collect).collect())
        .joined(AXES),
    kind(ours("wholeGrid", "Every cell. It is the item of a term that is about none."), |scene, _| vec![scene.whole]),
];

impl Primitive for ItemKind {
    const KIND: &'static str = "items";

    fn tables() -> &'static [&'static [ItemKind]] {
        static TABLES: &[&[ItemKind]] = &[KINDS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("(Grid{}) -> [Item]", if self.joins.len() > 1 { ", Directions" } else { "" })
    }
}

fn connectivity(ways: Directions) -> Connectivity {
    if ways == Directions::SIDES { Four } else { Eight }
}

/// The step along `axis` that goes with the reading order.
fn forwards(axis: Directions) -> Vector {
    axis.steps().max().unwrap_or(Vector::ONE)
}

fn layers(scene: &Scene) -> impl Iterator<Item = Mask> {
    members(scene.palette).map(|color| scene.layer(color))
}
