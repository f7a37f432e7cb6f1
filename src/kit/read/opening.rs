//! Telling from the start of a broken file whether it was meant to hold tasks.
//!
//! It goes by the text, since the fault may come before anything that a parser could give back.

use super::task::PARTS;
use crate::kit::bytes::Unpacked;

/// Enough for whatever keys come before a task's first grid.
const BYTES_LOOKED_AT: usize = 64 << 10;

/// The start of a file, without spaces and quotes, and so the same in any encoding, layout or dialect.
pub(super) struct Opening {
    text: String,
    /// The text stops where its gzip broke, which may be before anything telling.
    is_cut_by_gzip: bool,
}

impl Opening {
    pub fn of(content: &Unpacked) -> Opening {
        let is_telling = |byte: &&u8| byte.is_ascii_graphic() && !b"\"'".contains(byte);
        let text =
            content.bytes.iter().take(BYTES_LOOKED_AT).filter(is_telling).map(|&byte| char::from(byte)).collect();
        Opening { text, is_cut_by_gzip: content.damage.is_some() }
    }

    pub fn is_of_tasks(&self) -> bool {
        PARTS.as_flattened().iter().any(|part| {
            let key = format!("{part}:[");
            let is_whole_key = |at: usize| self.text[..at].ends_with(['{', ',']);
            let mut lists = self.text.match_indices(&key).filter(|(at, _)| is_whole_key(*at));
            lists.any(|(at, _)| opens_a_pair(&self.text[at + key.len()..]))
                || (self.is_cut_by_gzip && format!("{{{key}").starts_with(&self.text))
        })
    }
}

/// Whether the inside of a list starts with a pair, or ends before it can be told from one.
fn opens_a_pair(list: &str) -> bool {
    let first_item = list.split('}').next().unwrap_or_default();
    let has = |side| first_item.starts_with('{') && first_item.contains(&format!("{side}:"));
    ["input", "output"].iter().any(|side| has(side) || format!("{{{side}:").starts_with(list))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_of_tasks(text: &str) -> bool {
        Opening::of(&Unpacked { bytes: text.into(), damage: None }).is_of_tasks()
    }

    #[test]
    fn a_task_is_known_wherever_it_is_cut() {
        let task = r#"{"train": [{"input": [[1]], "output": [[2]]}], "test": [{"input": [[1]]}]}"#;
        assert!((task.find('[').unwrap() + 1..task.len()).all(|length| is_of_tasks(&task[..length])));
        assert!(is_of_tasks("{'a': {'name': 'b', 'test': [\n {'id': 1, 'output': [["));
    }

    #[test]
    fn logs_and_submissions_are_not_tasks() {
        let others = ["", "{", r#"{"train": [0.5, "#, r#"{"test": [{"loss": 1"#, r#"{"pretrain": ["#];
        assert!(!others.into_iter().chain([r#"{"test": [{"attempt_1": [["#]).any(is_of_tasks));
    }
}
