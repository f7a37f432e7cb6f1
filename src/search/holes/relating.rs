//! Undoes `X of TARGET`. The items that would do tell what to ask of a target, what its filter has to shut out, or what
//! the two sides of a join have to share.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::inverting::{CARRIED, paired};
use super::{Example, LEAST_REACH, MOST_COLUMNS, Place, Seeker, Sense, Specification, reach};
use crate::primitives::Named;
use crate::primitives::items::PairFeature;
use crate::program::term::{Node, Reader, Target, Term};
use crate::scene::Item;
use crate::search::bank::{EntryId, KindId, Means, nearest_of};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

tunable! {
    /// The part of the means for the first filter that is sought. For the next it is less, and so on.
    const FILTER_SHARE: f64 = 0.08;
    /// The terms that are asked of the items which pass a filter.
    const ASKED: usize = 8;
    /// One target is given a filter for so many columns in reach, and one key is joined on for so many.
    const COLUMNS_PER_TARGET: usize = 16;
    const COLUMNS_PER_KEY: usize = 400;
}
pub(super) const KEY_TYPES: [Type; 4] = [Type::INT, Type::COLOR, Type::VECTOR, Type::SHAPE];

/// A `Related` term without a filter, and the kind that it leads to.
type Lead = (Term, KindId);

/// What is told of a partner: something of its own, or how it lies to the item.
#[derive(Clone, Copy)]
enum Asked {
    Own(EntryId),
    Between(Named<PairFeature>),
}

impl Seeker<'_, '_> {
    pub(super) fn relate(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let found = self.through_targets(kind, wanted, means);
        if !found.is_empty() || wanted.ty == Type::TRUTH {
            return found;
        }
        let listed = self.bank.targets(kind).iter().take(reach(means, wanted) / *COLUMNS_PER_TARGET);
        let mut leads: Vec<Lead> = listed.map(|&(entry, among)| (self.bank.term(entry), among)).collect();
        leads.retain(|lead| lead.0.target().is_some_and(|target| target.filter.is_none()));
        let joins = self.joins(kind, wanted, &leads, means);
        self.through_filters(kind, wanted, [joins, leads].concat(), means)
    }

    /// For each target, looks up what the items that it leads to would have to have.
    fn through_targets(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let (reach, mut found, mut seen) = (reach(means, wanted), Vec::new(), FxHashSet::default());
        for place in 0..self.bank.targets(kind).len().min(reach / 4) {
            let (target, among) = self.bank.targets(kind)[place];
            let partner = |example: &Example| {
                let partner = nearest_of(self.bank.facts(target)[example.item]);
                (partner.is_some() || example.allowed.contains(&UNDEFINED)).then_some(partner)
            };
            let partners: Option<Vec<Option<usize>>> = wanted.examples.iter().map(partner).collect();
            let Some(partners) = partners.filter(|partners| seen.insert(hash_of((among, partners)))) else { continue };
            let asked = self.bank.known(among, wanted.ty).iter().take(8 * reach / (seen.len() + 8));
            let ticks = 30 * (asked.len() + partners.len()) as Ticks;
            let is_met = |&&entry: &&EntryId| {
                let (facts, mut pairs) = (self.bank.facts(entry), wanted.examples.iter().zip(&partners));
                pairs.all(|(example, partner)| partner.is_none_or(|it| self.serves(kind, wanted, example, facts[it])))
            };
            if let Some(&asked) = asked.into_iter().find(is_met) {
                let pairs = paired(&self.bank.wordings(target, 1), &self.bank.wordings(asked, 0)).into_iter();
                found.extend(pairs.map(|[related, asked]| Node::Nearest(related, asked).term()));
            }
            if !self.spend(ticks) || found.len() > 8 * MOST_COLUMNS {
                break;
            }
        }
        found
    }

    /// The likeliest of `leads` to each kind, among the items that share a key which tells what an item wants.
    fn joins(&mut self, kind: KindId, wanted: &Specification, leads: &[Lead], means: Means) -> Vec<Lead> {
        let (reach, mut keys) = (reach(means, wanted), Vec::new());
        for ty in KEY_TYPES.into_iter().filter(|_| reach >= *COLUMNS_PER_KEY) {
            let known = self.bank.known(kind, ty).iter().take(reach);
            let ticks = 150 * known.len() as Ticks;
            keys.extend(known.filter_map(|&key| Some((self.groups(kind, wanted, key)?, self.bank.term(key)))));
            self.spend(ticks);
        }
        let keys = by_price(keys, |(groups, key)| key.bits() + *groups as Bits);
        let mut kinds = FxHashSet::default();
        let plain = leads.iter().filter_map(|(related, among)| Some((related.target()?, *among)));
        let plain: Vec<_> = plain.filter(|(target, among)| target.alike.is_none() && kinds.insert(*among)).collect();
        let joined = |key: Term| {
            plain.iter().take(MOST_COLUMNS).filter_map(move |&(target, among)| {
                let join = Target { alike: Some([key.clone(), key.clone()]), ..target.clone() };
                Some((Term::try_from(Node::Related(join)).ok()?, among))
            })
        };
        keys.into_iter().take(reach / *COLUMNS_PER_KEY).flat_map(|(_, key)| joined(key)).collect()
    }

