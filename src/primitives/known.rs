//! The few primitives that a search has to know by themselves. It reaches all others by type.
//!
//! They are looked up while compiling, so a primitive or a slot that is renamed or removed is an error here.

use super::Named;
use super::actions::{self, Action};
use super::entry::same;
use super::functions::{self, Function};
use super::items::{self, ItemKind, Relation};

/// A constant for each name in `tables`. It is a macro since a constant function cannot call a trait's methods.
macro_rules! known {
    ($tables:path, $kind:ty: $($constant:ident = $name:literal),+ $(,)?) => {$(
        pub(crate) const $constant: Named<$kind> = {
            let (mut table, mut row, mut index) = (0, 0, 0);
            while !same($tables[table][row].about.name, $name) {
                (table, row) = if row + 1 < $tables[table].len() { (table, row + 1) } else { (table + 1, 0) };
                index += 1;
            }
            Named::at(&$tables[table][row], index)
        };
    )+};
}

/// A module with a constructor's `ACTION`, and the places of some of its slots.
macro_rules! constructor {
    ($module:ident = $name:literal: $($constant:ident = $slot:literal),+ $(,)?) => {
        pub(crate) mod $module {
            use super::*;

            known!(actions::TABLES, Action: ACTION = $name);
            $(pub(crate) const $constant: usize = slot(ACTION, $slot);)+
        }
    };
}

const fn slot(action: Named<Action>, name: &str) -> usize {
    let mut place = 0;
    while !same(action.get().slots[place].name, name) {
        place += 1;
    }
    place
}

// The plainest objects, which others are rated against, and a legend with its entries.
known!(items::KIND_TABLES, ItemKind: WHOLE_GRID = "wholeGrid", BLOB = "blob", FIGURE = "figure");
known!(items::KIND_TABLES, ItemKind: LEGEND = "legend", ENTRY = "entry");
known!(items::RELATION_TABLES, Relation: ANY_ITEM = "anyItem", OTHER_ITEM = "otherItem");

// What a place is measured from, and with.
known!(functions::TABLES, Function: POSITION = "position", SIZE = "size", BOX_MIDDLE = "boxMiddle");
known!(functions::TABLES, Function: FOREMOST = "foremost", TOP = "top", LEFT = "left", BOTTOM = "bottom", RIGHT = "right");
known!(functions::TABLES, Function: PLUS = "plus", MINUS = "minus", PLUS_VEC = "plusVec", MINUS_VEC = "minusVec");
// What cuts a picture down.
known!(functions::TABLES, Function: THROUGH = "through", EXCEPT = "except", STRIP = "strip", DROP_COLOR = "dropColor");
// What puts a habit or a colour map together.
known!(functions::TABLES, Function: UNLESS = "unless", BECOMES = "becomes", ALONG_WITH = "alongWith");

// Each of these has a witness.
constructor!(place = "place": SOURCE = "source", PIN = "pin", TURN = "turn", SCALE = "scale", AT = "at", COLORS = "colors");
constructor!(rectangle = "box": TOP = "top", LEFT = "left", BOTTOM = "bottom", RIGHT = "right", THICKNESS = "thickness");
constructor!(line = "line": FROM = "from", TO = "to", THICKNESS = "thickness");
constructor!(repeat = "repeat": STEP = "step", COUNT = "count", UNTIL = "until", GROWTH = "growth");
constructor!(spread = "spread": WAYS = "ways", THROUGH = "through", STEPS = "steps", TO = "to", EVERY = "every");
constructor!(remap = "remap": SOURCE = "source", ROW = "row", COLUMN = "column");
constructor!(walk = "walk":
    SOURCE = "source", WAY = "way", HABIT = "habit", TO = "to", LEGS = "legs", WIDE = "wide", WHOLE = "whole", ARRIVAL = "arrival");
constructor!(fit = "fit":
    PIECES = "pieces", INTO = "into", OVER = "over", BY = "by", TURNS = "turns", REUSING = "reusing", SOLUTION = "solution");
constructor!(attach = "attach": PIECES = "pieces", TO = "to", TURNS = "turns", ABUTTING = "abutting");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_primitive_is_the_one_that_its_name_finds_in_any_table() {
        assert_eq!([BLOB, WHOLE_GRID, ENTRY].map(Some), ["blob", "wholeGrid", "entry"].map(Named::find));
        assert_eq!([PLUS, THROUGH, UNLESS].map(Some), ["plus", "through", "unless"].map(Named::find));
        assert_eq!(Some(attach::ACTION), Named::find("attach"));
        assert_eq!(walk::ACTION.slots[walk::LEGS].name, "legs");
    }
}
