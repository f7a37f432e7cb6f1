//! The witness of `remap`: an item that gets one colour may have read it at any cell of a source that has that colour.

use super::Sightings;
use crate::grid::{Color, Grid};
use crate::primitives::Named;
use crate::program::term::{Node, Reader, Term, Variable};
use crate::search::hash_of;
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
    let (remap, mut seen) = (Named::find("remap").expect("the registry has the constructor"), Vec::new());
    for source in sources(if problem.is_blank() { problem.readers[0].earlier_grids() } else { 0 }) {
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
        let stroke = |[row, column]: [Term; 2]| Node::Draw(remap, vec![Some(source.clone()), Some(row), Some(column)]);
        strokes.extend(solver.coordinates(&readings).into_iter().map(|terms| stroke(terms).term()));
    }
}

/// The grid with this number, its drawing, and what repeats in those.
fn sources(grid: u8) -> [Term; 6] {
    let of = |function: &str, argument: &Term| Term::named(function, [argument.clone()]);
    let (input, figure) = (Variable::Input(grid).term(), Variable::Figure(grid).term());
    let (drawing, colors) = (of("strip", &figure), of("gridOfColorSeq", &of("inOrder", &figure)));
    let (tile, motif, runs) = (of("unit", &input), of("unit", &drawing), of("unrepeat", &drawing));
    [input, drawing, colors, tile, motif, runs]
}