    /// Into how many groups `key` puts the examples. `None` unless those of a group want the same, and most have company.
    fn groups(&self, kind: KindId, wanted: &Specification, key: EntryId) -> Option<usize> {
        let (facts, mut groups) = (self.bank.facts(key), FxHashMap::<(usize, Fact), &Example>::default());
        for example in wanted.examples.iter().filter(|example| !example.allowed.contains(&UNDEFINED)) {
            let grid = self.bank.ranges(kind).partition_point(|range| range.end <= example.item);
            let first = groups.entry((grid, facts[example.item])).or_insert(example);
            let agrees = first.allowed.iter().any(|fact| example.allowed.contains(fact));
            (agrees && facts[example.item] != UNDEFINED && 2 * groups.len() <= wanted.examples.len()).then_some(())?;
        }
        (groups.len() > self.bank.demonstrations).then_some(groups.len())
    }

    /// For each lead, asks for a test that shuts out the items before one that would do.
    fn through_filters(&mut self, kind: KindId, wanted: &Specification, leads: Vec<Lead>, means: Means) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        for (related, among) in leads {
            let Some(target) = related.target() else { continue };
            let partners = self.partners(kind, &related, among);
            let between = Named::<PairFeature>::all().filter(|feature| feature.gives == wanted.ty).map(Asked::Between);
            let own = self.plainest(among, wanted.ty, means.part(0.01), *ASKED).into_iter().map(Asked::Own);
            for asked in between.chain(own) {
                let means = means.part(*FILTER_SHARE / (1.0 + seen.len() as f64));
                if !self.spend(20 * partners.iter().map(Vec::len).sum::<usize>() as Ticks) {
                    return Vec::new();
                }
                let value = |item: usize, other: usize| match asked {
                    Asked::Own(entry) => self.bank.facts(entry)[other],
                    Asked::Between(feature) => {
                        (feature.measure)(self.item(kind, item), self.item(among, other)).unwrap_or(UNDEFINED)
                    }
                };
                let Some(filter) = self.filter(kind, wanted, &partners, value) else { continue };
                let tests: Vec<Option<Term>> = match filter.examples.iter().all(|it| it.allowed[0] == 1) {
                    true => vec![None],
                    _ if reach(means, &filter) < LEAST_REACH || !seen.insert(hash_of((among, &filter.examples))) => {
                        continue;
                    }
                    _ => self.seek(Place::anywhere(among), &filter, means).into_iter().map(Some).collect(),
                };
                let filtered = |filter| Node::Related(Target { filter, ..target.clone() }).term();
                let of_nearest = |test| {
                    let node = match asked {
                        Asked::Own(entry) => Node::Nearest(filtered(test), self.bank.term(entry)),
                        Asked::Between(feature) => {
                            Node::Between(feature, Node::Nearest(filtered(test), Term::it()).term())
                        }
                    };
                    Term::try_from(node).ok()
                };
                if !tests.is_empty() {
                    return tests.into_iter().take(2 * CARRIED).filter_map(of_nearest).collect();
                }
            }
        }
        Vec::new()
    }

    fn item(&self, kind: KindId, number: usize) -> &Item {
        let ranges = self.bank.ranges(kind);
        let grid = ranges.partition_point(|range| range.end <= number);
        &self.bank.readers[grid].split(self.bank.items(kind)).items[number - ranges[grid].start]
    }

    /// For each item, the numbers of those that `related` means, the nearest first.
    fn partners(&self, kind: KindId, related: &Term, among: KindId) -> Vec<Vec<usize>> {
        let of_grid = |(reader, theirs): (&Reader, &Range<usize>)| -> Vec<Vec<usize>> {
            let lists = reader.partners(self.bank.items(kind), related);
            lists.iter().map(|list| list.iter().map(|&other| theirs.start + usize::from(other)).collect()).collect()
        };
        self.bank.readers.iter().zip(self.bank.ranges(among)).flat_map(of_grid).collect()
    }

    /// What a filter would have to say of the `partners`, which give an item this `value`. `None` if none could do.
    fn filter(
        &self,
        kind: KindId,
        wanted: &Specification,
        partners: &[Vec<usize>],
        value: impl Fn(usize, usize) -> Fact,
    ) -> Option<Specification> {
        let does = |example: &Example, other: usize| self.serves(kind, wanted, example, value(example.item, other));
        let examples = || wanted.examples.iter().filter(|example| !example.allowed.contains(&UNDEFINED));
        let mut truths = BTreeMap::new();
        // An item that would do for one example by chance may have to be shut out for another, which moves the first on.
        for example in examples().chain(examples()) {
            let own = &partners[example.item];
            let first = own.iter().position(|other| does(example, *other) && !truths.contains_key(other))?;
            truths.extend(own[..first].iter().map(|&other| (other, 0)));
        }
        // An item is sure to pass only if no other would do in its place. Failing any such, the nearest have to.
        let (mut sure, mut nearest) = (Vec::new(), Vec::new());
        for example in examples() {
            let mut left = partners[example.item].iter().filter(|&it| does(example, *it) && !truths.contains_key(it));
            let first = *left.next()?;
            if left.next().is_none() { &mut sure } else { &mut nearest }.push(first);
        }
        truths.extend(if sure.is_empty() { nearest } else { sure }.into_iter().map(|other| (other, 1)));
        let examples = truths.into_iter().map(|(item, truth)| Example { item, allowed: smallvec![truth] });
        Some(Specification::new(Type::TRUTH, Sense::Exact, examples.collect()))
    }
}
