//! Compiles the primitives' costs, the ranker's weights and the version stamp into the binary.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (source, compiled) in [("src/primitives/costs.tsv", "costs.rs"), ("src/solve/weights.tsv", "weights.rs")] {
        println!("cargo::rerun-if-changed={source}");
        fs::write(out.join(compiled), table(source)).expect("OUT_DIR is writable");
    }
    println!("cargo::rustc-env=ARCPRESS_VERSION={}", version_stamp());
}

/// A table of names and numbers, as a Rust slice.
fn table(path: &str) -> String {
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let mut rows: Vec<(&str, f32)> = Vec::new();
    for (number, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        let row = line.split_once('\t').and_then(|(name, value)| Some((name, value.parse().ok()?)));
        rows.push(row.unwrap_or_else(|| panic!("{path}:{}: expected a name, a tab and a number", number + 1)));
    }
    format!("&{rows:?}")
}

/// The crate's version, and the commit when built from a checkout.
fn version_stamp() -> String {
    let version = env::var("CARGO_PKG_VERSION").expect("cargo sets the version");
    // Without this check a packaged crate would take the commit of whatever repository it was unpacked in.
    if !Path::new(".git").exists() {
        return version;
    }
    if let Some(log) = git(&["rev-parse", "--git-path", "logs/HEAD"]).filter(|log| Path::new(log).exists()) {
        println!("cargo::rerun-if-changed={log}");
    }
    match git(&["rev-parse", "--short=10", "HEAD"]) {
        Some(commit) => format!("{version} ({commit})"),
        None => version,
    }
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}
