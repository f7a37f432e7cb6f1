//! What a sketch says of the pass that is sought: its kinds of item, and the parts of its clauses that are given.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::primitives::Named;
use crate::primitives::actions::Action;
use crate::program::prior::Repertoire;
use crate::program::rules::{Assembly, Clause, Extraction, Selection};
use crate::program::term::{Items, Node, Term, Variable};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;

/// The default says nothing, and so allows everything.
#[derive(Clone, Default)]
pub(super) struct Outline {
    /// Those that have holes, and one that is reopened.
    pub clauses: Vec<Clause>,
    pub extraction: Option<Extraction>,
    /// Whether only terms about the whole grid are sought, as for a canvas.
    pub is_canvas: bool,
    /// A stroke that was nearly right, to be varied.
    pub near: Option<Term>,
    pub repertoire: Rc<Repertoire>,
    /// What the sketch says already, and the bank may cheaply say again.
    pub leaves: Vec<(Items, Term)>,
}

/// The terms that a sketch gives for one sort of part, and whether others may be found too.
pub(super) struct Given<Part> {
    pub parts: Vec<Part>,
    pub is_open: bool,
}

impl<Part> Given<Part> {
    /// `None` stands for a part with holes.
    fn of(parts: impl Iterator<Item = Option<Part>>, is_open: bool) -> Given<Part> {
        let parts: Vec<Option<Part>> = parts.collect();
        Given { is_open: is_open || parts.iter().any(Option::is_none), parts: parts.into_iter().flatten().collect() }
    }
}

impl Outline {
    fn selections(&self) -> impl Iterator<Item = &Selection> {
        self.clauses.iter().map(|clause| &clause.selection).chain(self.extraction.iter().map(|it| &it.selection))
    }

    fn is_silent(&self) -> bool {
        self.selections().next().is_none() && !self.is_canvas
    }

    /// The kinds that are named.
    pub fn kinds(&self) -> IndexSet<Items, FxBuildHasher> {
        let named = self.selections().map(|selection| selection.items.clone()).filter(|items| !items.has_holes());
        named.chain(self.is_canvas.then(Items::whole_grid)).collect()
    }

    pub fn allows_any_kind(&self) -> bool {
        self.is_silent() || self.selections().any(|selection| selection.items.has_holes())
    }

    pub fn clauses_on<'a>(&'a self, items: &'a Items) -> impl Iterator<Item = &'a Clause> {
        self.clauses.iter().filter(move |clause| is_about(&clause.selection, items))
    }

    fn leaves_open(&self, items: &Items) -> bool {
        self.is_silent() || self.clauses_on(items).any(Clause::is_wide_open)
    }

    pub fn tests(&self, items: &Items) -> Given<Term> {
        let tests = self.selections().filter(|selection| is_about(selection, items)).flat_map(|it| &it.tests);
        let is_open = self.leaves_open(items) || self.extraction.iter().any(Extraction::is_wide_open);
        Given::of(tests.map(|test| (!test.has_holes()).then(|| test.clone())), is_open)
    }

    /// `None` is the stroke's own colours.
    pub fn inks(&self, items: &Items) -> Given<Option<Term>> {
        let whole = |clause: &Clause| Some(clause.ink.clone()).filter(|ink| !ink.iter().any(Term::has_holes));
        Given::of(self.clauses_on(items).map(whole), self.leaves_open(items))
    }

    /// These may have holes, but are more than a hole. Each comes with its clip.
    pub fn strokes(&self, items: &Items) -> Given<(Term, Option<Term>)> {
        let stroke = |clause: &Clause| (!clause.stroke.is_hole()).then(|| (clause.stroke.clone(), clause.clip.clone()));
        Given::of(self.clauses_on(items).map(stroke), self.is_silent())
    }

    /// The leaves that are pictures about `items`.
    pub fn pictures<'a>(&'a self, items: &'a Items) -> impl Iterator<Item = &'a Term> {
        self.leaves.iter().filter(move |(own, leaf)| own == items && leaf.ty() == Type::PICTURE).map(|it| &it.1)
    }

