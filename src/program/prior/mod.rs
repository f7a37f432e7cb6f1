//! The prior: a probability for every program of rules or layers, given a task. It orders a search, and is no price.
//!
//! A program is a run of choices, each from a menu that the registry fills. Their probabilities come from counts over
//! the corpus.

mod choices;
mod counts;
mod estimate;
mod grammar;
mod menu;
mod repertoire;
mod survey;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use anyhow::Result;
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::Program;
use super::term::Term;
use crate::grid::Task;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::work::Ticks;
use choices::Speller;
pub(crate) use choices::{Choice, Context};
use counts::Counts;
pub(crate) use grammar::{Production, Types};
pub(crate) use menu::Menu;
pub(crate) use repertoire::Repertoire;
use survey::Survey;

/// A prior is measured on each of so many parts of a corpus, when fitted to the others.
pub(crate) const FOLDS: usize = 5;

/// The fold of a task. It is the same on any machine and in any version.
pub(crate) fn fold_of(id: &str) -> usize {
    let hash = Sha256::digest(id);
    usize::from(u16::from_be_bytes([hash[0], hash[1]])) % FOLDS
}

/// The default has counted nothing. It prints as the text that [`Prior::read`] takes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prior {
    counts: Arc<Counts>,
    plain: Arc<PlainLists>,
}

/// The lists that are the same for any task and parent, by slot. Most are, so all tasks share them.
type PlainLists = Mutex<FxHashMap<(Context, Menu), Chances>>;

impl Prior {
    /// The one that is built in, read on first use.
    pub fn compiled() -> &'static Prior {
        static COMPILED: LazyLock<Prior> =
            LazyLock::new(|| Prior::read(include_str!("counts.tsv")).expect("a test has read the built-in counts"));
        &COMPILED
    }

    pub fn read(text: &str) -> Result<Prior> {
        Counts::read(text).map(Prior::of)
    }

    fn of(counts: Counts) -> Prior {
        Prior { counts: counts.into(), plain: Arc::default() }
    }

    /// The paper's models are passed over.
    pub fn fit<'a>(examples: impl IntoIterator<Item = (&'a Program, &'a Task)>) -> Prior {
        let mut counts = Counts::default();
        for (program, task) in examples {
            let (survey, choices) = (Survey::of(task), Speller::spelled(program).unwrap_or_default().choices);
            choices.into_iter().for_each(|choice| counts.learn(choice, &survey));
        }
        counts.prune();
        Prior::of(counts)
    }

    pub fn given(&self, task: &Task) -> TaskPrior {
        TaskPrior { prior: self.clone(), survey: Survey::of(task), known: Mutex::default(), effort: 0.into() }
    }
}

impl fmt::Display for Prior {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "# The prior's counts, as `arcpress lab prior fit` wrote them. See docs/prior.md.\n{}", self.counts)
    }
}

/// Each production of a menu, with its probability.
type Chances = Arc<[(Production, f32)]>;

/// The prior for one task. It remembers each list that it has worked out, so keep it while the task lasts.
pub(crate) struct TaskPrior {
    prior: Prior,
    survey: Survey,
    known: Mutex<FxHashMap<(Context, Menu), Chances>>,
    effort: AtomicU64,
}

impl TaskPrior {
    /// The work of a question, without that of the lists of productions which have to be worked out for it.
    pub const QUESTION_TICKS: Ticks = 4000;
    const PLAIN_TICKS: Ticks = 1500;
    const LIST_TICKS: Ticks = 6000;
    const ENTRY_TICKS: Ticks = 80;

    /// `None` for the paper's models, and for what lies beyond the menus, such as lists that nest five deep.
    pub fn bits(&self, program: &Program) -> Option<Bits> {
        Some(self.itemised(program)?.iter().map(|(_, bits)| bits).sum())
    }

    /// The choices that make a program, each with its bits.
    pub fn itemised(&self, program: &Program) -> Option<Vec<(Choice, Bits)>> {
        let choices = Speller::spelled(program)?.choices;
        choices.into_iter().map(|choice| Some((choice, self.choice_bits(choice)?))).collect()
    }

    /// The context of the first term that `sketch` leaves open.
    pub fn first_hole(&self, sketch: &Program) -> Option<Context> {
        Speller::spelled(sketch)?.holes.first().copied()
    }

    /// The contexts of the holes of a term.
    pub fn holes_in(&self, context: Context, term: &Term) -> Vec<Context> {
        let mut speller = Speller::default();
        speller.term(context, term);
        speller.holes
    }

    /// The work of the lists that were worked out since this was last asked.
    pub fn take_effort(&self) -> Ticks {
        self.effort.swap(0, Ordering::Relaxed)
    }

    /// The slot alone, if the counts know nothing more of terms of this type there. Such holes can be filled alike.
    pub fn plainest(&self, context: Context, ty: Type) -> Context {
        let is_silent =
            [Menu::Term(ty), Menu::Constant(ty)].iter().all(|&menu| self.prior.counts.is_silent(context, menu));
        if is_silent { context.slot_alone() } else { context }
    }

    /// Among the terms of its type, with nothing before it that it could use again.
    pub fn term_bits(&self, context: Context, term: &Term) -> Option<Bits> {
        let mut speller = Speller::default();
        speller.term(context, term);
        speller.choices.into_iter().map(|choice| self.choice_bits(choice)).sum()
    }

    /// The productions of `menu`, the likeliest first. Their probabilities are above zero, and sum to one.
    pub fn productions(&self, context: Context, menu: Menu) -> Chances {
        let listed = || {
            // The work is counted alike whether or not another task has done it.
            if menu != Menu::Constant(Type::COLOR) && self.prior.counts.is_silent(context, menu) {
                self.effort.fetch_add(TaskPrior::PLAIN_TICKS, Ordering::Relaxed);
                let mut plain = self.prior.plain.lock().unwrap_or_else(PoisonError::into_inner);
                return plain
                    .entry((context.slot_alone(), menu))
                    .or_insert_with(|| self.worked_out(context, menu))
                    .clone();
            }
            let chances = self.worked_out(context, menu);
            self.effort
                .fetch_add(TaskPrior::LIST_TICKS + TaskPrior::ENTRY_TICKS * chances.len() as Ticks, Ordering::Relaxed);
            chances
        };
        self.known.lock().unwrap_or_else(PoisonError::into_inner).entry((context, menu)).or_insert_with(listed).clone()
    }

    fn worked_out(&self, context: Context, menu: Menu) -> Chances {
        let entries = menu.entries();
        let probabilities = self.prior.counts.probabilities(context, menu, &entries, &self.survey);
        // Positive floats order as their bits do.
        let key = |(place, chance): (u64, &f32)| u64::from(!chance.to_bits()) << u32::BITS | place;
        let mut order: Vec<u64> = (0..).zip(&probabilities).map(key).collect();
        order.sort_unstable();
        order
            .into_iter()
            .map(|key| key as u32 as usize)
            .map(|at| (entries.productions[at], probabilities[at]))
            .collect()
    }

    fn choice_bits(&self, Choice { context, menu, chosen }: Choice) -> Option<Bits> {
        self.productions(context, menu).iter().find(|entry| entry.0 == chosen).map(|entry| entry.1.recip().log2())
    }
}
