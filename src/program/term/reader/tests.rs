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

#[test]
fn halves_lie_on_one_another_and_divided_parts_stay_in_place() {
    check("for each drawing: paint tinted(index(halvesV(figure), 1), red)", "00 00 00 01", "00 02 00 01");
    check("for each drawing: paint tinted(index(divided(figure, (2, 1)), 1), red)", "00 00 00 01", "00 00 00 02");
}

#[test]
fn a_placement_repeats_all_of_its_picture_and_unit_finds_the_period() {
    for (piece, output) in [("figure repeated", "12112"), ("figure tiled", "12112"), ("unit(figure) repeated", "12121")]
    {
        assert_eq!(
            written(&format!("stack on black, 1 by 5\n  {piece}")).run(&Grid::drawn("121")),
            [Grid::drawn(output)]
        );
    }
}

#[test]
fn color_passes_over_the_background_and_majority_color_counts_it() {
    check("for each gridLine(horizontal): paint itself in color", "0002", "2222");
    check("for each gridLine(horizontal): paint itself in majorityColor", "0002", "0000");
}

#[test]
fn slabs_and_plain_matches_are_of_the_background_too_unless_a_test_says_not() {
    for kind in ["slab", "match like(<11 11>)"] {
        check(&format!("for each {kind}: paint itself in red"), "0011 0011 3000", "2222 2222 3000");
        check(
            &format!("for each {kind} where color != background: paint itself in red"),
            "0011 0011 3000",
            "0022 0022 3000",
        );
    }
}

#[test]
fn a_rank_or_a_row_is_of_all_items_that_have_a_value() {
    let least =
        |area: &str| format!("for each blob where color = blue and rank({area}, least) = 0: paint itself in green");
    check(&least("area"), "20110111", "20110111");
    check(&least("{yes: area}[color = blue]"), "20110111", "20330111");
    let reversed =
        |order: &str| format!("for each dot where color != grey: paint itself in reversedAlong(color, {order})");
    check(&reversed("left"), "125", "525");
    check(&reversed("{yes: left}[color != grey]"), "125", "215");
}
