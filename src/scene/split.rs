//! A scene split into items of one kind, and what depends on all of them.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Item, MAP_TICKS, MASK_TICKS, Scene, distance_map, gravity};
use crate::grid::{Mask, Palette, Vector};
use crate::work::Ticks;

pub(crate) struct Split {
    pub scene: Rc<Scene>,
    pub items: Vec<Item>,
    /// For each item, the index of the one that it is a part of or lies in. Empty if they were found in the grid.
    pub outers: Vec<u16>,
    /// For each cell, row by row, the item that it belongs to.
    owners: OnceCell<Vec<Option<u16>>>,
    /// By the first item of a scope, the step, and the colours of the items that fall.
    falls: RefCell<FxHashMap<(usize, Vector, Palette), Vec<i32>>>,
}

impl Split {
    /// Items are numbered in 16 bits, and kinds that nest or overlap could have more.
    const MOST_ITEMS: usize = u16::MAX as usize;

    /// A split with too many items to number has none.
    pub fn new(scene: Rc<Scene>, mut items: Vec<Item>, mut outers: Vec<u16>) -> Split {
        if items.len() > Split::MOST_ITEMS {
            (items, outers) = Default::default();
        }
        Split { scene, items, outers, owners: OnceCell::new(), falls: RefCell::default() }
    }

    /// The indices of the items of each scope; without scopes, of all.
    pub fn scopes(&self) -> impl Iterator<Item = Range<usize>> {
        self.groups(self.items.first().is_some_and(|item| item.scene.is_scope))
    }

    /// The indices of the items that act together: those of each scope, unless they roam.
    pub fn worlds(&self) -> impl Iterator<Item = Range<usize>> {
        self.groups(self.items.first().is_some_and(|item| item.scene.is_scope && !item.roams))
    }

    fn groups(&self, is_scoped: bool) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let (first, rest) = (self.items.get(start)?, &self.items[start..]);
            let peers = || rest.iter().take_while(|item| item.scene.whole == first.scene.whole).count();
            let end = start + if is_scoped { peers() } else { rest.len() };
            Some(std::mem::replace(&mut start, end)..end)
        })
    }

    /// The indices of the items, from the nearest to `item` to the farthest.
    pub fn by_distance(&self, item: &Item) -> Vec<u16> {
        let size = self.scene.grid.size().max_each(item.scene.grid.size());
        let map = (!item.is_solid()).then(|| distance_map(&item.cells, size));
        let steps_to = |at: Vector| match &map {
            Some(map) => i32::from(map[(at.i * size.j + at.j) as usize].0),
            None => (at - at.max_each(item.corner).min_each(item.far_corner())).norm(),
        };
        let mut order: Vec<u16> = (0..self.items.len() as u16).collect();
        order.sort_by_cached_key(|&other| {
            let other = &self.items[usize::from(other)];
            let solid = item.is_solid() && other.is_solid();
            self.scene.charge(if solid { 100 } else { 100 + 6 * other.area as Ticks });
            let steps =
                if solid { Some(item.separation(other).norm()) } else { other.cells.cells().map(steps_to).min() };
            (steps, (other.double_center() - item.double_center()).norm())
        });
        self.scene.charge(map.map_or(0, |map| MAP_TICKS * map.len() as Ticks));
        order
    }

    /// The index of the item that has the cell `at`; of several, the last.
    pub fn owner(&self, at: Vector) -> Option<usize> {
        let size = self.scene.grid.size();
        let owners = self.owners.get_or_init(|| {
            let mut owners = vec![None; size.area() as usize];
            for (index, item) in (0..).zip(&self.items) {
                self.scene.charge(MASK_TICKS + 4 * item.area as Ticks);
                // An item may be of a larger grid than the one at hand.
                let cells = item.cells.cells().filter(|&at| size.contains(at));
                cells.for_each(|at| owners[(at.i * size.j + at.j) as usize] = Some(index));
            }
            owners
        });
        size.contains(at).then(|| owners[(at.i * size.j + at.j) as usize].map(usize::from))?
    }

    /// How many steps the item with this index takes when all items with a colour of `falling` fall at once.
    pub fn fall(&self, index: usize, step: Vector, falling: Palette) -> i32 {
        self.scene.charge(if self.items[index].scene.is_scope { 10 * index as Ticks } else { 0 });
        let peers = self.worlds().find(|scope| scope.contains(&index)).unwrap_or_default();
        let pile_up = || {
            let part = |item: &Item| if falling >> item.color & 1 == 1 { item.cells } else { Mask::EMPTY };
            let parts: Vec<Mask> = self.items[peers.clone()].iter().map(part).collect();
            let scene = self.items[index].world(&self.scene);
            let fallen = gravity::pile_up(&parts, step, scene.obstacles(), scene.grid.size());
            scene.charge(fallen.iter().map(|&steps| (10 + steps as Ticks) * MASK_TICKS).sum());
            fallen
        };
        self.falls.borrow_mut().entry((peers.start, step, falling)).or_insert_with(pile_up)[index - peers.start]
    }
}
