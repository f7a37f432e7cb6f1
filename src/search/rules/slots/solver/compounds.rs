//! Values with parts. Each part is solved as a slot of its own.

use std::rc::Rc;

use super::query::Query;
use super::{Effort, Example, PART, Solver};
use crate::grid::{CLEAR, Color};
use crate::primitives::known;
use crate::program::term::{Node, Term};
use crate::search::rules::vocabulary::Column;
use crate::tuning::tunable;
use crate::value::fact::{self, Fact};
use crate::value::{ColorMap, Type};

/// The shortest cycle that goes round as `colors` do, in one fact.
pub(in crate::search::rules::slots) fn packed_cycle(colors: &[Color]) -> Option<Fact> {
    /// A fact has room for so many colours of four bits.
    const LONGEST: usize = 15;
    let repeats = |period: &usize| {
        colors.len().is_multiple_of(*period) && colors.iter().zip(&colors[*period..]).all(|(a, b)| a == b)
    };
    let period = (1..=colors.len().min(LONGEST)).find(repeats)?;
    Some(colors[..period].iter().rfold(0, |packed, &color| packed << 4 | Fact::from(color + 1)))
}

impl Solver<'_, '_> {
    /// Each entry of a cycle of colours.
    pub(super) fn try_lists(&mut self, query: &mut Query) {
        let length = |cycle: Fact| (cycle.ilog2() / 4 + 1) as usize;
        let longest =
            query.examples.iter().flat_map(|example| &example.allowed).map(|&cycle| length(cycle)).max().unwrap_or(0);
        let best_at = |at: usize| {
            let entry = |cycle: Fact| (cycle >> (4 * (at % length(cycle))) & 15) - 1;
            let example =
                |it: &Example| Example { item: it.item, allowed: it.allowed.iter().copied().map(entry).collect() };
            let examples: Vec<Example> = query.examples.iter().map(example).collect();
            Some(self.solve(PART, Type::COLOR, &examples, &[], Effort::Full).first()?.column.term.clone())
        };
        if let Some(terms) = (0..longest).map(best_at).collect::<Option<Vec<Term>>>().filter(|it| !it.is_empty()) {
            query.offer(self, Node::List(terms).term());
        }
    }

    /// Colours that change are named one at a time, each by the term that names most, until none is left.
    pub(super) fn try_color_maps(&mut self, query: &mut Query) {
        // Each name is held against every change in every step, so only the cheapest are.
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
            changes.push(Term::call(known::BECOMES, [from.term.clone(), to.column.term.clone()]));
            left.retain(|&(item, color)| from.facts[item] != color);
        }
        if let Some(term) = changes.into_iter().reduce(|all, change| Term::call(known::ALONG_WITH, [all, change])) {
            query.offer(self, term);
        }
    }
}
