//! Equal parts with no lines between them. With nothing to mark them, they show only by being alike.

use super::Scene;
use crate::grid::{Mask, Vector, vector};
use crate::work::Ticks;

/// A cell that departs from the usual tile takes a place and a colour to tell, and one of that tile only a colour.
const DEPARTURE_COST: i32 = 3;
/// Thinner parts are the grid's lines.
const LEAST_SIDE: i32 = 2;

/// The boxes of `size` that make up the scene's, row by row. There are none unless several do so exactly.
pub(crate) fn tiles(scene: &Scene, size: Vector) -> Vec<Mask> {
    corners(scene, size).into_iter().map(|corner| Mask::rectangle(corner, size)).collect()
}

fn corners(scene: &Scene, size: Vector) -> Vec<Vector> {
    if !size.is_size() || size == scene.size || scene.size.i % size.i != 0 || scene.size.j % size.j != 0 {
        return Vec::new();
    }
    let counts = vector(scene.size.i / size.i, scene.size.j / size.j);
    counts.positions().map(|place| scene.corner + place.times_each(size)).collect()
}

/// The size at which one usual tile and the departures from it tell the scene most briefly, if that saves anything.
pub(crate) fn likest_size(scene: &Scene) -> Option<Vector> {
    let sides = |length: i32| (LEAST_SIDE..=length).filter(move |side| length % side == 0);
    let sizes = sides(scene.size.i).flat_map(|i| sides(scene.size.j).map(move |j| vector(i, j)));
    let (cost, size) = sizes.filter_map(|size| Some((cost(scene, size)?, size))).min()?;
    (cost < scene.size.area()).then_some(size)
}

/// `None` where most tiles agree on one colour only, as they do on any sparse grid.
fn cost(scene: &Scene, size: Vector) -> Option<i32> {
    scene.charge(6 * scene.size.area() as Ticks + 20 * size.area() as Ticks);
    let (corners, mut palette, mut departures) = (corners(scene, size), 0u16, 0);
    for at in size.positions() {
        let mut votes = [0; 11];
        corners.iter().for_each(|&corner| votes[usize::from(scene.grid[corner + at])] += 1);
        let (most, usual) = votes.into_iter().zip(0..).max()?;
        palette |= u16::from(2 * most > corners.len() as i32) << usual;
        departures += corners.len() as i32 - most;
    }
    (palette.count_ones() > 1).then(|| size.area() + DEPARTURE_COST * departures)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{BLACK, Grid};

    fn size(drawing: &str) -> Option<Vector> {
        likest_size(&Scene::new(Grid::drawn(drawing), BLACK))
    }

    #[test]
    fn tiles_may_differ_a_little() {
        assert_eq!(size("120120120 003043003 500500560"), Some(vector(3, 3)));
    }

    #[test]
    fn neither_noise_nor_a_sparse_grid_has_any() {
        assert_eq!(size("1234 5678 9182 7364"), None);
        assert_eq!(size("000000 010000 000000 000000 000020 000000"), None);
    }
}
