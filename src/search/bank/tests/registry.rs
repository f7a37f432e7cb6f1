//! Takes each primitive that a term can have, nests it under another, and finds the term again.
//!
//! The terms are built from the registry's signatures. The bank gets their plain arguments as leaves, and their own
//! primitives as its repertoire, so that each search is short.

use std::collections::BTreeSet;

use super::*;
use crate::grid::{Directions, Symmetry};
use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, ItemKind, PairFeature, Progression, Relation, Statistic};
use crate::primitives::{Function, Named};
use crate::program::term::{Node, Target};
use crate::value::fact::UNDEFINED;
use crate::value::{Base, End};

/// Between them they have every kind of item, and give every primitive a value.
const SCENES: [&[&str]; 4] = [
    &INPUTS,
    &[
        "110050220 100050202 000050220 555555555 033050110 030050100 003050004",
        "1205120 3405340 5555555 1205020 3405340",
        "1105002 0105002",
    ],
    &[
        "120000000000 340000000000 000011111000 000010001000 000010201000 000011011000 003333333300 000400000000 001110011100 001010001000 000000001000",
        "00000000000 01111110000 01111110000 01112222200 01112222200 00002222200 00000000000 03333333000 03333303000 03333333300 00000000000",
        "0110 0000",
    ],
    &["12121212 21212121 12120012 21210021 12121212 21212121", "123321 456654 456654 123021", "12 21"],
];

const ARGUMENTS: &str = "it; figure; input; nearest otherItem; box; interior; not(figure); every otherItem; every anyItem; \
    [it]; [it, it]; [it, applySym(it, flipWidth)]; parts(figure, oneColor8); halvesV(figure)";
const SCALARS: &str = "tinted(it, color); tinted(it, red); shift(it, size); shift(it, (0, 1)); enlarge(it, height); \
    enlarge(it, 1); enlarge(it, 2); enlarge(it, 0); enlarge(it, left); beam(lengthwise); beam(south); beam(sides); \
    place(it, colors: becomes(color, red)); walk(it, east, goRight)";

/// Some primitives speak only of hidden shapes, of parts, or within a scope.
fn kinds() -> [Items; 4] {
    let [figure, hidden, part, panel] = ["figure", "wholeShape", "part", "panel"].map(Items::named);
    [figure.clone(), hidden, part.per(&figure), figure.per(&panel)]
}

/// Plain terms of every type that a primitive takes.
fn arguments() -> Vec<Term> {
    let mut all: Vec<Term> = ARGUMENTS.split(';').map(stroke).collect();
    for stroke in SCALARS.split(';').map(stroke) {
        stroke.walk(&mut |part| all.extend((part.ty().base != Base::Object).then(|| part.clone())));
    }
    let every = |asked: &Term| Node::Every(stroke("every anyItem"), asked.clone()).term();
    let lists: Vec<Term> = all.iter().filter(|it| it.ty().depth == 0 && !it.is_constant()).map(every).collect();
    let nested: Vec<Term> = lists.iter().map(|list| Node::List(vec![list.clone(); 2]).term()).collect();
    let feature = |name: &str, slot| Node::Feature(Named::find(name).unwrap(), slot).term();
    let features = ["isSolid", "shape", "palette"].map(|name| feature(name, None));
    all.push(feature("gridHalf", Some(Term::of_value(Directions::VERTICAL))));
    let constants =
        [Term::of_value(End::Most), Term::of_value(Symmetry::FlipWidth), Term::of_value(Directions::CORNERS)];
    let segmentation = stroke("parts(figure, oneColor8)").node().parts()[1].clone();
    let all = all.into_iter().chain(lists).chain(nested).chain(features).chain(constants).chain([segmentation]);
    all.collect::<indexmap::IndexSet<Term, rustc_hash::FxBuildHasher>>().into_iter().collect()
}

