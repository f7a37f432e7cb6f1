//! A record of what the searches for covers had to choose from, so that the lab can tell where a program was lost.
//!
//! It is kept only while the lab asks for it, and changes nothing in the search.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;

use super::problem::Problem;
use super::strokes::Proposals;
use super::vocabulary::Vocabulary;
use crate::program::rules::Reach;
use crate::program::term::{Items, Reader, Term};
use crate::value::bits::Bits;

/// One search for a cover.
pub(crate) struct Trace {
    /// The grids that it began with: the demonstrations', then the tests'.
    pub readers: Vec<Reader>,
    pub kinds: Vec<KindTrace>,
    /// How much dearer than the cheapest fit a cover could be.
    pub slack_bits: Bits,
}

/// What was at hand for one kind of item.
pub(crate) struct KindTrace {
    pub items: Items,
    /// Those that the outputs bore out.
    pub strokes: Vec<(Term, Reach)>,
    pub terms: Vec<Term>,
    /// For each test, the items of all grids that pass it.
    pub tests: Vec<FixedBitSet>,
}

thread_local! {
    static TRACES: RefCell<Option<Vec<Trace>>> = const { RefCell::new(None) };
}

/// What `search` returns, and the traces that it leaves on this thread.
pub(crate) fn traced<Result>(search: impl FnOnce() -> Result) -> (Result, Vec<Trace>) {
    TRACES.set(Some(Vec::new()));
    (search(), TRACES.take().unwrap_or_default())
}

pub(super) fn record(problem: &Problem, slack_bits: Bits, vocabularies: &[Vocabulary], proposals: &Proposals) {
    let of_kind = |(index, vocabulary): (usize, &Vocabulary)| {
        let own = proposals.proposals.iter().filter(|proposal| proposal.vocabulary == index);
        let given_inks = problem.outline.inks(&vocabulary.items).parts.into_iter().flatten();
        KindTrace {
            items: vocabulary.items.clone(),
            strokes: own.map(|proposal| (proposal.stroke.clone(), proposal.reach)).collect(),
            terms: vocabulary.columns.iter().map(|column| column.term.clone()).chain(given_inks).collect(),
            tests: vocabulary.predicates.iter().map(|predicate| predicate.holds.clone()).collect(),
        }
    };
    TRACES.with_borrow_mut(|traces| {
        if let Some(traces) = traces {
            let readers = problem.readers.iter().map(Reader::afresh).collect();
            let kinds = vocabularies.iter().enumerate().map(of_kind).collect();
            traces.push(Trace { readers, kinds, slack_bits });
        }
    });
}
