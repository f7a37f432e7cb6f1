//! Binding a model to an environment: evaluating its expressions, and interning what is left.

use smallvec::SmallVec;

use super::{DescriptionId, LOOKUP_TICKS, Machine, Use, effort};
use crate::primitives::{Function, Named};
use crate::program::{Application, Expression, Model};
use crate::value::{Id, Ids, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BoundId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Bound {
    Unknown,
    Known(Id),
    Pattern(Use, SmallVec<[BoundId; 6]>),
}

/// A function with all its arguments but the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub function: Named<Function>,
    pub layers: u8,
    /// The other arguments, as one sequence.
    pub others: Id,
}

impl Machine {
    /// `None` where an expression is undefined. The environment is the input's description.
    pub(super) fn bind(&mut self, model: &Model, environment: Option<DescriptionId>) -> Option<BoundId> {
        let bound = match model {
            Model::Unknown => Bound::Unknown,
            Model::Expression(expression) => Bound::Known(self.evaluate(expression, environment)?),
            Model::Pattern(application) => {
                let parts = application.parts.iter().map(|part| self.bind(part, environment)).collect::<Option<_>>()?;
                Bound::Pattern(self.use_of(application, environment)?, parts)
            }
        };
        self.work += LOOKUP_TICKS;
        Some(BoundId(self.bound.insert_full(bound).0 as u32))
    }

    pub(super) fn bound(&self, id: BoundId) -> &Bound {
        &self.bound[id.0 as usize]
    }

    /// The value of a model that is a constant.
    pub fn constant(&mut self, model: &Model) -> Option<Id> {
        let Model::Expression(expression) = model else { return None };
        self.evaluate(expression, None)
    }

    pub fn use_of(&mut self, application: &Application, environment: Option<DescriptionId>) -> Option<Use> {
        let parameter = match &application.parameter {
            Some(parameter) => Some(self.evaluate(parameter, environment)?),
            None => None,
        };
        Some(Use { pattern: application.pattern, layers: application.layers, parameter })
    }

    fn evaluate(&mut self, expression: &Expression, environment: Option<DescriptionId>) -> Option<Id> {
        self.work += LOOKUP_TICKS;
        match expression {
            Expression::Constant(value) => Some(self.values.intern(value)),
            Expression::Variable(path) => Some(self.part_at(environment?, *path)?.value),
            Expression::Call { function, layers, arguments } => {
                let (first, others) = arguments.split_first()?;
                let first = self.evaluate(first, environment)?;
                let others = others.iter().map(|other| self.evaluate(other, environment)).collect::<Option<Ids>>()?;
                let others = self.values.sequence(others);
                self.call(Call { function: *function, layers: *layers, others }, first)
            }
        }
    }

    pub fn call(&mut self, call: Call, argument: Id) -> Option<Id> {
        self.memoised(|machine| &mut machine.calls, (call, argument), |machine| machine.call_afresh(call, argument))
    }

    fn call_afresh(&mut self, call: Call, argument: Id) -> Option<Id> {
        if let Some(layers) = call.layers.checked_sub(1) {
            let items = Ids::from_slice(self.values.items(argument)?);
            let results =
                items.into_iter().map(|item| self.call(Call { layers, ..call }, item)).collect::<Option<_>>()?;
            return Some(self.values.sequence(results));
        }
        let ids = [argument].into_iter().chain(self.values.items(call.others)?.iter().copied());
        let arguments: SmallVec<[Value; 2]> = ids.map(|id| self.values.get(id).clone()).collect();
        self.work += effort(&arguments[0]) * u64::from(call.function.effort.div_ceil(Function::USUAL_EFFORT));
        let result = (call.function.apply)(&arguments)?;
        Some(self.adopt(&result))
    }
}
