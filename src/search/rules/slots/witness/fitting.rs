//! The witness of `fit` and `attach`. Each constraint is tried, the loosest last, and is kept if it takes the placements
//! that the output shows and no others.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::groups::item;
use super::{Drawing, Sightings};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{CLEAR, Color, Grid, Mask, Palette};
use crate::primitives::actions::Stroke;
use crate::primitives::known::{attach, fit};
use crate::program::term::{Node, Term};
use crate::search::rules::slots::draft::Draft;
use crate::search::rules::slots::solver::Solver;
use crate::search::rules::vocabulary::Column;
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::{Type, Value};

tunable! {
    const MOST_PATTERNS: usize = 3;
    /// The pictures that are looked at for a slot, as a multiple of `Width::few`.
    const PICTURES: usize = 12;
}

pub(super) fn fits(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let bare = Draft::new(fit::ACTION);
    let regions = solver.pictures_for(&bare, fit::INTO, 4 * solver.vocabulary.width.few());
    let (mut seen, mut lists, mut overflows) = (FxHashSet::default(), None, None);
    for region in regions.iter().map(|column| column.term.clone()) {
        let Some((filled, is_exceeded)) = filled_parts(solver, sightings, &region) else { continue };
        if !seen.insert(filled) {
            continue;
        }
        for pieces in lists.get_or_insert_with(|| lists_of_pieces(solver, sightings)).clone() {
            let draft = bare.clone().with(fit::PIECES, pieces).with(fit::INTO, region.clone());
            let overflowing = |(over, by): &(Term, Option<Term>)| {
                by.iter()
                    .cloned()
                    .fold(draft.clone().with(fit::OVER, over.clone()), |draft, by| draft.with(fit::BY, by))
            };
            let drafts = match is_exceeded {
                true => overflows
                    .get_or_insert_with(|| self::overflows(solver, sightings))
                    .iter()
                    .map(overflowing)
                    .collect(),
                false => vec![draft.clone(), draft.clone().with(fit::REUSING, Term::constant(Type::TRUTH, 1))],
            };
            if let Some(draft) = best(solver, sightings, drafts, fit::TURNS) {
                strokes.extend(draft.stroke().into_iter().chain(draft.with(fit::SOLUTION, Term::of_value(2)).stroke()));
            }
        }
    }
}

/// What pieces may lie over, and the colour that they then fit by. Without one they must keep off the item.
fn overflows(solver: &mut Solver, sightings: &Sightings) -> Vec<(Term, Option<Term>)> {
    let bare = Draft::new(fit::ACTION);
    let has_room = |cells: &Mask, drawing: &Drawing| 2 * (*cells & drawing.drawn).count() > drawing.drawn.count();
    let [apart, any] =
        [true, false].map(|is_apart| picture_for(solver, sightings, (&bare, fit::OVER), is_apart, &has_room));
    let keys = solver.likeliest(bare.context(fit::BY), Type::COLOR, 2 * solver.vocabulary.width.few());
    let keyed = any.zip(keys.first()).map(|(over, by)| (over, Some(by.term.clone())));
    apart.map(|over| (over, None)).into_iter().chain(keyed).collect()
}

/// The likeliest picture for a slot that `suits` each demonstration for some item. It is apart from that item, or has it.
fn picture_for(
    solver: &mut Solver,
    sightings: &Sightings,
    (draft, slot): (&Draft, usize),
    is_apart: bool,
    suits: &dyn Fn(&Mask, &Drawing) -> bool,
) -> Option<Term> {
    let pictures = solver.pictures_for(draft, slot, *PICTURES * solver.vocabulary.width.few());
    let is_apt = |picture: &&Rc<Column>| {
        let mut grids = sightings.drawings.iter().zip(solver.problem.readers.iter()).zip(&solver.vocabulary.ranges);
        grids.all(|((drawing, reader), numbers)| {
            reader.scene.charge(200 * numbers.len() as u64);
            numbers.clone().any(|number| {
                let cells = reader.interned.value(Type::PICTURE, picture.facts[number]).as_ref().and_then(Value::cells);
                cells.is_some_and(|it| it.intersects(&item(solver, number).cells) != is_apart && suits(&it, drawing))
            })
        })
    };
    pictures.iter().find(is_apt).map(|picture| picture.term.clone())
}

pub(super) fn attachments(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let is_marked = |number: usize| item(solver, number).palette.count_ones() > 1;
    if !solver.vocabulary.ranges[..solver.problem.demonstrations].iter().all(|numbers| numbers.clone().any(is_marked)) {
        return;
    }
    // Related pieces are joined to the item, and the item to all else that stays.
    let is_base = |cells: &Mask, drawing: &Drawing| cells.dilated(Eight).intersects(&drawing.drawn);
    let is_rest = |cells: &Mask, drawing: &Drawing| cells.covers(&(drawing.covered - drawing.drawn));
    let bare = Draft::new(attach::ACTION);
    let bases = [
        picture_for(solver, sightings, (&bare, attach::TO), false, &is_base),
        picture_for(solver, sightings, (&bare, attach::TO), true, &is_rest),
    ];
    for pieces in lists_of_pieces(solver, sightings).into_iter().filter(|pieces| !pieces.is_constant()) {
        let Some(to) = bases[usize::from(pieces.target().is_none())].clone() else { continue };
        let draft = bare.clone().with(attach::PIECES, pieces).with(attach::TO, to);
        let drafts = vec![draft.clone(), draft.with(attach::ABUTTING, Term::constant(Type::TRUTH, 1))];
        strokes.extend(best(solver, sightings, drafts, attach::TURNS).as_ref().and_then(Draft::stroke));
    }
}

