//! Model-written tasks for walkers, folds and fits. Each is learned from small grids, and tested on one of 30 by 30.

use fastrand::Rng;

use super::{PLAIN, is_attempted};
use crate::grid::Symmetry::{HalfTurn, Identity, TurnLeft, TurnRight};
use crate::grid::{CLEAR, Color, Demonstration, Grid, MAX_SIDE, Mask, Task, Vector, vector};
use crate::lab::written;
use crate::scene::packing::tests::cut;
use crate::work::TICKS_PER_MILLISECOND;

const BLUE: Color = 1;
const RED: Color = 2;
const GREEN: Color = 3;
const GREY: Color = 5;
const COLORS: [Color; 8] = [1, 2, 3, 4, 6, 7, 8, 9];
const EAST: Vector = vector(0, 1);

/// `example` is given the side of its grid and how many things to put in it.
#[track_caller]
fn scales_up(example: fn(i32, i32, &mut Rng) -> Demonstration, shown: [(i32, i32); 3], most: i32, words: &str) {
    let mut rng = Rng::with_seed(1);
    let demonstrations = shown.map(|(side, count)| example(side, count, &mut rng));
    let Demonstration { input, output } = example(MAX_SIDE, most, &mut rng);
    let task = Task::new(demonstrations.into(), vec![input.clone()]).unwrap();
    is_attempted(&task, &PLAIN, 16_000 * TICKS_PER_MILLISECOND, &output, words);
}

/// A blue dot sets out east. It turns right at red and left at green.
fn slalom(side: i32, turns: i32, rng: &mut Rng) -> Demonstration {
    let (mut at, mut heading) = (vector(side / 2 + rng.i32(-1..=1), 0), EAST);
    let (mut input, mut trail) = (Grid::filled(vector(side, side), 0), Mask::single(at));
    input[at] = BLUE;
    for _ in 0..turns {
        for _ in 0..rng.i32(3..=4) {
            at = at + heading;
            trail.insert(at);
        }
        let goes_right = if heading == EAST { at.i < side / 2 } else { heading.i < 0 };
        input[at + heading] = if goes_right { RED } else { GREEN };
        heading = if goes_right { TurnRight } else { TurnLeft }.of_step(heading);
    }
    (1..side).map(|steps| at + heading * steps).filter(|&at| input.size().contains(at)).for_each(|at| trail.insert(at));
    let mut output = input.clone();
    output.paint(&trail, BLUE);
    Demonstration { input, output }
}

#[test]
fn a_walker_takes_ten_turns() {
    scales_up(slalom, [(13, 2), (14, 3), (15, 4)], 10, "walk");
}

/// Bent pieces, taken from left to right, are joined end to end. The first stays where it is.
fn chain(side: i32, count: i32, rng: &mut Rng) -> Demonstration {
    let [mut input, mut output] = [(); 2].map(|()| Grid::filled(vector(side, side), 0));
    let (lanes, mut end, shift) = (side / 5, None, rng.usize(..8));
    for index in 0..count {
        let corner =
            vector(1 + 5 * ((index + lanes / 2) % lanes), 2 * index + if index > 0 { rng.i32(0..2) } else { 0 });
        let (depth, color) = (rng.i32(1..=2), COLORS[(index as usize + shift) % COLORS.len()]);
        let descends = end.map_or(rng.bool(), |end: Vector| end.i < side / 2);
        let [entry, exit] = if descends { [0, depth] } else { [depth, 0] };
        let is_set = |at: Vector| at.j == 1 || at == vector(entry, 0) || at == vector(exit, 2);
        let piece = Grid::from_fn(vector(depth + 1, 3), |at| if is_set(at) { color } else { CLEAR });
        let place = end.map_or(corner, |end| end + EAST - vector(entry, 0));
        input.draw(corner, &piece);
        output.draw(place, &piece);
        end = Some(place + vector(exit, 2));
    }
    Demonstration { input, output }
}

