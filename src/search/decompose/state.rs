//! A task model with its descriptions of the examples, and its normalised description length.

use super::Parameters;
use super::index::Index;
use crate::grid::{Grid, Task};
use crate::program::machine::{DescriptionId, Machine};
use crate::program::{Model, Scope, Side, TaskModel};
use crate::value::bits::Bits;
use crate::value::{Id, Value};
use crate::work::Meter;

/// What it costs to need a description of the input other than the one that prediction would take first.
const RANK_BITS: Bits = 1.0;

/// A task, and all that is remembered about it while it is searched.
pub(super) struct Workspace<'a> {
    task: &'a Task,
    pub parameters: &'a Parameters,
    pub machine: Machine,
    pub index: Index,
    /// The demonstrations' inputs, then the tests' if they are checked.
    pub inputs: Vec<Id>,
    pub outputs: Vec<Id>,
    /// For each side, one over the initial model's length, so that both sides weigh the same.
    weights: [f64; 2],
}

/// One description of an example.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub input: DescriptionId,
    /// A test has none.
    pub output: Option<DescriptionId>,
    /// Its share of the normalised length.
    pub length: f64,
}

pub(super) struct State {
    pub model: TaskModel,
    /// For each of the workspace's inputs, the shortest first. None is empty.
    pub readings: Vec<Vec<Reading>>,
    /// The paper's normalised length: 2 for the initial model.
    pub length: f64,
}

impl<'a> Workspace<'a> {
    pub fn new(task: &'a Task, parameters: &'a Parameters) -> Workspace<'a> {
        let mut machine = Machine::new(parameters.sampling());
        let checked = if parameters.testcheck { usize::MAX } else { task.demonstrations().len() };
        let inputs: Vec<Id> =
            task.inputs().take(checked).map(|grid| machine.values.intern(&grid.clone().into())).collect();
        let outputs: Vec<Id> =
            task.demonstrations().iter().map(|pair| machine.values.intern(&pair.output.clone().into())).collect();
        let unknown = TaskModel::initial(parameters.sampling()).input;
        let weights = [&inputs[..outputs.len()], &outputs].map(|grids| {
            let mut data = 0.0;
            for &grid in grids {
                data += machine.parse_grid(&unknown, None, grid).map(|id| machine.description(id).bits).sum::<Bits>();
            }
            1.0 / f64::from(Scope::default().length(&unknown) + parameters.alpha * data)
        });
        Workspace { task, parameters, machine, index: Index::new(parameters), inputs, outputs, weights }
    }

    /// Forgets all that was memoised. No [`State`] outlives this.
    pub fn forget(&mut self) {
        *self = Workspace::new(self.task, self.parameters);
    }

    pub fn bytes(&self) -> usize {
        self.machine.bytes() + self.index.bytes()
    }

    /// Reports the work done and the memory held, and tells whether the search may go on.
    pub fn settle(&mut self, meter: &mut Meter) -> bool {
        meter.spend(self.machine.take_work()) && meter.hold(self.bytes())
    }

    /// What `bits` of one side's model add to the normalised length.
    pub fn model_share(&self, side: Side, bits: Bits) -> f64 {
        self.weights[side as usize] * f64::from(bits)
    }

    /// What `bits` of one side's data add to the normalised length.
    pub fn data_share(&self, side: Side, bits: Bits) -> f64 {
        self.model_share(side, bits) * f64::from(self.parameters.alpha)
    }

    /// What the calls in a model of the output add. The rehearsal factor makes any expression that holds worth its
    /// price, accidents included, so this price is rehearsed too.
    pub fn call_share(&self, model: &Model) -> f64 {
        self.data_share(Side::Output, self.parameters.beta * model.call_bits())
    }

    /// The paper's `describe` on every example. `None` for a model that is not consistent with them all.
    pub fn describe(&mut self, model: TaskModel) -> Option<State> {
        let readings: Vec<Vec<Reading>> =
            (0..self.inputs.len()).map(|example| self.read(&model, example)).collect::<Option<_>>()?;
        let data: f64 = readings[..self.outputs.len()].iter().map(|readings| readings[0].length).sum();
        let input = self.model_share(Side::Input, Scope::default().length(&model.input));
        let output = self.model_share(Side::Output, Scope::of(&model.input).length(&model.output));
        let output = output + self.call_share(&model.output);
        self.machine.charge(MEASURING_TICKS);
        Some(State { model, readings, length: input + output + data })
    }

    /// The two-part length in bits, neither weighted nor normalised.
    pub fn plain_bits(&mut self, model: &TaskModel) -> Option<Bits> {
        let best = self.describe(model.clone())?.readings.into_iter().map(|readings| readings[0]);
        let descriptions = best.filter_map(|reading| Some([reading.input, reading.output?])).flatten();
        let data: Bits = descriptions.map(|id| self.machine.description(id).bits).sum();
        Some(Scope::default().length(&model.input) + Scope::of(&model.input).length(&model.output) + data)
    }

    fn read(&mut self, model: &TaskModel, example: usize) -> Option<Vec<Reading>> {
        let mut readings = Vec::new();
        for (rank, input) in self.machine.parse_grid(&model.input, None, self.inputs[example]).enumerate() {
            let input_share = self.data_share(Side::Input, self.machine.description(input).bits);
            let Some(&grid) = self.outputs.get(example) else {
                readings.push(Reading { input, output: None, length: input_share });
                continue;
            };
            for output in self.machine.parse_grid(&model.output, Some(input), grid) {
                let bits = self.machine.description(output).bits + RANK_BITS * rank as Bits;
                readings.push(Reading {
                    input,
                    output: Some(output),
                    length: input_share + self.data_share(Side::Output, bits),
                });
            }
        }
        readings.sort_by(|a, b| a.length.total_cmp(&b.length));
        (!readings.is_empty()).then_some(readings)
    }

    /// The attempts that `model` needs to be right on every demonstration, if `k` are enough.
    pub fn attempts_needed(&mut self, model: &TaskModel) -> Option<usize> {
        let mut needed = 1;
        for example in 0..self.outputs.len() {
            let predictions = self.machine.predict(model, self.inputs[example]);
            let expected = self.machine.values.get(self.outputs[example]);
            needed = needed.max(1 + predictions.iter().take(self.parameters.k).position(|output| output == expected)?);
        }
        Some(needed)
    }

    /// The first prediction for each test input.
    pub fn answers(&mut self, model: &TaskModel) -> Vec<Option<Value>> {
        let answer = |input: &Grid| {
            let input = self.machine.values.intern(&input.clone().into());
            self.machine.predict(model, input).into_iter().next()
        };
        self.task.test_inputs().iter().map(answer).collect()
    }
}

/// About what it takes to measure a model of the usual size.
const MEASURING_TICKS: u64 = 2_000;
