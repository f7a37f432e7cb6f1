//! Witnesses: what the outputs show of how each constructor was used.

mod building;
mod copies;
mod cutting;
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
use crate::primitives::actions::{Action, Meaning};
use crate::primitives::{Named, known};
use crate::program::term::{Items, Term};
use crate::search::rules::outline::Outline;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::value::fact::Fact;
use crate::work::Ticks;
use copies::Copy;

/// It is given strokes that the outputs bear out, and adds those that it finds.
type Read = fn(&mut Solver, &mut Sightings, &[Term], &mut Vec<Term>);

/// The strokes that a witness finds.
enum Finds {
    Constructor(Named<Action>),
    Shorthands,
    Folds,
    /// Any that are made of others.
    Built,
    /// Those of the sketch, with other terms in their slots.
    Sketched,
}

const ALL: [(Finds, Read); 15] = [
    (Finds::Constructor(known::remap::ACTION), remapping::remaps),
    (Finds::Sketched, reopening::sketched),
    (Finds::Folds, folding::folds),
    (Finds::Folds, replacing::replacements),
    (Finds::Constructor(known::attach::ACTION), fitting::attachments),
    (Finds::Constructor(known::fit::ACTION), fitting::fits),
    (Finds::Constructor(known::walk::ACTION), trailing::walkers),
    (Finds::Constructor(known::rectangle::ACTION), figures::boxes),
    (Finds::Constructor(known::place::ACTION), placing::moves),
    (Finds::Shorthands, measuring::shorthands),
    (Finds::Constructor(known::place::ACTION), placing::stamps),
    (Finds::Constructor(known::line::ACTION), figures::lines),
    (Finds::Constructor(known::repeat::ACTION), reopening::repeats),
    (Finds::Constructor(known::spread::ACTION), reopening::spreads),
    (Finds::Built, building::built),
];

/// The witnesses of the strokes that `outline` allows for `items`, each with its weight in the work. Where nearly
/// anything would be witnessed, only the first two are.
pub(super) fn called_for(outline: &Outline, items: &Items, is_credulous: bool) -> Vec<(Read, Ticks)> {
    tunable! {
        /// The weight of a witness whose action the sketch names, against that of another.
        const NAMED_WEIGHT: Ticks = 8;
        /// That of building strokes, where the sketch does not say how many clauses there are, and where it does.
        const BUILT_WEIGHT: Ticks = 2;
        const COUNTED_BUILT_WEIGHT: Ticks = 12;
    }
    let strokes = outline.strokes(items);
    let is_called = |finds: &Finds, is_wanted: &dyn Fn(Named<Action>) -> bool| match finds {
        Finds::Constructor(action) => is_wanted(*action),
        Finds::Shorthands => Named::<Action>::all().filter(|it| it.meaning != Meaning::Constructor).any(is_wanted),
        Finds::Folds => false,
        Finds::Sketched | Finds::Built => !strokes.parts.is_empty(),
    };
    let weighed = |(finds, read): &(Finds, Read)| {
        let is_named = is_called(finds, &|action| outline.names_action(items, action));
        let is_open = matches!(finds, Finds::Folds | Finds::Built)
            || is_called(finds, &|action| outline.repertoire.has(action.name()));
        let weight = match finds {
            Finds::Built if outline.is_counted() => *COUNTED_BUILT_WEIGHT,
            Finds::Built => *BUILT_WEIGHT,
            _ if is_named => *NAMED_WEIGHT,
            _ => 1,
        };
        (is_named || (strokes.is_open && is_open)).then_some((*read, weight))
    };
    ALL[..if is_credulous { 2 } else { ALL.len() }].iter().filter_map(weighed).collect()
}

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
    /// Looks at the outputs, before anything else is asked. If they only erase, the background counts as what is drawn.
    pub(super) fn look_at(&mut self, problem: &Problem) {
        let pairs = problem.goals.iter().zip(problem.readers.iter()).skip(self.drawings.len());
        let erases = problem.outline.only_erases()
            || pairs.clone().all(|(goal, reader)| goal.erased(&reader.scene).covers(&goal.changed));
        for (goal, reader) in pairs {
            let erased = goal.erased(&reader.scene);
            let blank = if erases { (goal.kept | goal.changed) - erased } else { erased };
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
    }

    pub(super) fn drawn_cells(&self) -> i32 {
        self.drawings.iter().map(|drawing| drawing.drawn.count()).sum()
    }
}
