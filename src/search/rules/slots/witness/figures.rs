//! The witnesses of `box` and `line`: the rectangles, rims and lines among what is new in an output.

use super::groups::{Shown, groups, item};
use super::{Drawing, Sightings};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{Color, MAX_SIDE, Mask, Vector, vector};
use crate::primitives::known;
use crate::primitives::known::{line, rectangle};
use crate::program::term::Term;
use crate::scene::Item;
use crate::search::rules::problem::Goal;
use crate::search::rules::slots::draft::{Draft, Origins, Way};
use crate::search::rules::slots::solver::{Effort, Solver};
use crate::tuning::tunable;
use crate::value::Type;
use crate::value::fact::{self, Fact};
use crate::work::Ticks;

tunable! {
    /// Each part is tried for each item, so a visit looks at one for so many of its terms.
    const TERMS_PER_PART: usize = 3;
    const THICKEST: i32 = 5;
}

/// The sets of new cells that may be one figure: each part, the parts that old cells of their colour join, and all
/// the cells of a colour, which other things may lie across.
fn candidates(drawing: &Drawing, goal: &Goal, most: usize) -> Vec<(Color, Mask)> {
    let joined = |&(color, part): &(Color, Mask)| (color, goal.layers[usize::from(color)].flooded_from(&part, Eight));
    let parts = if drawing.parts.len() <= most { &drawing.parts[..] } else { &[] };
    let mut candidates: Vec<(Color, Mask)> = Vec::new();
    for candidate in parts.iter().copied().chain(parts.iter().map(joined)).chain(drawing.layers.iter().copied()) {
        candidates.extend((!candidates.contains(&candidate)).then_some(candidate));
    }
    candidates
}

/// The new cells that continue the box of `item` along its rows or its columns, which other figures may adjoin.
fn bands(drawing: &Drawing, item: &Item) -> impl Iterator<Item = (Color, Mask)> {
    let lane = |across: Vector| {
        Mask::rectangle(item.corner.times_each(across), item.size.times_each(across) + across.transposed() * MAX_SIDE)
    };
    let (lanes, own) = ([vector(1, 0), vector(0, 1)].map(lane), item.frame());
    drawing.layers.iter().flat_map(move |&(color, layer)| {
        let band = move |lane: Mask| ((layer | own) & lane).flooded_from(&own, Four) & layer;
        lanes.into_iter().map(band).filter(|band| band.count() > 1).map(move |band| (color, band))
    })
}

/// Fills `slots` for the groups of items that could have drawn the figures that `ways` finds.
fn solve_figures(
    solver: &mut Solver,
    sightings: &Sightings,
    draft: &Draft,
    ways: impl Fn(&Drawing, &Mask, &Item) -> Vec<Way>,
    (slots, origins): (&[usize], &Origins),
) -> Vec<Term> {
    let (mut shown, mut explained): (Vec<Vec<Shown>>, i32) = (Vec::new(), 0);
    let most = solver.vocabulary.width.terms() / *TERMS_PER_PART;
    for ((drawing, goal), numbers) in
        sightings.drawings.iter().zip(&solver.problem.goals).zip(&solver.vocabulary.ranges)
    {
        let (candidates, mut cells) = (candidates(drawing, goal, most), Mask::EMPTY);
        for item in numbers.clone().map(|number| item(solver, number)) {
            let of_figure = |&(_, figure): &(Color, Mask)| {
                ways(drawing, &figure, item).into_iter().map(move |way| (way, figure & drawing.drawn))
            };
            let own: Vec<_> = bands(drawing, item).filter(|band| !candidates.contains(band)).collect();
            shown.push(candidates.iter().chain(&own).flat_map(of_figure).collect());
            cells = shown[shown.len() - 1].iter().fold(cells, |cells, (_, figure)| cells | *figure);
        }
        explained += cells.count();
        if !solver.spend(((candidates.len() + 4) * (800 + 500 * numbers.len())) as Ticks) {
            return Vec::new();
        }
    }
    solver.encourage(explained, sightings.drawn_cells());
    let groups =
        if explained > solver.worthwhile(sightings.drawn_cells()) { groups(solver, &shown) } else { Vec::new() };
    let filled = groups
        .into_iter()
        .flat_map(|cases| Draft { cases, ..draft.clone() }.filled(slots, origins, Effort::Full, solver));
    filled.filter_map(|draft| draft.stroke()).collect()
}

pub(super) fn boxes(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    use rectangle::{BOTTOM, LEFT, RIGHT, THICKNESS, TOP};
    let (draft, slots) = (Draft::new(rectangle::ACTION), [THICKNESS, TOP, BOTTOM, LEFT, RIGHT]);
    strokes.extend(solve_figures(solver, sightings, &draft, box_ways, (&slots, &edge_origins)));
}

