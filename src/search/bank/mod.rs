//! The bank: every term that can be written, in the prior's order, with its values on the items of the demonstrations.
//!
//! The `grammar` is a graph of choices and products, which is read off the prior's menus as it is needed. So the bank
//! names no primitive. A hole is one node of it, and `growing` it lists its terms a level at a time. All holes share
//! their parts, and each keeps one term for each column. The others are its twins, which only a test input can tell
//! apart, so they are not looked at until the column is wanted (`wording`).

mod columns;
mod delays;
mod drill;
mod grammar;
mod growing;
mod kinds;
mod means;
mod menus;
mod slots;
#[cfg(test)]
mod tests;
mod wording;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::prior::{Context, Production, Repertoire, TaskPrior};
use crate::program::term::{Items, Reader, Term};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::Fact;
use crate::work::{Meter, Ticks};
pub(crate) use columns::nearest_of;
use columns::{Column, Entry};
pub(crate) use drill::drill;
use grammar::Want;
use growing::{LEVELS_PER_BIT, Node};
use kinds::{Kind, OtherKinds};
pub(crate) use means::Means;
use slots::Slots;

type NodeId = u32;
type ColumnId = u32;

/// A term of the bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EntryId(u32);

/// A kind of item. Its items are numbered in one run over the demonstrations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct KindId(u16);

/// A place that terms are listed for.
#[derive(Clone, Copy)]
pub(crate) struct Hole(NodeId);

/// What the terms of a bank are made of and ordered by.
#[derive(Clone)]
pub(crate) struct Sources {
    pub slots: Rc<Slots>,
    pub repertoire: Rc<Repertoire>,
    /// Terms that have been of use, and are as cheap as one that a program says again.
    pub leaves: Vec<(Items, Term)>,
    /// By how many bits the products that have proved slow are put off.
    pub lags: Rc<RefCell<FxHashMap<u64, Bits>>>,
}

impl Sources {
    pub fn of(prior: Rc<TaskPrior>) -> Sources {
        let (repertoire, leaves, lags) = Default::default();
        Sources { slots: Slots::new(prior).into(), repertoire, leaves, lags }
    }

    /// The same prior, with every primitive and no leaves.
    pub fn plain(&self) -> Sources {
        Sources { slots: self.slots.clone(), repertoire: Rc::default(), leaves: Vec::new(), lags: self.lags.clone() }
    }
}

pub(crate) struct Bank {
    /// The demonstrations' grids, then the tests'.
    pub readers: Rc<[Reader]>,
    pub demonstrations: usize,
    pub sources: Sources,
    kinds: Vec<Kind>,
    nodes: Vec<Node>,
    wants: FxHashMap<Want, NodeId>,
    /// What has gone into growing each hole.
    grown: FxHashMap<NodeId, Means>,
    /// The first kind that splits every grid as some items do.
    alike: FxHashMap<Items, KindId>,
    entries: Vec<Entry>,
    /// Those of all entries, end to end.
    parts: Vec<EntryId>,
    columns: Vec<Column>,
    by_hash: FxHashMap<u64, ColumnId>,
    /// Which nodes have an entry with which column.
    placed: FxHashSet<(NodeId, ColumnId)>,
    /// The terms that have been built as parts of others.
    worded: RefCell<FxHashMap<EntryId, Term>>,
    /// The column being worked out.
    scratch: Vec<Fact>,
    /// The number of facts in all columns.
    facts: usize,
    evaluated: usize,
    /// The work of reading the grammar. It serves all holes, and so is counted against none.
    reading: Ticks,
    /// By kind and production.
    other_kinds: FxHashMap<(KindId, Production), OtherKinds>,
}

impl Bank {
    pub fn new(readers: Rc<[Reader]>, demonstrations: usize, sources: Sources) -> Bank {
        let (kinds, nodes, wants, parts, by_hash, placed, worded, scratch) = Default::default();
        let (entries, columns) = (vec![Entry::EMPTY], vec![Column::NONE]);
        Bank {
            readers,
            demonstrations,
            sources,
            kinds,
            nodes,
            wants,
            entries,
            parts,
            columns,
            by_hash,
            placed,
            worded,
            scratch,
            facts: 0,
            evaluated: 0,
            reading: 0,
            grown: FxHashMap::default(),
            alike: FxHashMap::default(),
            other_kinds: FxHashMap::default(),
        }
    }

