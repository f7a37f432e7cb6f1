//! Takes a vocabulary's terms and targets from the bank, and adds their values on the test inputs.

use rustc_hash::FxHashSet;

use super::{Column, Vocabulary};
use crate::program::prior::Context;
use crate::program::term::Term;
use crate::search::bank::Hole;
use crate::search::rules::problem::Problem;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// The work that may go into listing one more term, and what each item adds to that.
    const TERM_TICKS: Ticks = 6000;
    const ITEM_TICKS: Ticks = 400;
    /// The same for first looking at each cell of the grids, as when other kinds of item are found.
    const CELL_TICKS: Ticks = 600;
    /// How far the order of terms goes by the prior, and not by their price.
    const PRIOR_WEIGHT: Bits = 0.5;
    /// So many twins of a term are looked at on the test inputs.
    const TWINS: usize = 2;
    /// The fillings of a sketch's stroke, for each term that there is room for.
    const FILLINGS_PER_TERM: usize = 8;
}
/// Filling a stroke and checking its types.
const BUILDING_TICKS: Ticks = 800;

/// A column, and what decides how early it is tried.
pub(in crate::search::rules) type Ranked = (Bits, Column);

impl Vocabulary {
    pub fn hole(&self, problem: &Problem, context: Context, ty: Type) -> Hole {
        let mut bank = problem.bank();
        let kind = bank.kind(&self.items);
        bank.hole(kind, context.about(&self.items), ty)
    }

    /// The same without the actions and the tests.
    pub fn plain_hole(&self, problem: &Problem, context: Context, ty: Type) -> Hole {
        let mut bank = problem.bank();
        let kind = bank.kind(&self.items);
        bank.plain_hole(kind, context.about(&self.items), ty)
    }

    fn grow(&self, problem: &Problem, hole: Hole, most: usize, meter: &mut Meter) {
        let cells: usize = problem.readers.iter().map(|reader| reader.scene.grid.cells().len()).sum();
        let work = most as Ticks * (*TERM_TICKS + *ITEM_TICKS * self.shown as Ticks);
        problem.bank().likeliest(hole, most, work + *CELL_TICKS * cells as Ticks, meter);
    }

    /// Up to `most` terms of a hole, the likeliest first.
    pub fn likeliest(&self, problem: &Problem, hole: Hole, most: usize, meter: &mut Meter) -> Vec<Term> {
        self.grow(problem, hole, most, meter);
        let bank = problem.bank();
        bank.entries(hole)
            .iter()
            .take(most)
            .take_while(|_| meter.spend(500))
            .map(|&entry| bank.cheapest(entry))
            .collect()
    }

    /// The `stroke` of a sketch with every combination of the likeliest terms in its holes, each with the price of those.
    pub fn completions(&self, problem: &Problem, stroke: &Term, meter: &mut Meter) -> Vec<(Bits, Term)> {
        let types = stroke.holes();
        let each = ((*FILLINGS_PER_TERM * self.room) as f64).powf(1.0 / types.len().max(1) as f64) as usize;
        let contexts = problem.bank().prior().holes_in(Context::of_clause("stroke"), stroke);
        let holes = types.into_iter().zip(contexts.into_iter().chain(std::iter::repeat(Context::ANYWHERE)));
        let combinations = holes.fold(vec![Vec::new()], |combinations: Vec<Vec<Term>>, (ty, context)| {
            let fillers = self.likeliest(problem, self.hole(problem, context, ty), each.max(1), meter);
            let longer = |terms: &Vec<Term>, filler: &Term| [&terms[..], std::slice::from_ref(filler)].concat();
            combinations.iter().flat_map(|terms| fillers.iter().map(move |filler| longer(terms, filler))).collect()
        });
        let filled = |terms: Vec<Term>| {
            let (bits, mut terms) = (terms.iter().map(Term::bits).sum(), terms.into_iter());
            Some((bits, stroke.filled(&mut |ty| terms.next().unwrap_or_else(|| Term::hole(ty)))?))
        };
        combinations.into_iter().take_while(|_| meter.spend(BUILDING_TICKS)).filter_map(filled).collect()
    }

    /// Up to `most` terms of a hole, without the constants, and with those twins that differ on a test input.
    pub fn columns_of(&self, problem: &Problem, hole: Hole, most: usize, meter: &mut Meter) -> Vec<Ranked> {
        self.grow(problem, hole, most, meter);
        let (bank, mut columns) = (problem.bank(), Vec::new());
        for (place, &entry) in bank.entries(hole).iter().enumerate().take(most) {
            let twins = bank.twins(entry, if 2 * place < most { *TWINS } else { 0 });
            let (mut seen, bits) = (FxHashSet::default(), bank.bits(hole, place));
            let terms = by_price(twins.into_iter().map(|twin| bank.term(twin)).collect(), Term::bits);
            for term in terms.into_iter().filter(|term| term.fact().is_none()) {
                let mut facts = Vec::with_capacity(self.count());
                facts.extend_from_slice(bank.facts(entry));
                let tests = &problem.readers[problem.demonstrations..];
                tests.iter().for_each(|reader| facts.extend_from_slice(&reader.column(&self.items, &term)));
                if !problem.spend(meter, 800 + facts.len() as Ticks) {
                    return columns;
                }
                if seen.insert(hash_of(&facts[self.shown..])) {
                    columns.push((*PRIOR_WEIGHT * bits + (1.0 - *PRIOR_WEIGHT) * term.bits(), Column { term, facts }));
                }
            }
        }
        columns
    }
}
