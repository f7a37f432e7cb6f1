//! How wide a visit is: the quotas at each level.

use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{TICKS_PER_MILLISECOND, Ticks};

/// Two more levels double the work.
pub(super) type Level = i32;

/// The usual step from one visit of a sketch to the next.
pub(super) const STRIDE: Level = 4;
tunable! {
    /// The first visit is at level 0, but its dearer kinds of item are searched more narrowly still.
    const NARROWEST: Level = -2;
    /// A kind of item of this price and promise is searched at the stage's own level. Each bit less doubles its work.
    pub(super) const USUAL_KIND_BITS: Bits = 4.0;
    pub(super) const USUAL_PROMISE: f32 = 0.4;
}

tunable! {
    // The quotas of a stage at level 0. Each is described at its field.
    const ITEMS: f64 = 1500.0;
    const PAIRS: f64 = 900.0;
    const FACTS: f64 = 40_000.0;
    const EARLY_TERMS: f64 = 56.0;
    const TERMS: f64 = 80.0;
    const EARLY_TARGETS: f64 = 5.0;
    const TARGETS: f64 = 8.0;
    const PATIENCE: f64 = 8.0;
    const TESTS_PER_TERM: usize = 6;
    const FILTERS: usize = 4;
    const SOLUTIONS: usize = 2;
    const INKS: usize = 2;
    const TESTS: usize = 2;
    const DRAFTS: usize = 2;
    const CLAUSES: usize = 5;
    const CHOICES: usize = 3;
    const BEAM: usize = 2;
    const RESTARTS: usize = 2;
    const FOLLOWED: usize = 2;
    const MOST_BITS: usize = 110;
    const SLACK_BITS: usize = 10;
    const FURTHER_SLACK_BITS: usize = 3;
    const SAMPLES: f64 = 8.0;
    const EARLY_LAYOUT_BITS: Bits = 6.0;
    const FIRST_LISTING: Level = 3;
    // These are in millions of ticks.
    const EARLY_DRAWING: f64 = 4.5;
    const DRAWING: f64 = 3.0;
    const CHOOSING: f64 = 3.0;
    const READING: f64 = 2.0;
    const LISTING: f64 = 1.0;
}

pub(super) struct Stage {
    level: Level,
    /// The levels by which it is ahead in the sorts of thing that it tries, though not in how many.
    head_start: Level,
    /// A kind of item is left out if all grids together have more items of it.
    pub items: usize,
    /// Whether the plain kinds of item are rated on the task.
    pub rates_kinds: bool,
    /// The inferred kinds of item that are searched besides the plain ones.
    pub inferred_kinds: usize,
    /// Inferred items are related to if no demonstration has more pairs of items than this.
    pub pairs: usize,
    /// Terms for one kind of item, and terms times items.
    pub terms: usize,
    pub facts: usize,
    pub tests_per_term: usize,
    /// The measure of the short lists that witnesses and layouts try, and that of the targets.
    pub filters: usize,
    pub targets: usize,
    /// Dictionaries that one kind of item may look things up in.
    pub joins: usize,
    /// Whether colours are looked for along carriers, and passes are repeated.
    pub unrolls: bool,
    /// Whether shorthands are tried with computed pictures and turns.
    pub computes_slots: bool,
    /// Layouts are tried up to this price.
    pub layout_bits: Bits,
    /// The work of trying actions or layouts on one kind of item, and of choosing one clause.
    pub drawing: Ticks,
    pub choosing: Ticks,
    /// The work of reading strokes off the outputs, for one kind of item.
    pub reading: Ticks,
    /// Terms kept for a slot.
    pub solutions: usize,
    /// Whether a clause may be wrong on a few cells, or leave its test or its ink to the bank.
    pub is_tolerant: bool,
    /// An action is given up after this many useless strokes for each item.
    pub patience: usize,
    /// Proposals that are looked at before any is given a condition.
    pub previews: usize,
    /// Inks tried for a proposal, tests in a condition, and unfinished conditions carried on.
    pub inks: usize,
    pub tests: usize,
    pub drafts: usize,
    /// Clauses in a pass, clauses tried under each cover, covers carried on, and fresh starts from the best.
    pub clauses: usize,
    pub choices: usize,
    pub beam: usize,
    pub restarts: usize,
    /// Partial covers kept for each number of clauses, and results that get children.
    pub rivals: usize,
    pub followed: usize,
    /// Slots this far inside a stroke are reopened.
    pub depth: usize,
    /// Repertoires that a sketch is tried with.
    pub samples: usize,
    /// The work of listing kinds of item, pictures or first passes.
    pub listing: Ticks,
    /// A filling dearer than this has more likely learned the demonstrations by heart than a wider visit would.
    pub most_bits: Bits,
    /// How much dearer than its sketch's cheapest fit a program may be, as a second opinion.
    pub slack_bits: Bits,
}

