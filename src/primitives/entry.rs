//! What all kinds of primitive share: a name, an origin, a price, and a small handle for programs to hold.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::value::bits::Bits;

pub(super) const COSTS: &[(&str, Bits)] = include!(concat!(env!("OUT_DIR"), "/costs.rs"));

/// The price of a primitive that the cost table does not list.
const DEFAULT_BITS: Bits = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Origin {
    Paper,
    Ours,
}

pub(crate) struct About {
    /// Unique over the whole registry.
    pub name: &'static str,
    pub origin: Origin,
    pub doc: &'static str,
    /// What one use adds to the price of a program.
    pub bits: Bits,
}

pub(crate) const fn paper(name: &'static str, doc: &'static str) -> About {
    About { name, origin: Origin::Paper, doc, bits: cost(name) }
}

pub(crate) const fn ours(name: &'static str, doc: &'static str) -> About {
    About { name, origin: Origin::Ours, doc, bits: cost(name) }
}

const fn cost(name: &str) -> Bits {
    let mut row = 0;
    while row < COSTS.len() {
        if same(COSTS[row].0, name) {
            return COSTS[row].1;
        }
        row += 1;
    }
    DEFAULT_BITS
}

/// `==` on text is not available at compile time.
pub(super) const fn same(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([first, rest @ ..], [other, others @ ..]) = (a, b)
        && *first == *other
    {
        (a, b) = (rest, others);
    }
    a.is_empty() && b.is_empty()
}

/// A kind of primitive: patterns, functions, and so on.
pub(crate) trait Primitive: Sized + Sync + 'static {
    const KIND: &'static str;

    /// The declarations, one table per file.
    fn tables() -> &'static [&'static [Self]];
    fn about(&self) -> &About;
    fn signature(&self) -> String;

    fn kind(&self) -> &'static str {
        Self::KIND
    }
}

/// A primitive as programs hold it: cheap to copy and compare, and stored by name.
pub(crate) struct Named<Kind: Primitive> {
    primitive: &'static Kind,
    index: u16,
}

impl<Kind: Primitive> Named<Kind> {
    /// `index` is its place in [`Named::all`].
    pub(super) const fn at(primitive: &'static Kind, index: u16) -> Named<Kind> {
        Named { primitive, index }
    }

    pub fn all() -> impl Iterator<Item = Named<Kind>> {
        (0..).zip(Kind::tables().iter().copied().flatten()).map(|(index, primitive)| Named { primitive, index })
    }

    /// For reading stored programs, and for tests. Searchers go by type.
    pub fn find(name: &str) -> Option<Named<Kind>> {
        Named::all().find(|named: &Named<Kind>| named.name() == name)
    }

    pub const fn get(self) -> &'static Kind {
        self.primitive
    }

    /// The place in [`Named::all`].
    pub fn index(self) -> usize {
        usize::from(self.index)
    }

    pub fn name(self) -> &'static str {
        self.primitive.about().name
    }

    pub fn bits(self) -> Bits {
        self.primitive.about().bits
    }
}

impl<Kind: Primitive> Deref for Named<Kind> {
    type Target = Kind;
    fn deref(&self) -> &Kind {
        self.primitive
    }
}

impl<Kind: Primitive> Clone for Named<Kind> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Kind: Primitive> Copy for Named<Kind> {}

impl<Kind: Primitive> PartialEq for Named<Kind> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<Kind: Primitive> Eq for Named<Kind> {}

impl<Kind: Primitive> Hash for Named<Kind> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<Kind: Primitive> fmt::Debug for Named<Kind> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl<Kind: Primitive> Serialize for Named<Kind> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de, Kind: Primitive> Deserialize<'de> for Named<Kind> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Named::find(&name).ok_or_else(|| serde::de::Error::custom(format!("no {} is named {name:?}", Kind::KIND)))
    }
}
