//! One part of a pass, read off the outputs and asked of the bank.

use super::going_on::{fills, mends_in};
use super::*;
use crate::program::rules::Pass;
use crate::program::sketch::sole_hole_type;
use crate::program::term::Term;
use crate::search::holes::Example;
use crate::search::rules::audition::Audition;
use crate::value::fact::Fact;

/// What each item of one demonstration allows in the hole of `sketch`: greedily, and then modestly if that differs.
fn allowed(sketch: &str, input: &str, output: &str) -> Vec<Vec<(usize, Vec<Fact>)>> {
    let (problem, pass) = (first_problem(&Task::drawn(&[(input, output)], input)), Pass::Paint(clauses(sketch)));
    let audition = Audition::new(&problem, &problem.goals, &pass.clauses()[0].selection.items);
    let ty = sole_hole_type(pass.terms()).unwrap();
    let filled = |filler: &Term| Some(pass.filled_with(filler)?.clauses().to_vec());
    let needs = audition.needs(ty, &audition.constants(ty, WORK), filled, &mut Meter::new(WORK, usize::MAX));
    let plain = |examples: Vec<Example>| examples.into_iter().map(|it| (it.item, it.allowed.to_vec())).collect();
    needs.unwrap().into_examples().map(plain).collect()
}

#[test]
fn a_hole_deep_in_a_stroke_is_read_for_each_item() {
    let sketch = "for each dot: paint shift(it, steps(east, ?)) in grey";
    assert_eq!(allowed(sketch, "10000 00000 02000", "10050 00000 52000"), [[(0, vec![3]), (1, vec![-1])]]);
}

#[test]
fn a_stroke_without_an_ink_has_to_bring_the_right_colour() {
    let sketch = "for each dot where color = grey: paint remap(<123>, 0, ?)";
    let columns = &allowed(sketch, "500 000", "300 000")[0][0].1;
    assert!(columns.contains(&2) && columns.iter().all(|column| column.rem_euclid(3) == 2), "{columns:?}");
}

#[test]
fn an_item_need_not_paint_what_another_can() {
    let sketch = "for each dot: paint ray(east, length: ?) in grey on the background";
    let [greedy, modest] = &allowed(sketch, "1020000 0000000", "1525500 0000000")[..] else { panic!("they differ") };
    assert_eq!((&greedy[0], &modest[0]), (&(0, vec![4]), &(0, vec![1, 2, 3, 4])));
}

#[test]
fn only_the_items_that_pass_the_given_tests_tell_of_another() {
    let sketch = "for each dot where color = red and ?: paint itself in grey";
    assert_eq!(allowed(sketch, "20201 00000", "50201 00000"), [[(0, vec![1]), (1, vec![0])]]);
}

#[track_caller]
fn mends_by_a_part(near_miss: &str, truth: &str) {
    mends_in(&[Branch::Given, Branch::Part], near_miss, truth);
}

#[test]
fn a_near_miss_has_the_part_opened_that_could_put_it_right() {
    let program = |ink| format!("for each blob: paint halo in {ink} on the background");
    mends_by_a_part(&program("red"), &program("color of nearest otherItem"));
}

#[test]
fn a_test_that_only_hid_a_wrong_part_goes_with_it() {
    let program = |test, by| format!("for each blob{test}: paint shift(it, steps(south, {by})) in grey");
    mends_by_a_part(&program(" where height = 2", "2"), &program("", "height"));
}

#[test]
fn clauses_are_found_through_the_canvas_that_follows_them() {
    let truth = "for each blob where area > 2: paint port(east) in grey\nthen start from enlarge(input, 2)";
    fills("for each blob where ?: paint port(?) in ?\nthen start from ?", truth, "port(east)");
}

#[test]
fn a_pass_that_no_output_shows_is_judged_through_those_after_it() {
    let rest = "then start from strip(figure)\nthen for each blob: paint port(east) in";
    let truth = format!("for each blob: paint halo in grey\n{rest} pink\nthen start from enlarge(input, 2)");
    fills(&truth.replace("halo in grey", "? in ?"), &truth, "halo");
}

#[test]
fn a_canvas_has_a_setting_read_off_each_input() {
    let turn = "{yes: flipWidth, no: flipHeight}[area(figure) > 9]";
    let rest = "then for each wholeGrid: paint box(0, 0, 0, 0) in";
    fills(&format!("start from ?\n{rest} ?"), &format!("start from applySym(figure, {turn})\n{rest} pink"), "applySym");
}

#[test]
fn a_filling_keeps_the_reach_of_its_sketch_though_no_demonstration_needs_it() {
    let clause = |ink| format!("for each blob: paint flank(east) in {ink} on the background");
    fills(&clause("?").replace("east", "?"), &clause("pink"), "on the background");
}
