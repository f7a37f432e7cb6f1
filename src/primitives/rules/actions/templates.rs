//! Actions that use another item of the same grid as a template, and draw it at the item.

use super::Draw::{Paired, Plain};
use super::motions::reflected;
use super::pairs::centering;
use super::{Action, Pen, action};
use crate::grid::{CLEAR, Color, Grid, MAX_SIDE, Mask, Symmetry, Vector, vector};
use crate::primitives::ours;
use crate::primitives::rules::scene::Item;

#[rustfmt::skip]
pub(super) static ACTIONS: &[Action] = &[
    action(ours("copyOf", "The other item, centred on this one."),
        Paired(|pen, other| pen.copy(other, centering(other, pen.item)))),
    action(ours("cornerCopyOf", "The other item, with its top left corner on this one's."),
        Paired(|pen, other| pen.copy(other, pen.item.corner - other.corner))),
    action(ours("stretchedCopyOf", "The other item, stretched to fill this one's box."), Paired(|pen, other| {
        let size = pen.item.size;
        pen.sample(other, |at| vector(at.i * other.size.i / size.i, at.j * other.size.j / size.j));
    })),
    action(ours("tiledCopyOf", "The other item, repeated to fill this one's box."),
        Paired(|pen, other| pen.sample(other, |at| vector(at.i % other.size.i, at.j % other.size.j)))),
    action(ours("echoOf", "The other item in this one's colour, repeated through it and on to the edge."), Paired(echo)),
    action(ours("imageOf", "The other item in this one's colour, mirrored in the middle of the gap between them."),
        Paired(|pen, other| {
            let gap = other.gap_to(pen.item);
            let axis = other.port(gap.signs()) * 2 + gap;
            other.cells.cells().for_each(|at| pen.dot(reflected(at, axis, gap), pen.item.color));
        })),
    action(ours("recurring", "The item, wherever the rest of its box is found again, turned or not."),
        Plain(recurring)),
    action(ours("completed", "The larger item that this one is a part of, placed to match."),
        Plain(|pen| complete(pen, &[Symmetry::Identity], 1, false))),
    action(ours("completedTurned", "As `completed`, but the template may be turned or flipped."),
        Plain(|pen| complete(pen, &Symmetry::ALL, 1, false))),
    action(ours("completedScaled", "As `completedTurned`, but the template may also be enlarged."),
        Plain(|pen| complete(pen, &Symmetry::ALL, LARGEST_FACTOR, false))),
    action(ours("completedRecolored", "As `completedScaled`, but the template takes the colours that it lands on."),
        Plain(|pen| complete(pen, &Symmetry::ALL, LARGEST_FACTOR, true))),
];

const LARGEST_FACTOR: i32 = 4;
/// Only the largest items of a scene are tried as templates, and none so large that it is scenery.
const MOST_TEMPLATES: usize = 4;
const LARGEST_TEMPLATE: i32 = 80;

impl Pen<'_> {
    /// Paints each cell of the item's box as the cell of `source` that `pick` names, both counted from the corner.
    fn sample(&mut self, source: &Item, pick: impl Fn(Vector) -> Vector) {
        for at in self.item.size.positions() {
            let from = source.corner + pick(at);
            if source.cells.contains(from) {
                self.dot(self.item.corner + at, source.canvas.grid[from]);
            }
        }
    }

    /// Paints `source` enlarged, with the corner of its box at `corner`.
    pub(super) fn magnify(&mut self, source: &Item, factor: i32, corner: Vector) {
        if !(source.size * factor).is_size() {
            return;
        }
        for within in (Vector::ONE * factor).positions() {
            self.project(source, |at| corner + (at - source.corner) * factor + within);
        }
    }
}

fn echo(pen: &mut Pen, other: &Item) {
    // A marker at a corner of the box may lie beside it, not off it.
    let (gap, offset) = (other.gap_to(pen.item), pen.item.double_center() - other.double_center());
    let way = if gap.area() == 0 && offset.i.abs() == offset.j.abs() { offset.signs() } else { gap.signs() };
    let spacing = (gap.i.abs().max(gap.j.abs()) - 1).max(0);
    let step = vector(way.i * (other.size.i + spacing), way.j * (other.size.j + spacing));
    let copies = (1..MAX_SIDE).map(|times| other.cells.shifted(step * times));
    for copy in copies.take_while(|copy| way != Vector::ZERO && copy.intersects(&pen.canvas.whole)) {
        pen.fill(copy);
    }
}

