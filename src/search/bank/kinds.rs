//! The kinds of item that the bank's terms are about, and those that they may turn to.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Bank, EntryId, KindId};
use crate::program::prior::{Context, Menu, Production};
use crate::program::term::{Items, Reader, Term, Variable};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::Fact;

tunable! {
    /// A kind that the program has named already, such as the scope of the item.
    const NAMED_BITS: Bits = 1.5;
    /// Saying that a kind is found in an earlier grid.
    const EARLIER_BITS: Bits = 2.5;
}

/// Each with its bits, the likeliest first.
pub(super) type OtherKinds = Rc<[(Bits, Items)]>;

pub(super) struct Kind {
    pub items: Items,
    /// The numbers of each demonstration's items.
    pub ranges: Vec<Range<usize>>,
    /// Whether every item is one cell.
    pub is_cells: bool,
    /// Whether the one item is the whole grid. Then a term is of no use unless it has a value in every demonstration.
    pub is_whole: bool,
    /// The columns, end to end.
    pub facts: Vec<Fact>,
    pub known: FxHashMap<Type, Vec<EntryId>>,
    pub targets: Vec<(EntryId, KindId)>,
    /// The same for two kinds of which every term has the same values, on the tests too.
    likeness: u64,
}

impl Kind {
    pub fn count(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }
}

fn likeness(readers: &[Reader], items: &Items) -> u64 {
    let all = readers.iter().enumerate().flat_map(|(grid, it)| it.split(items).items.iter().map(move |it| (grid, it)));
    all.fold(hash_of((&items.outer, &items.picture)), |hash, (grid, it)| {
        hash_of((hash, grid, it.cells, it.palette, it.hidden.is_some()))
    })
}

impl Bank {
    pub fn kind(&mut self, items: &Items) -> KindId {
        let known = self.kinds.iter().position(|kind| kind.items == *items);
        KindId(known.unwrap_or_else(|| {
            let counts = self.readers[..self.demonstrations].iter().map(|reader| reader.split(items).items.len());
            let ranges = counts.scan(0, |end, count| Some(std::mem::replace(end, *end + count)..*end)).collect();
            let ((facts, known, targets), likeness) = (Default::default(), likeness(&self.readers, items));
            let is_cells = self.readers.iter().flat_map(|reader| &reader.split(items).items).all(|it| it.area == 1);
            let is_whole = *items == Items::whole_grid();
            self.kinds.push(Kind { items: items.clone(), ranges, is_cells, is_whole, facts, known, targets, likeness });
            self.kinds.len() - 1
        }) as u16)
    }

    /// The first kind that splits every grid as `items` do.
    pub(super) fn kind_like(&mut self, items: &Items) -> KindId {
        self.alike.get(items).copied().unwrap_or_else(|| {
            let likeness = likeness(&self.readers, items);
            let known = self.kinds.iter().position(|kind| kind.likeness == likeness);
            let kind = known.map_or_else(|| self.kind(items), |known| KindId(known as u16));
            *self.alike.entry(items.clone()).or_insert(kind)
        })
    }

    pub(super) fn of(&self, kind: KindId) -> &Kind {
        &self.kinds[usize::from(kind.0)]
    }

    pub fn items(&self, kind: KindId) -> &Items {
        &self.of(kind).items
    }

    /// The numbers of each demonstration's items.
    pub fn ranges(&self, kind: KindId) -> &[Range<usize>] {
        &self.of(kind).ranges
    }

    /// The kinds that an item of `own` may turn to by this production.
    pub(super) fn other_kinds(&mut self, own: KindId, production: Production) -> OtherKinds {
        let known = self.other_kinds.get(&(own, production)).cloned();
        known.unwrap_or_else(|| {
            let kinds: OtherKinds = by_price(self.listed_kinds(own, production), |kind| kind.0).into();
            self.readers[0].scene.charge(150 * kinds.len() as u64);
            self.other_kinds.insert((own, production), kinds.clone());
            kinds
        })
    }

    fn listed_kinds(&self, own: KindId, production: Production) -> Vec<(Bits, Items)> {
        let (own, earlier) = (self.items(own), self.readers[0].earlier_grids());
        let mut kinds: Vec<(Bits, Items)> = own.chain().skip(1).map(|outer| (*NAMED_BITS, outer.clone())).collect();
        let grids = (1..=earlier).map(|grid| Some(Variable::Figure(grid).term()));
        let at_hand = own.picture.clone().filter(|_| !own.kind.takes_a_template());
        let others: Vec<Option<Term>> = grids.chain([None]).filter(|picture| *picture != at_hand).collect();
        for (bits, chosen) in self.menu(Context::new(production, "items"), Menu::Kind) {
            let Production::Kind(kind) = chosen else { continue };
            if kind.takes_a_template() {
                continue;
            }
            for (variant_bits, chosen) in self.menu(Context::new(chosen, "variant"), Menu::Variant(kind)) {
                let variant = kind.variants.iter().position(|it| Production::Word(it.0) == chosen).unwrap_or(0) as u8;
                let (items, bits) = (Items { variant, ..Items::of(kind) }, bits + variant_bits);
                if kind.finds_parts() {
                    kinds.push((bits, items.per(own)));
                    continue;
                }
                let found_in = |picture: &Option<Term>| Items { picture: picture.clone(), ..items.clone() };
                kinds.push((bits, found_in(&at_hand)));
                kinds.extend(others.iter().map(|picture| (bits + *EARLIER_BITS, found_in(picture))));
                kinds.extend(own.scope().map(|scope| (bits + *NAMED_BITS, items.per(scope))));
            }
        }
        kinds.retain(|(_, items)| items != own);
        kinds
    }
}
