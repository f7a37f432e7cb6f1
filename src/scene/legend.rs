//! The part of a grid that is a key to the rest, and its entries.

use super::{MASK_TICKS, Scene};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Mask, Vector, vector};
use crate::work::Ticks;

/// How a legend shows that it is one.
#[derive(Clone, Copy)]
pub(crate) enum Sign {
    /// It is a colourful table, or a run of like entries.
    Listed,
    /// A line cuts it off from the larger part of the grid.
    Apart,
    /// It lies in a frame, of which the grid's edges may be sides.
    Framed,
}

pub(crate) struct Legend {
    /// All that it takes up, with its frame or line.
    pub region: Mask,
    pub contents: Mask,
}

impl Legend {
    pub fn find(scene: &Scene, sign: Sign) -> Option<Legend> {
        let legend = match sign {
            Sign::Listed => table(scene).or_else(|| run(scene)),
            Sign::Apart => apart(scene),
            Sign::Framed => framed(scene),
        };
        legend.filter(|legend| !legend.contents.is_empty() && 2 * legend.region.count() <= scene.whole.count())
    }

    /// In reading order. Blank lines part them; a solid table is cut into pairs, or else across its length.
    pub fn entries(&self, scene: &Scene) -> Vec<Mask> {
        let Some((corner, size)) = self.contents.bounds() else { return Vec::new() };
        let (down, across) = (vector(1, 0), vector(0, 1));
        let strips = |step: Vector| -> Vec<Mask> {
            let (length, strip) = (size.times_each(step).norm(), size.times_each(step.transposed()) + step);
            (0..length).map(|at| Mask::rectangle(corner + step * at, strip) & self.contents).collect()
        };
        let joined = |strips: &[Mask]| strips.iter().fold(Mask::EMPTY, |all, strip| all | *strip);
        let bands = |step: Vector| -> Vec<Mask> {
            strips(step).split(Mask::is_empty).filter(|band| !band.is_empty()).map(joined).collect()
        };
        let (rows, columns) = (bands(down), bands(across));
        if rows.len().max(columns.len()) > 1 {
            return if columns.len() > rows.len() { columns } else { rows };
        }
        let step = if size.j == 2 || (size.i != 2 && size.i >= size.j) { down } else { across };
        let repeats = |strip: &Mask, next: &Mask| {
            strip.shifted(step) == *next && strip.cells().all(|at| scene.grid[at] == scene.grid[at + step])
        };
        strips(step).chunk_by(repeats).map(joined).collect()
    }
}

fn variety(scene: &Scene, cells: &Mask) -> u32 {
    scene.charge(10 * MASK_TICKS);
    scene.palette_of(cells).count_ones()
}

fn boxed(contents: Mask) -> Option<Legend> {
    contents.bounds().map(|(corner, size)| Legend { region: Mask::rectangle(corner, size), contents })
}

/// The solid figure that has most colours for its size, and the others like it.
fn table(scene: &Scene) -> Option<Legend> {
    let solid = |cells: Mask| {
        let (_, size) = cells.bounds().filter(|(_, size)| size.area() == cells.count())?;
        Some((variety(scene, &cells), size, cells)).filter(|&(colors, ..)| colors > 1)
    };
    let figures: Vec<(u32, Vector, Mask)> = scene.foreground.components(Four).filter_map(solid).collect();
    let &(_, size, _) = figures.iter().min_by_key(|(colors, size, _)| (-(*colors as i32), size.area()))?;
    let contents = figures.iter().filter(|figure| figure.1 == size).fold(Mask::EMPTY, |all, figure| all | figure.2);
    Some(Legend { region: contents, contents }).filter(|_| variety(scene, &contents) > 2)
}

/// The most blobs of different colours that begin on one row or column, with nothing else between them.
fn run(scene: &Scene) -> Option<Legend> {
    let blobs = scene.colored().flat_map(|layer| layer.components(Eight));
    let blobs: Vec<(Vector, Mask)> = blobs.filter_map(|cells| Some((cells.bounds()?.0, cells))).collect();
    // Each is cut out, and then looked at for every line.
    scene.charge(14 * MASK_TICKS * blobs.len() as Ticks);
    let on_line = |(line, is_row): (i32, bool)| {
        let members = blobs.iter().filter(|(corner, _)| line == if is_row { corner.i } else { corner.j });
        let legend = boxed(members.clone().fold(Mask::EMPTY, |all, (_, cells)| all | *cells))?;
        let colors = variety(scene, &legend.contents);
        let is_clean = legend.contents.covers(&(legend.region & scene.foreground));
        (colors > 1 && colors as usize == members.count() && is_clean).then_some((colors, legend))
    };
    let lines = (0..scene.grid.size().span()).flat_map(|line| [(line, true), (line, false)]);
    lines.filter_map(on_line).min_by_key(|(colors, legend)| (-(*colors as i32), legend.region.count())).map(|it| it.1)
}

fn apart(scene: &Scene) -> Option<Legend> {
    let panels = scene.panels().iter().map(|&(corner, size)| Mask::rectangle(corner, size));
    let (body, all) = (panels.clone().max_by_key(Mask::count)?, panels.fold(Mask::EMPTY, |all, panel| all | panel));
    Some(Legend { region: scene.whole - body, contents: (all - body) & scene.foreground })
}

/// Of several, the one with most colours.
fn framed(scene: &Scene) -> Option<Legend> {
    let edges = Mask::rim(scene.corner, scene.size);
    let inside = |frame: Mask| {
        let (corner, size) = frame.bounds().filter(|(_, size)| size.i > 1 && size.j > 1)?;
        let (region, rim) = (Mask::rectangle(corner, size), Mask::rim(corner, size));
        let is_frame = rim.covers(&frame) && edges.covers(&(rim - frame));
        is_frame.then(|| Legend { region, contents: (region - frame) & scene.foreground })
    };
    let frames = scene.colored().flat_map(|layer| layer.components(Four)).inspect(|_| scene.charge(8 * MASK_TICKS));
    frames.filter_map(inside).min_by_key(|it| (-(variety(scene, &it.contents) as i32), it.region.count()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{BLACK, Grid};

    /// The colours of each entry.
    fn entries(drawing: &str, sign: Sign) -> Vec<String> {
        let scene = Scene::new(Grid::drawn(drawing), BLACK);
        let colors = |entry: Mask| entry.cells().map(|at| scene.grid[at].to_string()).collect();
        Legend::find(&scene, sign).map_or(Vec::new(), |legend| legend.entries(&scene).into_iter().map(colors).collect())
    }

    #[test]
    fn each_sign_finds_its_legend() {
        assert_eq!(entries("120000 340011 560000", Sign::Listed), ["12", "34", "56"]);
        assert_eq!(entries("120000 000011 340000", Sign::Listed), ["12", "34"]);
        assert_eq!(entries("1020330 0000000 0000000 0110000", Sign::Listed), ["1", "2", "33"]);
        assert_eq!(entries("112233 555555 000000 001000 000000 000000", Sign::Apart), ["11", "22", "33"]);
        assert_eq!(entries("10250000 55550000 00000030 00000000", Sign::Framed), ["1", "2"]);
    }

    #[test]
    fn half_of_a_grid_is_no_legend() {
        assert!(entries("120 555 034", Sign::Apart).is_empty());
    }
}
