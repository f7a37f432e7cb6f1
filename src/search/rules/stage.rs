//! How wide each stage of the search is. A stage starts afresh, and takes about four times as long as the one before.

use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

pub(super) struct Stage {
    /// A kind of item is left out if it costs more than this,
    pub kind_bits: Bits,
    /// or if all grids together have more items of it.
    pub items: usize,
    /// Relations are used if no grid has more items than this.
    pub related: usize,
    /// Terms for one kind of item, and terms times items.
    pub terms: usize,
    pub facts: usize,
    pub tests_per_term: usize,
    /// Tests that a target may be filtered by, and targets.
    pub filters: usize,
    pub targets: usize,
    /// The work of trying actions or layouts on one kind of item, and of choosing one clause.
    pub drawing: Ticks,
    pub choosing: Ticks,
    /// Inks tried for a proposal, tests in a condition, and unfinished conditions carried on.
    pub inks: usize,
    pub tests: usize,
    pub drafts: usize,
    /// Clauses in a pass, clauses tried under each cover, covers carried on, and fresh starts from the best.
    pub clauses: usize,
    pub choices: usize,
    pub beam: usize,
    pub restarts: usize,
    /// The search ends after this stage if it has a program as cheap as this: a wider one would hardly beat it.
    pub enough_bits: Bits,
}

impl Stage {
    pub const COUNT: usize = 6;

    pub fn new(level: usize) -> Stage {
        let (doubled, quadrupled) = (1 << level, 1 << (2 * level));
        Stage {
            kind_bits: if level == 0 { 4.0 } else { Bits::MAX },
            items: 1500 * quadrupled,
            related: 30 * doubled,
            terms: 80 * doubled,
            facts: 40_000 * quadrupled,
            tests_per_term: 6 + 2 * level,
            filters: 4 + 4 * level,
            targets: 12 * doubled,
            drawing: 3 * TICKS_PER_MILLISECOND * quadrupled as Ticks,
            choosing: 2 * TICKS_PER_MILLISECOND * 3u64.pow(level as u32),
            inks: 2 + level,
            tests: 2 + level.div_ceil(2),
            drafts: 2 + 2 * level,
            clauses: 5 + level,
            choices: 3 + level,
            beam: 1 + level,
            restarts: 2 + 2 * level,
            enough_bits: 15.0 + 15.0 * level as Bits,
        }
    }
}
