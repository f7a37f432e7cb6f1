//! The kinds of item that few tasks want, and that no rating of a task would tell from the plain ones.

use super::kind::{Finder, ItemKind, Role, Variants, inferred, kind};
use crate::grid::{Mask, Vector, vector};
use crate::primitives::ours;
use crate::scene::{Item, Scene, tiling};

const TILES: Variants =
    &[("alike", 0.0), ("square", 2.0), ("half", 2.0), ("quarter", 2.0), ("sideTwo", 2.0), ("sideThree", 2.0)];

#[rustfmt::skip]
pub(super) static KINDS: &[ItemKind] = &[
    kind(ours("tile", "One of several equal parts, with no lines between them."), tiles)
        .varied(TILES)
        .area()
        .playing(Role::Rare),
    inferred(ours("roaming", "An item of a scope that is measured there, but paints on all of the grid."),
        Finder::Parts(|owner, _| owner.scene.is_scope.then(|| Item { roams: true, ..owner.clone() }).into_iter().collect()))
        .playing(Role::Rare),
];

fn tiles(scene: &Scene, variant: usize) -> Vec<Mask> {
    let Vector { i: height, j: width } = scene.size;
    let divided = |down: i32, across: i32| {
        (height % down == 0 && width % across == 0).then(|| vector(height / down, width / across))
    };
    let size = match TILES[variant].0 {
        "square" => Some(Vector::ONE * height.min(width)),
        "half" if height > width => divided(2, 1),
        "half" => divided(1, 2),
        "quarter" => divided(2, 2),
        "sideTwo" => Some(Vector::ONE * 2),
        "sideThree" => Some(Vector::ONE * 3),
        _ => tiling::likest_size(scene),
    };
    size.map_or(Vec::new(), |size| tiling::tiles(scene, size))
}