    pub fn prior(&self) -> &Rc<TaskPrior> {
        &self.sources.slots.prior
    }

    /// The hole for a term about `kind`, at such a place in a program.
    pub fn hole(&mut self, kind: KindId, context: Context, ty: Type) -> Hole {
        Hole(self.node(Want::Hole(kind, self.sources.slots.of_type(context, ty))))
    }

    /// The same for terms that begin with neither an action nor a test, which a search for clauses puts on top itself.
    pub fn plain_hole(&mut self, kind: KindId, context: Context, ty: Type) -> Hole {
        Hole(self.node(Want::Plain(kind, self.sources.slots.of_type(context, ty))))
    }

    /// The hole for a `Related` term, whatever is asked of its items.
    pub fn hole_for_targets(&mut self, kind: KindId) -> Hole {
        Hole(self.node(Want::Form { kind, ty: Type::ANY, production: Production::Nearest }))
    }

    /// About the length under the prior of a hole's entry at this place.
    pub fn bits(&self, hole: Hole, place: usize) -> Bits {
        self.nodes[hole.0 as usize].level_at(place) as Bits / *LEVELS_PER_BIT
    }

    /// The terms of a hole so far, the likeliest first. No two have one column.
    pub fn entries(&self, hole: Hole) -> &[EntryId] {
        &self.nodes[hole.0 as usize].entries
    }

    /// A hole has all the terms that are shorter than this under the prior, but for those that were slow to work out.
    pub fn depth(&self, hole: Hole) -> Bits {
        self.nodes[hole.0 as usize].levels() as Bits / *LEVELS_PER_BIT
    }

    /// A term for each column of this type that any hole has met, in the order of meeting.
    pub fn known(&self, kind: KindId, ty: Type) -> &[EntryId] {
        self.kinds[usize::from(kind.0)].known.get(&ty).map_or(&[], Vec::as_slice)
    }

    /// The same for the `Related` terms, each with the kind that it leads to. Read their facts with [`nearest_of`].
    pub fn targets(&self, kind: KindId) -> &[(EntryId, KindId)] {
        &self.kinds[usize::from(kind.0)].targets
    }

    /// The number of terms whose columns have been worked out.
    pub fn evaluated(&self) -> usize {
        self.evaluated
    }

    /// Without what its readers hold.
    pub fn bytes(&self) -> usize {
        const NODE_BYTES: usize = 2 * size_of::<Node>() + size_of::<Want>();
        const TERM_BYTES: usize = 200;
        self.facts * size_of::<Fact>() * 3 / 2
            + self.nodes.len() * NODE_BYTES
            + size_of_val(&self.entries[..])
            + size_of_val(&self.parts[..])
            + self.columns.len() * (size_of::<Column>() + size_of::<EntryId>())
            + self.by_hash.capacity() * size_of::<(u64, ColumnId)>()
            + self.placed.capacity() * (size_of::<(NodeId, ColumnId)>() + size_of::<EntryId>())
            + self.worded.borrow().len() * TERM_BYTES
    }

    /// A search has to have room for what it does with the terms. A new bank may begin though others have filled its readers.
    pub fn is_full(&self, meter: &Meter) -> bool {
        const FIRST_TERMS: usize = 2000;
        let held = self.bytes() + self.readers.iter().map(Reader::bytes).sum::<usize>();
        held > meter.allowance() / if self.evaluated < FIRST_TERMS { 2 } else { 4 }
    }

    /// Counts `ticks` and the work that the readers have done, and tells whether the search may go on.
    pub fn spend(&self, meter: &mut Meter, ticks: Ticks) -> bool {
        meter.spend(ticks + self.readers.iter().map(Reader::take_effort).sum::<Ticks>())
    }
}
