//! Gives each `?` its type. It is read with none, and takes the first that suits the node around it.

use anyhow::{Result, anyhow, ensure};

use crate::program::term::{Node, Term};
use crate::value::{Base, Type};

/// In the order of trying, where the surroundings leave a choice.
const BASES: [Base; 14] = {
    use Base::*;
    [Int, Color, Object, Truth, Directions, Vector, Symmetry, End, ColorMap, Habit, Palette, Shape, Segmentation, Motif]
};
/// The types of a node's holes are tried in all combinations, of this many holes at most.
const MOST_COMBINED: usize = 3;

pub(super) fn types() -> impl Iterator<Item = Type> + Clone {
    (0..2).flat_map(|depth| BASES.map(|base| Type::of(base).nested(depth)))
}

fn is_untyped(term: &Term) -> bool {
    term.has_holes() && term.ty().base == Base::Any
}

/// `term`, of type `ty` if it has none yet and can have that.
pub(super) fn settled(term: Term, ty: Type) -> Term {
    let with = |hole: Type| term.filled(&mut |known| Term::hole(if known == Type::ANY { hole } else { known }));
    let entry = Type { depth: ty.depth.saturating_sub(term.ty().depth), ..ty };
    is_untyped(&term).then(|| with(entry)).flatten().unwrap_or(term)
}

/// The term of `node`.
pub(super) fn built(node: Node) -> Result<Term> {
    let term = with_holes_typed(node)?;
    ensure!(!term.is_unwieldy(), "the term is too long or too deeply nested, once its names are spelled out");
    Ok(term)
}

/// A node that only hands on the type of a hole, as a list does, stays untyped for now.
fn with_holes_typed(node: Node) -> Result<Term> {
    let node = with_slots_settled(node);
    let (untyped, plain) = (node.parts().into_iter().filter(|it| is_untyped(it)).count(), Term::try_from(node.clone()));
    if untyped == 0 || (plain.as_ref().is_ok_and(is_untyped) && hands_on_types(&node)) {
        return plain.map_err(|fault| anyhow!(fault));
    }
    let typed = |types: Vec<Type>| {
        let mut types = types.into_iter().cycle();
        let mut settle =
            |part: &Term| Some(if is_untyped(part) { settled(part.clone(), types.next()?) } else { part.clone() });
        Term::try_from(node.map_parts(&mut settle)?).ok()
    };
    let alike = types().map(|ty| vec![ty]);
    let mixed = (untyped <= MOST_COMBINED).then(|| combinations(untyped)).into_iter().flatten();
    let found = alike.chain(mixed).find_map(typed);
    ensure!(found.is_some() || plain.is_err(), "the type of `?` cannot be told here");
    found.map_or(plain, Ok).map_err(|fault| anyhow!(fault))
}

/// Slots say which type they take, but for a progression's value, which is that of the whole.
fn with_slots_settled(node: Node) -> Node {
    match node {
        Node::Draw(action, terms) => {
            let slots = terms.into_iter().zip(action.slots).map(|(term, slot)| Some(settled(term?, slot.holds.ty())));
            Node::Draw(action, slots.collect())
        }
        Node::Along(progression, mut slots) => {
            slots.iter_mut().skip(1).flatten().for_each(|term| *term = settled(term.clone(), Type::INT));
            Node::Along(progression, slots)
        }
        other => other,
    }
}

/// Whether the untyped parts of `node` have the type of the whole, or of its entries.
fn hands_on_types(node: &Node) -> bool {
    use Node::{Along, Every, Last, List, Nearest, Table, Within};
    matches!(node, List(_) | Table(..) | Along(..) | Nearest(..) | Every(..) | Last(..) | Within(..))
}

fn combinations(length: usize) -> impl Iterator<Item = Vec<Type>> {
    let all: Vec<Type> = types().collect();
    let count = all.len();
    (0..count.pow(length as u32))
        .map(move |number| (0..length).map(|digit| all[number / count.pow(digit as u32) % count]).collect())
}
