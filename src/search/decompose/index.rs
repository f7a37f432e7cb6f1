//! The index of expressions: what can be computed from each variable, found again by value.
//!
//! The paper's expressions have one variable, so the index is built for one variable's column at a time and kept under
//! that column. A transition on the input adds a few columns, and one on the output adds none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Parameters;
use crate::primitives::{Function, Named, Origin};
use crate::program::machine::{Call, LOOKUP_TICKS, Machine};
use crate::program::{Expression, Path};
use crate::value::bits::{self, Bits};
use crate::value::{Id, Ids, Type, Value};

/// Deeper sequences than this are never of use, and are costly.
const MAX_DEPTH: u8 = 2;
/// Expressions returned for one variable and one target.
const MATCHES: usize = 3;

/// For each example, the values that one variable takes over its descriptions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Column {
    pub ty: Type,
    pub examples: Vec<Ids>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ColumnId(usize);

/// A function with its constant, ready to be applied to a value of some type.
struct Operation {
    call: Call,
    result: Type,
    symbols: usize,
    bits: Bits,
}

/// An expression: an operation on an earlier entry, or the variable itself.
struct Entry {
    from: Option<(usize, Call)>,
    ty: Type,
    symbols: usize,
    bits: Bits,
}

/// The cheapest expressions over one variable, each with a column of its own.
struct Closure {
    entries: Vec<Entry>,
    /// The entries' columns, one after another, each laid out as the variable's.
    values: Vec<Option<Id>>,
    /// Where each example starts within a column, and where the last ends.
    starts: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Index {
    columns: IndexSet<Column, FxBuildHasher>,
    operations: FxHashMap<Type, Rc<[Operation]>>,
    closures: FxHashMap<ColumnId, Closure>,
    /// By variable and target: the entries that match.
    matches: FxHashMap<(ColumnId, ColumnId), Vec<usize>>,
    closure_bytes: usize,
}

impl Index {
    pub fn intern(&mut self, column: Column) -> ColumnId {
        ColumnId(self.columns.insert_full(column).0)
    }

    pub fn bytes(&self) -> usize {
        const COLUMN_BYTES: usize = 256;
        const MATCH_BYTES: usize = 56;
        self.closure_bytes + self.columns.capacity() * COLUMN_BYTES + self.matches.capacity() * MATCH_BYTES
    }

    /// Indexes the expressions over a variable, unless that is done.
    pub fn prepare(&mut self, machine: &mut Machine, parameters: &Parameters, variable: ColumnId) {
        if !self.closures.contains_key(&variable) {
            let closure = self.close(machine, parameters, variable);
            self.closure_bytes +=
                closure.entries.capacity() * size_of::<Entry>() + closure.values.capacity() * size_of::<Option<Id>>();
            self.closures.insert(variable, closure);
        }
    }

    /// The cheapest expressions over a prepared variable that give, in each example of `target`, one of its values.
    pub fn find(&mut self, machine: &mut Machine, path: Path, variable: ColumnId, target: ColumnId) -> Vec<Expression> {
        let (closure, wanted) = (&self.closures[&variable], &self.columns[target.0]);
        machine.charge(LOOKUP_TICKS);
        let matches = self.matches.entry((variable, target)).or_insert_with(|| {
            machine.charge(4 * LOOKUP_TICKS + 8 * closure.entries.len() as u64);
            (0..closure.entries.len()).filter(|&entry| closure.gives(machine, entry, wanted)).take(MATCHES).collect()
        });
        matches.iter().map(|&entry| closure.expression(machine, entry, path)).collect()
    }

    /// Best first, so that of the expressions with one column the cheapest is kept.
    fn close(&mut self, machine: &mut Machine, parameters: &Parameters, variable: ColumnId) -> Closure {
        let mut closure = Closure::of_variable(&self.columns[variable.0]);
        let fingerprint =
            |ty: Type, column: &[Option<Id>]| FxBuildHasher.hash_one((ty.base.widened(), ty.depth, column));
        let mut seen = FxHashSet::from_iter([fingerprint(closure.entries[0].ty, &closure.values)]);
        let mut applicable = vec![self.operations_on(machine, closure.entries[0].ty)];
        // Each entry waits in the queue with its next operation. Positive floats order as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        let mut column = Vec::new();
        while let Some(Reverse((_, source, next))) = queue.pop().filter(|_| closure.entries.len() < parameters.n_e) {
            let operations = Rc::clone(&applicable[source]);
            let Some(operation) = operations.get(next) else { continue };
            let Entry { symbols, bits, .. } = closure.entries[source];
            machine.charge(2 * LOOKUP_TICKS);
            if let Some(after) = operations.get(next + 1) {
                queue.push(Reverse(((bits + after.bits).to_bits(), source, next + 1)));
            }
            let entry = Entry {
                from: Some((source, operation.call)),
                ty: operation.result,
                symbols: symbols + operation.symbols,
                bits: bits + operation.bits,
            };
            if entry.symbols > parameters.s_e
                || !closure.apply(machine, operation.call, source, &mut column)
                || !seen.insert(fingerprint(entry.ty, &column))
            {
                continue;
            }
            applicable.push(self.operations_on(machine, entry.ty));
            if let Some(first) = applicable[closure.entries.len()].first().filter(|_| entry.symbols < parameters.s_e) {
                queue.push(Reverse(((entry.bits + first.bits).to_bits(), closure.entries.len(), 0)));
            }
            closure.entries.push(entry);
            closure.values.extend_from_slice(&column);
        }
        closure
    }

