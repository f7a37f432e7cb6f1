//! Which items are related to which. All pairs are looked at, as long as the work allows.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Reader;
use crate::grid::Directions;
use crate::primitives::Named;
use crate::primitives::items::Relation;
use crate::program::term::{Comparison, Items, Lists, Target, Term};
use crate::scene::{Item, Scene};
use crate::value::fact::{self, Facts};
use crate::work::Ticks;

/// For each item, some others, the nearest first.
type Partners = Rc<Lists<u16>>;

/// A relation, and what fills its slot.
type Filled = (Named<Relation>, Option<Term>);

/// By the kind of the others, and their relation; without a relation, all of them.
pub(super) type Known = FxHashMap<(Items, Option<Filled>), Partners>;

/// Which items a target means. They are picked on demand, since mostly the nearest is enough.
pub(super) struct Meant<'a> {
    pub among: &'a Items,
    related: Partners,
    filter: Option<Facts>,
    /// What has to agree: the facts of the items, and of the others.
    alike: Option<(Facts, Facts)>,
}

impl Meant<'_> {
    /// The nearest first.
    pub fn of(&self, item: usize) -> impl Iterator<Item = usize> {
        self.related[item].iter().map(|&other| usize::from(other)).filter(move |&other| {
            self.filter.as_ref().is_none_or(|filter| filter[other] == 1)
                && self.alike.as_ref().is_none_or(|(these, those)| Comparison::Is.holds(these[item], those[other]))
        })
    }

    /// Where going on to the nearest item not yet visited ends.
    pub fn last_from(&self, mut item: usize, scene: &Scene) -> usize {
        let mut is_visited = vec![false; self.related.count()];
        loop {
            is_visited[item] = true;
            scene.charge(30 + 3 * self.related[item].len() as Ticks);
            let Some(next) = self.of(item).find(|&other| !is_visited[other]) else { return item };
            item = next;
        }
    }
}

impl Reader {
    /// For each item, the indices of those that a `Related` term means.
    pub fn partners(&self, items: &Items, related: &Term) -> Lists<u16> {
        let meant = self.meant(items, related);
        (0..meant.related.count()).map(|item| meant.of(item).map(|other| other as u16)).collect()
    }

    pub(super) fn meant<'a>(&self, items: &'a Items, related: &'a Term) -> Meant<'a> {
        let Target { relation, ways, among, alike, filter } = related.target().expect("terms are well typed");
        let among = among.as_ref().unwrap_or(items);
        let related = self.related(items, among, Some((*relation, ways.clone())));
        let filter = filter.as_ref().map(|filter| self.column(among, filter));
        let alike = alike.as_ref().map(|[own, theirs]| (self.column(items, own), self.column(among, theirs)));
        self.scene.charge((500 + 20 * related.count() + 3 * related.entries().len()) as Ticks);
        Meant { among, related, filter, alike }
    }

    fn related(&self, items: &Items, among: &Items, relation: Option<Filled>) -> Partners {
        let (reading, key) = (self.reading(items), (among.clone(), relation));
        if let Some(partners) = reading.related.borrow().get(&key) {
            return partners.clone();
        }
        let (these, effort) = (&reading.split.items, &self.scene.effort);
        let partners = effort.apart(|| match &key.1 {
            None => {
                these.iter().take_while(|_| effort.lasts()).map(|item| self.split(among).by_distance(item)).collect()
            }
            Some(relation) => self.holding(items, among, relation),
        });
        let partners = Rc::new(partners.unwrap_or_else(|| these.iter().map(|_| None).collect()));
        self.keep(partners.bytes());
        reading.related.borrow_mut().insert(key, partners.clone());
        partners
    }

    fn holding(&self, items: &Items, among: &Items, (relation, ways): &Filled) -> Lists<u16> {
        let (these, those) = (&self.split(items).items, &self.split(among).items);
        let (all, ways) = (self.related(items, among, None), ways.as_ref().map(|ways| self.column(items, ways)));
        let stays = items.scope().is_some() && items.scope() == among.scope() && !relation.leaves_scope;
        let related = |index: usize| {
            self.scene.charge(60 + 20 * all[index].len() as Ticks);
            let ways = ways.as_ref().map_or(Directions::NOWHERE, |ways| fact::directions(ways[index]));
            let holds = move |item: &Item, other: &Item| {
                let is_itself =
                    item.corner == other.corner && item.cells == other.cells && Rc::ptr_eq(&item.scene, &other.scene);
                let is_in_reach = || !stays || item.scene.whole == other.scene.whole;
                if is_itself { relation.reflexive } else { (relation.holds)(item, other, ways) && is_in_reach() }
            };
            all[index].iter().copied().filter(move |&other| holds(&these[index], &those[usize::from(other)]))
        };
        (0..these.len()).take_while(|_| self.scene.effort.lasts()).map(related).collect()
    }
}
