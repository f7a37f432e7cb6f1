//! Meets a hole's [`Specification`] from the bank: by looking it up, or by undoing the top of a term and asking for its
//! parts (`inverting`, `relating`), by a table or a tree (`tables`), or for a test by what tells the items apart
//! (`separating`).

mod cellwise;
mod dictionaries;
mod inverting;
mod judgement;
mod relating;
mod separating;
pub(crate) mod settings;
mod specification;
pub(crate) mod tables;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::bank::{Bank, EntryId, KindId, Means};
use super::{by_price, hash_of};
use crate::program::prior::{Context, TaskPrior};
use crate::program::term::{Reader, Term};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};
pub(crate) use judgement::Judgement;
#[cfg(any(test, feature = "lab"))]
pub(crate) use specification::painted;
pub(crate) use specification::{Example, Sense, Specification, constants, evidence, picture_of};
use specification::{cells, is_between};

tunable! {
    /// About the work that each column within reach takes, over all the ways in which it is tried.
    const REACH_TICKS: Ticks = 2500;
    /// The part of the means that grows the hole itself. The rest is for its parts.
    const OWN_SHARE: f64 = 0.65;
    /// A match ends the search once the bank has listed all terms that are not this much likelier.
    const SETTLING_BITS: Bits = 2.0;
}
/// So many matches go on, if they differ on a test input.
const MOST_MATCHES: usize = 5;
/// So many columns are taken from one look-up, and so many terms for one part.
const MOST_COLUMNS: usize = 6;
const MOST_WORDINGS: usize = 40;
/// With fewer columns than this in reach, a search is not worth beginning.
const LEAST_REACH: usize = 24;

/// A term that meets a specification.
pub(crate) struct Match {
    pub term: Term,
    /// Its length under the prior.
    pub bits: Bits,
    /// The logarithm of how many terms as likely as it would have matched by chance, and it.
    pub doubt: Bits,
}

/// Where a term is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub kind: KindId,
    pub context: Context,
}

/// The likeliest terms that meet `wanted`, no two with the same values on the tests. `selected` tells which items of a
/// test input count for that. The bank grows until the hole has had its share of `means`, counting earlier calls.
pub(crate) fn meet(
    bank: &mut Bank,
    place: Place,
    wanted: &Specification,
    selected: &dyn Fn(&Reader) -> Vec<usize>,
    means: Means,
    meter: &mut Meter,
) -> Vec<Match> {
    let (end, hole) = (bank.spent(meter).plus(means), bank.hole(place.kind, place.context, wanted.ty));
    let (mut seeker, mut matches) = (Seeker { bank, meter, end }, Vec::new());
    for share in [1.0 / 64.0, 1.0 / 8.0, 1.0] {
        let means = means.part(share);
        if reach(means, wanted) < LEAST_REACH {
            continue;
        }
        let found = seeker.seek(place, wanted, means);
        matches = seeker.likeliest(place, wanted, matches.into_iter().map(|it: Match| it.term).chain(found));
        if matches.first().is_some_and(|best| best.bits + *SETTLING_BITS < seeker.bank.depth(hole)) {
            break;
        }
    }
    let (bank, mut answers) = (&*seeker.bank, FxHashSet::default());
    let tests: Vec<_> = bank.readers[bank.demonstrations..].iter().map(|reader| (reader, selected(reader))).collect();
    let is_new = |Match { term, .. }: &Match| {
        let answer = |(reader, selected): &(&Reader, Vec<usize>)| {
            let facts = reader.column(bank.items(place.kind), term);
            selected.iter().fold(0, |all, &item| hash_of((all, wanted.sense.key(reader, term.ty(), facts[item]))))
        };
        bank.spend(seeker.meter, 1000) && answers.insert(tests.iter().map(answer).collect::<Vec<u64>>())
    };
    matches.into_iter().filter(is_new).take(MOST_MATCHES).collect()
}

/// How many of the bank's columns a search with these means looks at.
fn reach(means: Means, wanted: &Specification) -> usize {
    means.terms.min((means.work / (*REACH_TICKS + 10 * wanted.examples.len() as Ticks)) as usize)
}

struct Seeker<'a, 'm> {
    bank: &'a mut Bank,
    meter: &'a mut Meter<'m>,
    /// What may have been spent when all is done.
    end: Means,
}

impl Seeker<'_, '_> {
    /// Counts work, and tells whether there is room for more.
    fn spend(&mut self, ticks: Ticks) -> bool {
        self.bank.spend(self.meter, ticks) && self.bank.spent(self.meter).work < self.end.work
    }

    fn grow(&mut self, place: Place, ty: Type, means: Means) {
        let (hole, left) = (self.bank.hole(place.kind, place.context, ty), self.end.less(self.bank.spent(self.meter)));
        self.bank.grow(hole, means, left, self.meter);
    }