    /// The cheapest first.
    fn operations_on(&mut self, machine: &mut Machine, ty: Type) -> Rc<[Operation]> {
        let operations = self.operations.entry(ty).or_insert_with(|| {
            let papers = Named::<Function>::all().filter(|function| function.about.origin == Origin::Paper);
            let mut operations: Vec<Operation> =
                papers.flat_map(|function| operations_of(function, ty, machine)).collect();
            operations.sort_by(|a, b| a.bits.total_cmp(&b.bits));
            operations.into()
        });
        Rc::clone(operations)
    }
}

fn operations_of(function: Named<Function>, ty: Type, machine: &mut Machine) -> Vec<Operation> {
    let constants: Vec<Option<Value>> = match (function.arguments.len(), function.constants) {
        (1, _) => vec![None],
        (2, Some(constants)) => constants().into_iter().map(Some).collect(),
        _ => Vec::new(),
    };
    let mut operations = Vec::new();
    for layers in (0..=ty.depth).filter(|&layers| function.arguments[0].accepts(ty, layers)) {
        let result = function.result.given(function.arguments[0], ty, layers);
        operations.extend(constants.iter().filter(|_| result.depth <= MAX_DEPTH.max(ty.depth)).map(|constant| {
            Operation {
                call: Call { function, layers, others: machine.values.intern(&constant.iter().cloned().collect()) },
                result,
                symbols: 1 + usize::from(constant.is_some()),
                bits: function.bits() + constant.as_ref().map_or(0.0, bits::constant),
            }
        }));
    }
    operations
}

impl Closure {
    fn of_variable(column: &Column) -> Closure {
        let ends = column.examples.iter().scan(0, |end, values| {
            *end += values.len();
            Some(*end)
        });
        Closure {
            entries: vec![Entry { from: None, ty: column.ty, symbols: 1, bits: 0.0 }],
            values: column.examples.iter().flatten().copied().map(Some).collect(),
            starts: [0].into_iter().chain(ends).collect(),
        }
    }

    fn values_of(&self, entry: usize, example: usize) -> &[Option<Id>] {
        let width = self.starts[self.starts.len() - 1];
        &self.values[entry * width..][self.starts[example]..self.starts[example + 1]]
    }

    /// Fills `column`, and tells whether the call is defined on every example.
    fn apply(&self, machine: &mut Machine, call: Call, source: usize, column: &mut Vec<Option<Id>>) -> bool {
        column.clear();
        (0..self.starts.len() - 1).all(|example| {
            column.extend(self.values_of(source, example).iter().map(|&value| machine.call(call, value?)));
            column[self.starts[example]..].iter().any(Option::is_some)
        })
    }

    fn gives(&self, machine: &Machine, entry: usize, target: &Column) -> bool {
        let ty = self.entries[entry].ty;
        let gives_one_of = |(example, wanted): (usize, &Ids)| {
            let mut values = self.values_of(entry, example).iter().flatten();
            values.any(|&value| wanted.iter().any(|&wanted| machine.values.stands_for(value, wanted)))
        };
        ty.base.widened() == target.ty.base.widened()
            && ty.depth <= target.ty.depth
            && target.examples.iter().enumerate().all(gives_one_of)
    }

    fn expression(&self, machine: &Machine, entry: usize, variable: Path) -> Expression {
        let Some((source, call)) = self.entries[entry].from else { return Expression::Variable(variable) };
        let constants =
            machine.values.get(call.others).items().unwrap_or_default().iter().cloned().map(Expression::Constant);
        let arguments = [self.expression(machine, source, variable)].into_iter().chain(constants).collect();
        Expression::Call { function: call.function, layers: call.layers, arguments }
    }
}
