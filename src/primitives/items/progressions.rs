//! Progressions: what can be made of values once a carrier has put them in a row.

use crate::primitives::{About, Primitive, ours};
use crate::value::bits::{self, Bits};
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::Ticks;

pub(crate) struct Progression {
    pub about: About,
    /// Whether it takes a number of places.
    pub has_amount: bool,
    /// About how many ticks it takes for each place.
    pub effort: Ticks,
    /// A new value for each place. The row is not empty.
    pub apply: fn(&Row) -> Vec<Fact>,
}

pub(crate) struct Row<'a> {
    pub values: &'a [Fact],
    /// What an empty place holds.
    pub blank: Fact,
    pub is_numbers: bool,
    pub amount: Fact,
}

impl Progression {
    /// The names of its slots. The first two are always filled, and go unnamed.
    pub const SLOTS: [&str; 4] = ["value", "order", "each", "by"];
}

const fn progression(about: About, apply: fn(&Row) -> Vec<Fact>) -> Progression {
    Progression { about, has_amount: false, effort: 20, apply }
}

#[rustfmt::skip]
static PROGRESSIONS: &[Progression] = &[
    Progression {
        has_amount: true,
        ..progression(ours("shiftedAlong", "The value so many places earlier, going round at the ends."), |row| {
            let mut values = row.values.to_vec();
            values.rotate_right(row.amount.rem_euclid(row.values.len() as Fact) as usize);
            values
        })
    },
    progression(ours("reversedAlong", "The value as far from the other end."),
        |row| row.values.iter().rev().copied().collect()),
    progression(ours("continuedAlong", "The values that are there, carried on by their period or their growing step."),
        continued),
    Progression {
        effort: 600,
        ..progression(ours("mendedAlong", "The period or even step that the values nearly have."), mended)
    },
];

impl Primitive for Progression {
    const KIND: &'static str = "progression";

    fn tables() -> &'static [&'static [Progression]] {
        static TABLES: &[&[Progression]] = &[PROGRESSIONS];
        TABLES
    }

    fn about(&self) -> &About {
        &self.about
    }

    fn signature(&self) -> String {
        format!("(value: Any, order: Int, each?: Any{}) -> Any", if self.has_amount { ", by: Int" } else { "" })
    }
}

fn continued(row: &Row) -> Vec<Fact> {
    let Row { values, blank, .. } = *row;
    let marks: Vec<usize> = (0..values.len()).filter(|&place| values[place] != blank).collect();
    let [first, .., last] = marks[..] else { return values.to_vec() };
    if let Some(stepped) = evenly_stepped(row).filter(|it| marks.iter().all(|&place| it[place] == values[place])) {
        return stepped;
    }
    let gaps: Vec<i64> = marks.windows(2).map(|pair| (pair[1] - pair[0]) as i64).collect();
    let growth = gaps.get(1).map_or(0, |second| second - gaps[0]);
    if gaps.len() > 2 && growth != 0 && gaps.windows(2).all(|pair| pair[1] - pair[0] == growth) {
        let cycle: Vec<Fact> = marks.iter().map(|&place| values[place]).collect();
        let (mut longer, period) = (values.to_vec(), period(&cycle));
        let (mut place, mut gap) = (last, gaps[gaps.len() - 1] + growth);
        for turn in marks.len().. {
            if gap < 1 || place + gap as usize >= values.len() {
                break;
            }
            (place, gap) = (place + gap as usize, gap + growth);
            longer[place] = cycle[turn % period];
        }
        return longer;
    }
    let period = period(&values[first..=last]);
    (0..values.len()).map(|place| values[first + (place + first * (period - 1)) % period]).collect()
}

/// The shortest, which is the length if nothing repeats.
fn period(values: &[Fact]) -> usize {
    (1..values.len()).find(|&period| values[period..] == values[..values.len() - period]).unwrap_or(values.len())
}

/// The numbers with the commonest step that agree with most of the row.
fn evenly_stepped(Row { values, blank, is_numbers, .. }: &Row) -> Option<Vec<Fact>> {
    is_numbers.then_some(())?;
    let step = commonest(values.windows(2).filter(|pair| !pair.contains(blank)).map(|pair| pair[1] - pair[0]))?;
    let known = (0..).zip(*values).filter(|(_, value)| *value != blank);
    let start = commonest(known.map(|(place, value)| value - place * step))?;
    Some((0..values.len() as Fact).map(|place| start + place * step).collect())
}

/// Of equals, the lowest.
pub(crate) fn commonest(values: impl Iterator<Item = Fact>) -> Option<Fact> {
    let mut values: smallvec::SmallVec<[Fact; 32]> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map(|run| run[0])
}

/// The law is the one that tells the row in fewest bits, with its exceptions.
fn mended(row: &Row) -> Vec<Fact> {
    const LONGEST_PERIOD: usize = 15;
    let values = row.values;
    let periodic = |period: usize| {
        let phase = |phase: usize| commonest(values[phase..].iter().step_by(period).copied()).unwrap_or(UNDEFINED);
        let cycle: Vec<Fact> = (0..period).map(phase).collect();
        (period, cycle.into_iter().cycle().take(values.len()).collect::<Vec<_>>())
    };
    let price = |(parameters, law): &(usize, Vec<Fact>)| {
        let exceptions = law.iter().zip(values).filter(|(lawful, value)| lawful != value).count();
        (parameters + exceptions) as Bits * bits::COLOR + bits::subset(values.len(), exceptions)
    };
    let laws = (1..=LONGEST_PERIOD.min(values.len() / 2)).map(periodic).chain(evenly_stepped(row).map(|law| (2, law)));
    laws.min_by(|a, b| price(a).total_cmp(&price(b))).map_or_else(|| values.to_vec(), |(_, law)| law)
}
