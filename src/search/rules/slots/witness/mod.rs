//! Witnesses: what the outputs show of how each constructor was used.

mod copies;
mod figures;
mod fitting;
mod folding;
mod groups;
mod measuring;
mod placing;
mod remapping;
mod reopening;
mod replacing;
mod trailing;
mod trying;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::solver::Solver;
use crate::grid::Connectivity::Eight;
use crate::grid::{Color, Mask};
use crate::program::term::Term;
use crate::search::rules::problem::Problem;
use crate::value::fact::Fact;
use copies::Copy;

/// It is given strokes that the outputs bear out, and adds those that it finds.
type Witness = fn(&mut Solver, &mut Sightings, &[Term], &mut Vec<Term>);

/// How many of the first witnesses can be trusted on a crowd of items.
pub(super) const FOR_CROWDS: usize = 1;

pub(super) const ALL: [Witness; 13] = [
    remapping::remaps,
    folding::folds,
    replacing::replacements,
    fitting::attachments,
    fitting::fits,
    trailing::walkers,
    figures::boxes,
    placing::moves,
    measuring::shorthands,
    placing::stamps,
    figures::lines,
    reopening::repeats,
    reopening::spreads,
];

/// What has been seen in the outputs. It holds for every kind of item.
#[derive(Default)]
pub(in crate::search::rules) struct Sightings {
    /// One for each demonstration.
    drawings: Vec<Drawing>,
    /// By demonstration and picture.
    copies: FxHashMap<(usize, Fact), Rc<[Copy]>>,
}

/// What one output has that its input does not.
struct Drawing {
    /// The cells that get a colour other than the background, and those of each such colour.
    drawn: Mask,
    layers: Vec<(Color, Mask)>,
    /// The joined parts of the layers.
    parts: Vec<(Color, Mask)>,
    /// The cells that are background in the output, and those that are not.
    blank: Mask,
    covered: Mask,
}

impl Sightings {
    /// Whether anything is drawn at all. It is asked before anything else.
    pub(super) fn shows_something(&mut self, problem: &Problem) -> bool {
        for (goal, reader) in problem.goals.iter().zip(problem.readers.iter()).skip(self.drawings.len()) {
            let blank = goal.erased(&reader.scene);
            let layers = (0..).zip(goal.layers).map(|(color, layer)| (color, (layer & goal.changed) - blank));
            let layers: Vec<(Color, Mask)> = layers.filter(|(_, layer)| !layer.is_empty()).collect();
            let parts =
                layers.iter().flat_map(|&(color, layer)| layer.components(Eight).map(move |part| (color, part)));
            self.drawings.push(Drawing {
                drawn: goal.changed - blank,
                parts: parts.collect(),
                layers,
                blank,
                covered: reader.scene.whole - blank,
            });
        }
        self.drawings.iter().any(|drawing| !drawing.drawn.is_empty())
    }

    fn drawn_cells(&self) -> i32 {
        self.drawings.iter().map(|drawing| drawing.drawn.count()).sum()
    }
}
