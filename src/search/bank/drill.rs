//! The bank's inner loop, for a benchmark to time.

use super::{Bank, Means, Sources};
use crate::grid::Task;
use crate::primitives::known;
use crate::program::prior::{Context, Prior};
use crate::program::term::{Items, Reader};
use crate::scene::Background;
use crate::value::Type;
use crate::work::{Meter, Ticks};

/// Lists so many terms of a type about the blobs of a task. Returns how many were evaluated, and the bytes held.
pub(crate) fn drill(task: &Task, ty: Type, terms: usize) -> (usize, usize) {
    let background = Background::safest(task);
    let readers = task.givens().map(|given| Reader::new(given, background.of(given.input))).collect();
    let mut bank = Bank::new(readers, task.demonstrations().len(), Sources::of(Prior::compiled().given(task).into()));
    let (kind, means) = (bank.kind(&Items::of(known::BLOB)), Means { work: Ticks::MAX, terms });
    let hole = bank.hole(kind, Context::ANYWHERE, ty);
    bank.grow(hole, means, means, &mut Meter::new(Ticks::MAX, usize::MAX));
    (bank.evaluated(), bank.bytes() + bank.readers.iter().map(Reader::bytes).sum::<usize>())
}
