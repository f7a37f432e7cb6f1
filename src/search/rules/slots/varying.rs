//! The strokes that differ from a given one in one place. Its parts are leaves of the bank, so what goes into a place
//! may be made of what was there.

use crate::primitives::known;
use crate::program::prior::{Context, Production};
use crate::program::term::{Node, Term};
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::Vocabulary;
use crate::value::Type;
use crate::work::{Meter, Ticks};

/// Making one variant and checking its types.
const BUILDING_TICKS: Ticks = 600;

/// `stroke` with another term in one slot, or cut down to a picture.
pub(in crate::search::rules) fn variants(
    problem: &Problem,
    vocabulary: &Vocabulary,
    stroke: &Term,
    meter: &mut Meter,
) -> Vec<Term> {
    let mut varier = Varier { problem, vocabulary, meter };
    let mut variants = varier.within(stroke, 1 + vocabulary.width.beam());
    if stroke.ty() == Type::PICTURE {
        let clips = varier.fillers(Context::of_clause("clip"), Type::PICTURE);
        variants.extend(clips.into_iter().map(|clip| Term::call(known::THROUGH, [clip, stroke.clone()])));
    }
    meter.spend(variants.len() as Ticks * BUILDING_TICKS);
    variants
}

struct Varier<'a, 'm> {
    problem: &'a Problem,
    vocabulary: &'a Vocabulary,
    meter: &'a mut Meter<'m>,
}

impl Varier<'_, '_> {
    /// `term` with one of its parts changed.
    fn within(&mut self, term: &Term, depth: usize) -> Vec<Term> {
        let (mut nodes, top) = (Vec::new(), Production::atop(term));
        let contexts = top.holes(term.ty()).into_iter().map(|(slot, _)| Context::new(top, slot));
        match term.node() {
            _ if depth == 0 || !self.meter.running() => {}
            Node::Draw(action, terms) => {
                for (place, (context, filled)) in contexts.zip(terms).enumerate() {
                    let others = match filled {
                        Some(filled) => self.instead_of(context, filled, depth),
                        None => self.fillers(context, action.slots[place].holds.ty()),
                    };
                    let others = others.into_iter().map(Some).chain(filled.as_ref().map(|_| None));
                    nodes.extend(others.map(|other| Node::Draw(*action, replaced(terms, place, other))));
                }
            }
            &Node::Call { function, layers, ref arguments } => {
                for (place, (context, argument)) in contexts.zip(arguments).enumerate() {
                    let call = |other| Node::Call { function, layers, arguments: replaced(arguments, place, other) };
                    nodes.extend(self.instead_of(context, argument, depth).into_iter().map(call));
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

    fn instead_of(&mut self, context: Context, term: &Term, depth: usize) -> Vec<Term> {
        let mut others = [self.fillers(context, term.ty()), self.within(term, depth - 1)].concat();
        others.extend(term.target().into_iter().flat_map(|_| self.vocabulary.targets.iter().cloned()));
        others.retain(|other| other != term);
        others
    }

    fn fillers(&mut self, context: Context, ty: Type) -> Vec<Term> {
        let Varier { problem, vocabulary, meter } = self;
        // Pictures are slow to list and to try.
        let most = vocabulary.room / if ty.base == Type::PICTURE.base { 4 } else { 2 };
        vocabulary.likeliest(problem, vocabulary.plain_hole(problem, context, ty), most, meter)
    }
}

fn replaced<Part: Clone>(parts: &[Part], place: usize, other: Part) -> Vec<Part> {
    let mut parts = parts.to_vec();
    parts[place] = other;
    parts
}
