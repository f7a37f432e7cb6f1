//! The grammar, as a graph. Each node is a choice among others, or a product of them, and is read off the prior's menus
//! when it is first needed.
//!
//! A term's parts are priced by its top alone, so all the holes that may begin with one production share its product.

use std::iter::Peekable;

use smallvec::{SmallVec, smallvec};

use super::slots::Slot;
use super::{Bank, KindId, NodeId};
use crate::primitives::items::Relation;
use crate::primitives::{Function, Named};
use crate::program::prior::{Context, Menu, Production, Types};
use crate::program::term::{Items, Term, Variable};
use crate::search::by_price;
use crate::tuning::tunable;
use crate::value::bits::{self, Bits};
use crate::value::{Type, fact};

tunable! {
    /// Saying that a term is one that the program has had, besides which.
    const AGAIN_BITS: Bits = 1.0;
    /// Each entry of a list beyond two makes it this much rarer, and so does a lack of the second.
    const ENTRY_BITS: Bits = 1.8;
    /// Saying that a target is a landmark. Few tests pick one out by chance, so it stands for the relation too.
    const LANDMARK_BITS: Bits = 0.0;
}

/// What a node lists.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Want {
    /// The one way to leave a slot empty.
    Nothing,
    Leaf(KindId, Term),
    /// A leaf that comes sooner than the prior says.
    Again(KindId, Term),
    Hole(KindId, Slot),
    /// A hole without the actions and the tests.
    Plain(KindId, Slot),
    Constant(KindId, Slot),
    /// The terms that begin with a production. With no type, the targets of those.
    Form {
        kind: KindId,
        ty: Type,
        production: Production,
    },
    /// The calls of a slow function on the figure itself. They are few, and are spared its delay.
    OnFigure {
        kind: KindId,
        ty: Type,
        call: Production,
    },
    /// The calls whose second argument is the first again, or a function of it.
    Sharing {
        kind: KindId,
        ty: Type,
        outer: Production,
    },
    Shared {
        kind: KindId,
        ty: Type,
        outer: Production,
        inner: Option<Production>,
    },
    List {
        kind: KindId,
        ty: Type,
        length: usize,
    },
    /// Those of a form that turn to other items. These are not split until the node is needed.
    Turning {
        kind: KindId,
        ty: Type,
        production: Production,
        among: Items,
    },
    Turned {
        kind: KindId,
        ty: Type,
        production: Production,
        among: KindId,
    },
    /// The item of `among` that each item lies in.
    Owner {
        kind: KindId,
        among: KindId,
    },
    Targets {
        kind: KindId,
        among: KindId,
        parent: Production,
    },
    Relation(Link),
    Target(Link, Keys),
    /// The targets that are a few items, whichever item asks.
    Landmarks(Link),
    /// The tests that a few items pass in every demonstration.
    Telling(KindId, Slot),
}

/// A relation between the items of two kinds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub kind: KindId,
    pub among: KindId,
    pub relation: Named<Relation>,
}

/// What related items have to agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Keys {
    None,
    Shared(Type),
    Apart(Type),
}

/// What a product makes of an entry of each of its parts.
#[derive(Clone)]
pub(super) enum Make {
    Nothing,
    Leaf(Term),
    /// A constant, from its row and its column.
    Vector,
    /// The parts are its holes, after a target or an owner if it has one, and before an end.
    Form(Production),
    /// The parts are the first argument, the other arguments of the `inner` call, and the later ones of the `outer`.
    Shared {
        outer: Production,
        inner: Option<Production>,
    },
    Owner(KindId),
    /// The parts are the relation's slot, a key for each side, and a filter.
    Target(Link),
}

pub(super) struct Product {
    pub kind: KindId,
    pub ty: Type,
    pub make: Make,
    pub parts: SmallVec<[NodeId; 4]>,
}

/// The options of a choice that have not been opened, the likeliest first.
pub(super) type Options = Peekable<Box<dyn Iterator<Item = (Bits, Want)>>>;

pub(super) enum Rule {
    Choice(Box<Options>),
    Product(Product),
}

fn choice(options: impl Iterator<Item = (Bits, Want)> + 'static) -> Rule {
    Rule::Choice((Box::new(options) as Box<dyn Iterator<Item = _>>).peekable().into())
}

fn choice_among(options: impl IntoIterator<Item = (Bits, Want)>) -> Rule {
    choice(by_price(options.into_iter().collect(), |option| option.0).into_iter())
}

