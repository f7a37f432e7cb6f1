use super::*;
use crate::grid::{BLACK, vector};
use crate::lab::written;
use crate::program::parse;

/// The values of a term for the blobs of a drawn grid.
fn column(term: &str, drawing: &str) -> String {
    let (term, reader) = (parse::term(term).unwrap(), Reader::new((&Grid::drawn(drawing)).into(), BLACK));
    let shown = |&fact: &Fact| {
        reader.interned.value(term.ty(), fact).map_or_else(|| fact::show(term.ty(), fact), |it| it.to_string())
    };
    reader.column(&parse::items("blob").unwrap(), &term).iter().map(shown).collect::<Vec<_>>().join("; ")
}

#[test]
fn any_function_applies_to_any_term_of_its_type() {
    assert_eq!(column("area * 2 - left of nearest otherItem", "11002"), "0; 2");
    assert_eq!(column("sum(area of every otherItem)", "11020333"), "4; 5; 3");
    assert_eq!(column("position + steps(toward(nearest otherItem), area)", "11002"), "(0, 2); (0, 3)");
    assert_eq!(column("enlarge(ray(east, length: 1), 2)", "100"), "<11 11> at (0, 1)");
}

#[test]
fn a_table_gives_any_type_and_nothing_for_a_missing_key() {
    assert_eq!(column("{blue: (0, 1), red: size}[color]", "10220300"), "(0, 1); (1, 2); ?");
    assert_eq!(
        column("{yes: turnLeft, no: identity}[area > 1 or color = green]", "10220300"),
        "identity; turnLeft; turnLeft"
    );
}

#[test]
fn hops_go_from_item_to_item() {
    assert_eq!(column("color of nearest beyond(east) of nearest beyond(east)", "10203"), "green; ?; ?");
    assert_eq!(column("color of nearest otherItem[same area]", "10220300"), "green; ?; blue");
    assert_eq!(column("area of its figure", "12030"), "2; 2; 1");
}

#[test]
fn links_are_followed_to_their_end() {
    assert_eq!(column("color of last beyond(east)", "1020304"), "yellow; yellow; yellow; yellow");
}

#[test]
fn each_item_of_a_fold_sees_the_one_before() {
    let stacked = "position(inTurn(it, place(it, at: position(before) + (0, width(before))), area, most))";
    assert_eq!(column(stacked, "1022203300"), "(0, 7); (0, 2); (0, 5)");
}

#[test]
fn a_loop_that_runs_out_gives_no_answer() {
    let program = written("for each dot: paint inTurn(it, dropped(south, soFar), top, most) in red");
    let dots = |side: i32| Grid::from_fn(vector(side, side), |at| u8::from(at.i % 2 == 0 && at.j % 2 == 0));
    assert_eq!(program.run(&dots(10)).len(), 1);
    assert_eq!(program.run(&dots(30)), []);
}

#[test]
fn a_crowded_grid_has_its_relations() {
    let grid = Grid::from_fn(vector(30, 30), |at| 1 + ((at.i + at.j) % 2) as u8);
    let counts = Reader::new((&grid).into(), BLACK)
        .column(&parse::items("dot").unwrap(), &parse::term("number of sameColor").unwrap());
    assert_eq!(*counts, [449; 900]);
}

#[test]
fn a_partner_is_paid_for_once() {
    let bits = |term: &str| parse::term(term).unwrap().bits();
    let partner = "nearest sameColor[area > 2]";
    let (once, twice) =
        (format!("box(top: top of {partner})"), format!("box(top: top of {partner}, left: left of {partner})"));
    assert_eq!(bits(&twice) - bits(&once), OPTION_BITS + 1.0 + bits("left") + REFERENCE_BITS);
    let printed = written(&format!("for each blob: paint {twice}")).to_string();
    assert_eq!(
        printed,
        "let A = every sameColor[area > 2]\nfor each blob: paint box(top: top of nearest A, left: left of nearest A)"
    );
}

#[test]
fn an_earlier_grid_stays_in_reach_after_a_change_of_size() {
    let source = "take the window of each blob with the most area, alone
                  then for each cell: paint itself in minorityColor(figure@1)
                  then for each blob from(figure@2): paint port(west)";
    assert_eq!(written(source).run(&Grid::drawn("0111000020")), [Grid::drawn("122")]);
}

#[test]
fn a_stored_term_that_is_ill_typed_is_refused() {
    let stored = serde_json::to_string(&parse::term("area > 2").unwrap()).unwrap();
    assert!(serde_json::from_str::<Term>(&stored).is_ok());
    assert!(serde_json::from_str::<Term>(&stored.replace("Exceeds", "Has")).is_err());
}

#[test]
fn an_item_of_an_earlier_grid_may_lie_off_the_canvas() {
    let source = "start a canvas of size (1, 2) in background\n\
        then for each cell: paint itself in color of its blob per(panel from(figure@1))";
    assert_eq!(written(source).run(&Grid::drawn("10500 00500 00500 00502")), [Grid::drawn("10")]);
}
