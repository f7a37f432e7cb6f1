//! Lists the inferred kinds of item that could suit a task, each with its promise from 0 to 1.

use super::rating::promise;
use super::templates;
use crate::grid::Mask;
use crate::primitives::items::{ItemKind, Role};
use crate::primitives::{Named, known};
use crate::program::term::Items;
use crate::search::by_price;
use crate::search::rules::problem::Problem;
use crate::tuning::tunable;
use crate::work::Meter;

type Prospect = (Items, f32);

tunable! {
    /// A kind below this would be searched too narrowly to find anything.
    const LEAST_PROMISE: f32 = 0.2;
    /// Within one sort each prospect counts for this much of the one before, so that a visit gets some of every sort.
    const FADING: f32 = 0.9;
    /// With more items than this to a demonstration, a kind is not looked at for parts or as a legend.
    const MOST_OUTER: usize = 40;
}

/// The most promising first. A survey that is cut short gives none, and is not kept for later visits.
pub(super) fn all<'a>(problem: &'a Problem, meter: &mut Meter) -> &'a [Prospect] {
    let known = &problem.ratings.prospects;
    if known.get().is_none() {
        let prospects = surveyed(problem, meter);
        meter.running().then(|| known.set(prospects));
    }
    known.get().map_or(&[], Vec::as_slice)
}

fn surveyed(problem: &Problem, meter: &mut Meter) -> Vec<Prospect> {
    let templates = templates::all(problem, meter);
    let mut survey = Survey { problem, meter };
    let inferred = || Items::all().filter(|items| items.kind.role == Role::Inferred);
    let owners = Named::<ItemKind>::all().filter(|kind| kind.has_parts).map(Items::of);
    let owners: Vec<Items> = owners.filter(|owner| survey.are_few(owner)).collect();
    let parts =
        owners.iter().flat_map(|owner| inferred().filter(|it| it.kind.finds_parts()).map(|part| part.per(owner)));
    let with_templates = |template| {
        let takers = inferred().filter(|items| items.kind.takes_a_template());
        takers.map(move |items| Items { picture: Some(Clone::clone(&template)), ..items })
    };
    let sorts = [
        survey.rated(parts),
        survey.rated(templates.into_iter().flat_map(with_templates)),
        survey.rated(inferred().filter(|items| !items.kind.finds_parts() && !items.kind.takes_a_template())),
        survey.legends(),
    ];
    let faded = |sort: Vec<Prospect>| {
        let ranked = by_price(sort, |(items, promise)| 1.0 - promise + items.bits() / 200.0).into_iter().zip(0..);
        ranked.map(|((items, promise), rank)| (items, promise * FADING.powi(rank)))
    };
    by_price(sorts.into_iter().flat_map(faded).filter(|it| it.1 >= *LEAST_PROMISE).collect(), |it| 1.0 - it.1)
}

struct Survey<'a, 'm> {
    problem: &'a Problem,
    meter: &'a mut Meter<'m>,
}

impl Survey<'_, '_> {
    fn are_few(&self, items: &Items) -> bool {
        let shown = &self.problem.readers[..self.problem.demonstrations];
        shown.iter().all(|reader| reader.split(items).items.len() <= *MOST_OUTER)
    }

    /// Whether every grid has some.
    fn are_everywhere(&mut self, items: &Items) -> bool {
        self.problem.spend(self.meter, 5000) && self.problem.readers.iter().all(|it| !it.split(items).items.is_empty())
    }

    /// Whether they are parts, and each is all of its owner.
    fn are_their_owners(&self, items: &Items) -> bool {
        let mut all = self.problem.readers.iter().flat_map(|reader| &reader.split(items).items);
        all.all(|item| item.owner.as_deref() == Some(&item.cells))
    }

    /// Of kinds that rate exactly alike, and so have the same items, only the first is kept.
    fn rated(&mut self, kinds: impl Iterator<Item = Items>) -> Vec<Prospect> {
        let (problem, mut rated) = (self.problem, Vec::<(Prospect, usize)>::new());
        for items in kinds {
            if !self.are_everywhere(&items) || self.are_their_owners(&items) {
                continue;
            }
            let promise = promise(problem, &items);
            let count = problem.readers.iter().map(|reader| reader.split(&items).items.len()).sum();
            if !rated.iter().any(|((_, other), others)| (*other, *others) == (promise, count)) {
                rated.push(((items, promise), count));
            }
        }
        rated.into_iter().map(|(prospect, _)| prospect).collect()
    }

    /// The entries of each likely legend, the legend itself, and the plainest kinds in the rest of the grid.
    fn legends(&mut self) -> Vec<Prospect> {
        let (mut prospects, mut seen) = (Vec::new(), Vec::new());
        for body in Items::all().filter(|items| items.kind.role == Role::Body) {
            let [entry, legend] =
                [known::ENTRY, known::LEGEND].map(|kind| Items { variant: body.variant, ..Items::of(kind) });
            if !self.are_everywhere(&body) || !self.are_few(&entry) {
                continue;
            }
            let cells: Vec<Mask> =
                self.problem.readers.iter().map(|reader| reader.split(&legend).items[0].cells).collect();
            if !seen.contains(&cells) {
                let promise = self.promise_as_legend(&entry, &cells);
                let rest = [known::BLOB, known::FIGURE].map(|kind| Items::of(kind).per(&body));
                let kinds = [entry, rest[0].clone(), legend, rest[1].clone()].into_iter().zip(0..);
                prospects.extend(kinds.map(|(items, rank)| (items, promise * 0.97f32.powi(rank))));
                seen.push(cells);
            }
        }
        prospects
    }

    /// A legend has several entries, is kept or wiped whole, and has the colours that are drawn.
    fn promise_as_legend(&self, entry: &Items, contents: &[Mask]) -> f32 {
        let problem = self.problem;
        let entries: usize = problem.readers.iter().map(|reader| reader.split(entry).items.len()).sum();
        let mut pairs = problem.readers.iter().zip(&problem.goals).zip(contents);
        let is_inert = pairs
            .clone()
            .all(|((reader, goal), cells)| !goal.changed.intersects(cells) || goal.erased(&reader.scene).covers(cells));
        let has_inks = pairs.all(|((reader, goal), cells)| {
            let drawn = goal.changed - goal.erased(&reader.scene);
            (0..10).all(|color| !goal.layers[color].intersects(&drawn) || reader.scene.layers[color].intersects(cells))
        });
        match entries >= 2 * problem.readers.len() && is_inert {
            false => 0.0,
            true if has_inks && !problem.goals.is_empty() => 1.0,
            true => 0.7,
        }
    }
}
