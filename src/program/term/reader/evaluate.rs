//! The meaning of each node.

use smallvec::SmallVec;

use super::{Operand, Operation, Reader};
use crate::grid::CLEAR;
use crate::primitives::Named;
use crate::primitives::actions::Stroke;
use crate::primitives::functions::Bulk;
use crate::primitives::items::Feature;
use crate::program::term::{Comparison, Items, Node, Term, Variable};
use crate::scene::Split;
use crate::value::fact::{self, Fact, Facts, UNDEFINED};
use crate::value::{Type, Value};
use crate::work::Ticks;

/// What one fact of a term's column takes, besides what the primitives count themselves.
pub(super) fn ticks(term: &Term) -> Ticks {
    match term.node() {
        Node::Variable(Variable::It) | Node::Every(..) | Node::Related(_) => 400,
        Node::Along(..) => 200,
        Node::Constant(..) => 5,
        node => operation(node).map_or(20, Operation::ticks),
    }
}

fn operation(node: &Node) -> Option<Operation> {
    Some(match *node {
        Node::List(_) => Operation::List,
        Node::Call { function, layers, .. } => Operation::Call(function, layers),
        Node::Feature(feature, _) => Operation::Feature(feature),
        Node::Between(feature, _) => Operation::Between(feature),
        Node::Statistic(statistic, _, end) => Operation::Statistic(statistic, end),
        Node::Compare(comparison, ..) => Operation::Compare(comparison),
        Node::Not(_) => Operation::Not,
        Node::And(..) => Operation::And,
        Node::Or(..) => Operation::Or,
        _ => return None,
    })
}

fn defined(fact: Fact) -> Option<Fact> {
    (fact != UNDEFINED).then_some(fact)
}

impl Reader {
    pub(super) fn evaluate(&self, items: &Items, split: &Split, term: &Term) -> Facts {
        let (count, column) = (split.items.len(), |term: &Term| self.column(items, term));
        let for_all = |fact: Option<Fact>| self.each(count, |_| fact).collect();
        match term.node() {
            Node::Constant(_, fact) => for_all(Some(*fact)),
            Node::Hole(_) => for_all(None),
            Node::Pattern(pattern) => for_all(Some(self.interned.fact(pattern.clone().into()))),
            Node::Variable(Variable::It) => {
                self.each(count, |item| Some(self.interned.fact_of_item(&split.items[item]))).collect()
            }
            Node::Variable(Variable::Before | Variable::SoFar) => column(&Term::it()),
            Node::Variable(variable) => self.in_each_scope(split, *variable),
            Node::Along(progression, slots) => self.along(items, *progression, slots),
            Node::Ways { feature, among, aim } => self.ways(items, *feature, &column(among), aim),
            Node::Related(_) => self.listed(items, term, &Term::it()),
            Node::Every(related, term) => self.listed(items, related, term),
            Node::Nearest(related, term) => {
                let meant = self.meant(items, related);
                let facts = self.column(meant.among, term);
                self.each(count, |item| Some(facts[meant.of(item).next()?])).collect()
            }
            Node::Last(related, term) => {
                let (meant, facts) = (self.meant(items, related), column(term));
                self.each(count, |item| Some(facts[meant.last_from(item, &self.scene)])).collect()
            }
            Node::Count(related) => {
                let meant = self.meant(items, related);
                self.each(count, |item| Some(meant.of(item).count() as Fact)).collect()
            }
            Node::Within(outer, term) => {
                let facts = self.column(outer, term);
                self.each(count, |item| Some(facts[self.outer_of(items, item, outer)?])).collect()
            }
            Node::Table(key, entries) => self.looked_up(items, &column(key), entries),
            Node::Draw(..) => self.drawn(items, term),
            Node::InTurn(fold) => self.folded(items, fold),
            node => {
                let columns: SmallVec<[(Type, Facts); 3]> =
                    node.parts().iter().map(|it| (it.ty(), column(it))).collect();
                let operands: SmallVec<[Operand; 3]> =
                    columns.iter().map(|(ty, facts)| Operand { ty: *ty, facts }).collect();
                let mut facts = Vec::with_capacity(count);
                self.operate(split, operation(node).expect("the other nodes are above"), &operands, &mut facts);
                facts.into()
            }
        }
    }

    /// A fact for each item, as long as the work allows.
    pub(super) fn each(&self, count: usize, fact: impl Fn(usize) -> Option<Fact>) -> impl Iterator<Item = Fact> {
        (0..count).map(move |item| self.scene.effort.lasts().then(|| fact(item)).flatten().unwrap_or(UNDEFINED))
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
    pub fn outer_of(&self, items: &Items, item: usize, outer: &Items) -> Option<usize> {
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

    fn looked_up(&self, items: &Items, keys: &[Fact], entries: &[(Fact, Term)]) -> Facts {
        let entries: Vec<(Fact, Facts)> = entries.iter().map(|(key, term)| (*key, self.column(items, term))).collect();
        self.each(keys.len(), |item| entries.iter().find(|entry| entry.0 == keys[item]).map(|entry| entry.1[item]))
            .collect()
    }

    fn listed(&self, items: &Items, related: &Term, term: &Term) -> Facts {
        let meant = self.meant(items, related);
        let facts = self.column(meant.among, term);
        self.each(self.split(items).items.len(), |item| {
            let list: Value = meant.of(item).filter_map(|other| self.interned.value(term.ty(), facts[other])).collect();
            Some(self.fact(list))
        })
        .collect()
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
        .collect()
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
