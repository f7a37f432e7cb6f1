//! The regular shape that some cells nearly have: the one that describes them, with its defects, in fewest bits.

use super::{MASK_TICKS, anatomy};
use crate::grid::{Mask, Vector, vector};
use crate::work::Ticks;

type Bits = f32;

/// A regular shape, and the bits that describe it within the box.
type Guess = (Mask, Bits);

/// What the guesses take, however small the shape is.
pub(crate) const LEAST_TICKS: Ticks = 200 * MASK_TICKS;

const BLOCK: Vector = vector(2, 2);
const LONGEST_PERIOD: i32 = 8;
/// A mirror is looked for this many half cells from the middle.
const MIRROR_PLAY: i32 = 3;
const OFF_CENTER_BITS: Bits = 2.5;

pub(crate) fn of(cells: &Mask) -> Mask {
    let Some((_, size)) = cells.bounds() else { return Mask::EMPTY };
    // Bumps must not stretch the box of a thick shape.
    let thick = cells.blocks(BLOCK);
    let is_thick = 3 * thick.count() >= 2 * cells.count();
    let (corner, core) = if is_thick { thick } else { *cells }.bounds().unwrap_or_default();
    let mut guesses = Vec::from([3, 2].map(|part| (rectangle(cells, corner, core, part), 2.0)));
    guesses.extend([(Mask::rim(corner, core), 3.0), lattice(cells, corner, core)]);
    guesses.extend(diagonals(corner, core));
    guesses.extend(is_thick.then(|| smoothed(cells, thick)));
    guesses.extend(mirrored(cells, size));
    guesses.extend(periodic(cells));
    guesses.extend(periodic(&cells.transposed()).map(|(ideal, bits)| (ideal.transposed(), bits)));
    let total = |(ideal, bits): &Guess| {
        let (inside, extra) = (ideal.count(), (*cells - *ideal).count());
        bits + choosing((*ideal - *cells).count(), inside) + choosing(extra, (size.area() - inside).max(2 * extra))
    };
    let priced = guesses.iter().filter(|(ideal, _)| !ideal.is_empty()).map(|guess| (total(guess), guess.0));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(*cells, |(_, ideal)| ideal)
}

/// The bits that pick `some` of `all` cells. Past a half it gets no cheaper, since defects are the lesser part.
fn choosing(some: i32, all: i32) -> Bits {
    let (some, all) = (some as Bits, all as Bits);
    let share = |part: Bits| if part > 0.0 { part * (all / part).log2() } else { 0.0 };
    (1.0 + some).log2() + if 2.0 * some > all { 2.0 * some } else { share(some) + share(all - some) }
}

/// The rows of a box, then its columns.
fn lines(corner: Vector, size: Vector) -> impl Iterator<Item = Mask> {
    let rows = (0..size.i).map(move |i| Mask::rectangle(corner + vector(i, 0), vector(1, size.j)));
    rows.chain((0..size.j).map(move |j| Mask::rectangle(corner + vector(0, j), vector(size.i, 1))))
}

fn is_mostly(line: &Mask, cells: &Mask) -> bool {
    2 * (*line & *cells).count() > line.count()
}

/// The box, without the outer lines that have fewer than one cell in every `part`.
fn rectangle(cells: &Mask, corner: Vector, size: Vector, part: i32) -> Mask {
    let mut rectangle = Mask::rectangle(corner, size);
    for side in Vector::SIDES {
        let outermost = rectangle - rectangle.shifted(-side);
        if part * (outermost & *cells).count() < outermost.count() {
            rectangle -= outermost;
        }
    }
    rectangle
}

/// The rows and columns of the box that are mostly there, also between those that cross. Adjacent lines count as one.
fn lattice(cells: &Mask, corner: Vector, size: Vector) -> Guess {
    let is_likely = |line: &Mask| is_mostly(line, cells) && line.count() > 2;
    let mut likely = [Mask::EMPTY; 2];
    for (index, line) in (0..).zip(lines(corner, size)).filter(|(_, line)| is_likely(line)) {
        likely[usize::from(index >= size.i)] |= line;
    }
    let (mut all, mut bits, mut follows) = (Mask::EMPTY, 3.0, false);
    for (index, line) in (0..).zip(lines(corner, size)) {
        let between = line - likely[usize::from(index < size.i)];
        let is_there = is_likely(&line) && (between.is_empty() || is_mostly(&between, cells));
        if is_there {
            all |= line;
            bits += if follows && index != size.i { 0.5 } else { (size.span() as Bits).log2() };
        }
        follows = is_there;
    }
    (all, bits)
}

fn diagonals(corner: Vector, size: Vector) -> Vec<Guess> {
    let falling: Mask = (0..size.i).map(|step| corner + Vector::ONE * step).collect();
    let rising: Mask = (0..size.i).map(|step| corner + vector(step, size.j - 1 - step)).collect();
    if size.i == size.j { vec![(falling, 3.0), (rising, 3.0), (falling | rising, 4.0)] } else { Vec::new() }
}

