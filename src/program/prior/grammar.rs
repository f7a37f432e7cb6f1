//! The productions that programs are made of, and the holes that each production of a term leaves.

use std::fmt;

use crate::primitives::actions::Action;
use crate::primitives::items::{Feature, ItemKind, PairFeature, Progression, Relation, Statistic};
use crate::primitives::layouts::{Cut, Layout};
use crate::primitives::{Function, Named, View};
use crate::program::term::{Comparison, Variable};
use crate::value::fact::{self, Fact};
use crate::value::{Base, Type};

/// One entry of a menu. From `Constant` on, each begins the term's node of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Production {
    Word(&'static str),
    Type(Type),
    Value(Type, Fact),
    Kind(Named<ItemKind>),
    Relation(Named<Relation>),
    Cut(Named<Cut>),
    Layout(Named<Layout>),
    View(Named<View>),
    Constant,
    Pattern,
    Variable(Variable),
    List,
    /// With the number of layers that it is applied through.
    Call(Named<Function>, u8),
    Feature(Named<Feature>),
    Between(Named<PairFeature>),
    Statistic(Named<Statistic>),
    Along(Named<Progression>),
    Ways(Named<Feature>),
    Related,
    Nearest,
    Every,
    Count,
    Last,
    Within,
    Table,
    /// With the type of the left side.
    Compare(Comparison, Type),
    Not,
    And,
    Or,
    Draw(Named<Action>),
    InTurn,
}

