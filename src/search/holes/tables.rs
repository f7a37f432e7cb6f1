//! Where no one term serves all items: a table of constants, or a test that chooses between two terms.

use smallvec::SmallVec;

use super::{Example, LEAST_REACH, MOST_COLUMNS, Place, Seeker, Specification, reach};
use crate::program::term::{Node, Term};
use crate::search::bank::{EntryId, KindId, Means};
use crate::search::{Shortlist, by_price};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::work::Ticks;

tunable! {
    /// The part of the means for each branch of a tree, and for its test.
    const BRANCH_SHARE: f64 = 0.08;
}
/// The types of keys, the likeliest first.
const KEYS: [Type; 5] = [Type::COLOR, Type::TRUTH, Type::INT, Type::DIRECTIONS, Type::SHAPE];
const MOST_BRANCHES: usize = 3;

/// For each value of a key, what all the examples with that value allow. The keys are in order.
pub(crate) type Cases = SmallVec<[(Fact, SmallVec<[Fact; 4]>); 4]>;

/// `None` if two examples with one value allow nothing in common, or if the table would have learned nothing.
pub(crate) fn cases<'a>(key: Type, facts: &[Fact], examples: impl IntoIterator<Item = &'a Example>) -> Option<Cases> {
    let (mut cases, mut count) = (Cases::new(), 0);
    for Example { item, allowed } in examples {
        count += 1;
        match cases.binary_search_by_key(&facts[*item], |case| case.0) {
            Ok(place) => {
                cases[place].1.retain(|fact| allowed.contains(fact));
                cases[place].1.first()?;
            }
            Err(place) => cases.insert(place, (facts[*item], allowed.clone())),
        }
    }
    // An entry for each example is worth trying only with the plainest key there is.
    (cases.len() < count + usize::from(key == Type::COLOR)).then_some(cases)
}

/// The table with the cheapest constant of type `ty` for each case. A case that may have no value is left out.
pub(crate) fn table(key: &Term, ty: Type, cases: &Cases) -> Option<Term> {
    let cheapest = |(key, allowed): &(Fact, SmallVec<[Fact; 4]>)| {
        let priced = allowed.iter().filter_map(|&fact| Some((fact::price(ty, fact)?, fact)));
        Some((*key, Term::constant(ty, priced.min_by(|a, b| Bits::total_cmp(&a.0, &b.0))?.1)))
    };
    let entries = cases.iter().filter(|case| !case.1.contains(&UNDEFINED)).map(cheapest).collect::<Option<_>>()?;
    Term::try_from(Node::Table(key.clone(), entries)).ok().filter(|_| cases.len() > 1)
}

impl Seeker<'_, '_> {
    pub(super) fn tabulate(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let (reach, mut found) = (reach(means, wanted), Vec::new());
        let is_written = |example: &Example| {
            example.allowed.iter().any(|&fact| fact == UNDEFINED || fact::price(wanted.ty, fact).is_some())
        };
        for ty in KEYS.into_iter().filter(|_| wanted.examples.iter().all(is_written)) {
            let keys = self.plainest(kind, ty, means.part(0.02), reach / 8);
            self.spend(150 * keys.len() as Ticks);
            let learned = |&key: &EntryId| Some((key, cases(ty, self.bank.facts(key), wanted.examples.iter())?));
            let tables = keys.iter().filter_map(learned).take(4 * MOST_COLUMNS).collect();
            for (key, cases) in by_price(tables, |it| it.1.len() as Bits).into_iter().take(MOST_COLUMNS / 2) {
                found.extend(self.bank.wordings(key, 0).iter().filter_map(|key| table(key, wanted.ty, &cases)));
            }
        }
        found.extend(self.branch(kind, wanted, means));
        found
    }

    /// Trees. A term that serves many examples is one branch, and the other is sought for the rest.
    fn branch(&mut self, kind: KindId, wanted: &Specification, means: Means) -> Vec<Term> {
        let (smaller, examples) = (means.part(*BRANCH_SHARE), &wanted.examples);
        // Most pictures are between some loose bounds, so a tree of them would be an accident.
        if reach(smaller, wanted) < LEAST_REACH || examples.len() < 3 || !wanted.bounds.is_empty() {
            return Vec::new();
        }
        let (mut best, mut found) = (Shortlist::new(MOST_BRANCHES), Vec::new());
        let plain = self.plainest(kind, wanted.ty, smaller, reach(smaller, wanted));
        self.spend((plain.len() * (50 + 8 * examples.len())) as Ticks);
        for (rank, entry) in plain.into_iter().enumerate() {
            let facts = self.bank.facts(entry);
            let served: Vec<bool> = examples.iter().map(|it| self.serves(kind, wanted, it, facts[it.item])).collect();
            let count = served.iter().filter(|&&is_served| is_served).count();
            if 3 * count >= examples.len() && count < examples.len() {
                let bits = (2.0 + rank as Bits).log2() - 20.0 * count as Bits / examples.len() as Bits;
                best.offer(bits, &served, || (entry, served.clone()));
            }
        }
        for (first, served) in best.into_items() {
            let rest = examples.iter().zip(&served).filter(|it| !it.1).map(|it| it.0.clone()).collect();
            let rest = wanted.of(rest);
            let Some(second) = self.seek(Place::anywhere(kind), &rest, smaller).into_iter().next() else { continue };
            let [firsts, seconds] = [self.bank.facts(first).to_vec(), self.bank.facts_of(kind, &second)];
            let choice = wanted.mapped(Type::TRUTH, |example| {
                let [first, second] =
                    [&firsts, &seconds].map(|it| self.serves(kind, wanted, example, it[example.item]));
                (first != second).then(|| [first.into()][..].into())
            });
            let branches = vec![(1, self.bank.term(first)), (0, second)];
            let tests = self.seek(Place::anywhere(kind), &choice, smaller).into_iter().take(MOST_BRANCHES);
            found.extend(tests.map(|test| Node::Table(test, branches.clone()).term()));
        }
        found
    }
}
