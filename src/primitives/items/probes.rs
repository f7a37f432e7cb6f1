//! Features that look around an item: at its place in the grid, its neighbours, and what lies in line with it.

use super::feature::AskedOf::{All, Cells};
use super::feature::{
    ALL_WAYS, CORNERS, EACH_AXIS, EACH_CORNER, EACH_DIRECTION, EACH_SIDE, FALLING, Feature, HORIZONTAL, RISING, SIDES,
    VERTICAL, feature, step, steps,
};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Directions, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::{Item, MASK_TICKS, Scene, gravity};
use crate::value::Type;
use crate::value::fact::{Fact, of_directions, of_vector};

const AROUND: &[Fact] = &[SIDES, ALL_WAYS];
const LINES: &[Fact] = &[VERTICAL, HORIZONTAL, SIDES, CORNERS];

#[rustfmt::skip]
pub(super) static PROBES: &[Feature] = &[
    feature(Type::COLOR, All, ours("cornerColor", "The colour in a corner of the grid."), |scene, _, corner| {
        let (way, far) = (step(corner)?, scene.size - Vector::ONE);
        scene.get(scene.corner + way.max_each(Vector::ZERO).times_each(far)).map(Fact::from)
    })
    .per_way(EACH_CORNER),
    feature(Type::INT, All, ours("margin", "The cells between the box and one edge of the grid."),
        |scene, item, side| Some(item.margin(step(side)?, scene).into()))
        .per_way(EACH_SIDE),
    feature(Type::INT, All, ours("bearing", "How far round the scope's middle it lies, clockwise from the top left."),
        |scene, item, _| bearing(scene, item)),
    feature(Type::INT, All, ours("pathPlace", "The steps to it from the first end of the thin figure that it lies on."),
        |scene, item, _| path_place(scene, item)),
    feature(Type::VECTOR, All, ours("offset", "Where the box lies in its scope."),
        |scene, item, _| Some(of_vector(item.corner - scene.corner))),
    feature(Type::INT, All, ours("depth", "The cells between the box and the nearest edge."),
        |scene, item, _| Vector::SIDES.map(|side| item.margin(side, scene).into()).into_iter().min()),
    feature(Type::INT, All, ours("diagonal", "Which diagonal the box starts on, counted from the left or the right."),
        |scene, item, axis| {
            let at = item.corner - scene.corner;
            Some((at.i + if axis == RISING { at.j } else { scene.size.j - 1 - at.j }).into())
        })
        .per_way(&[RISING, FALLING]),
    feature(Type::INT, All, ours("freeSteps", "How far the item can slide before it meets something or the edge."),
        |scene, item, way| {
            let free = gravity::free_steps(&item.cells, step(way)?, &(scene.obstacles() - item.cells), scene.grid.size());
            scene.charge(free as u64 * MASK_TICKS);
            Some(free.into())
        })
        .per_way(EACH_SIDE),
    feature(Type::DIRECTIONS, All, ours("nearestEdge", "Towards the nearest edge that the item does not run up to from afar."),
        |scene, item, _| {
            let room = |side: Vector| (item.margin(side, scene), -item.margin(-side, scene));
            Directions::of(Vector::SIDES.into_iter().min_by_key(|&side| room(side))?).map(of_directions)
        }),
    feature(Type::DIRECTIONS, All, ours("gridHalf", "Which half of the grid the item lies in, along one axis or both."),
        |scene, item, axis| {
            let offset = item.double_center() - scene.corner * 2 - scene.size + Vector::ONE;
            Directions::of(along(axis, offset)).map(of_directions)
        })
        .per_way(&[VERTICAL, HORIZONTAL, SIDES]),
    feature(Type::DIRECTIONS, All, ours("contactWays", "The directions in which the next cell is not background."),
        |scene, item, ways| {
            let touches = |&way: &Vector| scene.foreground.contains(item.anchor(way) + way);
            Some(steps(ways).filter(touches).filter_map(Directions::of).map(of_directions).sum())
        })
        .per_way(AROUND),
    feature(Type::DIRECTIONS, All, ours("outward", "Away from the item that it is a part of, or from what it touches."),
        |scene, item, _| outward(scene, item).map(of_directions)),
    feature(Type::INT, All, ours("clearance", "The length of the next run of one colour."), |scene, item, way| {
        let (grid, way) = (&scene.grid, step(way)?);
        let start = item.anchor(way);
        Some(scene.walk(start, way).take_while(|&at| grid[at] == grid[start + way]).count() as Fact)
    })
    .per_way(EACH_SIDE),
    feature(Type::TRUTH, All, ours("isEnclosed", "Whether other cells shut the item in."),
        |scene, item, _| Some(scene.enclosed().covers(&item.cells).into())),
    feature(Type::COLOR, All, ours("surround", "The most frequent colour around the item, the background included."),
        |scene, item, _| {
            let mut counts = [0; 11];
            let colors = item.ring(Eight).cells().filter_map(|at| scene.get(at));
            colors.for_each(|color| counts[usize::from(color)] += 1);
            (0..).zip(counts).filter(|&(_, count)| count > 0).max_by_key(|&(_, count)| count).map(|(color, _)| color)
        }),
    feature(Type::PALETTE, All, ours("touchedColors", "The colours next to the item."), |scene, item, around| {
        Some(scene.palette_of(&item.ring(if around == SIDES { Four } else { Eight })).into())
    })
    .per_way(AROUND),
    feature(Type::COLOR, All, ours("nextColor", "The colour one step outside the box."), |scene, item, way| {
        let way = step(way)?;
        scene.get(item.anchor(way) + way).map(Fact::from)
    })
    .per_way(EACH_DIRECTION),
    feature(Type::COLOR, All, ours("seenColor", "The first colour met in a direction."),
        |scene, item, way| seen(scene, item, step(way)?))
        .per_way(EACH_DIRECTION),
    feature(Type::PALETTE, All, ours("seenColors", "The first colours met in several directions."), |scene, item, ways| {
        Some(steps(ways).filter_map(|way| seen(scene, item, way)).fold(0, |all, color| all | 1 << color))
    })
    .per_way(LINES),
    feature(Type::INT, All, ours("walls", "In how many of some directions a colour is met."),
        |scene, item, ways| Some(steps(ways).filter_map(|way| seen(scene, item, way)).count() as Fact))
        .per_way(LINES),
    feature(Type::COLOR, All, ours("edgeColor", "The colour at the edge of the grid in a direction."), |scene, item, way| {
        let way = step(way)?;
        scene.get(item.anchor(way) + way * item.margin(way, scene)).map(Fact::from)
    })
    .per_way(EACH_SIDE),
    feature(Type::INT, Cells, ours("crowding", "How many neighbours are not background."), |scene, item, ways| {
        Some(steps(ways).filter(|&way| scene.foreground.contains(item.corner + way)).count() as Fact)
    })
    .per_way(&[SIDES, ALL_WAYS, VERTICAL, HORIZONTAL]),
    feature(Type::INT, Cells, ours("kin", "How many neighbours have the cell's colour."), |scene, item, ways| {
        let is_kin = |&way: &Vector| scene.get(item.corner + way) == Some(item.color);
        Some(steps(ways).filter(is_kin).count() as Fact)
    })
    .per_way(&[SIDES, ALL_WAYS, VERTICAL, HORIZONTAL]),
    feature(Type::INT, Cells, ours("runLength", "The length of the run of one colour that the cell lies in."),
        |scene, item, axis| {
            let run = |way| scene.walk(item.corner, way).take_while(|&at| scene.grid[at] == item.color);
            Some(1 + steps(axis).flat_map(run).count() as Fact)
        })
        .per_way(EACH_AXIS),
    feature(Type::COLOR, Cells, ours("oppositeColor", "The colour at the cell's mirror image."), |scene, item, axes| {
        scene.get(item.corner + along(axes, scene.size - Vector::ONE - (item.corner - scene.corner) * 2)).map(Fact::from)
    })
    .per_way(&[VERTICAL, HORIZONTAL, SIDES]),
    feature(Type::COLOR, Cells, ours("closestColor", "The colour of the nearest cell that is not background."),
        |scene, item, _| Some(scene.grid[scene.nearest_foreground(item.corner)?.1].into())),
    feature(Type::INT, Cells, ours("remoteness", "The side steps to the nearest cell that is not background."),
        |scene, item, _| Some(scene.nearest_foreground(item.corner)?.0.into())),
];

