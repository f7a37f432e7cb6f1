//! What written programs mean where a writer might expect something else. Black is the background throughout.

use crate::grid::Grid;
use crate::lab::written;

#[track_caller]
fn check(program: &str, input: &str, output: &str) {
    assert_eq!(written(&format!("the background is black\n{program}")).run(&Grid::drawn(input)), [Grid::drawn(output)]);
}

#[test]
fn the_grid_at_hand_has_its_number_too() {
    check("for each blob from(figure@1): paint itself in red", "010", "020");
    check("for each blob: paint itself in red\nthen for each blob: paint shift(figure@2, (0, 1))", "010", "022");
}

#[test]
fn a_canvas_of_any_size_is_cut_down_to_its_paint() {
    let painted = "start a canvas of any size in grey\nthen for each blob from(figure@1): paint enlarge(it, 2)";
    check(painted, "0000 0102", "1122 1122");
    check(painted, "10002", "115522 115522");
}

#[test]
fn a_stroke_without_a_value_leaves_the_others_of_its_list() {
    let links = "[link(nearest inLine(east)), link(nearest inLine(west))]";
    check(&format!("for each blob: paint {links} in red"), "10001", "12221");
    check(&format!("for each blob: paint tinted(place({links}), red)"), "10001", "12221");
}

#[test]
fn a_source_is_cut_from_the_original_beyond_a_small_canvas() {
    let source = "sprite(contentsIn(box(right: right + 1), figure@1))";
    let clause = format!("for each blob from(figure@1) where color = blue: paint {source}");
    check(&format!("start a canvas of size (1, 2) in black\nthen {clause}"), "0000 0000 0000 0012", "12");
}

#[test]
fn thick_dashes_are_continued_along_their_line() {
    let [input, output] = ["1001000", "1001001"].map(|row| format!("0000000 {row} {row} {row} 0000000"));
    check("for each drawing: paint continued", &input, &output);
}
