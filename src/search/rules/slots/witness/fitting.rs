//! The witness of `fit` and `attach`. What the output shows stands in for their pictures while the pieces are laid in
//! every way. Only if that bears the pieces out is the solver asked for those pictures.

use super::groups::{is_confirmed, is_gone, item};
use super::trying::{Sketch, Tried};
use super::{Drawing, Sightings};
use crate::grid::Connectivity::{Eight, Four};
use crate::grid::{CLEAR, Color, Grid, Mask, Palette};
use crate::primitives::actions::Holds;
use crate::primitives::known::{attach, fit};
use crate::program::term::{Node, Term};
use crate::search::by_price;
use crate::search::holes::picture_of;
use crate::search::rules::slots::draft::{Draft, Way};
use crate::search::rules::slots::solver::{Region, Solver};
use crate::tuning::tunable;
use crate::value::{Type, Value};

tunable! {
    /// Constant pieces are paid for cell by cell, so a longer list of them seldom stays under the price bar.
    const MOST_PATTERNS: usize = 3;
    /// The part of the work that is left for one picture.
    const PICTURE_SHARE: f64 = 0.4;
}

/// What the output shows of one item's puzzle.
struct Site {
    way: Way,
    /// What each slot for a picture has to hold.
    regions: Vec<(usize, Region)>,
}

/// How pieces lie to the region that they fill.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Within,
    /// They stick out of the item's box.
    Jutting,
    /// Their cells of one colour fill it, and the others may lie on anything.
    Keyed,
}

pub(super) fn fits(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let mut lists = None;
    for manner in [Manner::Within, Manner::Jutting, Manner::Keyed] {
        let sites: Vec<_> = (0..solver.vocabulary.shown).map(|it| hollow(solver, sightings, it, manner)).collect();
        if !solver.spend(1500 * sites.len() as u64) || sites.iter().flatten().count() < solver.problem.demonstrations {
            continue;
        }
        for pieces in lists.get_or_insert_with(|| lists_of_pieces(solver, sightings)).clone() {
            let draft = Draft::new(fit::ACTION).with(fit::PIECES, pieces);
            for draft in read(solver, sightings, &draft, &sites, [fit::REUSING, fit::TURNS]) {
                strokes.extend(draft.stroke().into_iter().chain(draft.with(fit::SOLUTION, Term::of_value(2)).stroke()));
            }
        }
    }
}

/// The new cells on or by an item, as a region that pieces have filled. Its parts are filled whole, so it ends where they do.
fn hollow(solver: &Solver, sightings: &Sightings, number: usize, manner: Manner) -> Option<Site> {
    let (grid, own) = (solver.vocabulary.locate(number).0, item(solver, number));
    let (reader, way) = (&solver.problem.readers[grid], Way::plain(fit::ACTION.slots.len() + 1));
    let drawn = sightings.drawings[grid].drawn;
    let laid = if drawn.covers(&own.cells) { own.cells } else { drawn.flooded_from(&own.cells.dilated(Four), Four) };
    let filled = if manner == Manner::Within { laid } else { (laid & own.frame()) - own.cells };
    (filled.count() > 1 && (manner == Manner::Within || filled != laid)).then_some(())?;
    let region = |has, lacks| Region { item: number, has, lacks };
    let (lacks, way) = match manner {
        Manner::Keyed => {
            (Mask::EMPTY, way.with(fit::BY, solver.problem.goals[grid].sole_color(&filled)?.into(), false))
        }
        _ => (own.cells, way),
    };
    let mut site = Site {
        way: way.with(fit::INTO, picture_of(reader, &filled), false),
        regions: vec![(fit::INTO, region(filled, filled.dilated(Four) - filled))],
    };
    if manner != Manner::Within {
        site.way = site.way.with(fit::OVER, picture_of(reader, &(reader.scene.whole - lacks)), false);
        site.regions.push((fit::OVER, region(laid - filled - lacks, lacks)));
    }
    Some(site)
}

pub(super) fn attachments(solver: &mut Solver, sightings: &mut Sightings, _: &[Term], strokes: &mut Vec<Term>) {
    let is_marked = |number: usize| item(solver, number).palette.count_ones() > 1;
    if !solver.vocabulary.ranges[..solver.problem.demonstrations].iter().all(|numbers| numbers.clone().any(is_marked)) {
        return;
    }
    for pieces in lists_of_pieces(solver, sightings).into_iter().filter(|pieces| !pieces.is_constant()) {
        let is_piece = pieces.target().is_none();
        let sites: Vec<_> = (0..solver.vocabulary.shown).map(|it| base(solver, sightings, it, is_piece)).collect();
        let draft = Draft::new(attach::ACTION).with(attach::PIECES, pieces);
        let drafts = read(solver, sightings, &draft, &sites, [attach::ABUTTING, attach::TURNS]);
        strokes.extend(drafts.iter().filter_map(Draft::stroke));
    }
}

