//! The pictures and lists that facts stand for.
//!
//! Such a fact is a hash of the value, so it means the same on every grid and in whatever order terms are evaluated.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fact::{self, Fact};
use super::{Base, Type, Value};
use crate::grid::{Color, MAX_SIDE, Vector};
use crate::scene::{Item, Scene, shape};

struct Entry {
    value: Value,
    /// The picture as an item, once it is needed as one. A blank picture is none.
    item: OnceCell<Option<Rc<Item>>>,
}

pub(crate) struct Interned {
    entries: RefCell<FxHashMap<Fact, Entry>>,
    background: Color,
    bytes: Cell<usize>,
}

impl Interned {
    pub fn new(background: Color) -> Interned {
        Interned { entries: RefCell::default(), background, bytes: Cell::new(0) }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    pub fn fact(&self, value: Value) -> Fact {
        fact::packed(&value).map_or_else(|| self.insert(value, None), |(_, fact)| fact)
    }

    /// The fact for the picture of `item`.
    pub fn fact_of_item(&self, item: &Item) -> Fact {
        // What a picture is as an item must not depend on which item showed it first.
        let is_plain = item.scene.background == self.background;
        self.insert((item.corner, item.sprite()).into(), is_plain.then_some(item))
    }

    fn insert(&self, value: Value, item: Option<&Item>) -> Fact {
        let fact = shape::hashed(&value);
        self.entries.borrow_mut().entry(fact).or_insert_with(|| {
            self.bytes.set(self.bytes.get() + weight(&value) + item.map_or(0, size_of_val));
            Entry { value, item: item.map_or_else(OnceCell::new, |item| Some(Rc::new(item.clone())).into()) }
        });
        fact
    }

    #[inline]
    pub fn value(&self, ty: Type, fact: Fact) -> Option<Value> {
        if ty.depth == 0 && ty.base != Base::Object {
            return fact::unpacked(ty, fact);
        }
        self.entries.borrow().get(&fact).map(|entry| entry.value.clone())
    }

    pub fn item(&self, picture: Fact) -> Option<Rc<Item>> {
        let entries = self.entries.borrow();
        let Entry { value, item } = entries.get(&picture)?;
        let made = || {
            self.bytes.set(self.bytes.get() + size_of::<Item>() + 2 * size_of::<Scene>());
            let (corner, sprite) = value.object()?;
            Item::of_picture(corner, sprite, self.background).map(Rc::new)
        };
        item.get_or_init(made).clone()
    }

    /// The whole of a picture as an item, and how far the picture is from where that lies.
    pub fn uncut(&self, picture: Fact) -> Option<(Rc<Item>, Vector)> {
        let largest = Vector::ONE * MAX_SIDE;
        let moved = {
            let entries = self.entries.borrow();
            let (corner, sprite) = entries.get(&picture)?.value.object()?;
            let is_cut = !(largest.contains(corner) && largest.contains(corner + sprite.size() - Vector::ONE));
            is_cut.then(|| (Value::from((Vector::ZERO, sprite.clone())), corner))
        };
        let (picture, offset) = moved.map_or((picture, Vector::ZERO), |(moved, offset)| (self.fact(moved), offset));
        Some((self.item(picture)?, offset))
    }
}

fn weight(value: &Value) -> usize {
    const ENTRY_BYTES: usize = 160;
    let inside = value.items().map_or(0, |items| items.iter().map(weight).sum());
    ENTRY_BYTES + inside + value.grid().map_or(0, |grid| grid.cells().len())
}