impl Bank {
    pub(super) fn rule(&mut self, want: Want) -> Rule {
        match want {
            Want::Nothing => self.product(KindId(0), Type::ANY, Make::Nothing, []),
            Want::Leaf(kind, term) | Want::Again(kind, term) => self.product(kind, term.ty(), Make::Leaf(term), []),
            Want::Plain(kind, slot) => self.terms(kind, slot, true),
            Want::Hole(kind, slot) => self.terms(kind, slot, false),
            Want::Constant(kind, slot) => self.constants(kind, slot),
            Want::Form { kind, ty, production } => self.form(kind, ty, production),
            Want::OnFigure { kind, ty, call } => {
                let mut parts = self.holes(kind, ty, call);
                parts[0] = Want::Leaf(kind, self.figure().term());
                self.product(kind, ty, Make::Form(call), parts)
            }
            Want::Sharing { kind, ty, outer } => self.sharing(kind, ty, outer),
            Want::Shared { kind, ty, outer, inner } => {
                let (slots, first) = (&self.sources.slots, self.shared_type(ty, outer).unwrap_or(Type::PICTURE));
                let of = |call, ty| slots.of(call, ty, self.of(kind).is_whole);
                let (own, inner_slots) = (of(outer, ty), inner.map(|it| of(it, second_type(outer))));
                let others = inner_slots.iter().flat_map(|slots| &slots[1..]).chain(&own[2..]).copied();
                let parts = [slots.narrowed(own[0], first)].into_iter().chain(others).map(|it| Want::Hole(kind, it));
                self.product(kind, ty, Make::Shared { outer, inner }, parts)
            }
            Want::List { kind, ty, length } => {
                let entry = self.sources.slots.of_type(Context::new(Production::List, "entry"), ty.entry());
                self.product(kind, ty, Make::Form(Production::List), vec![Want::Hole(kind, entry); length])
            }
            Want::Turning { kind, ty, production, among } => self.turning(kind, ty, production, &among),
            Want::Turned { kind, ty, production, among } => {
                let way = match production {
                    Production::Within => Want::Owner { kind, among },
                    parent => Want::Targets { kind, among, parent },
                };
                self.product(
                    kind,
                    ty,
                    Make::Form(production),
                    [way].into_iter().chain(self.holes(among, ty, production)),
                )
            }
            Want::Owner { kind, among } => self.product(kind, Type::ANY, Make::Owner(among), []),
            Want::Targets { kind, among, parent } => {
                let option = |(bits, chosen): (Bits, Production)| {
                    let Production::Relation(relation) = chosen else { return None };
                    let bits = bits + self.answer_bits(Context::new(chosen, "otherKind"), among != kind);
                    Some((bits, Want::Relation(Link { kind, among, relation })))
                };
                let menu = || self.menu(Context::new(parent, "relation"), Menu::Relation);
                let landmarks = menu().filter_map(option).find_map(|(_, want)| match want {
                    Want::Relation(link) if link.relation.reflexive => {
                        let bits = self.answer_bits(link.context("otherKind"), among != kind);
                        Some((*LANDMARK_BITS + bits, Want::Landmarks(link)))
                    }
                    _ => None,
                });
                choice_among(menu().filter_map(option).chain(landmarks))
            }
            Want::Landmarks(link) => {
                let test = self.sources.slots.of_type(link.context("test").after(Some(link.side())), Type::TRUTH);
                let parts = [Want::Nothing, Want::Nothing, Want::Nothing, Want::Telling(link.among, test)];
                self.product(link.kind, Type::ANY, Make::Target(link), parts)
            }
            Want::Telling(kind, slot) => choice_among([(0.0, Want::Hole(kind, slot))]),
            Want::Relation(link) => self.joins(link),
            Want::Target(link, keys) => self.target(link, keys),
        }
    }

    fn product(&mut self, kind: KindId, ty: Type, make: Make, parts: impl IntoIterator<Item = Want>) -> Rule {
        Rule::Product(Product { kind, ty, make, parts: parts.into_iter().map(|part| self.node(part)).collect() })
    }

    fn constants(&mut self, kind: KindId, slot: Slot) -> Rule {
        let (context, types) = self.sources.slots.get(slot);
        let ty = types.sole().unwrap_or(Type::ANY);
        if ty == Type::VECTOR {
            let parts = ["row", "column"].map(|name| self.sources.slots.of_type(context.beside(name), Type::INT));
            return self.product(kind, ty, Make::Vector, parts.map(|part| Want::Constant(kind, part)));
        }
        choice(self.menu(context, Menu::Constant(ty)).filter_map(move |(bits, chosen)| match chosen {
            Production::Value(ty, fact) => Some((bits, Want::Leaf(kind, Term::constant(ty, fact)))),
            _ => None,
        }))
    }

