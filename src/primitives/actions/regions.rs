//! Shorthands that go by a region: through all of its cells, into its box, or up to it.

use super::pen::Pen;
use super::slot::{Filling, Holds, Slot, WAY};
use super::{Action, native, shorthand};
use crate::grid::{Directions, Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::routing;
use crate::work::Ticks;

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    native(
        ours("route", "One path through all the stops, with the fewest turns and then the fewest steps."),
        &[
            Slot::new("stops", Holds::Region),
            Slot::new("ways", Holds::Ways).or("setting out to any side"),
            Slot::new("through", Holds::Region).or("the background"),
        ],
        route,
    ),
    native(ours("transferred", "The item in another box than its scope's, each part as far from the nearer wall."),
        &[Slot::new("into", Holds::Region)],
        transfer),
    shorthand(ours("rayUntil", "A line up to the first cell of a picture."), &[WAY, Slot::new("until", Holds::Region)],
        "repeat(line(tip(way)), steps(way, 1), until: until)",
        |pen, slots| {
            let (step, until) = (slots.step(0), slots.region(1).unwrap_or(Mask::EMPTY));
            let cells = pen.scene.walk(pen.item.tip(step), step).take_while(|&at| !until.contains(at));
            cells.for_each(|at| pen.dot(at, pen.item.color));
        }),
];

fn route(pen: &mut Pen, slots: &Filling) {
    let [stops, open] = [(0, Mask::EMPTY), (2, pen.scene.empty())]
        .map(|(slot, default)| slots.region(slot).unwrap_or(default) & pen.scene.whole);
    let (path, work) = routing::route(stops, open, slots.ways(1).unwrap_or(Directions::SIDES));
    pen.scene.charge(work);
    match path {
        Some(path) => pen.fill(path),
        None => pen.scene.effort.run_out(),
    }
}

/// A larger box has new lines in its middle. They show what runs through the middle of the scope.
fn transfer(pen: &mut Pen, slots: &Filling) {
    let Some((corner, size)) = slots.region(0).and_then(|into| into.bounds()) else { return };
    let (item, home) = (pen.item, &pen.item.scene);
    pen.scene.charge(20 * size.area() as Ticks);
    for at in size.positions() {
        let (rows, columns) = (sources(at.i, size.i, home.size.i), sources(at.j, size.j, home.size.j));
        let cells: [Vector; 2] = [0, 1].map(|end| home.corner + vector(rows[end], columns[end]));
        let crossed = [vector(cells[0].i, cells[1].j), vector(cells[1].i, cells[0].j)];
        if cells.into_iter().chain(crossed).all(|cell| item.cells.contains(cell)) {
            pen.dot(corner + at, home.grid[cells[0]]);
        }
    }
}

/// The two lines of a box of length `from` that the line `at` of one of length `to` stands for. Mostly they are one.
fn sources(at: i32, to: i32, from: i32) -> [i32; 2] {
    let half = to.min(from) / 2;
    match at {
        _ if at < half => [at; 2],
        _ if to - at <= half => [from - (to - at); 2],
        _ => [half, from - 1 - half],
    }
}

#[cfg(test)]
mod tests {
    use crate::grid::Grid;
    use crate::lab::written;

    fn check(clause: &str, given: &str, expected: &str) {
        let program = written(&format!("the background is black\nfor each {clause}"));
        assert_eq!(program.run(&Grid::drawn(given)).first(), Some(&Grid::drawn(expected)), "{clause}");
    }

    #[test]
    fn only_a_roaming_item_leaves_its_scope() {
        let stroke = "paint transferred(nearest otherItem of its panel)";
        let given = "01005000000 02205000000 00035000000";
        check(&format!("blob per(panel): {stroke}"), given, given);
        check(&format!("roaming per(blob per(panel)): {stroke}"), given, "01005010000 02205022220 00035000003");
    }

    #[test]
    fn roaming_items_are_ranked_in_their_scopes_and_take_turns_across_them() {
        let fold = "inTurn(it, place(it, at: position(before) + (1, 0)), left, least, among: isExtreme(area, most))";
        let clause = format!("roaming per(blob per(panel)): paint {fold}");
        check(&clause, "1105200 0005000 0035000", "1105200 2005000 0035000");
    }
}
