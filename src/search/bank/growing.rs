//! Lists the terms of a node level by level, and can stop and go on after any term.
//!
//! A level is a length under the prior. A choice takes each option's level that makes up its own, and a product every
//! way to share it among its parts. Each option with parts costs a level at least, so no level waits for itself.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::grammar::{Options, Product, Rule, Want};
use super::{Bank, EntryId, Hole, KindId, Means, NodeId};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

type Level = usize;

tunable! {
    pub(super) const LEVELS_PER_BIT: Bits = 2.0;
    /// A list of some length ends this many bits beyond the logarithm of that. Where there are few different values,
    /// it would otherwise take all the work that it may.
    const SPARE_BITS: Bits = 5.0;
}
/// Only a hole with very few different values gets so far.
const LAST_LEVEL: Level = 140;
const NODE_TICKS: Ticks = 1000;
const LEVEL_TICKS: Ticks = 60;
const OPTION_TICKS: Ticks = 20;
/// A term that took this much work may have taken much memory.
const BULKY_TICKS: Ticks = 200_000;
/// A term that took less than this is no reason to look at its product's pace.
const SLOW_TICKS: Ticks = 30_000;
const PLACING_TICKS: Ticks = 80;

pub(super) struct Node {
    state: State,
    pub entries: Vec<EntryId>,
    /// Where each finished level ends among the entries.
    ends: Vec<u32>,
    /// How many options or combinations of the next level are done.
    done: usize,
    /// It has no entry below this level.
    least: Level,
    /// It has no further entry.
    is_over: bool,
}

enum State {
    Unread(Want),
    /// One that is `telling` takes only the tests that few items of that kind pass.
    Choice {
        open: Vec<Opened>,
        unopened: Box<Options>,
        telling: Option<KindId>,
    },
    Product {
        product: Rc<Product>,
        delayed: Vec<(Level, EntryId)>,
        pace: Pace,
    },
}

/// How slow the terms of a product have been, and how far it has been put off for that.
#[derive(Default)]
struct Pace {
    work: Ticks,
    terms: u32,
    lag: u16,
    /// The lag that it has earned, here or in another bank.
    due: u16,
}

/// An option of a choice.
#[derive(Clone, Copy)]
struct Opened {
    node: NodeId,
    /// What choosing it adds to its levels.
    cost: u16,
    /// Its levels up to this one are all taken at this one.
    first: u16,
}

impl Node {
    pub fn levels(&self) -> Level {
        if self.is_over { LAST_LEVEL } else { self.ends.len() }
    }

    pub fn level_at(&self, place: usize) -> Level {
        self.ends.partition_point(|&end| end as usize <= place)
    }

    pub fn product(&self) -> Option<&Product> {
        if let State::Product { product, .. } = &self.state { Some(product) } else { None }
    }

    fn lag(&self) -> Level {
        if let State::Product { pace, .. } = &self.state { pace.lag.into() } else { 0 }
    }

    /// Whether it is a product that has earned more lag than it has had. If so, it now has a level more.
    fn is_put_off(&mut self) -> bool {
        let State::Product { pace, .. } = &mut self.state else { return false };
        let is_due = pace.lag < pace.due;
        pace.lag += u16::from(is_due);
        is_due
    }

    fn end(&self, level: Level) -> usize {
        self.ends.get(level).map_or(self.entries.len(), |&end| end as usize)
    }

    fn at(&self, level: Level) -> Range<usize> {
        level.checked_sub(1).map_or(0, |before| self.end(before))..self.end(level)
    }
}

fn level_of(bits: Bits) -> Level {
    (bits * *LEVELS_PER_BIT + 0.5) as Level
}

impl Bank {
    pub(super) fn node(&mut self, want: Want) -> NodeId {
        *self.wants.entry(want).or_insert_with_key(|want| {
            let (state, (entries, ends)) = (State::Unread(want.clone()), Default::default());
            self.nodes.push(Node { state, entries, ends, done: 0, least: 0, is_over: false });
            self.nodes.len() as NodeId - 1
        })
    }

