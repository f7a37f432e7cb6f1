//! Statistics: facts derived from a fact about every item of a scene, such as a rank or a frequency.

use rustc_hash::FxHashMap;

use crate::primitives::{About, Primitive, ours};
use crate::scene::Item;
use crate::value::Type;
use crate::value::fact::{Fact, Facts, UNDEFINED};

pub(crate) struct Statistic {
    pub about: About,
    pub takes: &'static [Type],
    pub gives: Type,
    /// Whether it is told which end of the order is meant.
    pub has_end: bool,
    /// From a fact for each item to another, given the end's sign. Either fact may be [`UNDEFINED`].
    pub derive: Derive,
}

type Derive = fn(&[Fact], &[Item], Fact) -> Facts;

const fn statistic(takes: &'static [Type], gives: Type, about: About, derive: Derive) -> Statistic {
    Statistic { about, takes, gives, has_end: false, derive }
}

const fn ended(takes: &'static [Type], gives: Type, about: About, derive: Derive) -> Statistic {
    Statistic { about, takes, gives, has_end: true, derive }
}

const NUMBER: &[Type] = &[Type::INT];
const COMPARABLE: &[Type] = &[Type::COLOR, Type::INT, Type::SHAPE, Type::PALETTE];

#[rustfmt::skip]
static STATISTICS: &[Statistic] = &[
    ended(NUMBER, Type::TRUTH, ours("isExtreme", "Whether no item has more, or less."),
        |facts, _, sign| is_highest(facts, sign)),
    ended(NUMBER, Type::TRUTH, ours("isExtremeOfColor", "Whether no item of the same colour has more, or less."),
        is_highest_of_color),
    ended(NUMBER, Type::INT, ours("rank", "How many different values are higher, or lower."),
        |facts, _, sign| rank(facts, sign)),
    statistic(COMPARABLE, Type::INT, ours("sharers", "How many other items have the same value."),
        |facts, _, _| sharers(facts)),
    ended(COMPARABLE, Type::TRUTH, ours("isFrequent", "Whether no value is shared by more items, or by fewer."),
        |facts, _, sign| is_highest(&sharers(facts), sign)),
    ended(&[Type::COLOR], Type::COLOR, ours("prevailing", "The colour that most items have, or fewest."),
        |facts, _, sign| prevailing(facts, sign)),
    statistic(NUMBER, Type::COLOR, ours("peerColor", "The commonest colour, but the background, of items with that number."),
        |facts, items, _| peer_colors(facts, items)),
    statistic(&[Type::PALETTE], Type::INT, ours("variety", "The number of colours."),
        |facts, _, _| each(facts, |colors| Some(colors.count_ones().into()))),
    statistic(&[Type::PALETTE], Type::COLOR, ours("otherColor", "The only colour besides the item's own."),
        |facts, items, _| {
            let others = facts.iter().zip(items).map(|(colors, item)| colors & !(1 << item.color));
            others.map(|rest| if rest > 0 && rest.count_ones() == 1 { rest.ilog2().into() } else { UNDEFINED }).collect()
        }),
    ended(NUMBER, Type::INT, ours("coverRank", "How many items were laid before it. The number settles what covering leaves open."),
        super::covering::ranks),
];

impl Primitive for Statistic {
    const KIND: &'static str = "statistic";

    fn tables() -> &'static [&'static [Statistic]] {
        static TABLES: &[&[Statistic]] = &[STATISTICS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        let takes: Vec<String> = self.takes.iter().map(Type::to_string).collect();
        format!("({}{}) -> {}", takes.join(" | "), if self.has_end { ", End" } else { "" }, self.gives)
    }
}

fn each(facts: &[Fact], derive: impl Fn(Fact) -> Option<Fact>) -> Facts {
    facts.iter().map(|&fact| if fact == UNDEFINED { fact } else { derive(fact).unwrap_or(UNDEFINED) }).collect()
}

fn defined(facts: &[Fact]) -> impl Iterator<Item = Fact> {
    facts.iter().copied().filter(|&fact| fact != UNDEFINED)
}

/// A `sign` of -1 turns the order round, here and below.
fn is_highest(facts: &[Fact], sign: Fact) -> Facts {
    let highest = defined(facts).max_by_key(|fact| fact * sign);
    each(facts, |fact| Some((Some(fact) == highest).into()))
}

fn is_highest_of_color(facts: &[Fact], items: &[Item], sign: Fact) -> Facts {
    let mut highest = [UNDEFINED; 11];
    for (fact, item) in facts.iter().zip(items).filter(|(fact, _)| **fact != UNDEFINED) {
        highest[usize::from(item.color)] = highest[usize::from(item.color)].max(fact * sign);
    }
    let wins = |(&fact, item): (&Fact, &Item)| fact != UNDEFINED && fact * sign == highest[usize::from(item.color)];
    facts.iter().zip(items).map(wins).map(Fact::from).collect()
}

fn rank(facts: &[Fact], sign: Fact) -> Facts {
    let mut values: Vec<Fact> = defined(facts).map(|fact| -fact * sign).collect();
    values.sort_unstable();
    values.dedup();
    each(facts, |fact| Some(values.binary_search(&(-fact * sign)).ok()? as Fact))
}

fn sharers(facts: &[Fact]) -> Facts {
    let mut counts: FxHashMap<Fact, Fact> = FxHashMap::default();
    facts.chunk_by(|a, b| a == b).for_each(|run| *counts.entry(run[0]).or_default() += run.len() as Fact);
    // Neighbours mostly agree, which saves the look-up.
    let mut last = (UNDEFINED, UNDEFINED);
    let shared = |&fact: &Fact| {
        if fact != last.0 {
            last = (fact, if fact == UNDEFINED { UNDEFINED } else { counts[&fact] - 1 });
        }
        last.1
    };
    facts.iter().map(shared).collect()
}

fn peer_colors(facts: &[Fact], items: &[Item]) -> Facts {
    let mut counts: FxHashMap<Fact, [u16; 11]> = FxHashMap::default();
    colored(facts, items).for_each(|(fact, color)| counts.entry(fact).or_default()[usize::from(color)] += 1);
    each(facts, |fact| (0..).zip(counts.get(&fact)?).max_by_key(|&(_, count)| count).map(|(color, _)| color))
}

/// The fact and the colour of each item that has a fact and is not background.
fn colored(facts: &[Fact], items: &[Item]) -> impl Iterator<Item = (Fact, u8)> {
    let known =
        facts.iter().zip(items).filter(|&(&fact, item)| fact != UNDEFINED && item.color != item.scene.background);
    known.map(|(&fact, item)| (fact, item.color))
}

fn prevailing(facts: &[Fact], sign: Fact) -> Facts {
    let winner = is_highest(&sharers(facts), sign).iter().position(|&wins| wins == 1);
    facts.iter().map(|_| winner.map_or(UNDEFINED, |index| facts[index])).collect()
}