/// A slot's name, and what may fill it.
pub(crate) type Hole = (&'static str, Types);

impl Production {
    pub const EMPTY: Production = Production::Word("empty");
    /// A number that its menu does not list. Its four bytes follow.
    pub const LARGE: Production = Production::Word("large");

    pub fn number(number: impl Into<Fact>) -> Production {
        Production::Value(Type::INT, number.into())
    }

    /// The name of the primitive that it uses, if any.
    pub fn primitive(self) -> Option<&'static str> {
        Some(match self {
            Production::Kind(kind) => kind.name(),
            Production::Relation(relation) => relation.name(),
            Production::Cut(cut) => cut.name(),
            Production::Layout(layout) => layout.name(),
            Production::View(view) => view.name(),
            Production::Call(function, _) => function.name(),
            Production::Feature(feature) | Production::Ways(feature) => feature.name(),
            Production::Between(feature) => feature.name(),
            Production::Statistic(statistic) => statistic.name(),
            Production::Along(progression) => progression.name(),
            Production::Draw(action) => action.name(),
            _ => return None,
        })
    }

    /// The holes of a term of type `ty` that begins so. Entries, relations, kinds and ends have menus of their own.
    pub fn holes(self, ty: Type) -> Vec<Hole> {
        let only = Types::only;
        let [picture, number, test] = [Type::PICTURE, Type::INT, Type::TRUTH].map(only);
        match self {
            Production::Call(function, layers) => {
                let declared = function.arguments[0].in_terms();
                let gives = |first| function.result.given(declared, first, layers).in_terms();
                let first = Types::such_that(|first| declared.accepts(first, layers) && gives(first) == ty);
                let others = function.arguments[1..].iter().map(|ty| only(ty.in_terms()));
                let slots = ["first", "second", "third"].into_iter().chain(std::iter::repeat("later"));
                slots.zip(std::iter::once(first).chain(others)).collect()
            }
            Production::Feature(feature) => feature.slot.map(|(ty, _)| ("probe", only(ty))).into_iter().collect(),
            Production::Between(_) => vec![("other", picture)],
            Production::Statistic(statistic) => vec![("measure", Types::of(statistic.takes))],
            Production::Along(progression) => {
                let amount = if progression.has_amount { number } else { Types::NONE.or_empty() };
                Progression::SLOTS.into_iter().zip([only(ty), number, Types::any().or_empty(), amount]).collect()
            }
            Production::Ways(feature) => {
                vec![("among", only(Type::DIRECTIONS)), ("aim", Types::of(&[Type::END, feature.gives]))]
            }
            Production::Nearest | Production::Last | Production::Within => vec![("asked", only(ty))],
            Production::Every => vec![("asked", only(ty.entry()))],
            Production::Table => vec![("key", Types::such_that(has_constants))],
            Production::Compare(Comparison::Has, ty) => vec![("measure", only(ty)), ("operand", only(Type::COLOR))],
            Production::Compare(_, ty) => vec![("measure", only(ty)), ("operand", only(ty))],
            Production::Not => vec![("test", test)],
            Production::And | Production::Or => vec![("test", test); 2],
            Production::Draw(action) => (action.slots.iter())
                .map(|slot| {
                    let types = Types::of(&[slot.holds.ty(), slot.holds.ty().sequence()]);
                    (slot.name, if slot.is_optional() { types.or_empty() } else { types })
                })
                .collect(),
            Production::InTurn => {
                vec![("stroke", picture), ("next", picture), ("order", number), ("test", test.or_empty())]
            }
            _ => Vec::new(),
        }
    }

    /// The constants that the registry lists for a slot of this production.
    pub fn listed(self, slot: &str) -> Vec<Fact> {
        match self {
            Production::Call(function, _) if self.holes(function.result).last().is_some_and(|last| last.0 == slot) => {
                let constants = function.constants.into_iter().flat_map(|constants| constants());
                constants.filter_map(|value| Some(fact::packed(&value)?.1)).collect()
            }
            Production::Feature(feature) => feature.slot.map_or(Vec::new(), |(_, constants)| constants.to_vec()),
            Production::Relation(relation) if slot == "ways" => {
                relation.ways.iter().copied().map(fact::of_directions).collect()
            }
            Production::Draw(action) => {
                action.slots.iter().filter(|it| it.name == slot).flat_map(|it| it.choices.concat()).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The name under which it is counted. No two of one menu have the same.
impl fmt::Display for Production {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match *self {
            Production::Word("") => "plain",
            Production::Word(word) => word,
            Production::Type(ty) => return write!(f, "{ty}"),
            Production::Value(ty, fact) => return f.write_str(&fact::show(ty, fact)),
            Production::Variable(variable) => return f.write_str(&variable.name()),
            Production::Call(function, layers) => return write!(f, "{}{}", function.name(), "*".repeat(layers.into())),
            Production::Ways(feature) => return write!(f, "Ways({})", feature.name()),
            Production::Compare(comparison, ty) => return write!(f, "{comparison:?}({ty})"),
            node => match node.primitive() {
                Some(name) => name,
                None => return write!(f, "{node:?}"),
            },
        })
    }
}

/// A set of the types that terms can have, which may also allow no term at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Types {
    members: u128,
    pub may_be_empty: bool,
}

/// Lists nest no deeper, so that menus are finite. The corpus needs two.
pub(super) const MOST_LAYERS: u8 = 4;

/// Those that can be listed, then the others.
#[rustfmt::skip]
const BASES: [Base; 13] = [
    Base::Int, Base::Vector, Base::Color, Base::ColorMap, Base::Symmetry, Base::Segmentation, Base::Object,
    Base::Directions, Base::End, Base::Habit, Base::Truth, Base::Palette, Base::Shape,
];
const LISTABLE: usize = 10;

pub(super) fn term_types() -> impl Iterator<Item = Type> {
    let lists = (1..=MOST_LAYERS).flat_map(|depth| BASES[..LISTABLE].iter().map(move |&base| Type { base, depth }));
    BASES.into_iter().map(Type::of).chain(lists)
}

pub(super) fn has_constants(ty: Type) -> bool {
    ty.depth == 0 && ![Type::PICTURE, Type::COLOR_MAP].contains(&ty)
}

impl Types {
    pub const NONE: Types = Types { members: 0, may_be_empty: false };

    pub fn such_that(is_member: impl Fn(Type) -> bool) -> Types {
        let members = term_types().enumerate().map(|(place, ty)| u128::from(is_member(ty)) << place);
        Types { members: members.sum(), may_be_empty: false }
    }

    pub fn any() -> Types {
        Types { members: (1 << (BASES.len() + LISTABLE * MOST_LAYERS as usize)) - 1, may_be_empty: false }
    }

    pub fn of(types: &[Type]) -> Types {
        let place = |ty: &Type| {
            let base = BASES.iter().position(|&base| base == ty.base)?;
            match usize::from(ty.depth) {
                0 => Some(base),
                depth => {
                    (base < LISTABLE && ty.depth <= MOST_LAYERS).then(|| BASES.len() + (depth - 1) * LISTABLE + base)
                }
            }
        };
        Types { members: types.iter().filter_map(place).fold(0, |all, place| all | 1 << place), may_be_empty: false }
    }

    pub fn only(ty: Type) -> Types {
        Types::of(&[ty])
    }

    pub fn or_empty(self) -> Types {
        Types { may_be_empty: true, ..self }
    }

    /// The type that there is no choice but to have.
    pub fn sole(self) -> Option<Type> {
        (self.members.count_ones() == 1 && !self.may_be_empty).then(|| self.iter().next())?
    }

    pub fn iter(self) -> impl Iterator<Item = Type> {
        let rests = std::iter::successors(Some(self.members), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| {
            let place = rest.trailing_zeros() as usize;
            match place.checked_sub(BASES.len()) {
                None => Type::of(BASES[place]),
                Some(listed) => Type { base: BASES[listed % LISTABLE], depth: (1 + listed / LISTABLE) as u8 },
            }
        })
    }
}
