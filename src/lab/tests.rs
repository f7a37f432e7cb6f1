//! Printing and reading agree, and the lab's tools do what they say.

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use proptest::prelude::*;

use super::dream::{Recipe, dreams};
use super::random::Random;
use super::{parse, trial, written};
use crate::grid::{Demonstration, Grid, Task};
use crate::program::Program;
use crate::program::rules::{Clause, Order, Pass, Reach, Rules, Selection};
use crate::program::term::Node;
use crate::scene::Background;
use crate::search::{layers, rules};
use crate::value::arbitrary::{self, seeded};
use crate::value::{End, Type};
use crate::work::{Meter, TICKS_PER_MILLISECOND};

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
        let meter = || Meter::new(20 * TICKS_PER_MILLISECOND, usize::MAX);
        for findings in [rules::search(&task, &mut meter()), layers::search(&task, true, &mut meter())] {
            for program in findings.programs.into_iter().map(|found| found.program).chain(findings.openings) {
                prop_assert_eq!(&written(&program.to_string()), &program);
            }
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
    let error = |source: &str| format!("{:#}", parse::program(source).unwrap_err());
    assert_eq!(
        error("# a note\nfor each blob: paint ray(red)"),
        "line 2, column 30: red is of type Color, where Directions is wanted"
    );
    assert_eq!(error("for each thing: paint it"), "line 1, column 10: expected a kind of item, not \"thing\"");
    assert_eq!(error(""), "a program needs a clause, a pass or a stack");
}

#[test]
fn a_dream_is_solved_by_its_own_program_and_not_by_the_first() {
    let task = Task::drawn(&[("00000 01000 00000 00000", "0"), ("0000 0000 2200 0000 0000", "0")], "00000 00300 00000");
    let first = written("for each blob: paint nudged(east, 1)");
    let dreamed = |side| dreams(&[(&task, &first)], Recipe { slots: 2, steps: 1, side }, 5, 1);
    assert_eq!(dreamed(None).len(), 5);
    for dream in dreamed(None).iter().chain(&dreamed(Some(20))) {
        assert!(trial::faults(&dream.program, &dream.task, Some(&dream.solution)).is_empty());
        assert_eq!(trial::faults(&first, &dream.task, None).len(), 2);
    }
    assert!(dreamed(Some(20))[0].task.inputs().all(|input| input.size().i >= 18));
}

/// They are always read, and also run where the study sets are at hand.
#[test]
fn the_intended_programs_are_right() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let data = env::var_os("ARCPRESS_DATA").map_or_else(|| root.join("../shared/arc"), Into::into);
    let files = |kind: &str| ["study-arc1", "study-arc2"].map(|set| data.join(format!("{set}_{kind}.json")));
    let sets = files("challenges")[0].exists().then(|| {
        (
            crate::read_challenges(&files("challenges"), None).unwrap(),
            crate::read_solutions(&files("solutions"), None).unwrap(),
        )
    });
    let paths: Vec<_> = fs::read_dir(root.join("tests/intended")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 20);
    for path in paths {
        let (program, id) = (written(&fs::read_to_string(&path).unwrap()), path.file_stem().unwrap().to_str().unwrap());
        if let Some((challenges, solutions)) = &sets {
            let task = challenges.iter().find(|challenge| challenge.id == id).unwrap().task.as_ref().unwrap();
            let solution = crate::report::solution_of(id, task, solutions).unwrap();
            assert_eq!(trial::faults(&program, task, Some(solution)).concat(), "", "{id}");
        }
    }
}
