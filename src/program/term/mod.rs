//! The one language of `rules` and `layers`: typed terms about an item of a scene.
//!
//! A term has a value, or none, for each item. A chain of `layers` is a term whose item is the whole grid. Terms are
//! shared freely, and a program pays once for one that it repeats.

mod holes;
mod items;
mod lists;
mod price;
mod print;
mod reader;
#[cfg(test)]
mod tests;
mod typing;

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::grid::Grid;
use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, ItemKind, PairFeature, Progression, Relation, Statistic};
use crate::primitives::{Function, Named};
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{End, Type, Value};
pub(crate) use holes::Change;
pub(crate) use lists::Lists;
pub(crate) use price::{Bill, OPTION_BITS, REFERENCE_BITS, TEST_BITS, filling_bits};
pub(crate) use print::Names;
pub(crate) use reader::{Drawing, Operand, Operation, Reader, Use};

/// A well-typed tree. Cloning, hashing and pricing it take no walk.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Node", into = "Node")]
pub(crate) struct Term(Arc<Checked>);

struct Checked {
    node: Node,
    ty: Type,
    /// The price of the node without its parts, and that of the whole.
    own_bits: Bits,
    bits: Bits,
    hash: u64,
    can_be_named: bool,
    /// Whether it asks what earlier items of a fold have drawn.
    needs_turn: bool,
    has_holes: bool,
    /// Its nodes, counting a shared one each time, and those on its longest branch.
    size: u32,
    depth: u16,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Node {
    Constant(Type, Fact),
    /// A constant picture.
    Pattern(Grid),
    Variable(Variable),
    List(Vec<Term>),
    /// A call, applied entry by entry through the outer `layers` of its first argument.
    Call {
        function: Named<Function>,
        layers: u8,
        arguments: Vec<Term>,
    },
    /// A feature of the item, with what fills its slot.
    Feature(Named<Feature>, Option<Term>),
    /// A feature of the item and a picture.
    Between(Named<PairFeature>, Term),
    Statistic(Named<Statistic>, Term, Option<End>),
    /// A value, from the row that the items make when put in an order. The terms fill [`Progression::SLOTS`].
    Along(Named<Progression>, Vec<Option<Term>>),
    /// Those of some directions in which a feature has the value aimed at, or is at one end.
    Ways {
        feature: Named<Feature>,
        among: Term,
        aim: Term,
    },
    /// The pictures of the related items, the nearest first.
    Related(Target),
    /// Of some `Related` items: a term's value for the nearest, the list of its values for all, and their number.
    Nearest(Term, Term),
    Every(Term, Term),
    Count(Term),
    /// A term's value at the end of the chain that goes from each item to the nearest of some `Related` ones.
    Last(Term, Term),
    /// A term's value for the item of another kind that this one's first cell belongs to.
    Within(Items, Term),
    /// A term for each of some values of a key.
    Table(Term, Vec<(Fact, Term)>),
    /// It fails where either side has no value, and so its negation holds there.
    Compare(Comparison, Term, Term),
    Not(Term),
    And(Term, Term),
    Or(Term, Term),
    /// The picture that an action draws, with a term or none for each slot.
    Draw(Named<Action>, Vec<Option<Term>>),
    InTurn(Fold),
    /// What a sketch leaves open. It has no value and no price.
    Hole(Type),
}

/// Items take turns, and each has a picture that may depend on those before it.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Fold {
    /// The picture of the first item, and that of each later one.
    pub first: Term,
    pub next: Term,
    /// A number, and the end of it that goes first.
    pub order: Term,
    pub end: End,
    /// A test that the items pass.
    pub among: Option<Term>,
}

/// Grids are numbered: 0 is the one at hand, 1 the one that the program began with, 2 what its first pass made of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Variable {
    /// The item's picture.
    It,
    /// The background colour.
    Background,
    Input(u8),
    /// A grid with its background made clear.
    Figure(u8),
    /// In a fold, the picture of the item before, and those of all earlier ones. Elsewhere the item's own.
    Before,
    SoFar,
}

/// A way to find items.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Items {
    pub kind: Named<ItemKind>,
    /// A place in the kind's `variants`.
    pub variant: u8,
    /// For matches the template. For other kinds the picture that is split, if it is not the grid at hand.
    pub picture: Option<Term>,
    /// For parts their owners. For other kinds the items that are each split as a scope.
    pub outer: Option<Arc<Items>>,
}

