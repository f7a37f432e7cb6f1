//! Habits: one reaction to everything, and exceptions for colours that terms name.

use std::rc::Rc;

use super::Solver;
use super::query::Query;
use crate::grid::{CLEAR, Color, Habit, Reaction};
use crate::primitives::known;
use crate::program::term::Term;
use crate::search::by_price;
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::bits::{self, Bits};
use crate::value::{Type, fact};
use crate::work::Ticks;

tunable! {
    /// Each step tries every name with every reaction, from each default. These bound that product.
    const NAMES: usize = 12;
    const DEFAULTS: usize = 4;
    const MOST_EXCEPTIONS: usize = 5;
}

/// The reactions that the examples still lack, if `habit` gives that of each by its place.
fn faults(query: &Query, habit: impl Fn(usize) -> Habit) -> usize {
    let fewest =
        |(at, allowed): (usize, &[_])| allowed.iter().map(|&it| habit(at).differences(fact::to_habit(it))).min();
    query.examples.iter().map(|example| &example.allowed[..]).enumerate().filter_map(fewest).sum()
}

fn price(reaction: Reaction) -> Bits {
    bits::constant(&Habit::always(reaction).into())
}

impl Solver<'_, '_> {
    /// From each likely default, adds the exception that mends most until none is left.
    pub(super) fn try_habits(&mut self, query: &mut Query) {
        let allowed = || query.examples.iter().flat_map(|example| &example.allowed).map(|&it| fact::to_habit(it));
        let is_seen = |&reaction: &Reaction| allowed().any(|habit| habit.entries().any(|entry| entry.1 == reaction));
        let (reactions, round): (Vec<Reaction>, _) = (Reaction::all().filter(is_seen).collect(), allowed().count());
        let constants = (0..=CLEAR).map(|color| self.column(Term::of_value(color))).collect::<Vec<_>>();
        let names: Vec<Rc<Column>> =
            constants.into_iter().chain(self.shelf(Type::COLOR).iter().take(*NAMES).cloned()).collect();
        let merit = |&reaction: &Reaction| 10.0 * faults(query, |_| Habit::always(reaction)) as Bits + price(reaction);
        for default in by_price(reactions.clone(), merit).into_iter().take(*DEFAULTS) {
            let mut habits = vec![Habit::always(default); query.examples.len()];
            let mut term = Term::of_value(habits[0]);
            for _ in 0..*MOST_EXCEPTIONS {
                let left = faults(query, |at| habits[at]);
                if left == 0 || !self.spend((8 * round * names.len() * reactions.len()) as Ticks) {
                    break;
                }
                let excepted = |at: usize, name: &Column, reaction: Reaction| {
                    let met = Color::try_from(name.facts[query.examples[at].item]).ok().filter(|&met| met <= CLEAR);
                    met.map_or_else(Habit::default, |met| habits[at].with(met, reaction))
                };
                let mended = |name: &Column, reaction: Reaction| {
                    let gain = left.saturating_sub(faults(query, |at| excepted(at, name, reaction)));
                    gain as Bits / (4.0 + name.term.bits() + price(reaction))
                };
                let all = names.iter().flat_map(|name| reactions.iter().map(move |&it| (mended(name, it), name, it)));
                let best = all.filter(|it| it.0 > 0.0).min_by(|a, b| b.0.total_cmp(&a.0));
                let Some((_, name, reaction)) = best else { break };
                habits = (0..habits.len()).map(|at| excepted(at, name, reaction)).collect();
                term = Term::call(known::UNLESS, [term, name.term.clone(), Term::of_value(Habit::always(reaction))]);
            }
            query.offer(self, term);
        }
    }
}
