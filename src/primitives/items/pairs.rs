//! What is told of an item and another picture together: how they lie to each other.

use crate::primitives::{About, Primitive, ours};
use crate::scene::Item;
use crate::value::Type;
use crate::value::fact::{Fact, of_directions, of_vector};

pub(crate) struct PairFeature {
    pub about: About,
    pub gives: Type,
    pub measure: fn(&Item, &Item) -> Option<Fact>,
}

const fn pair(gives: Type, about: About, measure: fn(&Item, &Item) -> Option<Fact>) -> PairFeature {
    PairFeature { about, gives, measure }
}

#[rustfmt::skip]
static PAIR_FEATURES: &[PairFeature] = &[
    pair(Type::DIRECTIONS, ours("toward", "The direction in which the other lies."),
        |item, other| item.toward(other).map(of_directions)),
    pair(Type::INT, ours("gap", "The cells between the two boxes."),
        |item, other| Some((item.separation(other).span() - 1).max(0).into())),
    pair(Type::INT, ours("rowsFrom", "The rows between the tops of the two."),
        |item, other| Some((item.corner.i - other.corner.i).abs().into())),
    pair(Type::INT, ours("columnsFrom", "The columns between the left sides of the two."),
        |item, other| Some((item.corner.j - other.corner.j).abs().into())),
    pair(Type::VECTOR, ours("separation", "The move that takes the box just onto the other's."),
        |item, other| Some(of_vector(item.separation(other)))),
];

impl Primitive for PairFeature {
    const KIND: &'static str = "feature";

    fn tables() -> &'static [&'static [PairFeature]] {
        static TABLES: &[&[PairFeature]] = &[PAIR_FEATURES];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("(Item, {}) -> {}", Type::PICTURE, self.gives)
    }
}
