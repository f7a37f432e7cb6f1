//! The witness of `remap`: an item that gets one colour may have read it at any cell of a source that has that colour.

use super::Sightings;
use crate::grid::{Color, Grid};
use crate::program::term::{Node, Reader, Term};
use crate::search::hash_of;
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::{Reading, Solver};
use crate::tuning::tunable;

tunable! { const LEAST_READINGS: usize = 6; }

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
    if colors.len() < *LEAST_READINGS || 2 * explicable < problem.changed_cells() || !varies {
        return;
    }
    let (draft, mut seen) = (Draft::of("remap"), Vec::new());
    let context = |slot| draft.context(draft.slot(slot));
    for source in solver.pictures(context("source")) {
        if seen.len() > vocabulary.stage.filters || !solver.spend(1000) {
            break;
        }
        let picture = |reader: &Reader| reader.value(&source)?.grid().cloned();
        let Some(pictures) = problem.readers.iter().map(picture).collect::<Option<Vec<Grid>>>() else { continue };
        let palettes: Vec<_> = pictures.iter().map(Grid::palette).collect();
        if seen.contains(&hash_of(&pictures)) || colors.iter().any(|&(grid, _, color)| palettes[grid] >> color & 1 == 0)
        {
            continue;
        }
        seen.push(hash_of(&pictures));
        let readings: Vec<Reading> =
            colors.iter().map(|&(grid, item, color)| Reading { item, source: &pictures[grid], color }).collect();
        let stroke =
            |[row, column]: [Term; 2]| Node::Draw(draft.action, vec![Some(source.clone()), Some(row), Some(column)]);
        strokes.extend(
            solver.coordinates(["row", "column"].map(context), &readings).into_iter().map(|terms| stroke(terms).term()),
        );
    }
}
