//! Terms and tests: what a rule can say about an item, and about the items related to it.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::grid::Color;
use crate::primitives::Named;
use crate::primitives::rules::{Fact, Feature, Items, Kind, Relation, Statistic};
use crate::value::bits::{self, Bits};

/// The price of saying which form of term follows, for the forms that no primitive names.
const FORM_BITS: Bits = 2.0;

/// Something that has a value, or none, for each item.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Term {
    Constant(Kind, Fact),
    /// The background colour.
    Backdrop,
    /// A feature and its parameter, which is 0 if it takes none.
    Feature(Named<Feature>, Fact),
    Statistic(Named<Statistic>, Arc<Term>),
    /// The term's value for the nearest such item.
    Of(Arc<Target>, Arc<Term>),
    /// The number of such items.
    Count(Arc<Target>),
    /// The direction of the nearest such item.
    Toward(Arc<Target>),
    /// The cells between the item's box and that of the nearest such item.
    Gap(Arc<Target>),
    /// The rows, or else the columns, from the top left corner of the nearest such item to this one's.
    Offset(Arc<Target>, bool),
    /// The term's value for the item of another kind that this one's first cell belongs to.
    Within(Named<Items>, Arc<Term>),
    /// Those of some directions in which a feature, which takes one, has the value aimed at.
    Ways(Named<Feature>, Fact, Aim),
    /// A feature that takes a direction, in the direction that a term gives.
    Along(Named<Feature>, Arc<Term>),
    /// A colour for each of some values of the term.
    Table(Arc<Term>, Vec<(Fact, Color)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Aim {
    Equal(Arc<Term>),
    Least,
    Most,
}

impl Term {
    pub fn kind(&self) -> Kind {
        match self {
            Term::Constant(kind, _) => *kind,
            Term::Feature(feature, _) | Term::Along(feature, _) => feature.kind,
            Term::Statistic(statistic, _) => statistic.gives,
            Term::Of(_, term) | Term::Within(_, term) => term.kind(),
            Term::Count(_) | Term::Gap(_) | Term::Offset(..) => Kind::Number,
            Term::Toward(_) | Term::Ways(..) => Kind::Heading,
            Term::Backdrop | Term::Table(..) => Kind::Color,
        }
    }

    pub fn bits(&self) -> Bits {
        let spelled = |kind: Kind, fact: Fact| kind.bits(fact).unwrap_or(Bits::INFINITY);
        match self {
            Term::Constant(kind, fact) => spelled(*kind, *fact),
            Term::Backdrop => FORM_BITS,
            Term::Feature(feature, _) => {
                feature.bits() + feature.parameter.map_or(0.0, |(_, values)| bits::uniform(values.len()))
            }
            Term::Statistic(statistic, term) => statistic.bits() + term.bits(),
            Term::Of(target, term) => FORM_BITS + target.bits() + term.bits(),
            Term::Count(target) | Term::Toward(target) => FORM_BITS + target.bits(),
            Term::Gap(target) => 2.0 * FORM_BITS + target.bits(),
            Term::Offset(target, _) => 2.0 * FORM_BITS + 1.0 + target.bits(),
            Term::Within(items, term) => FORM_BITS + items.bits() + term.bits(),
            Term::Ways(feature, _, Aim::Equal(term)) | Term::Along(feature, term) => {
                FORM_BITS + feature.bits() + term.bits()
            }
            Term::Ways(feature, ..) => FORM_BITS + feature.bits() + 1.0,
            Term::Table(key, entries) => {
                let entries = entries.iter().map(|&(fact, _)| 1.0 + spelled(key.kind(), fact) + bits::COLOR);
                FORM_BITS + key.bits() + entries.sum::<Bits>()
            }
        }
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        match self {
            Term::Constant(..) | Term::Backdrop | Term::Table(..) => {}
            Term::Feature(feature, _) | Term::Ways(feature, ..) | Term::Along(feature, _) => names.push(feature.name()),
            Term::Statistic(statistic, _) => names.push(statistic.name()),
            Term::Of(target, _)
            | Term::Count(target)
            | Term::Toward(target)
            | Term::Gap(target)
            | Term::Offset(target, _) => {
                target.list_primitives(names);
            }
            Term::Within(items, _) => names.push(items.name()),
        }
        if let Term::Statistic(_, term)
        | Term::Of(_, term)
        | Term::Within(_, term)
        | Term::Table(term, _)
        | Term::Ways(_, _, Aim::Equal(term))
        | Term::Along(_, term) = self
        {
            term.list_primitives(names);
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Constant(kind, fact) => f.write_str(&kind.show(*fact)),
            Term::Backdrop => f.write_str("backdrop"),
            Term::Feature(feature, parameter) => match feature.parameter {
                Some((kind, _)) => write!(f, "{}({})", feature.name(), kind.show(*parameter)),
                None => f.write_str(feature.name()),
            },
            Term::Statistic(statistic, term) => write!(f, "{}({term})", statistic.name()),
            Term::Of(target, term) => write!(f, "{term} of nearest {target}"),
            Term::Count(target) => write!(f, "number of {target}"),
            Term::Toward(target) => write!(f, "toward nearest {target}"),
            Term::Gap(target) => write!(f, "gap to nearest {target}"),
            Term::Offset(target, rows) => write!(f, "{} from nearest {target}", if *rows { "rows" } else { "columns" }),
            Term::Within(items, term) => write!(f, "{term} of its {}", items.name()),
            Term::Ways(feature, among, aim) => {
                write!(f, "the {} where {} is ", Kind::Heading.show(*among), feature.name())?;
                match aim {
                    Aim::Equal(term) => write!(f, "{term}"),
                    Aim::Least => f.write_str("least"),
                    Aim::Most => f.write_str("most"),
                }
            }
            Term::Along(feature, heading) => write!(f, "{}({heading})", feature.name()),
            Term::Table(key, entries) => {
                let entry = |&(fact, color): &(Fact, Color)| {
                    format!("{}: {}", key.kind().show(fact), Kind::Color.show(color.into()))
                };
                write!(f, "{{{}}}[{key}]", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// The items that stand in a relation to an item.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Target {
    pub relation: Named<Relation>,
    /// Their kind, if it is not the item's.
    pub among: Option<Named<Items>>,
    /// A term that they have the same value of as the item.
    pub alike: Option<Arc<Term>>,
    /// A test that they pass.
    pub filter: Option<Test>,
}

impl Target {
    pub fn bits(&self) -> Bits {
        self.relation.bits()
            + self.among.map_or(0.0, |among| FORM_BITS + among.bits())
            + self.alike.as_ref().map_or(0.0, |term| FORM_BITS + term.bits())
            + self.filter.as_ref().map_or(1.0, Test::bits)
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.push(self.relation.name());
        names.extend(self.among.map(Named::name));
        self.alike.iter().for_each(|term| term.list_primitives(names));
        self.filter.iter().for_each(|test| test.list_primitives(names));
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.relation.name())?;
        self.among.iter().try_for_each(|among| write!(f, " {}", among.name()))?;
        self.alike.iter().try_for_each(|term| write!(f, "[same {term}]"))?;
        self.filter.iter().try_for_each(|test| write!(f, "[{test}]"))
    }
}

/// A comparison fails where either side has no value, and so its negation holds there.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Test {
    pub term: Arc<Term>,
    pub comparison: Comparison,
    pub operand: Arc<Term>,
    pub negated: bool,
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
        use crate::primitives::rules::UNDEFINED;
        let defined = (fact != UNDEFINED) & (operand != UNDEFINED);
        defined
            & match self {
                Comparison::Is => fact == operand,
                Comparison::Exceeds => fact > operand,
                Comparison::Has => fact >> (operand & 15) & 1 == 1,
            }
    }
}

impl Test {
    /// Besides the terms: that a test follows, and whether it is negated.
    pub const BASE_BITS: Bits = 2.0;

    /// The price of a test on a term of this kind, without its two terms.
    pub fn form_bits(kind: Kind) -> Bits {
        let choice = match kind {
            Kind::Flag => 0.0,
            // Whether the operand is a constant, and for numbers how they are compared.
            Kind::Number => 2.0,
            _ => 1.0,
        };
        Test::BASE_BITS + choice
    }

    pub fn bits(&self) -> Bits {
        Test::form_bits(self.term.kind()) + self.term.bits() + self.operand.bits()
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        self.term.list_primitives(names);
        self.operand.list_primitives(names);
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.term.kind() == Kind::Flag {
            return write!(f, "{}{}", if self.negated { "not " } else { "" }, self.term);
        }
        let signs = match self.comparison {
            Comparison::Is => ["=", "!="],
            Comparison::Exceeds => [">", "<="],
            Comparison::Has => ["has", "lacks"],
        };
        write!(f, "{} {} {}", self.term, signs[usize::from(self.negated)], self.operand)
    }
}

/// The items of one kind that pass some tests.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Selection {
    pub items: Named<Items>,
    pub tests: Vec<Test>,
}

impl Selection {
    pub fn test_bits(&self) -> Bits {
        self.tests.iter().map(Test::bits).sum()
    }

    pub fn list_primitives(&self, names: &mut Vec<&'static str>) {
        names.push(self.items.name());
        self.tests.iter().for_each(|test| test.list_primitives(names));
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "each {}", self.items.name())?;
        let joints = std::iter::once("where").chain(std::iter::repeat("and"));
        joints.zip(&self.tests).try_for_each(|(joint, test)| write!(f, " {joint} {test}"))
    }
}
