//! The places that terms stand in, numbered. All banks of a task share them.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::program::prior::{Context, Production, TaskPrior, Types};
use crate::value::Type;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot(u32);

type Holes = Rc<[Slot]>;

pub(crate) struct Slots {
    pub prior: Rc<TaskPrior>,
    all: RefCell<IndexSet<(Context, Types), FxBuildHasher>>,
    /// The slot that each one is filled like.
    plainest: RefCell<FxHashMap<(Slot, Type), Slot>>,
    of_productions: RefCell<FxHashMap<(Production, Type, bool), Holes>>,
}

impl Slots {
    pub fn new(prior: Rc<TaskPrior>) -> Slots {
        let (all, plainest, of_productions) = Default::default();
        Slots { prior, all, plainest, of_productions }
    }

    pub(super) fn at(&self, context: Context, types: Types) -> Slot {
        Slot(self.all.borrow_mut().insert_full((context, types)).0 as u32)
    }

    pub(super) fn get(&self, slot: Slot) -> (Context, Types) {
        self.all.borrow()[slot.0 as usize]
    }

    /// The slot for those terms of `slot` that have this type. Slots that the prior cannot tell apart become one.
    pub(super) fn narrowed(&self, slot: Slot, ty: Type) -> Slot {
        let plainest = || self.at(self.prior.plainest(self.get(slot).0, ty), Types::only(ty));
        *self.plainest.borrow_mut().entry((slot, ty)).or_insert_with(plainest)
    }

    pub(super) fn of_type(&self, context: Context, ty: Type) -> Slot {
        self.narrowed(self.at(context, Types::only(ty)), ty)
    }

    /// Those of a term of type `ty` that begins with `production`, and `is_whole` if it is about the whole grid.
    pub(super) fn of(&self, production: Production, ty: Type, is_whole: bool) -> Holes {
        let slot = |(name, types): (_, Types)| {
            let context = Context::within(production, name, is_whole);
            types.sole().map_or_else(|| self.at(context, types), |ty| self.of_type(context, ty))
        };
        let listed = || production.holes(ty).into_iter().map(slot).collect();
        self.of_productions.borrow_mut().entry((production, ty, is_whole)).or_insert_with(listed).clone()
    }
}
