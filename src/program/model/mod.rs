//! The paper's models: trees of patterns whose leaves are unknowns and expressions.

mod length;
mod print;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::machine::{DescriptionId, Machine, Sampling};
use super::{Exhibit, Expression, Form, Path, Side};
use crate::grid::{Given, Grid};
use crate::primitives::patterns::Role;
use crate::primitives::{Named, Pattern};
use crate::value::bits::Bits;
use crate::value::{Type, Value};
pub(crate) use length::Scope;
use print::Names;

/// Subtrees are shared, so a transition copies only the way down to its change.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Model {
    Unknown,
    Expression(Arc<Expression>),
    Pattern(Arc<Application>),
}

/// A pattern, applied item-wise through `layers` outer layers, with a model for each part.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Application {
    pub pattern: Named<Pattern>,
    pub layers: u8,
    pub parameter: Option<Expression>,
    pub parts: Vec<Model>,
}

/// One node of a model, and what its place says of it.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub path: Path,
    pub model: &'a Model,
    pub ty: Type,
    pub role: Role,
    pub name: &'static str,
}

impl Application {
    /// With every part unknown.
    pub fn open(pattern: Named<Pattern>, layers: u8, parameter: Option<Expression>) -> Application {
        Application { pattern, layers, parameter, parts: vec![Model::Unknown; pattern.parts.len()] }
    }

    pub fn with_part(&self, part: usize, model: Model) -> Application {
        let mut changed = self.clone();
        changed.parts[part] = model;
        changed
    }
}

impl From<Application> for Model {
    fn from(application: Application) -> Model {
        Model::Pattern(Arc::new(application))
    }
}

impl From<Expression> for Model {
    fn from(expression: Expression) -> Model {
        Model::Expression(Arc::new(expression))
    }
}

impl Model {
    pub fn constant(value: Value) -> Model {
        Expression::Constant(value).into()
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Model::Expression(expression) if matches!(**expression, Expression::Constant(_)))
    }

    /// Every node of this model of a grid, parents first.
    pub fn places(&self) -> Vec<Place<'_>> {
        let mut places = Vec::new();
        Place { path: Path::ROOT, model: self, ty: Type::GRID, role: Role::Plain, name: "input" }
            .collect_into(&mut places);
        places
    }

    /// With `replacement` at `path`, which must exist.
    pub fn replaced(&self, path: Path, replacement: Model) -> Model {
        self.replaced_along(&mut path.steps(), replacement)
    }

    fn replaced_along(&self, steps: &mut impl Iterator<Item = usize>, replacement: Model) -> Model {
        match (steps.next(), self) {
            (Some(part), Model::Pattern(application)) => {
                application.with_part(part, application.parts[part].replaced_along(steps, replacement)).into()
            }
            _ => replacement,
        }
    }

    /// Calls `visit` on each expression and parameter.
    fn expressions(&self, visit: &mut impl FnMut(&Expression)) {
        match self {
            Model::Unknown => {}
            Model::Expression(expression) => visit(expression),
            Model::Pattern(application) => {
                application.parameter.iter().for_each(&mut *visit);
                application.parts.iter().for_each(|part| part.expressions(visit));
            }
        }
    }

    /// The variables that it refers to.
    pub fn variables(&self) -> Vec<Path> {
        let mut paths = Vec::new();
        self.expressions(&mut |expression| {
            expression.walk(&mut |inner| {
                if let Expression::Variable(path) = inner {
                    paths.push(*path);
                }
            });
        });
        paths
    }

    /// The price of the expressions that call a function.
    pub fn call_bits(&self) -> Bits {
        let mut bits = 0.0;
        self.expressions(&mut |expression| {
            if matches!(expression, Expression::Call { .. }) {
                bits += expression.bits();
            }
        });
        bits
    }

    /// The price in the ranking. An unknown is free: naming the pattern has already said that its parts exist.
    pub fn bits(&self) -> Bits {
        match self {
            Model::Unknown => 0.0,
            Model::Expression(expression) => expression.bits(),
            Model::Pattern(application) => {
                let parameter = application.parameter.as_ref().map_or(0.0, Expression::bits);
                application.pattern.bits() + parameter + application.parts.iter().map(Model::bits).sum::<Bits>()
            }
        }
    }
}

