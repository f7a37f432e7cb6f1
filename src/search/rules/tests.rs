//! Small drawn tasks, each with the answer and a part of the program expected.

use super::*;
use crate::work::{Stop, TICKS_PER_MILLISECOND};

const WORK: u64 = 400 * TICKS_PER_MILLISECOND;

/// The best program, after checking that it fits and gives the answer. The last pair is the test.
#[track_caller]
fn solved(pairs: &[(&str, &str)]) -> Program {
    let (&(input, answer), demonstrations) = pairs.split_last().unwrap();
    let findings = search(&Task::drawn(demonstrations, input), &mut Meter::new(WORK, usize::MAX));
    let program = findings.programs.into_iter().next().expect("a program").program;
    for &(input, output) in demonstrations.iter().chain([&(input, answer)]) {
        assert_eq!(program.run(&Grid::drawn(input)), [Grid::drawn(output)], "{program}");
    }
    program
}

const LARGEST_TURNS_RED: [(&str, &str); 3] = [
    ("11001 11000 00011", "22001 22000 00011"),
    ("10000 00111 10011", "10000 00222 10022"),
    ("888888 818118 888118 118888", "888888 818228 888228 118888"),
];

#[test]
fn recolors_by_a_condition_on_any_background() {
    assert_eq!(solved(&LARGEST_TURNS_RED).to_string(), "for each blob where isHighest(mass): paint itself in red");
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
    search(&task, &mut meter);
    assert_eq!(meter.stop_reason(), Stop::Work);
    assert!(meter.done() < 25 * TICKS_PER_MILLISECOND, "{}", meter.done());
}