/// A hash of the parts of the items' regions that are painted all over, and whether much is painted besides. `None` if a
/// demonstration has no such part.
fn filled_parts(solver: &mut Solver, sightings: &Sightings, region: &Term) -> Option<(u64, bool)> {
    let (mut hash, mut inside) = (0, 0);
    for (drawing, reader) in sightings.drawings.iter().zip(solver.problem.readers.iter()) {
        let (mut facts, mut filled) = (reader.column(&solver.vocabulary.items, region).to_vec(), Mask::EMPTY);
        hash = hash_of((hash, &facts));
        facts.dedup();
        for cells in facts.iter().filter_map(|&fact| reader.interned.value(Type::PICTURE, fact)?.cells()) {
            let parts = Some(cells).filter(|cells| cells.intersects(&drawing.drawn)).into_iter();
            let parts = parts.flat_map(|cells| cells.components(Four));
            filled = parts.filter(|part| drawing.drawn.covers(part)).fold(filled, |all, part| all | part);
        }
        (solver.spend(600 * facts.len() as u64) && filled.count() > 1).then_some(())?;
        inside += filled.count();
    }
    (inside > solver.worthwhile(sightings.drawn_cells())).then_some((hash, 8 * inside < 7 * sightings.drawn_cells()))
}

/// Related items, the item itself, and the smallest part of each new colour; those that have the new colours.
fn lists_of_pieces(solver: &mut Solver, sightings: &Sightings) -> Vec<Term> {
    let targets = by_price(solver.vocabulary.targets.clone(), |related| solver.vocabulary.rank_bits(related));
    let mut lists: Vec<Term> = targets.into_iter().take(solver.vocabulary.usual_targets()).collect();
    lists.insert(lists.len().min(1), Node::List(vec![Term::it()]).term());
    lists.retain(|list| {
        sightings.drawings.iter().zip(solver.problem.readers.iter()).all(|(drawing, reader)| {
            let lists = reader.column(&solver.vocabulary.items, list);
            let lists: Vec<Value> = lists.iter().filter_map(|&fact| reader.interned.value(list.ty(), fact)).collect();
            let pieces = lists.iter().filter_map(Value::items).flatten().filter_map(Value::grid);
            let shown = pieces.fold(0, |palette: Palette, piece| palette | piece.palette());
            let is_inked = drawing.layers.len() == 1 && shown != 0;
            solver.spend(0) && (is_inked || drawing.layers.iter().all(|(color, _)| shown >> color & 1 == 1))
        })
    });
    lists.extend(patterns(&sightings.drawings));
    lists
}

fn patterns(drawings: &[Drawing]) -> Option<Term> {
    let smallest = |&(color, _): &(Color, Mask)| {
        let parts = drawings.iter().flat_map(|drawing| &drawing.layers).filter(|layer| layer.0 == color);
        let part = parts.flat_map(|(_, layer)| layer.components(Four)).min_by_key(Mask::count)?;
        let (corner, size) = part.bounds().filter(|_| part.count() > 1)?;
        Some(Node::Pattern(Grid::from_fn(size, |at| if part.contains(corner + at) { color } else { CLEAR })).term())
    };
    let layers = Some(&drawings[0].layers).filter(|layers| (2..=*MOST_PATTERNS).contains(&layers.len()))?;
    Some(Node::List(layers.iter().map(smallest).collect::<Option<_>>()?).term())
}

/// The first of `drafts`, unturned or with turns in the slot `turning`, that explains most new cells, if that is worthwhile.
fn best(solver: &mut Solver, sightings: &Sightings, drafts: Vec<Draft>, turning: usize) -> Option<Draft> {
    let turned = |turns: i32| drafts.iter().map(move |draft| draft.clone().with(turning, Term::of_value(turns)));
    let (all, mut best) = (sightings.drawn_cells(), None);
    let mut allowed = all - solver.worthwhile(3 * all);
    for draft in drafts.iter().cloned().chain(turned(4)).chain(turned(8)) {
        let Some(missed) = missed(solver, sightings, &draft.stroke()?, allowed) else { continue };
        solver.encourage(all - missed, all);
        (best, allowed) = (Some(draft), missed - 1);
        if missed == 0 {
            break;
        }
    }
    best
}

/// The new cells that no right stroke explains, unless they are more than `allowed`.
fn missed(solver: &mut Solver, sightings: &Sightings, term: &Term, allowed: i32) -> Option<i32> {
    let (mut missed, mut stroke, problem) = (0, Stroke::BLANK, solver.problem);
    for (grid, (drawing, goal)) in sightings.drawings.iter().zip(&problem.goals).enumerate() {
        let (strokes, mut left) = (problem.readers[grid].drawing(&solver.vocabulary.items, term), drawing.drawn);
        let free = problem.readers[grid].scene.whole - goal.changed - goal.kept;
        for index in 0..solver.vocabulary.ranges[grid].len() {
            solver.spend(500).then_some(())?;
            strokes.draw(index, &mut stroke);
            let is_right = |(color, cells): (Color, &Mask)| (goal.layers[usize::from(color)] | free).covers(cells);
            if stroke.layers().all(is_right) || goal.new_color(&stroke.cells).is_some() {
                left -= stroke.cells;
            }
        }
        missed += left.count();
        // A demonstration that is hardly explained is enough to tell.
        (missed <= allowed && 4 * left.count() <= 3 * drawing.drawn.count()).then_some(())?;
    }
    Some(missed)
}
