//! A program as the choices that make it, from the top down and from left to right.
//!
//! Each menu follows from the choices before it, and the choices give the program back. So the product of their
//! probabilities is that of the program. Fitting counts these choices, and pricing adds up their bits.

mod programs;
mod terms;

use std::sync::LazyLock;

use super::grammar::Production;
use super::menu::Menu;
use crate::program::term::{Items, Term};

pub(super) const TOP: Production = Production::Word("program");

/// Where a choice is made: all that is known of the program there, as far as the prior cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    pub parent: Production,
    pub slot: &'static str,
    /// Whether it is a part of a stack, or an argument of a call about the whole grid. Those are counted apart, since
    /// they are many, and unlike an item's.
    pub is_of_grid: bool,
    pub hints: Hints,
}

/// What lies further off than the parent. Any may be left out, as by an enumerator that serves many holes at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Hints {
    /// The form of the pass before this one.
    pub pass: Option<Production>,
    /// The kind of item that terms are about.
    pub kind: Option<Production>,
    /// The top of the part before this one: for an ink the stroke's, and for a clause that of the stroke before.
    pub elder: Option<Production>,
    /// The top of the last term of this type that the program had in such a slot of such a parent.
    pub last: Option<Production>,
}

impl Hints {
    /// Those that are given, and have rows of counts.
    pub(super) fn named(self) -> impl Iterator<Item = (&'static str, Production)> {
        let all = [("pass", self.pass), ("kind", self.kind), ("elder", self.elder)];
        all.into_iter().filter_map(|(name, hint)| Some((name, hint?)))
    }
}

impl Context {
    /// No program has this place, so only the widest counts speak for it.
    pub const ANYWHERE: Context = Context::of_slot("");

    pub const fn new(parent: Production, slot: &'static str) -> Context {
        Context { parent, slot, is_of_grid: false, hints: Hints { pass: None, kind: None, elder: None, last: None } }
    }

    /// A slot of this name, under any parent.
    pub const fn of_slot(slot: &'static str) -> Context {
        Context::new(TOP, slot)
    }

    /// This slot under any parent.
    pub(super) fn slot_alone(self) -> Context {
        Context { is_of_grid: self.is_of_grid, ..Context::of_slot(self.slot) }
    }

    /// A part of a clause in a first pass: its `items`, `test`, `stroke`, `ink` or `clip`.
    pub fn of_clause(slot: &'static str) -> Context {
        Context {
            hints: Hints { pass: Some(TOP), ..Hints::default() },
            ..Context::new(Production::Word("clause"), slot)
        }
    }

    /// A slot of a production that was chosen here.
    pub fn below(self, parent: Production, slot: &'static str) -> Context {
        static WHOLE: LazyLock<Production> = LazyLock::new(|| Production::Kind(Items::whole_grid().kind));
        let is_whole = self.hints.kind == Some(*WHOLE);
        Context { hints: Hints { elder: None, last: None, ..self.hints }, ..Context::within(parent, slot, is_whole) }
    }

    /// A slot of a term that `is_whole`, and so is about the whole grid, or that is about an item.
    pub fn within(parent: Production, slot: &'static str, is_whole: bool) -> Context {
        Context { is_of_grid: is_whole && matches!(parent, Production::Call(..)), ..Context::new(parent, slot) }
    }

    /// A part of a stack: a `paint`, a `stencil`, or what its `height` goes by.
    pub fn of_stack(slot: &'static str) -> Context {
        Context { is_of_grid: true, ..Context::new(Production::Word("stack"), slot).about(&Items::whole_grid()) }
    }

    /// Another slot of the same parent.
    pub fn beside(self, slot: &'static str) -> Context {
        Context { slot, hints: Hints { last: None, ..self.hints }, ..self }
    }

    pub fn after(self, elder: Option<Production>) -> Context {
        Context { hints: Hints { elder, ..self.hints }, ..self }
    }

    pub fn about(self, items: &Items) -> Context {
        Context { hints: Hints { kind: Some(Production::Kind(items.kind)), ..self.hints }, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub context: Context,
    pub menu: Menu,
    pub chosen: Production,
}

/// Lists choices, and remembers what a later part may use again.
#[derive(Default)]
pub(super) struct Speller {
    pub choices: Vec<Choice>,
    /// Where a sketch leaves a term open.
    pub holes: Vec<Context>,
    terms: Vec<Term>,
    kinds: Vec<Items>,
}

impl Speller {
    fn choose(&mut self, context: Context, menu: Menu, chosen: Production) {
        self.choices.push(Choice { context, menu, chosen });
    }

    fn word(&mut self, context: Context, words: &'static [&'static str], place: usize) -> Production {
        let chosen = Production::Word(words[place]);
        self.choose(context, Menu::Words(words), chosen);
        chosen
    }

    fn whether(&mut self, context: Context, is_so: bool) -> bool {
        self.choose(context, Menu::YES_OR_NO, Production::Word(if is_so { "yes" } else { "no" }));
        is_so
    }

    fn index(&mut self, context: Context, count: usize, index: usize) {
        self.choose(context, Menu::Index(count), Production::number(index as i64));
    }

    /// Says whether a list goes on after `count` entries.
    fn goes_on(&mut self, context: Context, count: usize, goes_on: bool) {
        self.word(Context { parent: counted(count), ..context }, &["end", "more"], goes_on.into());
    }

    /// Before each entry, and after the last, says whether one follows.
    fn each<Entry>(&mut self, context: Context, entries: &[Entry], mut spell: impl FnMut(&mut Speller, &Entry)) {
        for (count, entry) in entries.iter().enumerate() {
            self.goes_on(context, count, true);
            spell(self, entry);
        }
        self.goes_on(context, entries.len(), false);
    }

    /// Says whether this is one of `count` earlier things, and if so how far back.
    fn recalls(&mut self, context: Context, what: &'static str, count: usize, back: Option<usize>) -> bool {
        if count > 0 {
            self.word(context, &["new", "again"], back.is_some().into());
        }
        back.inspect(|&back| self.index(context.below(counted(count), what), count, back)).is_some()
    }
}

/// A length as a parent. Few lists are longer than three, so the longer ones share their counts.
fn counted(count: usize) -> Production {
    Production::number(count.min(3) as i64)
}
