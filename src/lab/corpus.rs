//! Reads written programs: a file `ID.txt`, a folder of them, or a JSON file `{id: [text]}`.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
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

impl Entry {
    fn new(path: PathBuf, program: Program) -> Entry {
        Entry { id: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), program, path }
    }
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

/// The project's own as it was at this build, so that a binary that is kept gives the same figures later.
#[cfg(feature = "lab")]
pub(crate) fn built_in() -> Result<Vec<Entry>> {
    const FILES: &[[&str; 2]] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
    FILES.iter().map(|[path, text]| Ok(Entry::new(path.into(), parse::program(text).context(*path)?))).collect()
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
            entries.push(Entry::new(path.clone(), file_of(&path)?));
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
    let ById(texts) = serde_json::from_str(&text_of(path)?).map_err(|fault| {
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

/// Unlike a map, it keeps all the texts of an id that stands twice.
struct ById(Vec<(String, Vec<String>)>);

impl<'de> Deserialize<'de> for ById {
    fn deserialize<From: Deserializer<'de>>(from: From) -> Result<ById, From::Error> {
        from.deserialize_map(ById(Vec::new()))
    }
}

impl<'de> Visitor<'de> for ById {
    type Value = ById;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<Map: MapAccess<'de>>(mut self, mut map: Map) -> Result<ById, Map::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use std::env;

    use super::*;
    use crate::lab::ladder::Rung;
    use crate::lab::{prior, trial, written};
    use crate::program::prior::Prior;

    fn own(folder: &str) -> Vec<Entry> {
        read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(folder)).unwrap()
    }

    #[test]
    fn the_corpus_and_its_sketches_are_read_back_as_they_are_printed() {
        let corpus = own("");
        assert!(corpus.len() >= 503);
        for Entry { id, program, .. } in corpus {
            let sketches = [Rung::Term, Rung::Terms, Rung::Kinds].map(|rung| rung.sketch(&program));
            assert!(!program.has_holes() && sketches[2].has_holes(), "{id}");
            for program in sketches.into_iter().chain([program]) {
                assert_eq!(written(&program.to_string()), program, "{id}");
            }
        }
    }

    /// `None` where they are not at hand.
    fn study_sets() -> Option<(Vec<Challenge>, crate::Solutions)> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let data = env::var_os("ARCPRESS_DATA").map_or_else(|| root.join("../shared/arc"), Into::into);
        let files = |kind: &str| study_files(&data, kind);
        if !files("challenges").iter().all(|file| file.exists()) {
            eprintln!("There are no study sets in {}, so the corpus is not run.", data.display());
            return None;
        }
        let challenges = crate::read_challenges(&files("challenges"), None).unwrap();
        Some((challenges, crate::read_solutions(&files("solutions"), None).unwrap()))
    }

    #[test]
    fn the_corpus_is_right_where_the_study_sets_are_at_hand() {
        let Some((challenges, solutions)) = study_sets() else { return };
        for Example { id, program, task } in examples(&own(""), &challenges).unwrap() {
            let solution = crate::report::solution_of(&id, task, &solutions).unwrap();
            assert_eq!(trial::faults(&program, task, Some(solution)).concat(), "", "{id}");
        }
    }

    #[test]
    fn the_built_in_prior_is_that_of_the_corpus_and_makes_unseen_programs_short() {
        let Some((challenges, _)) = study_sets() else { return };
        let fitted = prior::fitted(&examples(&own(""), &challenges).unwrap());
        assert!(fitted.to_string() == Prior::compiled().to_string(), "refit it: see docs/prior.md");
        let first: Vec<Entry> = ["easy", "hard"].into_iter().flat_map(own).collect();
        let bits = prior::cross_validated(&examples(&first, &challenges).unwrap()).unwrap().programs;
        assert!(bits.iter().sum::<f32>() / (bits.len() as f32) < 53.0);
    }

    #[test]
    fn a_json_file_is_read_and_its_errors_show_no_text() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let read_json = |json: &str| fs::write(&file, json).map(|()| read(file.path())).unwrap();
        let entries = read_json("\u{feff}{\"a\": [\"for each dot: paint it\", \"?\"], \"a\": [\"?\"]}").unwrap();
        assert_eq!(entries.iter().map(|entry| &entry.id).collect::<Vec<_>>(), ["a"; 3]);
        for (json, expected) in [(r#"{"a": ["secret", "?"]}"#, "1 of 2 programs"), (r#"{"a": "secret"}"#, "line 1")] {
            let error = format!("{:#}", read_json(json).err().unwrap());
            assert!(error.contains(expected) && !error.contains("secret"), "{error}");
        }
    }
}
