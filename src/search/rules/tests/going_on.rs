//! What the agenda reaches that one plain search does not.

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

fn is_right(dream: &Dream, program: &Program) -> bool {
    let outputs = dream.task.demonstrations().iter().map(|pair| &pair.output).chain(&dream.solution);
    dream.task.inputs().zip(outputs).all(|(input, output)| program.run(input) == [output.clone()])
}

/// The first program that is right on every grid, from an agenda that begins with `sketch`.
#[track_caller]
fn reached(dream: &Dream, sketch: &str, work: u64) -> Program {
    let (agenda, Program::Rules(sketch)) = (Agenda::default(), written(sketch)) else { panic!("these are rules") };
    let sketch = Some(&sketch).filter(|sketch| sketch.passes != [Pass::any()]);
    let round = |meter: &mut Meter| go_on(&dream.task, sketch, Prior::compiled(), &agenda, meter);
    let programs = crate::search::in_rounds(work, round, |found| found.iter().any(|it| is_right(dream, it)));
    let printed: Vec<String> = programs.iter().map(Program::to_string).collect();
    programs.into_iter().find(|program| is_right(dream, program)).unwrap_or_else(|| panic!("{printed:#?}"))
}

#[track_caller]
fn repairs(near_miss: &str, truth: &str) {
    reached(&dreamed(truth), near_miss, 12 * WORK);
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
fn a_term_of_an_earlier_pass_is_reopened() {
    let program = |turn| format!("start from applySym(input, {turn})\nthen for each dot: paint ray(north) in grey");
    repairs(&program("flipHeight"), &program("flipWidth"));
}

#[test]
fn a_cheap_accident_does_not_hide_a_dearer_right_program() {
    // Only on the test is the highest blob not also the red one.
    let scenes = [
        "000000000 022000000 000000000 000001100 000000000 003330000 000000000 000000040 000000000",
        "000002000 000002000 000000000 060000000 000000000 000007700 000007700 000000000 010000000",
        "000000000 000222000 000000000 000000110 000000000 088800000 088800000 000000030 000000000",
        "000000000 004440000 000000000 000000020 000000020 010000000 000000000 000006600 000006000",
    ];
    let clause = |test| format!("for each blob where {test}: paint halo in grey");
    let truth = written(&clause("color = color of nearest anyItem[isExtreme(top, least)] or color = red"));
    let dream = Dream::of(truth, scenes.map(Grid::drawn).into(), 3).unwrap();
    let accident = written(&clause("color = red"));
    assert!(dream.task.demonstrations().iter().all(|pair| accident.run(&pair.input) == [pair.output.clone()]));
    let right = reached(&dream, "?", 40 * WORK);
    assert!(accident.bits() < 30.0 && right.bits() > accident.bits() + 10.0, "{right}");
}

#[test]
fn a_first_pass_that_saves_nothing_is_found() {
    // A turn keeps every cell, and the rays hide that it brings any to its place.
    let dream = dreamed(
        "start from applySym(input, transpose)\nthen for each blob: paint beam(south) in color on the background\nunder that, for each blob: paint itself in background",
    );
    let right = reached(&dream, "?", 40 * WORK);
    assert!(right.to_string().starts_with("start from"), "{right}");
}

#[test]
fn a_later_round_goes_on_from_the_last_and_keeps_what_was_found() {
    let (dream, agenda) = (dreamed("for each blob where area > 1: paint ray(north) in grey"), Agenda::default());
    let round = |agenda: &Agenda, work| {
        let mut meter = Meter::new(work, usize::MAX);
        let findings = go_on(&dream.task, None, Prior::compiled(), agenda, &mut meter);
        assert_eq!(meter.stop_reason(), Stop::Work, "a cheap fit ends nothing");
        (findings.programs.len(), findings.visited)
    };
    let [first, too_short] = [WORK / 2, 1000].map(|work| round(&agenda, work));
    assert!(first.0 > 0 && too_short == (first.0, 0), "{first:?} {too_short:?}");
    assert_ne!(round(&agenda, WORK / 2).1, first.1, "the same work would have been done again");
}