/// The `thick` part of any outline, with its nicks filled.
fn smoothed(cells: &Mask, thick: Mask) -> Guess {
    let between = |step: Vector| cells.shifted(step) & cells.shifted(-step);
    let nicks = (between(vector(0, 1)) | between(vector(1, 0))) & thick.hollows();
    let smooth = thick | nicks;
    (smooth, 4.0 + 5.0 * anatomy::corners(&smooth).len() as Bits)
}

/// The cells with their images in a level mirror, an upright one, and both.
fn mirrored(cells: &Mask, size: Vector) -> [Guess; 3] {
    let level = |cells: &Mask| {
        let (corner, size) = cells.bounds().unwrap_or_default();
        let image = cells.shifted(-corner).upside_down(size.i);
        let images = (-MIRROR_PLAY..=MIRROR_PLAY).map(|play| (play, image.shifted(corner + vector(play, 0))));
        let best = images.max_by_key(|(play, image)| ((*image & *cells).count(), -play.abs()));
        best.map_or((*cells, 0.0), |(play, image)| (image | *cells, if play == 0 { 0.0 } else { OFF_CENTER_BITS }))
    };
    let (upright, upright_bits) = level(&cells.transposed());
    let (upright, (both, both_bits)) = (upright.transposed(), level(&upright.transposed()));
    let priced = |(ideal, bits): Guess, images: Bits| {
        let area = size.area().max(ideal.count());
        (ideal, 5.0 + bits + choosing(ideal.count().min(area - ideal.count()), area) / images)
    };
    // A mirror along a single line saves nothing.
    let [down, across] = [size.i, size.j].map(|length| if length > 1 { 2.0 } else { 1.0 });
    [
        priced(level(cells), down),
        priced((upright, upright_bits), across),
        priced((both, upright_bits + both_bits), down * across),
    ]
}

/// For each period of the rows that shows three times, what most of its repeats have.
fn periodic(cells: &Mask) -> impl Iterator<Item = Guess> {
    let (corner, size) = cells.bounds().unwrap_or_default();
    (2..=LONGEST_PERIOD.min(size.i / 3)).map(move |period| {
        let vote = |phase: i32| {
            let rows =
                cells.rows()[corner.i as usize..][phase as usize..size.i as usize].iter().step_by(period as usize);
            let has_most = |j: &i32| 2 * rows.clone().filter(|&row| row >> j & 1 == 1).count() > rows.len();
            (corner.j..corner.j + size.j).filter(has_most).fold(0, |row, j| row | 1 << j)
        };
        let tile: Vec<u32> = (0..period).map(vote).collect();
        let ideal = Mask::from_rows(tile.into_iter().cycle().take(size.i as usize)).shifted(vector(corner.i, 0));
        (ideal, 4.0 + (period * size.j) as Bits)
    })
}

#[cfg(test)]
mod tests {
    use crate::grid::Grid;

    #[test]
    fn each_regularity_is_told_from_the_others() {
        let cases = [
            ("..1... 111111 11111. 111111 111111", "...... 111111 111111 111111 111111"),
            ("11.111 1....1 .....1 1..... 111.11", "111111 1....1 1....1 1....1 111111"),
            (".11... 11111. 111111 111111 11111. 11111.", "...... 11111. 11111. 11111. 11111. 11111."),
            ("11.11.111", "111111111"),
            (
                "11111.1111 1111111111 1111111111 1111111111 ..1....111 .......111 .......11. .......111",
                "1111111111 1111111111 1111111111 1111111111 .......111 .......111 .......111 .......111",
            ),
            ("1.... .1... ..... ...1. ....1", "1.... .1... ..1.. ...1. ....1"),
            (
                "111.111 1..1..1 ...1..1 1..1... 1.....1 1..1..1 11111.1",
                "1111111 1..1..1 1..1..1 1..1..1 1..1..1 1..1..1 1111111",
            ),
            (
                "1..1..1..1..1..1 .11.11.11..1.11. 1..1..1..1..1..1",
                "1..1..1..1..1..1 .11.11.11.11.11. 1..1..1..1..1..1",
            ),
            (
                "...1.1... 1.1...1.1 .1..1..1. 1.1.1...1 ..1...1.. .1.1.1.1.",
                "...1.1... 1.1...1.1 .1..1..1. 1.1.1.1.1 ..1...1.. .1.1.1.1.",
            ),
        ];
        for (given, ideal) in cases.map(|(given, ideal)| (Grid::drawn(given), Grid::drawn(ideal))) {
            assert_eq!(Grid::of_mask(given.size(), &super::of(&given.shape())), ideal.to_mask(), "{given:?}");
        }
    }
}