    /// The likeliest terms of a type, wherever they stand.
    fn plainest(&mut self, kind: KindId, ty: Type, means: Means, most: usize) -> Vec<EntryId> {
        self.grow(Place::anywhere(kind), ty, means);
        let hole = self.bank.hole(kind, Context::ANYWHERE, ty);
        self.bank.entries(hole).iter().take(most).copied().collect()
    }

    fn reader(&self, kind: KindId, item: usize) -> &Reader {
        &self.bank.readers[self.bank.ranges(kind).partition_point(|range| range.end <= item)]
    }

    /// Whether `fact` would do for the example.
    #[inline]
    fn serves(&self, kind: KindId, wanted: &Specification, example: &Example, fact: Fact) -> bool {
        // An item for which a test has no value fails it.
        example.allowed.contains(if wanted.ty == Type::TRUTH && fact == UNDEFINED { &0 } else { &fact })
            || (wanted.sense != Sense::Exact && self.looks_alike(kind, wanted, example, fact))
    }

    fn looks_alike(&self, kind: KindId, wanted: &Specification, example: &Example, fact: Fact) -> bool {
        let reader = self.reader(kind, example.item);
        if let Some(bounds) = wanted.bounds.get(&example.item) {
            return is_between(&cells(reader, wanted.ty, fact), bounds);
        }
        let agree =
            |sense: Sense, other: Fact| sense.key(reader, wanted.ty, fact) == sense.key(reader, wanted.ty, other);
        example.allowed.iter().any(|&it| agree(Sense::Cells, it) && agree(wanted.sense, it))
    }

    fn is_met(&self, kind: KindId, wanted: &Specification, facts: &[Fact]) -> bool {
        wanted.examples.iter().all(|example| self.serves(kind, wanted, example, facts[example.item]))
    }

    /// Terms that should meet `wanted`, the cheapest first. The whole term is checked in the end.
    fn seek(&mut self, place: Place, wanted: &Specification, means: Means) -> Vec<Term> {
        let (kind, reach) = (place.kind, reach(means, wanted));
        if wanted.is_impossible() || wanted.examples.is_empty() {
            return Vec::new();
        }
        let mut found: Vec<Term> = wanted.constant().map(|it| Term::constant(wanted.ty, it)).into_iter().collect();
        if reach < LEAST_REACH || !self.spend(2000 + 100 * wanted.examples.len() as Ticks) {
            return found;
        }
        self.grow(place, wanted.ty, means.part(*OWN_SHARE));
        let known = self.bank.known(kind, wanted.ty).iter().take(8 * reach).copied();
        let looked_at = known.len() as Ticks;
        let matching = known.filter(|&entry| self.is_met(kind, wanted, self.bank.facts(entry))).take(MOST_COLUMNS);
        found.extend(matching.flat_map(|entry| self.bank.wordings(entry, 2)));
        self.spend(30 * looked_at + 1000 * found.len() as Ticks);
        // A part that is as plain as can be is not worth taking apart.
        if place.context != Context::ANYWHERE || found.is_empty() {
            match wanted.ty {
                Type::TRUTH => found.extend(self.separate(kind, wanted, means)),
                _ => {
                    found.extend([self.look_up_in_legends(kind, wanted, means), self.bodies(kind, wanted)].concat());
                    found.extend([self.invert(place, wanted, means), self.tabulate(kind, wanted, means)].concat());
                }
            }
            found.extend(self.relate(kind, wanted, means));
        }
        by_price(found, Term::bits)
    }

    /// Those of `terms` that do meet `wanted`.
    fn likeliest(&mut self, place: Place, wanted: &Specification, terms: impl Iterator<Item = Term>) -> Vec<Match> {
        let (mut seen, prior, mut matches) = (FxHashSet::default(), self.bank.prior().clone(), Vec::new());
        let terms = by_price(terms.filter(|term| seen.insert(term.clone())).collect(), Term::bits);
        for term in terms.into_iter().take(4 * MOST_WORDINGS) {
            if self.is_met(place.kind, wanted, &self.bank.facts_of(place.kind, &term)) {
                let bits = prior.term_bits(place.context, &term).unwrap_or(2.0 * term.bits());
                matches.push(Match {
                    term,
                    bits,
                    doubt: (1.0 + (bits - evidence(wanted.ty, &wanted.examples)).min(60.0).exp2()).log2(),
                });
            }
            let has_means = self.spend(TaskPrior::QUESTION_TICKS + prior.take_effort());
            if matches.len() >= MOST_WORDINGS || !self.meter.running() || (!has_means && !matches.is_empty()) {
                break;
            }
        }
        by_price(matches, |it| it.bits)
    }
}

impl Place {
    fn anywhere(kind: KindId) -> Place {
        Place { kind, context: Context::ANYWHERE }
    }
}
