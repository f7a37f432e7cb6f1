//! What a hole wants: for some items, the values that would do.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::grid::{CLEAR, Directions, Grid, Mask, Symmetry, Vector, vector};
use crate::program::term::Reader;
use crate::search::hash_of;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{Type, Value};

/// An item, and the values that would do for it.
#[derive(Clone, Hash)]
pub(crate) struct Example {
    pub item: usize,
    pub allowed: SmallVec<[Fact; 4]>,
}

/// How much of a picture counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sense {
    /// Its box too, as for any other value.
    Exact,
    /// What it would paint.
    #[cfg_attr(not(any(test, feature = "lab")), expect(dead_code, reason = "only the lab asks for colours"))]
    Colors,
    /// Where it would paint.
    Cells,
}

impl Sense {
    /// The same for two facts that are the same in this sense.
    pub fn key(self, reader: &Reader, ty: Type, fact: Fact) -> Fact {
        match self {
            Sense::Exact => fact,
            Sense::Cells => hash_of(cells(reader, ty, fact)) as Fact,
            Sense::Colors => hash_of(painted(reader, ty, fact)) as Fact,
        }
    }
}

fn pictures(value: &Option<Value>) -> &[Value] {
    value.as_ref().and_then(Value::items).unwrap_or(value.as_slice())
}

/// Of a picture or a list of them, as far as they are on the reader's grid.
pub(super) fn cells(reader: &Reader, ty: Type, fact: Fact) -> Mask {
    reader.scene.charge(250);
    let value = reader.interned.value(ty, fact);
    pictures(&value).iter().filter_map(Value::cells).fold(Mask::EMPTY, |all, cells| all | cells) & reader.scene.whole
}

/// The cells that a picture has to have, and those that it may.
pub(crate) type Bounds = [Mask; 2];

pub(super) fn is_between(cells: &Mask, [least, most]: &Bounds) -> bool {
    cells.covers(least) && most.covers(cells)
}

/// A picture that has just `cells`.
pub(crate) fn picture_of(reader: &Reader, cells: &Mask) -> Fact {
    let (corner, size) = cells.bounds().unwrap_or((Vector::ZERO, Vector::ONE));
    reader.scene.charge(300 + 4 * size.area() as u64);
    reader.interned.fact((corner, Grid::of_mask(size, &cells.shifted(-corner))).into())
}

pub(crate) fn painted(reader: &Reader, ty: Type, fact: Fact) -> Grid {
    let (mut grid, value) = (Grid::filled(reader.scene.grid.size(), CLEAR), reader.interned.value(ty, fact));
    reader.scene.charge(400 + grid.cells().len() as u64);
    pictures(&value).iter().filter_map(Value::object).for_each(|(corner, sprite)| grid.draw(corner, sprite));
    grid
}

#[derive(Clone)]
pub(crate) struct Specification {
    pub ty: Type,
    pub sense: Sense,
    /// The most telling first.
    pub examples: Rc<[Example]>,
    /// By item. Where there are any, each picture between them would do too.
    pub(super) bounds: Rc<FxHashMap<usize, Bounds>>,
}

impl Specification {
    pub fn new(ty: Type, sense: Sense, mut examples: Vec<Example>) -> Specification {
        // Examples that want what an earlier one does tell least, so they go last.
        let mut met: SmallVec<[Fact; 8]> = SmallVec::new();
        examples.sort_by_cached_key(|Example { allowed, .. }| {
            let first = allowed.first().copied().unwrap_or(UNDEFINED);
            let times = met.iter().filter(|&&fact| fact == first).count();
            met.extend((met.len() < 24 && times < 4).then_some(first));
            (allowed.len(), first == UNDEFINED, times)
        });
        Specification { ty, sense, examples: examples.into(), bounds: Rc::default() }
    }

    /// For pictures of which only some cells are known. Each item comes with the reader of its grid.
    pub fn between<'a>(items: impl IntoIterator<Item = (usize, &'a Reader, Bounds)>) -> Specification {
        let with_example = |(item, reader, bounds): (usize, &Reader, Bounds)| {
            (Example { item, allowed: [picture_of(reader, &bounds[0])][..].into() }, (item, bounds))
        };
        let (examples, bounds) = items.into_iter().map(with_example).unzip();
        Specification { bounds: Rc::new(bounds), ..Specification::new(Type::PICTURE, Sense::Cells, examples) }
    }

    /// The same demand on other `examples`.
    pub(super) fn of(&self, examples: Vec<Example>) -> Specification {
        Specification { bounds: self.bounds.clone(), ..Specification::new(self.ty, self.sense, examples) }
    }

    /// Of another type, with the examples for which `allowed` tells anything.
    pub fn mapped(&self, ty: Type, allowed: impl Fn(&Example) -> Option<SmallVec<[Fact; 4]>>) -> Specification {
        let example = |example: &Example| Some(Example { item: example.item, allowed: allowed(example)? });
        Specification::new(ty, Sense::Exact, self.examples.iter().filter_map(example).collect())
    }

    pub fn is_impossible(&self) -> bool {
        self.examples.iter().any(|example| example.allowed.is_empty())
    }

    /// The cheapest constant that all examples allow.
    pub fn constant(&self) -> Option<Fact> {
        let shared = self.examples.first()?.allowed.iter().copied();
        let shared = shared.filter(|fact| self.examples.iter().all(|example| example.allowed.contains(fact)));
        let priced = shared.filter_map(|fact| Some((fact::price(self.ty, fact)?, fact)));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }
}

/// The constants of a type on grids whose longest side is `span`, the likeliest first. Most types have too many to list.
pub(crate) fn constants(ty: Type, span: i32) -> Vec<Fact> {
    match ty {
        Type::TRUTH => vec![0, 1],
        Type::COLOR => (0..CLEAR).map(Fact::from).collect(),
        Type::SYMMETRY => Symmetry::ALL.map(|turn| turn as Fact).into(),
        Type::INT => (0..=span).chain((-span..0).rev()).chain(span + 1..2 * span).map(Fact::from).collect(),
        Type::DIRECTIONS => {
            let usual: Vec<Fact> = Directions::usual().map(fact::of_directions).collect();
            let others = (1..=fact::of_directions(Directions::ALL_WAYS)).filter(|ways| !usual.contains(ways));
            usual.iter().copied().chain(others).collect()
        }
        Type::VECTOR => {
            let mut all: Vec<_> = (1 - span..span).flat_map(|i| (1 - span..span).map(move |j| vector(i, j))).collect();
            all.sort_by_key(|at| at.i.max(at.j).max(-2 * at.i.min(at.j)));
            all.into_iter().map(fact::of_vector).collect()
        }
        _ => Vec::new(),
    }
}

/// One term of this type in two to the power of this would serve all `examples` by chance.
pub(crate) fn evidence(ty: Type, examples: &[Example]) -> Bits {
    let values: Bits = match ty {
        Type::TRUTH => 2.0,
        Type::INT => 12.0,
        Type::VECTOR | Type::COLOR_MAP | Type::PICTURE => 100.0,
        ty if ty.depth > 0 => 100.0,
        _ => 8.0,
    };
    examples.iter().map(|example| (values / example.allowed.len() as Bits).log2().max(0.5)).sum()
}
