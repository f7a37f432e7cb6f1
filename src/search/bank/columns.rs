//! Works out the column of a new term from those of its parts, and files it.
//!
//! Most nodes need no term for that. The others are built and handed to the readers.

use smallvec::SmallVec;

use super::grammar::{Make, Product, arity, second_type};
use super::kinds::Kind;
use super::{Bank, ColumnId, EntryId, KindId, NodeId};
use crate::grid::vector;
use crate::program::prior::Production;
use crate::program::term::{Operand, Operation, Term};
use crate::search::hash_of;
use crate::value::Type;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// So many of the terms with one column are kept as twins, the first too.
const MOST_TWINS: u8 = 6;
const TERM_TICKS: Ticks = 400;
const WORDING_TICKS: Ticks = 1000;
/// Hashing and keeping one fact.
const FACT_TICKS: Ticks = 3;

pub(super) struct Entry {
    /// The product that made it, and where its parts begin.
    pub node: NodeId,
    pub parts: u32,
    column: ColumnId,
    /// The entry with the same column that came before it, if it is among the twins.
    pub twin: EntryId,
    is_constant: bool,
    /// Whether it uses an earlier step of a fold.
    needs_turn: bool,
}

pub(super) struct Column {
    kind: KindId,
    ty: Type,
    /// Its place among the columns of its kind.
    row: u32,
    /// The latest of its entries that count as twins, and their number.
    pub latest: EntryId,
    twins: u8,
}

impl EntryId {
    /// What an empty slot holds.
    pub(super) const EMPTY: EntryId = EntryId(0);
}

impl Entry {
    pub const EMPTY: Entry =
        Entry { node: 0, parts: 0, column: 0, twin: EntryId::EMPTY, is_constant: true, needs_turn: false };
}

impl Column {
    pub const NONE: Column = Column { kind: KindId(0), ty: Type::ANY, row: 0, latest: EntryId::EMPTY, twins: 0 };
}

/// The fact of a target for one item: the number of the nearest partner, how many there are, and a hash of them all.
fn of_partners(partners: &[u16], first_item: usize) -> Fact {
    partners.first().map_or(UNDEFINED, |&nearest| {
        ((hash_of(partners) >> 41 << 40) | (partners.len() as u64) << 24 | (first_item as u64 + u64::from(nearest)))
            as Fact
    })
}

/// The number of the item that the fact of a target leads to.
pub(crate) fn nearest_of(fact: Fact) -> Option<usize> {
    (fact != UNDEFINED).then_some(fact as usize & 0xff_ffff)
}

fn count_of(fact: Fact) -> Fact {
    fact >> 24 & 0xffff
}

impl Bank {
    pub(super) fn column_of(&self, entry: EntryId) -> ColumnId {
        self.entries[entry.0 as usize].column
    }

    /// The value of a term for each item of the demonstrations.
    #[inline]
    pub fn facts(&self, entry: EntryId) -> &[Fact] {
        let Column { kind, row, .. } = self.columns[self.column_of(entry) as usize];
        let kind = self.of(kind);
        &kind.facts[row as usize * kind.count()..][..kind.count()]
    }

    /// The same for a term from anywhere.
    pub fn facts_of(&self, kind: KindId, term: &Term) -> Vec<Fact> {
        let readers = self.readers[..self.demonstrations].iter();
        readers.flat_map(|reader| reader.column(self.items(kind), term).to_vec()).collect()
    }