/// The items that stand in a relation to an item.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Target {
    pub relation: Named<Relation>,
    /// What fills the relation's slot.
    pub ways: Option<Term>,
    /// Their kind, if it is not the item's.
    pub among: Option<Items>,
    /// A term about the item and one about them, which have the same value.
    pub alike: Option<[Term; 2]>,
    /// A test that they pass.
    pub filter: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Comparison {
    Is,
    Exceeds,
    /// A palette has a colour.
    Has,
}

impl Comparison {
    #[inline(always)]
    pub fn holds(self, fact: Fact, operand: Fact) -> bool {
        let defined = (fact != UNDEFINED) & (operand != UNDEFINED);
        defined
            & match self {
                Comparison::Is => fact == operand,
                Comparison::Exceeds => fact > operand,
                Comparison::Has => fact >> (operand & 15) & 1 == 1,
            }
    }
}

impl Target {
    /// All the items of the same kind that stand in a relation without a slot.
    pub fn by(relation: Named<Relation>) -> Target {
        Target { relation, ways: None, among: None, alike: None, filter: None }
    }

    #[cfg(test)]
    #[track_caller]
    pub fn named(relation: &str) -> Target {
        Target::by(Named::find(relation).expect("the registry has the relation"))
    }
}

impl Node {
    /// For nodes that a searcher builds, which are well typed.
    #[track_caller]
    pub fn term(self) -> Term {
        Term::try_from(self).unwrap_or_else(|fault| panic!("{fault}"))
    }

    /// The terms right below this one.
    pub fn parts(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Node::Constant(..) | Node::Pattern(_) | Node::Variable(_) | Node::Hole(_) => SmallVec::new(),
            Node::List(terms) | Node::Call { arguments: terms, .. } => terms.iter().collect(),
            Node::Feature(_, slot) => slot.iter().collect(),
            Node::Between(_, term) | Node::Statistic(_, term, _) | Node::Count(term) | Node::Not(term) => {
                smallvec![term]
            }
            Node::Ways { among: first, aim: second, .. }
            | Node::Nearest(first, second)
            | Node::Every(first, second)
            | Node::Last(first, second)
            | Node::Compare(_, first, second)
            | Node::And(first, second)
            | Node::Or(first, second) => smallvec![first, second],
            Node::Related(Target { ways, among, alike, filter, .. }) => {
                // A key that both sides share is said once.
                let keys = alike.iter().flat_map(|keys| &keys[usize::from(keys[0] == keys[1])..]);
                ways.iter().chain(among.iter().flat_map(Items::terms)).chain(keys).chain(filter).collect()
            }
            Node::Within(items, term) => items.terms().chain([term]).collect(),
            Node::Table(key, entries) => std::iter::once(key).chain(entries.iter().map(|(_, term)| term)).collect(),
            Node::Along(_, slots) | Node::Draw(_, slots) => slots.iter().flatten().collect(),
            Node::InTurn(Fold { first, next, order, among, .. }) => {
                [first, next, order].into_iter().chain(among).collect()
            }
        }
    }

    fn needs_turn(&self) -> bool {
        match self {
            Node::Variable(variable) => matches!(variable, Variable::Before | Variable::SoFar),
            Node::InTurn(_) => false,
            _ => self.parts().into_iter().any(|part| part.0.needs_turn),
        }
    }

    /// The name of the primitive at the top, if there is one.
    pub fn primitive(&self) -> Option<&'static str> {
        Some(match self {
            Node::Call { function, .. } => function.name(),
            Node::Feature(feature, _) | Node::Ways { feature, .. } => feature.name(),
            Node::Between(feature, _) => feature.name(),
            Node::Statistic(statistic, ..) => statistic.name(),
            Node::Along(progression, _) => progression.name(),
            Node::Related(target) => target.relation.name(),
            Node::Within(items, _) => items.kind.name(),
            Node::Draw(action, _) => action.name(),
            _ => return None,
        })
    }
}

impl Term {
    pub fn constant(ty: Type, fact: Fact) -> Term {
        Node::Constant(ty, fact).term()
    }

