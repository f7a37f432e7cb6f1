//! The meaning of each node.

use std::ops::Range;

use smallvec::SmallVec;

use super::Reader;
use crate::grid::CLEAR;
use crate::primitives::Named;
use crate::primitives::actions::Stroke;
use crate::primitives::functions::Bulk;
use crate::primitives::items::{Feature, Statistic};
use crate::program::term::{Comparison, Items, Node, Term, Variable};
use crate::scene::Split;
use crate::value::fact::{self, Fact, Facts, UNDEFINED};
use crate::value::{End, Type, Value};
use crate::work::Ticks;

/// What one fact of a term's column takes, besides what the primitives count themselves.
pub(super) fn ticks(term: &Term) -> Ticks {
    match term.node() {
        Node::Variable(Variable::It) | Node::Every(..) | Node::Related(_) | Node::List(_) => 400,
        Node::Feature(..) | Node::Along(..) => 200,
        Node::Call { .. } | Node::Between(..) => 60,
        Node::Constant(..) | Node::Compare(..) | Node::Not(_) => 5,
        _ => 20,
    }
}

fn defined(fact: Fact) -> Option<Fact> {
    (fact != UNDEFINED).then_some(fact)
}

/// Each scope has its own extremes, ranks and frequencies.
fn derived(split: &Split, statistic: Named<Statistic>, facts: &[Fact], sign: Fact) -> Facts {
    let derive = |scope: Range<usize>| (statistic.derive)(&facts[scope.clone()], &split.items[scope], sign);
    match split.scopes().next() {
        Some(scope) if scope.len() == facts.len() => derive(scope),
        _ => split.scopes().flat_map(|scope| derive(scope).to_vec()).collect(),
    }
}

impl Reader {
    pub(super) fn evaluate(&self, items: &Items, split: &Split, term: &Term) -> Facts {
        let (count, column) = (split.items.len(), |term: &Term| self.column(items, term));
        let for_all = |fact: Option<Fact>| self.each(count, |_| fact);
        let zipped = |first: &Term, second: &Term, holds: &dyn Fn(Fact, Fact) -> bool| {
            column(first).iter().zip(&*column(second)).map(|(&first, &second)| holds(first, second).into()).collect()
        };
        match term.node() {
            Node::Constant(_, fact) => for_all(Some(*fact)),
            Node::Hole(_) => for_all(None),
            Node::Pattern(pattern) => for_all(Some(self.interned.fact(pattern.clone().into()))),
            Node::Variable(Variable::It) => {
                self.each(count, |item| Some(self.interned.fact_of_item(&split.items[item])))
            }
            Node::Variable(Variable::Before | Variable::SoFar) => column(&Term::it()),
            Node::Variable(variable) => self.in_each_scope(split, *variable),
            Node::List(terms) => self.applied(items, terms, |values| Some(values.iter().cloned().collect())),
            Node::Call { function, layers, arguments } => {
                self.applied(items, arguments, |values| function.apply_itemwise(*layers, values, &self.scene.effort))
            }
            Node::Feature(feature, slot) => self.measured(split, *feature, slot.as_ref().map(column)),
            Node::Between(feature, other) => {
                let others = column(other);
                self.each(count, |item| (feature.measure)(&split.items[item], &*self.interned.item(others[item])?))
            }
            Node::Statistic(statistic, term, end) => {
                derived(split, *statistic, &column(term), end.map_or(1, End::sign))
            }
            Node::Along(progression, slots) => self.along(items, *progression, slots),
            Node::Ways { feature, among, aim } => self.ways(items, *feature, &column(among), aim),
            Node::Related(_) => self.listed(items, term, &Term::it()),
            Node::Every(related, term) => self.listed(items, related, term),
            Node::Nearest(related, term) => {
                let meant = self.meant(items, related);
                let facts = self.column(meant.among, term);
                self.each(count, |item| Some(facts[meant.of(item).next()?]))
            }
            Node::Last(related, term) => {
                let (meant, facts) = (self.meant(items, related), column(term));
                self.each(count, |item| Some(facts[meant.last_from(item, &self.scene)]))
            }
            Node::Count(related) => {
                let meant = self.meant(items, related);
                self.each(count, |item| Some(meant.of(item).count() as Fact))
            }
            Node::Within(outer, term) => {
                let facts = self.column(outer, term);
                self.each(count, |item| Some(facts[self.outer_of(items, item, outer)?]))
            }
            Node::Table(key, entries) => self.looked_up(items, &column(key), entries),
            Node::Compare(comparison, first, second) => zipped(first, second, &|a, b| comparison.holds(a, b)),
            Node::Not(term) => column(term).iter().map(|&truth| (truth != 1).into()).collect(),
            Node::And(first, second) => zipped(first, second, &|a, b| a == 1 && b == 1),
            Node::Or(first, second) => zipped(first, second, &|a, b| a == 1 || b == 1),
            Node::Draw(..) => self.drawn(items, term),
            Node::InTurn(fold) => self.folded(items, fold),
        }
    }

    /// A fact for each item, as long as the work allows.
    fn each(&self, count: usize, fact: impl Fn(usize) -> Option<Fact>) -> Facts {
        (0..count).map(|item| self.scene.effort.lasts().then(|| fact(item)).flatten().unwrap_or(UNDEFINED)).collect()
    }

    fn measured(&self, Split { items, .. }: &Split, feature: Named<Feature>, slot: Option<Facts>) -> Facts {
        let filling = |item: usize| slot.as_ref().map_or(Some(0), |slot| defined(slot[item]));
        self.each(items.len(), |item| (feature.measure)(&items[item].scene, &items[item], filling(item)?))
    }

