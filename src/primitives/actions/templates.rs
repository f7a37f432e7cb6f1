//! Shorthands that use another picture as a template, and draw it at the item.

use super::pen::Pen;
use super::slot::{Filling, OTHER, WAY, option};
use super::{Action, native, shorthand};
use crate::grid::{CLEAR, Color, Grid, Symmetry, Vector};
use crate::primitives::ours;
use crate::scene::Item;
use crate::work::Ticks;

#[rustfmt::skip]
pub(super) static SHORTHANDS: &[Action] = &[
    shorthand(ours("copyOf", "The other picture, with its centre or one of its corners on the item's."),
        &[OTHER, WAY.or("nowhere").among(&[&[128]])],
        "place(other, at: anchor(way) - (size(other) - (1, 1)) * (steps(way, 1) + (1, 1)) / (2, 2))",
        |pen, slots| pen.copy(slots.picture(), pen.item.anchor(slots.step(1)) - slots.picture().anchor(slots.step(1)))),
    shorthand(ours("stretchedCopyOf", "The other picture, stretched to fill the item's box."), &[OTHER],
        "shift(stretch(sprite(framed(place(other), other)), size), position)",
        |pen, slots| {
            let (from, to) = (slots.picture().size, pen.item.size);
            sample(pen, slots.picture(), |at| Vector { i: at.i * from.i / to.i, j: at.j * from.j / to.j });
        }),
    shorthand(ours("tiledCopyOf", "The other picture, repeated to fill the item's box."), &[OTHER],
        "let First = place(other, at: position)
         let Row = over(First, repeat(First, (0, width(other))))
         through(box, over(Row, repeat(Row, (height(other), 0))))",
        |pen, slots| {
            let tile = slots.picture().size;
            sample(pen, slots.picture(), |at| Vector { i: at.i % tile.i, j: at.j % tile.j });
        }),
    shorthand(ours("imageOf", "The other picture in the item's colour, mirrored in the middle of the gap between them."),
        &[OTHER],
        "let Way = wayOf(separation(other))
         place(tinted(other, color), pin: line(anchor(Way), to: anchor(Way) + separation(other)), turn: reversal(Way))",
        image),
    native(ours("completed", "The larger item that this one is a part of, placed to match."),
        &[option("turning"), option("scaling"), option("recoloring")],
        complete),
];

const LARGEST_FACTOR: i32 = 4;
/// Only the largest items of a scene are tried as templates, and none so large that it is scenery.
const MOST_TEMPLATES: usize = 4;
const LARGEST_TEMPLATE: i32 = 80;

/// Paints each cell of the item's box as the cell of `source` that `pick` names, both counted from the corner.
fn sample(pen: &mut Pen, source: &Item, pick: impl Fn(Vector) -> Vector) {
    let colored = source.colored();
    pen.scene.charge(12 * pen.item.size.area() as Ticks);
    for at in pen.item.size.positions() {
        let from = source.corner + pick(at);
        if colored.contains(from) {
            pen.dot(pen.item.corner + at, source.scene.grid[from]);
        }
    }
}

fn image(pen: &mut Pen, slots: &Filling) {
    let (other, separation) = (slots.picture(), pen.item.separation(slots.picture()));
    let (edge, turn) = (pen.item.anchor(separation.signs()), Symmetry::reversing(separation));
    let (corner, size) = (edge.min_each(edge + separation), separation.times_each(separation.signs()) + Vector::ONE);
    for at in other.cells.cells().filter(|_| separation != Vector::ZERO) {
        pen.dot(corner + turn.moved(at - corner, size), pen.item.color);
    }
}

/// A template as it is laid on the grid.
struct Placement {
    /// Each cell's offset from the corner, in blocks, and its colour.
    cells: Vec<(Vector, Color)>,
    factor: i32,
    corner: Vector,
}

impl Placement {
    fn painted(&self) -> impl Iterator<Item = (Vector, Color)> {
        let block = move |&(at, color): &(Vector, Color)| {
            (Vector::ONE * self.factor).positions().map(move |within| (self.corner + at * self.factor + within, color))
        };
        self.cells.iter().flat_map(block)
    }

