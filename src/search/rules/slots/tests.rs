//! Each slot of each constructor is dreamed with a computed term, and found again. Switches, and slots with a few
//! fixed choices, are left to the tests of their witnesses.

use fastrand::Rng;

use crate::grid::{Grid, Vector, vector};
use crate::lab::dream::Dream;
use crate::lab::written;
use crate::primitives::Named;
use crate::primitives::actions::{Action, Holds, Meaning, Slot};
use crate::program::Program;
use crate::program::term::Node;
use crate::search::rules::agenda::Branch;
use crate::search::rules::tests::visit_until;
use crate::work::TICKS_PER_MILLISECOND;

const DEMONSTRATIONS: usize = 5;
const GREY: u8 = 5;

/// A constructor, one of its slots, and a clause or what is painted for each shape. `Bar` is the one grey item.
#[rustfmt::skip]
const DREAMS: &[(&str, &str, &str)] = &[
    ("place", "source", "place(Bar, at: position + (4, 0))"),
    ("place", "pin", "place(it, pin: Bar, turn: halfTurn)"),
    ("place", "turn", "place(it, turn: {2: flipWidth, 3: flipHeight}[height], at: position + (4, 1))"),
    ("place", "scale", "place(it, scale: cast(area(Bar)), at: position)"),
    ("place", "at", "place(it, at: (top of Bar + height, left))"),
    ("place", "colors", "place(over(it, box), at: position + (4, 0), colors: becomes(color, color of Bar))"),
    ("box", "top", "box(top: top - area(Bar)) on the background"),
    ("box", "left", "box(left: left of Bar) on the background"),
    ("box", "bottom", "box(bottom: bottom + width) on the background"),
    ("box", "right", "box(right: right + area) on the background"),
    ("box", "thickness", "box(top: top - 3, left: left - 3, bottom: bottom + 3, right: right + 3, thickness: area(Bar) - 1)"),
    ("line", "from", "line(position - size, position) on the background"),
    ("line", "to", "line(position - (1, 0), position(Bar) - (2, 0))"),
    ("line", "thickness", "line(position + (5, 0), position + (9, 4), thickness: area(Bar))"),
    ("repeat", "source", "repeat(flank(sides), (6, 0))\n under that, for each blob where color != grey: paint flank(sides)"),
    ("repeat", "step", "repeat(it, (area(Bar) + 2, 1))"),
    ("repeat", "count", "repeat(it, (3, 1), count: area(Bar))"),
    ("repeat", "until", "repeat(it, (0, 1), until: Bar)"),
    ("repeat", "inks", "repeat(it, (3, 0), inks: [color, color of Bar])"),
    ("repeat", "growth", "repeat(it, (3, 0), growth: area(Bar))"),
    ("remap", "source", "for each dot where color != grey: paint remap(gridOfColorSeq(inOrder(figure)), 0, left)"),
    ("remap", "row", "for each cell: paint remap(input, top / 2, left)"),
    ("remap", "column", "for each cell: paint remap(input, top, left / 2)"),
    ("spread", "source", "spread(ray(south), ways: east, steps: 2) on the background"),
    ("spread", "ways", "spread(it, ways: veer(toward(Bar), halfTurn), steps: 3)"),
    ("spread", "through", "spread(it, ways: east, through: not(only(input, grey)))"),
    ("spread", "steps", "spread(it, ways: sides, steps: area(Bar))"),
    ("spread", "to", "spread(it, ways: east, to: Bar)"),
    ("spread", "every", "spread(it, ways: south, every: area(Bar))"),
    ("spread", "inks", "spread(it, ways: south, inks: [color, color of Bar])"),
    ("walk", "source", "walk(boxMiddle, southEast, unless(stop, clear, bounce), legs: 3)"),
    ("walk", "way", "walk(it, toward(Bar), goRight)"),
    ("walk", "habit", "walk(it, east, unless(goLeft, clear, goRight), legs: 3)"),
    ("walk", "to", "for each blob where color = blue: paint walk(it, east, fork, to: Bar)"),
    ("walk", "legs", "walk(it, southEast, unless(pass, clear, bounce), legs: area(Bar))"),
    ("walk", "inks", "walk(it, southEast, unless(pass, clear, bounce), legs: 2, inks: [color, color of Bar])"),
    ("fit", "pieces", "for each blob where color = grey: paint fit(every otherItem, not(it))"),
    ("fit", "into", "for each blob where color = grey: paint fit(every otherItem, not(it))"),
    ("fit", "over", "for each blob where color = grey: paint fit(every otherItem, not(it), over: except(input, it))"),
    ("fit", "by", "for each figure where colorCount = 1: paint fit(every otherItem[colorCount > 1], it, over: input, by: color)"),
    ("attach", "pieces", "for each figure where colorCount = 1: paint attach(every otherItem[colorCount > 1], it)"),
    ("attach", "to", "for each figure where colorCount = 1: paint attach(every otherItem[colorCount > 1], it)"),
];