    fn terms(&self, kind: KindId, slot: Slot, is_plain: bool) -> Rule {
        let (slots, is_whole) = (self.sources.slots.clone(), self.of(kind).is_whole);
        let (context, types) = slots.get(slot);
        let Some(ty) = types.sole() else {
            return choice(self.menu(context, Menu::Type(types)).map(move |(bits, chosen)| match chosen {
                Production::Type(ty) => (bits, Want::Hole(kind, slots.narrowed(slot, ty))),
                _ => (bits, Want::Nothing),
            }));
        };
        let is_offered = |(items, leaf): &&(Items, Term)| items == self.items(kind) && leaf.ty() == ty;
        let leaves: Vec<&Term> = self.sources.leaves.iter().filter(is_offered).map(|leaf| &leaf.1).collect();
        let bits = *AGAIN_BITS + (leaves.len() as Bits).log2();
        let leaves: Vec<_> = leaves.into_iter().map(|leaf| (bits, Want::Again(kind, leaf.clone()))).collect();
        let listed = self.listed(kind, context, ty);
        let (grids, figure) = (self.readers[0].earlier_grids(), self.figure());
        let want = move |(bits, production): (Bits, Production)| {
            use Production as P;
            let want = match production {
                P::Constant => Want::Constant(kind, slot),
                // Only what a hole wants can tell a pattern or a table, and only a witness the steps of a fold.
                P::Pattern | P::Table | P::InTurn | P::Variable(Variable::Before | Variable::SoFar) => return None,
                P::Variable(Variable::Input(grid) | Variable::Figure(grid)) if grid > grids => return None,
                P::Draw(_) | P::Compare(..) | P::Not | P::And | P::Or if is_plain => return None,
                // The whole grid as an item would only repeat the input.
                P::Variable(Variable::It) if is_whole => Want::Leaf(kind, figure.term()),
                P::Variable(variable) => Want::Leaf(kind, variable.term()),
                production => Want::Form { kind, ty, production },
            };
            Some((bits, want))
        };
        let forms = self.tops(kind, context, ty, is_plain).filter_map(want).flat_map(move |(bits, want)| {
            let sharing = match want {
                Want::Form { production: outer @ Production::Call(function, _), .. } if may_share(&function) => {
                    Some((bits, Want::Sharing { kind, ty, outer }))
                }
                _ => None,
            };
            let on_figure = match want {
                Want::Form { production: call @ Production::Call(function, 0), .. }
                    if is_whole && is_slow_on_pictures(&function) =>
                {
                    Some((bits, Want::OnFigure { kind, ty, call }))
                }
                _ => None,
            };
            [(bits, want)].into_iter().chain(sharing).chain(on_figure)
        });
        // An option is opened once those before it are, and the leaves cost little to open early.
        choice(leaves.into_iter().chain(listed).chain(forms))
    }

    /// The constants that the registry lists for a place. About the whole grid they come at their price.
    fn listed(&self, kind: KindId, context: Context, ty: Type) -> Vec<(Bits, Want)> {
        let facts = if self.of(kind).is_whole { context.parent.listed(context.slot) } else { Vec::new() };
        let bits = bits::uniform(facts.len());
        let written = facts.into_iter().filter(|&fact| fact::price(ty, fact).is_some());
        written.map(|fact| (bits, Want::Again(kind, Term::constant(ty, fact)))).collect()
    }

    fn sharing(&self, kind: KindId, ty: Type, outer: Production) -> Rule {
        let (Some(first), second) = (self.shared_type(ty, outer), second_type(outer)) else { return choice_among([]) };
        let shared = move |bits, inner| (bits, Want::Shared { kind, ty, outer, inner });
        let takes_it = move |&(_, inner): &(Bits, Production)| {
            let Production::Call(function, layers) = inner else { return false };
            let declared = function.arguments[0].in_terms();
            declared.accepts(first, layers) && function.result.given(declared, first, layers).in_terms() == second
        };
        let context = Context::within(outer, "second", self.of(kind).is_whole);
        let calls = self.tops(kind, context, second, false).filter(takes_it);
        let itself = (first == second).then(|| shared(1.0, None));
        choice(itself.into_iter().chain(calls.map(move |(bits, inner)| shared(bits, Some(inner)))))
    }

    /// The type of the first argument of a call that shares it.
    fn shared_type(&self, ty: Type, outer: Production) -> Option<Type> {
        let slots = &self.sources.slots;
        slots.get(slots.of(outer, ty, false)[0]).1.iter().find(|first| first.base == Type::PICTURE.base)
    }

    fn holes(&self, kind: KindId, ty: Type, production: Production) -> SmallVec<[Want; 4]> {
        self.sources
            .slots
            .of(production, ty, self.of(kind).is_whole)
            .iter()
            .map(|&slot| Want::Hole(kind, slot))
            .collect()
    }

