//! Searches that begin with something: a near miss, the notes of an earlier one, or one kind of item.

use super::*;
use crate::lab::dream::Dream;

const SCENES: [&str; 4] = [
    "000000000 011000000 011000200 000000000 000000000 003330000 000000000 000000040 000000000",
    "000000000 000005550 000005000 000000000 060000000 000000000 000007700 000007700 000000000",
    "000000000 020000000 000000110 000000100 000000000 008800000 008800000 008800030 000000000",
    "0000000000 0044400000 0044400000 0000000090 0000000000 0100000000 0000066000 0000060000 0000000000",
];

fn dreamed(program: &str) -> Dream {
    Dream::of(written(program), SCENES.map(Grid::drawn).into(), SCENES.len() - 1).expect("the program does something")
}

fn fits(dream: &Dream, findings: &Findings) -> bool {
    let pairs = dream.task.demonstrations();
    findings.programs.iter().any(|found| pairs.iter().all(|it| found.program.run(&it.input) == [it.output.clone()]))
}

/// Checks that repairs alone, with no stage before them, lead from `near_miss` to a program that fits.
#[track_caller]
fn repairs(near_miss: &str, truth: &str) {
    let (dream, Program::Rules(near_miss)) = (dreamed(truth), written(near_miss)) else { panic!("these are rules") };
    let mut search = Search::new(&dream.task, Finds::default());
    let starts = [Start::new(&dream.task, near_miss.background, Default::default())];
    repair::run(&mut search, &starts, vec![near_miss], 2 * STRIDE, 2 * WORK, &mut Meter::new(4 * WORK, usize::MAX));
    let findings = search.finds.findings(0);
    assert!(fits(&dream, &findings), "{:?}", findings.programs.first().map(|found| found.program.to_string()));
}

#[test]
fn a_slot_within_a_stroke_is_reopened() {
    let program = |way| format!("for each blob: paint shift(grow(it, {way}), (1, 0)) in grey on the background");
    repairs(&program("sides"), &program("corners"));
}

#[test]
fn a_test_is_learned_anew() {
    let program = |test| format!("for each blob where {test}: paint shift(grow(it, sides), (1, 0)) in grey");
    repairs(&program("area > 3"), &program("area > 1"));
}

#[test]
fn a_clause_joins_those_that_are_sound() {
    let sound = "for each blob where area > 1: paint shift(grow(it, sides), (1, 0)) in grey";
    repairs(sound, &format!("{sound}\nunder that, for each blob where area = 1: paint ray(north)"));
}

#[test]
fn a_later_search_begins_with_the_next_stage_and_keeps_what_was_found() {
    let dream = dreamed("for each blob where area > 1: paint ray(north) in grey\nthen for each dot: paint halo in red");
    let mut notes = Notes::default();
    let mut round = |work| {
        let findings = go_on(&dream.task, Manner::default(), &mut notes, &mut Meter::new(work, usize::MAX));
        (findings.programs.len(), findings.visited, notes.last.expect("a stage was completed").0)
    };
    let [first, too_short, longer] = [WORK, WORK / 100, 4 * WORK].map(&mut round);
    assert!(first.0 > 0 && too_short == (first.0, 0, first.2), "{first:?} {too_short:?}");
    assert!(longer.2 > first.2, "{first:?} {longer:?}");
}

#[test]
fn specialists_search_one_kind_each_until_there_is_none_left() {
    let task = dreamed("for each blob where area > 1: paint itself in grey").task;
    let first_kind = |rank| {
        let (manner, mut meter) =
            (Manner { specialty: Some(rank), ..Manner::default() }, Meter::new(WORK / 2, 1 << 30));
        let findings = go_on(&task, manner, &mut Notes::default(), &mut meter);
        let Program::Rules(rules) = findings.programs.into_iter().next()?.program else { return None };
        Some(rules.passes[0].clauses()[0].selection.items.clone())
    };
    let [first, second, none] = [0, 1, 500].map(first_kind);
    assert!(first.is_some() && second.is_some() && first != second && none.is_none());
}