const SHAPES: [&str; 7] = ["11 10", "111 100", "10 11 10", "110 011", "01 01 11", "111 011 001", "010 111 100"];

fn stamp(grid: &mut Grid, at: Vector, shape: &Grid, color: u8) {
    shape.size().positions().filter(|&cell| shape[cell] != 0).for_each(|cell| grid[at + cell] = color);
}

/// Two pieces at the top, and below them a place for each, in either order: a notch in a grey slab, or a bare copy of
/// the piece's grey mark. A piece that `exceeds` its place has a lid.
fn puzzle(is_notched: bool, exceeds: bool, rng: &mut Rng) -> Grid {
    let mut grid = Grid::filled(vector(rng.i32(16..19), rng.i32(18..21)), 0);
    let (mut shapes, mut colors, mut columns) = (SHAPES, [1, 2, 3, 4, 6, 7, 8], [rng.i32(3..6), rng.i32(10..13)]);
    rng.shuffle(&mut shapes);
    rng.shuffle(&mut colors);
    let row = rng.i32(9..11);
    if is_notched {
        grid.draw(vector(row, 1), &Grid::filled(vector(5, 16), GREY));
    }
    rng.shuffle(&mut columns);
    for (index, column) in columns.into_iter().enumerate() {
        let (shape, corner) = (Grid::drawn(shapes[index]), vector(rng.i32(2..4), 1 + 8 * index as i32 + rng.i32(0..3)));
        stamp(&mut grid, corner, &shape, if is_notched { colors[index] } else { GREY });
        if exceeds {
            grid.draw(corner - vector(2, 0), &Grid::filled(vector(2, 4), colors[index]));
        }
        stamp(&mut grid, vector(row, column), &shape, if is_notched { 0 } else { GREY });
    }
    grid
}

/// Two shapes of different colours, one to the right of and below the other, and an upright grey bar beside the first.
fn scene(index: usize, rng: &mut Rng) -> Grid {
    let mut grid = Grid::filled(vector(rng.i32(24..27), rng.i32(26..29)), 0);
    let mut colors = [1, 2, 3, 4, 6, 7, 8];
    rng.shuffle(&mut colors);
    let corners = [vector(rng.i32(6..9), rng.i32(4..7)), vector(rng.i32(11..14), rng.i32(19..22))];
    for (corner, color) in corners.into_iter().zip(colors) {
        stamp(&mut grid, corner, &Grid::drawn(SHAPES[rng.usize(..SHAPES.len())]), color);
    }
    let bar = Grid::filled(vector(2 + index as i32 % 3, 1), 1);
    stamp(&mut grid, vector(corners[0].i + rng.i32(0..2), rng.i32(12..16)), &bar, GREY);
    grid
}

/// Two rectangles, and an upright grey bar between them.
fn slabs(index: usize, rng: &mut Rng) -> Grid {
    let mut grid = Grid::filled(vector(16, 24), 0);
    for left in [1, 14] {
        let slab = Grid::filled(vector(rng.i32(6..10), rng.i32(5..9)), rng.u8(1..5));
        grid.draw(vector(rng.i32(1..6), left + rng.i32(0..2)), &slab);
    }
    grid.draw(vector(rng.i32(1..9), 11), &Grid::filled(vector(2 + index as i32 % 3, 1), GREY));
    grid
}

