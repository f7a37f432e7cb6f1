//! Small drawn tasks, each with the answer and a part of the program expected.

mod built;
mod going_on;
mod inferred;
mod parts;
mod stateful;

use super::agenda::{Ending, Outcome};
use super::start::Start;
use super::width::Width;
use super::*;
use crate::grid::Grid;
use crate::lab::dream::Dream;
use crate::lab::written;
use crate::program::Program;
use crate::search::bank::Sources;
use crate::work::{Stop, TICKS_PER_MILLISECOND, Ticks};

pub(super) use going_on::dreamed;

const WORK: u64 = 400 * TICKS_PER_MILLISECOND;

/// A search without second guesses.
const PLAIN: [Branch; 3] = [Branch::Bare, Branch::Blank, Branch::Canvas];
/// The same with the wishes of its covers.
const WISHING: [Branch; 4] = [Branch::Bare, Branch::Blank, Branch::Canvas, Branch::Part];

pub(super) fn clauses(text: &str) -> Vec<crate::program::rules::Clause> {
    let Program::Rules(rules) = written(text) else { panic!("these are rules") };
    rules.passes[0].clauses().to_vec()
}

/// What a first pass has to do.
pub(super) fn first_problem(task: &Task) -> problem::Problem {
    Start::new(task, Background::Commonest, Sources::of(Prior::compiled().given(task).into())).problem
}

/// Visits the sketches of some `branches` until the programs are `enough`, since no search ends by itself.
pub(super) fn visit_until(
    task: &Task,
    sketch: Option<&Rules>,
    branches: &[Branch],
    work: Ticks,
    enough: impl Fn(&[Program]) -> bool,
) -> Vec<Program> {
    let (agenda, prior, mut meter) =
        (Agenda::default(), Rc::new(Prior::compiled().given(task)), Meter::new(work, usize::MAX));
    let (mut starts, mut allotment, mut programs) = (Starts::new(prior.clone()), 0.0, Vec::new());
    agenda.plant(root(task, sketch));
    while let Some(turn) = agenda.take(&mut allotment, meter.ahead()).filter(|_| meter.running()) {
        if !branches.contains(&turn.branch) {
            agenda.hand_back(&turn, Outcome { ending: Ending::Void, work: 0, best_fit: None, children: Vec::new() });
            continue;
        }
        Visit::new(task, &prior, &agenda, &turn).make(&mut starts, &mut meter);
        programs = agenda.found().into_iter().map(|found| found.program).collect();
        if enough(&programs) {
            break;
        }
    }
    programs
}

pub(crate) fn search_until(task: &Task, work: Ticks, enough: impl Fn(&[Program]) -> bool) -> Vec<Program> {
    visit_until(task, None, &WISHING, work, enough)
}

#[track_caller]
fn solved(pairs: &[(&str, &str)]) -> Program {
    solved_in(2 * WORK, pairs)
}

/// The best program, after checking that it fits and gives the answer. The last pair is the test.
#[track_caller]
fn solved_in(work: u64, pairs: &[(&str, &str)]) -> Program {
    let (&(input, answer), demonstrations) = pairs.split_last().unwrap();
    let is_right = |best: &Program| pairs.iter().all(|it| best.run(&Grid::drawn(it.0)) == [Grid::drawn(it.1)]);
    let programs = search_until(&Task::drawn(demonstrations, input), work, |found| found.first().is_some_and(is_right));
    let program = programs.into_iter().next().expect("a program");
    for &(input, output) in demonstrations.iter().chain([&(input, answer)]) {
        assert_eq!(program.run(&Grid::drawn(input)), [Grid::drawn(output)], "{program}");
    }
    program
}

/// Checks that a program which says `words` gives the answer to a test input that is larger than the demonstrations'
/// and has colours that they lack.
#[track_caller]
fn generalises(pairs: &[(&str, &str)], words: &str) {
    let (&(input, answer), demonstrations) = pairs.split_last().unwrap();
    let (test, shown) = (Grid::drawn(input), demonstrations.iter().map(|pair| Grid::drawn(pair.0)));
    assert!(shown.clone().all(|grid| grid.size().area() < test.size().area()));
    assert_ne!(shown.fold(test.palette(), |new, grid| new & !grid.palette()), 0);
    is_attempted(&Task::drawn(demonstrations, input), &PLAIN, 48 * WORK, &Grid::drawn(answer), words);
}

/// Checks that one of the best two programs says `words`, and gives the `answer`.
#[track_caller]
fn is_attempted(task: &Task, branches: &[Branch], work: u64, answer: &Grid, words: &str) {
    let is_right = |program: &Program| {
        program.run(&task.test_inputs()[0]) == [answer.clone()] && program.to_string().contains(words)
    };
    let is_found = |programs: &[Program]| programs.iter().take(2).any(is_right);
    let programs = visit_until(task, None, branches, work, is_found);
    assert!(is_found(&programs), "{:#?}", programs.iter().map(Program::to_string).collect::<Vec<_>>());
}

