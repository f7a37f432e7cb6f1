//! Values read back from the way that they print, so that a test is one line.

use super::{End, Value};
use crate::grid::{COLOR_NAMES, Directions, Grid, Habit, Reaction, Symmetry, vector};
use crate::scene::Segmentation;

impl Value {
    pub fn written(text: &str) -> Value {
        let text = text.trim();
        let inside = |open, close| text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        if let Some(items) = inside('[', ']') {
            return split_outside_brackets(items).into_iter().map(Value::written).collect();
        }
        if let Some((sprite, corner)) = text.split_once(" at ") {
            return (Value::written(corner).vector().unwrap(), Value::written(sprite).grid().unwrap().clone()).into();
        }
        if let Some(rows) = inside('<', '>') {
            return Grid::drawn(rows).into();
        }
        if let Some((i, j)) = inside('(', ')').and_then(|pair| pair.split_once(", ")) {
            return vector(i.parse().unwrap(), j.parse().unwrap()).into();
        }
        let colors = (0..COLOR_NAMES.len() as u8).map(Value::Color);
        let words = colors.chain(Symmetry::ALL.map(Value::from)).chain(Segmentation::ALL.map(Value::from));
        let words = words.chain(Reaction::all().map(|reaction| Habit::always(reaction).into()));
        let mut words =
            words.chain(End::BOTH.map(Value::from)).chain((0..=u8::MAX).map(|ways| Directions(ways).into()));
        words.find(|word| word.to_string() == text).unwrap_or_else(|| Value::Int(text.parse().unwrap()))
    }
}

fn split_outside_brackets(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |symbol: char| {
        depth += i32::from("[(".contains(symbol)) - i32::from("])".contains(symbol));
        symbol == ',' && depth == 0
    };
    text.split(separates).filter(|item| !item.is_empty()).collect()
}
