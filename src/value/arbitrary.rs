//! Random values for property tests. They lean towards the regular, since few primitives are defined on pure noise.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::{Base, ColorMap, End, Order, Type, Value};
use crate::grid::{BLACK, CLEAR, Directions, Grid, Habit, MAX_SIDE, Motif, Reaction, Symmetry, Vector, vector};
use crate::scene::Segmentation;

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn size() -> impl Strategy<Value = Vector> {
    let side = || prop_oneof![4 => 1..=3, 4 => 1..=9, 1 => 1..=MAX_SIDE];
    prop_oneof![(side(), side()).prop_map(|(i, j)| vector(i, j)), side().prop_map(|side| vector(side, side))]
}

/// A few colours, clear among them, often mostly the first, often laid out by a motif.
pub(crate) fn sprite() -> impl Strategy<Value = Grid> {
    let palette = prop::collection::vec(prop_oneof![3 => 0..CLEAR, 1 => Just(CLEAR)], 1..5);
    let picks = prop::collection::vec(prop_oneof![Just(0usize), 0..4usize], 1..60);
    (size(), palette, picks, prop::option::of(select(&Motif::ALL[..]))).prop_map(|(size, palette, picks, motif)| {
        let cells = |size: Vector| {
            Grid::from_fn(size, |at| palette[picks[(at.i * size.j + at.j) as usize % picks.len()] % palette.len()])
        };
        let unfolded =
            motif.and_then(|motif| motif.unfold(&cells(motif.core_size(size).unwrap_or(vector(1, 3))), size));
        unfolded.unwrap_or_else(|| cells(size))
    })
}

pub(crate) fn grid() -> impl Strategy<Value = Grid> {
    sprite().prop_map(|sprite| sprite.replace(CLEAR, BLACK))
}

pub(crate) fn value(ty: Type) -> BoxedStrategy<Value> {
    fn boxed<Item: Into<Value> + 'static>(items: impl Strategy<Value = Item> + 'static) -> BoxedStrategy<Value> {
        items.prop_map(Into::into).boxed()
    }
    if ty.depth > 0 {
        let different = prop::collection::vec(value(item_of(ty)), 0..4);
        let equal = (value(item_of(ty)), 1..4usize).prop_map(|(item, count)| vec![item; count]);
        return prop_oneof![different, equal].prop_map(Value::from_iter).boxed();
    }
    let int = || prop_oneof![4 => 0..4, 1 => -40..40];
    let pair = || (int(), int()).prop_map(|(i, j)| vector(i, j));
    match ty.base {
        Base::Int | Base::Any => boxed(int()),
        Base::Vector => boxed(pair()),
        Base::Color => boxed(0..=CLEAR),
        Base::ColorMap => {
            boxed(prop::collection::btree_map(0..3u8, 0..3u8, 0..3).prop_map(|pairs| ColorMap::of(pairs).unwrap()))
        }
        Base::Motif => boxed(select(&Motif::ALL[..])),
        Base::Symmetry => boxed(select(&Symmetry::ALL[..])),
        Base::Segmentation => boxed(select(&Segmentation::ALL[..])),
        Base::Order => boxed(select(&Order::ALL[..])),
        Base::Directions => {
            boxed(prop_oneof![select(Directions::usual().collect::<Vec<_>>()), any::<u8>().prop_map(Directions)])
        }
        Base::End => boxed(select(&End::BOTH[..])),
        Base::Habit => boxed(select(Reaction::all().map(Habit::always).collect::<Vec<_>>())),
        Base::Truth | Base::Palette | Base::Shape => panic!("no function takes a {ty}"),
        Base::Grid => boxed(grid()),
        Base::Sprite => boxed(sprite()),
        Base::Mask => boxed(sprite().prop_map(|sprite| sprite.to_mask())),
        Base::Object => boxed((pair(), sprite())),
    }
}

impl Value {
    /// Whether this is a value of type `expected`, with grids of a size that is allowed.
    pub fn has_type(&self, expected: Type) -> bool {
        match (self, expected.base) {
            (Value::Sequence(items), _) => {
                expected.depth > 0 && items.iter().all(|item| item.has_type(item_of(expected)))
            }
            _ if expected.depth > 0 || self.grid().is_some_and(|grid| !grid.size().is_size()) => false,
            (Value::Grid(grid), Base::Grid) => grid.is_full(),
            (Value::Grid(grid), Base::Mask) => **grid == grid.to_mask(),
            (Value::Grid(_), Base::Sprite)
            | (Value::Object(..), Base::Object)
            | (Value::Int(_), Base::Int)
            | (Value::Vector(_), Base::Vector)
            | (Value::Color(_), Base::Color)
            | (Value::ColorMap(_), Base::ColorMap)
            | (Value::Motif(_), Base::Motif)
            | (Value::Directions(_), Base::Directions)
            | (Value::End(_), Base::End)
            | (Value::Habit(_), Base::Habit)
            | (Value::Order(_), Base::Order)
            | (Value::Symmetry(_), Base::Symmetry)
            | (Value::Segmentation(_), Base::Segmentation) => true,
            _ => false,
        }
    }
}

fn item_of(sequence: Type) -> Type {
    Type { depth: sequence.depth - 1, ..sequence }
}
