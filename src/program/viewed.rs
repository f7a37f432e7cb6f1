//! A program for a task as a view shows it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Program, Side};
use crate::grid::{Demonstration, Given, Grid, Task};
use crate::primitives::views::{Lens, steady_colors};
use crate::primitives::{Named, View};
use crate::value::bits::Bits;
use crate::value::{Type, Value, fact};

/// A view as it is applied to one task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Viewpoint {
    pub view: Named<View>,
    /// The colours that keep their names, for a view that heeds them.
    pub(super) steady: u16,
    /// Whether outputs are left as they are, because the view cannot show them.
    pub(super) inputs_only: bool,
}

impl Viewpoint {
    /// The task as `view` shows it, if it can.
    pub fn on(task: &Task, view: Named<View>) -> Option<(Viewpoint, Task)> {
        let steady = if view.heeds_steady_colors() { steady_colors(task) } else { 0 };
        let both = Viewpoint { view, steady, inputs_only: false };
        let viewpoints = [Some(both), (!task.keeps_size()).then_some(Viewpoint { inputs_only: true, ..both })];
        viewpoints.into_iter().flatten().find_map(|viewpoint| Some((viewpoint, viewpoint.task(task)?)))
    }

    fn lens(self, input: &Grid) -> Lens<'_> {
        Lens { input, steady: self.steady }
    }

    fn inputs(self, input: &Grid) -> Option<Vec<Grid>> {
        self.view.shown(input, self.lens(input)).filter(|shown| !self.inputs_only || shown.len() == 1)
    }

    /// Examples that come out alike are kept once.
    pub fn task(self, task: &Task) -> Option<Task> {
        let mut demonstrations: Vec<Demonstration> = Vec::new();
        for Demonstration { input, output } in task.demonstrations() {
            let outputs = if self.inputs_only {
                vec![output.clone()]
            } else {
                self.view.show_output(output, self.lens(input))?
            };
            for (input, output) in self.inputs(input)?.into_iter().zip(outputs) {
                match demonstrations.iter().find(|earlier| earlier.input == input) {
                    Some(earlier) if earlier.output != output => return None,
                    Some(_) => {}
                    None => demonstrations.push(Demonstration { input, output }),
                }
            }
        }
        let mut tests: Vec<Grid> = Vec::new();
        for input in task.test_inputs() {
            for shown in self.inputs(input)? {
                tests.extend((!tests.contains(&shown)).then_some(shown));
            }
        }
        Task::new(demonstrations, tests).ok()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Viewed {
    pub viewpoint: Viewpoint,
    pub program: Box<Program>,
}

impl Form for Viewed {
    fn run(&self, Given { input, .. }: Given) -> Vec<Grid> {
        let Viewpoint { view, inputs_only, .. } = self.viewpoint;
        let mut outputs: Vec<Vec<Grid>> =
            self.viewpoint.inputs(input).into_iter().flatten().map(|shown| self.program.run(&shown)).collect();
        if inputs_only {
            return outputs.pop().unwrap_or_default();
        }
        let ranks = outputs.iter().map(Vec::len).min().unwrap_or(0);
        let restored = |rank: usize| {
            let shown: Vec<Grid> = outputs.iter().map(|outputs| outputs[rank].clone()).collect();
            view.restored(&shown, self.viewpoint.lens(input))
        };
        (0..ranks).filter_map(restored).collect()
    }

    fn bits(&self) -> Bits {
        self.viewpoint.view.bits() + self.program.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.push(self.viewpoint.view.name());
        names.extend(self.program.primitives());
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        pairs.extend(self.program.nestings());
    }

    fn exhibits(&self, Given { input, .. }: Given) -> Vec<Exhibit> {
        let Some(shown) = self.viewpoint.inputs(input) else { return Vec::new() };
        let within = self.program.exhibits(&shown[0]);
        let label = self.viewpoint.view.name().to_owned();
        [Exhibit { side: Side::Input, label, value: Value::from_iter(shown) }].into_iter().chain(within).collect()
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let shown = |given: &Given| self.viewpoint.inputs(given.input).unwrap_or_default();
        let seen: Vec<Grid> = seen.iter().flat_map(shown).collect();
        let seen: Vec<Given> = seen.iter().map(Given::from).collect();
        shown(&new).iter().map(|part| self.program.surprises(&seen, part.into())).max().unwrap_or(0)
    }
}

impl fmt::Display for Viewed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Viewpoint { view, steady, inputs_only } = self.viewpoint;
        write!(f, "under the view {}{}", view.name(), if inputs_only { " of the input" } else { "" })?;
        if steady != 0 && view.heeds_steady_colors() {
            write!(f, ", keeping {}", fact::show(Type::PALETTE, steady.into()))?;
        }
        write!(f, ":\n{}", self.program.indented())
    }
}
