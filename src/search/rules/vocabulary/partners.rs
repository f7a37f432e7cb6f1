//! The other items that one kind of item may turn to, and the terms that go through them.

use super::joins;
use super::offer::Offer;
use crate::grid::Directions;
use crate::primitives::Named;
use crate::primitives::items::{PairFeature, Role};
use crate::program::term::{Items, Node, Target, Term};
use crate::search::by_price;
use crate::search::rules::stage::Stage;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;

tunable! {
    /// What a target counts as in the order of trying: one that the task itself suggests, and one of the item's own parts.
    const SUGGESTED_BITS: Bits = 6.0;
    const PART_BITS: Bits = 9.0;
    /// Where a demonstration has more items than this, their parts are not looked at.
    const MOST_OWNERS: usize = 16;
}

/// `Related` terms, the likeliest first, and the number worth keeping.
pub(super) struct Group {
    pub targets: Vec<Term>,
    pub most: usize,
    /// Set for targets that are tried earlier than their price says.
    pub counts_as: Option<Bits>,
}

impl Group {
    fn new(targets: Vec<Target>, most: usize) -> Group {
        let targets = by_price(targets.into_iter().map(|it| Node::Related(it).term()).collect(), Term::bits);
        Group { targets, most, counts_as: None }
    }

    fn counting_as(self, bits: Bits) -> Group {
        Group { counts_as: Some(bits), ..self }
    }
}

pub(super) fn targets(own: &Offer, offers: &[Offer], stage: &Stage) -> Vec<Group> {
    let most = own.most_in_a_demonstration;
    let is_near = |&Offer { most_in_a_demonstration: theirs, .. }: &Offer| most.max(theirs) * theirs <= stage.pairs;
    let has_peers = own.ranges.iter().any(|items| items.len() > 1);
    let mut groups = if has_peers && is_near(own) { peers(own, stage) } else { Vec::new() };
    let shares_world = |other: &Offer| other.items.scope().is_none_or(|scope| own.items.scope() == Some(scope));
    let others = offers.iter().filter(|other| other.items != own.items && is_near(other) && shares_world(other));
    let (plain, inferred): (Vec<&Offer>, Vec<&Offer>) =
        others.partition(|other| other.items.kind.role == Role::Plain && other.items.outer.is_none());
    let cheap = plain.into_iter().filter(|other| other.items.bits() <= stage.other_kind_bits);
    groups.push(Group::new(cheap.flat_map(among).collect(), stage.targets));
    if stage.joins > 0 {
        groups.push(Group { targets: joins::all(own, offers), most: stage.joins, counts_as: Some(*SUGGESTED_BITS) });
        groups.extend(
            inferred.into_iter().take(stage.joins).map(|other| Group::new(among(other), 2).counting_as(*PART_BITS)),
        );
    }
    if stage.uses_all_functions && most <= *MOST_OWNERS && own.items.bits() <= 4.0 {
        let parts = Items::all().filter(|items| items.kind.finds_parts());
        let parts = parts.map(|part| Target { among: Some(part.per(&own.items)), ..Target::named("own") });
        groups.push(Group::new(parts.collect(), stage.filters).counting_as(*PART_BITS));
    }
    groups
}

/// Items of the same kind.
fn peers(own: &Offer, stage: &Stage) -> Vec<Group> {
    let alike = |target: &Target| Target { alike: own.asked.first().map(on_both_sides), ..target.clone() };
    let keys: Vec<Term> = own.asked.iter().filter(|term| term.ty() != Type::TRUTH).cloned().collect();
    let mut groups = vec![
        Group::new(own.bare.clone(), stage.targets),
        Group::new(unique(own, &own.bare), stage.filters),
        Group::new(filtered(&own.bare, &own.filters), stage.targets / 2),
        Group::new(joined(own, "otherItem", &keys), stage.targets / 4),
        Group::new(own.bare.iter().map(alike).collect(), stage.targets / 2),
    ];
    if own.items.scope().is_some() {
        let places =
            [Term::feature("offset", None), Term::feature("gridHalf", Some(Term::of_value(Directions::SIDES)))];
        groups.push(Group::new(joined(own, "elsewhere", &places), stage.filters).counting_as(*SUGGESTED_BITS));
    }
    groups
}

/// The items of another kind.
fn among(other: &Offer) -> Vec<Target> {
    let bare: Vec<Target> =
        other.bare.iter().map(|it| Target { among: Some(other.items.clone()), ..it.clone() }).collect();
    [unique(other, &bare), filtered(&bare, &other.filters), bare].concat()
}

/// The one item that passes a test, wherever it is.
fn unique(offer: &Offer, bare: &[Target]) -> Vec<Target> {
    let anywhere: Vec<Target> = bare.iter().filter(|target| target.relation.reflexive).cloned().collect();
    filtered(&anywhere, &offer.unique_filters)
}

fn on_both_sides(key: &Term) -> [Term; 2] {
    [key.clone(), key.clone()]
}

/// The items so related that agree with an item on one of `keys`.
fn joined(own: &Offer, relation: &str, keys: &[Term]) -> Vec<Target> {
    let plainest = [Target::named(relation)];
    let bases = filtered(&plainest, &own.filters).into_iter().chain(plainest);
    bases
        .flat_map(|base| keys.iter().map(move |key| Target { alike: Some(on_both_sides(key)), ..base.clone() }))
        .collect()
}

fn filtered(targets: &[Target], filters: &[Term]) -> Vec<Target> {
    let with = |filter: &Term| {
        targets.iter().map(|it| Target { filter: Some(filter.clone()), ..it.clone() }).collect::<Vec<_>>()
    };
    filters.iter().flat_map(with).collect()
}

/// Terms about the `targets` of these items.
pub(super) fn through(own: &Offer, targets: &[Term], offers: &[Offer]) -> Vec<Term> {
    let mut nodes = Vec::new();
    for related in targets {
        let nearest = Node::Nearest(related.clone(), Term::it()).term();
        let between = Named::<PairFeature>::all().filter(|feature| feature.gives != Type::VECTOR);
        nodes.push(Node::Count(related.clone()));
        nodes.extend(between.map(|feature| Node::Between(feature, nearest.clone())));
        let partners = offers.iter().find(|offer| Some(&offer.items) == related.other_items()).unwrap_or(own);
        nodes.extend(partners.asked.iter().map(|term| Node::Nearest(related.clone(), term.clone())));
    }
    nodes.into_iter().map(Node::term).collect()
}

/// The plainest colours at the ends of the chains that `targets` of the same kind make.
pub(super) fn at_ends(own: &Offer, targets: &[Term]) -> Vec<Term> {
    let is_chain = |related: &&Term| related.target().is_some_and(|it| it.among.is_none() && !it.relation.reflexive);
    let colors = || own.asked.iter().filter(|term| term.ty() == Type::COLOR).take(2);
    let asked =
        |related: &Term| colors().map(|color| Node::Last(related.clone(), color.clone()).term()).collect::<Vec<_>>();
    targets.iter().filter(is_chain).flat_map(asked).collect()
}

/// Terms about the items that these lie within, or are parts of.
pub(super) fn within(own: &Offer, offers: &[Offer]) -> Vec<Term> {
    let is_outer = |outer: &&Offer| {
        outer.count() < own.count()
            || outer.items.picture != own.items.picture
            || own.items.outer.as_deref() == Some(&outer.items)
    };
    let asked = |outer: &Offer| {
        outer.asked.iter().map(|term| Node::Within(outer.items.clone(), term.clone()).term()).collect::<Vec<_>>()
    };
    offers.iter().filter(is_outer).flat_map(asked).collect()
}
