//! Where a scene shows a template.
//!
//! The template's colours stand for any: cells that are alike in it must be alike in the scene, and others must differ.
//! Only in a template of several colours does the background stand for itself.

use rustc_hash::FxHashSet;

use super::Scene;
use crate::grid::{CLEAR, Color, Grid, Mask, Symmetry, Vector};
use crate::work::Ticks;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Leeway {
    Upright,
    Turned,
    /// Turned, and with less than half of it past the edge.
    Cut,
}

/// The cells of each match. They may overlap.
pub(crate) fn matches(scene: &Scene, template: &Grid, leeway: Leeway) -> Vec<Mask> {
    let Some((_, template)) = template.cut_out(&template.shape()) else { return Vec::new() };
    let turns = &Symmetry::ALL[..if leeway == Leeway::Upright { 1 } else { Symmetry::ALL.len() }];
    let (mut images, mut found) = (FxHashSet::default(), Vec::new());
    for image in turns.iter().map(|turn| turn.apply(&template)).filter(|image| images.insert(image.clone())) {
        let cells: Vec<(Vector, Color)> = image.shape().cells().map(|at| (at, image[at])).collect();
        let overhang = if leeway == Leeway::Cut { image.size() - Vector::ONE } else { Vector::ZERO };
        let places = (scene.size - image.size() + Vector::ONE + overhang * 2).max_each(Vector::ZERO);
        let most_cut = if leeway == Leeway::Cut { (cells.len() - 1) / 2 } else { 0 };
        let matcher = Matcher { scene, cells: &cells, most_cut, is_plain: image.colors().len() == 1 };
        found.extend(
            places
                .positions()
                .take_while(|_| scene.effort.lasts())
                .filter_map(|place| matcher.at(scene.corner - overhang + place)),
        );
    }
    // The same cells can match in several turns, and a cut match can be a piece of a whole one.
    let (area, mut seen) = (template.area(), FxHashSet::default());
    let whole = found.iter().filter(|cells| cells.count() == area).fold(Mask::EMPTY, |all, cells| all | *cells);
    found.retain(|cells| (cells.count() == area || !whole.covers(cells)) && seen.insert(*cells));
    found
}

struct Matcher<'a> {
    scene: &'a Scene,
    cells: &'a [(Vector, Color)],
    most_cut: usize,
    is_plain: bool,
}

impl Matcher<'_> {
    fn at(&self, corner: Vector) -> Option<Mask> {
        let (mut meanings, mut cut, background) = ([CLEAR; 11], 0, self.scene.background);
        if !self.is_plain {
            meanings[usize::from(background)] = background;
        }
        let agrees = |&&(at, color): &&(Vector, Color)| match self.scene.get(corner + at) {
            None => {
                cut += 1;
                cut <= self.most_cut
            }
            Some(found) if meanings[usize::from(color)] == CLEAR && !meanings.contains(&found) => {
                meanings[usize::from(color)] = found;
                true
            }
            Some(found) => meanings[usize::from(color)] == found,
        };
        let agreeing = self.cells.iter().take_while(agrees).count();
        self.scene.charge(15 + 8 * agreeing as Ticks);
        let cells = || self.cells.iter().map(|&(at, _)| corner + at).collect::<Mask>() & self.scene.whole;
        (agreeing == self.cells.len()).then(cells)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::BLACK;

    #[test]
    fn more_leeway_finds_more() {
        let scene = Scene::new(Grid::drawn("3340050 0000050 0000060 0000000 0000007 0000007"), BLACK);
        let count = |leeway| matches(&scene, &Grid::drawn("112"), leeway).len();
        assert_eq!([Leeway::Upright, Leeway::Turned, Leeway::Cut].map(count), [1, 2, 3]);
    }

    #[test]
    fn a_template_of_one_colour_matches_the_background_too() {
        let scene = Scene::new(Grid::drawn("0011 0011"), BLACK);
        assert_eq!(matches(&scene, &Grid::drawn("55 55"), Leeway::Upright).len(), 2);
    }
}
