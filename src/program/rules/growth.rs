//! Growth: cells take a colour from their neighbourhood, step by step, until no more do.
//!
//! A cell changes once at most, so growth always ends. A growth can be written, and journals may hold one, but no searcher
//! finds any.

use std::fmt;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::grid::Connectivity::Eight;
use crate::grid::{CLEAR, COLOR_NAMES, Color, Grid, MAX_SIDE, Mask, Symmetry, Vector};
use crate::scene::Scene;
use crate::value::bits::{self, Bits};
use crate::work::Ticks;

/// How far a cell sees.
pub(crate) const SIGHT: i32 = 2;
const STRIDE: i32 = MAX_SIDE + 2 * SIGHT;
/// Set in a cell that has grown.
const GROWN: u8 = 16;

/// What a cell may be asked to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Quality {
    Empty,
    Filled,
    Grown,
    /// Filled from the start.
    Old,
    Outside,
    /// Of the source's colour.
    Alike,
    Colored(Color),
}

impl Quality {
    pub const PLAIN: [Quality; 6] =
        [Quality::Empty, Quality::Filled, Quality::Grown, Quality::Old, Quality::Outside, Quality::Alike];

    fn bits(self) -> Bits {
        2.5 + if matches!(self, Quality::Colored(_)) { bits::COLOR } else { 0.0 }
    }
}

/// The orientations in which a rule holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Turns {
    Every,
    One,
    Mirrored(Symmetry),
    Quarters,
}

impl Turns {
    fn symmetries(self) -> SmallVec<[Symmetry; 8]> {
        match self {
            Turns::Every => Symmetry::ALL.into(),
            Turns::One => [Symmetry::Identity][..].into(),
            Turns::Mirrored(mirror) => [Symmetry::Identity, mirror][..].into(),
            Turns::Quarters => {
                [Symmetry::Identity, Symmetry::TurnRight, Symmetry::HalfTurn, Symmetry::TurnLeft][..].into()
            }
        }
    }
}

/// A cell at some offset from the one that may grow, and what it has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Neighbor(pub Vector, pub Quality);

