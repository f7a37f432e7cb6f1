//! Which items a part of a program is about, and in which order.

use serde::{Deserialize, Serialize};

use crate::program::term::{Bill, Items, Names, Reader, TEST_BITS, Term};
use crate::value::End;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};

/// The items of one kind that pass some tests.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub items: Items,
    pub tests: Vec<Term>,
}

impl Selection {
    pub fn test_bits(&self, bill: &mut Bill) -> Bits {
        self.tests.iter().map(|test| TEST_BITS + bill.charge(test)).sum()
    }

    /// The indices of the selected items.
    pub fn passing(&self, reader: &Reader) -> Vec<usize> {
        reader.passing(&self.items, &self.tests)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.items.terms().chain(&self.tests)
    }

    pub fn print(&self, names: &Names) -> String {
        let joints = std::iter::once("where").chain(std::iter::repeat("and"));
        let tests: String =
            joints.zip(&self.tests).map(|(joint, test)| format!(" {joint} {}", names.test(test))).collect();
        format!("each {}{tests}", names.items(&self.items))
    }
}

/// Items by a number, from one end.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Order {
    pub term: Term,
    pub first: End,
}

impl Order {
    pub fn bits(&self) -> Bits {
        1.0 + self.term.bits()
    }

    /// Lower keys come first, and items without a value last.
    pub fn key(&self, fact: Fact) -> Fact {
        if fact == UNDEFINED { Fact::MAX } else { -fact * self.first.sign() }
    }

    /// Sorts the indices of items, given the term's column.
    pub fn sort(&self, items: &mut [usize], facts: &[Fact]) {
        items.sort_by_key(|&item| self.key(facts[item]));
    }

    pub fn print(&self, names: &Names) -> String {
        format!("the {} {}", self.first.name(), names.term(&self.term))
    }
}
