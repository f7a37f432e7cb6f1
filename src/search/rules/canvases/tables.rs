//! Canvases from a table: a term about the input tells which of a few constant outputs it gets.

use std::ops::Range;

use crate::grid::{CLEAR, Grid};
use crate::primitives::known;
use crate::program::rules::Canvas;
use crate::program::term::{Node, Target, Term};
use crate::search::holes::Example;
use crate::search::holes::tables::cases;
use crate::search::rules::problem::Problem;
use crate::search::rules::vocabulary::{self, Column, Vocabulary};
use crate::search::rules::width::Width;
use crate::value::fact::{Fact, UNDEFINED};
use crate::work::{Meter, Ticks};

/// The tables that give `outputs`, and have an entry for every test. There are none unless outputs differ and some
/// recur, since a table with an entry for each demonstration has learned nothing.
pub(in crate::search::rules) fn search(
    problem: &Problem,
    outputs: &[&Grid],
    width: Width,
    meter: &mut Meter,
) -> Vec<Canvas> {
    let distinct = (0..outputs.len()).filter(|&index| !outputs[..index].contains(&outputs[index])).count();
    if !(2..outputs.len()).contains(&distinct) {
        return Vec::new();
    }
    let mut canvases = Vec::new();
    for vocabulary in vocabulary::all(problem, width, 6, meter) {
        meter.spend((vocabulary.columns.len() * (50 + vocabulary.shown)) as Ticks);
        let found = vocabulary.columns.iter().filter_map(|key| table(problem, &vocabulary, key, outputs));
        canvases.extend(found.take(2).map(Canvas::Picture));
    }
    canvases
}

/// All the items of a grid must agree on the key.
fn table(problem: &Problem, vocabulary: &Vocabulary, key: &Column, outputs: &[&Grid]) -> Option<Term> {
    let class = |items: &Range<usize>| {
        let facts = &key.facts[items.clone()];
        facts.first().copied().filter(|&first| first != UNDEFINED && facts.iter().all(|&fact| fact == first))
    };
    let classes: Vec<Fact> = vocabulary.ranges.iter().map(class).collect::<Option<_>>()?;
    // An output is told by the first demonstration that has it.
    let example = |(item, output)| Example {
        item,
        allowed: outputs.iter().position(|other| other == output).into_iter().map(|at| at as Fact).collect(),
    };
    let examples: Vec<Example> = outputs.iter().enumerate().map(example).collect();
    let cases = cases(key.term.ty(), &classes, &examples).filter(|cases| cases.len() < outputs.len())?;
    classes.iter().all(|class| cases.iter().any(|case| case.0 == *class)).then_some(())?;
    let any_item =
        Node::Related(Target { among: Some(vocabulary.items.clone()), ..Target::by(known::ANY_ITEM) }).term();
    let entries = cases.iter().map(|(class, output)| (*class, cheapest_pattern(problem, outputs[output[0] as usize])));
    Term::try_from(Node::Table(Node::Nearest(any_item, key.term.clone()).term(), entries.collect())).ok()
}

/// A background that all inputs share need not be spelled out.
fn cheapest_pattern(problem: &Problem, output: &Grid) -> Term {
    let background = problem.readers[0].scene.background;
    let is_shared = problem.readers.iter().all(|reader| reader.scene.background == background);
    let figure = Some(output.replace(background, CLEAR)).filter(|figure| is_shared && figure.area() > 0);
    Node::Pattern(figure.unwrap_or_else(|| output.clone())).term()
}