    /// All that this bank's searches have spent so far, by the meter at hand.
    pub fn spent(&self, meter: &Meter) -> Means {
        Means { work: meter.done().saturating_sub(self.reading), terms: self.evaluated }
    }

    /// Grows `hole` until it has had `in_all`, counting earlier calls. This call spends no more than `now`.
    pub fn grow(&mut self, hole: Hole, in_all: Means, now: Means, meter: &mut Meter) {
        self.grow_while(hole, in_all, now, meter, |_| true);
    }

    /// The likeliest `most` terms of `hole`, or as many as it has once it has had `work`.
    pub fn likeliest(&mut self, hole: Hole, most: usize, work: Ticks, meter: &mut Meter) -> &[EntryId] {
        let (work, last) = (Means::work(work), level_of((most as Bits).log2() + *SPARE_BITS));
        self.grow_while(hole, work, work, meter, |own| own.entries.len() < most && own.levels() <= last);
        &self.entries(hole)[..most.min(self.entries(hole).len())]
    }

    fn grow_while(&mut self, hole: Hole, in_all: Means, now: Means, meter: &mut Meter, wants: impl Fn(&Node) -> bool) {
        let (began, had) = (self.spent(meter), self.grown.get(&hole.0).copied().unwrap_or_default());
        let mut growth = Growth { bank: self, meter, end: began.plus(in_all.less(had).within(now)), is_full: false };
        while let own = &growth.bank.nodes[hole.0 as usize]
            && let level = own.levels()
            && level < LAST_LEVEL
            && wants(own)
            && growth.has_room()
            && growth.fill(hole.0, level)
        {}
        self.grown.insert(hole.0, had.plus(self.spent(meter).less(began)));
    }
}

struct Growth<'a, 'm> {
    bank: &'a mut Bank,
    meter: &'a mut Meter<'m>,
    end: Means,
    is_full: bool,
}

