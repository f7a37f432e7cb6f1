//! Unfinished programs. Each leaves a task of its own, and with a program for that task it becomes a whole one.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Exhibit, Form, Model, Path, Program, Side, TaskModel};
use crate::grid::{BLACK, CLEAR, Color, Demonstration, Given, Grid, Task};
use crate::value::bits::Bits;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Opening {
    /// The rest works on this program's result, with the input as its aid.
    Step(Program),
    /// The rest works on the input, with this program's result as its aid.
    Piece(Program),
    /// The rest makes a part of the output, which the models complete.
    Gap(Gap),
}

/// Models that leave one picture of the output unknown.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Gap {
    pub models: TaskModel,
    pub unknown: Path,
    pub is_mask: bool,
    /// A part of the input, to be the aid.
    pub known: Option<Path>,
}

impl Gap {
    /// Searchers work on full grids, so clear cells are shown as background, and a mask's cells in some other colour.
    fn shown(picture: &Grid, is_mask: bool, background: Color) -> Grid {
        let ink = |color| if is_mask { Color::from(background != 1) } else { color };
        picture.map(|color| if color == CLEAR { background } else { ink(color) })
    }

    fn completed(&self, input: &Grid, shown: &Grid) -> Vec<Grid> {
        let background = input.commonest();
        let cleared = shown.map(|color| match color {
            _ if color == background => CLEAR,
            _ if self.is_mask => BLACK,
            _ => color,
        });
        let with = |picture: Grid| self.models.replaced(Side::Output, self.unknown, Model::constant(picture.into()));
        let outputs = with(cleared).run(input.into());
        if outputs.is_empty() { with(shown.clone()).run(input.into()) } else { outputs }
    }
}

/// An input with its aid, as [`Given`] borrows them.
struct Handed(Grid, Option<Grid>);

impl Handed {
    fn given(&self) -> Given<'_> {
        Given { input: &self.0, aid: self.1.as_ref() }
    }
}

impl Opening {
    /// Saying that a program goes on, and in which way.
    const BITS: Bits = 4.0;

    fn form(&self) -> &dyn Form {
        match self {
            Opening::Step(program) | Opening::Piece(program) => program.form(),
            Opening::Gap(gap) => &gap.models,
        }
    }

    pub fn bits(&self) -> Bits {
        Opening::BITS + self.form().bits()
    }

    /// What the rest is given.
    fn handed(&self, given: Given) -> Option<Handed> {
        let (input, result) = (given.input, |program: &Program| program.run(given).into_iter().next());
        Some(match self {
            Opening::Step(program) => Handed(result(program)?, Some(input.clone())),
            Opening::Piece(program) => Handed(input.clone(), Some(result(program)?)),
            Opening::Gap(Gap { known: None, .. }) => Handed(input.clone(), None),
            Opening::Gap(Gap { models, known: Some(known), .. }) => {
                let part = models.part(Side::Input, *known, input, None)?;
                Handed(input.clone(), Some(Gap::shown(part.grid()?, false, input.commonest())))
            }
        })
    }

    /// What the rest has to make.
    fn wanted(&self, Demonstration { input, output }: &Demonstration) -> Option<Grid> {
        let Opening::Gap(gap) = self else { return Some(output.clone()) };
        let part = gap.models.part(Side::Output, gap.unknown, input, Some(output))?;
        let shown = Gap::shown(part.grid()?, gap.is_mask, input.commonest());
        (gap.completed(input, &shown).first() == Some(output)).then_some(shown)
    }

    /// The task that is left. `None` if the opening is undefined on some example.
    pub fn rest_of(&self, task: &Task) -> Option<Task> {
        let handed: Vec<Handed> = task.givens().map(|given| self.handed(given)).collect::<Option<_>>()?;
        let aids = handed.iter().filter_map(|handed| handed.1.clone()).collect();
        let mut inputs = handed.into_iter().map(|handed| handed.0);
        let pair = |pair: &Demonstration| Some(Demonstration { input: inputs.next()?, output: self.wanted(pair)? });
        let demonstrations = task.demonstrations().iter().map(pair).collect::<Option<_>>()?;
        Some(Task::new(demonstrations, inputs.collect()).ok()?.with_aids(aids))
    }

    pub fn continued(&self, rest: Program) -> Program {
        Program::Continued(Box::new(Continued { opening: self.clone(), rest }))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Continued {
    opening: Opening,
    rest: Program,
}

impl Form for Continued {
    fn run(&self, given: Given) -> Vec<Grid> {
        let results = self.opening.handed(given).map_or(Vec::new(), |handed| self.rest.run(handed.given()));
        match &self.opening {
            Opening::Gap(gap) => results.first().map_or(Vec::new(), |shown| gap.completed(given.input, shown)),
            _ => results,
        }
    }

    fn bits(&self) -> Bits {
        self.opening.bits() + self.rest.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.opening.form().list_primitives(names);
        self.rest.form().list_primitives(names);
    }

    fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        self.opening.form().list_nestings(pairs);
        pairs.extend(self.rest.nestings());
    }

    fn exhibits(&self, given: Given) -> Vec<Exhibit> {
        let mut exhibits = self.opening.form().exhibits(given);
        exhibits.retain(|exhibit| exhibit.side == Side::Input);
        let Some(handed) = self.opening.handed(given) else { return exhibits };
        let later = self.rest.exhibits(handed.given());
        let (label, grid) = match self.opening {
            Opening::Step(_) => ("after the first step", Some(handed.0)),
            _ => ("the aid", handed.1),
        };
        exhibits.extend(grid.map(|grid| Exhibit { side: Side::Output, label: label.to_owned(), value: grid.into() }));
        exhibits.extend(later.into_iter().map(|exhibit| Exhibit { side: Side::Output, ..exhibit }));
        exhibits
    }

    fn surprises(&self, seen: &[Given], new: Given) -> usize {
        let handed: Vec<Handed> = seen.iter().filter_map(|&given| self.opening.handed(given)).collect();
        let handed: Vec<Given> = handed.iter().map(Handed::given).collect();
        let later = self.opening.handed(new).map_or(0, |new| self.rest.surprises(&handed, new.given()));
        self.opening.form().surprises(seen, new) + later
    }
}

impl fmt::Display for Continued {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let joint = match self.opening {
            Opening::Step(_) => "then, with that as the input",
            Opening::Piece(_) => "then, with that as the aid",
            Opening::Gap(_) => "where the unknown picture is",
        };
        write!(f, "{}\n{joint}:\n{}", self.opening.form(), self.rest.indented())
    }
}
