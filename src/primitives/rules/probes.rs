//! Features that look around an item: at its place in the grid, its neighbours, and what lies in line with it.

use super::fact::{self, CORNERS, FALLING, Fact, HORIZONTAL, Kind, RISING, SIDES, VERTICAL, directions};
use super::features::Scope::{All, Cells};
use super::features::{EACH_AXIS, EACH_CORNER, EACH_DIRECTION, EACH_SIDE, Feature, feature};
use super::scene::{Item, Scene};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{MAX_SIDE, Vector, vector};
use crate::primitives::ours;
use Kind::{Color, Flag, Heading, Number, Palette};

const AROUND: &[Fact] = &[SIDES, SIDES | CORNERS];
const LINES: &[Fact] = &[VERTICAL, HORIZONTAL, SIDES, CORNERS];

#[rustfmt::skip]
pub(super) static PROBES: &[Feature] = &[
    feature(Color, All, ours("aidHue", "The colour that the aid has at the centre of the box."),
        |scene, item, _| Some(scene.canvas.aid.as_ref()?.grid[item.center()].into())),
    feature(Color, All, ours("cornerHue", "The colour in a corner of the grid."), |scene, _, corner| {
        let (way, far) = (directions(corner).next()?, scene.canvas.grid.size() - Vector::ONE);
        Some(scene.canvas.grid[vector(way.i.max(0) * far.i, way.j.max(0) * far.j)].into())
    })
    .per_heading(EACH_CORNER),
    feature(Number, All, ours("margin", "The cells between the box and one edge of the grid."),
        |scene, item, side| Some(margin(scene, item, directions(side).next()?).into()))
        .per_heading(EACH_SIDE),
    feature(Number, All, ours("depth", "The cells between the box and the nearest edge."),
        |scene, item, _| Vector::SIDES.map(|side| margin(scene, item, side).into()).into_iter().min()),
    feature(Number, All, ours("diagonal", "Which diagonal the box starts on, counted from the left or the right."),
        |scene, item, axis| {
            let across = if axis == RISING { item.corner.j } else { scene.canvas.grid.size().j - 1 - item.corner.j };
            Some((item.corner.i + across).into())
        })
        .per_heading(&[RISING, FALLING]),
    feature(Number, Cells, ours("placeInPanel", "A number for where the cell lies within its panel."), |scene, item, _| {
        let (corner, _) = scene.canvas.panels().iter().find(|&&(corner, size)| size.contains(item.corner - corner))?;
        Some(((item.corner.i - corner.i) * MAX_SIDE + item.corner.j - corner.j).into())
    }),
    feature(Heading, All, ours("nearestEdge", "Towards the nearest edge that the item does not run up to from afar."),
        |scene, item, _| {
            let room = |side: Vector| (margin(scene, item, side), -margin(scene, item, -side));
            fact::heading(Vector::SIDES.into_iter().min_by_key(|&side| room(side))?)
        }),
    feature(Heading, All, ours("gridHalf", "Which half of the grid the item lies in, along an axis."),
        |scene, item, axis| {
            let offset = item.double_center() - scene.canvas.grid.size() + Vector::ONE;
            fact::heading(if axis == VERTICAL { vector(offset.i, 0) } else { vector(0, offset.j) })
        })
        .per_heading(EACH_AXIS),
    feature(Heading, All, ours("contactWays", "The directions in which the next cell is not background."),
        |scene, item, ways| {
            let touches = |&way: &Vector| scene.canvas.foreground.contains(item.port(way) + way);
            Some(directions(ways).filter(touches).filter_map(fact::heading).sum())
        })
        .per_heading(AROUND),
    feature(Number, All, ours("clearance", "The length of the next run of one colour."), |scene, item, way| {
        let (grid, way) = (&scene.canvas.grid, directions(way).next()?);
        let start = item.port(way);
        Some(scene.canvas.walk(start, way).take_while(|&at| grid[at] == grid[start + way]).count() as Fact)
    })
    .per_heading(EACH_SIDE),
    feature(Flag, All, ours("isEnclosed", "Whether other cells shut the item in."),
        |scene, item, _| Some(scene.enclosed().covers(&item.cells).into())),
    feature(Color, All, ours("surround", "The most frequent colour around the item, the background included."),
        |scene, item, _| {
            let mut counts = [0; 11];
            let colors = item.ring(Eight).cells().filter_map(|at| scene.canvas.grid.get(at));
            colors.for_each(|color| counts[usize::from(color)] += 1);
            (0..).zip(counts).filter(|&(_, count)| count > 0).max_by_key(|&(_, count)| count).map(|(color, _)| color)
        }),
    feature(Palette, All, ours("touchedHues", "The colours next to the item."), |scene, item, around| {
        Some(scene.canvas.palette_of(&item.ring(if around == SIDES { Four } else { Eight })))
    })
    .per_heading(AROUND),
    feature(Color, All, ours("nextHue", "The colour one step outside the box."), |scene, item, way| {
        let way = directions(way).next()?;
        scene.canvas.grid.get(item.port(way) + way).map(Fact::from)
    })
    .per_heading(EACH_DIRECTION),
    feature(Color, All, ours("seenHue", "The first colour met in a direction."),
        |scene, item, way| seen(scene, item, directions(way).next()?))
        .per_heading(EACH_DIRECTION),
    feature(Palette, All, ours("seenHues", "The first colours met in several directions."), |scene, item, ways| {
        Some(directions(ways).filter_map(|way| seen(scene, item, way)).fold(0, |all, color| all | 1 << color))
    })
    .per_heading(LINES),
    feature(Number, All, ours("walls", "In how many of some directions a colour is met."),
        |scene, item, ways| Some(directions(ways).filter_map(|way| seen(scene, item, way)).count() as Fact))
        .per_heading(LINES),
    feature(Color, All, ours("edgeHue", "The colour at the edge of the grid in a direction."), |scene, item, way| {
        let way = directions(way).next()?;
        scene.canvas.grid.get(item.port(way) + way * margin(scene, item, way)).map(Fact::from)
    })
    .per_heading(EACH_SIDE),
    feature(Number, Cells, ours("crowding", "How many neighbours are not background."), |scene, item, ways| {
        Some(directions(ways).filter(|&way| scene.canvas.foreground.contains(item.corner + way)).count() as Fact)
    })
    .per_heading(&[SIDES, SIDES | CORNERS, VERTICAL, HORIZONTAL]),
    feature(Number, Cells, ours("kin", "How many neighbours have the cell's colour."), |scene, item, ways| {
        let is_kin = |&way: &Vector| scene.canvas.grid.get(item.corner + way) == Some(item.color);
        Some(directions(ways).filter(is_kin).count() as Fact)
    })
    .per_heading(&[SIDES, SIDES | CORNERS, VERTICAL, HORIZONTAL]),
    feature(Number, Cells, ours("stretch", "The length of the run of one colour that the cell lies in."),
        |scene, item, axis| {
            let run = |way| scene.canvas.walk(item.corner, way).take_while(|&at| scene.canvas.grid[at] == item.color);
            Some(1 + directions(axis).flat_map(run).count() as Fact)
        })
        .per_heading(EACH_AXIS),
    feature(Color, Cells, ours("oppositeHue", "The colour at the cell's mirror image."), |scene, item, axes| {
        let (at, far) = (item.corner, scene.canvas.grid.size() - Vector::ONE - item.corner);
        let along = |axis: Fact| if axes & axis != 0 { far } else { at };
        let image = vector(along(VERTICAL).i, along(HORIZONTAL).j);
        Some(scene.canvas.grid[image].into())
    })
    .per_heading(&[VERTICAL, HORIZONTAL, SIDES]),
    feature(Color, Cells, ours("closestHue", "The colour of the nearest cell that is not background."),
        |scene, item, _| Some(scene.canvas.grid[scene.nearest_foreground(item.corner)?.1].into())),
    feature(Number, Cells, ours("remoteness", "The side steps to the nearest cell that is not background."),
        |scene, item, _| Some(scene.nearest_foreground(item.corner)?.0.into())),
];

fn margin(scene: &Scene, item: &Item, side: Vector) -> i32 {
    let room = if side.i + side.j < 0 { item.corner } else { scene.canvas.grid.size() - item.corner - item.size };
    if side.i != 0 { room.i } else { room.j }
}

fn seen(scene: &Scene, item: &Item, direction: Vector) -> Option<Fact> {
    let canvas = &scene.canvas;
    let mut colors = canvas.walk(item.port(direction), direction).map(|at| canvas.grid[at]);
    colors.find(|&color| color != canvas.background).map(Fact::from)
}
