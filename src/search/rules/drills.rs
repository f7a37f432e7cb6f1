//! The inner loops of the search, one at a time, for a benchmark to time.

use super::slots::{self, Sightings};
use super::start::Start;
use super::strokes::{DRAWING, Proposals};
use super::vocabulary::{self, Vocabulary};
use super::width::{STRIDE, Width};
use crate::grid::Task;
use crate::program::prior::Prior;
use crate::scene::Background;
use crate::search::bank::Sources;
use crate::work::{Meter, Ticks};

/// Hands `timed` each loop to run once, with the name of what it makes. A loop returns how many it made.
pub(crate) fn drill(task: &Task, mut timed: impl FnMut(&'static str, &mut dyn FnMut() -> usize)) {
    let Start { problem, .. } =
        Start::new(task, Background::safest(task), Sources::of(Prior::compiled().given(task).into()));
    let (mut meter, mut vocabularies) = (Meter::new(Ticks::MAX, usize::MAX), Vec::new());
    timed("term", &mut || {
        vocabularies = vocabulary::all(&problem, Width::new(STRIDE + 2), 1, &mut meter);
        vocabularies.iter().map(|vocabulary| vocabulary.columns.len()).sum()
    });
    timed("witnessed item", &mut || {
        let mut sightings = Sightings::default();
        let read = |vocabulary: &Vocabulary| {
            slots::read_off(&problem, vocabulary, &[], &mut sightings, slots::reading(vocabulary.width), &mut meter);
            vocabulary.shown
        };
        vocabularies.iter().map(read).sum()
    });
    let mut proposals = Proposals::default();
    timed("judged stroke", &mut || {
        for (index, vocabulary) in vocabularies.iter().enumerate() {
            proposals.add(&problem, vocabulary, index, vocabulary.width.work(*DRAWING), &mut meter);
        }
        proposals.drawn as usize
    });
    timed("varied stroke", &mut || {
        let some = proposals.proposals.chunk_by(|a, b| a.vocabulary == b.vocabulary).filter_map(<[_]>::last);
        some.map(|it| slots::variants(&problem, &vocabularies[it.vocabulary], &it.stroke, &mut meter).len()).sum()
    });
}
