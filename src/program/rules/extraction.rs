//! An extraction makes a grid of another size: it selects items, sorts them, cuts a piece of each, and lays them out.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::selection::{Order, Selection};
use crate::grid::{CLEAR, Grid, Mask, Vector};
use crate::primitives::Named;
use crate::primitives::layouts::{Choices, Cut, Layout, Part};
use crate::program::term::{Bill, Names, Reader, Term};
use crate::scene::Item;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact};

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
    /// Each with the constant in its slot.
    pub cut: (Named<Cut>, Fact),
    pub layout: (Named<Layout>, Fact),
    /// For a layout that needs it.
    pub size: Option<Term>,
}

impl Assembly {
    pub fn bits(&self) -> Bits {
        let size = self.size.as_ref().map_or(0.0, Term::bits);
        // Merged items need neither order nor layout.
        let ((cut, cutting), (layout, laying)) = (self.cut, self.layout);
        let order = self.order.as_ref().map_or(0.0, Order::bits);
        let arranging = 1.0 + order + layout.bits() + choice_bits(layout.choices, laying) + size;
        1.0 + cut.bits() + choice_bits(cut.choices, cutting) + if self.merged { 4.0 } else { arranging }
    }

    pub fn piece(&self, item: &Item) -> Option<Grid> {
        self.cut.0.apply(item, self.cut.1)
    }

    /// `parts` must be in order, and `size` the value of the assembly's. Clear cells are left as they are.
    pub fn arrange(&self, parts: &[Part], size: Option<Vector>) -> Option<Grid> {
        if parts.is_empty() {
            return size.map(|size| Grid::filled(size, CLEAR));
        }
        self.layout.0.apply(parts, size.unwrap_or_default(), self.layout.1)
    }
}

impl Extraction {
    /// The part of the grid that all of `selection` lies in.
    pub fn window_on(selection: Selection) -> Extraction {
        let (cut, layout) = (Named::all().next(), Named::all().next());
        let (cut, layout) = cut.zip(layout).expect("the registry has a cut and a layout");
        let assembly = Assembly { merged: true, order: None, cut: (cut, 0), layout: (layout, 0), size: None };
        Extraction { selection, winner: None, assembly }
    }

    pub fn bits(&self) -> Bits {
        let winner = self.winner.as_ref().map_or(0.0, Order::bits);
        2.0 + self.selection.items.bits()
            + self.selection.test_bits(&mut Bill::default())
            + winner
            + self.assembly.bits()
    }

    /// The items that pieces are cut of, in order.
    pub fn chosen(&self, reader: &Reader) -> Vec<Item> {
        let items = &self.selection.items;
        let mut chosen = self.selection.passing(reader);
        if let Some(winner) = &self.winner {
            let facts = reader.column(items, &winner.term);
            let first = chosen.iter().map(|&index| winner.key(facts[index])).min();
            chosen.retain(|&index| Some(winner.key(facts[index])) == first);
        }
        if let Some(order) = &self.assembly.order {
            order.sort(&mut chosen, &reader.column(items, &order.term));
        }
        let chosen = chosen.into_iter().map(|index| &reader.split(items).items[index]);
        if self.assembly.merged {
            Item::new(&reader.split(items).scene, chosen.fold(Mask::EMPTY, |all, item| all | item.cells))
                .into_iter()
                .collect()
        } else {
            chosen.cloned().collect()
        }
    }

    pub fn apply(&self, reader: &Reader) -> Option<Grid> {
        self.made_of(&self.chosen(reader), reader)
    }

    /// The same, with the items' cells as they are in `painted`.
    pub fn apply_painted(&self, reader: &Reader, painted: Grid) -> Option<Grid> {
        let scene = Rc::new(reader.scene.of_grid(painted));
        let again = |item: &Item| Item::new(&scene, item.cells & scene.whole);
        self.made_of(&self.chosen(reader).iter().map(again).collect::<Option<Vec<_>>>()?, reader)
    }

    fn made_of(&self, items: &[Item], reader: &Reader) -> Option<Grid> {
        Some(self.arranged(items, &self.pieces(items)?, reader)?.replace(CLEAR, reader.scene.background))
    }

    pub fn pieces(&self, items: &[Item]) -> Option<Vec<Grid>> {
        items.iter().map(|item| self.assembly.piece(item)).collect()
    }

    /// Given a piece for each of `items`.
    pub fn arranged(&self, items: &[Item], pieces: &[Grid], reader: &Reader) -> Option<Grid> {
        let size = self.assembly.size.as_ref().map_or(Some(None), |size| reader.size(size).map(Some))?;
        self.assembly.arrange(&items.iter().zip(pieces).collect::<Vec<Part>>(), size)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let orders = self.winner.iter().chain(&self.assembly.order).map(|order| &order.term);
        self.selection.terms().chain(orders).chain(&self.assembly.size)
    }

    pub fn print(&self, names: &Names) -> String {
        if self.is_wide_open() {
            return format!("take ? of {}", self.selection.print(names));
        }
        let Assembly { merged, order, cut: (cut, cutting), layout: (layout, laying), size } = &self.assembly;
        let mut text =
            format!("take the {} of {}", chosen(cut.name(), cut.choices, *cutting), self.selection.print(names));
        text.extend(self.winner.iter().map(|winner| format!(" with {}", winner.print(names))));
        text.extend(order.iter().map(|order| format!(", from {}", order.print(names))));
        text += &format!(
            ", {}",
            if *merged { "as one".to_owned() } else { chosen(layout.name(), layout.choices, *laying) }
        );
        text.extend(size.iter().map(|size| format!(" in {}", names.term(size))));
        text
    }
}

fn choice_bits((_, choices): Choices, chosen: Fact) -> Bits {
    choices.iter().find(|choice| choice.0 == chosen).map_or(Bits::INFINITY, |choice| choice.1)
}

/// A choice that is free goes without saying.
fn chosen(name: &str, choices: Choices, chosen: Fact) -> String {
    if choice_bits(choices, chosen) == 0.0 {
        name.to_owned()
    } else {
        format!("{name}({})", fact::show(choices.0, chosen))
    }
}
