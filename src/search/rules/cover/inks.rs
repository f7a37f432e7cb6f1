//! The inks that a clause may have: a stroke's own colours, a constant, a term, or a table.

use std::cell::LazyCell;

use fixedbitset::FixedBitSet;

use crate::grid::{Color, Mask, members};
use crate::program::term::Term;
use crate::search::holes::Example;
use crate::search::holes::tables::{self, Cases};
use crate::search::rules::outline::Given;
use crate::search::rules::problem::{Goal, Problem};
use crate::search::rules::strokes::{Inks, OWN, ink};
use crate::search::rules::vocabulary::{Column, Vocabulary};
use crate::search::rules::width::Width;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::{self, Bits};
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// An ink for each item: one bit of [`Inks`], or none where it has no value.
#[derive(Clone)]
pub(super) struct Inking {
    pub term: Option<Term>,
    pub bits: Bits,
    pub inks: Vec<Inks>,
}

impl Inking {
    pub fn new(term: Term, colors: impl Iterator<Item = Fact>) -> Inking {
        let inks = colors.map(|fact| ink(Color::try_from(fact).ok())).collect();
        Inking { bits: term.bits(), term: Some(term), inks }
    }

    /// A hole, with which each of the `gainers` gets a colour that it `allows`. Any other item that paints has to be shut out.
    pub fn open(allows: &[Inks], gainers: impl Iterator<Item = usize>) -> Inking {
        const NO_COLOR: Inks = OWN >> 1;
        let mut inks = vec![NO_COLOR; allows.len()];
        gainers.for_each(|item| inks[item] |= allows[item] & !OWN);
        Inking { term: Some(Term::hole(Type::COLOR)), bits: 0.0, inks }
    }

    fn own_colors(vocabulary: &Vocabulary) -> Inking {
        Inking { term: None, bits: 0.0, inks: vec![OWN; vocabulary.shown] }
    }

    /// Those that a sketch gives, which cost the search nothing, and the plain ones if it leaves an ink open.
    pub fn all(problem: &Problem, vocabulary: &Vocabulary) -> Vec<Inking> {
        let Given { parts: given, is_open } = problem.outline.inks(&vocabulary.items);
        let free = |term: Term| {
            let colors = vocabulary.facts(problem, &term).into_iter().take(vocabulary.shown);
            Inking { bits: 0.0, ..Inking::new(term, colors) }
        };
        // A pattern of one colour is read off as a shape and an ink, though a sketch may have the colour in the stroke.
        let others = match (is_open, given.contains(&None)) {
            (true, _) => Inking::plain(problem, vocabulary),
            (false, true) => Inking::constants(problem, vocabulary).collect(),
            (false, false) => Vec::new(),
        };
        given.into_iter().map(|ink| ink.map_or_else(|| Inking::own_colors(vocabulary), free)).chain(others).collect()
    }

    /// Each colour that the outputs add.
    fn constants(problem: &Problem, vocabulary: &Vocabulary) -> impl Iterator<Item = Inking> {
        let is_added = |&color: &usize| problem.goals.iter().any(|goal| goal.layers[color].intersects(&goal.changed));
        let inking =
            |color| Inking::new(Term::constant(Type::COLOR, color), std::iter::repeat_n(color, vocabulary.shown));
        (0..10).filter(is_added).map(|color| color as Fact).map(inking)
    }

    /// The stroke's own colours, the constants and the colour terms.
    fn plain(problem: &Problem, vocabulary: &Vocabulary) -> Vec<Inking> {
        let mut inkings = vec![Inking::own_colors(vocabulary)];
        inkings.extend(Inking::constants(problem, vocabulary));
        let terms = vocabulary.of_type(Type::COLOR).take(vocabulary.width.terms() / 2);
        inkings.extend(
            terms.map(|column| Inking::new(column.term.clone(), column.facts[..vocabulary.shown].iter().copied())),
        );
        inkings.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        inkings
    }

    /// Tables from a term's values to the colours that some items need, where these differ.
    pub fn tables(
        needs: impl Iterator<Item = (usize, Inks)> + Clone,
        vocabulary: &Vocabulary,
        width: Width,
        is_affordable: impl Fn(Bits) -> bool,
        meter: &mut Meter,
    ) -> Vec<Inking> {
        let colors = needs.clone().fold(0, |all, (_, need)| all | need).count_ones();
        let least_bits = colors as Bits * (bits::COLOR + 2.0);
        let example = |(item, need)| Example { item, allowed: members(need).map(Fact::from).collect() };
        let examples = LazyCell::new(|| needs.clone().map(example).collect::<Vec<_>>());
        let table = |key: &Column| {
            let is_learned = |cases: &Cases| cases.len() < examples.len() && cases[0].0 != UNDEFINED;
            let cases = tables::cases(key.term.ty(), &key.facts, &*examples).filter(is_learned)?;
            let color = |fact: &Fact| cases.iter().find(|case| case.0 == *fact).map_or(UNDEFINED, |case| case.1[0]);
            let colors = key.facts[..vocabulary.shown].iter().map(color);
            Some(Inking::new(tables::table(&key.term, Type::COLOR, &cases)?, colors))
        };
        let keys = vocabulary
            .columns
            .iter()
            .take(width.terms() / 2)
            .filter(|key| colors > 1 && is_affordable(least_bits + key.term.bits()));
        let tables: Vec<Inking> = keys.take_while(|_| meter.spend(150)).filter_map(table).take(width.beam()).collect();
        meter.spend((tables.len() * (300 + 10 * vocabulary.shown)) as Ticks);
        tables
    }
}

/// The items that are given an ink which they do not allow.
#[inline(always)]
pub(super) fn spoiling(allowed: &[Inks], given: &[Inks]) -> FixedBitSet {
    const WORD: usize = usize::BITS as usize;
    let mut items = FixedBitSet::with_capacity(allowed.len());
    for (word, (allowed, given)) in items.as_mut_slice().iter_mut().zip(allowed.chunks(WORD).zip(given.chunks(WORD))) {
        for (item, (allowed, &ink)) in allowed.iter().zip(given).enumerate() {
            *word |= usize::from((ink != 0) & (allowed & ink == 0)) << item;
        }
    }
    items
}

/// The inks that get all of `cells` right. In the stroke's own colours, those of `wrong` are not.
#[inline(always)]
pub(super) fn wholly_right(cells: &Mask, wrong: &Mask, goal: &Goal) -> Inks {
    ink(goal.sole_color(cells)) | if wrong.intersects(cells) { 0 } else { OWN }
}

/// The same for most of them.
#[inline(always)]
pub(super) fn mostly_right(cells: &Mask, wrong: &Mask, goal: &Goal) -> Inks {
    // Under a half, so that at most one colour suits.
    tunable! { const CELLS_PER_SLIP: i32 = 3; }
    let slips = cells.count() / *CELLS_PER_SLIP;
    let suits = |layer: &Mask| layer.intersects(cells) && (*cells - *layer).count() <= slips;
    let color = goal.layers.iter().position(suits).map(|color| color as Color);
    ink(color) | if (*cells & *wrong).count() <= slips { OWN } else { 0 }
}
