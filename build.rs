//! Compiles the primitives' costs, the ranker's weights, the version stamp and the source into the binary.
//! A lab build gets the corpus in place of the source.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use walkdir::WalkDir;

/// All that it takes to build the binary again.
const SOURCE: [&str; 8] =
    ["Cargo.toml", "Cargo.lock", "LICENSE", "README.md", "build.rs", "kaggle", "scripts/build-static", "src"];

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (source, compiled) in [("src/primitives/costs.tsv", "costs.rs"), ("src/solve/weights.tsv", "weights.rs")] {
        println!("cargo::rerun-if-changed={source}");
        fs::write(out.join(compiled), table(source)).expect("OUT_DIR is writable");
    }
    // A lab build is never shipped. With no commit and no source in it, neither a commit nor a doc rebuilds it.
    let is_lab = env::var_os("CARGO_FEATURE_LAB").is_some();
    if is_lab {
        let programs = text_files("corpus").into_iter().filter(|[name, _]| name.ends_with(".txt"));
        fs::write(out.join("corpus.rs"), format!("&{:?}", programs.collect::<Vec<_>>())).expect("OUT_DIR is writable");
    }
    let version = env::var("CARGO_PKG_VERSION").expect("cargo sets the version");
    let version = if is_lab { format!("{version} (lab)") } else { with_commit(version) };
    println!("cargo::rustc-env=ARCPRESS_VERSION={version}");
    fs::write(out.join("provenance"), provenance(version, if is_lab { &[] } else { &SOURCE }))
        .expect("OUT_DIR is writable");
}

/// What `src/kit/package/provenance.rs` reads.
fn provenance(version: String, source: &[&str]) -> String {
    let mut fields = vec!["\x01arcpress provenance 1".to_owned(), version, glibc_banner().unwrap_or_default()];
    fields.extend(source.iter().copied().flat_map(text_files).flatten());
    fields.join("\0") + "\0\0"
}

/// The name and the text of each file under `root`, less what editors and tools leave lying about.
fn text_files(root: &str) -> Vec<[String; 2]> {
    println!("cargo::rerun-if-changed={root}");
    let is_litter = |name: &str| name.starts_with(['.', '#']) || name.ends_with('~');
    let entries = WalkDir::new(root).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| !is_litter(&entry.file_name().to_string_lossy()));
    let read = |path: &Path| {
        let text = fs::read_to_string(path).ok().filter(|text| !text.contains('\0'))?;
        Some([path.to_str()?.replace('\\', "/"), text])
    };
    entries.flatten().filter_map(|entry| read(entry.path())).collect()
}

/// How the glibc that the linker finds names itself, with its distribution's own version.
fn glibc_banner() -> Option<String> {
    env::var("CARGO_CFG_TARGET_ENV").ok().filter(|libc| libc == "gnu")?;
    let linker = env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    // The static library has no banner, but comes with the shared one.
    let path = output_of(&linker, &["-print-file-name=libc.so.6"])?;
    let library = fs::read(&path).ok()?;
    println!("cargo::rerun-if-changed={path}");
    let mut lines = library.split(|byte| b"\0\n".contains(byte)).filter_map(|line| str::from_utf8(line).ok());
    let banner = lines.find(|line| line.starts_with("GNU C Library ") && line.contains("release version"))?;
    Some(banner.trim_end_matches('.').to_owned())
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
fn with_commit(version: String) -> String {
    // Without this check a packaged crate would take the commit of whatever repository it was unpacked in.
    if !Path::new(".git").exists() {
        return version;
    }
    if let Some(log) = output_of("git", &["rev-parse", "--git-path", "logs/HEAD"]).filter(|log| Path::new(log).exists())
    {
        println!("cargo::rerun-if-changed={log}");
    }
    match output_of("git", &["rev-parse", "--short=10", "HEAD"]) {
        Some(commit) => format!("{version} ({commit})"),
        None => version,
    }
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}
