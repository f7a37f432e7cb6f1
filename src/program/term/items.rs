//! Building kinds of item, and taking them apart.

use std::sync::Arc;

use super::{Items, Term};
use crate::primitives::Named;
use crate::primitives::items::ItemKind;
use crate::primitives::known;
use crate::value::bits::Bits;

impl Items {
    pub fn of(kind: Named<ItemKind>) -> Items {
        Items { kind, variant: 0, picture: None, outer: None }
    }

    #[cfg(any(test, feature = "lab"))]
    #[track_caller]
    pub fn named(kind: &str) -> Items {
        Items::of(Named::find(kind).expect("the registry has the kind"))
    }

    /// The one item of a term that is about none.
    pub fn whole_grid() -> Items {
        Items::of(known::WHOLE_GRID)
    }

    /// Every variant of every kind. Parts still lack their owners, and matches their templates.
    pub fn all() -> impl Iterator<Item = Items> {
        Named::<ItemKind>::all()
            .flat_map(|kind| (0..kind.variants.len() as u8).map(move |variant| Items { variant, ..Items::of(kind) }))
    }

    /// The same kind, found on or in each of `outer`.
    pub fn per(&self, outer: &Items) -> Items {
        Items { outer: Some(Arc::new(outer.clone())), ..self.clone() }
    }

    /// The place of the variant, even in a stored program that has been tampered with.
    pub(super) fn place(&self) -> usize {
        usize::from(self.variant).min(self.kind.variants.len() - 1)
    }

    pub(super) fn chosen_variant(&self) -> (&'static str, Bits) {
        self.kind.variants[self.place()]
    }

    /// These, their outer items, and so on.
    pub fn chain(&self) -> impl Iterator<Item = &Items> {
        std::iter::successors(Some(self), |items| items.outer.as_deref())
    }

    /// The items that are the worlds of these.
    pub fn scope(&self) -> Option<&Items> {
        self.chain().find(|items| !items.kind.finds_parts())?.outer.as_deref()
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.chain().flat_map(|items| &items.picture)
    }
}
