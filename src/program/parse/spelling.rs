//! What a word that means nothing may have been meant as.

use crate::grid::COLOR_NAMES;
use crate::primitives::Named;
use crate::primitives::actions::Action;
use crate::primitives::functions::Function;
use crate::primitives::items::{Feature, PairFeature, Progression, Statistic};

const MOST_SUGGESTED: usize = 3;
/// Below this Jaro-Winkler similarity two words look unrelated.
const LEAST_SIMILARITY: f64 = 0.82;

/// A clause for an error's end, such as "; the nearest name is slid". It is empty if no name is near.
pub(super) fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> String {
    let word = word.to_lowercase();
    let rated = names.map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name));
    let mut near: Vec<(f64, &str)> = rated.filter(|rated| rated.0 >= LEAST_SIMILARITY).collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    match &near.iter().take(MOST_SUGGESTED).map(|rated| rated.1).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => format!("; the nearest name is {only}"),
        several => format!("; the nearest names are {}", several.join(", ")),
    }
}

/// The same, for a word that begins a term. One without arguments may be another word for a colour.
pub(super) fn for_term(word: &str, has_arguments: bool) -> String {
    let names = (Named::<Function>::all().map(Named::name))
        .chain(Named::<Action>::all().map(Named::name))
        .chain(Named::<Feature>::all().map(Named::name))
        .chain(Named::<PairFeature>::all().map(Named::name))
        .chain(Named::<Statistic>::all().map(Named::name))
        .chain(Named::<Progression>::all().map(Named::name));
    nearest(word, names.chain(COLOR_NAMES)) + &if has_arguments { String::new() } else { colors() }
}

pub(super) fn colors() -> String {
    format!("; the colours are {}", COLOR_NAMES[..10].join(", "))
}
