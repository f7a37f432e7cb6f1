//! A kind of item is a way to find items: in a scene, or on an item of another kind.

use std::rc::Rc;

use crate::grid::{Grid, Mask};
use crate::primitives::About;
use crate::scene::{Item, MASK_TICKS, Scene};
use crate::value::bits::Bits;
use crate::work::Ticks;

/// The name of each variant, and what it adds to the price. One that is free goes without saying.
pub(crate) type Variants = &'static [(&'static str, Bits)];

pub(crate) struct ItemKind {
    pub about: About,
    pub variants: Variants,
    pub finder: Finder,
    /// Whether an item, as a scope, is just its cells. Otherwise it is also what they enclose.
    pub is_area: bool,
    pub role: Role,
    /// Whether its items are likely to have parts that matter. A search comes to the parts of other kinds later.
    pub has_parts: bool,
}

/// Each is also given the place of the variant.
#[derive(Clone, Copy)]
pub(crate) enum Finder {
    Cells(fn(&Scene, usize) -> Vec<Mask>),
    Items(fn(&Rc<Scene>, usize) -> Vec<Item>),
    /// On each item of another kind.
    Parts(fn(&Item, usize) -> Vec<Item>),
    /// By a template.
    Matches(fn(&Scene, &Grid, usize) -> Vec<Mask>),
}

/// What a search may expect of a kind. It tries the plain ones on every task, and the others where they show promise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Inferred,
    /// A legend or its entries, which other items look things up in.
    Key,
    /// What a legend is about.
    Body,
    /// Not tried unless it is asked for.
    Rare,
}

pub(super) const fn kind(about: About, split: fn(&Scene, usize) -> Vec<Mask>) -> ItemKind {
    inferred(about, Finder::Cells(split)).playing(Role::Plain)
}

pub(super) const fn inferred(about: About, finder: Finder) -> ItemKind {
    ItemKind { about, variants: &[("", 0.0)], finder, is_area: false, role: Role::Inferred, has_parts: false }
}

impl ItemKind {
    pub(super) const fn varied(mut self, variants: Variants) -> ItemKind {
        self.variants = variants;
        self
    }

    pub(super) const fn area(mut self) -> ItemKind {
        self.is_area = true;
        self
    }

    pub(super) const fn playing(mut self, role: Role) -> ItemKind {
        self.role = role;
        self
    }

    pub(super) const fn with_parts(mut self) -> ItemKind {
        self.has_parts = true;
        self
    }

    pub fn finds_parts(&self) -> bool {
        matches!(self.finder, Finder::Parts(_))
    }

    pub fn takes_a_template(&self) -> bool {
        matches!(self.finder, Finder::Matches(_))
    }

    /// The items of a scene. A kind of parts has none, and nor has a kind of matches without a template.
    pub fn find(&self, scene: &Rc<Scene>, variant: usize, template: Option<&Grid>) -> Vec<Item> {
        let found = match (self.finder, template) {
            (Finder::Items(find), _) => return counted(scene, find(scene, variant)),
            (Finder::Cells(find), _) => find(scene, variant),
            (Finder::Matches(find), Some(template)) => find(scene, template, variant),
            (Finder::Matches(_), None) | (Finder::Parts(_), _) => Vec::new(),
        };
        counted(scene, found.into_iter().filter_map(|cells| Item::new(scene, cells & scene.whole)).collect())
    }

    /// The parts of `owner`.
    pub fn find_on(&self, owner: &Item, variant: usize) -> Vec<Item> {
        let Finder::Parts(find) = self.finder else { return Vec::new() };
        let cells = Rc::new(owner.cells);
        let parts = find(owner, variant).into_iter().map(|part| Item { owner: Some(cells.clone()), ..part });
        counted(&owner.scene, parts.collect())
    }
}

/// Charges for cutting out and measuring `items`.
fn counted(scene: &Scene, items: Vec<Item>) -> Vec<Item> {
    scene.charge(items.len() as Ticks * 10 * MASK_TICKS);
    items
}
