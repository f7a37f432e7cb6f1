//! Searches for a term that tells which of a few constant outputs an input gets.

use super::problem::Problem;
use super::stage::Stage;
use super::vocabulary::{self, Column, Vocabulary};
use crate::grid::Grid;
use crate::program::rules::Lookup;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// The look-ups that give `outputs`, and have an entry for every test. There are none unless outputs differ and some
/// recur, since a table with an entry for each demonstration has learned nothing.
pub(super) fn search(problem: &Problem, outputs: &[&Grid], stage: &Stage, meter: &mut Meter) -> Vec<Lookup> {
    let distinct = (0..outputs.len()).filter(|&index| !outputs[..index].contains(&outputs[index])).count();
    if !(2..outputs.len()).contains(&distinct) {
        return Vec::new();
    }
    let mut lookups = Vec::new();
    for vocabulary in vocabulary::all(problem, stage, 6, meter) {
        meter.spend((vocabulary.columns.len() * (50 + vocabulary.shown)) as Ticks);
        let found = vocabulary.columns.iter().filter_map(|key| table(&vocabulary, key, outputs));
        lookups.extend(found.filter(|lookup| lookup.bits().is_finite()).take(2));
    }
    lookups
}

fn table(vocabulary: &Vocabulary, key: &Column, outputs: &[&Grid]) -> Option<Lookup> {
    let mut entries: Vec<(Fact, Grid)> = Vec::new();
    for (grid, items) in vocabulary.ranges.iter().enumerate() {
        let class = Lookup::class(&key.facts[items.clone()]).filter(|&class| class != UNDEFINED)?;
        match (entries.iter().find(|entry| entry.0 == class), outputs.get(grid)) {
            (Some((_, known)), output) => output.is_none_or(|&output| output == known).then_some(())?,
            (None, output) => entries.push((class, (*output?).clone())),
        }
    }
    (entries.len() < outputs.len()).then(|| Lookup { items: vocabulary.items.clone(), key: key.term.clone(), entries })
}
