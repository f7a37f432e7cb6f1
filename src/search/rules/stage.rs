//! How wide each stage of the search is. A stage starts afresh, and takes about four times as long as the one before.

use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

pub(super) struct Stage {
    /// A kind of item is left out if it costs more than this,
    pub kind_bits: Bits,
    /// or if all grids together have more items of it.
    pub items: usize,
    /// Items relate to those of another kind only if it costs no more than this.
    pub other_kind_bits: Bits,
    /// Relations are used if no grid has more pairs of items than this.
    pub pairs: usize,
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
    /// An action is given up after this many useless strokes for each item.
    pub patience: usize,
    /// Inks tried for a proposal, tests in a condition, and unfinished conditions carried on.
    pub inks: usize,
    pub tests: usize,
    pub drafts: usize,
    /// Clauses in a pass, clauses tried under each cover, covers carried on, and fresh starts from the best.
    pub clauses: usize,
    pub choices: usize,
    pub beam: usize,
    pub restarts: usize,
    /// A program dearer than this has more likely learned the demonstrations by heart than a wider stage would.
    pub most_bits: Bits,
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
            other_kind_bits: [0.0, 4.0, 4.0].get(level).copied().unwrap_or(Bits::MAX),
            pairs: 900 * quadrupled,
            terms: 80 * doubled,
            facts: 40_000 * quadrupled,
            tests_per_term: 6 + 2 * level,
            filters: 4 + 4 * level,
            targets: 8 * doubled,
            drawing: 4 * TICKS_PER_MILLISECOND * quadrupled as Ticks,
            choosing: 3 * TICKS_PER_MILLISECOND * 3u64.pow(level as u32),
            patience: 8 * doubled,
            inks: 2 + level,
            tests: 2 + level.div_ceil(2),
            drafts: 2 + 2 * level,
            clauses: 5 + level,
            choices: 3 + level,
            beam: 2 + level,
            restarts: 2 + 2 * level,
            most_bits: 110.0 + 35.0 * level as Bits,
            enough_bits: 20.0 + 12.0 * level as Bits,
        }
    }
}
