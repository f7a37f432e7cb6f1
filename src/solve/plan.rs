//! How a round's work on one task is divided into jobs.

use serde::{Deserialize, Serialize};

use crate::grid::Task;
use crate::search::decompose::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Searcher {
    Decompose,
    Layers,
    Rules,
}

impl Searcher {
    pub const ALL: [Searcher; 3] = [Searcher::Decompose, Searcher::Layers, Searcher::Rules];

    pub fn name(self) -> &'static str {
        ["decompose", "layers", "rules"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Options {
    pub searchers: Vec<Searcher>,
    /// The paper's system alone: its search, its primitives, no views.
    pub paper: bool,
    pub parameters: Parameters,
}

impl Default for Options {
    fn default() -> Self {
        Options { searchers: Searcher::ALL.to_vec(), paper: false, parameters: Parameters::default() }
    }
}

impl Options {
    /// Sets one parameter, as in `--set NAME=VALUE`.
    pub fn set(&mut self, name: &str, value: &str) -> anyhow::Result<()> {
        self.parameters.set(name, value)
    }
}

/// One line of search on a task. Given more work, the same job searches further.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Job {
    pub searcher: Searcher,
    /// The name of the view that the task is seen through, if any.
    pub view: Option<String>,
    /// Which first transition or parameter set. 0 is the usual one.
    pub variant: u32,
}

/// The jobs of a round that has about `milliseconds` of one core for this task, each with its weight in that time.
///
/// `lanes` is the number of cores that the task could keep busy; above 1, variants are added to fill them.
pub(crate) fn plan(_task: &Task, options: &Options, _milliseconds: u64, lanes: usize) -> Vec<(Job, f32)> {
    let searchers = if options.paper { &[Searcher::Decompose][..] } else { &options.searchers };
    let variants = |searcher| if searcher == Searcher::Decompose { lanes.max(1) as u32 } else { 1 };
    let jobs = searchers
        .iter()
        .flat_map(|&searcher| (0..variants(searcher)).map(move |variant| Job { searcher, view: None, variant }));
    jobs.map(|job| (job, 1.0)).collect()
}
