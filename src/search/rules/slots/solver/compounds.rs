//! Values with parts. Each part is a slot of its own, solved given those before it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::query::{Origin, Query, SIGN_BITS, difference, sum};
use super::{Effort, Example, Solver};
use crate::grid::{CLEAR, Color, Directions};
use crate::program::term::{Node, Term};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::{self, Fact, UNDEFINED};
use crate::value::{ColorMap, Type};
use crate::work::Ticks;

/// The shortest cycle that goes round as `colors` do, in one fact.
pub(in crate::search::rules::slots) fn packed_cycle(colors: &[Color]) -> Option<Fact> {
    const LONGEST: usize = 15;
    let repeats = |period: &usize| {
        colors.len().is_multiple_of(*period) && colors.iter().zip(&colors[*period..]).all(|(a, b)| a == b)
    };
    let period = (1..=colors.len().min(LONGEST)).find(repeats)?;
    Some(colors[..period].iter().rfold(0, |packed, &color| packed << 4 | Fact::from(color + 1)))
}

/// One of the parts of a value: its type, how to get it, and the origins that it may be told from.
struct Part<'a> {
    ty: Type,
    of: &'a dyn Fn(Fact) -> Option<Fact>,
    origins: Vec<Term>,
}

/// The examples for a part. Those that have none are left out.
fn projected(examples: &[Example], part: &dyn Fn(Fact) -> Option<Fact>) -> Vec<Example> {
    let example = |example: &Example| {
        let mut allowed: SmallVec<[Fact; 4]> = example.allowed.iter().filter_map(|&fact| part(fact)).collect();
        allowed.sort_unstable();
        allowed.dedup();
        (!allowed.is_empty()).then_some(Example { item: example.item, allowed })
    };
    examples.iter().filter_map(example).collect()
}

impl Solver<'_, '_> {
    /// Lists of a term for each part.
    fn solve_parts(&mut self, examples: &[Example], parts: &[Part]) -> Vec<Vec<Term>> {
        let Some((part, rest)) = parts.split_first() else { return vec![Vec::new()] };
        let (own, mut found) = (projected(examples, part.of), Vec::new());
        if 2 * own.len() <= examples.len() || !self.spend(200 * examples.len() as Ticks) {
            return found;
        }
        for solution in self.solve(part.ty, &own, &part.origins, Effort::Full) {
            let narrowed = |example: &Example| {
                let agrees = |&&fact: &&Fact| (part.of)(fact) == Some(solution.column.facts[example.item]);
                Example { item: example.item, allowed: example.allowed.iter().filter(agrees).copied().collect() }
            };
            let left: Vec<Example> =
                examples.iter().map(narrowed).filter(|example| !example.allowed.is_empty()).collect();
            found.extend(
                self.solve_parts(&left, rest)
                    .into_iter()
                    .map(|terms| [vec![solution.column.term.clone()], terms].concat()),
            );
        }
        found
    }

    /// A vector of the bank a little further on, the sum or difference of two, or some steps in a direction.
    pub(super) fn try_vectors(&mut self, query: &mut Query, frame: &Origin, shelf: &[Rc<Column>]) {
        let Some(probe) =
            frame.examples.iter().min_by_key(|example| example.allowed.len()).filter(|_| !frame.subtracts)
        else {
            return;
        };
        let defined: Vec<&Rc<Column>> = shelf.iter().filter(|column| column.facts[probe.item] != UNDEFINED).collect();
        for (rank, first) in defined.iter().enumerate() {
            let bits = *SIGN_BITS + first.term.bits();
            let others = &defined[..defined.len().min(self.vocabulary.stage.sums / (rank + 4))];
            if frame.bits + bits + 3.0 >= query.bar()
                || !self.spend((probe.allowed.len() * (100 + 3 * others.len())) as Ticks)
            {
                break;
            }
            for rest in probe.allowed.iter().map(|&wanted| difference(Type::VECTOR, wanted, first.facts[probe.item])) {
                let mut attempt = |second: &dyn Fn(usize) -> Fact, subtracts: bool, term: &dyn Fn() -> Term| {
                    let value = |item: usize| combined(first.facts[item], subtracts, second(item));
                    if frame.examples.iter().take(3).all(|example| example.allowed.contains(&value(example.item))) {
                        query.consider_in(self, frame, bits + term().bits(), value, || {
                            sum(first.term.clone(), subtracts, term())
                        });
                    }
                };
                if fact::to_vector(rest).span() <= 3 {
                    attempt(&|_| rest, false, &|| Term::constant(Type::VECTOR, rest));
                }
                for (second, subtracts) in others.iter().flat_map(|&second| [(second, false), (second, true)]) {
                    if combined(0, subtracts, second.facts[probe.item]) == rest {
                        attempt(&|item| second.facts[item], subtracts, &|| second.term.clone());
                    }
                }
            }
        }
        self.try_steps(query, frame);
    }

