//! The `rules` searcher.

use super::Findings;
use crate::grid::Task;
use crate::work::Meter;

pub(crate) fn search(_task: &Task, _meter: &mut Meter) -> Findings {
    Findings::default()
}
