//! A function that only the tests have. They show that declaring it is all that it takes for both searchers to use it.

use super::Function;
use super::picture::{SPRITE, redrawn};
use crate::primitives::ours;
use crate::value::Type;

pub(super) const FUNCTIONS: &[Function] =
    &[Function::new(ours("rolled", "The first row moved to the end"), SPRITE, Type::SPRITE, |a| {
        redrawn(&a[0], |sprite| Some(sprite.sample(sprite.size(), |i| (i + 1) % sprite.size().i, |j| j)))
    })];

#[test]
fn rolls() {
    super::check("rolled(<1 2 3>)", "<2 3 1>");
}

#[test]
fn both_searchers_use_it() {
    use crate::grid::{Grid, Task};
    use crate::lab::written;
    use crate::program::Program;
    use crate::search::{layers, rules};
    use crate::work::TICKS_PER_MILLISECOND;

    let inputs = [
        "1200000 3450000 6780012 0000034 0000056 0000078",
        "00000 09120 03450 06780 01230",
        "0000000 2130000 4560980 7890760 0000540",
    ];
    let task_of = |source: &str| {
        let outputs =
            inputs.map(|input| format!("{:?}", written(source).run(&Grid::drawn(input))[0]).replace(['<', '>'], ""));
        Task::drawn(&[0, 1, 2].map(|at| (inputs[at], outputs[at].as_str())), "0000 1200 3400 5600")
    };
    let is_used = |programs: &[Program]| programs.first().is_some_and(|best| best.primitives().contains(&"rolled"));
    let work = 8000 * TICKS_PER_MILLISECOND;
    let by_rules = rules::search_until(&task_of("for each figure: paint rolled"), work, is_used);
    let by_layers =
        layers::search_until(&task_of("stack on black, the size of figure\n rolled(figure)"), work, is_used);
    for programs in [by_rules, by_layers] {
        assert!(is_used(&programs), "{}", programs[0]);
    }
}
