//! Terms with holes, which are written `?`.
//!
//! A hole with a type stands for a term of that type. One of no particular type opens all of the construct that it
//! stands in, such as a kind of item; `program/sketch.rs` has the others.

use std::sync::Arc;

use super::{Fold, Items, Node, Target, Term};
use crate::value::Type;

impl Term {
    pub fn hole(ty: Type) -> Term {
        Node::Hole(ty).term()
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.node(), Node::Hole(_))
    }

    /// Whether it is a hole of no particular type.
    pub fn is_wide_open(&self) -> bool {
        *self.node() == Node::Hole(Type::ANY)
    }

    pub fn has_holes(&self) -> bool {
        self.0.has_holes
    }

    /// The types of its holes, in the order in which [`Term::filled`] meets them.
    pub fn holes(&self) -> Vec<Type> {
        let mut types = Vec::new();
        self.filled(&mut |ty| {
            types.push(ty);
            Term::hole(ty)
        });
        types
    }

    /// With what `filling` gives for each hole. `None` if that is ill typed.
    pub fn filled(&self, filling: &mut dyn FnMut(Type) -> Term) -> Option<Term> {
        match self.node() {
            &Node::Hole(ty) => Some(filling(ty)),
            node if self.has_holes() => Term::try_from(node.map_parts(&mut |part| part.filled(filling))?).ok(),
            _ => Some(self.clone()),
        }
    }

    /// An action with `term` in one slot. `None` if it is no action, or that is ill typed.
    pub fn with_slot(&self, slot: usize, term: Term) -> Option<Term> {
        let Node::Draw(action, terms) = self.node() else { return None };
        let mut terms = terms.clone();
        terms[slot] = Some(term);
        Term::try_from(Node::Draw(*action, terms)).ok()
    }

    /// With a hole for one part or empty slot that is no picture, in every way. Only calls and actions are looked into,
    /// since below other nodes the item may be another.
    pub fn opened(&self) -> Vec<Term> {
        let (node, is_picture) = (self.node(), self.ty().base == Type::PICTURE.base);
        let mut all = Vec::from_iter((!is_picture && self.ty().depth == 0).then(|| Term::hole(self.ty())));
        // A vector has so many values that its parts are worth trying alone.
        if !is_picture && self.ty() != Type::VECTOR {
            return all;
        }
        if let Node::Draw(action, terms) = node {
            for slot in (0..terms.len()).filter(|&slot| terms[slot].is_none()) {
                let holes = Term::hole(action.slots[slot].holds.ty()).opened();
                all.extend(holes.into_iter().filter_map(|hole| self.with_slot(slot, hole)));
            }
        }
        let parts = node.parts().into_iter().filter(|_| matches!(node, Node::Call { .. } | Node::Draw(..)));
        for (place, part) in parts.enumerate() {
            let with = |open: Term| {
                let mut places = 0..;
                let mut change = |own: &Term| Some(if places.next() == Some(place) { &open } else { own }.clone());
                Term::try_from(node.map_parts(&mut change)?).ok()
            };
            all.extend(part.opened().into_iter().filter_map(with));
        }
        all
    }
}

impl Items {
    /// Any kind of item.
    pub fn hole() -> Items {
        Items { picture: Some(Term::hole(Type::ANY)), ..Items::whole_grid() }
    }

    pub fn is_hole(&self) -> bool {
        self.picture.as_ref().is_some_and(Term::is_wide_open)
    }

    pub fn has_holes(&self) -> bool {
        self.terms().any(Term::has_holes)
    }

    pub fn map_terms(&self, change: &mut Change) -> Option<Items> {
        let picture = optional(&self.picture, change)?;
        let outer = self.outer.as_ref().map_or(Some(None), |outer| Some(Some(Arc::new(outer.map_terms(change)?))))?;
        Some(Items { picture, outer, ..*self })
    }
}

/// What to put in a term's place. `None` gives up.
pub(crate) type Change<'a> = dyn FnMut(&Term) -> Option<Term> + 'a;

fn optional(term: &Option<Term>, change: &mut Change) -> Option<Option<Term>> {
    term.as_ref().map_or(Some(None), |term| change(term).map(Some))
}

fn each_optional(terms: &[Option<Term>], change: &mut Change) -> Option<Vec<Option<Term>>> {
    terms.iter().map(|term| optional(term, change)).collect()
}

impl Node {
    /// The same node over other parts.
    pub fn map_parts(&self, change: &mut Change) -> Option<Node> {
        Some(match self {
            Node::Constant(..) | Node::Pattern(_) | Node::Variable(_) | Node::Hole(_) => self.clone(),
            Node::List(terms) => Node::List(terms.iter().map(change).collect::<Option<_>>()?),
            &Node::Call { function, layers, ref arguments } => {
                Node::Call { function, layers, arguments: arguments.iter().map(change).collect::<Option<_>>()? }
            }
            Node::Feature(feature, slot) => Node::Feature(*feature, optional(slot, change)?),
            Node::Between(feature, other) => Node::Between(*feature, change(other)?),
            Node::Statistic(statistic, term, end) => Node::Statistic(*statistic, change(term)?, *end),
            Node::Along(progression, slots) => Node::Along(*progression, each_optional(slots, change)?),
            &Node::Ways { feature, ref among, ref aim } => {
                Node::Ways { feature, among: change(among)?, aim: change(aim)? }
            }
            Node::Related(target) => Node::Related(target.map_parts(change)?),
            Node::Nearest(related, term) => Node::Nearest(change(related)?, change(term)?),
            Node::Every(related, term) => Node::Every(change(related)?, change(term)?),
            Node::Last(related, term) => Node::Last(change(related)?, change(term)?),
            Node::Count(related) => Node::Count(change(related)?),
            Node::Within(items, term) => Node::Within(items.map_terms(change)?, change(term)?),
            Node::Table(key, entries) => {
                let key = change(key)?;
                Node::Table(key, entries.iter().map(|(fact, it)| Some((*fact, change(it)?))).collect::<Option<_>>()?)
            }
            Node::Compare(comparison, first, second) => Node::Compare(*comparison, change(first)?, change(second)?),
            Node::Not(test) => Node::Not(change(test)?),
            Node::And(first, second) => Node::And(change(first)?, change(second)?),
            Node::Or(first, second) => Node::Or(change(first)?, change(second)?),
            Node::Draw(action, slots) => Node::Draw(*action, each_optional(slots, change)?),
            Node::InTurn(Fold { first, next, order, end, among }) => Node::InTurn(Fold {
                first: change(first)?,
                next: change(next)?,
                order: change(order)?,
                end: *end,
                among: optional(among, change)?,
            }),
        })
    }
}

impl Target {
    fn map_parts(&self, change: &mut Change) -> Option<Target> {
        let ways = optional(&self.ways, change)?;
        let among = self.among.as_ref().map_or(Some(None), |among| among.map_terms(change).map(Some))?;
        let alike = match &self.alike {
            Some([own, theirs]) if own == theirs => change(own).map(|key| Some([key.clone(), key]))?,
            Some([own, theirs]) => Some([change(own)?, change(theirs)?]),
            None => None,
        };
        Some(Target { relation: self.relation, ways, among, alike, filter: optional(&self.filter, change)? })
    }
}
