use super::{search, search_until};
use crate::grid::{Grid, Task};
use crate::program::Program;
use crate::program::prior::Prior;
use crate::work::{Meter, Stop, TICKS_PER_MILLISECOND};

fn meter() -> Meter<'static> {
    Meter::new(200 * TICKS_PER_MILLISECOND, usize::MAX)
}

fn programs(task: &Task) -> Vec<Program> {
    search(task, Prior::compiled(), &mut meter()).programs.into_iter().map(|found| found.program).collect()
}

/// Asserts that the best program gives `expected` on the test input, and returns it as printed.
#[track_caller]
fn solves(demonstrations: &[(&str, &str)], test_input: &str, expected: &str) -> String {
    let task = Task::drawn(demonstrations, test_input);
    let best = &programs(&task)[0];
    assert_eq!(best.run(&task.test_inputs()[0]), [Grid::drawn(expected)], "{best}");
    best.to_string()
}

#[test]
fn paints_through_a_stencil_under_the_figure() {
    let pairs = [("01000 10100 01000", "01000 14100 01000"), ("00330 03003 00330 30000", "00330 03443 00330 30000")];
    let printed = solves(&pairs, "0200 2020 2020 0200", "0200 2420 2420 0200");
    assert_eq!(printed, "stack on black, the size of figure\n  yellow within interior(figure)\n  figure");
}

#[test]
fn takes_the_size_from_a_chosen_object() {
    let pairs = [("10000 00220 00020", "22 02"), ("333000 030004 000000 550000", "333 030")];
    solves(&pairs, "70000 00066 00060 80060", "66 60 60");
}

#[test]
fn lays_panels_side_by_side() {
    solves(&[("12 34", "1243 3421"), ("567 881 234", "567432 881188 234765")], "19 23 45", "1954 2332 4591");
}

#[test]
fn works_on_any_background() {
    let pairs = [("8888 8188 8888 8888", "8188 1111 8188 8188"), ("333 333 332", "332 332 222")];
    solves(&pairs, "4555 5555 5555", "4444 4555 4555");
}

#[test]
fn survives_a_faulty_demonstration() {
    let pairs = [("123 456", "321 654"), ("718 293", "817 392"), ("546 127", "645 729"), ("931 864", "139 468")];
    solves(&pairs, "157 248", "751 842");
}

#[test]
fn offers_a_second_answer_where_the_demonstrations_allow_two() {
    let task = Task::drawn(&[("1221 3443", "3443 1221"), ("565 787 191", "191 787 565")], "12 34");
    let answers: Vec<Grid> = programs(&task).iter().flat_map(|program| program.run(&task.test_inputs()[0])).collect();
    assert!(answers.contains(&Grid::drawn("34 12")) && answers.contains(&Grid::drawn("43 21")), "{answers:?}");
}

#[test]
fn paints_with_the_original_input() {
    let task = Task::drawn(&[("1100 0001", "3700 0005"), ("010 100 001", "060 400 002")], "1001");
    let task = task.with_originals(["3788 4045", "767 400 432", "7259"].map(Grid::drawn).into());
    assert_eq!(programs(&task)[0].run(task.givens().last().unwrap()), [Grid::drawn("7009")]);
}

#[test]
fn a_cheap_fit_does_not_end_the_search() {
    let mut meter = meter();
    let pairs = [
        ("12345 67891 23456 78912", "54321 19876 65432 21987"),
        ("97531 86421 13579 24689", "13579 12468 97531 98642"),
    ];
    let found = search(&Task::drawn(&pairs, "15 24"), Prior::compiled(), &mut meter).programs;
    assert!(found[0].program.bits() < 20.0, "{}", found[0].program);
    assert_eq!(meter.stop_reason(), Stop::Work);
}

#[test]
fn shifts_by_a_computed_vector() {
    let pairs = [
        ("120000 300000 000000 000000 000000", "000000 000000 001200 003000 000000"),
        ("456000000 000000000 000000000", "000000000 000456000 000000000"),
        ("7000 8000 9000 0000 0000 0000 0000", "0000 0000 0000 0700 0800 0900 0000"),
    ];
    let task = Task::drawn(&pairs, "2340000 5000000 0000000 0000000");
    let is_right =
        |found: &[Program]| found[0].run(&task.test_inputs()[0]) == [Grid::drawn("0000000 0000000 0002340 0005000")];
    let found = search_until(&task, 3000 * TICKS_PER_MILLISECOND, is_right);
    assert!(is_right(&found), "{}", found[0]);
}

#[test]
fn stays_within_its_memory_and_still_answers() {
    const ALLOWANCE: usize = 8 << 20;
    let task =
        Task::drawn(&[("1203 4056 7809", "9152 3377 6014"), ("5021 0634 9870", "2288 1945 7036")], "1020 3405 6078");
    let mut meter = Meter::new(u64::MAX, ALLOWANCE);
    assert!(!search(&task, Prior::compiled(), &mut meter).programs.is_empty());
    assert!((ALLOWANCE / 8..ALLOWANCE).contains(&meter.peak_bytes()), "{}", meter.peak_bytes());
    assert_eq!(meter.stop_reason(), crate::work::Stop::Memory);
}

#[test]
fn a_setting_that_differs_between_the_demonstrations_is_read_off_the_input() {
    // The blocks fall towards the edge at which the grey bar lies, and the bar goes.
    let program = crate::lab::written(
        "stack on black, the size of input
        fall(without(figure, grey), nearestEdge of nearest anyItem blob[color = grey])",
    );
    let inputs = [
        "0555000 0000000 0100200 0000000 0030010 0200000 0000300",
        "0000000 0010000 0000205 0300005 0001005 0200000 0000300",
        "0020000 5000010 5003000 5000002 0010000 0000300 0200000",
        "0100000 0000200 0003000 0200001 0000000 0000000 0055500",
    ];
    let dream = crate::lab::dream::Dream::of(program, inputs.map(Grid::drawn).into(), 3).unwrap();
    let is_right = |found: &[Program]| found.iter().any(|it| it.run(&dream.task.test_inputs()[0]) == dream.solution);
    assert!(is_right(&search_until(&dream.task, 1000 * TICKS_PER_MILLISECOND, is_right)));
}
