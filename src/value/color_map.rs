//! Partial maps from colour to colour.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::grid::{CLEAR, COLOR_NAMES, Color};

/// Each example shows only the colours that it uses, so a map is partial and maps can be merged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ColorMap([Option<Color>; CLEAR as usize]);

impl ColorMap {
    /// The map that keeps every colour but those in `changes`.
    pub fn total(changes: &[(Color, Color)]) -> Option<ColorMap> {
        let map = ColorMap::of(changes.iter().copied())?;
        ColorMap::of((0..CLEAR).map(|color| (color, map.apply(color))))
    }

    /// `None` if the pairs disagree, or hold a clear cell.
    pub fn of(pairs: impl IntoIterator<Item = (Color, Color)>) -> Option<ColorMap> {
        let mut map = ColorMap::default();
        for (from, to) in pairs {
            if to == CLEAR || *map.0.get_mut(usize::from(from))?.get_or_insert(to) != to {
                return None;
            }
        }
        Some(map)
    }

    pub fn pairs(self) -> impl Iterator<Item = (Color, Color)> {
        (0..).zip(self.0).filter_map(|(from, to)| Some((from, to?)))
    }

    pub fn changes(self) -> impl Iterator<Item = (Color, Color)> {
        self.pairs().filter(|(from, to)| from != to)
    }

    /// A colour outside the domain is kept.
    pub fn apply(self, color: Color) -> Color {
        self.0.get(usize::from(color)).copied().flatten().unwrap_or(color)
    }

    /// Whether this map does all that `other` does.
    pub fn extends(self, other: ColorMap) -> bool {
        other.pairs().all(|(from, to)| self.apply(from) == to)
    }
}

impl fmt::Display for ColorMap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = |color: Color| COLOR_NAMES[usize::from(color)];
        let changes: Vec<String> = self.changes().map(|(from, to)| format!("{}: {}", name(from), name(to))).collect();
        write!(f, "{{{}}}", changes.join(", "))
    }
}