/// A blue dot that faces a red one, and a grey one above or below the place where it must turn.
fn crossroads(index: usize, rng: &mut Rng) -> Grid {
    let (mut grid, turn) = (Grid::filled(vector(17, 16), 0), vector(rng.i32(7..10), rng.i32(7..13)));
    grid[vector(turn.i, rng.i32(1..4))] = 1;
    grid[turn + vector(0, 1)] = 2;
    grid[turn + vector(rng.i32(3..7) * [1, -1][index % 2], 0)] = GREY;
    grid
}

fn program(stroke: &str) -> Program {
    let selection = if stroke.starts_with("for each") { "" } else { "for each blob where color != grey: paint " };
    written(&format!("let Bar = nearest anyItem[color = grey]\n{selection}{stroke}"))
}

/// What went wrong, if neither of the two best programs is right on new inputs.
fn miss(constructor: &str, slot: &str, intended: Program) -> Option<String> {
    let mut rng = Rng::with_seed(1);
    let input = |index: usize| match (constructor, slot) {
        ("box", "erasure") => slabs(index, &mut rng),
        ("walk", "to") => crossroads(index, &mut rng),
        ("fit", "by") | ("attach", _) => puzzle(false, true, &mut rng),
        ("fit", _) => puzzle(true, slot == "over", &mut rng),
        _ => scene(index, &mut rng),
    };
    let inputs = (0..DEMONSTRATIONS + 2).map(input).collect();
    let Some(dream) = Dream::of(intended.clone(), inputs, DEMONSTRATIONS) else {
        return Some(format!("{intended}\n  draws nothing"));
    };
    let is_right = |programs: &[Program]| {
        let mut tests = dream.task.inputs().skip(DEMONSTRATIONS).zip(&dream.solution);
        tests.all(|(input, output)| programs.iter().take(2).any(|it| it.run(input).contains(output)))
    };
    // On this puzzle `attach` says the same far more briefly, so the action has to be named.
    let named = written("for each figure where ?: paint fit(?, ?, over: ?, by: ?)");
    let sketch = match &named {
        Program::Rules(named) if (constructor, slot) == ("fit", "by") => Some(named),
        _ => None,
    };
    let branches = [Branch::Given, Branch::Bare, Branch::Pass, Branch::Reopened];
    let programs = visit_until(&dream.task, sketch, &branches, 20_000 * TICKS_PER_MILLISECOND, is_right);
    let found: Vec<String> = programs.iter().map(Program::to_string).collect();
    (!is_right(&programs)).then(|| format!("{intended}\n  came back as {found:#?}"))
}

#[test]
fn each_slot_of_each_constructor_is_found_again() {
    let mut misses = Vec::new();
    for action in Named::<Action>::all().filter(|action| action.meaning == Meaning::Constructor) {
        let takes_terms = |slot: &Slot| slot.choices.is_empty() && slot.holds != Holds::Truth;
        for (place, slot) in action.slots.iter().enumerate().filter(|(_, slot)| takes_terms(slot)) {
            let dream = DREAMS.iter().find(|dream| (dream.0, dream.1) == (action.about.name, slot.name));
            let intended = program(dream.unwrap_or_else(|| panic!("no dream for the slot {}", slot.name)).2);
            let Program::Rules(rules) = &intended else { unreachable!("clauses are rules") };
            let Node::Draw(drawn, terms) = rules.passes[0].clauses()[0].stroke.node() else { panic!("{intended}") };
            assert!(*drawn == action && terms[place].as_ref().is_some_and(|term| !term.is_constant()), "{intended}");
            misses.extend(miss(action.about.name, slot.name, intended));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[track_caller]
fn is_found_again(stroke: &str) {
    assert_eq!(miss("", "", program(stroke)), None);
}

#[test]
fn a_source_need_not_be_an_item() {
    is_found_again("place(box, at: (top of Bar + 8, left))");
}

#[test]
fn a_stroke_that_only_erases_is_read_off() {
    let notch = program("box(top: top + area(Bar), left: left + 1, right: right - 1) in background");
    assert_eq!(miss("box", "erasure", notch), None);
}

#[test]
fn a_slot_may_take_the_value_of_the_next_item() {
    is_found_again("for each blob: paint ray(north, length: shiftedAlong(area, left, by: 1))");
}
