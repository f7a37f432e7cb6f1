//! The pool of columns, grown cheapest first. A column is one term's value on every example; of terms
//! with equal columns only the first is kept.
//!
//! A column is visited once for each level above its own, and then takes just the steps that cost the difference. So
//! the agenda holds one entry a column, and growth can pause after any visit. A level is only a place in the order of
//! the search: promoting a column changes when its chains are tried, never their price.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::sharded::Sharded;
use super::steps::{self, Kind, Level, Operand, Schedule, Step};
use super::store::{Store, ValueId};
use crate::grid::{CLEAR, Grid, Task};
use crate::program::term::{Node, REFERENCE_BITS, Reader, Term, Variable};
use crate::scene::Background;
use crate::search::paged::Paged;
use crate::tuning::tunable;
use crate::value::Value;
use crate::value::bits::{self, Bits};
use crate::work::{Meter, Ticks};

pub(super) type ColumnId = u32;

tunable! {
    /// Pairs of columns far outnumber single ones, so an operand other than a variable waits this many levels.
    const OPERAND_DELAY: Level = 2;
    /// The raw input mostly repeats the figure's chains with the background in the way.
    const INPUT_DELAY: Level = 1;
    /// Sequences of up to this many items an example are taken up without delay.
    const SHORT_SEQUENCE: usize = 12;
}
/// No chain of use is this dear. Only a task with very few distinct values gets here.
const LAST_LEVEL: Level = 60;
tunable! {
    /// A column found again is promoted only if that gains this many levels, since it starts its visits afresh.
    const LEAST_PROMOTION: Level = 3;
}
const VARIABLES: [Variable; 4] = [Variable::Figure(0), Variable::Background, Variable::Input(0), Variable::Figure(1)];
const VISIT_TICKS: Ticks = 400;
const COLUMN_BYTES: usize = 80;

#[derive(Clone, Copy)]
enum Recipe {
    Variable(Variable),
    Constant,
    Call { step: u16, first: ColumnId, operand: Option<ColumnId> },
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    recipe: Recipe,
    pub kind: Kind,
    pub level: Level,
}

pub(super) struct Pool {
    store: Store,
    steps: Vec<Step>,
    schedule: Arc<Schedule>,
    step_bits: Vec<Bits>,
    columns: Paged<Column>,
    /// A row for each column.
    values: Paged<ValueId>,
    by_hash: Sharded<u64, ColumnId>,
    /// For each level, the columns to bring to it, each with the levels that it has to spare.
    agenda: Vec<Vec<(ColumnId, Level)>>,
    /// For each kind and each level, the columns that are operands at that level.
    operands: [Vec<Vec<ColumnId>>; Kind::COUNT],
    /// The examples, the smallest first, so that an undefined step fails cheaply.
    order: Vec<usize>,
    demonstrations: usize,
}

impl Pool {
    pub fn new(task: &Task, background: Background) -> Pool {
        let inputs: Vec<&Grid> = task.inputs().collect();
        let mut order: Vec<usize> = (0..inputs.len()).collect();
        order.sort_by_key(|&example| inputs[example].size().area());
        let mut store = Store::default();
        let pairs = task.demonstrations();
        let steps = steps::all(&mut store, |color| pairs.iter().any(|pair| pair.input.cells().contains(&color)));

        let mut pool = Pool {
            store,
            schedule: Arc::new(Schedule::new(&steps, LAST_LEVEL)),
            step_bits: steps.iter().map(Step::bits).collect(),
            steps,
            columns: Paged::default(),
            values: Paged::with_width(inputs.len()),
            by_hash: Sharded::default(),
            agenda: vec![Vec::new(); usize::from(LAST_LEVEL)],
            operands: Default::default(),
            order,
            demonstrations: pairs.len(),
        };
        let readers: Vec<Reader> = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        for variable in VARIABLES {
            let values = readers.iter().map(|reader| Some(pool.store.intern(reader.variable(variable)?)));
            let Some(values) = values.collect::<Option<Vec<ValueId>>>() else { continue };
            let kind = if variable == Variable::Background { Kind::Color } else { Kind::Picture };
            let level = variable.bits() as Level + if variable == Variable::Input(0) { *INPUT_DELAY } else { 0 };
            pool.add(Column { recipe: Recipe::Variable(variable), kind, level }, &values);
        }
        for color in (0..CLEAR).filter(|color| pairs.iter().any(|pair| pair.output.cells().contains(color))) {
            let values = vec![pool.store.intern(color.into()); inputs.len()];
            pool.add(Column { recipe: Recipe::Constant, kind: Kind::Color, level: bits::COLOR as Level }, &values);
        }
        pool
    }

