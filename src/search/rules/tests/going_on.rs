//! What the agenda reaches that one plain search does not.

use super::*;

const SCENES: [&str; 4] = [
    "000000000 011000000 011000200 000000000 000000000 003330000 000000000 000000040 000000000",
    "000000000 000005550 000005000 000000000 060000000 000000000 000007700 000007700 000000000",
    "000000000 020000000 000000110 000000100 000000000 008800000 008800000 008800030 000000000",
    "0000000000 0044400000 0044400000 0000000090 0000000000 0100000000 0000066000 0000060000 0000000000",
];

pub(in crate::search::rules) fn dreamed(program: &str) -> Dream {
    Dream::of(written(program), SCENES.map(Grid::drawn).into(), SCENES.len() - 1).expect("the program does something")
}

fn is_right(dream: &Dream, program: &Program) -> bool {
    let outputs = dream.task.demonstrations().iter().map(|pair| &pair.output).chain(&dream.solution);
    dream.task.inputs().zip(outputs).all(|(input, output)| program.run(input) == [output.clone()])
}

/// The programs of an agenda that begins with `sketch`, once one of them `is_sought`.
#[track_caller]
fn found(
    dream: &Dream,
    sketch: Option<&Rules>,
    branches: &[Branch],
    is_sought: impl Fn(&Program) -> bool,
) -> Vec<Program> {
    let programs = visit_until(&dream.task, sketch, branches, 60 * WORK, |programs| programs.iter().any(&is_sought));
    assert!(programs.iter().any(is_sought), "{:#?}", programs.iter().map(Program::to_string).collect::<Vec<_>>());
    programs
}

#[track_caller]
fn mends(near_miss: &str, truth: &str) {
    mends_in(&[Branch::Given, Branch::Clauses, Branch::Reopened], near_miss, truth);
}

#[track_caller]
pub(super) fn mends_in(branches: &[Branch], near_miss: &str, truth: &str) {
    let (dream, Program::Rules(near_miss)) = (dreamed(truth), written(near_miss)) else { panic!("these are rules") };
    found(&dream, Some(&near_miss), branches, |it| is_right(&dream, it));
}

#[test]
fn a_slot_within_a_stroke_is_reopened() {
    let program = |way| format!("for each blob: paint shift(grow(it, {way}), (1, 0)) in grey on the background");
    mends(&program("sides"), &program("corners"));
}

#[test]
fn a_test_is_learned_anew() {
    let program = |test| format!("for each blob where {test}: paint shift(grow(it, sides), (1, 0)) in grey");
    mends(&program("area > 3"), &program("area > 1"));
}

#[test]
fn a_clause_joins_those_that_are_sound() {
    let sound = "for each blob where area > 1: paint shift(grow(it, sides), (1, 0)) in grey";
    mends(sound, &format!("{sound}\nunder that, for each blob where area = 1: paint ray(north)"));
}

#[test]
fn a_term_of_an_earlier_pass_is_reopened() {
    let program = |turn| format!("start from applySym(input, {turn})\nthen for each dot: paint ray(north) in grey");
    mends(&program("flipHeight"), &program("flipWidth"));
}

/// Checks that a filling of `sketch` is right, and has `words` in it.
#[track_caller]
pub(super) fn fills(sketch: &str, truth: &str, words: &str) {
    let (dream, Program::Rules(sketch)) = (dreamed(truth), written(sketch)) else { panic!("these are rules") };
    found(&dream, Some(&sketch), &[Branch::Given], |it| is_right(&dream, it) && it.to_string().contains(words));
}

#[test]
fn a_given_test_that_the_demonstrations_do_not_need_is_kept() {
    let program = |way| format!("for each blob where 6 > area: paint ray({way}) in grey");
    fills(&program("?"), &program("north"), "6 > area");
}