#[test]
fn ten_pieces_are_chained() {
    scales_up(chain, [(15, 3), (16, 4), (17, 5)], 10, "inTurn");
}

/// Turned pieces lie around a grey slab, and go into its hole. No turn maps that onto itself.
fn jigsaw(side: i32, count: i32, rng: &mut Rng) -> Demonstration {
    const BAY: i32 = 6;
    let across = if count > 4 { vector(3, count / 3) } else { vector(2, count / 2) };
    let (size, corner) = (across * 3, Vector::ONE);
    let mut pieces = cut(size, across, rng);
    let tooth = Mask::single(Vector::ZERO);
    pieces.iter_mut().for_each(|piece| *piece -= tooth);
    rng.shuffle(&mut pieces);
    let mut input = Grid::filled(vector(side, side), 0);
    input.paint(&(Mask::full(size + corner * 2) - (Mask::full(size) - tooth).shifted(corner)), GREY);
    let mut output = input.clone();
    let bays = vector(side / BAY, side / BAY).positions().map(|bay| bay * BAY);
    let bays = bays.filter(|bay| bay.i > size.i + 2 || bay.j > size.j + 2);
    for ((cells, bay), color) in pieces.iter().zip(bays).zip(COLORS.into_iter().cycle().skip(rng.usize(..8))) {
        output.paint(&cells.shifted(corner), color);
        let piece = output.cut_out(&cells.shifted(corner)).unwrap().1;
        input.draw(bay, &rng.choice([Identity, TurnRight, HalfTurn, TurnLeft]).unwrap().apply(&piece));
    }
    Demonstration { input, output }
}

#[test]
fn twelve_turned_pieces_fill_a_hole() {
    scales_up(jigsaw, [(18, 4), (18, 2), (19, 4)], 12, "fit");
}

/// Each row of a table replaces one colour by another in a row of dots, the top one first.
fn replacements(side: i32, count: i32, rng: &mut Rng) -> Demonstration {
    let (mut input, mut colors) = (Grid::filled(vector(side, side), 0), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
    rng.shuffle(&mut colors);
    // Some rows go on from the result of an earlier one, and some come too late for that.
    let rows = [[0, 1], [2, 3], [1, 4], [5, 2], [6, 0], [3, 7], [8, 6], [4, 5]];
    let table: Vec<[Color; 2]> = rows[..count as usize].iter().map(|row| row.map(|place| colors[place])).collect();
    input.draw(Vector::ZERO, &Grid::from_rows(&table).unwrap());
    let mut output = input.clone();
    for at in (0..side / 2 - 2).flat_map(|j| [1, 2, 3].map(|i| vector(side - 2 * i, 4 + 2 * j))) {
        input[at] = table[rng.usize(..table.len())][0];
        output[at] = table.iter().fold(input[at], |color, &[from, to]| if color == from { to } else { color });
    }
    Demonstration { input, output }
}

#[test]
fn replacements_are_applied_in_turn() {
    scales_up(replacements, [(13, 4), (14, 5), (15, 6)], 8, "inTurn");
}

fn labels(program: &str, input: &str) -> Vec<(String, String)> {
    let exhibits = written(program).exhibits(&Grid::drawn(input));
    exhibits.into_iter().map(|exhibit| (exhibit.label, exhibit.value.to_string())).collect()
}

#[test]
fn a_hidden_trail_and_a_folds_order_are_shown() {
    let shown = labels("for each blob where color = blue: paint walk(it, east, goRight, arrival: yes)", "1002 0000");
    assert!(shown.contains(&("by this trail".into(), "<.11. ..1.>".into())), "{shown:?}");
    let shown = labels("for each blob: paint inTurn(it, dropped(west, soFar), area, most)", "10220");
    assert!(shown.contains(&("in this order".into(), "[<22> at (0, 2), <1> at (0, 4)]".into())), "{shown:?}");
}
