//! Canvases from a table: a term about the input tells which of a few constant outputs it gets.

use crate::grid::{CLEAR, Grid};
use crate::program::rules::Canvas;
use crate::program::term::{Node, Target, Term};
use crate::search::rules::problem::Problem;
use crate::search::rules::stage::Stage;
use crate::search::rules::vocabulary::{self, Column, Vocabulary};
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// The tables that give `outputs`, and have an entry for every test. There are none unless outputs differ and some
/// recur, since a table with an entry for each demonstration has learned nothing.
pub(in crate::search::rules) fn search(
    problem: &Problem,
    outputs: &[&Grid],
    stage: &Stage,
    meter: &mut Meter,
) -> Vec<Canvas> {
    let distinct = (0..outputs.len()).filter(|&index| !outputs[..index].contains(&outputs[index])).count();
    if !(2..outputs.len()).contains(&distinct) {
        return Vec::new();
    }
    let mut canvases = Vec::new();
    for vocabulary in vocabulary::all(problem, stage, 6, meter) {
        meter.spend((vocabulary.columns.len() * (50 + vocabulary.shown)) as Ticks);
        let found = vocabulary.columns.iter().filter_map(|key| table(problem, &vocabulary, key, outputs));
        canvases.extend(found.take(2).map(Canvas::Picture));
    }
    canvases
}

/// All the items of a grid must agree on the key.
fn table(problem: &Problem, vocabulary: &Vocabulary, key: &Column, outputs: &[&Grid]) -> Option<Term> {
    let mut entries: Vec<(Fact, &Grid)> = Vec::new();
    for (grid, items) in vocabulary.ranges.iter().enumerate() {
        let facts = &key.facts[items.clone()];
        let class = *facts.first().filter(|&&first| first != UNDEFINED && facts.iter().all(|&fact| fact == first))?;
        match (entries.iter().find(|entry| entry.0 == class), outputs.get(grid)) {
            (Some((_, known)), output) => output.is_none_or(|output| output == known).then_some(())?,
            (None, output) => entries.push((class, output?)),
        }
    }
    (entries.len() < outputs.len()).then_some(())?;
    let any_item = Node::Related(Target { among: Some(vocabulary.items.clone()), ..Target::named("anyItem") }).term();
    let entries = entries.into_iter().map(|(class, output)| (class, cheapest_pattern(problem, output)));
    Term::try_from(Node::Table(Node::Nearest(any_item, key.term.clone()).term(), entries.collect())).ok()
}

/// A background that all inputs share need not be spelled out.
fn cheapest_pattern(problem: &Problem, output: &Grid) -> Term {
    let background = problem.readers[0].scene.background;
    let is_shared = problem.readers.iter().all(|reader| reader.scene.background == background);
    let figure = Some(output.replace(background, CLEAR)).filter(|figure| is_shared && figure.area() > 0);
    Node::Pattern(figure.unwrap_or_else(|| output.clone())).term()
}
