//! Traces an output back through an extraction, so that each of its cells is an example for painting the input.

use crate::grid::{CLEAR, Color, Grid, Vector};
use crate::program::rules::Extraction;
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
