//! The jobs of a task, and the keys that journals know them by.

use serde::{Deserialize, Serialize};

use super::Searcher;

/// The name of the view that a job sees its task through, if any. Views of views are joined by `+`.
type View = Option<String>;

/// One line of search on a task. Given more work, the same job searches further.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Key", into = "Key")]
pub(crate) enum Job {
    Decompose {
        view: View,
        parameter_set: u32,
    },
    Layers {
        view: View,
    },
    Rules {
        view: View,
    },
    /// A spare core, which takes sketches from the agenda of `rules` under no view.
    Spare {
        lane: u32,
    },
    /// One that only an earlier release ran. It finds nothing.
    Retired(Key),
}

/// A job as `docs/formats.md` has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key {
    searcher: Searcher,
    view: View,
    variant: u32,
}

/// The variants of `rules` below this one had other meanings in earlier releases.
const FIRST_SPARE: u32 = 2000;

impl Job {
    /// The usual job of `searcher`.
    pub fn of(searcher: Searcher, view: Option<&str>) -> Job {
        Key { searcher, view: view.map(str::to_owned), variant: 0 }.into()
    }

    pub fn searcher(&self) -> Searcher {
        match self {
            Job::Decompose { .. } => Searcher::Decompose,
            Job::Layers { .. } => Searcher::Layers,
            Job::Rules { .. } | Job::Spare { .. } => Searcher::Rules,
            Job::Retired(key) => key.searcher,
        }
    }

    pub fn view(&self) -> Option<&str> {
        match self {
            Job::Decompose { view, .. } | Job::Layers { view } | Job::Rules { view } => view.as_deref(),
            Job::Spare { .. } => None,
            Job::Retired(key) => key.view.as_deref(),
        }
    }

    /// The job whose work this one does, with the same notes and the same finds.
    pub(super) fn owner(&self) -> &Job {
        static PLAIN_RULES: Job = Job::Rules { view: None };
        if let Job::Spare { .. } = self { &PLAIN_RULES } else { self }
    }
}

impl From<Key> for Job {
    fn from(key: Key) -> Job {
        match key {
            Key { searcher: Searcher::Decompose, view, variant } => Job::Decompose { view, parameter_set: variant },
            Key { searcher: Searcher::Layers, view, variant: 0 } => Job::Layers { view },
            Key { searcher: Searcher::Rules, view, variant: 0 } => Job::Rules { view },
            Key { searcher: Searcher::Rules, view: None, variant: variant @ FIRST_SPARE.. } => {
                Job::Spare { lane: variant - FIRST_SPARE }
            }
            key => Job::Retired(key),
        }
    }
}

impl From<Job> for Key {
    fn from(job: Job) -> Key {
        let variant = match job {
            Job::Decompose { parameter_set, .. } => parameter_set,
            Job::Layers { .. } | Job::Rules { .. } => 0,
            Job::Spare { lane } => FIRST_SPARE + lane,
            Job::Retired(key) => return key,
        };
        Key { searcher: job.searcher(), view: job.view().map(str::to_owned), variant }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_any_release_is_read_and_written_as_it_is() {
        let keys = [
            ("decompose", "null", 3, false),
            ("layers", "\"pointed\"", 0, false),
            ("rules", "\"eachObject+pointed\"", 0, false),
            ("rules", "null", 2001, false),
            ("rules", "null", 2, true),
            ("rules", "null", 1000, true),
            ("steps", "null", 0, true),
            ("steps", "\"transposed\"", 1, true),
        ];
        for (searcher, view, variant, is_retired) in keys {
            let text = format!(r#"{{"searcher":"{searcher}","view":{view},"variant":{variant}}}"#);
            let job: Job = serde_json::from_str(&text).unwrap();
            assert_eq!((matches!(job, Job::Retired(_)), job.searcher().name()), (is_retired, searcher), "{text}");
            assert_eq!(serde_json::to_string(&job).unwrap(), text);
        }
    }
}
