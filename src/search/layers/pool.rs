//! The bank's terms about the whole grid that stacks are made of, each with its values on the demonstrations.
//!
//! They come from two banks. One lists all terms. The other has the latest leads as its leaves, and so gets several
//! steps deeper from those.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{CLEAR, Task};
use crate::program::prior::{Context, TaskPrior};
use crate::program::term::{Items, Reader, Term, Variable};
use crate::scene::Background;
use crate::search::bank::{Bank, EntryId, KindId, Means, Sources};
use crate::search::holes::settings::{self, Aim};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::fact::{Fact, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::{Meter, Ticks};

pub(super) type ColumnId = u32;

tunable! {
    // The parts of the work. Numbers and colours end a chain, and there are far fewer useful ones than pictures.
    const COLOR_SHARE: f64 = 0.03;
    const NUMBER_SHARE: f64 = 0.05;
    const LEAD_SHARE: f64 = 0.3;
    const MOST_WORDINGS: usize = 3;
}
const COLUMN_BYTES: usize = 120;
const COLUMN_TICKS: Ticks = 1500;

struct Column {
    term: Term,
    values: Box<[Value]>,
    /// Where the main bank has it.
    entry: Option<EntryId>,
}

/// A bank, and how many of its columns of each type have been taken.
struct Source {
    bank: Bank,
    kind: KindId,
    taken: Vec<usize>,
}

impl Source {
    fn new(mut bank: Bank) -> Source {
        Source { kind: bank.kind(&Items::whole_grid()), bank, taken: Vec::new() }
    }
}

pub(super) struct Pool {
    main: Source,
    from_leads: Option<Source>,
    /// The types that are listed, each with its part of the work.
    shares: Vec<(Type, f64)>,
    columns: Vec<Column>,
    by_hash: FxHashMap<u64, usize>,
}

impl Pool {
    /// It begins with the figure, the other variables, and the outputs' colours.
    pub fn new(task: &Task, background: Background, prior: Rc<TaskPrior>) -> Pool {
        let readers = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
        let main = Source::new(Bank::new(readers, task.demonstrations().len(), Sources::of(prior)));
        let shares = vec![(Type::PICTURE, 1.0), (Type::COLOR, *COLOR_SHARE), (Type::INT, *NUMBER_SHARE)];
        let mut pool = Pool { main, from_leads: None, shares, columns: Vec::new(), by_hash: FxHashMap::default() };
        let variables = [Variable::Figure(0), Variable::Background, Variable::Input(0), Variable::Figure(1)];
        let is_shown = |color: &u8| task.demonstrations().iter().any(|pair| pair.output.cells().contains(color));
        for term in variables.map(Variable::term).into_iter().chain((0..CLEAR).filter(is_shown).map(Term::of_value)) {
            let facts = pool.main.bank.facts_of(pool.main.kind, &term);
            // Two of these may differ on a test input alone.
            if let Some(column) = column(&pool.main.bank, term, &facts, None) {
                pool.by_hash.entry(hash_of((column.term.ty(), &facts[..]))).or_insert(pool.columns.len());
                pool.columns.push(column);
            }
        }
        pool
    }

    /// From now on, terms of this type are listed as eagerly as pictures.
    pub fn want(&mut self, ty: Type) {
        match self.shares.iter_mut().find(|share| share.0 == ty) {
            Some(share) => share.1 = 1.0,
            None => self.shares.push((ty, 1.0)),
        }
    }

    pub fn len(&self) -> ColumnId {
        self.columns.len() as ColumnId
    }

    pub fn bytes(&self) -> usize {
        let banks = self.main.bank.bytes() + self.from_leads.as_ref().map_or(0, |source| source.bank.bytes());
        let column = COLUMN_BYTES + self.main.bank.demonstrations * size_of::<Value>();
        banks + self.main.bank.readers.iter().map(Reader::bytes).sum::<usize>() + self.columns.len() * column
    }

    pub fn is_full(&self, meter: &Meter) -> bool {
        self.main.bank.is_full(meter)
    }

    pub fn term(&self, id: ColumnId) -> &Term {
        &self.columns[id as usize].term
    }

    pub fn values(&self, id: ColumnId) -> &[Value] {
        &self.columns[id as usize].values
    }

    /// Of any term, on the demonstrations and then on the test inputs.
    pub fn values_of(&self, term: &Term) -> Option<Vec<Value>> {
        self.main.bank.readers.iter().map(|reader| reader.value(term)).collect()
    }

    /// Counts the work of the readers.
    pub fn spend(&self, meter: &mut Meter) -> bool {
        self.main.bank.spend(meter, 0)
    }

    /// The cheapest terms with this column, no two with the same values on the test inputs.
    pub fn wordings(&self, id: ColumnId) -> Vec<Term> {
        let (Column { term, entry, .. }, bank) = (&self.columns[id as usize], &self.main.bank);
        let twins = entry.iter().flat_map(|&entry| bank.wordings(entry, 2));
        let (all, mut seen) = ([term.clone()].into_iter().chain(twins).collect(), FxHashSet::default());
        let is_new = |term: &Term| {
            let tests = bank.readers[bank.demonstrations..].iter();
            let facts: Vec<Fact> = tests.flat_map(|it| it.column(&Items::whole_grid(), term).to_vec()).collect();
            facts.iter().any(|&fact| fact != UNDEFINED) && seen.insert(facts)
        };
        by_price(all, Term::bits).into_iter().take(4 * *MOST_WORDINGS).filter(is_new).take(*MOST_WORDINGS).collect()
    }

    /// Makes `leads` the leaves that a part of all further work grows from.
    pub fn follow(&mut self, leads: Vec<Term>) {
        let Bank { readers, demonstrations, sources, .. } = &self.main.bank;
        let leaves = leads.into_iter().map(|lead| (Items::whole_grid(), lead)).collect();
        let bank = Bank::new(readers.clone(), *demonstrations, Sources { leaves, ..sources.clone() });
        self.from_leads = Some(Source::new(bank));
    }

    /// Adds the terms that differ from a column's in one setting, and that meet the `aim`.
    pub fn reset(&mut self, id: ColumnId, aim: &Aim, work: Ticks, meter: &mut Meter) {
        let Source { bank, kind, .. } = &mut self.main;
        for term in settings::read_off(bank, &self.columns[id as usize].term, aim, work, meter) {
            self.columns.extend(column(bank, term.clone(), &bank.facts_of(*kind, &term), None));
        }
    }

    /// Grows by about `work`.
    pub fn grow(&mut self, work: Ticks, meter: &mut Meter) {
        let for_leads = if self.from_leads.is_some() { *LEAD_SHARE } else { 0.0 };
        let sources = [(Some(&mut self.main), 1.0 - for_leads, true), (self.from_leads.as_mut(), for_leads, false)];
        for (source, part, is_main) in sources {
            let Some(Source { bank, kind, taken }) = source else { continue };
            taken.resize(self.shares.len(), 0);
            for (&(ty, share), taken) in self.shares.iter().zip(taken) {
                for slot in slots(ty) {
                    let (hole, share) =
                        (bank.plain_hole(*kind, Context::of_stack(slot), ty), share / slots(ty).len() as f64);
                    bank.grow(hole, Means::work(Ticks::MAX), Means::work(work).part(part * share), meter);
                }
                // The parts of terms are worth as much as the terms.
                let new = &bank.known(*kind, ty)[std::mem::replace(taken, bank.known(*kind, ty).len())..];
                for &entry in new {
                    let (own, hash) = (is_main.then_some(entry), hash_of((ty, bank.facts(entry))));
                    if let Some(&known) = self.by_hash.get(&hash) {
                        self.columns[known].entry = self.columns[known].entry.or(own);
                    } else if let Some(column) = column(bank, bank.term(entry), bank.facts(entry), own) {
                        self.by_hash.insert(hash, self.columns.len());
                        self.columns.push(column);
                        meter.spend(COLUMN_TICKS);
                    }
                }
            }
        }
    }
}

/// Where a stack has terms of this type.
fn slots(ty: Type) -> &'static [&'static str] {
    match ty {
        Type::PICTURE => &["paint", "stencil"],
        Type::INT => &["height"],
        _ => &["paint"],
    }
}

fn column(bank: &Bank, term: Term, facts: &[Fact], entry: Option<EntryId>) -> Option<Column> {
    let values = bank.readers.iter().zip(facts).map(|(reader, &fact)| reader.interned.value(term.ty(), fact));
    Some(Column { values: values.collect::<Option<_>>()?, term, entry })
}
