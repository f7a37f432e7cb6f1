//! Undoes a look-up in a legend. Given a key on each side, every item has its entry, and that tells what to ask of it.
//!
//! Few programs have a legend, so the prior lists such a join very late. But few grids have one either.

use rustc_hash::FxHashSet;

use super::inverting::paired;
use super::relating::KEY_TYPES;
use super::{Example, MOST_COLUMNS, Seeker, Specification, reach};
use crate::primitives::items::Role;
use crate::primitives::known;
use crate::program::term::{Items, Node, Target, Term};
use crate::search::bank::{EntryId, KindId, Means};
use crate::search::hash_of;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::UNDEFINED;
use crate::work::Ticks;

tunable! {
    /// Keys are tried in pairs, so each side has the root of the columns in reach, over this.
    const KEY_DIVISOR: usize = 3;
    /// The part of the means that lists an entry's terms of one type.
    const LISTING_SHARE: f64 = 0.01;
}

impl Seeker<'_, '_> {
    pub(super) fn look_up_in_legends(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let (most, mut found, mut seen) =
            (reach(means, wanted).isqrt() / *KEY_DIVISOR, Vec::new(), FxHashSet::default());
        for entries in Items::all().filter(|items| items.kind.role == Role::Key) {
            let mut shown = self.bank.readers[..self.bank.demonstrations].iter();
            if most < 2 || !shown.all(|reader| reader.split(&entries).items.len() > 1) || !self.spend(2000) {
                continue;
            }
            let (among, means) = (self.bank.kind(&entries), means.part(*LISTING_SHARE));
            let values = self.plainest(among, wanted.ty, means, 4 * most);
            for ty in KEY_TYPES {
                let keys = self.plainest(among, ty, means, most);
                let probes: Vec<EntryId> = self.bank.known(kind, ty).iter().take(most).copied().collect();
                for pair in probes.iter().flat_map(|&probe| keys.iter().map(move |&key| [probe, key])) {
                    let partners = self.entries_by(pair, [kind, among], wanted);
                    let Some(partners) = partners.filter(|it| seen.insert(hash_of((among, it)))) else { continue };
                    let is_met = |value: &&EntryId| {
                        let fact =
                            |partner: &Option<usize>| partner.map_or(UNDEFINED, |it| self.bank.facts(**value)[it]);
                        wanted
                            .examples
                            .iter()
                            .zip(&partners)
                            .all(|(it, partner)| self.serves(kind, wanted, it, fact(partner)))
                    };
                    found.extend(values.iter().find(is_met).map(|&value| self.look_ups(&entries, pair, value)));
                }
                let ticks = probes.len() * keys.len() * (100 + 10 * wanted.examples.len());
                if !self.spend(ticks as Ticks) || found.len() >= MOST_COLUMNS {
                    return found.concat();
                }
            }
        }
        found.concat()
    }

    /// The rest of a grid that has a legend, if that is the picture wanted.
    pub(super) fn bodies(&self, kind: KindId, wanted: &Specification) -> Vec<Term> {
        let is_apt = wanted.ty == Type::PICTURE && self.bank.items(kind).kind.role == Role::Key;
        let bodies = Items::all().filter(|items| is_apt && items.kind.role == Role::Body);
        let targets = bodies.map(|body| Node::Related(Target { among: Some(body), ..Target::by(known::ANY_ITEM) }));
        let pictures = targets.map(|target| Node::Nearest(target.term(), Term::it()).term());
        pictures.filter(|picture| self.is_met(kind, wanted, &self.bank.facts_of(kind, picture))).collect()
    }

    /// For each example, the entry whose key is its probe. `None` if one has several, or needs one and has none.
    fn entries_by(
        &self,
        [probe, key]: [EntryId; 2],
        [kind, among]: [KindId; 2],
        wanted: &Specification,
    ) -> Option<Vec<Option<usize>>> {
        let (probes, keys) = (self.bank.facts(probe), self.bank.facts(key));
        let entry = |example: &Example| {
            let grid = self.bank.ranges(kind).partition_point(|range| range.end <= example.item);
            let has_key = |&entry: &usize| keys[entry] == probes[example.item] && keys[entry] != UNDEFINED;
            let mut entries = self.bank.ranges(among)[grid].clone().filter(has_key);
            let first = entries.next();
            (entries.next().is_none() && (first.is_some() || example.allowed.contains(&UNDEFINED))).then_some(first)
        };
        wanted.examples.iter().map(entry).collect()
    }

    /// The wordings of `value` of the entry that the keys pick.
    fn look_ups(&self, entries: &Items, keys: [EntryId; 2], value: EntryId) -> Vec<Term> {
        let [probes, keys] = keys.map(|key| self.bank.wordings(key, 0));
        let join = |alike: [Term; 2]| {
            let target = Target { among: Some(entries.clone()), alike: Some(alike), ..Target::by(known::OTHER_ITEM) };
            Term::try_from(Node::Related(target)).ok()
        };
        let joins: Vec<Term> = paired(&probes, &keys).into_iter().filter_map(join).collect();
        let pairs = paired(&joins, &self.bank.wordings(value, 0)).into_iter();
        pairs.filter_map(|[join, value]| Term::try_from(Node::Nearest(join, value)).ok()).collect()
    }
}
