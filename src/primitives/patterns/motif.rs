//! The pattern that finds a motif in a grid, in spite of noise.

use super::{Context, PICTURES, Parameter, Part, Parts, Pattern, Role, Usage, choice, part};
use crate::grid::{BLACK, CLEAR, Color, Grid, Motif, Vector, vector};
use crate::primitives::paper;
use crate::value::{Canvas, Distribution, Lean, Span, Type, Value};

pub(super) const PATTERNS: &[Pattern] = &[Pattern {
    about: paper("Motif", "A core that unfolds by a symmetry, a period or a shape, under some noise"),
    wholes: PICTURES,
    parameter: Parameter::None,
    parts: &[
        choice("motif", Type::MOTIF),
        part("core", Type::ANY),
        Part { name: "pure", ty: Type::ANY, role: Role::Derived },
        part("noise", Type::SPRITE),
    ],
    usage: Usage::Alone,
    passes: 400,
    decompose: |whole, _| Some(decompose(whole.grid()?)),
    compose: |parts, _| {
        let noise = parts[3].grid()?;
        let mut grid = parts[0].motif()?.unfold(parts[1].grid()?, noise.size())?;
        grid.draw(Vector::ZERO, noise);
        Some(grid.into())
    },
    distribution,
}];

/// Periods tried along each axis.
const PERIODS: usize = 3;
/// Decompositions kept for each motif.
const KEPT: usize = 3;
/// About how many cells of core cost as much as one cell of noise.
const NOISE_WEIGHT: i32 = 3;

struct Fit {
    core: Grid,
    pure: Grid,
    noise: Grid,
}

fn decompose(grid: &Grid) -> Vec<Parts> {
    let mut all = Vec::new();
    if is_uniform(grid) {
        return all;
    }
    for motif in Motif::ALL {
        let mut fits: Vec<Fit> = core_sizes(motif, grid).into_iter().flat_map(|core| fits(motif, grid, core)).collect();
        fits.sort_by_cached_key(|fit| fit.core.size().area() + NOISE_WEIGHT * fit.noise.area());
        let parts = |fit: Fit| vec![motif.into(), fit.core.into(), fit.pure.into(), fit.noise.into()];
        all.extend(fits.into_iter().take(KEPT).map(parts));
    }
    all
}

fn is_uniform(grid: &Grid) -> bool {
    grid.cells().iter().all(|&color| color == grid.cells()[0])
}

fn core_sizes(motif: Motif, grid: &Grid) -> Vec<Vector> {
    let size = grid.size();
    let (down, right) = (vector(1, 0), vector(0, 1));
    let product = |heights: Vec<i32>, widths: Vec<i32>| {
        heights.iter().flat_map(|&height| widths.iter().map(move |&width| vector(height, width))).collect()
    };
    let mut sizes: Vec<Vector> = match motif {
        Motif::Tile => product(periods(grid, down), periods(grid, right)),
        Motif::Scale => product(block_counts(grid, down), block_counts(grid, right)),
        Motif::Stripes | Motif::AntiStripes if size.i > 1 => product(vec![1], periods(grid, right)),
        Motif::Rings if size.i.min(size.j) >= 3 => product(vec![1], vec![(size.i.min(size.j) + 1) / 2]),
        _ => motif.core_size(size).into_iter().collect(),
    };
    sizes.retain(|core| (2..size.area()).contains(&core.area()));
    sizes
}

/// The likeliest periods along `axis`, and the whole side.
fn periods(grid: &Grid, axis: Vector) -> Vec<i32> {
    let size = grid.size();
    let side = size.i * axis.i + size.j * axis.j;
    let mut periods: Vec<i32> = (1..=side * 3 / 4).collect();
    periods.sort_by_cached_key(|&period| {
        let shift = axis * period;
        let row_mismatches =
            |i| grid.row(i).iter().zip(&grid.row(i + shift.i)[shift.j as usize..]).filter(|(a, b)| a != b).count();
        let mismatches: usize = (0..size.i - shift.i).map(row_mismatches).sum();
        // In cells of core: the mismatches as if the whole grid had been compared, and the core itself.
        NOISE_WEIGHT * mismatches as i32 * side / (side - period) + period * size.area() / side
    });
    periods.truncate(PERIODS);
    periods.push(side);
    periods
}

/// The numbers of equal blocks along `axis` whose seams hold most of the changes of colour.
fn block_counts(grid: &Grid, axis: Vector) -> Vec<i32> {
    let side = grid.size().i * axis.i + grid.size().j * axis.j;
    let mut changes = vec![0; side as usize];
    for at in (grid.size() - axis).positions() {
        changes[(at.i * axis.i + at.j * axis.j + 1) as usize] += i32::from(grid[at] != grid[at + axis]);
    }
    let total: i32 = changes.iter().sum();
    let on_seams = |count: i32| changes.iter().step_by((side / count) as usize).sum::<i32>();
    let mut counts: Vec<i32> =
        (1..side).filter(|&count| side % count == 0 && 3 * on_seams(count) >= 2 * total).collect();
    counts.truncate(PERIODS);
    counts.push(side);
    counts
}

