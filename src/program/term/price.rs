//! The price of terms. One is spelled out once; using it again costs only a reference.

use smallvec::SmallVec;

use super::{Comparison, Items, Node, Target, Term, Variable};
use crate::grid::Grid;
use crate::primitives::actions::Slot;
use crate::value::bits::{self, Bits};
use crate::value::{Type, fact};

/// Pointing at a term that has been spelled out.
pub(crate) const REFERENCE_BITS: Bits = 2.0;
/// That a test follows, and whether it is negated.
pub(crate) const TEST_BITS: Bits = 2.0;
/// Joining two tests within a term, by "or" or by "and".
const OR_BITS: Bits = 1.0;
/// Saying which node follows, for those that no primitive names.
const FORM_BITS: Bits = 2.0;
/// Saying that a slot which may be empty is not.
pub(crate) const OPTION_BITS: Bits = 2.0;

/// The terms that have been paid for, by their hashes.
#[derive(Clone, Default)]
pub(crate) struct Bill {
    paid: SmallVec<[u64; 16]>,
}

impl Bill {
    /// What `term` adds to the bill.
    pub fn charge(&mut self, term: &Term) -> Bits {
        if !term.0.can_be_named {
            return term.bits();
        }
        if self.paid.contains(&term.0.hash) {
            return term.bits().min(REFERENCE_BITS);
        }
        self.paid.push(term.0.hash);
        term.0.own_bits + self.charge_parts(term.node())
    }

    pub(super) fn charge_parts(&mut self, node: &Node) -> Bits {
        match &node.parts()[..] {
            // A lone part has nothing to share with.
            [only] if self.paid.is_empty() => only.bits(),
            parts => parts.iter().map(|part| self.charge(part)).sum(),
        }
    }
}

/// A primitive with constants is its own name.
pub(super) fn can_be_named(node: &Node) -> bool {
    matches!(node, Node::Related(_)) || !node.parts().into_iter().all(Term::is_constant)
}

impl Variable {
    pub fn bits(self) -> Bits {
        match self {
            Variable::It => 0.0,
            Variable::Background | Variable::SoFar => 2.0,
            Variable::Before => 1.0,
            Variable::Figure(0) => 1.0,
            Variable::Input(0) => 3.0,
            Variable::Figure(grid) => 2.0 + Bits::from(grid),
            Variable::Input(grid) => 4.0 + Bits::from(grid),
        }
    }
}

impl Items {
    pub fn bits(&self) -> Bits {
        self.own_bits() + self.terms().map(Term::bits).sum::<Bits>()
    }

    fn own_bits(&self) -> Bits {
        let link = |items: &Items| {
            // A part goes with an owner and a match with a template, so those need not be announced.
            let is_scoped = items.outer.is_some() && !items.kind.finds_parts();
            let is_elsewhere = items.picture.is_some() && !items.kind.takes_a_template();
            items.kind.bits() + items.chosen_variant().1 + Bits::from(is_scoped) + Bits::from(is_elsewhere)
        };
        self.chain().map(link).sum()
    }
}

impl Comparison {
    /// Whether the operand is a constant, and for numbers how they are compared.
    pub fn bits(ty: Type) -> Bits {
        if ty == Type::INT { 2.0 } else { 1.0 }
    }
}

/// The price of a node without its parts. Where a constant part is one of a few choices, it makes up the difference.
pub(super) fn own_bits(node: &Node) -> Bits {
    match node {
        Node::Constant(ty, fact) => fact::price(*ty, *fact).unwrap_or(Bits::INFINITY),
        Node::Pattern(pattern) => pattern_bits(pattern),
        Node::Variable(variable) => variable.bits(),
        Node::List(terms) => FORM_BITS + terms.len() as Bits,
        Node::Call { function, arguments, .. } => {
            let value =
                |term: &Term| if let Node::Constant(ty, fact) = *term.node() { fact::unpacked(ty, fact) } else { None };
            let last = arguments.last().and_then(|last| Some(function.constant_bits(&value(last)?) - last.bits()));
            function.bits() + last.unwrap_or(0.0)
        }
        Node::Feature(feature, slot) => {
            let listed = feature.slot.zip(slot.as_ref()).map(|((_, constants), term)| match term.node() {
                Node::Constant(_, fact) if constants.contains(fact) => bits::uniform(constants.len()) - term.bits(),
                _ => FORM_BITS,
            });
            feature.bits() + listed.unwrap_or(0.0)
        }
        Node::Between(feature, _) => feature.bits(),
        Node::Statistic(statistic, _, end) => statistic.bits() + Bits::from(end.is_some()),
        Node::Along(progression, _) => progression.bits(),
        Node::Ways { feature, .. } => feature.bits(),
        Node::Related(target) => target_bits(target),
        Node::Nearest(_, term) => Bits::from(!term.is_it()),
        Node::Count(_) => 1.0,
        Node::Every(..) => FORM_BITS,
        Node::Last(..) | Node::InTurn(_) => 2.0 * FORM_BITS,
        Node::Within(items, _) => FORM_BITS + items.own_bits(),
        Node::Table(key, entries) => {
            let entry = |(fact, _): &(_, Term)| 1.0 + fact::price(key.ty(), *fact).unwrap_or(Bits::INFINITY);
            FORM_BITS + entries.iter().map(entry).sum::<Bits>()
        }
        Node::Compare(_, term, _) => Comparison::bits(term.ty()),
        Node::Not(_) | Node::Hole(_) => 0.0,
        Node::And(..) | Node::Or(..) => OR_BITS + TEST_BITS,
        Node::Draw(action, terms) => {
            let filled = action.slots.iter().zip(terms).filter_map(|(slot, term)| Some((slot, term.as_ref()?)));
            action.bits() + filled.map(|(slot, term)| filling_bits(slot, term) - term.bits()).sum::<Bits>()
        }
    }
}

fn target_bits(Target { relation, among, alike, filter, .. }: &Target) -> Bits {
    1.0 + relation.bits()
        + among.as_ref().map_or(0.0, |among| FORM_BITS + among.own_bits())
        + alike.as_ref().map_or(0.0, |_| FORM_BITS)
        + filter.as_ref().map_or(1.0, |_| TEST_BITS)
}

/// The price of `term` in `slot`.
pub(crate) fn filling_bits(slot: &Slot, term: &Term) -> Bits {
    let is_chosen = |choice: &&[_]| match term.node() {
        Node::List(terms) => terms.iter().map(Term::fact).eq(choice.iter().copied().map(Some)),
        _ => term.fact().is_some_and(|fact| *choice == [fact]),
    };
    let bits = if slot.choices.iter().any(is_chosen) { bits::uniform(slot.choices.len()) } else { term.bits() };
    bits + if slot.is_optional() { OPTION_BITS } else { 0.0 }
}

/// A pattern of one colour is a mask, which takes its colour from an ink.
fn pattern_bits(pattern: &Grid) -> Bits {
    let (size, cells, colors) = (pattern.size(), pattern.cells().len(), pattern.colors().len());
    let sides = bits::elias(size.i as usize / 2 + 1) + bits::elias(size.j as usize / 2 + 1);
    let coloring = colors as Bits * bits::COLOR + pattern.area() as Bits * bits::uniform(colors);
    let shape = bits::uniform(cells) + bits::subset(cells, pattern.area() as usize);
    sides + shape + if *pattern == pattern.to_mask() { 0.0 } else { 1.0 + coloring }
}
