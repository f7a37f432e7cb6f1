//! Values with parts. Each part is a slot of its own, solved given those before it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::query::{Origin, Query};
use super::{Effort, Example, PART, Solver};
use crate::grid::{CLEAR, Color};
use crate::program::term::{Node, Term};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::{self, Fact};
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
    fn solve_parts(&mut self, examples: &[Example], parts: &[Part], effort: Effort) -> Vec<Vec<Term>> {
        let Some((part, rest)) = parts.split_first() else { return vec![Vec::new()] };
        let (own, mut found) = (projected(examples, part.of), Vec::new());
        if 2 * own.len() <= examples.len() || !self.spend(200 * examples.len() as Ticks) {
            return found;
        }
        for solution in self.solve(PART, part.ty, &own, &part.origins, effort) {
            let narrowed = |example: &Example| {
                let agrees = |&&fact: &&Fact| (part.of)(fact) == Some(solution.column.facts[example.item]);
                Example { item: example.item, allowed: example.allowed.iter().filter(agrees).copied().collect() }
            };
            let left: Vec<Example> =
                examples.iter().map(narrowed).filter(|example| !example.allowed.is_empty()).collect();
            let effort = if solution.is_complete && found.is_empty() { effort } else { Effort::LookUp };
            found.extend(
                self.solve_parts(&left, rest, effort)
                    .into_iter()
                    .map(|terms| [vec![solution.column.term.clone()], terms].concat()),
            );
        }
        found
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
        for terms in self.solve_parts(query.examples, &parts, Effort::Full) {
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
                self.solve(PART, part.ty, &projected(query.examples, part.of), &[], Effort::Full)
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
            let Some(to) = self.solve(PART, Type::COLOR, &examples, &[], Effort::Full).into_iter().next() else {
                return;
            };
            changes.push(Term::named("becomes", [from.term.clone(), to.column.term.clone()]));
            left.retain(|&(item, color)| from.facts[item] != color);
        }
        if let Some(term) = changes.into_iter().reduce(|all, change| Term::named("alongWith", [all, change])) {
            query.offer(self, term);
        }
    }
}