    /// The entry that the product at `node` makes of `parts`, if it has values and the product has no other with those.
    pub(super) fn enter(
        &mut self,
        node: NodeId,
        product: &Product,
        parts: &[EntryId],
        meter: &mut Meter,
    ) -> Option<EntryId> {
        let has_constant_parts = parts.iter().all(|part| self.entries[part.0 as usize].is_constant);
        let is_constant = match product.make {
            Make::Nothing => return Some(EntryId::EMPTY),
            Make::Leaf(ref term) => term.is_constant(),
            Make::Vector => true,
            Make::Form(production) if has_constant_parts && is_plain_constant(production, product.ty) => {
                meter.spend(TERM_TICKS / 8);
                return None;
            }
            Make::Form(_) | Make::Shared { .. } | Make::Owner(_) | Make::Target(_) => false,
        };
        let needs_turn = matches!(&product.make, Make::Leaf(term) if term.needs_turn())
            || parts.iter().any(|part| self.entries[part.0 as usize].needs_turn);
        // Other items cannot be asked about this one's turn.
        if needs_turn && self.word(product, parts).is_none() {
            meter.spend(WORDING_TICKS);
            return None;
        }
        let mut facts = std::mem::take(&mut self.scratch);
        facts.clear();
        let ticks = self.evaluate(product, parts, &mut facts);
        self.spend(meter, TERM_TICKS + ticks + FACT_TICKS * facts.len() as Ticks);
        self.evaluated += 1;
        let (kind, is_defined) = (self.of(product.kind), |&fact: &Fact| fact != UNDEFINED);
        let has_values = facts.len() == kind.count()
            && if kind.is_whole { facts.iter().all(is_defined) } else { facts.iter().any(is_defined) };
        let column = has_values.then(|| self.filed(product, &facts));
        self.scratch = facts;

        let (column, entry) = (column?, EntryId(self.entries.len() as u32));
        let (is_new, own) = (self.placed.insert((node, column)), &mut self.columns[column as usize]);
        let is_twin = own.twins < MOST_TWINS;
        if is_new || is_twin {
            let twin = if is_twin { std::mem::replace(&mut own.latest, entry) } else { EntryId::EMPTY };
            own.twins += u8::from(is_twin);
            self.entries.push(Entry { node, parts: self.parts.len() as u32, column, twin, is_constant, needs_turn });
            self.parts.extend_from_slice(parts);
        }
        is_new.then_some(entry)
    }

    /// A new column is filed under the entry that is about to be made.
    fn filed(&mut self, Product { kind, ty, make, .. }: &Product, facts: &[Fact]) -> ColumnId {
        let among = match make {
            Make::Target(link) => Some((link.among, true)),
            Make::Owner(among) => Some((*among, false)),
            _ => None,
        };
        *self.by_hash.entry(hash_of((kind, ty, among, facts))).or_insert_with(|| {
            let (own, entry) = (&mut self.kinds[usize::from(kind.0)], EntryId(self.entries.len() as u32));
            let row = (own.facts.len() / facts.len()) as u32;
            own.facts.extend_from_slice(facts);
            self.facts += facts.len();
            match among {
                None => own.known.entry(*ty).or_default().push(entry),
                Some((among, is_target)) => own.targets.extend(is_target.then_some((entry, among))),
            }
            self.columns.push(Column { kind: *kind, ty: *ty, row, ..Column::NONE });
            self.columns.len() as ColumnId - 1
        })
    }