    fn try_steps(&mut self, query: &mut Query, frame: &Origin) {
        let straight = |fact: Fact| Some(fact::to_vector(fact)).filter(|step| *step == step.signs() * step.span());
        let way = |fact: Fact| Directions::of(straight(fact)?).map(fact::of_directions);
        let count = |fact: Fact| Some(straight(fact)?.span().into());
        let parts = [
            Part { ty: Type::DIRECTIONS, of: &way, origins: Vec::new() },
            Part { ty: Type::INT, of: &count, origins: Vec::new() },
        ];
        if frame.bits + 8.0 < query.bar() {
            for terms in self.solve_parts(&frame.examples, &parts) {
                query.offer(self, frame.moved(Term::named("steps", terms)));
            }
        }
    }

    /// A row and a column, each from the rows or the columns of the origins.
    pub(super) fn try_pairs(&mut self, query: &mut Query, frames: &[Origin]) {
        let (row, column) =
            (|fact: Fact| Some(fact::to_vector(fact).i.into()), |fact: Fact| Some(fact::to_vector(fact).j.into()));
        let numbers = self.shelf(Type::INT);
        let origins = |name: &str| {
            let component = |origin: &Rc<Column>| {
                let spelled = self.column(Term::named(name, [origin.term.clone()]));
                let known = numbers
                    .iter()
                    .take_while(|known| known.term.bits() < spelled.term.bits())
                    .find(|known| known.facts == spelled.facts);
                known.unwrap_or(&spelled).term.clone()
            };
            frames
                .iter()
                .filter(|frame| !frame.subtracts)
                .filter_map(|frame| frame.origin.as_ref())
                .map(component)
                .collect()
        };
        let parts = [
            Part { ty: Type::INT, of: &row, origins: origins("i") },
            Part { ty: Type::INT, of: &column, origins: origins("j") },
        ];
        for terms in self.solve_parts(query.examples, &parts) {
            query.offer(self, Term::named("pair", terms));
        }
    }

    /// Each entry of a cycle of colours.
    pub(super) fn try_lists(&mut self, query: &mut Query) {
        let length = |cycle: Fact| (cycle.ilog2() / 4 + 1) as usize;
        let longest =
            query.examples.iter().flat_map(|example| &example.allowed).map(|&cycle| length(cycle)).max().unwrap_or(0);
        let entries: Vec<_> =
            (0..longest).map(|at| move |cycle: Fact| Some((cycle >> (4 * (at % length(cycle))) & 15) - 1)).collect();
        let parts: Vec<Part> =
            entries.iter().map(|entry| Part { ty: Type::COLOR, of: entry, origins: Vec::new() }).collect();
        let best_of = |part: &Part| {
            Some(
                self.solve(part.ty, &projected(query.examples, part.of), &[], Effort::Full)
                    .first()?
                    .column
                    .term
                    .clone(),
            )
        };
        if let Some(terms) = parts.iter().map(best_of).collect::<Option<Vec<Term>>>().filter(|terms| !terms.is_empty())
        {
            query.offer(self, Node::List(terms).term());
        }
    }

    /// Colours that change are named one at a time, each by the term that names most, until none is left.
    pub(super) fn try_color_maps(&mut self, query: &mut Query) {
        tunable! { const NAMES: usize = 24; }
        let map = |fact: Fact| fact::unpacked(Type::COLOR_MAP, fact)?.color_map();
        let maps: Vec<(usize, ColorMap)> =
            query.examples.iter().filter_map(|it| Some((it.item, map(*it.allowed.first()?)?))).collect();
        let constants = (0..CLEAR).map(|color| self.column(Term::of_value(color))).collect::<Vec<_>>();
        let names: Vec<Rc<Column>> =
            constants.into_iter().chain(self.shelf(Type::COLOR).iter().take(*NAMES).cloned()).collect();
        let mut left: Vec<(usize, Fact)> =
            maps.iter().flat_map(|&(item, map)| map.changes().map(move |(from, _)| (item, from.into()))).collect();
        let mut changes = Vec::new();
        while !left.is_empty() {
            let named = |name: &Column| left.iter().filter(|&&(item, from)| name.facts[item] == from).count();
            let merit = |name: &Column| named(name) as f32 / (10.0 + name.term.bits());
            let Some(from) = names.iter().filter(|name| named(name) > 0).max_by(|a, b| merit(a).total_cmp(&merit(b)))
            else {
                return;
            };
            let becomes = |&(item, map): &(usize, ColorMap)| {
                let (_, to) = map.pairs().find(|&(color, _)| Fact::from(color) == from.facts[item])?;
                Some(Example { item, allowed: [to.into()][..].into() })
            };
            let examples: Vec<Example> = maps.iter().filter_map(becomes).collect();
            let Some(to) = self.solve(Type::COLOR, &examples, &[], Effort::Full).into_iter().next() else { return };
            changes.push(Term::named("becomes", [from.term.clone(), to.column.term.clone()]));
            left.retain(|&(item, color)| from.facts[item] != color);
        }
        if let Some(term) = changes.into_iter().reduce(|all, change| Term::named("alongWith", [all, change])) {
            query.offer(self, term);
        }
    }
}

/// The sum or the difference of two vectors.
#[inline]
fn combined(first: Fact, subtracts: bool, second: Fact) -> Fact {
    if first == UNDEFINED || second == UNDEFINED {
        return UNDEFINED;
    }
    fact::of_vector(fact::to_vector(first) + fact::to_vector(second) * if subtracts { -1 } else { 1 })
}
