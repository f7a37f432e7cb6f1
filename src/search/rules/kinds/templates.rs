//! Templates worth matching: those that the inputs have where things change, and figures of the input itself.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::grid::Connectivity::Eight;
use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Mask, Vector};
use crate::program::prior::Context;
use crate::program::term::{Node, Reader, Term};
use crate::scene::{MASK_TICKS, Scene, shape};
use crate::search::rules::pictures;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::work::{Meter, Ticks};

tunable! {
    /// The commonest shapes of change that are learned from.
    const MOST_SHAPES: usize = 2;
    const MOST_CELLS: i32 = 49;
    /// How far around a change its surroundings are compared, and at how many places at least.
    const RADIUS: i32 = 3;
    const LEAST_SITES: usize = 3;
    /// The work of listing pictures of the input, and how many small ones are tried.
    const LISTING_TICKS: Ticks = 1_500_000;
    const MOST_LISTED: usize = 5;
}

/// A change, and the grid that it was made to.
type Site<'a> = (&'a Scene, Mask);

pub(super) fn all(problem: &Problem, meter: &mut Meter) -> Vec<Term> {
    let sites = sites(problem);
    let outlines = commonest(&sites, shape::free_code).filter_map(|alike| outline(&alike));
    let learned = outlines.chain(commonest(&sites, shape::code).filter_map(|alike| surroundings(&alike)));
    let patterns: IndexSet<Grid, FxBuildHasher> = learned.filter(|pattern| pattern.area() > 2).collect();
    let listed = pictures::likeliest(problem, Context::of_slot("template"), *LISTING_TICKS, meter);
    let found = listed.into_iter().filter(|template| is_small(problem, template)).take(*MOST_LISTED);
    patterns.into_iter().map(|pattern| Node::Pattern(pattern).term()).chain(found).collect()
}

/// The small patches of one new colour.
fn sites(problem: &Problem) -> Vec<Site<'_>> {
    let mut sites = Vec::new();
    for (reader, goal) in problem.readers.iter().zip(&problem.goals) {
        let changes = goal.layers.iter().flat_map(|layer| (*layer & goal.changed).components(Eight));
        let is_small = |change: &Mask| {
            reader.scene.charge(24 * MASK_TICKS);
            change.bounds().is_some_and(|(_, size)| size.area() <= *MOST_CELLS)
        };
        sites.extend(changes.filter(is_small).map(|change| (&*reader.scene, change)));
    }
    sites
}

/// The groups of sites with one `code` of shape that have most cells.
fn commonest<'a>(
    sites: &[Site<'a>],
    code: fn(&Mask, Vector, Vector) -> shape::Code,
) -> impl Iterator<Item = Vec<Site<'a>>> {
    let mut by_shape: IndexMap<_, Vec<Site>, FxBuildHasher> = IndexMap::default();
    for &site in sites {
        by_shape.entry(site.1.bounds().map(|(corner, size)| code(&site.1, corner, size))).or_default().push(site);
    }
    by_shape.retain(|_, sites| sites.len() >= 2);
    by_shape.sort_by_cached_key(|_, sites| -(sites.len() as i32) * sites[0].1.count());
    by_shape.into_values().take(*MOST_SHAPES)
}

/// The shape of the change itself.
fn outline(sites: &[Site]) -> Option<Grid> {
    let (corner, size) = sites[0].1.bounds()?;
    Some(Grid::of_mask(size, &sites[0].1.shifted(-corner)))
}

/// The first site, with those of the cells around it that are no background at any site and have like colours at all.
fn surroundings(sites: &[Site]) -> Option<Grid> {
    let ((first, change), (corner, size)) = (sites[0], sites[0].1.bounds()?);
    let corners: Vec<Vector> = sites.iter().filter_map(|site| Some(site.1.bounds()?.0)).collect();
    let mut meanings = vec![[CLEAR; 11]; sites.len()];
    // A pattern is a grid, so a long change leaves less room around it.
    let margin = (Vector::ONE * *RADIUS).min_each((Vector::ONE * MAX_SIDE - size).halved());
    let pattern = Grid::from_fn(size + margin * 2, |at| {
        let (offset, is_changed) = (at - margin, change.contains(corner + at - margin));
        let color_at = |(site, corner): (&Site, &Vector)| {
            site.0.get(*corner + offset).filter(|&color| is_changed || color != site.0.background)
        };
        first.charge(MASK_TICKS);
        let Some(colors) = sites.iter().zip(&corners).map(color_at).collect::<Option<Vec<Color>>>() else {
            return CLEAR;
        };
        let own = usize::from(colors[0]);
        if meanings.iter().zip(&colors).any(|(meanings, &color)| ![CLEAR, color].contains(&meanings[own])) {
            return CLEAR;
        }
        meanings.iter_mut().zip(&colors).for_each(|(meanings, &color)| meanings[own] = color);
        colors[0]
    });
    let (_, pattern) = pattern.cut_out(&pattern.shape())?;
    let pattern = if pattern.colors().len() == 1 { pattern.to_mask() } else { pattern };
    (sites.len() >= *LEAST_SITES && pattern.area() > change.count()).then_some(pattern)
}

fn is_small(problem: &Problem, template: &Term) -> bool {
    let bounds = |reader: &Reader| {
        let cells = reader.value(template)?.grid()?.shape();
        cells.bounds().filter(|(_, size)| cells.count() > 2 && size.area() <= *MOST_CELLS)
    };
    problem.readers.iter().all(|reader| bounds(reader).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{BLACK, vector};

    #[test]
    fn the_surroundings_of_a_long_change_are_no_larger_than_a_grid() {
        for length in 23..=MAX_SIDE {
            let scene = Scene::new(Grid::filled(vector(MAX_SIDE, MAX_SIDE), 1), BLACK);
            let line = |row| Mask::rectangle(vector(row, (MAX_SIDE - length) / 2), vector(1, length));
            let pattern = surroundings(&[5, 15, 25].map(|row| (&scene, line(row)))).unwrap();
            assert_eq!(pattern.size(), vector(7, MAX_SIDE - length % 2), "{length}");
        }
    }
}