/// Related pieces are joined to the item. If that `is_piece` itself, it is joined to all else that stays.
fn base(solver: &Solver, sightings: &Sightings, number: usize, is_piece: bool) -> Option<Site> {
    let (grid, own) = (solver.vocabulary.locate(number).0, item(solver, number));
    let (reader, Drawing { drawn, covered, .. }) = (&solver.problem.readers[grid], &sightings.drawings[grid]);
    let stays = *covered - *drawn;
    let (has, lacks) = if is_piece { (stays - own.cells, own.cells) } else { (stays & own.cells, *drawn - own.cells) };
    (has.dilated(Eight).intersects(drawn) && (!is_piece || is_gone(solver, number))).then_some(())?;
    let picture = match is_piece {
        true => reader.interned.fact(reader.scene.grid.cut_out(&has)?.into()),
        false => reader.interned.fact_of_item(own),
    };
    reader.scene.charge(300 + 4 * reader.scene.grid.cells().len() as u64);
    let way = Way::plain(attach::ACTION.slots.len() + 1).with(attach::TO, picture, false);
    Some(Site { way, regions: vec![(attach::TO, Region { item: number, has, lacks })] })
}

/// The plainest way to lay the pieces of `draft` that does most at the `sites` of the items, if that is worthwhile.
fn best_laid(
    solver: &mut Solver,
    sightings: &mut Sightings,
    draft: &Draft,
    sites: &[Option<Site>],
    [switch, turning]: [usize; 2],
) -> Option<(Draft, Tried)> {
    let (all, first) = (sightings.drawn_cells(), solver.vocabulary.ranges[0].end);
    let (mut merit, mut best) = (solver.worthwhile(3 * all), None);
    let switched = [draft.clone(), draft.clone().with(switch, Term::constant(Type::TRUTH, 1))];
    let turned = |turns: i32| switched.clone().map(|draft| draft.with(turning, Term::of_value(turns)));
    for draft in [switched.clone(), turned(4), turned(8)].concat() {
        if !solver.spend(0) {
            break;
        }
        let mut sketch = Sketch::new(solver, sightings, &draft);
        let mut tried = |end: usize| sketch.tried_with(|item| Some(sites[..end].get(item)?.as_ref()?.way.clone()));
        // Most ways explain nothing, which the first demonstration is enough to tell.
        let Some(tried) = tried(first).filter(|it| it.merit > 0).and_then(|_| tried(sites.len())) else { continue };
        if tried.merit > merit && is_confirmed(solver, &tried.cases) {
            (merit, best) = (tried.merit, Some((draft, tried)));
        }
        if merit >= all {
            break;
        }
    }
    best
}

/// The fillings of `draft` that the `sites` bear out. `options` are its slots for a switch and for turns.
fn read(
    solver: &mut Solver,
    sightings: &mut Sightings,
    draft: &Draft,
    sites: &[Option<Site>],
    options: [usize; 2],
) -> Vec<Draft> {
    let Some((draft, tried)) = best_laid(solver, sightings, draft, sites, options) else { return Vec::new() };
    // Small pieces tile nearly any region, unless their colours have to come out right.
    if sightings.drawings.iter().any(|drawing| drawing.layers.len() > 1) {
        solver.encourage(tried.merit, sightings.drawn_cells());
    }
    let keys: Vec<usize> = (0..draft.terms.len()).filter(|&slot| draft.slot_at(slot).holds == Holds::Color).collect();
    let Some(best) = tried.solved(&draft, &keys, solver).into_iter().next() else { return Vec::new() };
    let shown: Vec<&Site> = best.cases.iter().filter_map(|case| sites[case.item].as_ref()).collect();
    let mut drafts = vec![best];
    for (place, &(slot, _)) in shown[0].regions.iter().enumerate() {
        let regions: Vec<Region> = shown.iter().map(|site| site.regions[place].1).collect();
        let given = solver.problem.outline.slot(&solver.vocabulary.items, draft.action, slot);
        let mut pictures: Vec<Term> = given.parts.into_iter().flatten().collect();
        if given.is_open && !drafts.is_empty() {
            pictures.extend(solver.pictures_of(draft.context(slot), &regions, *PICTURE_SHARE));
        }
        let with = |draft: &Draft| pictures.iter().map(|it| draft.clone().with(slot, it.clone())).collect::<Vec<_>>();
        drafts = drafts.iter().flat_map(with).collect();
    }
    drafts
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
            // Single cells fit anywhere.
            let shown = pieces
                .filter(|piece| piece.cells().len() > 1)
                .fold(0, |palette: Palette, piece| palette | piece.palette());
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