/// Every choice of an argument for each type, up to a bound.
fn fillings(types: impl IntoIterator<Item = Type>, arguments: &[Term]) -> Vec<Vec<Term>> {
    types.into_iter().fold(vec![Vec::new()], |fillings: Vec<Vec<Term>>, ty| {
        let suiting = || arguments.iter().filter(move |it| it.ty().depth == ty.depth && ty.accepts(it.ty(), 0));
        let longer = |filling: Vec<Term>| suiting().map(move |it| [&filling[..], std::slice::from_ref(it)].concat());
        fillings.into_iter().flat_map(longer).take(3000).collect()
    })
}

fn calls(function: Named<Function>, arguments: &[Term]) -> Vec<Node> {
    let fillings = fillings(function.arguments.iter().map(|ty| ty.in_terms()), arguments);
    fillings.into_iter().map(|arguments| Node::Call { function, layers: 0, arguments }).collect()
}

fn statistics(statistic: Named<Statistic>, arguments: &[Term]) -> Vec<Node> {
    let measures = arguments.iter().filter(|it| statistic.takes.contains(&it.ty()));
    measures.map(|it| Node::Statistic(statistic, it.clone(), statistic.has_end.then_some(End::Most))).collect()
}

/// Each primitive's name, and nodes that use it.
fn uses(own: &Items, arguments: &[Term]) -> Vec<(&'static str, Vec<Node>)> {
    let mut all: Vec<_> = Named::<Function>::all().map(|it| (it.name(), calls(it, arguments))).collect();
    all.extend(Named::<Statistic>::all().map(|it| (it.name(), statistics(it, arguments))));
    for feature in Named::<Feature>::all() {
        let slots = feature.slot.iter().flat_map(|&(ty, facts)| facts.iter().map(move |&it| Term::constant(ty, it)));
        let slots = slots.map(Some).chain(feature.slot.is_none().then_some(None));
        all.push((feature.name(), slots.map(|slot| Node::Feature(feature, slot)).collect()));
    }
    let other = stroke("nearest otherItem");
    all.extend(Named::<PairFeature>::all().map(|it| (it.name(), vec![Node::Between(it, other.clone())])));
    for progression in Named::<Progression>::all() {
        let along = |mut slots: Vec<Term>| {
            let amount = progression.has_amount.then(|| Term::of_value(1));
            Node::Along(progression, vec![slots.pop(), slots.pop(), None, amount])
        };
        all.push((progression.name(), fillings([Type::INT; 2], arguments).into_iter().map(along).collect()));
    }
    for action in Named::<Action>::all() {
        let needed = action.slots.iter().filter(|slot| !slot.is_optional());
        let drawn = |terms: Vec<Term>| {
            let mut terms = terms.into_iter();
            Node::Draw(action, action.slots.iter().map(|it| (!it.is_optional()).then(|| terms.next())?).collect())
        };
        all.push((action.name(), fillings(needed.map(|it| it.holds.ty()), arguments).into_iter().map(drawn).collect()));
    }
    let in_reach = |items: Items| if items.kind.finds_parts() { items.per(own) } else { items };
    for relation in Named::<Relation>::all() {
        let ways = relation.ways.first().map(|&ways| Term::of_value(ways));
        let among = [None].into_iter().chain(["blob", "part", "wholeShape"].map(|it| Some(in_reach(Items::named(it)))));
        let related = |among| Node::Related(Target { ways: ways.clone(), among, ..Target::by(relation) });
        all.push((relation.name(), among.map(related).collect()));
    }
    for kind in Named::<ItemKind>::all().filter(|&kind| kind != own.kind && !kind.takes_a_template()) {
        let variants = Items::all().filter(|items| items.kind == kind).map(in_reach);
        let related = |among| Node::Related(Target { among: Some(among), ..Target::named("anyItem") });
        all.push((kind.name(), variants.map(related).collect()));
    }
    all
}

