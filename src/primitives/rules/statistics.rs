//! Statistics: facts derived from a fact about every item of a scene, such as a rank or a frequency.

use rustc_hash::FxHashMap;

use super::fact::{Fact, Facts, Kind, UNDEFINED};
use super::scene::Item;
use crate::primitives::{About, Primitive, ours};

pub(crate) struct Statistic {
    pub about: About,
    pub takes: &'static [Kind],
    pub gives: Kind,
    /// From a fact for each item to another. Either may be [`UNDEFINED`].
    pub derive: Derive,
}

type Derive = fn(&[Fact], &[Item]) -> Facts;

const fn statistic(takes: &'static [Kind], gives: Kind, about: About, derive: Derive) -> Statistic {
    Statistic { about, takes, gives, derive }
}

use Kind::{Color, Flag, Heading, Number, Palette, Shape};

const COMPARABLE: &[Kind] = &[Color, Number, Shape, Palette];

#[rustfmt::skip]
static STATISTICS: &[Statistic] = &[
    statistic(&[Number], Flag, ours("isHighest", "Whether no item has more."), |facts, _| is_highest(facts, 1)),
    statistic(&[Number], Flag, ours("isLowest", "Whether no item has less."), |facts, _| is_highest(facts, -1)),
    statistic(&[Number], Flag, ours("isHighestOfHue", "Whether no item of the same colour has more."),
        |facts, items| is_highest_of_color(facts, items, 1)),
    statistic(&[Number], Flag, ours("isLowestOfHue", "Whether no item of the same colour has less."),
        |facts, items| is_highest_of_color(facts, items, -1)),
    statistic(&[Number], Number, ours("rankDown", "How many different values are higher."), |facts, _| rank(facts, 1)),
    statistic(&[Number], Number, ours("rankUp", "How many different values are lower."), |facts, _| rank(facts, -1)),
    statistic(&[Number], Flag, ours("isOdd", "Whether the number is odd."), |facts, _| each(facts, |n| Some(n & 1))),
    statistic(&[Number], Number, ours("modThree", "The remainder after division by three."),
        |facts, _| each(facts, |n| Some(n.rem_euclid(3)))),
    statistic(COMPARABLE, Number, ours("sharers", "How many other items have the same value."),
        |facts, _| sharers(facts)),
    statistic(COMPARABLE, Flag, ours("isCommonest", "Whether no value is shared by more items."),
        |facts, _| is_highest(&sharers(facts), 1)),
    statistic(COMPARABLE, Flag, ours("isRarest", "Whether no value is shared by fewer items."),
        |facts, _| is_highest(&sharers(facts), -1)),
    statistic(&[Color], Color, ours("usual", "The colour that most items have."), |facts, _| prevailing(facts, 1)),
    statistic(&[Color], Color, ours("unusual", "The colour that fewest items have."), |facts, _| prevailing(facts, -1)),
    statistic(&[Number], Color, ours("peerHue", "The commonest colour, but the background, of items with that number."),
        peer_colors),
    statistic(&[Number], Color, ours("cycledHue", "As `peerHue`, where colours repeat at the shortest period."),
        |facts, items| {
            let cycled = (2..=LONGEST_CYCLE).find_map(|period| cycled_colors(facts, items, period));
            cycled.unwrap_or_else(|| each(facts, |_| None))
        }),
    statistic(&[Palette], Number, ours("variety", "The number of colours."),
        |facts, _| each(facts, |colors| Some(colors.count_ones().into()))),
    statistic(&[Palette], Color, ours("otherHue", "The only colour besides the item's own."), |facts, items| {
        let others = facts.iter().zip(items).map(|(colors, item)| colors & !(1 << item.color));
        others.map(|rest| if rest > 0 && rest.count_ones() == 1 { rest.ilog2().into() } else { UNDEFINED }).collect()
    }),
    statistic(&[Heading], Heading, ours("backwards", "The opposite way."), |facts, _| turned(facts, &[4])),
    statistic(&[Heading], Heading, ours("sideways", "Both ways at a right angle."), |facts, _| turned(facts, &[2, 6])),
    statistic(&[Heading], Heading, ours("clockwise", "A right angle to the right."), |facts, _| turned(facts, &[2])),
    statistic(&[Heading], Heading, ours("anticlockwise", "A right angle to the left."), |facts, _| turned(facts, &[6])),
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
        let takes: Vec<String> = self.takes.iter().map(|kind| format!("{kind:?}")).collect();
        format!("({}) -> {:?}", takes.join(" | "), self.gives).to_lowercase()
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
        facts.iter().zip(items).filter(|&(&fact, item)| fact != UNDEFINED && item.color != item.canvas.background);
    known.map(|(&fact, item)| (fact, item.color))
}

const LONGEST_CYCLE: usize = 10;

/// For each item, the colour of the coloured items whose numbers leave the same remainder. `None` if they disagree.
fn cycled_colors(facts: &[Fact], items: &[Item], period: usize) -> Option<Facts> {
    let class = |fact: Fact| fact.rem_euclid(period as Fact) as usize;
    let mut colors = [None; LONGEST_CYCLE];
    let agree = colored(facts, items).all(|(fact, color)| *colors[class(fact)].get_or_insert(color) == color);
    agree.then(|| each(facts, |fact| colors[class(fact)].map(Fact::from)))
}

fn prevailing(facts: &[Fact], sign: Fact) -> Facts {
    let winner = is_highest(&sharers(facts), sign).iter().position(|&wins| wins == 1);
    facts.iter().map(|_| winner.map_or(UNDEFINED, |index| facts[index])).collect()
}

fn turned(facts: &[Fact], eighths: &[u32]) -> Facts {
    each(facts, |heading| Some(eighths.iter().fold(0, |all, &turn| all | (heading as u8).rotate_left(turn)).into()))
}