impl<'a> Place<'a> {
    fn collect_into(self, places: &mut Vec<Place<'a>>) {
        places.push(self);
        let Model::Pattern(application) = self.model else { return };
        for (index, (model, part)) in application.parts.iter().zip(application.pattern.get().parts).enumerate() {
            let ty = application.pattern.part_type(index, self.ty, application.layers);
            Place { path: self.path.child(index), model, ty, role: part.role, name: part.name }.collect_into(places);
        }
    }
}

/// A model of the input, and a model of the output that may refer to the input's parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct TaskModel {
    pub input: Model,
    pub output: Model,
    /// Part of the program, since it decides which descriptions are found.
    pub sampling: Sampling,
}

impl TaskModel {
    pub fn initial(sampling: Sampling) -> TaskModel {
        TaskModel { input: Model::Unknown, output: Model::Unknown, sampling }
    }

    pub fn side(&self, side: Side) -> &Model {
        if side == Side::Input { &self.input } else { &self.output }
    }

    pub fn replaced(&self, side: Side, path: Path, replacement: Model) -> TaskModel {
        let changed = self.side(side).replaced(path, replacement);
        match side {
            Side::Input => TaskModel { input: changed, ..self.clone() },
            Side::Output => TaskModel { output: changed, ..self.clone() },
        }
    }

    /// The pictures among the parts of one side's description.
    fn pictures(&self, machine: &Machine, side: Side, description: DescriptionId) -> Vec<Exhibit> {
        let names = Names::of(self.side(side));
        let exhibit = |place: &Place| {
            let value = machine.values.get(machine.part_at(description, place.path)?.value).clone();
            Some(Exhibit { side, label: names.get(place.path), value })
        };
        let places = self.side(side).places();
        let is_picture = |place: &&Place| {
            let is_blank = matches!(place.model, Model::Pattern(_)) && place.name == "noise";
            [Type::SPRITE.base, Type::OBJECT.base].contains(&place.ty.base.widened()) && !is_blank
        };
        places[1..].iter().filter(is_picture).filter_map(exhibit).collect()
    }
}

/// Predictions handed to the ranker. It has two attempts to fill.
const PREDICTIONS: usize = 2;

impl Form for TaskModel {
    fn run(&self, Given { input, .. }: Given) -> Vec<Grid> {
        let mut machine = Machine::new(self.sampling);
        let input = machine.values.intern(&input.clone().into());
        machine.predict(self, input).iter().filter_map(Value::grid).take(PREDICTIONS).cloned().collect()
    }

    fn bits(&self) -> Bits {
        self.input.bits() + self.output.bits()
    }

    fn list_primitives(&self, names: &mut Vec<&'static str>) {
        for model in [&self.input, &self.output] {
            model.expressions(&mut |expression| expression.list_primitives(names));
            for place in model.places() {
                if let Model::Pattern(application) = place.model {
                    names.push(application.pattern.name());
                }
            }
        }
    }

    fn exhibits(&self, Given { input, .. }: Given) -> Vec<Exhibit> {
        let mut machine = Machine::new(self.sampling);
        let input = machine.values.intern(&input.clone().into());
        let Some(parsed) = machine.parse_grid(&self.input, None, input).next() else { return Vec::new() };
        let mut exhibits = self.pictures(&machine, Side::Input, parsed);
        if let Some(output) = machine.predict(self, input).first() {
            let output = machine.values.intern(output);
            if let Some(built) = machine.parse_grid(&self.output, Some(parsed), output).next() {
                exhibits.extend(self.pictures(&machine, Side::Output, built));
            }
        }
        exhibits
    }
}