const LARGEST_TURNS_RED: [(&str, &str); 3] = [
    ("11001 11000 00011", "22001 22000 00011"),
    ("10000 00111 10011", "10000 00222 10022"),
    ("888888 818118 888118 118888", "888888 818228 888228 118888"),
];

#[test]
fn recolors_by_a_condition_on_any_background() {
    assert_eq!(
        solved(&LARGEST_TURNS_RED).to_string(),
        "for each blob where isExtreme(area, most): paint itself in red"
    );
}

#[test]
fn moves_objects_that_overlap_their_old_places() {
    let program = solved(&[
        ("1020 1000 0030 0000", "0000 0000 1020 1030"),
        ("0400 0405 0400 0000 0006", "0000 0000 0400 0405 0406"),
        ("700 708 000 900 000 000", "000 000 000 700 700 908"),
    ]);
    assert!(program.primitives().contains(&"fallen"), "{program}");
}

#[test]
fn takes_a_color_from_a_related_item() {
    solved(&[
        ("330440 300000 000000 550055 000050", "330440 300000 000000 440033 000030"),
        ("600022 600022 000000 550500 550500", "600022 600022 000000 220600 220600"),
        ("777010 000011 000000 500000 550555", "777010 000011 000000 100000 110777"),
    ]);
}

#[test]
fn reads_a_legend_of_colors_from_the_input() {
    let pairs = [
        ("1200000 0005500 3400000 0001100 5600000 0003330", "1200000 0006600 3400000 0002200 5600000 0004440"),
        ("5100000 0000022 2600000 0007700 7300000 0005550", "5100000 0000066 2600000 0003300 7300000 0001110"),
        ("4700222 0000000 1800000 0000440 2900400 0001100", "4700999 0000000 1800000 0000770 2900700 0008800"),
        ("9300000 0000990 6200000 0000008 8400008 0006660", "9300000 0000330 6200000 0000004 8400004 0002220"),
    ];
    solved_in(4 * WORK, &pairs);
}

#[test]
fn paints_a_broad_clause_under_a_small_one() {
    solved(&[
        ("00000 01000 00000 00000", "32333 21222 32333 32333"),
        ("0000 0000 0000 0010 0000", "3323 3323 3323 2212 3323"),
        ("000001 000000 000000", "222221 333332 333332"),
    ]);
}

#[test]
fn learns_a_stamp_of_several_colors() {
    let program = solved(&[
        ("000000 010000 000000 000010 000000", "230000 010000 003230 000010 000003"),
        ("00000 00010 00000 01000 00000", "00230 00010 23003 01000 00300"),
        ("0000 0010 0000", "0230 0010 0003"),
    ]);
    assert!(program.primitives().contains(&"stamp"), "{program}");
}

#[test]
fn sorts_items_into_an_output_of_another_size() {
    solved(&[
        ("10220 00220 33300 00000", "2 3 1"),
        ("44000 00005 60000 66600", "6 4 5"),
        ("700880 000000 999900 000111", "9 1 8 7"),
    ]);
}

#[test]
fn paints_what_it_has_cropped() {
    let program = solved(&[
        ("111000 101020 111000 000000", "111 141 111"),
        ("300000 005555 005005 005555 000000", "5555 5445 5555"),
        ("06660 06060 06060 06660 00000 70000", "666 646 646 666"),
    ]);
    assert!(program.to_string().contains("take the"), "{program}");
}

#[test]
fn a_move_costs_little_more_than_a_copy() {
    let copy = "for each blob where area > 1: paint nudged(east, 1)";
    let moved = written(&format!("{copy}\nunder that, for each blob where area > 1: paint itself in background"));
    assert!((moved.bits() - written(copy).bits() - 5.0).abs() < 1e-3);
    assert_eq!(moved.run(&Grid::drawn("055000")), [Grid::drawn("005500")]);
}

#[test]
fn turns_a_stamp_with_its_item() {
    let program = solved(&[
        ("0000000 0000000 1120000 0000000 0000000", "0000000 0000300 1120400 0000000 0000000"),
        ("00100 00100 00200 00000 00000 00000", "00100 00100 00200 00000 00430 00000"),
        ("000000 000211 000000", "000000 040211 030000"),
        ("000 000 020 010 010", "340 000 020 010 010"),
    ]);
    assert!(program.to_string().contains("way: "), "{program}");
}

#[test]
fn looks_up_a_constant_output_by_class() {
    let (first, second) = ("571 924", "38 86 64");
    let program = solved(&[
        ("100 011", first),
        ("020 200", second),
        ("0010 0000", first),
        ("002 020 002", second),
        ("2000", second),
    ]);
    assert!(program.to_string().starts_with("start from {"), "{program}");
}

