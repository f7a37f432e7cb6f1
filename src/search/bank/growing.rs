//! Lists the terms of a node level by level, and can stop and go on after any term.
//!
//! A level is a length under the prior. A choice takes each option's level that makes up its own, and a product every
//! way to share it among its parts. Each option with parts costs a level at least, so no level waits for itself.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::grammar::{Options, Product, Rule, Want};
use super::{Bank, EntryId, Hole, NodeId};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::value::fact::UNDEFINED;
use crate::work::{Meter, Ticks};

type Level = usize;

pub(super) const LEVELS_PER_BIT: Bits = 2.0;
/// Only a hole with very few different values gets so far.
const LAST_LEVEL: Level = 140;
tunable! {
    /// A term that took more work than this for each item is delayed, as those that are made of it will be slow too.
    const QUICK_TICKS: f32 = 1500.0;
    /// By so many bits for each doubling.
    const SLOW_BITS: Bits = 1.0;
    /// A term is delayed by this times the share of the demonstrations in which it has no value at all.
    const BLANK_BITS: Bits = 5.0;
}
const NODE_TICKS: Ticks = 1500;
const LEVEL_TICKS: Ticks = 60;
const OPTION_TICKS: Ticks = 12;
const PLACING_TICKS: Ticks = 80;

/// What may be spent. Growth ends when either is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Means {
    pub work: Ticks,
    pub terms: usize,
}

impl Means {
    pub fn work(work: Ticks) -> Means {
        Means { work, terms: usize::MAX }
    }

    pub fn part(self, share: f64) -> Means {
        Means { work: (self.work as f64 * share) as Ticks, terms: (self.terms as f64 * share) as usize }
    }

    pub fn less(self, spent: Means) -> Means {
        Means { work: self.work.saturating_sub(spent.work), terms: self.terms.saturating_sub(spent.terms) }
    }

    pub fn plus(self, more: Means) -> Means {
        Means { work: self.work.saturating_add(more.work), terms: self.terms.saturating_add(more.terms) }
    }

    pub fn within(self, bound: Means) -> Means {
        Means { work: self.work.min(bound.work), terms: self.terms.min(bound.terms) }
    }

    pub fn is_spent(self) -> bool {
        self.work == 0 || self.terms == 0
    }
}

pub(super) struct Node {
    state: State,
    pub entries: Vec<EntryId>,
    /// Where each finished level ends among the entries.
    ends: Vec<u32>,
    /// How many options or combinations of the next level are done.
    done: usize,
    /// It has no entry below this level.
    least: Level,
    /// What has gone into growing it as a hole.
    spent: Means,
}

enum State {
    Unread(Box<Want>),
    Choice { open: Vec<(Level, NodeId)>, unopened: Options },
    Product { product: Rc<Product>, delayed: Vec<(Level, EntryId)> },
}

impl Node {
    pub fn levels(&self) -> Level {
        self.ends.len()
    }

    pub fn level_at(&self, place: usize) -> Level {
        self.ends.partition_point(|&end| end as usize <= place)
    }

    pub fn product(&self) -> Option<&Product> {
        if let State::Product { product, .. } = &self.state { Some(product) } else { None }
    }

    fn at(&self, level: Level) -> Range<usize> {
        level.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[level] as usize
    }
}

fn level_of(bits: Bits) -> Level {
    (bits * LEVELS_PER_BIT).round() as Level
}

impl Bank {
    pub(super) fn node(&mut self, want: Want) -> NodeId {
        *self.wants.entry(want).or_insert_with_key(|want| {
            let (state, (entries, ends, spent)) = (State::Unread(Box::new(want.clone())), Default::default());
            self.nodes.push(Node { state, entries, ends, done: 0, least: 0, spent });
            self.nodes.len() as NodeId - 1
        })
    }

    /// All that this bank's searches have spent so far, by the meter at hand.
    pub fn spent(&self, meter: &Meter) -> Means {
        Means { work: meter.done().saturating_sub(self.reading), terms: self.evaluated }
    }

