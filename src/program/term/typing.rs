//! The type of each node, given those of its parts. A term that has none cannot be built.

use smallvec::SmallVec;

use super::{Comparison, Fold, Items, Node, Target, Term, Variable};
use crate::primitives::actions::Action;
use crate::primitives::{Function, Named, Primitive};
use crate::value::{Base, Type, fact};

type Typed = Result<Type, String>;

pub(super) fn type_of(node: &Node) -> Typed {
    if let Some(part) = about_others(node).into_iter().find(|part| part.0.needs_turn) {
        return Err(format!("{part} has a value only for the item whose turn it is"));
    }
    match node {
        Node::Constant(ty, fact) => fact::price(*ty, *fact).map(|_| *ty).ok_or_else(|| format!("{fact} is no {ty}")),
        Node::Hole(ty) => Ok(*ty),
        Node::Variable(Variable::Background) => Ok(Type::COLOR),
        Node::Pattern(_) | Node::Variable(_) => Ok(Type::PICTURE),
        Node::List(terms) => list_of(common(terms.iter())?),
        Node::Call { function, layers, arguments } => call(*function, *layers, arguments),
        Node::Feature(feature, slot) => {
            filled(feature.name(), feature.slot.map(|(ty, _)| ty), slot.as_ref()).map(|()| feature.gives)
        }
        Node::Between(feature, other) => expect(other, Type::PICTURE).map(|()| feature.gives),
        Node::Statistic(statistic, term, end) => {
            let fits = statistic.takes.contains(&term.ty()) && statistic.has_end == end.is_some();
            fits.then_some(statistic.gives).ok_or_else(|| misused(*statistic))
        }
        Node::Ways { feature, among, aim } => {
            filled(feature.name(), feature.slot.map(|(ty, _)| ty), Some(among))?;
            expect(among, Type::DIRECTIONS)?;
            expect(aim, if aim.ty() == Type::END { Type::END } else { feature.gives }).map(|()| Type::DIRECTIONS)
        }
        Node::Along(progression, slots) => match &slots[..] {
            [Some(value), Some(order), _, amount] if amount.is_some() == progression.has_amount => {
                expect(order, Type::INT).and_then(|()| optional(amount, Type::INT)).map(|()| value.ty())
            }
            _ => Err(misused(*progression)),
        },
        Node::Related(target) => related(target),
        Node::Nearest(related, term) => items(related).map(|()| term.ty()),
        Node::Every(related, term) => items(related).and_then(|()| list_of(term.ty())),
        Node::Last(related, term) => match related.other_items() {
            Some(_) => Err(format!("{related} leads to another kind of item, and no further")),
            None => items(related).map(|()| term.ty()),
        },
        Node::Count(related) => items(related).map(|()| Type::INT),
        Node::Within(outer, term) => pictures(outer).map(|()| term.ty()),
        Node::Table(key, entries) => match entries.iter().find(|(fact, _)| fact::price(key.ty(), *fact).is_none()) {
            Some(_) => Err(format!("a value of {key} cannot be written down")),
            None => common(entries.iter().map(|(_, term)| term)),
        },
        Node::Compare(comparison, term, operand) => compare(*comparison, term, operand),
        Node::Not(_) | Node::And(..) | Node::Or(..) => {
            node.parts().into_iter().try_for_each(|part| expect(part, Type::TRUTH)).map(|()| Type::TRUTH)
        }
        Node::Draw(action, slots) => draw(*action, slots),
        Node::InTurn(Fold { first, next, order, among, .. }) => {
            [first, next].into_iter().try_for_each(|picture| expect(picture, Type::PICTURE))?;
            expect(order, Type::INT).and_then(|()| optional(among, Type::TRUTH)).map(|()| Type::PICTURE)
        }
    }
}