    fn form(&mut self, kind: KindId, ty: Type, production: Production) -> Rule {
        use Production as P;
        match production {
            P::List => choice([2, 1].into_iter().chain(3..).map(move |length: usize| {
                (1.0 + *ENTRY_BITS * length.abs_diff(2) as Bits, Want::List { kind, ty, length })
            })),
            P::Related | P::Nearest | P::Every | P::Count | P::Last | P::Within => {
                let own = (production != P::Within).then(|| (0.0, self.items(kind).clone()));
                let others = if production == P::Last { [].into() } else { self.other_kinds(kind, production) };
                let others = (0..others.len()).map(move |place| others[place].clone());
                let option = move |(bits, among)| (bits, Want::Turning { kind, ty, production, among });
                choice(own.into_iter().chain(others).map(option))
            }
            _ => {
                let has_end = matches!(production, P::Statistic(statistic) if statistic.has_end);
                let end = has_end.then(|| self.sources.slots.of_type(Context::new(production, "end"), Type::END));
                let parts = self.holes(kind, ty, production).into_iter().chain(end.map(|it| Want::Constant(kind, it)));
                self.product(kind, ty, Make::Form(production), parts)
            }
        }
    }

    fn turning(&mut self, kind: KindId, ty: Type, production: Production, items: &Items) -> Rule {
        let among = if items == self.items(kind) { kind } else { self.kind_like(items) };
        let is_new = among != kind || (items == self.items(kind) && production != Production::Within);
        let pairs = self.ranges(kind).iter().zip(self.ranges(among)).map(|(own, theirs)| own.len() * theirs.len());
        let pairs = pairs.max().unwrap_or(0);
        let delay = if production == Production::Within { 0.0 } else { Bank::pairs_delay(pairs) };
        let want = match ty {
            Type::ANY => Want::Targets { kind, among, parent: production },
            _ => Want::Turned { kind, ty, production, among },
        };
        choice_among((is_new && pairs > 0).then_some((delay, want)))
    }

    fn joins(&self, link: Link) -> Rule {
        let context = link.context("alike").after(Some(link.side()));
        let [shared, apart] = [false, true].map(|is_apart| self.answer_bits(link.context("otherKey"), is_apart));
        let options = |(bits, chosen): (Bits, Production)| -> SmallVec<[_; 2]> {
            match chosen {
                Production::Type(ty) => smallvec![(bits + shared, Keys::Shared(ty)), (bits + apart, Keys::Apart(ty))],
                _ => smallvec![(bits, Keys::None)],
            }
        };
        let options = self.menu(context, Menu::Type(Types::any().or_empty())).flat_map(options);
        choice_among(options.map(|(bits, keys)| (bits, Want::Target(link, keys))))
    }

    fn target(&mut self, link: Link, keys: Keys) -> Rule {
        let Link { kind, among, relation } = link;
        let hole = |kind, slot, ty| Want::Hole(kind, self.sources.slots.of_type(link.context(slot), ty));
        let ways = if relation.ways.is_empty() { Want::Nothing } else { hole(kind, "ways", Type::DIRECTIONS) };
        let [own, theirs] = match keys {
            Keys::None => [Want::Nothing, Want::Nothing],
            Keys::Shared(ty) => [hole(kind, "alike", ty), Want::Nothing],
            Keys::Apart(ty) => [hole(kind, "alike", ty), hole(among, "alike", ty)],
        };
        let elder = if keys == Keys::None { link.side() } else { Production::Word("alike") };
        let (context, types) = (link.context("test").after(Some(elder)), Types::only(Type::TRUTH).or_empty());
        let filter = Want::Hole(among, self.sources.slots.at(context, types));
        self.product(kind, Type::ANY, Make::Target(link), [ways, own, theirs, filter])
    }
}

impl Link {
    fn context(self, slot: &'static str) -> Context {
        Context::new(Production::Relation(self.relation), slot)
    }

    fn side(self) -> Production {
        Production::Word(if self.kind == self.among { "ownKind" } else { "otherKind" })
    }
}

fn is_slow_on_pictures(function: &Function) -> bool {
    function.effort >= 2 * Function::USUAL_EFFORT && function.arguments[0].in_terms() == Type::PICTURE
}

/// Only pictures are so many that the same one would hardly come up twice by itself.
fn may_share(function: &Function) -> bool {
    function.arguments.len() > 1
        && [Type::PICTURE.base, Type::ANY.base].contains(&function.arguments[0].in_terms().base)
}

pub(super) fn second_type(call: Production) -> Type {
    if let Production::Call(function, _) = call { function.arguments[1].in_terms() } else { Type::ANY }
}

pub(super) fn arity(call: Production) -> usize {
    if let Production::Call(function, _) = call { function.arguments.len() } else { 0 }
}