/// The cells of the item's main colour may lie on anything; the other cells of its box must be found as they are.
fn recurring(pen: &mut Pen) {
    let (item, canvas) = (pen.item, pen.canvas);
    let main = item.cells & canvas.layer(item.color);
    let clues = item.frame() - main;
    if !(2..=LARGEST_TEMPLATE).contains(&clues.count()) {
        return;
    }
    for symmetry in Symmetry::ALL {
        let turned = |at: Vector| symmetry.moved(at - item.corner, item.size);
        let matching = |corners: Mask, at: Vector| corners & canvas.layer(canvas.grid[at]).shifted(-turned(at));
        let corners = clues.cells().fold(canvas.whole, matching);
        canvas.charge(50 * clues.count() as u64);
        // A turned match that overlaps a better one is the same place seen again.
        let taken = pen.stroke.cells | item.cells;
        let corners = main.cells().fold(corners, |corners, at| corners - taken.shifted(-turned(at)));
        if !corners.is_empty() {
            main.cells().for_each(|at| pen.fill(corners.shifted(turned(at))));
        }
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
        let grid: &Grid = &pen.canvas.grid;
        let (mut matched, mut covered, mut colors) = (0, 0, [CLEAR; 11]);
        for (at, color) in self.painted() {
            pen.canvas.charge(25);
            let Some(found) = grid.get(at).filter(|&found| found != pen.canvas.background) else { continue };
            let becomes = colors[usize::from(color)];
            let is_free = recolor && becomes == CLEAR && !colors.contains(&found);
            if found != (if recolor { becomes } else { color }) && !is_free {
                return None;
            }
            colors[usize::from(color)] = found;
            matched += 1;
            covered += i32::from(pen.item.cells.contains(at));
        }
        (covered == (pen.item.cells & pen.canvas.foreground).count()).then_some((matched, colors))
    }
}

/// Draws the placement that lands on most foreground; of equals, the one with most colours unchanged, then the first.
fn complete(pen: &mut Pen, symmetries: &[Symmetry], largest_factor: i32, recolor: bool) {
    let (item, grid) = (pen.item, &pen.canvas.grid);
    let Some(anchor) = (item.cells & pen.canvas.foreground).cells().next() else { return };
    let is_template = |other: &&Item| {
        let richer = other.area > item.area || (largest_factor > 1 && other.palette.count_ones() > 1);
        richer
            && other.area <= LARGEST_TEMPLATE
            && !std::ptr::eq(*other, item)
            && (recolor || item.palette & !other.palette == 0)
    };
    let mut templates: Vec<&Item> = pen.scene.items.iter().filter(is_template).collect();
    templates.sort_by_key(|other| -other.area);
    let (mut best_score, mut best_cells) = (None, Vec::new());
    for template in templates.into_iter().take(MOST_TEMPLATES) {
        for factor in (1..=largest_factor).filter(|factor| item.area % (factor * factor) == 0) {
            for &symmetry in symmetries.iter().filter(|_| template.area * factor * factor > item.area) {
                let turned = |at: Vector| (symmetry.moved(at - template.corner, template.size), grid[at]);
                let cells = (template.cells & pen.canvas.foreground).cells().map(turned).collect();
                let mut placement = Placement { cells, factor, corner: vector(0, 0) };
                for index in 0..placement.cells.len() {
                    let (at, color) = placement.cells[index];
                    placement.corner = anchor - at * factor;
                    let fit = if recolor || color == grid[anchor] { placement.fit(pen, recolor) } else { None };
                    let Some((matched, colors)) = fit else { continue };
                    let score =
                        Some((matched, (0..).zip(colors).filter(|&(from, to)| from == to && to != CLEAR).count()));
                    if score > best_score {
                        let final_color =
                            |color: Color| Some(colors[usize::from(color)]).filter(|&to| to != CLEAR).unwrap_or(color);
                        best_score = score;
                        best_cells = placement.painted().map(|(at, color)| (at, final_color(color))).collect();
                    }
                }
            }
        }
    }
    best_cells.into_iter().for_each(|(at, color)| pen.dot(at, color));
}
