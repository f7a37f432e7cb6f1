//! Plain steps that tidy an input, listed without a look at the outputs.

use super::stage::{STRIDE, Stage};
use super::start::Start;
use super::vocabulary;
use crate::grid::Task;
use crate::primitives::items::Role;
use crate::program::Program;
use crate::program::rules::{Clause, Reach, Selection};
use crate::program::term::{Items, Term};
use crate::scene::Background;
use crate::search::by_price;
use crate::work::Meter;

/// Up to `most` programs, the cheapest first. Each erases the items that pass a test, or draws those that are inferred.
pub(crate) fn plain_steps(task: &Task, most: usize, meter: &mut Meter) -> Vec<Program> {
    let start = Start::new(task, Background::safest(task), Default::default());
    let figure = Items::named("figure");
    let inferred = Items::all().filter(|items| items.kind.role == Role::Inferred && !items.kind.takes_a_template());
    let drawn = |items: Items| {
        let items = if items.kind.finds_parts() { items.per(&figure) } else { items };
        Clause::new(Selection { items, tests: Vec::new() }, Term::it(), None, Reach::All)
    };
    let mut clauses: Vec<Clause> = inferred.map(drawn).collect();
    for items in [Items::named("blob"), figure.clone()] {
        let tests = vocabulary::plain_tests(&start.problem, items.clone(), Stage::new(STRIDE), most, meter);
        let erasure = |test| Clause::erasure(Selection { items: items.clone(), tests: vec![test] });
        clauses.extend(tests.into_iter().map(erasure));
    }
    let programs = clauses.into_iter().map(|clause| Program::Rules(start.with(start.painting(vec![clause]))));
    by_price(programs.collect(), Program::bits).into_iter().take(most).collect()
}
