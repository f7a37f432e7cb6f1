//! The frame that comes next, where some show things that move, turn or grow. Each colour is followed by itself.

use super::swelling;
use crate::grid::{CLEAR, Color, Grid, Mask, Symmetry, Vector, members};

const MOST_FRAMES: usize = 12;

/// `None` unless something changes, and every colour does so in a way that can be carried on. Where that fails
/// for all frames, it may hold for every second one.
pub(crate) fn next(frames: &[&Grid]) -> Option<Grid> {
    after_all(frames)
        .or_else(|| after_all(&frames.iter().skip(frames.len() % 2).step_by(2).copied().collect::<Vec<_>>()))
}

fn after_all(frames: &[&Grid]) -> Option<Grid> {
    let (first, size) = (frames.first()?, frames[0].size());
    let are_alike = frames.iter().all(|frame| frame.size() == size);
    if !are_alike || frames.len() > MOST_FRAMES || frames.iter().all(|frame| frame == first) {
        return None;
    }
    let ground = if first.cells().contains(&CLEAR) { CLEAR } else { first.commonest() };
    let filled: Vec<Mask> = frames.iter().map(|frame| frame.mask_where(|color| color != ground)).collect();
    let (mut next, mut moving) = (Grid::filled(size, ground), Vec::<(Mask, Color)>::new());
    for color in members(frames.iter().fold(0, |all, frame| all | frame.palette()) & !(1 << ground)) {
        let layers: Vec<Mask> = frames.iter().map(|frame| frame.mask_where(|found| found == color)).collect();
        let ever = layers.iter().fold(Mask::EMPTY, |all, layer| all | *layer);
        // What stands still may be hidden here and there, but does not get longer in even steps.
        let may_stand =
            filled.iter().all(|filled| filled.covers(&ever)) && layers.iter().all(|it| 2 * it.count() > ever.count());
        if may_stand && swelling::drawn_out(&layers).is_none_or(|next| ever.covers(&next) || !next.covers(&ever)) {
            next.paint(&ever, color);
        } else {
            moving.push((followed(&layers, size)?, color));
        }
    }
    moving.iter().for_each(|(cells, color)| next.paint(cells, *color));
    Some(next).filter(|_| !moving.is_empty())
}

fn followed(layers: &[Mask], size: Vector) -> Option<Mask> {
    let still = layers.iter().fold(layers[0], |all, layer| all & *layer);
    let beside_still = || Some(still | placed(&layers.iter().map(|layer| *layer - still).collect::<Vec<_>>())?);
    let alternating = || {
        let alternates = layers.len() > 2 && layers.windows(3).all(|three| three[0] == three[2]);
        alternates.then(|| layers[layers.len() - 2])
    };
    let plain = placed(layers).or_else(|| turned(layers, size)).or_else(alternating).or_else(|| grown(layers));
    plain.or_else(beside_still).or_else(|| swelling::drawn_out(layers)).or_else(|| swelling::carried_on(layers))
}

/// The next of values whose steps are equal, or grow evenly.
pub(super) fn extrapolated(values: &[Vector]) -> Option<Vector> {
    let steps = |values: &[Vector]| values.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
    let (steps, growths) = (steps(values), steps(&steps(values)));
    let growth = growths.first().copied().unwrap_or_default();
    growths.iter().all(|&other| other == growth).then_some(*values.last()? + *steps.last()? + growth)
}

/// One shape in new places, or a rectangle or rim with new places and sizes.
fn placed(layers: &[Mask]) -> Option<Mask> {
    let (corners, sizes): (Vec<Vector>, Vec<Vector>) = layers.iter().map(Mask::bounds).collect::<Option<_>>()?;
    let (corner, size) = (extrapolated(&corners)?, extrapolated(&sizes)?);
    let moved = |corner: Vector, _: Vector| layers[0].shifted(corner - corners[0]);
    let shapes: [&dyn Fn(Vector, Vector) -> Mask; 3] = [&moved, &Mask::rectangle, &Mask::rim];
    let shape =
        shapes.into_iter().find(|shape| (0..layers.len()).all(|at| shape(corners[at], sizes[at]) == layers[at]))?;
    size.is_size().then(|| shape(corner, size))
}

fn turned(layers: &[Mask], size: Vector) -> Option<Mask> {
    let image = |turn: Symmetry, layer: &Mask| layer.cells().map(|at| turn.moved(at, size)).collect::<Mask>();
    // Quarter turns come before the mirrors that two frames cannot tell from them.
    let mut turns: Vec<Symmetry> = Symmetry::ALL.into_iter().filter(|turn| turn.of_size(size) == size).collect();
    turns.sort_by_key(|&turn| turn.inverse() == turn);
    let turn = turns.into_iter().find(|&turn| layers.windows(2).all(|pair| image(turn, &pair[0]) == pair[1]))?;
    layers.last().map(|last| image(turn, last))
}

/// Each frame adds to the one before, and what is added moves on.
fn grown(layers: &[Mask]) -> Option<Mask> {
    let added = |pair: &[Mask]| pair[1].covers(&pair[0]).then(|| pair[1] - pair[0]);
    let added: Vec<Mask> = [Some(layers[0])].into_iter().chain(layers.windows(2).map(added)).collect::<Option<_>>()?;
    Some(*layers.last()? | placed(&added).or_else(|| placed(&added[1..]))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(frames: &[&str]) -> Option<Grid> {
        let frames: Vec<Grid> = frames.iter().map(|frame| Grid::drawn(frame)).collect();
        next(&frames.iter().collect::<Vec<_>>())
    }

    #[test]
    fn each_colour_goes_its_own_way() {
        let frames = ["1000000 0000002 3000000", "0100000 0000022 3000000", "0001000 0000222 3000000"];
        assert_eq!(after(&frames), Some(Grid::drawn("0000001 0002222 3000000")));
    }

    #[test]
    fn a_staircase_gets_another_step() {
        let frames = ["1000 0000 0000 0000", "1000 1100 0000 0000", "1000 1100 1110 0000"];
        assert_eq!(after(&frames), Some(Grid::drawn("1000 1100 1110 1111")));
    }

    #[test]
    fn frames_without_a_law_have_no_next() {
        assert_eq!(after(&["100 000 000", "110 010 000", "000 101 000"]), None);
        assert_eq!(after(&["10", "10"]), None);
    }
}
