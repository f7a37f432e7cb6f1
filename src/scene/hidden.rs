//! Shapes that lie partly under others: rectangles, frames and lines, put together from what shows of them.

use std::rc::Rc;

use super::{Item, MASK_TICKS, Scene, segment};
use crate::grid::Connectivity::Eight;
use crate::grid::{Mask, Vector, members, vector};
use crate::work::Ticks;

/// A colour in more pieces than this is noise, and they are not tried in pairs.
const MOST_PIECES: usize = 24;
const SHORTEST_LINE: i32 = 3;

/// What is neither rectangle, frame nor lines stays as it shows.
pub(crate) fn shapes(scene: &Rc<Scene>) -> Vec<Item> {
    let of_color = |color| {
        let shapes = shapes_of(scene.layer(color), scene).into_iter();
        shapes.filter_map(move |cells| Item::completed(scene, cells, color))
    };
    members(scene.palette & !(1 << scene.background)).flat_map(of_color).collect()
}

fn shapes_of(layer: Mask, scene: &Scene) -> Vec<Mask> {
    let whole = |shown: &Mask| {
        scene.charge(12 * MASK_TICKS);
        plain_shape(shown, &scene.foreground)
    };
    if let Some(shape) = whole(&layer) {
        return vec![shape];
    }
    let mut pieces: Vec<Mask> = layer.components(Eight).collect();
    let mut first = 0;
    while first < pieces.len() && pieces.len() <= MOST_PIECES {
        match (first + 1..pieces.len()).find(|&second| whole(&(pieces[first] | pieces[second])).is_some()) {
            Some(second) => {
                let joined = pieces.remove(second);
                pieces[first] |= joined;
            }
            None => first += 1,
        }
    }
    let (mut shapes, mut irregular) = (Vec::new(), Mask::EMPTY);
    for piece in pieces {
        match whole(&piece) {
            Some(shape) => shapes.push(shape),
            None => irregular |= piece,
        }
    }
    let lines = lines(irregular, layer, scene);
    let lined = lines.iter().fold(Mask::EMPTY, |all, line| all | *line);
    // A piece of a line that lies beyond a crossing is no shape of its own.
    shapes.retain(|shape| !lined.covers(shape));
    shapes.into_iter().chain(lines).chain((irregular - lined).components(Eight)).collect()
}

/// The smallest line, frame or rectangle that has all of `shown`, lies within `room`, and is a third in sight.
fn plain_shape(shown: &Mask, room: &Mask) -> Option<Mask> {
    let (corner, size) = shown.bounds()?;
    let slanted = |from: Vector, to: Vector| (size.i == size.j).then(|| from.path_to(to).collect::<Mask>());
    let far = corner + size - Vector::ONE;
    let diagonals = [slanted(corner, far), slanted(vector(corner.i, far.j), vector(far.i, corner.j))];
    let mut shapes = diagonals.into_iter().flatten().chain([Mask::rim(corner, size), Mask::rectangle(corner, size)]);
    shapes.find(|shape| shape.covers(shown) && room.covers(shape) && 3 * shown.count() >= shape.count())
}

/// Lines of `layer` that make up the thin pieces of `wanted`, the longest first. They may cross.
fn lines(wanted: Mask, layer: Mask, scene: &Scene) -> Vec<Mask> {
    let mut left = wanted - wanted.flooded_from(&wanted.blocks(vector(3, 3)), Eight);
    if left.is_empty() {
        return Vec::new();
    }
    let trimmed = |run: Mask| {
        let shown = run & layer;
        let line: Mask = shown.cells().next()?.path_to(shown.cells().last()?).collect();
        (shown.count() >= SHORTEST_LINE && shown.intersects(&left)).then_some(line)
    };
    let axes = [vector(0, 1), vector(1, 0), vector(1, 1), vector(1, -1)];
    let runs = axes.into_iter().flat_map(|step| segment::runs(scene.foreground, step));
    let mut lines: Vec<Mask> = runs.inspect(|_| scene.charge(6 * MASK_TICKS)).filter_map(trimmed).collect();
    lines.sort_by_cached_key(|line| -(*line & layer).count());
    scene.charge(3 * lines.len() as Ticks * MASK_TICKS);
    lines.retain(|line| {
        let is_new = (*line & left).count() >= 2;
        if is_new {
            left -= *line;
        }
        is_new
    });
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{BLACK, Grid};

    /// The colour, the cells and the hidden cells of each shape.
    fn found(drawing: &str) -> Vec<(u8, i32, i32)> {
        let shapes = shapes(&Rc::new(Scene::new(Grid::drawn(drawing), BLACK)));
        shapes.iter().map(|shape| (shape.color, shape.area, shape.area - shape.shown().count())).collect()
    }

    #[test]
    fn a_rectangle_goes_on_under_a_bar_but_not_under_the_background() {
        assert_eq!(found("00200 11211 11211 00200"), [(1, 10, 2), (2, 4, 0)]);
        assert_eq!(found("11011 11011"), [(1, 4, 0), (1, 4, 0)]);
    }

    #[test]
    fn a_frame_keeps_its_hidden_corner() {
        assert_eq!(found("11110 10010 10022 11122"), [(1, 12, 2), (2, 4, 0)]);
    }

    #[test]
    fn lines_that_cross_stay_two() {
        assert_eq!(found("001000 111111 001000 001000"), [(1, 6, 0), (1, 4, 0)]);
        assert_eq!(found("10001 01010 00200 01010 10001"), [(1, 5, 1), (1, 5, 1), (2, 1, 0)]);
    }
}