/// Terms in which another primitive takes `inner` first. Any term can be asked of a related item.
fn nestings(inner: &Term, arguments: &[Term]) -> Vec<Term> {
    let with_inner = [std::slice::from_ref(inner), arguments].concat();
    let takes_it = |node: &Node| node.parts()[0] == inner && node.primitive() != inner.node().primitive();
    let unary =
        Named::<Function>::all().filter(|it| it.arguments.len() == 1).flat_map(|it| calls(it, &with_inner[..1]));
    let nodes = unary.chain(Named::all().flat_map(|it| statistics(it, &with_inner[..1]))).filter(takes_it).take(3);
    let asked = Node::Nearest(stroke("every otherItem"), inner.clone());
    nodes.chain([asked]).filter_map(|node| Term::try_from(node).ok()).collect()
}

fn has_values(bank: &mut Bank, items: &Items, term: &Term) -> bool {
    let kind = bank.kind(items);
    let has_partners = |reader: &Reader| !reader.partners(items, term).entries().is_empty();
    match term.target() {
        Some(_) => bank.readers[..bank.demonstrations].iter().any(has_partners),
        None => bank.facts_of(kind, term).iter().any(|&fact| fact != UNDEFINED),
    }
}

/// Whether a bank lists the column of `outer`, and that of `inner` by a term with the primitive of this name.
fn is_found(scene: &[&str], items: &Items, name: &str, inner: &Term, outer: &Term) -> bool {
    let mut names = Vec::new();
    outer.list_primitives(&mut names);
    let mut bank = bank_on(scene, &Prior::default(), |sources| {
        sources.repertoire = Repertoire::only(&names).into();
        sources.leaves = inner.node().parts().into_iter().map(|part| (items.clone(), part.clone())).collect();
    });
    let kind = bank.kind(items);
    let (hole, facts) = (bank.plain_hole(kind, Context::ANYWHERE, outer.ty()), bank.facts_of(kind, outer));
    let inner_facts = bank.facts_of(kind, inner);
    let is_inner = |bank: &Bank, entry: EntryId| {
        let mut names = Vec::new();
        bank.facts(entry) == inner_facts
            && bank.wordings(entry, 1).iter().any(|term| {
                term.list_primitives(&mut names);
                names.contains(&name)
            })
    };
    (0..12).any(|step| {
        bank.grow(hole, terms(usize::MAX), Means { work: 40_000 << step, terms: 20 << step }, &mut meter());
        bank.known(kind, outer.ty()).iter().any(|&entry| bank.facts(entry) == facts)
            && (1..bank.entries.len() as u32).any(|entry| is_inner(&bank, EntryId(entry)))
    })
}

#[test]
fn each_primitive_is_found_again_under_another() {
    let (arguments, mut banks) = (arguments(), SCENES.map(|scene| bank_on(scene, &Prior::default(), |_| {})));
    let mut lost: BTreeSet<&str> = kinds().iter().flat_map(|items| uses(items, &arguments)).map(|it| it.0).collect();
    assert!(lost.len() > 300, "{}", lost.len());
    for items in &kinds() {
        for (name, nodes) in uses(items, &arguments) {
            // A function of constants alone is listed as the constant that it gives.
            let is_computed =
                |node: &Node| !matches!(node, Node::Call { arguments, .. } if arguments.iter().all(Term::is_constant));
            let inners: Vec<Term> =
                nodes.into_iter().filter(is_computed).filter_map(|it| Term::try_from(it).ok()).collect();
            let is_found_in = |(scene, bank): (&&[&str], &mut Bank)| {
                let nested = |inner| {
                    has_values(bank, items, inner).then_some(())?;
                    Some((inner, nestings(inner, &arguments).into_iter().find(|it| has_values(bank, items, it))?))
                };
                inners
                    .iter()
                    .filter_map(nested)
                    .take(2)
                    .any(|(inner, outer)| is_found(scene, items, name, inner, &outer))
            };
            if lost.contains(name) && SCENES.iter().zip(&mut banks).any(is_found_in) {
                lost.remove(name);
            }
        }
    }
    assert!(lost.is_empty(), "{lost:?}");
}
