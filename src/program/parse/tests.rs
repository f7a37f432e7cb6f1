//! Printing and reading agree.

use fastrand::Rng;
use proptest::prelude::*;

use crate::grid::{Demonstration, Grid, Task};
use crate::lab::random::Random;
use crate::lab::written;
use crate::primitives::{Named, View};
use crate::program::rules::{Clause, Order, Pass, Reach, Rules, Selection};
use crate::program::term::Node;
use crate::program::{Program, Viewed, Viewpoint, parse};
use crate::scene::Background;
use crate::search::{layers, rules};
use crate::value::arbitrary::{self, seeded};
use crate::value::{End, Type};
use crate::work::TICKS_PER_MILLISECOND;

fn error(source: &str) -> String {
    format!("{:#}", parse::program(source).unwrap_err())
}

fn random_clause(random: &mut Random) -> Option<Clause> {
    let tests = (0..random.0.usize(..3))
        .filter_map(|_| random.term(Type::TRUTH, 3))
        .filter(|it| !matches!(it.node(), Node::And(..)));
    let selection = Selection { tests: tests.collect(), items: random.items() };
    let mut sometimes = |ty: Type| random.term(ty, 3).filter(|_| random.0.bool());
    let (ink, clip, order) = (sometimes(Type::COLOR), sometimes(Type::PICTURE), sometimes(Type::INT));
    let order = order.map(|term| Order { term, first: End::Least });
    Some(Clause {
        selection,
        stroke: random.term(Type::PICTURE, 3)?,
        ink,
        reach: random.0.choice(Reach::ALL)?,
        clip,
        order,
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Each clause stands twice, so that its terms are named.
    #[test]
    fn random_rules_parse_back_and_run(seed: u64, input in arbitrary::grid().prop_filter("small", |grid| grid.cells().len() < 100)) {
        let mut random = Random(Rng::with_seed(seed));
        let clauses: Vec<Clause> = (0..2).filter_map(|_| random_clause(&mut random)).collect();
        let passes = vec![Pass::Paint(clauses.clone()), Pass::Paint(clauses[..clauses.len() / 2].to_vec())];
        let program = Program::Rules(Rules { background: Background::Commonest, passes });
        prop_assert_eq!(&written(&program.to_string()), &program);
        prop_assert_eq!(program.run(&input).len(), 1);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn whatever_is_found_parses_back(pairs in prop::collection::vec((arbitrary::grid(), prop::option::of(arbitrary::grid())), 1..4)) {
        let test = pairs[0].0.replace(0, 3);
        let pair = |(input, output): (Grid, Option<Grid>)| Demonstration { output: output.unwrap_or_else(|| input.replace(1, 2)), input };
        let task = Task::new(pairs.into_iter().map(pair).collect(), vec![test]).unwrap();
        let work = 30 * TICKS_PER_MILLISECOND;
        for program in [rules::search_until(&task, work, |_| false), layers::search_until(&task, work, |_| false)].concat() {
            prop_assert_eq!(&written(&program.to_string()), &program);
        }
    }
}

#[test]
fn every_kind_of_pass_and_stack_is_printed_as_it_is_written() {
    let sources = [
        "the background is grey\nuntil nothing changes, for each run(rising) where shape = <0. .0>: paint halo on the background",
        "for each dot: paint itself in red\nand take the window(-1) of each blob(sides) with the most area, alone",
        "take the bar(south) of each figure from(figure@1) where !isSolid, from the least top, chained(east)",
        "take the swatch of each blob, tallied in (3, 3)\nthen change nothing",
        "start from {blue|red: <12>, nothing: <3>}[palette of nearest anyItem drawing]",
        "start a canvas of size (area(figure), 3) in background",
        "start a canvas of any size in red",
        "grow until nothing changes:\n  each empty cell whose (-1, 0) is red and (2, 1) is alike turns blue, also under flipWidth",
        "let A = merge(solid*(parts(figure, byColor)))\nstack on black, height of A * 2 - 1 by area(figure) / 2\n  red within A tiled with mirrors outside A at top right",
        "stack on the commonest colour, the size of input\n  figure as panel (0, 1)\nthen, with that as the input:\n  for each cell: paint it",
    ];
    for source in sources {
        assert_eq!(written(source).to_string(), source);
    }
}

#[test]
fn an_error_names_its_place() {
    assert_eq!(
        error("# a note\nfor each blob: paint ray(red)"),
        "line 2, column 30: red is of type Color, where Directions is wanted"
    );
    assert_eq!(error("for each thing: paint it"), "line 1, column 10: expected a kind of item, not \"thing\"");
    assert_eq!(error(""), "a program needs a clause, a pass or a stack");
}

#[test]
fn an_error_names_the_nearest_words() {
    let cases = [
        ("for each blob: paint slide(east)", "the nearest names are slid,"),
        ("for each blob: paint it in gray", "grey, rays"),
        ("for each blob: paint it in maroon", "the colours are black, blue,"),
        ("the background is maroon", "the colours are black, blue,"),
        ("for each blobs: paint it", "the nearest name is blob"),
        ("for each blob(round): paint it", "a variant of blob ("),
        ("for each blob where isSolid && isSquare: paint it", "the operators are"),
        ("for each blob: paint it\nthen, with that as the input:", "line 2: a program needs"),
    ];
    for (source, expected) in cases {
        assert!(error(source).contains(expected), "{}", error(source));
    }
}

#[test]
fn a_term_that_would_overflow_the_stack_or_take_for_ever_is_refused() {
    let long = format!("for each blob where area{} > 1: paint it", " + 1".repeat(5000));
    let doubled: String = (0..40).map(|_| "let A = over(A, A)\n").collect();
    for source in [long, format!("let A = it\n{doubled}for each blob where A: paint it")] {
        assert!(error(&source).contains("too long"));
    }
}

#[test]
fn the_usual_signs_are_read() {
    let cases = [
        ("area < 4", "4 > area"),
        ("area <4 and width> 2", "4 > area and width > 2"),
        ("area >= 4", "4 <= area"),
        ("area == 4", "area = 4"),
        ("not area = 4 or isSolid", "area != 4 or isSolid"),
        ("not (isSolid or isSquare)", "!(isSolid or isSquare)"),
        ("not(figure)", "not(figure)"),
    ];
    for (source, printed) in cases {
        assert_eq!(parse::term(source).unwrap().to_string(), printed);
    }
}

#[test]
fn sketches_are_printed_as_they_are_written() {
    let sources = [
        "?",
        "for each blob where ?: paint place(it, at: ?) in ?",
        "for each ? where area > ? and ?: paint ? within ?, with the most ? on top\nunder that, ?",
        "for each blob: ?\nunder that, for each dot: paint shift(?, (? + 1, ? of nearest otherItem[?]))\nthen ?",
        "for each match like(?) where ? = red: paint [?, ?] in {1: ?, 2: red}[?]",
        "until nothing changes, for each cell: ?\nthen take ? of each ? where ?",
        "for each dot: paint it in shiftedAlong(?, ?, by: 1)\nand take the swatch of each blob with the most ?, tallied in ?",
        "start a canvas of size ? in ?\nthen start from ?",
        "stack on black, height of ? * 2 by ?\n  ? tiled within solid(?)\n  and ?",
        "under the view eachPanel:\n  ?\nthen, with that as the input:\n  ?",
    ];
    for source in sources {
        let sketch = written(source);
        assert!(sketch.has_holes(), "{source}");
        assert_eq!(sketch.to_string(), source);
    }
}

#[test]
fn a_hole_takes_the_type_that_its_place_wants() {
    let holes = |source: &str| parse::term(source).unwrap().holes();
    assert_eq!(holes("nudged(?, ? of nearest otherItem)"), [Type::DIRECTIONS, Type::INT]);
    assert_eq!(holes("palette has ? or ? > 2 or !?"), [Type::COLOR, Type::INT, Type::TRUTH]);
    assert_eq!(holes("only(?, {north: ?, south: red}[?])"), [Type::PICTURE, Type::DIRECTIONS, Type::COLOR]);
    assert_eq!(holes("? + position"), [Type::VECTOR]);
}

#[test]
fn a_sketch_runs_and_its_holes_draw_nothing() {
    let grid = Grid::drawn("010 002");
    assert_eq!(written("for each blob: paint nudged(?, 1)\nunder that, ?").run(&grid), [grid]);
}

#[test]
fn steps_and_views_are_read_back_however_they_nest() {
    let task = Task::drawn(&[("0150 0000", "0510 0000"), ("0520 0000", "0250 0000")], "0053 0000");
    let viewed = |view: Named<View>, program: Program| {
        Viewpoint::on(&task, view).map(|(viewpoint, _)| Program::Viewed(Viewed { viewpoint, program: program.into() }))
    };
    let [a, b, c] =
        ["for each blob: paint halo", "stack on black, the size of input\n  figure", "for each dot: paint it"]
            .map(written);
    let mut programs = vec![a.continued(b.clone()).continued(c.clone()), a.continued(b.continued(c.clone()))];
    for view in Named::<View>::all() {
        programs.extend(viewed(view, a.continued(b.clone())).and_then(|inner| viewed(view, inner)));
        programs.extend(viewed(view, b.clone()).into_iter().flat_map(|it| [it.continued(c.clone()), c.continued(it)]));
    }
    assert!(programs.iter().any(|program| program.to_string().contains("colorsByCount, keeping black|grey:")));
    for program in programs {
        assert_eq!(written(&program.to_string()), program, "{program}");
    }
}
