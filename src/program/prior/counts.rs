//! Rows of counts, and their text: a line for each row, with its key, a tab, and `NAME:COUNT` for each entry.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Counts(FxHashMap<String, Vec<(String, u32)>>);

impl Counts {
    pub fn row(&self, key: &str) -> &[(String, u32)] {
        self.0.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self, key: &str, name: &str) -> u32 {
        self.row(key).iter().find(|entry| entry.0 == name).map_or(0, |entry| entry.1)
    }

    /// Counts one more, and gives the new count.
    pub fn add(&mut self, key: String, name: &str) -> u32 {
        let row = self.0.entry(key).or_default();
        // In the order of their names, so that the order of the programs leaves no trace.
        let place = row.binary_search_by(|entry| entry.0.as_str().cmp(name)).unwrap_or_else(|place| {
            row.insert(place, (name.to_owned(), 0));
            place
        });
        row[place].1 += 1;
        row[place].1
    }

    pub fn retain(&mut self, is_kept: impl Fn(&Counts, &str) -> bool) {
        let dropped: Vec<String> = self.0.keys().filter(|key| !is_kept(self, key)).cloned().collect();
        dropped.iter().for_each(|key| drop(self.0.remove(key)));
    }

    pub fn read(text: &str) -> Result<Counts> {
        let mut counts = Counts::default();
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
            counts.read_row(line).with_context(|| format!("line {number}"))?;
        }
        Ok(counts)
    }

    fn read_row(&mut self, line: &str) -> Result<()> {
        let (key, entries) = line.split_once('\t').context("expected a key, a tab and counts")?;
        let entry = |text: &str| {
            let entry = text.rsplit_once(':').and_then(|(name, count)| Some((name.to_owned(), count.parse().ok()?)));
            entry.filter(|entry| entry.1 > 0).with_context(|| format!("expected NAME:COUNT, not {text:?}"))
        };
        let row = entries.split(' ').map(entry).collect::<Result<_>>()?;
        ensure!(self.0.insert(key.to_owned(), row).is_none(), "{key:?} has a row already");
        Ok(())
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut rows: Vec<_> = self.0.iter().collect();
        rows.sort_unstable();
        rows.into_iter().try_for_each(|(key, row)| {
            let entries: Vec<String> = row.iter().map(|(name, count)| format!("{name}:{count}")).collect();
            writeln!(f, "{key}\t{}", entries.join(" "))
        })
    }
}