    pub fn len(&self) -> ColumnId {
        self.columns.len() as ColumnId
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.columns.len() * COLUMN_BYTES + self.values.bytes()
    }

    pub fn column(&self, id: ColumnId) -> Column {
        self.columns[id as usize]
    }

    /// One for each demonstration, then one for each test input.
    pub fn value_ids(&self, id: ColumnId) -> &[ValueId] {
        self.values.row(id as usize)
    }

    pub fn values(&self, id: ColumnId) -> impl Iterator<Item = &Value> + Clone {
        self.value_ids(id).iter().map(|&value| self.store.value(value))
    }

    /// Makes the next visit, if any is left. Returns the column visited, and the levels that it had to spare.
    pub fn grow(&mut self, meter: &mut Meter) -> Option<(ColumnId, Level)> {
        loop {
            let (level, (id, spare)) =
                (0..).zip(&mut self.agenda).find_map(|(level, due)| Some((level, due.pop()?)))?;
            // A promotion leaves a stale entry behind.
            if self.column(id).level + spare == level {
                self.put_on_agenda(id, spare + 1);
                self.extend(id, level, meter);
                return Some((id, spare));
            }
        }
    }

    fn put_on_agenda(&mut self, id: ColumnId, spare: Level) {
        if let Some(due) = self.agenda.get_mut(usize::from(self.columns[id as usize].level + spare)) {
            due.push((id, spare));
        }
    }

    /// Has the column's chains tried as early as if it stood at `level`. Tells whether that is a change.
    pub fn promote(&mut self, id: ColumnId, level: Level) -> bool {
        let column = &mut self.columns[id as usize];
        let gains = level + *LEAST_PROMOTION <= column.level;
        if gains {
            column.level = level;
            self.enlist(id);
        }
        gains
    }

    /// Takes every step that leads from column `first` to `level`.
    fn extend(&mut self, first: ColumnId, level: Level, meter: &mut Meter) {
        let column = self.column(first);
        meter.spend(VISIT_TICKS);
        let is_variable = matches!(column.recipe, Recipe::Variable(_));
        for &index in Arc::clone(&self.schedule).due(column.kind, is_variable, level - column.level) {
            let step = &self.steps[usize::from(index)];
            let delay = step.delay(is_variable);
            let spare = level - (column.level + step.level + delay);
            if let Operand::Column(kind) = step.operand {
                let count = self.operands[kind as usize].get(usize::from(spare)).map_or(0, Vec::len);
                for place in 0..count {
                    let operand = self.operands[kind as usize][usize::from(spare)][place];
                    if !self.take(index, first, Some(operand), level - delay, meter) {
                        return;
                    }
                }
            } else if !self.take(index, first, None, level - delay, meter) {
                return;
            }
        }
    }

