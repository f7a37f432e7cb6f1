//! Each slot of each constructor is dreamed with a computed term, and found again.

use fastrand::Rng;

use crate::grid::{Grid, Vector, vector};
use crate::lab::dream::Dream;
use crate::lab::written;
use crate::primitives::Named;
use crate::primitives::actions::{Action, Meaning};
use crate::program::Program;
use crate::program::term::Node;
use crate::search::rules::search;
use crate::work::{Meter, TICKS_PER_MILLISECOND};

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
];

/// Two shapes of different colours, one to the right of and below the other, and an upright grey bar beside the first.
fn scene(index: usize, rng: &mut Rng) -> Grid {
    const SHAPES: [&str; 7] = ["11 10", "111 100", "10 11 10", "110 011", "01 01 11", "111 011 001", "010 111 100"];
    let mut grid = Grid::filled(vector(rng.i32(24..27), rng.i32(26..29)), 0);
    let mut colors = [1, 2, 3, 4, 6, 7, 8];
    rng.shuffle(&mut colors);
    let mut draw = |at: Vector, shape: &Grid, color: u8| {
        shape.size().positions().filter(|&cell| shape[cell] != 0).for_each(|cell| grid[at + cell] = color);
    };
    let corners = [vector(rng.i32(6..9), rng.i32(4..7)), vector(rng.i32(11..14), rng.i32(19..22))];
    for (corner, color) in corners.into_iter().zip(colors) {
        draw(corner, &Grid::drawn(SHAPES[rng.usize(..SHAPES.len())]), color);
    }
    let bar = Grid::filled(vector(2 + index as i32 % 3, 1), 1);
    draw(vector(corners[0].i + rng.i32(0..2), rng.i32(12..16)), &bar, GREY);
    grid
}

fn program(stroke: &str) -> Program {
    let selection = if stroke.starts_with("for each") { "" } else { "for each blob where color != grey: paint " };
    written(&format!("let Bar = nearest anyItem[color = grey]\n{selection}{stroke}"))
}

/// What went wrong, if the best program is not right on new inputs.
fn miss(intended: Program) -> Option<String> {
    let mut rng = Rng::with_seed(1);
    let inputs = (0..DEMONSTRATIONS + 2).map(|index| scene(index, &mut rng)).collect();
    let Some(dream) = Dream::of(intended.clone(), inputs, DEMONSTRATIONS) else {
        return Some(format!("{intended}\n  draws nothing"));
    };
    let mut best = None;
    for milliseconds in [250, 2000, 16_000] {
        let findings = search(&dream.task, &mut Meter::new(milliseconds * TICKS_PER_MILLISECOND, usize::MAX));
        best = findings.programs.into_iter().next().map(|found| found.program);
        let mut tests = dream.task.inputs().skip(DEMONSTRATIONS).zip(&dream.solution);
        if tests.all(|(input, output)| best.as_ref().is_some_and(|best| best.run(input).contains(output))) {
            return None;
        }
    }
    Some(format!("{intended}\n  came back as {}", best.map_or("nothing".into(), |best| best.to_string())))
}

#[test]
fn each_slot_of_each_constructor_is_found_again() {
    let mut misses = Vec::new();
    for action in Named::<Action>::all().filter(|action| action.meaning == Meaning::Constructor) {
        for (place, slot) in action.slots.iter().enumerate() {
            let dream = DREAMS.iter().find(|dream| (dream.0, dream.1) == (action.about.name, slot.name));
            let intended = program(dream.unwrap_or_else(|| panic!("no dream for the slot {}", slot.name)).2);
            let Program::Rules(rules) = &intended else { unreachable!("clauses are rules") };
            let Node::Draw(drawn, terms) = rules.passes[0].clauses()[0].stroke.node() else { panic!("{intended}") };
            assert!(*drawn == action && terms[place].as_ref().is_some_and(|term| !term.is_constant()), "{intended}");
            misses.extend(miss(intended));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
