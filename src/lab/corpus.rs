//! Reads written programs: a file `ID.txt`, a folder of them, or a JSON file `{id: [text]}`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::prior::Example;
use crate::kit::Challenge;
use crate::program::{Program, parse};

pub(crate) struct Entry {
    pub id: String,
    pub program: Program,
    /// The file that it came from.
    pub path: PathBuf,
}

/// By file and id. An error in a JSON file says nothing of the program, since such a file may be sealed.
pub(crate) fn read(path: &Path) -> Result<Vec<Entry>> {
    let entries =
        if is_json(path) { in_json(path).with_context(|| path.display().to_string())? } else { in_folder(path)? };
    ensure!(!entries.is_empty(), "{}: there is no program in it", path.display());
    Ok(entries)
}

pub(crate) fn is_json(path: &Path) -> bool {
    !path.is_dir() && !is_text(path)
}

fn is_text(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"))
}

/// The project's own, in the source that this was built from.
pub(crate) fn own() -> Result<Vec<Entry>> {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus"))
}

/// The files of one kind, `challenges` or `solutions`, that have the tasks of the project's own corpus.
pub(crate) fn study_files(folder: &Path, kind: &str) -> [PathBuf; 3] {
    ["arc1", "arc2", "heavy"].map(|set| folder.join(format!("study-{set}_{kind}.json")))
}

/// Each entry with its task.
pub(crate) fn examples<'a>(entries: &[Entry], challenges: &'a [Challenge]) -> Result<Vec<Example<'a>>> {
    let example = |Entry { id, program, path }: &Entry| {
        let task = challenges.iter().find(|challenge| challenge.id == *id).and_then(|it| it.task.as_ref().ok());
        let task = task.with_context(|| format!("{}: there is no sound task {id:?}", path.display()))?;
        Ok(Example { id: id.clone(), program: program.clone(), task })
    };
    entries.iter().map(example).collect()
}

fn in_folder(folder: &Path) -> Result<Vec<Entry>> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
    let mut entries = Vec::new();
    for file in WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let path = file?.into_path();
        if is_text(&path) {
            let program = file_of(&path)?;
            entries.push(Entry {
                id: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                program,
                path,
            });
        }
    }
    Ok(entries)
}

/// The one program in a file.
pub(crate) fn file_of(path: &Path) -> Result<Program> {
    text_of(path).and_then(|text| parse::program(&text)).with_context(|| path.display().to_string())
}

/// Windows' tools may have saved it with a byte-order mark, or as UTF-16.
fn text_of(path: &Path) -> Result<String> {
    let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new().strip_bom(true).build(fs::File::open(path)?);
    Ok(std::io::read_to_string(decoded)?)
}

fn in_json(path: &Path) -> Result<Vec<Entry>> {
    let texts: BTreeMap<String, Vec<String>> = serde_json::from_str(&text_of(path)?).map_err(|fault| {
        anyhow::anyhow!(
            "line {}, column {}: expected an object with a list of texts for each id",
            fault.line(),
            fault.column()
        )
    })?;
    let all = texts.iter().flat_map(|(id, texts)| texts.iter().map(move |text| (id, parse::program(text))));
    let (count, parsed) = (all.clone().count(), all.filter_map(|(id, program)| Some((id, program.ok()?))));
    let entries: Vec<Entry> =
        parsed.map(|(id, program)| Entry { id: id.clone(), program, path: path.into() }).collect();
    ensure!(
        entries.len() == count,
        "{} of {count} programs cannot be read; `lab run` tells why for one",
        count - entries.len()
    );
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use std::env;

    use super::*;
    use crate::lab::ladder::Rung;
    use crate::lab::{trial, written};

    #[test]
    fn the_corpus_and_its_sketches_are_read_back_as_they_are_printed() {
        let corpus = own().unwrap();
        assert!(corpus.len() >= 503);
        for Entry { id, program, .. } in corpus {
            let sketches = [Rung::Term, Rung::Terms, Rung::Kinds].map(|rung| rung.sketch(&program));
            assert!(!program.has_holes() && sketches[2].has_holes(), "{id}");
            for program in sketches.into_iter().chain([program]) {
                assert_eq!(written(&program.to_string()), program, "{id}");
            }
        }
    }

    #[test]
    fn the_corpus_is_right_where_the_study_sets_are_at_hand() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let data = env::var_os("ARCPRESS_DATA").map_or_else(|| root.join("../shared/arc"), Into::into);
        let files = |kind: &str| study_files(&data, kind);
        if !files("challenges").iter().all(|file| file.exists()) {
            return eprintln!("There are no study sets in {}, so the corpus is not run.", data.display());
        }
        let challenges = crate::read_challenges(&files("challenges"), None).unwrap();
        let solutions = crate::read_solutions(&files("solutions"), None).unwrap();
        for Example { id, program, task } in examples(&own().unwrap(), &challenges).unwrap() {
            let solution = crate::report::solution_of(&id, task, &solutions).unwrap();
            assert_eq!(trial::faults(&program, task, Some(solution)).concat(), "", "{id}");
        }
    }

    #[test]
    fn a_json_file_is_read_and_its_errors_show_no_text() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let read_json = |json: &str| fs::write(&file, json).map(|()| read(file.path())).unwrap();
        let entries = read_json("\u{feff}{\"a\": [\"for each dot: paint it\", \"?\"]}").unwrap();
        assert_eq!(entries.iter().map(|entry| &entry.id).collect::<Vec<_>>(), ["a", "a"]);
        for (json, expected) in [(r#"{"a": ["secret", "?"]}"#, "1 of 2 programs"), (r#"{"a": "secret"}"#, "line 1")] {
            let error = format!("{:#}", read_json(json).err().unwrap());
            assert!(error.contains(expected) && !error.contains("secret"), "{error}");
        }
    }
}
