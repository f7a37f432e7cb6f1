//! How a task is to be searched: by which searchers, with which parameters, and without which mechanisms.

use std::sync::Arc;

use anyhow::anyhow;
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::program::prior::Prior;
use crate::search::decompose::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Searcher {
    Decompose,
    Layers,
    Rules,
    /// Only in the journals of earlier releases.
    Steps,
}

impl Searcher {
    /// Those that `--only` chooses from.
    pub const ALL: [Searcher; 3] = [Searcher::Decompose, Searcher::Layers, Searcher::Rules];

    pub const WITH_STEPS: [Searcher; 4] = [Searcher::Decompose, Searcher::Layers, Searcher::Rules, Searcher::Steps];

    pub fn name(self) -> &'static str {
        ["decompose", "layers", "rules", "steps"][self as usize]
    }
}

/// What can be switched off, to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mechanism {
    Views,
    /// More time for the jobs that gain.
    Gain,
    /// Going on from earlier rounds.
    Carry,
}

impl Mechanism {
    const NAMED: [(&str, Mechanism); 3] =
        [("views", Mechanism::Views), ("gain", Mechanism::Gain), ("carry", Mechanism::Carry)];

    /// Those that are gone. Commands that name them must still run.
    const RETIRED: [&str; 6] = ["steps", "hold_out", "reach", "guises", "repair", "prepare"];
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub searchers: Vec<Searcher>,
    /// The paper's system alone: its search, its primitives, no views.
    pub paper: bool,
    pub parameters: Parameters,
    pub switched_off: Vec<Mechanism>,
    /// What is known of the program. Only its holes are searched.
    pub sketch: Option<Program>,
    /// In place of the built-in one.
    pub prior: Option<Arc<Prior>>,
}

impl Default for Options {
    fn default() -> Self {
        let (parameters, switched_off) = Default::default();
        Options { searchers: Searcher::ALL.to_vec(), paper: false, parameters, switched_off, sketch: None, prior: None }
    }
}

impl Options {
    /// Sets one parameter, as in `--set NAME=VALUE`.
    pub fn set(&mut self, name: &str, value: &str) -> anyhow::Result<()> {
        let mechanism = Mechanism::NAMED.iter().find(|named| named.0 == name).map(|named| named.1);
        if mechanism.is_none() && !Mechanism::RETIRED.contains(&name) {
            return self.parameters.set(name, value);
        }
        let is_on: bool = value.parse().map_err(|_| anyhow!("{name} is true or false, not {value:?}"))?;
        self.switched_off.retain(|&other| Some(other) != mechanism);
        self.switched_off.extend(mechanism.filter(|_| !is_on));
        Ok(())
    }

    pub fn prior(&self) -> &Prior {
        self.prior.as_deref().unwrap_or_else(|| Prior::compiled())
    }

    /// `None` if nothing is known.
    pub(super) fn sketch(&self) -> Option<&Program> {
        self.sketch.as_ref().filter(|sketch| !sketch.is_wide_open())
    }

    pub fn uses(&self, mechanism: Mechanism) -> bool {
        !self.switched_off.contains(&mechanism)
    }
}
