//! Functions of two numbers, worked out once for all small arguments. A column of sums is then a run of look-ups.

use std::sync::{LazyLock, OnceLock};

use super::Function;
use crate::primitives::Named;
use crate::value::Type;
use crate::value::fact::{self, Fact, UNDEFINED};

const LEAST: Fact = -16;
const SPAN: usize = 64;

pub(crate) struct NumberTable(Box<[Fact; SPAN * SPAN]>);

impl NumberTable {
    fn of(function: &Function) -> NumberTable {
        NumberTable(Box::new(std::array::from_fn(|place| {
            let arguments = [place / SPAN, place % SPAN].map(|offset| (LEAST as i32 + offset as i32).into());
            (function.apply)(&arguments).as_ref().and_then(fact::packed).map_or(UNDEFINED, |packed| packed.1)
        })))
    }

    /// `None` for arguments that it does not list.
    #[inline]
    pub fn get(&self, first: Fact, second: Fact) -> Option<Fact> {
        let [row, column] = [first, second].map(|argument| argument.wrapping_sub(LEAST) as usize);
        (row < SPAN && column < SPAN).then(|| self.0[row * SPAN + column])
    }
}

impl Function {
    pub fn is_on_numbers(&self) -> bool {
        self.result == Type::INT && self.arguments == [Type::INT; 2]
    }
}

impl Named<Function> {
    pub fn number_table(self) -> Option<&'static NumberTable> {
        static TABLES: LazyLock<Vec<OnceLock<NumberTable>>> =
            LazyLock::new(|| Named::<Function>::all().map(|_| OnceLock::new()).collect());
        self.is_on_numbers().then(|| TABLES[self.index()].get_or_init(|| NumberTable::of(&self)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_has_the_results_of_its_function_and_no_others() {
        let table = |name| Named::<Function>::find(name).unwrap().number_table();
        let (minus, divide) = (table("minus").unwrap(), table("divide").unwrap());
        assert_eq!([minus.get(47, 5), divide.get(9, 3), divide.get(9, 0)], [Some(42), Some(3), Some(UNDEFINED)]);
        assert_eq!([minus.get(48, 0), minus.get(0, -17), minus.get(UNDEFINED, 1)], [None; 3]);
        assert!(table("plusVec").is_none());
    }
}