    /// `value` must fit in a fact.
    pub fn of_value(value: impl Into<Value>) -> Term {
        let (ty, fact) = fact::packed(&value.into()).expect("the constant fits in a fact");
        Term::constant(ty, fact)
    }

    pub fn it() -> Term {
        static IT: LazyLock<Term> = LazyLock::new(|| Variable::It.term());
        IT.clone()
    }

    /// For calls that a searcher builds, which are well typed.
    #[track_caller]
    pub fn call(function: Named<Function>, arguments: impl Into<Vec<Term>>) -> Term {
        Node::Call { function, layers: 0, arguments: arguments.into() }.term()
    }

    #[cfg(any(test, feature = "lab"))]
    #[track_caller]
    pub fn named(function: &str, arguments: impl Into<Vec<Term>>) -> Term {
        Term::call(Named::find(function).expect("the registry has the function"), arguments)
    }

    #[inline]
    pub fn node(&self) -> &Node {
        &self.0.node
    }

    #[inline]
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    /// The price of the term by itself. See [`Bill`] for that within a program.
    #[inline]
    pub fn bits(&self) -> Bits {
        self.0.bits
    }

    /// Whether walking it would take too long or too much stack. The corpus has nothing near that.
    #[cfg(any(test, feature = "lab"))]
    pub fn is_unwieldy(&self) -> bool {
        self.0.size > 20_000 || self.0.depth > 200
    }

    /// Whether it asks what earlier items of a fold have drawn.
    pub fn needs_turn(&self) -> bool {
        self.0.needs_turn
    }

    pub fn is_it(&self) -> bool {
        matches!(self.node(), Node::Variable(Variable::It))
    }

    pub fn is_constant(&self) -> bool {
        match self.node() {
            Node::List(terms) => terms.iter().all(Term::is_constant),
            node => matches!(node, Node::Constant(..) | Node::Pattern(_)),
        }
    }

    /// The value of a plain constant.
    pub fn fact(&self) -> Option<Fact> {
        if let Node::Constant(_, fact) = *self.node() { Some(fact) } else { None }
    }

    /// The target of a `Related` term.
    pub fn target(&self) -> Option<&Target> {
        if let Node::Related(target) = self.node() { Some(target) } else { None }
    }

    /// The kind of item that this node turns to, if it is another.
    pub fn other_items(&self) -> Option<&Items> {
        match self.node() {
            Node::Within(items, _) => Some(items),
            _ => self.target()?.among.as_ref(),
        }
    }

    /// Calls `visit` on this term and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.node().parts().into_iter().for_each(|part| part.walk(visit));
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.walk(&mut |term| {
            names.extend(term.node().primitive());
            names.extend(term.other_items().into_iter().flat_map(Items::chain).map(|items| items.kind.name()));
        });
    }

    /// Adds each primitive that is applied straight to the result of another, with that other.
    pub fn list_nestings(&self, pairs: &mut Vec<[&'static str; 2]>) {
        self.walk(&mut |term| {
            let inner = term.node().parts().first().and_then(|first| first.node().primitive());
            pairs.extend(term.node().primitive().zip(inner).map(<[_; 2]>::from));
        });
    }
}

impl Variable {
    pub fn term(self) -> Term {
        Node::Variable(self).term()
    }
}

impl TryFrom<Node> for Term {
    type Error = String;

    fn try_from(node: Node) -> Result<Term, String> {
        let (ty, own_bits) = (typing::type_of(&node)?, price::own_bits(&node));
        let (bits, hash) = (own_bits + Bill::default().charge_parts(&node), FxBuildHasher.hash_one(&node));
        let (can_be_named, needs_turn) = (price::can_be_named(&node), node.needs_turn());
        let (mut has_holes, mut size, mut depth) = (matches!(node, Node::Hole(_)), 1u32, 1u16);
        for Term(part) in node.parts() {
            has_holes |= part.has_holes;
            (size, depth) = (size.saturating_add(part.size), depth.max(part.depth.saturating_add(1)));
        }
        Ok(Term(Arc::new(Checked { node, ty, own_bits, bits, hash, can_be_named, needs_turn, has_holes, size, depth })))
    }
}

impl From<Term> for Node {
    fn from(term: Term) -> Node {
        term.node().clone()
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.node == other.0.node)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Names::default().term(self))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
