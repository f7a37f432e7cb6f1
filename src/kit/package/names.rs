//! Kaggle's rules for names, checked before anything is uploaded.

use anyhow::{Result, ensure};

pub(super) const DATASET_SUFFIX: &str = "-binary";
pub(super) const KERNEL_SUFFIX: &str = "-notebook";

/// Of a slug or a title. The suffixes alone reach the least length, which is 6.
const LONGEST: usize = 50;

pub(crate) fn account_name(text: &str) -> Result<String> {
    ensure!(
        is_url_word(text) && text.len() <= LONGEST,
        "give the name in your profile's address, kaggle.com/NAME: up to {LONGEST} letters, digits, - and _"
    );
    Ok(text.to_owned())
}

pub(crate) fn competition_slug(text: &str) -> Result<String> {
    ensure!(is_url_word(text), "give the last part of kaggle.com/competitions/SLUG: letters, digits, - and _");
    Ok(text.to_owned())
}

/// Kaggle's list of shapes changes, so only the spelling is checked.
pub(crate) fn machine_shape(text: &str) -> Result<String> {
    ensure!(is_url_word(text), "give one of Kaggle's machine shapes, such as NvidiaL4 or NvidiaTeslaT4");
    Ok(text.to_owned())
}

/// The stem of the dataset's and the notebook's names. Each name is its own title, so it must be its own slug too.
pub(crate) fn upload_name(text: &str) -> Result<String> {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'));
    ensure!(text.split('-').all(is_word), "use lower-case letters and digits, with single hyphens between them");
    let room = LONGEST - DATASET_SUFFIX.len().max(KERNEL_SUFFIX.len());
    ensure!(text.len() <= room, "use at most {room} characters: Kaggle allows {LONGEST}, and {KERNEL_SUFFIX} is added");
    Ok(text.to_owned())
}

fn is_url_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_would_need_quoting_are_refused() {
        for bad in ["", "-x", "a b", "a/b", "a\"b", "a@b.org", "é", "$(x)", "a\n"] {
            assert!(account_name(bad).is_err() && competition_slug(bad).is_err() && upload_name(bad).is_err(), "{bad}");
            assert!(machine_shape(bad).is_err(), "{bad}");
        }
        assert!(account_name("Ada_99").is_ok() && competition_slug("arc-prize-2025").is_ok());
    }

    #[test]
    fn an_upload_name_is_a_slug_that_leaves_room_for_its_suffix() {
        assert!(upload_name(&"a".repeat(41)).is_ok() && upload_name("try-2").is_ok());
        for bad in [&"a".repeat(42), "Try", "try--2", "try-", "try_2"] {
            assert!(upload_name(bad).is_err(), "{bad}");
        }
    }
}