    /// Grows `hole` until it has had `in_all`, counting earlier calls, or has `enough` terms. This call spends no more
    /// than `now`.
    pub fn grow(&mut self, hole: Hole, in_all: Means, now: Means, enough: usize, meter: &mut Meter) {
        let (began, node) = (self.spent(meter), hole.0 as usize);
        let end = began.plus(in_all.less(self.nodes[node].spent).within(now));
        let mut growth = Growth { bank: self, meter, end, is_full: false };
        while let own = &growth.bank.nodes[node]
            && own.entries.len() < enough
            && own.levels() < LAST_LEVEL
            && let level = own.levels()
            && growth.has_room()
            && growth.fill(hole.0, level)
        {}
        self.nodes[node].spent = self.nodes[node].spent.plus(self.spent(meter).less(began));
    }
}

struct Growth<'a, 'm> {
    bank: &'a mut Bank,
    meter: &'a mut Meter<'m>,
    end: Means,
    is_full: bool,
}

impl Growth<'_, '_> {
    fn node(&mut self, node: NodeId) -> &mut Node {
        &mut self.bank.nodes[node as usize]
    }

    fn goes_on(&mut self, ticks: Ticks) -> bool {
        self.meter.spend(ticks) && !self.end.less(self.bank.spent(self.meter)).is_spent() && !self.is_full
    }

    fn has_room(&mut self) -> bool {
        self.is_full = self.bank.is_full(self.meter);
        self.goes_on(0)
    }

    /// Finishes the levels of `node` up to this one, unless the means run out.
    fn fill(&mut self, node: NodeId, level: Level) -> bool {
        while self.node(node).levels() <= level {
            let next = self.node(node).levels();
            let is_finished = match &self.node(node).state {
                State::Unread(want) => {
                    let want = Want::clone(want);
                    self.read(node, want);
                    continue;
                }
                State::Choice { .. } => self.choose(node, next),
                State::Product { product, .. } => {
                    let product = product.clone();
                    self.multiply(node, &product, next)
                }
            };
            if !is_finished {
                return false;
            }
            let own = self.node(node);
            own.ends.push(own.entries.len() as u32);
            (own.done, own.least) = (0, own.least + Level::from(own.entries.is_empty()));
        }
        true
    }

    fn read(&mut self, node: NodeId, want: Want) {
        self.node(node).state = match self.bank.rule(want) {
            Rule::Choice(unopened) => State::Choice { open: Vec::new(), unopened },
            Rule::Product(product) => State::Product { product: Rc::new(product), delayed: Vec::new() },
        };
        let ticks = NODE_TICKS + self.bank.sources.prior.take_effort();
        self.bank.reading += ticks;
        self.bank.spend(self.meter, ticks);
    }

    /// The option of a choice at this place, unless it and all later ones are dearer than `level`.
    fn option(&mut self, node: NodeId, place: usize, level: Level) -> Option<(Level, NodeId)> {
        let State::Choice { open, unopened } = &mut self.node(node).state else { return None };
        if let Some(&option) = open.get(place) {
            return Some(option);
        }
        let is_due = |(bits, want): &(Bits, Want)| level_of(*bits) <= level || matches!(want, Want::Again(..));
        let (bits, want) = unopened.next_if(is_due)?;
        let cost = level_of(bits + self.bank.delay(&want))
            .max(matches!(want, Want::Form { .. } | Want::Sharing { .. }).into());
        let option = (cost, self.bank.node(want));
        self.meter.spend(NODE_TICKS / 4);
        if let State::Choice { open, .. } = &mut self.node(node).state {
            open.push(option);
        }
        Some(option)
    }

    fn choose(&mut self, node: NodeId, level: Level) -> bool {
        let mut ticks = LEVEL_TICKS;
        while let place = self.node(node).done
            && let Some((cost, option)) = self.option(node, place, level)
        {
            if let Some(rest) = level.checked_sub(cost) {
                if !self.fill(option, rest) {
                    return false;
                }
                for place in self.node(option).at(rest) {
                    let entry = self.node(option).entries[place];
                    if self.bank.placed.insert((node, self.bank.column_of(entry))) {
                        self.node(node).entries.push(entry);
                    }
                    ticks += PLACING_TICKS;
                }
            }
            self.node(node).done += 1;
            ticks += OPTION_TICKS;
        }
        self.meter.spend(ticks);
        true
    }

