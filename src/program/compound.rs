//! Programs made of programs: one under a view, and one after another.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Program, Side};
use crate::grid::{Demonstration, Grid, Task};
use crate::primitives::views::{Lens, steady_colors};
use crate::primitives::{Named, View};
use crate::value::Value;
use crate::value::bits::Bits;

/// A view as it is applied to one task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Viewpoint {
    pub view: Named<View>,
    steady: u16,
    /// Whether outputs are left as they are, because the view cannot show them.
    inputs_only: bool,
}

impl Viewpoint {
    /// The task as `view` shows it, if it can.
    pub fn on(task: &Task, view: Named<View>) -> Option<(Viewpoint, Task)> {
        let steady = steady_colors(task);
        let resizes = task.demonstrations().iter().any(|pair| pair.input.size() != pair.output.size());
        let both = Viewpoint { view, steady, inputs_only: false };
        let viewpoints = [Some(both), resizes.then_some(Viewpoint { inputs_only: true, ..both })];
        viewpoints.into_iter().flatten().find_map(|viewpoint| Some((viewpoint, viewpoint.task(task)?)))
    }

    fn lens(self, input: &Grid) -> Lens<'_> {
        Lens { input, steady: self.steady }
    }

    fn inputs(self, input: &Grid) -> Option<Vec<Grid>> {
        (self.view.show)(input, self.lens(input)).filter(|shown| !self.inputs_only || shown.len() == 1)
    }

    /// Examples that come out alike are kept once.
    fn task(self, task: &Task) -> Option<Task> {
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
    fn run(&self, input: &Grid) -> Vec<Grid> {
        let Viewpoint { view, inputs_only, .. } = self.viewpoint;
        let mut outputs: Vec<Vec<Grid>> =
            self.viewpoint.inputs(input).into_iter().flatten().map(|shown| self.program.run(&shown)).collect();
        if inputs_only {
            return outputs.pop().unwrap_or_default();
        }
        let ranks = outputs.iter().map(Vec::len).min().unwrap_or(0);
        let restored = |rank: usize| {
            let shown: Vec<Grid> = outputs.iter().map(|outputs| outputs[rank].clone()).collect();
            (view.restore)(&shown, self.viewpoint.lens(input))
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

    fn exhibits(&self, input: &Grid) -> Vec<Exhibit> {
        let Some(shown) = self.viewpoint.inputs(input) else { return Vec::new() };
        let within = self.program.exhibits(&shown[0]);
        let label = self.viewpoint.view.name().to_owned();
        [Exhibit { side: Side::Input, label, value: Value::from_iter(shown) }].into_iter().chain(within).collect()
    }

    fn surprises(&self, seen: &[&Grid], input: &Grid) -> usize {
        let shown = |grid: &Grid| self.viewpoint.inputs(grid).unwrap_or_default();
        let seen: Vec<Grid> = seen.iter().flat_map(|grid| shown(grid)).collect();
        let seen: Vec<&Grid> = seen.iter().collect();
        shown(input).iter().map(|part| self.program.surprises(&seen, part)).max().unwrap_or(0)
    }
}

impl fmt::Display for Viewed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scope = if self.viewpoint.inputs_only { " of the input" } else { "" };
        write!(f, "under the view {}{scope}:\n{}", self.viewpoint.view.name(), indented(&self.program))
    }
}

/// The first program's likeliest output is the second one's input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Then {
    pub first: Box<Program>,
    pub second: Box<Program>,
}

impl Then {
    const BITS: Bits = 4.0;

    fn between(&self, input: &Grid) -> Option<Grid> {
        self.first.run(input).into_iter().next()
    }
}

impl Form for Then {
    fn run(&self, input: &Grid) -> Vec<Grid> {
        self.between(input).map_or(Vec::new(), |between| self.second.run(&between))
    }

    fn bits(&self) -> Bits {
        Then::BITS + self.first.bits() + self.second.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.extend([&self.first, &self.second].into_iter().flat_map(|program| program.primitives()));
    }

    fn exhibits(&self, input: &Grid) -> Vec<Exhibit> {
        let mut exhibits = self.first.exhibits(input);
        exhibits.retain(|exhibit| exhibit.side == Side::Input);
        if let Some(between) = self.between(input) {
            let later = self.second.exhibits(&between);
            exhibits.push(Exhibit {
                side: Side::Output,
                label: "after the first step".to_owned(),
                value: between.into(),
            });
            exhibits.extend(later.into_iter().map(|exhibit| Exhibit { side: Side::Output, ..exhibit }));
        }
        exhibits
    }

    fn surprises(&self, seen: &[&Grid], input: &Grid) -> usize {
        let betweens: Vec<Grid> = seen.iter().filter_map(|grid| self.between(grid)).collect();
        let later =
            self.between(input).map(|between| self.second.surprises(&betweens.iter().collect::<Vec<_>>(), &between));
        self.first.surprises(seen, input) + later.unwrap_or(0)
    }
}

impl fmt::Display for Then {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\nthen, with that as the input:\n{}", self.first, indented(&self.second))
    }
}

fn indented(program: &Program) -> String {
    program.to_string().lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}
