//! Menus: what there is to choose from, and each entry's share before anything is counted.
//!
//! They are read from the registry. A primitive's share follows its price, so one that no program has used has some.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::grammar::{MOST_LAYERS, Production, Types, has_constants, term_types};
use crate::grid::{CLEAR, Habit, MAX_SIDE, Reaction};
use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, ItemKind, PairFeature, Progression, Statistic};
use crate::primitives::layouts::{Choices, Cut, Layout};
use crate::primitives::{Function, Named, Primitive};
use crate::program::term::{Comparison, Variable};
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Menu {
    /// The node at the top of a term.
    Term(Type),
    /// The type that a hole is filled with, if any.
    Type(Types),
    /// Vectors, palettes and shapes have no entries: they are spelled in parts.
    Constant(Type),
    Words(&'static [&'static str]),
    /// A number below this one.
    Index(usize),
    Kind,
    Variant(Named<ItemKind>),
    Relation,
    Cut,
    Cutting(Named<Cut>),
    Layout,
    Laying(Named<Layout>),
    /// These three keep their shares, since written programs say nothing of them.
    Wrapper,
    View,
    Uniform(usize),
}

/// A menu's entries, with shares that sum to one.
pub(super) struct Entries {
    pub productions: Vec<Production>,
    pub shares: Vec<f32>,
    pub places: FxHashMap<String, usize>,
    /// With their prices.
    cheapest_first: Arc<[(Bits, Production)]>,
}

/// A node that no primitive names counts as an everyday primitive, and a constant as the plainest.
const NODE_BITS: Bits = 4.0;
const CONSTANT_BITS: Bits = 1.0;
/// Each layer of a list is four times rarer.
const LAYER_BITS: Bits = 2.0;
/// As the largest number that is listed.
const LARGE_BITS: Bits = 12.0;
/// A view or a further step. The two take under a tenth of a bit from a plain program.
const WRAPPER_BITS: Bits = 5.5;
/// The last earlier grid that a term can read: twice the passes of any written program.
const MOST_GRIDS: u8 = 10;

impl Menu {
    pub const YES_OR_NO: Menu = Menu::Words(&["no", "yes"]);

    pub(super) fn is_fitted(self) -> bool {
        !matches!(self, Menu::Wrapper | Menu::View | Menu::Uniform(_))
    }

    /// Its entries with their prices, whatever has been counted.
    pub fn cheapest_first(self) -> Arc<[(Bits, Production)]> {
        self.entries().cheapest_first.clone()
    }

    pub(super) fn entries(self) -> Arc<Entries> {
        static KNOWN: LazyLock<Mutex<FxHashMap<Menu, Arc<Entries>>>> = LazyLock::new(Mutex::default);
        let listed = || {
            let priced = self.priced();
            let mut cheapest_first: Vec<_> = priced.iter().map(|&(production, bits)| (bits, production)).collect();
            cheapest_first.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (productions, mut shares): (Vec<_>, Vec<_>) =
                priced.into_iter().map(|(production, bits)| (production, (-bits).exp2())).unzip();
            normalise(&mut shares);
            let places = productions.iter().map(Production::to_string).zip(0..).collect();
            Arc::new(Entries { productions, shares, places, cheapest_first: cheapest_first.into() })
        };
        KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(self).or_insert_with(listed).clone()
    }

    fn priced(self) -> Vec<(Production, Bits)> {
        let chosen =
            |(ty, choices): Choices| choices.iter().map(|&(fact, bits)| (Production::Value(ty, fact), bits)).collect();
        match self {
            Menu::Term(ty) => terms(ty),
            Menu::Type(types) => {
                let empty = types.may_be_empty.then_some((Production::EMPTY, 0.0));
                types.iter().map(|ty| (Production::Type(ty), layer_bits(ty.depth))).chain(empty).collect()
            }
            Menu::Constant(ty) => constants(ty),
            Menu::Words(words) => words.iter().map(|&word| (Production::Word(word), 0.0)).collect(),
            Menu::Index(count) | Menu::Uniform(count) => {
                (0..count as Fact).map(|index| (Production::number(index), 0.0)).collect()
            }
            Menu::Kind => primitives(Production::Kind, |_| true),
            Menu::Variant(kind) => kind.variants.iter().map(|&(name, bits)| (Production::Word(name), bits)).collect(),
            Menu::Relation => primitives(Production::Relation, |_| true),
            Menu::Cut => primitives(Production::Cut, |_| true),
            Menu::Cutting(cut) => chosen(cut.choices),
            Menu::Layout => primitives(Production::Layout, |_| true),
            Menu::Laying(layout) => chosen(layout.choices),
            Menu::Wrapper => {
                let wrappers = ["viewed", "continued"].map(|word| (Production::Word(word), WRAPPER_BITS));
                wrappers.into_iter().chain([(Production::EMPTY, 0.0)]).collect()
            }
            Menu::View => primitives(Production::View, |_| true),
        }
    }
}

