//! `arcpress primitives`.

use anyhow::Result;
use serde::Serialize;

use crate::primitives::{self, Listed, Origin};
use crate::value::bits::Bits;

/// List the primitives that programs are made of
#[derive(clap::Args)]
#[command(after_help = "Example:\n  arcpress primitives --json")]
pub(super) struct Arguments {
    /// Print a JSON list of objects with name, kind, signature, bits, origin and doc
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    kind: &'static str,
    signature: String,
    bits: Bits,
    origin: Origin,
    doc: &'static str,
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
        }
    }

    fn in_words(&self) -> String {
        let Row { name, kind, signature, bits, origin, doc } = self;
        let origin = if *origin == Origin::Paper { ", from the paper" } else { "" };
        format!("{name}: {signature}  ({kind}, {bits:.1} bits{origin})\n    {doc}")
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let rows: Vec<Row> = primitives::all().into_iter().map(Row::of).collect();
    if arguments.json {
        return super::print(&serde_json::to_string_pretty(&rows)?);
    }
    super::print(&rows.iter().map(Row::in_words).collect::<Vec<_>>().join("\n"))
}
