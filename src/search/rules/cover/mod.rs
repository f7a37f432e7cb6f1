//! Covers the changed cells with clauses: each a proposed stroke, with an ink and a condition.

mod beam;
mod best;
mod choices;
mod condition;
mod inks;
mod layer;
mod orders;
mod sparse;

use std::rc::Rc;

use smallvec::SmallVec;

use super::problem::Problem;
use crate::grid::Mask;
use crate::program::rules::Clause;
use crate::program::term::Bill;
use crate::tuning::tunable;
use crate::value::bits::Bits;
pub(super) use beam::search;
use layer::Layer;

tunable! {
    /// No clause is cheaper.
    pub(super) const LEAST_CLAUSE_BITS: Bits = 10.0;
}

/// Indices of predicates.
type Tests = SmallVec<[usize; 4]>;

/// A clause, and where its parts are in the search's tables.
#[derive(Clone)]
struct Choice {
    clause: Clause,
    vocabulary: usize,
    /// Those that a later clause may use again.
    tests: Tests,
    /// The price under the clauses above, with the doubt.
    bits: Bits,
    doubt: Bits,
    gain: f32,
    /// Of the cells explained; for a clause that explains all that is left, of what it paints on the tests.
    hash: u64,
}

/// Some clauses, the topmost first.
#[derive(Clone)]
pub(super) struct Cover {
    layers: Vec<Rc<Layer>>,
    /// Where the next clause goes: above the first that shows a wrong cell.
    gap: usize,
    /// For each demonstration, the cells that no clause above the gap has painted.
    pub open: Vec<Mask>,
    /// For each demonstration, the cells that are not yet right.
    pub needed: Vec<Mask>,
    /// Their number.
    pub left: i32,
    left_bits: Bits,
    /// The price of the clauses, and doubt.
    pub bits: Bits,
    pub doubt: Bits,
}

impl Cover {
    fn new(layers: Vec<Rc<Layer>>, problem: &Problem) -> Cover {
        let open: Vec<Mask> = problem.goals.iter().map(|goal| goal.changed | goal.kept).collect();
        let needed = problem.goals.iter().map(|goal| goal.changed).collect();
        let mut cover = Cover {
            layers: Vec::new(),
            gap: 0,
            open: open.clone(),
            needed,
            left: 0,
            left_bits: 0.0,
            bits: 0.0,
            doubt: 0.0,
        };
        let (mut unpainted, mut bill) = (open, Bill::default());
        for layer in layers {
            let mut is_right = true;
            for (grid, unpainted) in unpainted.iter_mut().enumerate() {
                let (shown, wrong) = (layer.painted[grid] & *unpainted, layer.wrong[grid] & *unpainted);
                cover.needed[grid] = (cover.needed[grid] - shown) | wrong;
                is_right &= wrong.is_empty();
                *unpainted -= shown;
            }
            if is_right && cover.gap == cover.layers.len() {
                cover.gap += 1;
                cover.open.clone_from(&unpainted);
            }
            cover.bits += layer.choice.clause.bits(cover.clauses(), &mut bill) + layer.choice.doubt;
            cover.doubt += layer.choice.doubt;
            cover.layers.push(layer);
        }
        cover.left = cover.needed.iter().map(Mask::count).sum();
        cover.left_bits = problem.correction(cover.left);
        cover
    }

    /// No clauses, where only `class` is to be explained and the other changed cells are hidden.
    fn of_class(class: &[Mask], problem: &Problem) -> Cover {
        let open = class.iter().zip(&problem.goals).map(|(cells, goal)| *cells | goal.kept).collect();
        let left = class.iter().map(Mask::count).sum();
        Cover { open, needed: class.to_vec(), left, ..Cover::new(Vec::new(), problem) }
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> + Clone {
        self.layers.iter().map(|layer| &layer.choice.clause)
    }

    /// With `clause` in the gap.
    fn clauses_with(&self, clause: Clause) -> Vec<Clause> {
        let mut clauses: Vec<Clause> = self.clauses().cloned().collect();
        clauses.insert(self.gap, clause);
        clauses
    }

    /// The conditions of the clauses that use this vocabulary.
    fn tests_on(&self, vocabulary: usize) -> impl Iterator<Item = &Tests> {
        let choices = self.layers.iter().map(|layer| &layer.choice);
        choices
            .filter(move |choice| choice.vocabulary == vocabulary && !choice.tests.is_empty())
            .map(|choice| &choice.tests)
    }

    /// The price with the corrections that are left.
    pub fn total_bits(&self) -> Bits {
        self.bits + self.left_bits
    }

    /// With `layer` in the gap. `None` if that brings it no nearer to the outputs.
    fn with(&self, layer: &Rc<Layer>, problem: &Problem) -> Option<Cover> {
        let mut layers = self.layers.clone();
        layers.insert(self.gap, layer.clone());
        Some(Cover::new(layers, problem)).filter(|longer| longer.left < self.left)
    }

    /// With the clauses that only erase at the bottom, if that works: a test may move something onto an erased place.
    fn erasing_last(self, problem: &Problem) -> Cover {
        let erases = |layer: &Rc<Layer>| {
            let mut grids =
                problem.goals.iter().zip(problem.readers.iter()).zip(layer.painted.iter().zip(&layer.wrong));
            grids.all(|((goal, reader), (painted, wrong))| goal.erased(&reader.scene).covers(&(*painted - *wrong)))
        };
        let mut layers = self.layers.clone();
        layers.sort_by_cached_key(erases);
        Some(Cover::new(layers, problem)).filter(|sorted| sorted.left == self.left).unwrap_or(self)
    }
}
