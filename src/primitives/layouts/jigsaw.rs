//! Fitting pieces together by their outlines.

use super::{Part, assembled};
use crate::grid::{Grid, Mask, Vector, vector};
use crate::scene::packing::{self, Puzzle};
use crate::value::fact::Fact;

const MOST_PIECES: usize = 20;
/// Up to this many unturned pieces may be mostly solid. More of them would fit in many ways.
const FEW_PIECES: usize = 6;

/// The squarest rectangle that the pieces fill. The largest of them is not turned.
pub(super) fn interlocked(parts: &[Part], _: Vector, turns: Fact) -> Option<Grid> {
    let solid = parts.iter().filter(|part| part.1.is_full()).count();
    let most_solid = if parts.len() <= FEW_PIECES && turns == 1 { parts.len() - 1 } else { parts.len() / 3 };
    if !(2..=MOST_PIECES).contains(&parts.len()) || solid > most_solid {
        return None;
    }
    let area: i32 = parts.iter().map(|part| part.1.area()).sum();
    let largest = (0..parts.len()).rev().max_by_key(|&part| parts[part].1.area())?;
    let looks =
        |(at, part): (usize, &Part)| packing::orientations(part.1, if at == largest { 1 } else { turns as i32 });
    let pieces: Vec<Vec<Grid>> = parts.iter().enumerate().map(looks).collect();
    let has_room = |size: Vector, looks: &Vec<Grid>| looks.iter().any(|look| size.contains(look.size() - Vector::ONE));
    let mut sizes: Vec<Vector> = (1..=area)
        .map(|height| vector(height, area / height))
        .filter(|&size| size.area() == area && size.is_size() && pieces.iter().all(|looks| has_room(size, looks)))
        .collect();
    sizes.sort_by_key(|size| size.norm());
    // All the sizes share one allowance.
    let (effort, mut spent) = (&parts[0].0.scene.effort, 0);
    for size in sizes {
        let puzzle = Puzzle { pieces: &pieces, region: Mask::full(size), over: Mask::EMPTY, key: None, reuses: false };
        let (packings, work) = puzzle.solved(1, effort.allowance().saturating_sub(spent));
        effort.charge(work);
        spent += work;
        if let Some(packing) = packings?.pop() {
            return assembled(size, packing.into_iter());
        }
    }
    None
}