#[test]
fn draws_each_way_that_passes_a_test() {
    let program = solved(&[
        ("0030000 0000000 3010002 0000000 0020000", "0030000 0000000 3011112 0010000 0020000"),
        ("00200 00000 00000 20103 00000 00300", "00200 00100 00100 21103 00000 00300"),
        ("000300 000000 300102 000000 000300", "000300 000000 300112 000000 000300"),
        ("02000 00000 00000 31003", "02000 01000 01000 31003"),
    ]);
    assert!(program.bits() < 45.0, "{program}");
}

#[test]
fn a_pass_repeats_until_nothing_changes() {
    let program = written("until nothing changes, for each blob: paint flank(east)");
    assert_eq!(program.run(&Grid::drawn("0000000 0500000")), [Grid::drawn("0000000 0555555")]);
}

#[test]
fn takes_what_the_input_lacks_from_the_original() {
    let task = Task::drawn(&[("1100 0001", "3300 0005"), ("010 100 001", "060 600 002")], "1001");
    let task = task.with_originals(["3388 4045", "767 600 432", "7259"].map(Grid::drawn).into());
    let is_right = |found: &[Program]| {
        found.first().is_some_and(|best| best.run(task.givens().last().unwrap()) == [Grid::drawn("7009")])
    };
    assert!(is_right(&search_until(&task, WORK, is_right)));
}

#[test]
fn a_program_survives_being_stored() {
    let program = solved(&LARGEST_TURNS_RED);
    assert_eq!(serde_json::from_str::<Program>(&serde_json::to_string(&program).unwrap()).unwrap(), program);
}

#[test]
fn a_clause_that_never_acts_on_a_test_is_a_surprise() {
    let program = solved(&LARGEST_TURNS_RED);
    let seen = LARGEST_TURNS_RED.map(|(input, _)| Grid::drawn(input));
    let surprises = |new: &str| program.surprises(&seen.each_ref().map(Into::into), (&Grid::drawn(new)).into());
    assert_eq!([surprises("000"), surprises("001")], [1, 0]);
}

#[test]
fn stops_soon_after_the_work_is_spent() {
    let task = Task::drawn(&[("123 405 678", "850 217 346"), ("901 234 567", "116 082 954")], "135 790 246");
    let mut meter = Meter::new(20 * TICKS_PER_MILLISECOND, usize::MAX);
    go_on(&task, None, Prior::compiled(), &Agenda::default(), &mut meter);
    assert_eq!(meter.stop_reason(), Stop::Work);
    assert!(meter.done() < 25 * TICKS_PER_MILLISECOND, "{}", meter.done());
}

/// Checks that a program which says `words` gives the answer to the last of `inputs`, in a task that `source` makes.
#[track_caller]
fn recovered(source: &str, inputs: &[&str], words: &str) {
    let dream =
        Dream::of(written(source), inputs.iter().map(|it| Grid::drawn(it)).collect(), inputs.len() - 1).unwrap();
    is_attempted(&dream.task, &WISHING, 10 * WORK, &dream.solution[0], words);
}

const SPECKS: [&str; 4] = [
    "1020304 0000000 6070801 0000000 3010208",
    "8010306 0000000 2040107 0000000 7030602",
    "4060201 0000000 3080704 0000000 1020806",
    "7030108 0000000 6020403 0000000 8010702",
];

#[test]
fn joins_two_tests_by_or() {
    recovered("for each dot where color = red or left = 0: paint ray(south, length: 1) in grey", &SPECKS, " or ");
}

#[test]
fn finds_a_rule_of_five_clauses() {
    let source = "for each dot where color = blue: paint itself in grey
        under that, for each dot where color = red: paint ray(south) in brown on the background
        under that, for each dot where color = green: paint ray(west) on the background
        under that, for each dot where color = yellow: paint itself in black
        under that, for each dot where color = cyan: paint ray(northEast) in orange on the background";
    recovered(source, &SPECKS, "under that");
}

#[test]
fn reads_the_order_of_painting() {
    let inputs = [
        "002000000 002000000 000000000 111000000 000000000 000000000 000000004 000000000",
        "000030000 000030000 000030000 000030000 000000000 000000066 000000000 800000000",
        "070000000 000000000 000000222 000000000 000010000 000010000 000000000 000000000",
        "000000000 444400000 000000000 000000000 000000030 000000030 000000000 006000000",
    ];
    for order in ["most area", "least depth"] {
        recovered(&format!("for each blob: paint ray(sides), with the {order} on top"), &inputs, "on top");
    }
}

#[test]
fn a_slip_in_a_demonstration_is_paid_for() {
    let pairs = [
        ("00000 00000 00100 00000 00000", "11111 11111 11111 11111 11111"),
        ("000000 020000 000000 000000", "222222 222222 222202 222222"),
    ];
    let task = Task::drawn(&pairs, "0000 0000 0030 0000");
    is_attempted(&task, &PLAIN, 10 * WORK, &Grid::drawn("3333 3333 3333 3333"), "paint");
}
