//! A queue from which the cheapest comes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::value::bits::Bits;

/// About one node of a term.
const POINTED_BYTES: usize = 128;

/// Of equals, the first that was pushed.
pub(crate) struct Cheapest<Thing> {
    order: BinaryHeap<Reverse<(u32, usize)>>,
    things: Vec<Option<Thing>>,
}

impl<Thing> Default for Cheapest<Thing> {
    fn default() -> Self {
        Cheapest { order: BinaryHeap::new(), things: Vec::new() }
    }
}

impl<Thing> Cheapest<Thing> {
    pub fn push(&mut self, bits: Bits, thing: Thing) {
        // Floats that are not negative order as their bits do.
        self.order.push(Reverse((bits.max(0.0).to_bits(), self.things.len())));
        self.things.push(Some(thing));
    }

    /// Of all that were ever pushed, and what they point to.
    pub fn bytes(&self) -> usize {
        self.things.capacity() * (size_of::<Option<Thing>>() + size_of::<(u32, usize)>() + POINTED_BYTES)
    }

    pub fn pop(&mut self) -> Option<Thing> {
        let Reverse((_, place)) = self.order.pop()?;
        self.things[place].take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_comes_first_and_of_equals_the_earlier() {
        let mut queue = Cheapest::default();
        [(5.0, 'a'), (0.5, 'b'), (5.0, 'c'), (12.0, 'd')].into_iter().for_each(|(bits, it)| queue.push(bits, it));
        assert_eq!(std::iter::from_fn(|| queue.pop()).collect::<String>(), "bacd");
    }
}