    /// `None` for those about the item, and for a grid that there is not.
    pub fn variable(&self, variable: Variable) -> Option<Value> {
        match variable {
            Variable::It | Variable::Before | Variable::SoFar => None,
            Variable::Background => Some(self.scene.background.into()),
            Variable::Input(grid) => Some(self.grid(grid)?.clone().into()),
            Variable::Figure(grid) => Some(self.grid(grid)?.replace(self.scene.background, CLEAR).into()),
        }
    }

    /// In a scope, the background and the grid at hand are the scope's.
    fn in_each_scope(&self, split: &Split, variable: Variable) -> Facts {
        let mut facts = Vec::with_capacity(split.items.len());
        for scope in split.scopes() {
            let scene = &split.items[scope.start].scene;
            let value = match variable {
                Variable::Background if scene.is_scope => Some(scene.background.into()),
                Variable::Input(0) if scene.is_scope => Some((scene.corner, scene.sprite(&scene.whole)).into()),
                Variable::Figure(0) if scene.is_scope => Some((scene.corner, scene.sprite(&scene.foreground)).into()),
                _ => self.variable(variable),
            };
            facts.resize(scope.end, value.map_or(UNDEFINED, |value| self.fact(value)));
        }
        facts.into()
    }

    /// The index among `outer` of the item that this one was found on or in, or else of the one that has its first cell.
    fn outer_of(&self, items: &Items, item: usize, outer: &Items) -> Option<usize> {
        match items.outer.as_deref() {
            Some(own) if own.chain().any(|link| link == outer) => {
                let index = usize::from(self.split(items).outers[item]);
                if own == outer { Some(index) } else { self.outer_of(own, index, outer) }
            }
            _ => self.split(outer).owner(self.split(items).items[item].first_cell()),
        }
    }

    /// The fact for a value that has just been made.
    pub(super) fn fact(&self, value: Value) -> Fact {
        let bulk = Bulk::of(&value);
        self.scene.charge(if value.grid().is_some() { 200 } else { 0 } + 100 * bulk.entries + bulk.cells);
        self.interned.fact(value)
    }

    /// What `apply` makes of the values of `terms`, item by item. Neighbours often have the same, and share the result.
    fn applied(&self, items: &Items, terms: &[Term], apply: impl Fn(&[Value]) -> Option<Value>) -> Facts {
        let columns: SmallVec<[Facts; 3]> = terms.iter().map(|term| self.column(items, term)).collect();
        let (mut last, mut values) = (UNDEFINED, SmallVec::<[Value; 3]>::new());
        let fact = |item: usize| {
            if item == 0 || columns.iter().any(|column| column[item] != column[item - 1]) {
                values.clear();
                values.extend(
                    terms.iter().zip(&columns).map_while(|(term, column)| self.interned.value(term.ty(), column[item])),
                );
                let result =
                    (values.len() == terms.len() && self.scene.effort.lasts()).then(|| apply(&values)).flatten();
                last = result.map_or(UNDEFINED, |value| self.fact(value));
            }
            last
        };
        (0..self.split(items).items.len()).map(fact).collect()
    }

    fn looked_up(&self, items: &Items, keys: &[Fact], entries: &[(Fact, Term)]) -> Facts {
        let entries: Vec<(Fact, Facts)> = entries.iter().map(|(key, term)| (*key, self.column(items, term))).collect();
        self.each(keys.len(), |item| entries.iter().find(|entry| entry.0 == keys[item]).map(|entry| entry.1[item]))
    }

    fn listed(&self, items: &Items, related: &Term, term: &Term) -> Facts {
        let meant = self.meant(items, related);
        let facts = self.column(meant.among, term);
        self.each(self.split(items).items.len(), |item| {
            let list: Value = meant.of(item).filter_map(|other| self.interned.value(term.ty(), facts[other])).collect();
            Some(self.fact(list))
        })
    }

    fn ways(&self, items: &Items, feature: Named<Feature>, among: &[Fact], aim: &Term) -> Facts {
        let all = fact::directions(among.iter().fold(0, |all, ways| all | ways));
        let column = |way: Fact| {
            (way, self.column(items, &Node::Feature(feature, Some(Term::constant(Type::DIRECTIONS, way))).term()))
        };
        let columns: Vec<(Fact, Facts)> = all.each().map(fact::of_directions).map(column).collect();
        let aims = self.column(items, aim);
        self.each(among.len(), |item| {
            let asked =
                columns.iter().filter(|(way, _)| among[item] & way != 0).map(|(way, facts)| (*way, facts[item]));
            let aimed = match fact::unpacked(aim.ty(), aims[item]).and_then(|aim| aim.end()) {
                Some(end) => {
                    asked.clone().filter_map(|(_, fact)| defined(fact)).max_by_key(|fact| fact * end.sign())?
                }
                None => aims[item],
            };
            Some(asked.filter(|&(_, fact)| Comparison::Is.holds(fact, aimed)).map(|(way, _)| way).sum())
        })
    }

    fn drawn(&self, items: &Items, term: &Term) -> Facts {
        let (drawing, mut stroke) = (self.drawing(items, term).unpainted(), Stroke::BLANK);
        let picture = |item: usize| {
            if !drawing.draw(item, &mut stroke) {
                return UNDEFINED;
            }
            self.scene.charge(800 + 10 * stroke.cells.count() as Ticks);
            self.interned.fact(stroke.picture())
        };
        (0..self.split(items).items.len()).map(picture).collect()
    }
}
