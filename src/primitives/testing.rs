//! Tiny drawn cases for the primitives that are about items. Black is the background throughout.

use super::{Named, Primitive};
use crate::grid::{BLACK, Grid};
use crate::program::term::Reader;

pub(super) fn reader(drawing: &str) -> Reader {
    Reader::new((&Grid::drawn(drawing)).into(), BLACK)
}

pub(super) fn drawing(grid: &Grid) -> String {
    format!("{grid:?}").replace(['<', '>'], "")
}

/// Asserts that each primitive of a kind is named in the text of some case, and that `result` gives what each case
/// expects. A case is a text, a drawn grid and the result.
pub(super) fn check<Kind: Primitive>(cases: &[(&str, &str, &str)], result: impl Fn(&str, &str) -> String) {
    let is_named =
        |name: &str| cases.iter().any(|case| case.0.split(|c: char| !c.is_alphanumeric()).any(|word| word == name));
    let mut faults: Vec<String> =
        Named::<Kind>::all().filter(|it| !is_named(it.name())).map(|it| format!("{it:?} has no case")).collect();
    for (text, given, expected) in cases {
        let found = result(text, given);
        if found != *expected {
            faults.push(format!("{text} gives {found}, not {expected}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Sparse and dense grids of up to four colours, small ones and those that reach the largest size.
pub(super) fn grids(count: usize) -> Vec<Grid> {
    let mut rng = fastrand::Rng::with_seed(1);
    let grid = |_| {
        let [height, width] = [(); 2].map(|()| rng.choice([1, 2, 3, 5, 7, 8, 9, 12, 30]).unwrap());
        let rarity = rng.u8(4..20);
        Grid::from_fn(crate::grid::vector(height, width), |_| {
            Some(rng.u8(..rarity)).filter(|&color| color < 4).unwrap_or(BLACK)
        })
    };
    (0..count).map(grid).collect()
}
