//! A queue from which the cheapest comes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::value::bits::Bits;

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
