//! The lines of a journal. `docs/formats.md` is their contract: later versions must read what this one writes.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::grid::{Grid, Task};
use crate::solve::{Candidate, Job, Turning};
use crate::value::bits::Bits;
use crate::work::{Stop, Ticks};

pub(crate) const FORMAT: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Record {
    Run(Header),
    Task {
        id: String,
        fingerprint: String,
    },
    Start(Start),
    End(End),
    /// The process ended in good order, so jobs that have no end did not crash it.
    Close {
        at: f64,
    },
}

/// The first line that a process writes. Times on the lines after it are seconds since that process began.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    pub format: u32,
    pub version: String,
    /// The stamp of the program trees that follow.
    pub registry: String,
    /// The date and time, in UTC.
    pub began: String,
    pub threads: usize,
    pub memory: u64,
    pub budget: Option<f64>,
    pub task_time: Option<f64>,
    pub rounds: Option<u32>,
    /// `--paper`, `--only` and `--set`, as they would be typed.
    pub options: Vec<String>,
    /// The ids of the tasks that could not be read, and so have no record. Release 0.1.0 did not tell.
    #[serde(default)]
    pub unreadable: Option<Vec<String>>,
}

impl Header {
    /// Whether a job of one run is the same search in the other, so that it need not be done again.
    pub fn searches_like(&self, other: &Header) -> bool {
        (&self.version, &self.registry, &self.options, self.rounds.is_some())
            == (&other.version, &other.registry, &other.options, other.rounds.is_some())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Start {
    pub task: String,
    pub job: Job,
    pub round: u32,
    pub at: f64,
    /// No other job runs beside this one, so a crash is its doing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub alone: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct End {
    pub task: String,
    pub job: Job,
    pub round: u32,
    pub start: f64,
    pub end: f64,
    /// Seconds of one core.
    pub cpu: f64,
    pub ticks: Ticks,
    pub visited: u64,
    pub peak_bytes: usize,
    /// The bytes that the job was allowed.
    pub allowance: usize,
    pub stop: Ending,
    /// The most seconds of one core between two polls of the stop signal.
    #[serde(default)]
    pub silence: f64,
    /// The price of the best program that the job found, with its corrections.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bits: Option<Bits>,
    /// Only those that joined the task's best.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<Stored>,
}

/// Why a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ending {
    /// Nothing was left to try.
    Finished,
    /// Its counted work was spent, or too little of its share was left for another search.
    Work,
    /// Its time was spent.
    Time,
    Memory,
    /// The run ended before the job had had its share.
    Interrupted,
    Panic,
    /// It stopped polling its meter, and the run went on without it.
    Stuck,
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Ending {
        match stop {
            Stop::Finished => Ending::Finished,
            Stop::Work => Ending::Work,
            Stop::Signal => Ending::Time,
            Stop::Memory => Ending::Memory,
        }
    }
}

/// A candidate as a journal keeps it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub printed: String,
    pub program_bits: Bits,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prior_bits: Option<Bits>,
    pub residual_bits: Bits,
    pub outputs: Vec<Vec<Grid>>,
    pub surprises: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnings: Vec<Turning>,
    /// Earlier releases set this for a program that saw a test input turned or recoloured.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub adapted: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub idea: Option<u32>,
    #[serde(default)]
    pub wordings: u32,
    pub primitives: Vec<String>,
    /// Left unparsed, so that a tree from another version cannot spoil the rest of its line.
    pub tree: Option<Box<RawValue>>,
}

impl Stored {
    pub fn of(candidate: &Candidate) -> Stored {
        let program = candidate.program.as_ref();
        Stored {
            printed: candidate.printed.clone(),
            // JSON has no infinity.
            program_bits: candidate.program_bits.min(Bits::MAX),
            prior_bits: candidate.prior_bits.filter(|bits| bits.is_finite()),
            residual_bits: candidate.residual_bits.min(Bits::MAX),
            outputs: candidate.outputs.clone(),
            surprises: candidate.surprises.clone(),
            turnings: candidate.turnings.clone(),
            adapted: false,
            idea: candidate.idea,
            wordings: candidate.wordings,
            primitives: program.iter().flat_map(|program| program.primitives()).map(str::to_owned).collect(),
            tree: program.and_then(|program| serde_json::value::to_raw_value(program).ok()),
        }
    }

    /// Its answers to one test input, with those that take a turn.
    pub fn answers(&self, test: usize) -> impl Iterator<Item = &Grid> {
        let turned = self.turnings.get(test).into_iter().flat_map(|turning| &turning.others).map(|other| &other.grid);
        self.outputs.get(test).into_iter().flatten().chain(turned)
    }

    /// The candidate again, with its program if the tree can still be read.
    pub fn restore(&self, end: &End) -> Candidate {
        Candidate {
            job: end.job.clone(),
            printed: self.printed.clone(),
            program_bits: self.program_bits,
            given_bits: 0.0,
            prior_bits: self.prior_bits.filter(|&bits| bits > 0.0 && bits.is_finite()),
            residual_bits: self.residual_bits,
            outputs: self.outputs.clone(),
            // So an adapted program ranks below the one that it was made of.
            surprises: self.surprises.iter().map(|count| count.saturating_add(self.adapted.into())).collect(),
            turnings: self.turnings.clone(),
            idea: self.idea,
            wordings: self.wordings,
            tries: end.visited,
            program: self.tree.as_ref().and_then(|tree| serde_json::from_str(tree.get()).ok()),
            steps: Vec::new(),
        }
    }
}

pub(crate) fn registry_stamp() -> String {
    format!("{:016x}", crate::primitives::registry_hash())
}

/// Tells one task from another under the same id. It is the same on every machine and in every version.
pub(crate) fn fingerprint(task: &Task) -> String {
    let pairs: Vec<[&Grid; 2]> = task.demonstrations().iter().map(|pair| [&pair.input, &pair.output]).collect();
    let text = serde_json::to_vec(&(pairs, task.test_inputs())).expect("grids are plain JSON");
    Sha256::digest(text)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