    /// Returns the work that the readers do not count. A column that takes too much work is left short.
    fn evaluate(&self, product: &Product, parts: &[EntryId], facts: &mut Vec<Fact>) -> Ticks {
        let (kind, part) = (self.of(product.kind), |place: usize| self.facts(parts[place]));
        let (items, count) = (&kind.items, kind.count());
        let grids = || self.readers.iter().zip(&kind.ranges);
        match product.make {
            Make::Leaf(ref term) if term.fact().is_some() => facts.resize(count, term.fact().unwrap_or(UNDEFINED)),
            Make::Vector => facts.resize(count, fact::of_vector(vector(part(0)[0] as i32, part(1)[0] as i32))),
            Make::Form(Production::Count) => facts.extend(part(0).iter().map(|&partners| count_of(partners))),
            Make::Form(Production::Nearest | Production::Within) => {
                let asked = part(1);
                facts.extend(part(0).iter().map(|&way| nearest_of(way).map_or(UNDEFINED, |other| asked[other])));
            }
            Make::Form(production) if let Some(operation) = self.operation(production, parts) => {
                self.operate(kind, operation, &self.operands(parts), facts);
                return operation.ticks() * count as Ticks;
            }
            Make::Shared { outer, inner } => {
                let mut second = Vec::new();
                let mut operands = self.operands(parts);
                if let Some(inner @ Production::Call(function, layers)) = inner {
                    let taken = arity(inner);
                    self.operate(kind, Operation::Call(function, layers), &operands[..taken], &mut second);
                    operands.drain(1..taken);
                    operands.insert(1, Operand { ty: second_type(outer), facts: &second });
                } else {
                    operands.insert(1, operands[0]);
                }
                let Some(operation) = self.operation(outer, parts).filter(|_| operands[1].facts.len() == count) else {
                    return 0;
                };
                self.operate(kind, operation, &operands, facts);
                return 2 * operation.ticks() * count as Ticks;
            }
            Make::Owner(among) => {
                for ((reader, range), theirs) in grids().zip(self.ranges(among)) {
                    let owners = (0..range.len()).map(|item| reader.outer_of(items, item, self.items(among)));
                    facts.extend(owners.map(|owner| owner.map_or(UNDEFINED, |it| (theirs.start + it) as Fact)));
                }
            }
            Make::Target(link) => {
                let Some(related) = self.word(product, parts) else { return WORDING_TICKS };
                for (reader, theirs) in self.readers.iter().zip(self.ranges(link.among)) {
                    facts.extend(reader.partners(items, &related).iter().map(|it| of_partners(it, theirs.start)));
                }
                return WORDING_TICKS + 60 * count as Ticks;
            }
            _ => {
                let Some(term) = self.word(product, parts) else { return WORDING_TICKS };
                for (reader, _) in grids() {
                    let run_outs = reader.scene.effort.run_outs();
                    facts.extend_from_slice(&reader.fleeting_column(items, &term));
                    if reader.scene.effort.run_outs() > run_outs {
                        facts.clear();
                        break;
                    }
                }
                return WORDING_TICKS;
            }
        }
        0
    }

    fn operands(&self, parts: &[EntryId]) -> Vec<Operand<'_>> {
        let ty = |part: EntryId| self.columns[self.column_of(part) as usize].ty;
        parts.iter().map(|&part| Operand { ty: ty(part), facts: self.facts(part) }).collect()
    }

    /// Leaves `facts` short as soon as they can be of no use.
    fn operate(&self, kind: &Kind, operation: Operation, operands: &[Operand], facts: &mut Vec<Fact>) {
        for (reader, range) in self.readers.iter().zip(&kind.ranges) {
            let own: SmallVec<[Operand; 3]> =
                operands.iter().map(|it| Operand { facts: &it.facts[range.clone()], ..*it }).collect();
            let split = reader.split(&kind.items);
            let is_done = reader.scene.effort.apart(|| reader.operate(split, operation, &own, facts)).is_some();
            if !is_done || (kind.is_whole && facts.last() == Some(&UNDEFINED)) {
                return facts.clear();
            }
        }
    }

    fn operation(&self, production: Production, parts: &[EntryId]) -> Option<Operation> {
        Some(match production {
            Production::List => Operation::List,
            Production::Call(function, layers) => Operation::Call(function, layers),
            Production::Feature(feature) => Operation::Feature(feature),
            Production::Between(feature) => Operation::Between(feature),
            Production::Statistic(statistic) => {
                let end = parts.get(1).and_then(|&end| fact::unpacked(Type::END, self.facts(end)[0])?.end());
                Operation::Statistic(statistic, end)
            }
            Production::Compare(comparison, _) => Operation::Compare(comparison),
            Production::Not => Operation::Not,
            Production::And => Operation::And,
            Production::Or => Operation::Or,
            _ => return None,
        })
    }
}

/// Whether a production makes nothing of constants that could not be written as one.
fn is_plain_constant(production: Production, ty: Type) -> bool {
    use Production as P;
    let is_written = [Type::INT, Type::VECTOR, Type::TRUTH, Type::DIRECTIONS, Type::SYMMETRY].contains(&ty);
    is_written && matches!(production, P::Call(..) | P::Compare(..) | P::Not | P::And | P::Or)
}