/// For each part of a product, some of its entries.
type Share = SmallVec<[Range<u32>; 4]>;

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
    #[inline]
    fn fill(&mut self, node: NodeId, level: Level) -> bool {
        while self.node(node).levels() <= level && !self.node(node).is_over {
            if !self.fill_next(node) {
                return false;
            }
        }
        true
    }

    fn fill_next(&mut self, node: NodeId) -> bool {
        let level = self.node(node).levels();
        let lag = self.node(node).lag();
        let is_over = match &self.node(node).state {
            State::Unread(want) => {
                let want = want.clone();
                self.read(node, want);
                return self.meter.running();
            }
            State::Choice { .. } => self.choose(node, level),
            State::Product { product, .. } => {
                let product = product.clone();
                self.multiply(node, &product, level)
            }
        };
        let (own, Some(is_over)) = (self.node(node), is_over) else { return false };
        if own.ends.is_empty() && !is_over {
            own.ends.reserve(16);
        }
        own.ends.push(own.entries.len() as u32);
        // A product that is put off goes on where it was.
        let done = if own.lag() > lag { own.done } else { 0 };
        (own.done, own.least, own.is_over) = (done, own.least + Level::from(own.entries.is_empty()), is_over);
        true
    }

    fn read(&mut self, node: NodeId, want: Want) {
        let telling = if let Want::Telling(kind, _) = want { Some(kind) } else { None };
        self.node(node).state = match self.bank.rule(want) {
            Rule::Choice(unopened) => State::Choice { open: Vec::new(), unopened, telling },
            Rule::Product(product) => {
                let pace = Pace { due: level_of(self.bank.known_lag(&product)) as u16, ..Pace::default() };
                State::Product { product: Rc::new(product), delayed: Vec::new(), pace }
            }
        };
        let ticks = NODE_TICKS + self.bank.prior().take_effort();
        self.bank.reading += ticks;
        self.bank.spend(self.meter, ticks);
    }

    /// The option of a choice at this place, unless it and all later ones are dearer than `level`.
    fn option(&mut self, node: NodeId, place: usize, level: Level) -> Option<Opened> {
        let State::Choice { open, unopened, .. } = &mut self.node(node).state else { return None };
        if let Some(&option) = open.get(place) {
            return Some(option);
        }
        let is_due = |(bits, want): &(Bits, Want)| level_of(*bits) <= level || matches!(want, Want::Again(..));
        let (bits, want) = unopened.next_if(is_due)?;
        let has_parts = matches!(want, Want::Form { .. } | Want::Sharing { .. });
        let (cost, first) =
            (level_of(bits + self.bank.delay(&want)).max(has_parts.into()), level_of(want.least_bits()));
        let option = Opened { cost: cost as u16, first: first as u16, node: self.bank.node(want) };
        self.meter.spend(NODE_TICKS / 4);
        if let State::Choice { open, .. } = &mut self.node(node).state {
            open.push(option);
        }
        Some(option)
    }

    /// Tells whether that was the last level. `None` if the means run out.
    fn choose(&mut self, node: NodeId, level: Level) -> Option<bool> {
        let State::Choice { telling, .. } = self.node(node).state else { return None };
        let mut ticks = LEVEL_TICKS;
        while let place = self.node(node).done
            && let Some(Opened { node: option, cost, first }) = self.option(node, place, level)
        {
            if let Some(rest) = level.checked_sub(cost.into()).filter(|&rest| rest >= first.into()) {
                self.fill(option, rest).then_some(())?;
                let due = self.node(option).at(rest);
                for place in if rest == usize::from(first) { 0..due.end } else { due } {
                    let entry = self.node(option).entries[place];
                    let is_wanted = telling.is_none_or(|kind| self.bank.is_telling(kind, entry));
                    if is_wanted && self.bank.placed.insert((node, self.bank.column_of(entry))) {
                        self.node(node).entries.push(entry);
                    }
                    ticks += PLACING_TICKS;
                }
            }
            self.node(node).done += 1;
            ticks += OPTION_TICKS;
        }
        self.meter.spend(ticks);
        let State::Choice { open, .. } = &mut self.node(node).state else { return None };
        let mut left = std::mem::take(open);
        left.retain(|option| {
            let own = &self.bank.nodes[option.node as usize];
            !own.is_over || level < usize::from(option.cost) + own.ends.len().max(option.first.into())
        });
        let State::Choice { open, unopened, .. } = &mut self.node(node).state else { return None };
        *open = left;
        Some(open.is_empty() && unopened.peek().is_none())
    }

    /// The same for a product.
    fn multiply(&mut self, node: NodeId, product: &Product, level: Level) -> Option<bool> {
        self.goes_on(LEVEL_TICKS).then_some(())?;
        let own_level = level - self.node(node).lag();
        let is_done = !self.node(node).is_put_off() && self.combine(node, product, own_level)?;
        let parts = || product.parts.iter().map(|&part| &self.bank.nodes[part as usize]);
        let is_over = parts().any(|part| part.is_over && part.entries.is_empty())
            || (parts().all(|part| part.is_over) && own_level >= parts().map(|part| part.ends.len() - 1).sum());
        let Node { state: State::Product { delayed, .. }, entries, .. } = self.node(node) else { return None };
        entries.extend(delayed.extract_if(.., |entry| entry.0 == level).map(|entry| entry.1));
        Some(is_done && is_over && delayed.is_empty())
    }

    /// Tries the terms whose parts have `level` between them. Tells whether that was all, or the product is put off.
    fn combine(&mut self, node: NodeId, product: &Product, level: Level) -> Option<bool> {
        let (mut before, mut parts, mut shares) = (0, SmallVec::<[EntryId; 4]>::new(), SmallVec::new());
        if let Some(spare) = self.spare(&product.parts, level)? {
            self.share(&product.parts, spare, &mut Share::new(), &mut shares);
        }
        for ranges in shares {
            let count: usize = ranges.iter().map(ExactSizeIterator::len).product();
            for mut number in self.node(node).done.saturating_sub(before)..count {
                parts.clear();
                for (&part, range) in product.parts.iter().zip(&ranges) {
                    parts.push(self.node(part).entries[range.start as usize + number % range.len()]);
                    number /= range.len();
                }
                let began = self.meter.done();
                self.try_term(node, product, &parts);
                let may_be_full = self.bank.evaluated.is_multiple_of(32) || self.meter.done() - began > BULKY_TICKS;
                self.node(node).done += 1;
                (if may_be_full { self.has_room() } else { self.goes_on(0) }).then_some(())?;
                if self.node(node).is_put_off() {
                    return Some(false);
                }
            }
            before += count;
        }
        Some(true)
    }

    fn try_term(&mut self, node: NodeId, product: &Product, parts: &[EntryId]) {
        let (began, level) = (self.meter.done(), self.node(node).levels());
        let entry = self.bank.enter(node, product, parts, self.meter);
        let work = self.meter.done() - began;
        self.time(node, product, work);
        let Some(entry) = entry else { return };
        // What a leaf takes is mostly the work of first looking at the grid.
        let delay = if parts.is_empty() { 0 } else { level_of(self.bank.entry_delay(product.kind, entry, work)) };
        match self.node(node) {
            Node { state: State::Product { delayed, .. }, .. } if delay > 0 => delayed.push((level + delay, entry)),
            own => own.entries.push(entry),
        }
    }

    /// Notes the `work` of one term of a product.
    fn time(&mut self, node: NodeId, product: &Product, work: Ticks) {
        let State::Product { pace, .. } = &mut self.bank.nodes[node as usize].state else { return };
        (pace.work, pace.terms) = (pace.work + work, pace.terms + 1);
        if work > SLOW_TICKS {
            // The first term also pays for looking at the grids, so it counts as two.
            let mean = pace.work / Ticks::from(pace.terms + 1);
            let due = level_of(self.bank.earned_lag(product, mean)) as u16;
            if let State::Product { pace, .. } = &mut self.node(node).state {
                pace.due = pace.due.max(due);
            }
        }
    }

    /// What `level` has beyond the least that `parts` need, if it has that. Each is grown as far as the others leave
    /// room for, and no further. `None` if the means run out.
    fn spare(&mut self, parts: &[NodeId], level: Level) -> Option<Option<Level>> {
        loop {
            let nodes = parts.iter().map(|&part| (part, &self.bank.nodes[part as usize]));
            let Some(spare) = level.checked_sub(nodes.clone().map(|it| it.1.least).sum()) else { return Some(None) };
            let untold = nodes.filter(|it| it.1.ends.last().is_none_or(|&end| end == 0));
            match untold.min_by_key(|it| it.1.least).map(|(part, own)| (part, own.least, own.is_over)) {
                Some((_, _, true)) => return Some(None),
                Some((part, least, _)) => self.fill(part, least).then_some(())?,
                None => {
                    let mut fill = |&part: &NodeId| self.fill(part, self.bank.nodes[part as usize].least + spare);
                    return parts.iter().all(&mut fill).then_some(Some(spare));
                }
            }
        }
    }

    /// Adds every way to share `spare` levels among the `parts` after those that have `chosen`.
    fn share(&mut self, parts: &[NodeId], spare: Level, chosen: &mut Share, shares: &mut SmallVec<[Share; 4]>) {
        let Some((&part, later)) = parts.split_first() else {
            return shares.extend((spare == 0).then(|| chosen.clone()));
        };
        self.meter.spend(OPTION_TICKS);
        for taken in if later.is_empty() { spare } else { 0 }..=spare {
            let own = self.node(part);
            let range = own.at(own.least + taken);
            if !range.is_empty() {
                chosen.push(range.start as u32..range.end as u32);
                self.share(later, spare - taken, chosen, shares);
                chosen.pop();
            }
        }
    }
}