impl Stage {
    pub fn new(level: Level) -> Stage {
        Stage::with_head_start(level, 0)
    }

    pub fn with_head_start(level: Level, head_start: Level) -> Stage {
        Stage::sized(level, head_start, level + head_start <= STRIDE)
    }

    fn sized(level: Level, head_start: Level, is_early: bool) -> Stage {
        const QUARTER_DOUBLINGS: [f64; STRIDE as usize] = [1.0, 1.19, 1.41, 1.68];
        let ripeness = level + head_start;
        let strides = (ripeness / STRIDE).max(0) as usize;
        let width = QUARTER_DOUBLINGS[level.rem_euclid(STRIDE) as usize] * 2f64.powi(level.div_euclid(STRIDE));
        let wider = |least: f64| (least * width) as usize;
        let larger = |least: f64| (least * width * width) as usize;
        let longer = |least: usize, by: usize| least + by * level.max(0) as usize / STRIDE as usize;
        // Most easy tasks fall to a plain term and the right stroke, so the first stages draw more and compute less.
        let (terms, targets, drawing) =
            if is_early { (*EARLY_TERMS, *EARLY_TARGETS, *EARLY_DRAWING) } else { (*TERMS, *TARGETS, *DRAWING) };
        Stage {
            level,
            head_start,
            items: larger(*ITEMS).max(*ITEMS as usize),
            rates_kinds: ripeness >= 2,
            inferred_kinds: if ripeness <= STRIDE { 0 } else { 5 * ripeness as usize / STRIDE as usize },
            pairs: larger(*PAIRS).max(*PAIRS as usize),
            terms: wider(terms),
            facts: larger(*FACTS),
            tests_per_term: longer(*TESTS_PER_TERM, 2),
            filters: longer(*FILTERS, 4),
            targets: wider(targets),
            joins: if ripeness < 2 { 0 } else { longer(1, 2) },
            computes_slots: ripeness >= 2 * STRIDE,
            unrolls: ripeness >= STRIDE,
            layout_bits: if ripeness < STRIDE { *EARLY_LAYOUT_BITS } else { Bits::MAX },
            drawing: larger(drawing * TICKS_PER_MILLISECOND as f64) as Ticks,
            choosing: (*CHOOSING * TICKS_PER_MILLISECOND as f64 * width * width.sqrt()) as Ticks,
            reading: if ripeness < 2 { 0 } else { larger(*READING * TICKS_PER_MILLISECOND as f64) as Ticks },
            solutions: *SOLUTIONS + strides / 3,
            is_tolerant: ripeness >= 2 * STRIDE - 2,
            patience: wider(*PATIENCE),
            previews: longer(0, 24),
            inks: longer(*INKS, 1),
            tests: *TESTS + strides.div_ceil(2),
            drafts: longer(*DRAFTS, 2),
            clauses: longer(*CLAUSES, 1),
            choices: longer(*CHOICES, 1),
            beam: longer(*BEAM, 1),
            restarts: longer(*RESTARTS, 2),
            rivals: 1 + strides / 2,
            followed: longer(*FOLLOWED, 2),
            depth: 3 + strides / 4,
            samples: if level < 2 { 0 } else { wider(*SAMPLES) },
            listing: if level < *FIRST_LISTING { 0 } else { larger(*LISTING * TICKS_PER_MILLISECOND as f64) as Ticks },
            most_bits: longer(*MOST_BITS, 15) as Bits,
            slack_bits: longer(*SLACK_BITS, *FURTHER_SLACK_BITS) as Bits,
        }
    }

    /// The stage for a plain kind of item of this price: wider for a cheap or promising kind, and none yet for a dear one.
    pub fn of_kind(&self, bits: Bits, promise: Option<f32>) -> Option<Stage> {
        let promise = promise.filter(|_| bits >= *USUAL_KIND_BITS).unwrap_or(*USUAL_PROMISE);
        self.ahead_by(2.0 * (*USUAL_KIND_BITS - bits) + 4.0 * (promise - *USUAL_PROMISE))
    }

    /// The stage for an inferred kind of item. Most are of no use, so only a clear promise earns a wide one.
    pub fn of_prospect(&self, promise: f32) -> Option<Stage> {
        self.ahead_by(2.0 - 12.0 * (1.0 - promise))
    }

    /// The stage for a kind of item that is the only one searched.
    pub fn of_focus(&self) -> Stage {
        Stage::with_head_start(self.level + STRIDE - 1, self.head_start)
    }

    pub fn level(&self) -> Level {
        self.level
    }

    fn ahead_by(&self, levels: f32) -> Option<Stage> {
        let level = self.level + levels.round() as Level;
        (level >= *NARROWEST).then(|| Stage::sized(level, self.head_start, self.level + self.head_start <= STRIDE))
    }
}
