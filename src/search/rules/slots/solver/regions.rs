//! Pictures of which the outputs show only some cells that they have, and some that they lack.

use super::Solver;
use crate::grid::Mask;
use crate::program::prior::Context;
use crate::program::term::Term;
use crate::search::holes::Specification;
use crate::work::Ticks;

/// What an item's picture has to be.
#[derive(Clone, Copy)]
pub(in crate::search::rules::slots) struct Region {
    pub item: usize,
    pub has: Mask,
    pub lacks: Mask,
}

impl Solver<'_, '_> {
    /// The likeliest pictures for a place that are these `regions`, as far as a `share` of the work that is left goes.
    pub fn pictures_of(&mut self, context: Context, regions: &[Region], share: f64) -> Vec<Term> {
        let bounds = |&Region { item, has, lacks }: &Region| {
            let reader = &self.problem.readers[self.vocabulary.locate(item).0];
            (item, reader, [has, reader.scene.whole - lacks])
        };
        let wanted = Specification::between(regions.iter().map(bounds));
        let work = (share * self.left() as f64) as Ticks;
        self.vocabulary.meet(self.problem, context, &wanted, work, self.meter).into_iter().map(|it| it.term).collect()
    }
}
