//! The terms that slots are filled from, on a shelf for each type: the cheapest first, one for each distinct column.
//!
//! A shelf is stocked when a slot first asks for its type, and grows by one hop whenever a slot stays unsolved.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{Directions, members};
use crate::primitives::items::{Feature, PairFeature};
use crate::primitives::{Function, Named};
use crate::program::term::{Node, Term, Variable};
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::{Column, Vocabulary, along, calls_on};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::UNDEFINED;
use crate::work::{Meter, Ticks};

tunable! {
    /// How many of the latest terms are asked of related items.
    const ASKED: usize = 14;
}

#[derive(Default)]
struct Shelf {
    columns: Rc<Vec<Rc<Column>>>,
    seen: FxHashSet<u64>,
    /// The terms that the next hop asks of related items, and the hops so far.
    latest: Vec<Term>,
    hops: u32,
}

pub(super) struct Bank<'a> {
    problem: &'a Problem,
    vocabulary: &'a Vocabulary,
    shelves: FxHashMap<Type, Shelf>,
}

impl<'a> Bank<'a> {
    pub fn new(problem: &'a Problem, vocabulary: &'a Vocabulary) -> Bank<'a> {
        Bank { problem, vocabulary, shelves: FxHashMap::default() }
    }

    pub fn columns(&mut self, ty: Type, meter: &mut Meter) -> Rc<Vec<Rc<Column>>> {
        if !self.shelves.contains_key(&ty) {
            let (mut own, others) = (by_price(self.of_the_item(ty), Term::bits), self.others(ty, meter));
            own.retain(|term| self.problem.outline.repertoire.has_term(term));
            let mut shelf = Shelf { latest: own.iter().take(*ASKED).cloned().collect(), ..Shelf::default() };
            self.stock(&mut shelf, [own, others].concat(), meter);
            self.shelves.insert(ty, shelf);
            self.grow(ty, meter);
        }
        self.shelves[&ty].columns.clone()
    }

    /// Adds the terms of one more hop, and tells whether the stage allowed that and any were new.
    pub fn grow(&mut self, ty: Type, meter: &mut Meter) -> bool {
        let Some(mut shelf) = self.shelves.remove(&ty) else { return false };
        let may_grow = shelf.hops < self.vocabulary.stage.hops && !shelf.latest.is_empty();
        if may_grow {
            let mut terms = self.vocabulary.through_targets(&shelf.latest, self.vocabulary.room);
            terms.extend(self.between(ty).into_iter().filter(|_| shelf.hops == 0));
            shelf.latest = self.stock(&mut shelf, terms, meter);
            shelf.latest.truncate(*ASKED);
            shelf.hops += 1;
        }
        let has_grown = may_grow && !shelf.latest.is_empty();
        self.shelves.insert(ty, shelf);
        has_grown
    }

    /// Returns the terms that say something new.
    fn stock(&self, shelf: &mut Shelf, mut terms: Vec<Term>, meter: &mut Meter) -> Vec<Term> {
        let (columns, mut added) = (Rc::make_mut(&mut shelf.columns), Vec::new());
        terms.retain(|term| self.problem.outline.repertoire.has_term(term));
        for term in by_price(terms, Term::bits) {
            let facts = self.vocabulary.facts(self.problem, &term);
            if !self.problem.spend(meter, 700 + 2 * facts.len() as Ticks) {
                break;
            }
            if facts[..self.vocabulary.shown].iter().any(|&fact| fact != UNDEFINED)
                && shelf.seen.insert(hash_of(&facts))
            {
                added.push(term.clone());
                columns.push(Rc::new(Column { term, facts }));
            }
        }
        columns.sort_by(|a, b| a.term.bits().total_cmp(&b.term.bits()));
        added
    }

    fn quick_calls(&self, first: &Term, operands: &[Term], ty: Type) -> Vec<Term> {
        let is_quick = |function: &Function, result: Type| result == ty && function.effort <= Function::USUAL_EFFORT;
        calls_on(first, operands, self.problem.shared_colors(), is_quick)
    }

    /// What is worth asking of a related item too.
    fn of_the_item(&self, ty: Type) -> Vec<Term> {
        if ty == Type::PICTURE {
            return [Term::it()]
                .into_iter()
                .chain(["solid", "interior"].map(|name| Term::named(name, [Term::it()])))
                .collect();
        }
        let with_constants = |feature: Named<Feature>| {
            let constants = feature
                .slot
                .into_iter()
                .flat_map(|(ty, facts)| facts.iter().map(move |&fact| Term::constant(ty, fact)));
            constants
                .map(Some)
                .chain(feature.slot.is_none().then_some(None))
                .map(move |slot| Node::Feature(feature, slot).term())
        };
        // The vocabulary has the features of the other types.
        let features = Named::<Feature>::all()
            .filter(|feature| feature.gives == ty && ty == Type::VECTOR)
            .flat_map(with_constants);
        let cheapest = self.vocabulary.of_type(ty).take(3).map(|column| column.term.clone());
        self.quick_calls(&Term::it(), &[], ty).into_iter().chain(features).chain(cheapest).collect()
    }

    /// The terms of the vocabulary, those of the whole grid, and those made of terms of other types.
    fn others(&mut self, ty: Type, meter: &mut Meter) -> Vec<Term> {
        let (figure, input) = (Variable::Figure(0).term(), Variable::Input(0).term());
        let own_color: Vec<Term> =
            self.vocabulary.of_type(Type::COLOR).take(2).map(|column| column.term.clone()).collect();
        let mut terms: Vec<Term> = self.vocabulary.of_type(ty).map(|column| column.term.clone()).collect();
        match ty {
            Type::PICTURE => {
                let colors = members(self.problem.shared_colors()).map(Term::of_value).chain(own_color);
                let layers = colors.map(|color| Term::named("only", [input.clone(), color]));
                let layers: Vec<Term> = layers.chain([figure]).collect();
                terms.extend(layers.iter().map(|layer| Term::named("not", [layer.clone()])).chain(layers.clone()));
            }
            Type::SYMMETRY => terms.extend(self.turns(meter)),
            _ if ty.depth > 0 => {
                let listed = self.vocabulary.targets.iter().take(*ASKED).flat_map(|related| {
                    own_color.iter().map(|color| Node::Every(related.clone(), color.clone()).term())
                });
                terms.extend(listed.chain(self.quick_calls(&figure, &[], ty)));
            }
            _ => {
                let drawing = Term::named("strip", [figure.clone()]);
                terms.extend(self.in_rows(ty));
                terms.extend([figure, drawing].iter().flat_map(|picture| self.quick_calls(picture, &own_color, ty)));
            }
        }
        terms
    }

    /// The items' sizes, from other places in a row or a column of them.
    fn in_rows(&self, ty: Type) -> Vec<Term> {
        let own = |name: &str| Term::named(name, [Term::it()]);
        let values = if ty == Type::INT && self.vocabulary.stage.unrolls { &["height", "width"][..] } else { &[] };
        values.iter().zip(["left", "top"]).flat_map(|(value, order)| along(&own(value), (own(order), None))).collect()
    }

    /// The turns that the items' directions tell.
    fn turns(&mut self, meter: &mut Meter) -> Vec<Term> {
        let pointers: Vec<Term> =
            self.columns(Type::DIRECTIONS, meter).iter().take(2 * *ASKED).map(|it| it.term.clone()).collect();
        let from: Vec<Term> = Directions::SIDES.each().map(Term::of_value).chain(pointers.iter().cloned()).collect();
        let near = |rank: usize| &pointers[..pointers.len().min(4 * *ASKED / (rank + 1).max(4) + 2)];
        let between =
            from.iter().enumerate().flat_map(|(rank, from)| self.quick_calls(from, near(rank), Type::SYMMETRY));
        between.filter(|turn| !turn.node().parts().into_iter().all(Term::is_constant)).collect()
    }

    /// How the item lies to related ones, and how many there are.
    fn between(&self, ty: Type) -> Vec<Term> {
        let mut nodes = Vec::new();
        for related in self.vocabulary.targets.iter().take(self.vocabulary.room / 4) {
            let nearest = Node::Nearest(related.clone(), Term::it()).term();
            let features = Named::<PairFeature>::all().filter(|feature| feature.gives == ty);
            nodes.extend(features.map(|feature| Node::Between(feature, nearest.clone())));
            nodes.extend((ty == Type::INT).then(|| Node::Count(related.clone())));
        }
        nodes.into_iter().map(Node::term).collect()
    }
}