/// An edge of a box is measured from the item's own, and a far edge also from the near one.
pub(super) fn edge_origins(draft: &Draft, slot: usize) -> Vec<Term> {
    let (own, near) = match slot {
        _ if draft.action != rectangle::ACTION => return Vec::new(),
        rectangle::TOP => (known::TOP, None),
        rectangle::LEFT => (known::LEFT, None),
        rectangle::BOTTOM => (known::BOTTOM, draft.terms[rectangle::TOP].clone()),
        rectangle::RIGHT => (known::RIGHT, draft.terms[rectangle::LEFT].clone()),
        _ => return Vec::new(),
    };
    [Term::call(own, [Term::it()])].into_iter().chain(near.filter(|near| near.ty() == Type::INT)).collect()
}

/// The box of `figure`, and the one that takes in `item` too, since a box may lie under its item.
fn box_ways(drawing: &Drawing, figure: &Mask, item: &Item) -> Vec<Way> {
    let mut boxes: Vec<_> = [*figure, *figure | item.cells].iter().filter_map(Mask::bounds).collect();
    boxes.dedup();
    let mut ways = Vec::new();
    for (corner, size) in boxes {
        let inset = |depth: i32| Mask::rectangle(corner + Vector::ONE * depth, size - Vector::ONE * (2 * depth));
        let is_shown = |cells: Mask| cells.covers(figure) && !cells.intersects(&drawing.blank);
        let far = corner + size - Vector::ONE;
        let edges = [corner.i, corner.j, far.i, far.j].into_iter().zip([
            item.corner.i,
            item.corner.j,
            item.far_corner().i,
            item.far_corner().j,
        ]);
        let way =
            edges.enumerate().fold(Way::plain(6), |way, (slot, (edge, own))| way.with(slot, edge.into(), edge == own));
        let rims = (1..=*THICKEST).filter(|&thickness| is_shown(inset(0) - inset(thickness)));
        ways.extend(rims.map(|thickness| way.clone().with(rectangle::THICKNESS, thickness.into(), is_shown(inset(0)))));
        ways.extend((size.i.min(size.j) > 2 * *THICKEST && is_shown(inset(0))).then_some(way));
    }
    ways
}

pub(super) fn lines(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let draft = Draft::new(line::ACTION);
    let [from, to, thickness] = [line::FROM, line::TO, line::THICKNESS];
    let origins = |draft: &Draft, slot: usize| match slot {
        _ if slot == from => vec![Term::call(known::POSITION, [Term::it()])],
        _ if slot == to => draft.terms[from].iter().cloned().collect(),
        _ => Vec::new(),
    };
    let ways = |drawing: &Drawing, figure: &Mask, item: &Item| {
        let way = |(start, end, width): (Vector, Vector, i32)| {
            let way =
                Way::plain(4).with(from, fact::of_vector(start), false).with(to, fact::of_vector(end), start == end);
            way.with(thickness, Fact::from(width), width == 1)
        };
        let with_item = Some(*figure | item.cells).filter(|joined| item.area == 1 && joined != figure);
        [*figure]
            .into_iter()
            .chain(with_item)
            .flat_map(|figure| lines_along(drawing, &figure))
            .flat_map(|line| with_hidden_ends(drawing, line))
            .map(way)
            .collect()
    };
    strokes.extend(solve_figures(solver, sightings, &draft, ways, (&[thickness, from, to], &origins)));
}

/// The ends and the thickness of the lines that are `figure`, in both directions.
fn lines_along(drawing: &Drawing, figure: &Mask) -> Vec<(Vector, Vector, i32)> {
    let Some((corner, size)) = figure.bounds() else { return Vec::new() };
    let mut lines = Vec::new();
    for width in (1..=THICKEST.min(size.i).min(size.j)).take_while(|width| figure.count() >= width * width) {
        // A line joins opposite corners of its box.
        let (nib, reach) = (Vector::ONE * width, size - Vector::ONE * width);
        let ends = [Vector::ZERO, Vector { i: reach.i, j: 0 }].into_iter().take(if reach.area() == 0 { 1 } else { 2 });
        for (start, end) in ends.flat_map(|start| [(start, reach - start), (reach - start, start)]) {
            let path: Mask = (corner + start).path_to(corner + end).collect();
            let cells = nib.positions().fold(Mask::EMPTY, |cells, at| cells | path.shifted(at));
            if cells.covers(figure) && !cells.intersects(&drawing.blank) {
                let middle = corner + (nib - Vector::ONE).halved();
                lines.push((middle + start, middle + end, width));
            }
        }
    }
    lines
}

/// A line as it shows, and with either end a little further on, under something else.
fn with_hidden_ends(drawing: &Drawing, (start, end, width): (Vector, Vector, i32)) -> Vec<(Vector, Vector, i32)> {
    // Each further cell is one more way for every line, and so weakens the evidence.
    tunable! { const MOST_HIDDEN: usize = 2; }
    let path: Vec<Vector> = start.path_to(end).collect();
    let [first, second, .., last] = path[..] else { return vec![(start, end, width)] };
    let onwards = |from: Vector, step: Vector| {
        let cells = (1..).map(move |count| from + step * count).take(*MOST_HIDDEN);
        cells.take_while(|&at| drawing.covered.contains(at))
    };
    let earlier = onwards(first, first - second).map(|start| (start, end, width));
    let later = onwards(last, last - path[path.len() - 2]).map(|end| (start, end, width));
    [(start, end, width)].into_iter().chain(earlier).chain(later).collect()
}
