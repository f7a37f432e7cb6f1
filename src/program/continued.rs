//! A program that finishes what another began.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Program, Side};
use crate::grid::{Demonstration, Given, Grid, Task};
use crate::value::bits::Bits;

/// The `rest` works on the result of the `opening`, with the input still in reach.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Continued {
    pub(super) opening: Program,
    pub(super) rest: Program,
}

impl Continued {
    /// Saying that a program goes on.
    pub const BITS: Bits = 4.0;
}

impl Program {
    pub fn continued(&self, rest: Program) -> Program {
        Program::Continued(Box::new(Continued { opening: self.clone(), rest }))
    }

    /// The task that is left after this program. `None` if it is undefined on some example.
    pub fn rest_of(&self, task: &Task) -> Option<Task> {
        let mut results = task.givens().map(|given| self.result(given));
        let pair = |pair: &Demonstration| Some(Demonstration { input: results.next()??, output: pair.output.clone() });
        let demonstrations = task.demonstrations().iter().map(pair).collect::<Option<_>>()?;
        let rest = Task::new(demonstrations, results.collect::<Option<_>>()?).ok()?;
        Some(rest.with_originals(task.inputs().cloned().collect()))
    }

    fn result(&self, given: Given) -> Option<Grid> {
        self.run(given).into_iter().next()
    }
}

/// What the rest is given.
fn handed<'a>(result: &'a Grid, before: Given<'a>) -> Given<'a> {
    Given { input: result, original: Some(before.input) }
}

impl Form for Continued {
    fn run(&self, given: Given) -> Vec<Grid> {
        self.opening.result(given).map_or(Vec::new(), |result| self.rest.run(handed(&result, given)))
    }

    fn bits(&self) -> Bits {
        Continued::BITS + self.opening.bits() + self.rest.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.opening.form().list_primitives(names);
        self.rest.form().list_primitives(names);
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        self.opening.form().list_nestings(pairs);
        self.rest.form().list_nestings(pairs);
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let mut exhibits = self.opening.exhibits(given);
        exhibits.retain(|exhibit| exhibit.side == Side::Input);
        let Some(result) = self.opening.result(given) else { return exhibits };
        let later = self.rest.exhibits(handed(&result, given));
        exhibits.push(Exhibit { side: Side::Output, label: "after the first step".to_owned(), value: result.into() });
        exhibits.extend(later.into_iter().map(|exhibit| Exhibit { side: Side::Output, ..exhibit }));
        exhibits
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let results: Vec<_> = seen.iter().filter_map(|&given| Some((self.opening.result(given)?, given))).collect();
        let onward: Vec<Given> = results.iter().map(|(result, given)| handed(result, *given)).collect();
        let later = self.opening.result(new).map_or(0, |result| self.rest.surprises(&onward, handed(&result, new)));
        self.opening.surprises(seen, new) + later
    }
}

impl fmt::Display for Continued {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\nthen, with that as the input:\n{}", self.opening, self.rest.indented())
    }
}
