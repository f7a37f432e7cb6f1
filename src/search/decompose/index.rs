//! The index of expressions: what can be computed from each variable, found again by value.
//!
//! The paper's expressions have one variable, so the index is built for one variable's column at a time and kept under
//! that column. A transition on the input adds a few columns, and one on the output adds none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Parameters;
use crate::primitives::{Function, Named, Origin};
use crate::program::machine::{Call, LOOKUP_TICKS, Machine};
use crate::program::{Expression, Path};
use crate::value::bits::{self, Bits};
use crate::value::{Id, Type, Value};
use crate::work::Meter;

/// Deeper sequences than this are never of use, and are costly.
const MAX_DEPTH: u8 = 2;
/// Expressions returned for one variable and one target.
const MATCHES: usize = 3;

/// For each example, the values that an expression takes over its descriptions, sorted and each once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Column {
    ty: Type,
    /// With the index of their example.
    values: SmallVec<[(u32, Id); 8]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ColumnId(u32);

/// A function with its constant, ready to be applied to a value of some type.
struct Operation {
    call: Call,
    result: Type,
    symbols: usize,
    bits: Bits,
}

/// What an operation makes of a column.
#[derive(Clone, Copy)]
enum Image {
    NotTried,
    Undefined,
    Column(ColumnId),
}

/// The operations on a column's type, and as many of their results as have been needed.
struct Images {
    operations: Rc<[Operation]>,
    results: Vec<Image>,
}

/// An expression: an operation on an earlier entry, or the variable itself.
struct Entry {
    column: ColumnId,
    ty: Type,
    /// The earlier entry, and the index of the operation.
    from: Option<(u32, u16)>,
}

#[derive(Default)]
pub(super) struct Index {
    all_functions: bool,
    columns: IndexSet<Column, FxBuildHasher>,
    /// By column. Variables share most of what can be computed from them.
    images: Vec<Option<Images>>,
    operations: FxHashMap<Type, Rc<[Operation]>>,
    /// By variable: its cheapest expressions, each with a column of its own.
    closures: FxHashMap<ColumnId, Vec<Entry>>,
    /// By variable and target: the entries that match.
    matches: FxHashMap<(ColumnId, ColumnId), SmallVec<[u32; MATCHES]>>,
    list_bytes: usize,
}

impl Column {
    pub fn new(ty: Type, values: impl Iterator<Item = (u32, Id)>) -> Column {
        let mut values: SmallVec<_> = values.collect();
        // Ids follow the order of interning, which is the same on every run.
        values.sort_unstable();
        values.dedup();
        Column { ty: Type { base: ty.base.widened(), ..ty }, values }
    }

    fn examples(&self) -> impl Iterator<Item = &[(u32, Id)]> {
        self.values.chunk_by(|a, b| a.0 == b.0)
    }

    /// Whether in each example of `target` some value of this column stands for some value of that one.
    fn gives(&self, target: &Column, machine: &Machine) -> bool {
        self.examples().zip(target.examples()).all(|(values, wanted)| {
            values.iter().any(|value| wanted.iter().any(|wanted| machine.values.stands_for(value.1, wanted.1)))
        })
    }

    /// `None` unless the operation is defined on every example.
    fn apply(&self, operation: &Operation, machine: &mut Machine) -> Option<Column> {
        let mut results: SmallVec<[(u32, Id); 16]> = SmallVec::new();
        for values in self.examples() {
            let before = results.len();
            results.extend(
                values.iter().filter_map(|&(example, value)| Some((example, machine.call(operation.call, value)?))),
            );
            (results.len() > before).then_some(())?;
        }
        Some(Column::new(operation.result, results.into_iter()))
    }
}

impl Index {
    pub fn new(parameters: &Parameters) -> Index {
        Index { all_functions: parameters.all_functions, ..Index::default() }
    }

    pub fn intern(&mut self, column: Column) -> ColumnId {
        let (index, _) = self.columns.insert_full(column);
        self.images.resize_with(self.columns.len(), || None);
        ColumnId(index as u32)
    }

    pub fn bytes(&self) -> usize {
        const MATCH_BYTES: usize = 40;
        let column_bytes = size_of::<Column>() + size_of::<Images>() + 2 * size_of::<usize>();
        self.list_bytes + self.columns.capacity() * column_bytes + self.matches.capacity() * MATCH_BYTES
    }

    /// Indexes the expressions over a variable, unless that is done. A stopped meter leaves some out.
    pub fn prepare(&mut self, machine: &mut Machine, parameters: &Parameters, variable: ColumnId, meter: &mut Meter) {
        if !self.closures.contains_key(&variable) {
            let closure = self.close(machine, parameters, variable, meter);
            self.list_bytes += closure.capacity() * size_of::<Entry>();
            self.closures.insert(variable, closure);
        }
    }

