//! The kinds of item that have to be inferred: parts, defects, hidden shapes, matches and legends.

use super::kind::{Finder, ItemKind, Role, Variants, inferred, kind};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::Mask;
use crate::primitives::ours;
use crate::scene::legend::{Legend, Sign};
use crate::scene::matching::{self, Leeway};
use crate::scene::{Item, MASK_TICKS, Scene, anatomy, hidden, ideal};
use crate::work::Ticks;

#[rustfmt::skip]
const PARTS: Variants = &[
    ("tip", 2.0), ("corner", 2.0), ("center", 3.0), ("segment", 3.0), ("junction", 3.0), ("mouth", 3.0), ("bay", 3.0),
    ("hole", 3.0), ("oneColor", 3.0),
];
/// For all of [`PARTS`] but the last, which needs the colours.
const ANATOMY: [fn(&Mask) -> Vec<Mask>; 8] = [
    anatomy::tips,
    anatomy::corners,
    anatomy::center,
    anatomy::segments,
    anatomy::junctions,
    anatomy::mouths,
    anatomy::bays,
    anatomy::holes,
];
const DEFECTS: Variants = &[("any", 0.0), ("gap", 1.0), ("bump", 1.0), ("dent", 2.0)];
const LEEWAYS: Variants = &[("upright", 0.0), ("turned", 1.0), ("cut", 3.0)];
const SIGNS: Variants = &[("listed", 0.0), ("apart", 1.0), ("framed", 1.0)];

#[rustfmt::skip]
pub(super) static KINDS: &[ItemKind] = &[
    inferred(ours("part", "A part of an item of another kind."), Finder::Parts(parts)).varied(PARTS),
    inferred(ours("idealShape", "The regular shape that an item of another kind nearly has."), Finder::Parts(|owner, _| {
        Item::completed(&owner.scene, ideal_of(owner), owner.color).into_iter().collect()
    })),
    inferred(ours("defect", "Where an item of another kind departs from its ideal shape."), Finder::Parts(defects))
        .varied(DEFECTS),
    inferred(ours("wholeShape", "A rectangle, frame or line of one colour, with the cells that others hide."),
        Finder::Items(|scene, _| hidden::shapes(scene))),
    inferred(ours("match", "The cells that show a template, in any colours."), Finder::Matches(|scene, template, leeway| {
        matching::matches(scene, template, [Leeway::Upright, Leeway::Turned, Leeway::Cut][leeway])
    }))
    .varied(LEEWAYS),
    kind(ours("legend", "The part of the grid that is a key to the rest."),
        |scene, sign| legend(scene, sign).map(|legend| legend.contents).into_iter().collect())
        .varied(SIGNS)
        .playing(Role::Key),
    kind(ours("entry", "One entry of the legend."),
        |scene, sign| legend(scene, sign).map_or(Vec::new(), |legend| legend.entries(scene)))
        .varied(SIGNS)
        .playing(Role::Key),
    kind(ours("body", "All of the grid but its legend."),
        |scene, sign| legend(scene, sign).map(|legend| scene.whole - legend.region).into_iter().collect())
        .varied(SIGNS)
        .area()
        .playing(Role::Body),
];

fn on(owner: &Item, found: impl IntoIterator<Item = Mask>) -> Vec<Item> {
    found.into_iter().filter_map(|cells| Item::new(&owner.scene, cells & owner.scene.whole)).collect()
}

fn parts(owner: &Item, variant: usize) -> Vec<Item> {
    owner.scene.charge(30 * MASK_TICKS);
    match ANATOMY.get(variant) {
        Some(find) => on(owner, find(&owner.cells)),
        None => on(owner, owner.layers().map(|(_, cells)| cells)),
    }
}

fn ideal_of(owner: &Item) -> Mask {
    owner.scene.charge(4 * MASK_TICKS);
    if owner.is_solid() {
        return owner.cells;
    }
    owner.scene.charge(ideal::LEAST_TICKS + 60 * owner.size.area() as Ticks);
    ideal::of(&owner.cells)
}

/// A gap is whatever is missing, and a dent is a gap in the outline of a thick shape.
fn defects(owner: &Item, variant: usize) -> Vec<Item> {
    let ideal = ideal_of(owner);
    let (gaps, bumps) = ((ideal - owner.cells).components(Four), (owner.cells - ideal).components(Eight));
    match DEFECTS[variant].0 {
        "gap" => on(owner, gaps),
        "bump" => on(owner, bumps),
        "dent" => {
            on(owner, gaps.filter(|gap| !ideal.eroded().covers(gap) && gap.dilated(Eight).intersects(&ideal.eroded())))
        }
        _ => on(owner, gaps.chain(bumps)),
    }
}

fn legend(scene: &Scene, variant: usize) -> Option<Legend> {
    scene.charge(100 * MASK_TICKS);
    Legend::find(scene, [Sign::Listed, Sign::Apart, Sign::Framed][variant])
}
