//! A run as one HTML page that needs nothing else.
//!
//! It may be pasted into a notebook's page, beside others like it, so it has no ids, and its style and script reach
//! only inside its own root.

mod plot;
mod summary;
mod tasks;

use maud::{DOCTYPE, PreEscaped, html};

use super::blocks::{PALETTE, printable};
use super::{Comparison, Review};

pub(crate) fn page(review: &Review, comparison: Option<&Comparison>) -> String {
    let name = printable(&review.name);
    let palette = PALETTE.map(|rgb| format!("#{rgb:06x}")).join(" ");
    let markup = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "arcpress: " (name) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                // The other classes keep a notebook from setting an id with dollar signs as mathematics.
                div.arcpress.tex2jax_ignore.mathjax_ignore data-palette=(palette) {
                    p.brand { "arcpress report" }
                    h1 { (name) }
                    (summary::summary(review, comparison))
                    (tasks::tasks(review, comparison))
                }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    markup.into_string() + "\n"
}

/// A time with two or three figures, in the unit that suits it.
fn time(seconds: f64) -> String {
    match seconds {
        ..0.9995 => format!("{:.0} ms", seconds * 1000.0),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.1} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