    /// How many foreground cells the template lands on, and what becomes of its colours. `None` if it contradicts the
    /// grid or misses a cell of the item.
    fn fit(&self, pen: &Pen, recolor: bool) -> Option<(i32, [Color; 11])> {
        let grid: &Grid = &pen.item.scene.grid;
        let (mut matched, mut covered, mut colors) = (0, 0, [CLEAR; 11]);
        for (at, color) in self.painted() {
            pen.scene.charge(25);
            let Some(found) = grid.get(at).filter(|&found| found != pen.scene.background) else { continue };
            let becomes = colors[usize::from(color)];
            let is_free = recolor && becomes == CLEAR && !colors.contains(&found);
            if found != (if recolor { becomes } else { color }) && !is_free {
                return None;
            }
            colors[usize::from(color)] = found;
            matched += 1;
            covered += i32::from(pen.item.cells.contains(at));
        }
        (covered == pen.item.colored().count()).then_some((matched, colors))
    }
}

/// The items that this one may be a part of, the largest first.
fn templates<'a>(pen: &Pen<'a>, scaling: bool, recoloring: bool) -> Vec<&'a Item> {
    let item = pen.item;
    let is_template = |other: &&Item| {
        let richer = other.area > item.area || (scaling && other.palette.count_ones() > 1);
        let has_colors = recoloring || item.palette & !other.palette == 0;
        richer && has_colors && other.area <= LARGEST_TEMPLATE && !std::ptr::eq(*other, item)
    };
    pen.scene.charge(10 * pen.split.items.len() as Ticks);
    let mut templates: Vec<&Item> = pen.split.items.iter().filter(is_template).collect();
    pen.scene.charge(30 * templates.len() as Ticks);
    templates.sort_by_key(|other| -other.area);
    templates.truncate(MOST_TEMPLATES);
    templates
}

/// Draws the placement that lands on most foreground; of equals, the one with most colours unchanged, then the first.
fn complete(pen: &mut Pen, slots: &Filling) {
    let (item, grid, [turning, scaling, recoloring]) =
        (pen.item, &pen.item.scene.grid, [0, 1, 2].map(|at| slots.is_yes(at)));
    let Some(anchor) = (item.cells & item.scene.foreground).cells().next() else { return };
    let turns = &Symmetry::ALL[..if turning { Symmetry::ALL.len() } else { 1 }];
    let factors = (1..=if scaling { LARGEST_FACTOR } else { 1 }).filter(|factor| item.area % (factor * factor) == 0);
    let (mut best_score, mut best_cells) = (None, Vec::new());
    for template in templates(pen, scaling, recoloring) {
        let larger = factors.clone().filter(|factor| template.area * factor * factor > item.area);
        for (factor, turn) in larger.flat_map(|factor| turns.iter().map(move |turn| (factor, turn))) {
            let turned = |at: Vector| (turn.moved(at - template.corner, template.size), grid[at]);
            let cells = (template.cells & item.scene.foreground).cells().map(turned).collect();
            let mut placement = Placement { cells, factor, corner: Vector::ZERO };
            pen.scene.charge(100 + 20 * template.area as Ticks);
            for index in (0..placement.cells.len()).take_while(|_| pen.scene.effort.lasts()) {
                let (at, color) = placement.cells[index];
                placement.corner = anchor - at * factor;
                let fit = if recoloring || color == grid[anchor] { placement.fit(pen, recoloring) } else { None };
                let Some((matched, colors)) = fit else { continue };
                let score = Some((matched, (0..CLEAR).filter(|&color| colors[usize::from(color)] == color).count()));
                if score > best_score {
                    let changed =
                        |color: Color| Some(colors[usize::from(color)]).filter(|&to| to != CLEAR).unwrap_or(color);
                    best_score = score;
                    best_cells = placement.painted().map(|(at, color)| (at, changed(color))).collect();
                }
            }
        }
    }
    best_cells.into_iter().for_each(|(at, color)| pen.dot(at, color));
}