#[test]
fn a_stroke_that_is_given_without_an_ink_may_get_a_constant() {
    fills("for each dot: paint stamp(?)", "for each dot: paint stamp(<5.5 ... 55.>)", "stamp");
}

#[test]
fn a_clip_is_filled_before_the_stroke_that_it_cuts() {
    let truth = "for each dot: paint ray(corners) in grey on the background within solid(figure)";
    fills("for each dot: paint ray(?) in ? on the background within ?", truth, "within");
}

#[test]
fn a_clip_may_differ_from_item_to_item() {
    let truth = "for each blob: paint paddedBox(2) in grey on the background within beam(sides)";
    fills("for each blob: paint paddedBox(?) in grey on the background within ?", truth, "within");
}

#[test]
fn strokes_that_hide_most_of_one_another_are_one_clause() {
    let truth = "for each blob: paint box(bottom: 8, right: 8) in color, with the most top on top";
    let dream = dreamed(truth);
    let Program::Rules(sketch) = written(&truth.replace("color", "?")) else { panic!("these are rules") };
    let problem = first_problem(&dream.task);
    let problem =
        problem.within(outline::Outline { clauses: sketch.passes[0].clauses().to_vec(), ..Default::default() });
    let covers =
        cover::search(&problem, Width { level: 0, ripeness: 6 }, 200.0, 10.0, &mut Meter::new(10 * WORK, usize::MAX));
    assert_eq!(covers.complete.best().map(|cover| cover.clauses().count()), Some(1));
}

#[test]
fn given_clauses_on_a_canvas_of_the_wrong_size_lead_nowhere() {
    let dream = dreamed("start from enlarge(input, 2)");
    let Program::Rules(sketch) = written("start from ?\nthen for each dot: paint ray(north) in grey") else {
        panic!("these are rules")
    };
    let programs = visit_until(&dream.task, Some(&sketch), &[Branch::Given], WORK, |_| false);
    assert!(!programs.is_empty() && !programs.iter().any(|program| is_right(&dream, program)));
}

#[test]
fn a_cheap_accident_does_not_hide_a_dearer_right_program() {
    // Only the test has other colours than blue, red and green.
    let scenes = [
        "000000203 000000000 000000001 000000000 101020003 000000000",
        "000000000 000000000 002000300 000000000 201000002 000000000",
        "000030000 000000000 302010100 000000000 003000003 000000000",
        "000030000 000000000 200000200 000000000 300010001 000000000",
        "000000000 000000000 200000803 000000000 001040004 000000000",
    ];
    let clause = |test| written(&format!("for each blob where {test}: paint flank(south) in grey"));
    let dream = Dream::of(clause("color = blue or color = red"), scenes.map(Grid::drawn).into(), 4).unwrap();
    let programs = found(&dream, None, &Branch::ALL, |program| is_right(&dream, program));
    let (accident, right) = (&programs[0], programs.iter().find(|program| is_right(&dream, program)).unwrap());
    assert!(dream.task.demonstrations().iter().all(|pair| accident.run(&pair.input) == [pair.output.clone()]));
    assert!(accident.bits() < 35.0 && right.bits() > accident.bits() + 10.0, "{accident}\n{right}");
}

#[test]
fn a_first_pass_that_saves_nothing_is_found() {
    let first = "start from applySym(input, flipWidth)";
    let dream = dreamed(&format!(
        "{first}\nthen for each blob: paint halo in grey\nunder that, for each blob: paint itself in background"
    ));
    // The mirror puts no cell right.
    for pair in dream.task.demonstrations() {
        let mirrored = written(first).run(&pair.input).remove(0);
        assert!(mirrored.cells().iter().zip(pair.output.cells()).all(|(&cell, &wanted)| cell == 0 || cell != wanted));
    }
    let begins_blindly = |program: &Program| is_right(&dream, program) && program.to_string().starts_with("start from");
    found(&dream, None, &[Branch::Bare, Branch::FirstPass], begins_blindly);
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
