//! An extraction makes a grid of another size: it selects items, sorts them, cuts a piece of each, and lays them out.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Reader;
use super::term::{Selection, Term};
use crate::grid::{CLEAR, Grid, Mask, Vector};
use crate::primitives::Named;
use crate::primitives::rules::{Cut, Fact, Item, Layout, Part, UNDEFINED};
use crate::value::bits::{self, Bits};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Extraction {
    pub selection: Selection,
    /// Keeps only the selected items that come first in this order.
    pub winner: Option<Order>,
    pub assembly: Assembly,
}

/// What is done with the chosen items.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Assembly {
    /// Whether they are taken as one item.
    pub merged: bool,
    /// Without one they come as the grid was split.
    pub order: Option<Order>,
    pub cut: Named<Cut>,
    pub layout: Named<Layout>,
    /// For a layout that needs it.
    pub size: Option<Vector>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Order {
    pub term: Arc<Term>,
    pub descending: bool,
}

impl Order {
    pub fn bits(&self) -> Bits {
        1.0 + self.term.bits()
    }

    /// Lower keys come first, and items without a value last.
    pub fn key(&self, fact: Fact) -> Fact {
        match fact {
            UNDEFINED => Fact::MAX,
            _ if self.descending => -fact,
            _ => fact,
        }
    }
}

impl Assembly {
    pub fn bits(&self) -> Bits {
        let size = self.size.map_or(0.0, |size| bits::elias(size.i as usize) + bits::elias(size.j as usize));
        // Merged items need neither order nor layout.
        let arranging = 1.0 + self.order.as_ref().map_or(0.0, Order::bits) + self.layout.bits() + size;
        1.0 + self.cut.bits() + if self.merged { 4.0 } else { arranging }
    }

    /// `parts` must be in order. Clear cells are left as they are.
    pub fn arrange(&self, parts: &[Part]) -> Option<Grid> {
        if parts.is_empty() {
            return self.size.filter(|size| size.is_size()).map(|size| Grid::filled(size, CLEAR));
        }
        (self.layout.arrange)(parts, self.size.unwrap_or_default())
    }
}

impl Extraction {
    pub fn bits(&self) -> Bits {
        let winner = self.winner.as_ref().map_or(0.0, Order::bits);
        2.0 + self.selection.items.bits() + self.selection.test_bits() + winner + self.assembly.bits()
    }

    /// The items that pieces are cut of, in order.
    pub fn chosen(&self, reader: &Reader) -> Vec<Item> {
        let items = self.selection.items;
        let mut chosen = reader.selected(&self.selection);
        if let Some(winner) = &self.winner {
            let facts = reader.column(items, &winner.term);
            let first = chosen.iter().map(|&index| winner.key(facts[index])).min();
            chosen.retain(|&index| Some(winner.key(facts[index])) == first);
        }
        if let Some(order) = &self.assembly.order {
            let facts = reader.column(items, &order.term);
            chosen.sort_by_key(|&index| order.key(facts[index]));
        }
        let chosen = chosen.into_iter().map(|index| &reader.scene(items).items[index]);
        if self.assembly.merged {
            Item::new(&reader.scene(items).canvas, chosen.fold(Mask::EMPTY, |all, item| all | item.cells))
                .into_iter()
                .collect()
        } else {
            chosen.cloned().collect()
        }
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        let chosen = self.chosen(reader);
        let pieces: Option<Vec<Grid>> = chosen.iter().map(|item| self.assembly.cut.apply(item)).collect();
        let pieces = pieces?;
        let parts: Vec<Part> = chosen.iter().zip(&pieces).collect();
        Some(self.assembly.arrange(&parts)?.replace(CLEAR, reader.canvas.background))
    }

    /// The corner and size of the part of the grid that the result is, if it is a plain crop.
    pub fn window(&self, reader: &Reader) -> Option<(Vector, Vector)> {
        let [item] = &self.chosen(reader)[..] else { return None };
        self.assembly.cut.window(item).filter(|&(corner, size)| {
            let cropped = reader.canvas.grid.crop(corner, size);
            cropped.is_some() && cropped == self.apply(reader)
        })
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.selection.list_primitives(names);
        self.winner.iter().chain(&self.assembly.order).for_each(|order| order.term.list_primitives(names));
        names.extend([self.assembly.cut.name(), self.assembly.layout.name()]);
    }
}

impl fmt::Display for Extraction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Assembly { merged, order, cut, layout, size } = &self.assembly;
        write!(f, "take the {} of {}", cut.name(), self.selection)?;
        if let Some(Order { term, descending }) = &self.winner {
            write!(f, " with the {} {term}", if *descending { "highest" } else { "lowest" })?;
        }
        if let Some(Order { term, descending }) = order {
            write!(f, ", by {} {term}", if *descending { "falling" } else { "rising" })?;
        }
        write!(f, ", {}", if *merged { "as one" } else { layout.name() })?;
        size.iter().try_for_each(|size| write!(f, " in {size}"))
    }
}
