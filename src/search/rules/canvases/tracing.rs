//! Traces an output back through an extraction or a canvas, so that each of its cells is an example for painting the input.

use crate::grid::{CLEAR, Color, Grid, Mask, Vector};
use crate::program::rules::{Canvas, Extraction};
use crate::program::term::Reader;

/// What the grid has to look like for `extraction` to make `output` of it, clear where that does not matter.
pub(in crate::search::rules) fn wanted(extraction: &Extraction, reader: &Reader, output: &Grid) -> Option<Grid> {
    let items = extraction.chosen(reader);
    let pieces = extraction.pieces(&items)?;
    let cells: Vec<(usize, Vector)> = pieces
        .iter()
        .enumerate()
        .flat_map(|(index, piece)| piece.size().positions().map(move |at| (index, at)))
        .collect();
    // A layout moves only colours, so the cells of the pieces are numbered in those, one digit at a time.
    let mut numbers: Vec<Option<usize>> = vec![Some(0); output.cells().len()];
    for unit in (0..=cells.len().checked_ilog10()?).map(|power| 10usize.pow(power)) {
        let mut marked = pieces.clone();
        for (number, &(index, at)) in cells.iter().enumerate().filter(|(_, (index, at))| pieces[*index][*at] != CLEAR) {
            marked[index][at] = (number / unit % 10) as Color;
        }
        let digits = extraction.arranged(&items, &marked, reader).filter(|digits| digits.size() == output.size())?;
        for (number, &digit) in numbers.iter_mut().zip(digits.cells()) {
            *number = number.filter(|_| digit != CLEAR).map(|number| number + unit * usize::from(digit));
        }
        reader.scene.charge(10 * (cells.len() + numbers.len()) as u64);
    }
    let ((cut, choice), mut wanted) = (extraction.assembly.cut, Grid::filled(reader.scene.grid.size(), CLEAR));
    for (number, &color) in numbers.into_iter().zip(output.cells()) {
        if let Some(&(index, at)) = number.and_then(|number| cells.get(number)) {
            wanted.paint(&cut.source(&items[index], choice, at), color);
        }
    }
    let mut painted = reader.scene.grid.clone();
    painted.draw(Vector::ZERO, &wanted);
    reader.scene.charge(150 * output.cells().len() as u64);
    (extraction.apply_painted(reader, painted).as_ref() == Some(output)).then_some(wanted)
}

/// The same for a canvas that only moves cells about: all of them, or those within the bounds of the foreground.
pub(in crate::search::rules) fn wanted_by(canvas: &Canvas, reader: &Reader, output: &Grid) -> Option<Grid> {
    let (grid, scene) = (&reader.scene.grid, &reader.scene);
    let made_of = |grid: &Grid| {
        let next = reader.onward(grid);
        let made = canvas.apply(&next).filter(|made| made.size() == output.size());
        scene.charge(next.take_effort() + 20 * (100 + grid.cells().len() + output.cells().len()) as u64);
        made
    };
    let digits: Vec<Color> = (0..CLEAR).filter(|&color| color != scene.background).collect();
    let traced = |cells: Vec<Vector>| {
        let mut numbers: Vec<Option<usize>> = vec![Some(0); output.cells().len()];
        for unit in (0..=cells.len().checked_ilog(digits.len())?).map(|power| digits.len().pow(power)) {
            let mut marked = grid.clone();
            cells.iter().enumerate().for_each(|(number, &at)| marked[at] = digits[number / unit % digits.len()]);
            for (number, color) in numbers.iter_mut().zip(made_of(&marked)?.cells()) {
                *number = number.zip(digits.binary_search(color).ok()).map(|(number, digit)| number + unit * digit);
            }
        }
        let (mut wanted, mut painted) = (Grid::filled(grid.size(), CLEAR), grid.clone());
        let sources = numbers.into_iter().map(|number| cells.get(number?)).zip(output.cells());
        sources.filter_map(|(at, color)| Some((*at?, *color))).for_each(|(at, color)| wanted[at] = color);
        painted.draw(Vector::ZERO, &wanted);
        (made_of(&painted)? == *output).then_some(wanted)
    };
    let frame = scene.foreground.bounds().map(|(corner, size)| Mask::rectangle(corner, size));
    [scene.whole].into_iter().chain(frame).find_map(|cells| traced(cells.cells().collect()))
}