/// The components of `offset` that lie on `axes`.
fn along(axes: Fact, offset: Vector) -> Vector {
    offset.times_each(vector((axes & VERTICAL != 0).into(), (axes & HORIZONTAL != 0).into()))
}

/// Where the line from the middle through the item meets the edge, in small steps along that.
fn bearing(scene: &Scene, item: &Item) -> Option<Fact> {
    const HALF_SIDE: i32 = 128;
    let offset = item.double_center() - scene.corner * 2 - scene.size + Vector::ONE;
    let Vector { i, j } = offset.times_each((scene.size - Vector::ONE).max_each(Vector::ONE).transposed());
    let (side, along) = match () {
        () if -i > j && -i >= -j => (0, j),
        () if j > i && j >= -i => (1, i),
        () if i > -j && i >= j => (2, -j),
        () => (3, -i),
    };
    Some(((2 * side + 1) * HALF_SIDE + (along * HALF_SIDE).checked_div(i.abs().max(j.abs()))?).into())
}

fn path_place(scene: &Scene, item: &Item) -> Option<Fact> {
    scene.charge(10 * MASK_TICKS);
    let path = scene.foreground.flooded_from(&item.cells, Eight);
    let first = Mask::single(path.cells().next().filter(|_| path.blocks(vector(2, 2)).is_empty())?);
    let joining = if path.flooded_from(&first, Four) == path { Four } else { Eight };
    let waves = |from: Mask| {
        let next = move |&(wave, left): &(Mask, Mask)| {
            scene.charge(3 * MASK_TICKS);
            Some(wave.dilated(joining) & left).filter(|next| !next.is_empty()).map(|next| (next, left - next))
        };
        std::iter::successors(Some((from, path - from)), next).map(|(wave, _)| wave)
    };
    let farthest = |from: Mask| waves(from).last()?.cells().next();
    let end = farthest(first)?;
    let start = Mask::single(end.min(farthest(Mask::single(end))?));
    waves(start).position(|wave| wave.intersects(&item.cells)).map(|steps| steps as Fact)
}

/// A part points away from its owner, and any other item from the cells that it touches.
fn outward(scene: &Scene, item: &Item) -> Option<Directions> {
    let body = item.owner.as_deref().unwrap_or(&scene.foreground).to_owned() - item.cells;
    let pull = |step: Vector| step * (item.cells.shifted(step) & body).count();
    let pulls = |steps: [Vector; 4]| steps.into_iter().fold(Vector::ZERO, |sum, step| sum + pull(step));
    let from_the_middle = || {
        let (corner, size) = item.owner.as_ref()?.bounds()?;
        Directions::mainly(item.double_center() - corner * 2 - size + Vector::ONE)
    };
    scene.charge(8 * MASK_TICKS);
    Directions::mainly(-pulls(Vector::SIDES))
        .or_else(|| Directions::mainly(-pulls(Vector::CORNERS)))
        .or_else(from_the_middle)
}

fn seen(scene: &Scene, item: &Item, direction: Vector) -> Option<Fact> {
    let mut colors = scene.walk(item.anchor(direction), direction).map(|at| scene.grid[at]);
    colors.find(|&color| color != scene.background).map(Fact::from)
}