    fn multiply(&mut self, node: NodeId, product: &Product, level: Level) -> bool {
        if !self.goes_on(LEVEL_TICKS) {
            return false;
        }
        let Some(shares) = self.shares(&product.parts, level) else { return false };
        let (mut before, mut parts) = (0, SmallVec::<[EntryId; 4]>::new());
        for ranges in shares {
            let count: usize = ranges.iter().map(ExactSizeIterator::len).product();
            for mut number in self.node(node).done.saturating_sub(before)..count {
                parts.clear();
                for (&part, range) in product.parts.iter().zip(&ranges) {
                    parts.push(self.node(part).entries[range.start + number % range.len()]);
                    number /= range.len();
                }
                self.try_term(node, product, &parts, level);
                self.node(node).done += 1;
                if !(if self.bank.evaluated.is_multiple_of(32) { self.has_room() } else { self.goes_on(0) }) {
                    return false;
                }
            }
            before += count;
        }
        if let Node { state: State::Product { delayed, .. }, entries, .. } = self.node(node) {
            entries.extend(delayed.extract_if(.., |entry| entry.0 == level).map(|entry| entry.1));
        }
        true
    }

    fn try_term(&mut self, node: NodeId, product: &Product, parts: &[EntryId], level: Level) {
        let began = self.meter.done();
        let Some(entry) = self.bank.enter(node, product, parts, self.meter) else { return };
        let items = self.bank.of(product.kind).count() + 8;
        let slowness = (self.meter.done() - began) as f32 / (*QUICK_TICKS * items as f32);
        // What a leaf takes is mostly the work of first looking at the grid.
        let slow_bits = if slowness > 1.0 && !parts.is_empty() { *SLOW_BITS * slowness.log2() } else { 0.0 };
        let (ranges, facts) = (self.bank.ranges(product.kind), || self.bank.facts(entry));
        let is_blank = |range: &&Range<usize>| {
            entry != EntryId::EMPTY
                && !range.is_empty()
                && facts()[Range::clone(range)].iter().all(|&it| it == UNDEFINED)
        };
        let delay =
            level_of(slow_bits + *BLANK_BITS * ranges.iter().filter(is_blank).count() as Bits / ranges.len() as Bits);
        match self.node(node) {
            Node { state: State::Product { delayed, .. }, .. } if delay > 0 => delayed.push((level + delay, entry)),
            own => own.entries.push(entry),
        }
    }

    /// Every way to share `level` among `parts`: for each part, its entries at one level. `None` if the means run out.
    fn shares(&mut self, parts: &[NodeId], level: Level) -> Option<Vec<SmallVec<[Range<usize>; 4]>>> {
        // No part is grown further than the others leave room for.
        let spare = loop {
            let Some(spare) = level.checked_sub(parts.iter().map(|&part| self.node(part).least).sum()) else {
                return Some(Vec::new());
            };
            let is_untold = |part: &&NodeId| self.bank.nodes[**part as usize].ends.last().is_none_or(|&end| end == 0);
            let Some(&part) = parts.iter().filter(is_untold).min_by_key(|&&it| self.bank.nodes[it as usize].least)
            else {
                break spare;
            };
            let least = self.node(part).least;
            self.fill(part, least).then_some(())?;
        };
        let mut shares = vec![(spare, SmallVec::new())];
        for (place, &part) in parts.iter().enumerate() {
            let least = self.node(part).least;
            self.fill(part, least + spare).then_some(())?;
            let (own, is_last) = (&self.bank.nodes[part as usize], place + 1 == parts.len());
            let longer = |(left, ranges): (Level, SmallVec<[Range<usize>; 4]>)| {
                let taken = (if is_last { left } else { 0 }..=left).filter(|taken| !own.at(least + taken).is_empty());
                taken.map(move |taken| (left - taken, ranges.iter().cloned().chain([own.at(least + taken)]).collect()))
            };
            shares = shares.into_iter().flat_map(longer).collect();
            self.meter.spend(LEVEL_TICKS * shares.len() as Ticks);
        }
        Some(shares.into_iter().filter(|share| share.0 == 0).map(|share| share.1).collect())
    }
}