    /// Whether a stroke with holes for `items` begins with `action`.
    pub fn names_action(&self, items: &Items, action: Named<Action>) -> bool {
        let names = |stroke: &Term| matches!(stroke.node(), Node::Draw(own, _) if *own == action);
        self.clauses_on(items).any(|clause| clause.stroke.has_holes() && names(&clause.stroke))
    }

    /// The whole terms that are given for one slot of `action`. `None` leaves it empty.
    pub fn slot(&self, items: &Items, action: Named<Action>, slot: usize) -> Given<Option<Term>> {
        let Given { parts, is_open } = self.strokes(items);
        let given = |(stroke, _): &(Term, Option<Term>)| match stroke.node() {
            Node::Draw(own, terms) if *own == action => {
                Some(Some(terms[slot].clone()).filter(|term| !term.iter().any(Term::has_holes)))
            }
            _ => None,
        };
        Given::of(parts.iter().filter_map(given), is_open)
    }

    /// Whether all that is sought is known to paint in the background colour.
    pub fn only_erases(&self) -> bool {
        !self.is_silent() && self.clauses.iter().all(|clause| clause.ink == Some(Variable::Background.term()))
    }

    /// The clauses that are sought: one for each that is open, unless some `?` stands for any number.
    pub fn clause_count(&self) -> Option<usize> {
        (!self.clauses.is_empty() && !self.clauses.iter().any(Clause::is_wide_open)).then_some(self.clauses.len())
    }

    /// Whether it says both how many clauses are sought, and about what.
    pub fn is_counted(&self) -> bool {
        self.clause_count().is_some() && self.clauses.iter().all(|clause| !clause.selection.items.has_holes())
    }

    pub fn allows_pieces_of(&self, items: &Items) -> bool {
        self.is_silent() || self.extraction.iter().any(|extraction| is_about(&extraction.selection, items))
    }

    pub fn allows_assembly(&self, assembly: &Assembly) -> bool {
        let form = |it: &Assembly| (it.merged, it.cut, it.layout);
        self.extraction.as_ref().is_none_or(|it| it.is_wide_open() || form(&it.assembly) == form(assembly))
    }
}

/// The whole terms in `clauses` that take more to say than to point to.
pub(super) fn leaves<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Vec<(Items, Term)> {
    // The bank lists a cheaper term at once anyway.
    tunable! { const LEAST_BITS: Bits = 7.0; }
    let mut leaves: IndexSet<_, FxBuildHasher> = IndexSet::default();
    for clause in clauses {
        let mut add = |term: &Term| {
            let is_leaf = !term.has_holes() && !term.needs_turn() && term.target().is_none();
            leaves.extend(
                (is_leaf && term.bits() >= *LEAST_BITS).then(|| (clause.selection.items.clone(), term.clone())),
            );
        };
        clause.terms().for_each(|term| term.walk(&mut add));
    }
    leaves.into_iter().collect()
}

fn is_about(selection: &Selection, items: &Items) -> bool {
    selection.items == *items || selection.items.has_holes()
}

/// The action of a stroke that has nothing but holes in its slots.
pub(super) fn bare_action(stroke: &Term) -> Option<Named<Action>> {
    let Node::Draw(action, terms) = stroke.node() else { return None };
    terms.iter().flatten().all(Term::is_hole).then_some(*action)
}

/// `found` with the slots that `sketched` gives. `None` unless both have one action.
pub(super) fn conformed(found: &Term, sketched: &Term) -> Option<Term> {
    let (Node::Draw(action, terms), Node::Draw(wanted, given)) = (found.node(), sketched.node()) else { return None };
    let slot = |(found, given): (&Option<Term>, &Option<Term>)| {
        given.clone().filter(|given| !given.has_holes()).or_else(|| found.clone())
    };
    (action == wanted).then(|| Term::try_from(Node::Draw(*action, terms.iter().zip(given).map(slot).collect())).ok())?
}