/// The fit by majority, then the fits in which a disputed colour is taken for a patch that hides the motif.
fn fits(motif: Motif, grid: &Grid, core_size: Vector) -> Vec<Fit> {
    let Some(sources) = motif.sources(grid.size(), core_size) else { return Vec::new() };
    let mut votes = vec![[0u16; 11]; core_size.area() as usize];
    for (&source, &color) in sources.iter().zip(grid.cells()) {
        votes[usize::from(source)][usize::from(color)] += 1;
    }
    let fit = |patch: Option<Color>| {
        let core = Grid::from_fn(core_size, |at| elect(&votes[(at.i * core_size.j + at.j) as usize], patch));
        let pure = core.read_through(&sources, grid.size());
        let noise = grid.zip(&pure, |actual, pure| if actual == pure { CLEAR } else { actual })?;
        // Cells of a corner that got no vote are filled in, so that the core can be compared with other grids.
        let core = if motif.folds().is_some() { pure.crop(Vector::ZERO, core_size)? } else { core };
        (3 * noise.area() <= grid.area()).then_some(Fit { core, pure, noise })
    };
    let Some(majority) = fit(None) else { return Vec::new() };
    // A patch may have won its votes or lost them.
    let overruled = majority.noise.zip(&majority.pure, |noise, pure| if noise == CLEAR { CLEAR } else { pure });
    let suspects = [Some(&majority.noise), overruled.as_ref()].map(|cells| cells?.colors().first().copied());
    let mut fits = vec![majority];
    for patched in suspects.into_iter().flatten().filter_map(|patch| fit(Some(patch))) {
        if fits.iter().all(|fit| fit.core != patched.core) {
            fits.push(patched);
        }
    }
    fits.retain(|fit| !is_uniform(&fit.pure));
    fits
}

fn elect(votes: &[u16; 11], patch: Option<Color>) -> Color {
    // Noise can add colour but not take it away, so one clear cell clears them all.
    if votes[usize::from(CLEAR)] > 0 {
        return CLEAR;
    }
    let support = |&color: &Color| {
        if Some(color) == patch { votes[usize::from(color)].min(1) } else { 2 * votes[usize::from(color)] }
    };
    // Of equals the last wins, so black loses ties: it is the usual colour of a hole.
    (0..CLEAR).max_by_key(support).filter(|color| support(color) > 0).unwrap_or(BLACK)
}

fn distribution(earlier: &[Value], context: Context) -> Option<Distribution> {
    let whole = context.whole.canvas()?;
    let [motif, rest @ ..] = earlier else { return Some(Distribution::Motif) };
    let motif = motif.motif()?;
    Some(match rest {
        [] => Distribution::Grid(cores(motif, whole)),
        [_] => Distribution::Derived,
        [core, ..] => {
            let core = core.grid()?.size();
            // A fold may or may not share its middle line.
            let unfolded = |span: Span, side, fold| Span {
                lean: Lean::High,
                ..span.within(side * fold - (fold - 1), side * fold)
            };
            let noise = motif.folds().map_or(whole, |folds| Canvas {
                height: unfolded(whole.height, core.i, folds.i),
                width: unfolded(whole.width, core.j, folds.j),
                ..whole
            });
            Distribution::Grid(noise.with_gaps())
        }
    })
}

fn cores(motif: Motif, whole: Canvas) -> Canvas {
    let smallest = vector(whole.height.low, whole.width.low);
    match (motif.core_size(smallest), motif.core_size(whole.largest())) {
        (Some(low), Some(high)) if low == high => Canvas::exactly(whole.kind, low),
        (_, high) => Canvas::up_to(whole.kind, high.unwrap_or(whole.largest())),
    }
}

#[cfg(test)]
mod tests {
    use crate::primitives::patterns::splits;

    #[test]
    fn finds_exact_motifs() {
        splits("Motif", "<1221 3443>", "MirrorWidth, <12 34>, <1221 3443>, <.... ....>");
        splits("Motif", "<1122 1122>", "Scale, <12>, <1122 1122>, <.... ....>");
        splits("Motif", "<.0. 000 .0.>", "Plus, <0.>, <.0. 000 .0.>, <... ... ...>");
    }

    #[test]
    fn separates_noise() {
        splits("Motif", "<12312312 12372312>", "Tile, <123>, <12312312 12312312>, <........ ...7....>");
    }

    #[test]
    fn offers_both_sides_of_a_tie() {
        splits("Motif", "<3442 2443 3443>", "MirrorWidth, <34 34 34>, <3443 3443 3443>, <...2 2... ....>");
        splits("Motif", "<3442 2443 3443>", "MirrorWidth, <24 24 34>, <2442 2442 3443>, <3... ...3 ....>");
    }
}
