//! The witness of `remap`: an item that gets one colour may have read it at any cell of a source that has that colour.

use rustc_hash::FxHashSet;

use super::Sightings;
use crate::grid::{Color, Grid};
use crate::primitives::known::remap;
use crate::program::term::{Node, Reader, Term};
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::{Reading, Solver};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::Ticks;

tunable! {
    /// Some pair of coordinates finds the colours of fewer by chance.
    const LEAST_READINGS: usize = 6;
    /// What it counts against a source to be twice as large.
    const DOUBLING_BITS: Bits = 2.0;
}

pub(super) fn remaps(solver: &mut Solver, _: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let (problem, vocabulary) = (solver.problem, solver.vocabulary);
    let (mut colors, mut explicable): (Vec<(usize, usize, Color)>, _) = (Vec::new(), 0);
    for (grid, (reader, goal)) in problem.readers.iter().zip(&problem.goals).enumerate() {
        for (number, item) in vocabulary.ranges[grid].clone().zip(&reader.split(&vocabulary.items).items) {
            if let Some(color) = goal.new_color(&item.cells) {
                colors.push((grid, number, color));
                explicable += (item.cells & goal.changed).count();
            }
        }
    }
    // With one colour to a grid, the coordinates could be anything.
    let varies = colors.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].2 != pair[1].2);
    if colors.len() < *LEAST_READINGS || explicable < solver.worthwhile(3 * problem.changed_cells()) || !varies {
        return;
    }
    let (draft, mut seen) = (Draft::new(remap::ACTION), FxHashSet::default());
    let listed = solver.pictures(draft.context(remap::SOURCE));
    solver.spend(1000 * listed.len() as Ticks);
    let with_pictures = |source: Term| {
        let picture = |reader: &Reader| reader.value(&source)?.grid().cloned();
        let pictures: Vec<Grid> =
            problem.readers[..problem.demonstrations].iter().map(picture).collect::<Option<_>>()?;
        let palettes: Vec<_> = pictures.iter().map(Grid::palette).collect();
        let has_colors = colors.iter().all(|&(grid, _, color)| palettes[grid] >> color & 1 == 1);
        (has_colors && seen.insert(hash_of(&pictures))).then_some((source, pictures))
    };
    // A small source has little in it that is not read.
    let cells = |pictures: &[Grid]| pictures.iter().map(|picture| picture.cells().len()).sum::<usize>() as Bits;
    let sources = by_price(listed.into_iter().filter_map(with_pictures).collect(), |(source, pictures)| {
        source.bits() + *DOUBLING_BITS * cells(pictures).log2()
    });
    for (source, pictures) in sources.into_iter().take(2 * vocabulary.width.few()) {
        let readings: Vec<Reading> =
            colors.iter().map(|&(grid, item, color)| Reading { item, source: &pictures[grid], color }).collect();
        let stroke =
            |[row, column]: [Term; 2]| Node::Draw(draft.action, vec![Some(source.clone()), Some(row), Some(column)]);
        let found = solver.coordinates([remap::ROW, remap::COLUMN].map(|slot| draft.context(slot)), &readings);
        strokes.extend(found.into_iter().map(|terms| stroke(terms).term()));
    }
}
