//! The flags that choose how a task is searched.

use anyhow::{Context, Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::solve::{Options, Searcher};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchFlags {
    /// Use these searchers only
    #[arg(long, value_name = "SEARCHER,...", value_delimiter = ',', value_parser = searcher(), conflicts_with = "paper")]
    only: Vec<Searcher>,
    /// The paper's system alone: its search, its primitives, no views
    #[arg(long)]
    paper: bool,
    /// Set one of the paper's parameters (n_p, k_p, alpha, ...), or switch a mechanism off (views=false); may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
}

impl SearchFlags {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options { paper: self.paper, ..Options::default() };
        options.searchers.retain(|searcher| self.only.is_empty() || self.only.contains(searcher));
        self.set.iter().try_for_each(|(name, value)| set(&mut options, name, value))?;
        Ok(options)
    }

    /// The flags as they would be typed.
    pub fn typed(&self) -> Vec<String> {
        let only = Searcher::ALL.into_iter().filter(|searcher| self.only.contains(searcher));
        let only = only.map(|searcher| format!("--only={}", searcher.name()));
        let set = self.set.iter().map(|(name, value)| format!("--set={name}={value}"));
        self.paper.then(|| "--paper".to_owned()).into_iter().chain(only).chain(set).collect()
    }
}

fn searcher() -> impl TypedValueParser<Value = Searcher> {
    let named =
        |name: String| Searcher::ALL.into_iter().find(|searcher| searcher.name() == name).ok_or("no such searcher");
    PossibleValuesParser::new(Searcher::ALL.map(Searcher::name)).try_map(named)
}

fn setting(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("expected NAME=VALUE")?;
    // clap shows only an error's outermost text.
    set(&mut Options::default(), name, value).map_err(|fault| anyhow!("{fault:#}"))?;
    Ok((name.to_owned(), value.to_owned()))
}

fn set(options: &mut Options, name: &str, value: &str) -> Result<()> {
    #[cfg(feature = "lab")]
    if crate::lab::settings::has(name) {
        return crate::lab::settings::set(options, name, value);
    }
    options.set(name, value)
}