/// Menus of one name share their counts.
impl fmt::Display for Menu {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Menu::Term(ty) => write!(f, "term({ty})"),
            Menu::Constant(ty) => write!(f, "constant({ty})"),
            Menu::Type(_) => f.write_str("type"),
            Menu::Words(_) | Menu::Variant(_) | Menu::Wrapper => f.write_str("word"),
            Menu::Index(_) | Menu::Uniform(_) => f.write_str("index"),
            Menu::Kind => f.write_str("kind"),
            Menu::Relation => f.write_str("relation"),
            Menu::Cut | Menu::Cutting(_) => f.write_str("cut"),
            Menu::Layout | Menu::Laying(_) => f.write_str("layout"),
            Menu::View => f.write_str("view"),
        }
    }
}

pub(super) fn normalise(weights: &mut [f32]) {
    let sum: f32 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= sum);
}

fn layer_bits(layers: u8) -> Bits {
    LAYER_BITS * Bits::from(layers)
}

fn primitives<Kind: Primitive>(
    production: fn(Named<Kind>) -> Production,
    is_wanted: impl Fn(&Kind) -> bool,
) -> Vec<(Production, Bits)> {
    Named::all().filter(|it: &Named<Kind>| is_wanted(it)).map(|it| (production(it), it.bits())).collect()
}

fn constants(ty: Type) -> Vec<(Production, Bits)> {
    let facts: Vec<Fact> = match ty {
        Type::VECTOR | Type::PALETTE | Type::SHAPE => Vec::new(),
        Type::INT => (-MAX_SIDE..=MAX_SIDE).map(Fact::from).collect(),
        Type::COLOR => (0..=CLEAR).map(Fact::from).collect(),
        Type::HABIT => Reaction::all().map(|reaction| fact::of_habit(Habit::always(reaction))).collect(),
        _ => (0..=u8::MAX).map(Fact::from).collect(),
    };
    let priced = facts.into_iter().filter_map(|fact| Some((Production::Value(ty, fact), fact::price(ty, fact)?)));
    priced.chain((ty == Type::INT).then_some((Production::LARGE, LARGE_BITS))).collect()
}

fn terms(ty: Type) -> Vec<(Production, Bits)> {
    use Production as P;
    let mut nodes = vec![P::Nearest, P::Last, P::Within, P::Table];
    let compared = |comparison, ty: Type| (P::Compare(comparison, ty), NODE_BITS + layer_bits(ty.depth));
    let mut all = match ty {
        Type::PICTURE => {
            let grids = (0..=MOST_GRIDS).flat_map(|grid| [Variable::Input(grid), Variable::Figure(grid)]);
            let variables = [Variable::It, Variable::Before, Variable::SoFar].into_iter().chain(grids);
            nodes.extend([P::Pattern, P::InTurn]);
            let variables = variables.map(|variable| (P::Variable(variable), CONSTANT_BITS + variable.bits()));
            variables.chain(primitives(P::Draw, |_: &Action| true)).collect()
        }
        Type::TRUTH => {
            nodes.extend([P::Not, P::And, P::Or]);
            let others = [compared(Comparison::Exceeds, Type::INT), compared(Comparison::Has, Type::PALETTE)];
            term_types().map(|ty| compared(Comparison::Is, ty)).chain(others).collect()
        }
        Type::DIRECTIONS => primitives(P::Ways, |it: &Feature| it.slot.is_some_and(|slot| slot.0 == ty)),
        _ => Vec::new(),
    };
    nodes.extend((ty == Type::COLOR).then_some(P::Variable(Variable::Background)));
    nodes.extend((ty == Type::INT).then_some(P::Count));
    nodes.extend((ty == Type::PICTURE.sequence()).then_some(P::Related));
    nodes.extend([P::List, P::Every].into_iter().filter(|_| ty.depth > 0));
    all.extend(nodes.into_iter().map(|node| (node, NODE_BITS)));
    all.extend(has_constants(ty).then_some((P::Constant, CONSTANT_BITS)));
    all.extend(primitives(P::Feature, |it: &Feature| it.gives == ty));
    all.extend(primitives(P::Between, |it: &PairFeature| it.gives == ty));
    all.extend(primitives(P::Statistic, |it: &Statistic| it.gives == ty));
    all.extend(primitives(P::Along, |_: &Progression| true));
    for function in Named::<Function>::all().filter(|it| [ty.base, Type::ANY.base].contains(&it.result.in_terms().base))
    {
        all.extend((0..=MOST_LAYERS).map(|layers| (P::Call(function, layers), function.bits() + layer_bits(layers))));
    }
    all.retain(|(production, _)| production.holes(ty).iter().all(|&(_, types)| types != Types::NONE));
    all
}
