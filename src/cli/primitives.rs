//! `arcpress primitives`.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;

use crate::primitives::{self, Listed, Origin};
use crate::report;
use crate::run::console;
use crate::run::journal::Journal;
use crate::value::bits::Bits;

/// List the primitives that programs are made of
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  arcpress primitives --json\n  arcpress primitives --usage submission.journal.jsonl"
)]
pub(super) struct Arguments {
    /// Print a JSON list of objects with name, kind, signature, bits, origin and doc
    #[arg(long)]
    json: bool,
    /// Count the tasks of a run whose shortest fitting program uses each primitive; in JSON, as `tasks`
    #[arg(long, value_name = "JOURNAL")]
    usage: Option<PathBuf>,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    kind: &'static str,
    signature: String,
    bits: Bits,
    origin: Origin,
    doc: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tasks: Option<usize>,
}

impl Row {
    fn of(primitive: &'static dyn Listed) -> Row {
        let (about, signature) = primitive.describe();
        Row {
            name: about.name,
            kind: primitive.kind(),
            signature,
            bits: about.bits,
            origin: about.origin,
            doc: about.doc,
            tasks: None,
        }
    }

    fn in_words(&self) -> String {
        let Row { name, kind, signature, bits, origin, doc, .. } = self;
        let origin = if *origin == Origin::Paper { ", from the paper" } else { "" };
        format!("{name}: {signature}  ({kind}, {bits:.1} bits{origin})\n    {doc}")
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let mut rows: Vec<Row> = primitives::all().into_iter().map(Row::of).collect();
    if let Some(journal) = &arguments.usage {
        count_uses(&mut rows, journal)?;
    }
    if arguments.json {
        return super::print(&serde_json::to_string_pretty(&rows)?);
    }
    if arguments.usage.is_some() {
        let line = |row: &Row| format!("\n{:5}  {} ({})", row.tasks.unwrap_or(0), row.name, row.kind);
        return super::print(&format!("tasks  primitive{}", rows.iter().map(line).collect::<String>()));
    }
    super::print(&rows.iter().map(Row::in_words).collect::<Vec<_>>().join("\n"))
}

/// Sets each row's count of tasks, and puts the most used first.
fn count_uses(rows: &mut [Row], journal: &Path) -> Result<()> {
    let journal = Journal::read(journal)?;
    let usage = report::usage(&journal);
    for row in rows.iter_mut() {
        row.tasks = Some(usage.get(row.name).copied().unwrap_or(0));
    }
    rows.sort_by_key(|row| Reverse(row.tasks));
    for (name, tasks) in usage.iter().filter(|(name, _)| rows.iter().all(|row| row.name != **name)) {
        console::warn(format!("this version has no primitive {name:?}; tasks that used it: {tasks}"));
    }
    Ok(())
}
