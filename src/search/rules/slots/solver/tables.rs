//! Where no one term serves all items: a table of constants, or two terms and a test that chooses between them.

use smallvec::SmallVec;

use super::query::{Origin, Query};
use super::{Example, Solver};
use crate::program::term::{Node, Term};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::bits::Bits;
use crate::value::fact::{self, Fact};
use crate::work::Ticks;

tunable! { const MOST_ENTRIES: usize = 10; }

impl Solver<'_, '_> {
    pub(super) fn try_tables(&mut self, query: &mut Query, frame: &Origin) {
        let keys = self.vocabulary.columns.iter().take(self.vocabulary.stage.terms / 2);
        for key in keys.take_while(|_| !frame.subtracts) {
            if frame.bits + key.term.bits() + 10.0 >= query.bar()
                || !self.spend(40 + 10 * frame.examples.len() as Ticks)
            {
                return;
            }
            if let Some(table) =
                table(query.ty, key, &frame.examples).filter(|table| frame.bits + table.bits() < query.bar())
            {
                query.offer(self, frame.moved(table));
            }
        }
    }

    pub(super) fn try_splits(&mut self, query: &mut Query) {
        let partial: Vec<_> = query.partial.iter().cloned().collect();
        for (first, second) in
            partial.iter().enumerate().flat_map(|(at, first)| partial[..at].iter().map(move |it| (first, it)))
        {
            let missed = |column: &Column| {
                let misses =
                    query.examples.iter().filter(|example| !query.is_served(example, column.facts[example.item]));
                misses.map(|example| example.item).collect::<Vec<_>>()
            };
            let (to_second, to_first) = (missed(first), missed(second));
            if to_second.iter().any(|item| to_first.contains(item)) {
                continue;
            }
            let spare = query.bar() - first.term.bits() - second.term.bits();
            let affordable =
                &self.vocabulary.predicates[..self.vocabulary.predicates.partition_point(|test| test.bits < spare)];
            self.spend(1000 + 6 * affordable.len() as Ticks);
            let mut tests = affordable.iter();
            if let Some(test) = tests
                .find(|test| to_first.iter().all(|&it| test.holds[it]) && !to_second.iter().any(|&it| test.holds[it]))
            {
                query.offer(
                    self,
                    Node::Table(test.test(), vec![(1, first.term.clone()), (0, second.term.clone())]).term(),
                );
            }
        }
    }
}

/// The cheapest constant for each value of `key`, if the examples with one value all allow one.
fn table(ty: Type, key: &Column, examples: &[Example]) -> Option<Term> {
    let mut entries: SmallVec<[(Fact, SmallVec<[Fact; 4]>); 4]> = SmallVec::new();
    for Example { item, allowed } in examples {
        match entries.iter_mut().find(|entry| entry.0 == key.facts[*item]) {
            Some((_, common)) => {
                common.retain(|fact| allowed.contains(fact));
                common.first()?;
            }
            None => entries.push((key.facts[*item], allowed.clone())),
        }
    }
    // An entry for each example has learned nothing, unless the key is the plainest there is.
    let most = if key.term.ty() == Type::COLOR { examples.len() } else { examples.len() - 1 };
    if !(2..=MOST_ENTRIES.min(most)).contains(&entries.len()) {
        return None;
    }
    entries.sort_unstable();
    let cheapest = |(key, allowed): &(Fact, SmallVec<[Fact; 4]>)| {
        let priced = allowed.iter().filter_map(|&fact| Some((fact::price(ty, fact)?, fact)));
        Some((*key, Term::constant(ty, priced.min_by(|a, b| Bits::total_cmp(&a.0, &b.0))?.1)))
    };
    Term::try_from(Node::Table(key.term.clone(), entries.iter().map(cheapest).collect::<Option<_>>()?)).ok()
}