/// The parts that are asked of other items than the one at hand.
fn about_others(node: &Node) -> SmallVec<[&Term; 4]> {
    match node {
        Node::Statistic(..) | Node::Along(..) | Node::Related(_) | Node::Within(..) => node.parts(),
        Node::Nearest(_, term) | Node::Every(_, term) | Node::Last(_, term) => [term][..].into(),
        Node::InTurn(Fold { first, order, among, .. }) => [first, order].into_iter().chain(among).collect(),
        _ => SmallVec::new(),
    }
}

fn expect(term: &Term, ty: Type) -> Result<(), String> {
    if term.ty() == ty { Ok(()) } else { Err(format!("{term} is of type {}, where {ty} is wanted", term.ty())) }
}

fn optional(term: &Option<Term>, ty: Type) -> Result<(), String> {
    term.iter().try_for_each(|term| expect(term, ty))
}

fn pictures(items: &Items) -> Result<(), String> {
    items.terms().try_for_each(|term| expect(term, Type::PICTURE))
}

fn filled(name: &str, slot: Option<Type>, term: Option<&Term>) -> Result<(), String> {
    match (slot, term) {
        (Some(ty), Some(term)) => expect(term, ty),
        (None, None) => Ok(()),
        (Some(ty), None) => Err(format!("{name} takes an argument of type {ty}")),
        (None, Some(_)) => Err(format!("{name} takes no argument")),
    }
}

fn misused<Kind: Primitive>(primitive: Named<Kind>) -> String {
    format!("the arguments do not fit {}: {}", primitive.name(), primitive.signature())
}

fn common<'a>(mut terms: impl Iterator<Item = &'a Term>) -> Typed {
    let ty = terms.next().ok_or("a list or a table needs an entry")?.ty();
    terms.try_for_each(|term| expect(term, ty)).map(|()| ty)
}

fn list_of(entry: Type) -> Typed {
    let is_value = !matches!(entry.base, Base::Truth | Base::Palette | Base::Shape);
    is_value.then(|| entry.sequence()).ok_or_else(|| format!("there is no list of {entry}"))
}

fn items(related: &Term) -> Result<(), String> {
    related.target().map(|_| ()).ok_or_else(|| format!("{related} is not a relation to other items"))
}

fn related(Target { relation, ways, among, alike, filter }: &Target) -> Typed {
    filled(relation.name(), (!relation.ways.is_empty()).then_some(Type::DIRECTIONS), ways.as_ref())?;
    among.iter().try_for_each(pictures)?;
    alike.iter().try_for_each(|[own, theirs]| expect(theirs, own.ty()))?;
    optional(filter, Type::TRUTH).map(|()| Type::PICTURE.sequence())
}

fn call(function: Named<Function>, layers: u8, arguments: &[Term]) -> Typed {
    let (declared, first) =
        (function.arguments[0].in_terms(), arguments.first().ok_or_else(|| misused(function))?.ty());
    let others = function.arguments[1..].iter().map(|ty| ty.in_terms());
    if !declared.accepts(first, layers) || !others.eq(arguments[1..].iter().map(Term::ty)) {
        return Err(misused(function));
    }
    Ok(function.result.given(declared, first, layers).in_terms())
}

fn compare(comparison: Comparison, term: &Term, operand: &Term) -> Typed {
    let (first, second) = match comparison {
        Comparison::Is => (term.ty(), term.ty()),
        Comparison::Exceeds => (Type::INT, Type::INT),
        Comparison::Has => (Type::PALETTE, Type::COLOR),
    };
    expect(term, first).and_then(|()| expect(operand, second)).map(|()| Type::TRUTH)
}

fn draw(action: Named<Action>, terms: &[Option<Term>]) -> Typed {
    if terms.len() != action.slots.len() {
        return Err(misused(action));
    }
    for (slot, term) in action.slots.iter().zip(terms) {
        match term {
            Some(term) if term.ty() != slot.holds.ty().sequence() => expect(term, slot.holds.ty())?,
            None if !slot.is_optional() => return Err(format!("{} needs its {}", action.name(), slot.name)),
            _ => {}
        }
    }
    Ok(Type::PICTURE)
}
