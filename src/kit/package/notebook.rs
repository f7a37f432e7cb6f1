//! The notebook, made from `kaggle/notebook.py`.
//!
//! The template is a plain Python file, so that it can be linted and type-checked. A line `# %%` begins a code cell,
//! and `# %% [markdown]` a cell of text, written as comments.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::Settings;

const TEMPLATE: &str = include_str!("../../../kaggle/notebook.py");

/// The part of the competition's limit that the solver does not get.
pub(crate) const MARGIN: Duration = Duration::from_secs(10 * 60);

/// Kaggle refuses a notebook of this many bytes.
const SIZE_LIMIT: usize = 1_000_000;

pub(super) fn build(settings: &Settings, binary_hash: &str) -> Result<String> {
    let constants = [
        ("COMPETITION", json!(settings.competition)),
        ("BINARY_SHA256", json!(binary_hash)),
        ("LIMIT_SECONDS", json!(settings.limit.as_secs())),
        ("MARGIN_SECONDS", json!(MARGIN.as_secs())),
    ];
    from_template(TEMPLATE, &constants)
}

fn from_template(template: &str, constants: &[(&str, Value)]) -> Result<String> {
    let mut lines: Vec<String> = template.lines().map(str::to_owned).collect();
    for (name, value) in constants {
        let assignment = format!("{name} = ");
        let line = lines.iter_mut().find(|line| line.starts_with(&assignment));
        *line.with_context(|| format!("the notebook's template does not set {name}"))? = format!("{assignment}{value}");
    }
    let cells = lines.chunk_by(|_, next| !next.starts_with("# %%")).enumerate().map(cell);
    let notebook = json!({
        "cells": cells.collect::<Vec<_>>(),
        "metadata": {
            "kernelspec": { "display_name": "Python 3", "language": "python", "name": "python3" },
            "language_info": { "name": "python" },
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    });
    let text = format!("{notebook:#}\n");
    ensure!(text.len() < SIZE_LIMIT, "the notebook has {} bytes, and must stay under {SIZE_LIMIT}", text.len());
    Ok(text)
}

/// A cell from its lines, of which the first is its marker.
fn cell((index, lines): (usize, &[String])) -> Value {
    let id = format!("cell-{index}");
    let source = |text: String| text.trim().split_inclusive('\n').map(str::to_owned).collect::<Vec<_>>();
    if lines[0].ends_with("[markdown]") {
        let text: Vec<&str> = lines[1..].iter().map(|line| line.strip_prefix("# ").unwrap_or_default()).collect();
        json!({ "cell_type": "markdown", "id": id, "metadata": {}, "source": source(text.join("\n")) })
    } else {
        let code = source(lines[1..].join("\n"));
        json!({ "cell_type": "code", "id": id, "metadata": {}, "source": code, "execution_count": null, "outputs": [] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_make_cells_and_constants_are_set() {
        let template = "# %% [markdown]\r\n# # Title\r\n#\r\n# Text\r\n\r\n# %%\r\nA = 0\r\nprint(A)\r\n";
        let notebook: Value = serde_json::from_str(&from_template(template, &[("A", json!(7))]).unwrap()).unwrap();
        assert_eq!(notebook["cells"][0]["source"], json!(["# Title\n", "\n", "Text"]));
        assert_eq!(notebook["cells"][1]["source"], json!(["A = 7\n", "print(A)"]));
    }

    #[test]
    fn a_notebook_that_kaggle_would_refuse_for_its_size_is_refused_here() {
        let error = from_template("# %%\nA = 0", &[("A", json!("x".repeat(SIZE_LIMIT)))]).unwrap_err();
        assert!(error.to_string().contains("must stay under 1000000"), "{error}");
    }
}
