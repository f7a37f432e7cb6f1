//! The strokes that differ from a given one in one place, and the plain terms that are tried in a place.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bank::Bank;
use crate::grid::{CLEAR, Directions, Symmetry, Vector, members, vector};
use crate::primitives::actions::Action;
use crate::primitives::{Function, Named};
use crate::program::term::{Node, Term};
use crate::search::by_price;
use crate::search::rules::problem::Problem;
use crate::search::rules::strokes::functions_of_the_item;
use crate::search::rules::vocabulary::{Predicate, Vocabulary, calls_on};
use crate::value::{End, Type};
use crate::work::{Meter, Ticks};

const BUILDING_TICKS: Ticks = 600;

/// `stroke` with another term in one slot, with a function applied to it, or cut down to a picture.
pub(in crate::search::rules) fn variants(
    problem: &Problem,
    vocabulary: &Vocabulary,
    stroke: &Term,
    meter: &mut Meter,
) -> Vec<Term> {
    let mut varier = Varier { problem, vocabulary, bank: Bank::new(problem, vocabulary), meter };
    let mut variants = varier.within(stroke, vocabulary.stage.depth);
    if stroke.ty() == Type::PICTURE {
        let clips = varier.fillers(Type::PICTURE).into_iter().take(vocabulary.room / 4);
        variants.extend(clips.map(|clip| Term::named("through", [clip, stroke.clone()])));
        variants.extend(varier.around(stroke));
    }
    meter.spend(variants.len() as Ticks * BUILDING_TICKS);
    variants
}

/// The plain terms of a type that a sketch's hole is tried with, the cheapest first.
pub(in crate::search::rules) fn fillers(
    problem: &Problem,
    vocabulary: &Vocabulary,
    ty: Type,
    meter: &mut Meter,
) -> Vec<Term> {
    let mut varier = Varier { problem, vocabulary, bank: Bank::new(problem, vocabulary), meter };
    varier.bank.columns(ty, varier.meter);
    while varier.bank.grow(ty, varier.meter) {}
    let mut terms = varier.constants(ty).unwrap_or_default();
    match ty {
        Type::TRUTH => terms.extend(vocabulary.predicates.iter().map(Predicate::test)),
        Type::COLOR => terms.extend((0..CLEAR).map(Term::of_value)),
        Type::END => terms.extend(End::BOTH.map(Term::of_value)),
        Type::PICTURE => {
            let bare = |action: Named<Action>| Term::try_from(Node::Draw(action, vec![None; action.slots.len()])).ok();
            terms.extend(Named::all().filter_map(bare).chain(functions_of_the_item(problem, vocabulary)));
        }
        _ => {}
    }
    terms.extend(varier.bank.columns(ty, varier.meter).iter().map(|column| column.term.clone()));
    meter.spend(terms.len() as Ticks * BUILDING_TICKS);
    by_price(terms.into_iter().collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect(), Term::bits)
}

struct Varier<'a, 'm> {
    problem: &'a Problem,
    vocabulary: &'a Vocabulary,
    bank: Bank<'a>,
    meter: &'a mut Meter<'m>,
}

impl Varier<'_, '_> {
    /// `term` with one of its parts changed.
    fn within(&mut self, term: &Term, depth: usize) -> Vec<Term> {
        let mut nodes = Vec::new();
        match term.node() {
            _ if depth == 0 || !self.meter.running() => {}
            Node::Draw(action, terms) => {
                for (place, (slot, filled)) in action.slots.iter().zip(terms).enumerate() {
                    let others = match filled {
                        Some(filled) => self.instead_of(filled, depth),
                        None => self.fillers(slot.holds.ty()),
                    };
                    let others = others.into_iter().map(Some).chain(filled.as_ref().map(|_| None));
                    nodes.extend(others.map(|other| Node::Draw(*action, replaced(terms, place, other))));
                }
            }
            &Node::Call { function, layers, ref arguments } => {
                for (place, argument) in arguments.iter().enumerate() {
                    let call = |other| Node::Call { function, layers, arguments: replaced(arguments, place, other) };
                    nodes.extend(self.instead_of(argument, depth).into_iter().map(call));
                }
            }
            Node::Between(feature, other) => {
                nodes.extend(self.within(other, depth).into_iter().map(|other| Node::Between(*feature, other)));
            }
            Node::Nearest(_, asked) => {
                nodes.extend(self.vocabulary.targets.iter().map(|it| Node::Nearest(it.clone(), asked.clone())));
            }
            _ => {}
        }
        nodes.into_iter().filter_map(|node| Term::try_from(node).ok()).collect()
    }

    fn instead_of(&mut self, term: &Term, depth: usize) -> Vec<Term> {
        let mut others = [self.fillers(term.ty()), self.within(term, depth - 1), self.around(term)].concat();
        others.extend(term.target().into_iter().flat_map(|_| self.vocabulary.targets.iter().cloned()));
        others.retain(|other| other != term);
        others
    }

    /// The quick functions that keep the type of `term`, applied to it.
    fn around(&self, term: &Term) -> Vec<Term> {
        let is_wanted = |function: &Function, result| result == term.ty() && function.effort <= Function::USUAL_EFFORT;
        let operands = [Term::it(), Term::of_value(1)];
        if term.is_constant() { Vec::new() } else { calls_on(term, &operands, self.problem.shared_colors(), is_wanted) }
    }

    /// The plainest constants of a type, and the cheapest terms of the bank.
    fn fillers(&mut self, ty: Type) -> Vec<Term> {
        let Some(mut terms) = self.constants(ty) else { return Vec::new() };
        let shelf = self.bank.columns(ty, self.meter);
        terms.extend(shelf.iter().take(self.vocabulary.room).map(|column| column.term.clone()));
        terms
    }

    /// `None` for a type that is not worth varying.
    fn constants(&self, ty: Type) -> Option<Vec<Term>> {
        Some(match ty {
            Type::INT => (0..=6).map(Term::of_value).collect(),
            Type::VECTOR => vector(5, 5).positions().map(|at| Term::of_value(at - Vector::ONE * 2)).collect(),
            Type::COLOR => members(self.problem.shared_colors()).map(Term::of_value).collect(),
            Type::DIRECTIONS => Directions::usual().map(Term::of_value).collect(),
            Type::SYMMETRY => Symmetry::ALL.map(Term::of_value).into(),
            Type::TRUTH => vec![Term::constant(ty, 1)],
            Type::PICTURE => Vec::new(),
            _ => return None,
        })
    }
}

fn replaced<Part: Clone>(parts: &[Part], place: usize, other: Part) -> Vec<Part> {
    let mut parts = parts.to_vec();
    parts[place] = other;
    parts
}
