//! The kinds of item that are there to be seen. `inferred` has the others.

use super::kind::{ItemKind, Variants, kind};
use crate::grid::Connectivity::{self, Eight, Four};
use crate::grid::{Mask, Vector, members, vector};
use crate::primitives::ours;
use crate::scene::{MASK_TICKS, Scene, Segmentation, segment};

const NEIGHBORS: Variants = &[("allWays", 0.0), ("sides", 2.0)];
const CONNECTIVITIES: [Connectivity; 2] = [Eight, Four];
const AXES: Variants = &[("horizontal", 1.0), ("vertical", 1.0), ("rising", 4.0), ("falling", 4.0)];
/// The step along each axis that goes with the reading order.
const STEPS: [Vector; 4] = [vector(0, 1), vector(1, 0), vector(1, -1), vector(1, 1)];

#[rustfmt::skip]
pub(super) static KINDS: &[ItemKind] = &[
    kind(ours("blob", "Joined cells of one colour."),
        |scene, ways| Segmentation::OneColor(CONNECTIVITIES[ways]).of_layers(scene.colored(), scene.foreground))
        .varied(NEIGHBORS)
        .with_parts(),
    kind(ours("figure", "Joined cells of any colours."),
        |scene, ways| Segmentation::AnyColor(CONNECTIVITIES[ways]).of_layers(scene.colored(), scene.foreground))
        .varied(NEIGHBORS)
        .with_parts(),
    kind(ours("colorLayer", "All the cells of one colour."), |scene, _| scene.colored().collect())
        .with_parts(),
    kind(ours("region", "Background cells, joined by sides."), |scene, _| scene.empty().components(Four).collect()),
    kind(ours("dot", "One cell that is not background."), |scene, _| scene.foreground.cells().map(Mask::single).collect()),
    kind(ours("cell", "One cell, background or not."), |scene, _| scene.whole.cells().map(Mask::single).collect()),
    kind(ours("drawing", "All the cells that are not background."), |scene, _| vec![scene.foreground]),
    kind(ours("panel", "A rectangle between lines that cross the whole grid."),
        |scene, _| scene.panels().iter().map(|&(corner, size)| Mask::rectangle(corner, size)).collect())
        .area(),
    kind(ours("zone", "Cells of one colour, the background too, joined by sides."),
        |scene, _| Segmentation::OneColor(Four).of_layers(layers(scene), scene.whole)),
    kind(ours("cluster", "Cells of any colours, with gaps of one cell at most."),
        |scene, _| segment::clusters(scene.foreground).collect()),
    kind(ours("swarm", "Cells of one colour, with gaps of one cell at most."),
        |scene, _| scene.colored().flat_map(segment::clusters).collect())
        .with_parts(),
    kind(ours("room", "What lies between the cells of the commonest colour after the background."), |scene, _| {
        let wall = scene.commonest(scene.foreground, scene.palette);
        wall.map_or(Vec::new(), |wall| (scene.whole - scene.layer(wall)).components(Four).collect())
    })
    .area(),
    kind(ours("slab", "A rectangle of one colour, the background too, two cells thick or more; the largest first."),
        |scene, _| layers(scene).flat_map(segment::slabs).inspect(|_| scene.charge(50 * MASK_TICKS)).collect()),
    kind(ours("run", "Two or more cells of one colour that follow each other along an axis."),
        |scene, axis| scene.colored().flat_map(|layer| segment::runs(layer, STEPS[axis])).collect())
        .varied(AXES),
    kind(ours("gridLine", "A whole row, column or diagonal."),
        |scene, axis| scene.grid.size().lines(STEPS[axis]).map(Iterator::collect).collect())
        .varied(AXES)
        .area(),
    kind(ours("wholeGrid", "Every cell. It is the item of a term that is about none."), |scene, _| vec![scene.whole])
        .area(),
];

fn layers(scene: &Scene) -> impl Iterator<Item = Mask> {
    members(scene.palette).map(|color| scene.layer(color))
}