    /// The cheapest expressions over a prepared variable that give, in each example of `target`, one of its values.
    pub fn find(&mut self, machine: &mut Machine, path: Path, variable: ColumnId, target: ColumnId) -> Vec<Expression> {
        let (closure, wanted) = (&self.closures[&variable], &self.columns[target.0 as usize]);
        machine.charge(LOOKUP_TICKS);
        let matches = self.matches.entry((variable, target)).or_insert_with(|| {
            machine.charge(4 * LOOKUP_TICKS + 8 * closure.len() as u64);
            let gives = |entry: &Entry| {
                let fits = entry.ty.base == wanted.ty.base && entry.ty.depth <= wanted.ty.depth;
                fits && self.columns[entry.column.0 as usize].gives(wanted, machine)
            };
            (0..).zip(closure).filter(|(_, entry)| gives(entry)).map(|(index, _)| index).take(MATCHES).collect()
        });
        matches.clone().into_iter().map(|entry| self.expression(machine, closure, entry, path)).collect()
    }

    fn expression(&self, machine: &Machine, closure: &[Entry], entry: u32, variable: Path) -> Expression {
        let Some((source, operation)) = closure[entry as usize].from else { return Expression::Variable(variable) };
        let call = self.operations[&closure[source as usize].ty][usize::from(operation)].call;
        let constants =
            machine.values.get(call.others).items().unwrap_or_default().iter().cloned().map(Expression::Constant);
        let arguments = [self.expression(machine, closure, source, variable)].into_iter().chain(constants).collect();
        Expression::Call { function: call.function, layers: call.layers, arguments }
    }

    /// Best first, so that of the expressions with one column the cheapest is kept.
    fn close(
        &mut self,
        machine: &mut Machine,
        parameters: &Parameters,
        variable: ColumnId,
        meter: &mut Meter,
    ) -> Vec<Entry> {
        let mut entries = vec![Entry { column: variable, ty: self.columns[variable.0 as usize].ty, from: None }];
        let mut prices: Vec<(usize, Bits)> = vec![(1, 0.0)];
        let mut seen = FxHashSet::from_iter([variable]);
        // Each entry waits in the queue with its next operation. Positive floats order as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, 0u32, 0u16))]);
        while let Some(Reverse((_, source, next))) = queue.pop().filter(|_| entries.len() < parameters.n_e) {
            let ((symbols, bits), column) = (prices[source as usize], entries[source as usize].column);
            let operations = Rc::clone(&self.images_of(machine, column).operations);
            let Some(operation) = operations.get(usize::from(next)) else { continue };
            machine.charge(LOOKUP_TICKS);
            if let Some(after) = operations.get(usize::from(next) + 1) {
                queue.push(Reverse(((bits + after.bits).to_bits(), source, next + 1)));
            }
            let (symbols, bits) = (symbols + operation.symbols, bits + operation.bits);
            if symbols > parameters.s_e {
                continue;
            }
            let Some(image) = self.image(machine, column, next).filter(|&image| seen.insert(image)) else { continue };
            let ty = self.columns[image.0 as usize].ty;
            if let Some(first) = self.operations_on(machine, ty).first().filter(|_| symbols < parameters.s_e) {
                queue.push(Reverse(((bits + first.bits).to_bits(), entries.len() as u32, 0)));
            }
            entries.push(Entry { column: image, ty, from: Some((source, next)) });
            prices.push((symbols, bits));
            if !(meter.spend(machine.take_work()) && meter.hold(machine.bytes() + self.bytes())) {
                break;
            }
        }
        entries
    }

    fn images_of(&mut self, machine: &mut Machine, column: ColumnId) -> &mut Images {
        let index = column.0 as usize;
        let images = self.images[index].take().unwrap_or_else(|| {
            let operations = self.operations_on(machine, self.columns[index].ty);
            self.list_bytes += operations.len() * size_of::<Image>();
            Images { results: vec![Image::NotTried; operations.len()], operations }
        });
        self.images[index].insert(images)
    }

    fn image(&mut self, machine: &mut Machine, column: ColumnId, operation: u16) -> Option<ColumnId> {
        let operation = usize::from(operation);
        let images = self.images_of(machine, column);
        match images.results[operation] {
            Image::Column(image) => Some(image),
            Image::Undefined => None,
            Image::NotTried => {
                let operations = Rc::clone(&images.operations);
                let image = self.columns[column.0 as usize]
                    .apply(&operations[operation], machine)
                    .map(|image| self.intern(image));
                self.images_of(machine, column).results[operation] = image.map_or(Image::Undefined, Image::Column);
                machine.charge(4 * LOOKUP_TICKS);
                image
            }
        }
    }

    /// The cheapest first.
    fn operations_on(&mut self, machine: &mut Machine, ty: Type) -> Rc<[Operation]> {
        let operations = self.operations.entry(ty).or_insert_with(|| {
            let allowed = Named::<Function>::all()
                .filter(|function| self.all_functions || function.about.origin == Origin::Paper);
            let mut operations: Vec<Operation> =
                allowed.flat_map(|function| operations_of(function, ty, machine)).collect();
            operations.sort_by(|a, b| a.bits.total_cmp(&b.bits));
            operations.into()
        });
        Rc::clone(operations)
    }
}

/// Our functions wait behind the paper's, and the slow ones longest, so that they are tried on the variables
/// themselves and seldom deeper.
fn delay(function: &Function) -> Bits {
    let slowness = (Bits::from(function.effort) / Bits::from(Function::USUAL_EFFORT)).log2().max(0.0);
    if function.about.origin == Origin::Paper { 0.0 } else { 3.0 + slowness / 2.0 }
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
                bits: function.bits() + delay(&function) + constant.as_ref().map_or(0.0, bits::constant),
            }
        }));
    }
    operations
}