    /// Adds the column that one step gives, if it is defined and new. Tells whether the search may go on.
    fn take(&mut self, step: u16, first: ColumnId, operand: Option<ColumnId>, level: Level, meter: &mut Meter) -> bool {
        let mut results: SmallVec<[ValueId; 16]> = self.value_ids(first).into();
        for &example in &self.order {
            let second = operand.map(|operand| self.value_ids(operand)[example]);
            let result = self.steps[usize::from(step)].apply(&mut self.store, results[example], second);
            let running = meter.spend(std::mem::take(&mut self.store.ticks));
            match result {
                Some(result) if running => results[example] = result,
                _ => return running,
            }
        }
        let kind = self.steps[usize::from(step)].to;
        let lengths = || results.iter().map(|&result| self.store.items(result).len());
        let is_idle = match kind {
            Kind::Picture => results[..self.demonstrations].iter().all(|&result| self.store.is_blank(result)),
            Kind::Pictures | Kind::Colors => lengths().all(|length| length <= 1),
            _ => false,
        };
        if !is_idle {
            let bulk = (lengths().sum::<usize>() / (results.len() * *SHORT_SEQUENCE) + 1).ilog2() as Level;
            self.add(Column { recipe: Recipe::Call { step, first, operand }, kind, level: level + bulk }, &results);
        }
        true
    }

    fn add(&mut self, column: Column, values: &[ValueId]) {
        let fresh = self.len();
        let hash = FxBuildHasher.hash_one(values);
        let id = *self.by_hash.shard(&hash).entry(hash).or_insert(fresh);
        if id == fresh {
            self.columns.push(column);
            self.values.push_row(values);
            self.enlist(id);
        } else {
            self.promote(id, column.level);
        }
    }

    /// Puts a column on the agenda and among the operands, by its level.
    fn enlist(&mut self, id: ColumnId) {
        let column = self.column(id);
        if matches!(column.kind, Kind::Picture | Kind::Pictures | Kind::Colors) {
            self.put_on_agenda(id, 1);
        }
        let operand_level = match column.recipe {
            Recipe::Variable(variable) => Some(variable.bits() as Level),
            // The steps have their own constants.
            Recipe::Constant => None,
            Recipe::Call { .. } if column.kind == Kind::Picture => Some(column.level + *OPERAND_DELAY),
            Recipe::Call { .. } => Some(column.level),
        };
        if let Some(level) = operand_level.map(usize::from) {
            let by_level = &mut self.operands[column.kind as usize];
            by_level.resize(by_level.len().max(level + 1), Vec::new());
            by_level[level].push(id);
        }
    }

    /// What the column adds to the price of a stack that has `paid` for some calls. Its own calls join those.
    pub fn charge(&self, id: ColumnId, paid: &mut Vec<ColumnId>) -> Bits {
        match self.column(id).recipe {
            Recipe::Variable(variable) => variable.bits(),
            Recipe::Constant => bits::COLOR,
            Recipe::Call { .. } if paid.contains(&id) => REFERENCE_BITS,
            Recipe::Call { step, first, operand } => {
                paid.push(id);
                let own = self.step_bits[usize::from(step)] + self.charge(first, paid);
                own + operand.map_or(0.0, |operand| self.charge(operand, paid))
            }
        }
    }

    pub fn term(&self, id: ColumnId) -> Term {
        match self.column(id).recipe {
            Recipe::Variable(variable) => variable.term(),
            Recipe::Constant => self.constant(self.value_ids(id)[0]),
            Recipe::Call { step, first, operand } => {
                self.call(&self.steps[usize::from(step)], self.term(first), operand)
            }
        }
    }

    fn constant(&self, value: ValueId) -> Term {
        Term::of_value(self.store.value(value).clone())
    }

    fn call(&self, step: &Step, first: Term, operand: Option<ColumnId>) -> Term {
        let second = match &step.operand {
            Operand::None | Operand::Column(_) => operand.map(|operand| self.term(operand)),
            Operand::Constant(value, _) => Some(self.constant(*value)),
            Operand::Itself => Some(first.clone()),
            Operand::Measured(measure) => Some(self.call(measure, first.clone(), None)),
        };
        let third = step.setting.map(|(value, _)| self.constant(value));
        let arguments = std::iter::once(first).chain(second).chain(third).collect();
        Node::Call { function: step.function, layers: step.itemwise.into(), arguments }.term()
    }
}