impl Neighbor {
    pub fn bits(self) -> Bits {
        let is_adjacent = self.0.span() == 1;
        self.1.bits() + if is_adjacent { 4.0 } else { 5.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct GrowthRule {
    /// What the cell itself has to be.
    pub onto: Quality,
    pub source: Neighbor,
    pub others: Vec<Neighbor>,
    /// `None` takes the source's colour.
    pub ink: Option<Color>,
    pub turns: Turns,
}

impl GrowthRule {
    pub fn bits(&self) -> Bits {
        // Orientations that all count need not be told apart.
        let turns = if self.turns == Turns::Every {
            -1.0
        } else if self.turns == Turns::One {
            1.5
        } else {
            3.0
        };
        let onto = if self.onto == Quality::Empty { 0.0 } else { 2.0 + self.onto.bits() };
        let others: Bits = self.others.iter().map(|other| 1.0 + other.bits()).sum();
        4.0 + turns + onto + self.source.bits() + others + self.ink.map_or(0.0, |_| bits::COLOR)
    }

    /// The rule in each of its orientations.
    fn oriented(&self) -> impl Iterator<Item = GrowthRule> {
        self.turns.symmetries().into_iter().map(|symmetry| {
            let turned = |&Neighbor(offset, quality): &Neighbor| Neighbor(symmetry.of_step(offset), quality);
            let (source, others) = (turned(&self.source), self.others.iter().map(turned).collect());
            GrowthRule { source, others, turns: Turns::One, ..*self }
        })
    }
}

/// A grid as it grows, with a margin so that every cell has all its neighbours.
struct GrowingGrid {
    cells: Box<[u8; (STRIDE * STRIDE) as usize]>,
    background: Color,
    whole: Mask,
    grown: Mask,
}

impl GrowingGrid {
    fn new(scene: &Scene) -> GrowingGrid {
        let Scene { background, whole, .. } = *scene;
        let mut growing = GrowingGrid { cells: Box::new([CLEAR; _]), background, whole, grown: Mask::EMPTY };
        whole.cells().for_each(|at| growing.cells[GrowingGrid::index(at)] = scene.grid[at]);
        growing
    }

    #[inline]
    fn index(at: Vector) -> usize {
        ((at.i + SIGHT) * STRIDE + at.j + SIGHT) as usize
    }

    /// Clear outside the grid.
    #[inline]
    fn color(&self, at: Vector) -> Color {
        self.cells.get(GrowingGrid::index(at)).map_or(CLEAR, |cell| cell & !GROWN)
    }

    fn set(&mut self, at: Vector, color: Color) {
        self.cells[GrowingGrid::index(at)] = color | GROWN;
        self.grown.insert(at);
    }

    /// Whether the cell `at` has such a neighbour, where the source has the colour `source`.
    #[inline]
    fn has(&self, at: Vector, Neighbor(offset, quality): Neighbor, source: Color) -> bool {
        let cell = self.cells.get(GrowingGrid::index(at + offset)).copied().unwrap_or(CLEAR);
        match quality {
            Quality::Empty => cell == self.background,
            Quality::Filled => cell != self.background && cell != CLEAR,
            Quality::Grown => cell >= GROWN,
            Quality::Old => cell != self.background && cell < CLEAR,
            Quality::Outside => cell == CLEAR,
            Quality::Alike => cell & !GROWN == source,
            Quality::Colored(color) => cell & !GROWN == color,
        }
    }

    /// The colour that the neighbourhood of `at` asks for, by a rule in one orientation.
    #[inline]
    fn asked_color(&self, at: Vector, rule: &GrowthRule) -> Option<Color> {
        let source = self.color(at + rule.source.0);
        let holds = self.has(at, rule.source, source) && rule.others.iter().all(|&other| self.has(at, other, source));
        Some(rule.ink.unwrap_or(source)).filter(|&color| holds && color < CLEAR)
    }

    /// The cells that have one of `cells` in sight.
    fn around(&self, cells: Mask) -> Mask {
        (0..SIGHT).fold(cells, |cells, _| cells.dilated(Eight)) & self.whole
    }

    /// Grows from the `filled` cells until nothing does. Where rules disagree the first wins. Returns the work done.
    fn grow(&mut self, filled: Mask, rules: &[GrowthRule]) -> Ticks {
        let oriented: Vec<GrowthRule> = rules.iter().flat_map(GrowthRule::oriented).collect();
        let (mut watched, mut ticks, mut changes) = (self.around(filled), 100 * oriented.len() as Ticks, Vec::new());
        while !watched.is_empty() {
            for at in (watched - self.grown).cells() {
                ticks += 10 + 4 * oriented.len() as Ticks;
                let own = self.color(at);
                let urges = |rule: &GrowthRule| {
                    self.asked_color(at, rule)
                        .filter(|&color| color != own && self.has(at, Neighbor(Vector::ZERO, rule.onto), own))
                };
                changes.extend(oriented.iter().find_map(urges).map(|color| (at, color)));
            }
            let before = self.grown;
            changes.drain(..).for_each(|(at, color)| self.set(at, color));
            watched = self.around(self.grown - before);
            ticks += 200;
        }
        ticks
    }
}

pub(super) fn grown(rules: &[GrowthRule], scene: &Scene) -> Grid {
    let mut growing = GrowingGrid::new(scene);
    scene.charge(growing.grow(scene.foreground, rules));
    Grid::from_fn(scene.grid.size(), |at| growing.color(at))
}

impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Quality::Colored(color) => f.write_str(COLOR_NAMES[usize::from(*color.min(&CLEAR))]),
            plain => f.write_str(&format!("{plain:?}").to_lowercase()),
        }
    }
}

impl fmt::Display for GrowthRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "each {} cell whose {} is {}", self.onto, self.source.0, self.source.1)?;
        self.others.iter().try_for_each(|Neighbor(offset, quality)| write!(f, " and {offset} is {quality}"))?;
        match self.ink {
            Some(color) => write!(f, " turns {}", Quality::Colored(color))?,
            None => write!(f, " takes the colour of {}", self.source.0)?,
        }
        match self.turns {
            Turns::Every => f.write_str(", in every orientation"),
            Turns::One => Ok(()),
            Turns::Mirrored(mirror) => write!(f, ", also under {}", mirror.name()),
            Turns::Quarters => f.write_str(", in every quarter turn"),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::grid::Grid;
    use crate::lab::written;

    #[test]
    fn a_line_grows_to_the_edge_whichever_way_it_points() {
        let program = written(
            "grow until nothing changes:
            each empty cell whose (-1, -1) is filled and (-2, -2) is alike takes the colour of (-1, -1), in every orientation",
        );
        assert_eq!(program.run(&Grid::drawn("00000 00000 03000 30000")), [Grid::drawn("00030 00300 03000 30000")]);
    }
}
