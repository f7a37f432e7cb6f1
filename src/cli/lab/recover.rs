//! `arcpress lab recover`: one rung of the ladder.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use rayon::prelude::*;
use serde::Serialize;

use crate::cli::search::SearchFlags;
use crate::kit::{self, Challenge, Solutions};
use crate::lab::corpus::{self, Entry};
use crate::lab::ladder::{Case, Climb, Place, Recovery, Rung};
use crate::lab::{prior, trial};
use crate::program::prior::{FOLDS, Prior, fold_of};
use crate::report;
use crate::run::STACK_BYTES;
use crate::solve::{Candidate, Options, Searcher};
use crate::work::Ticks;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder with a file ID.txt for each, at any depth, or a JSON file {id: [text]}
    programs: PathBuf,
    /// What is left of each program
    #[arg(long)]
    rung: Rung,
    /// The counted work for each program, such as 500M; a tick is about half a nanosecond
    #[arg(long, value_name = "TICKS", default_value = "5G", value_parser = |text: &str| parse_size::parse_size(text))]
    work: Ticks,
    /// Name the first place at which each program is lost; never for a sealed file
    #[arg(long)]
    why: bool,
    /// With --why, also print each lost program's sketch, and the cheapest program that was found instead
    #[arg(long, requires = "why", conflicts_with = "json")]
    show: bool,
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Serialize)]
struct Totals<'a> {
    rung: Rung,
    work: Ticks,
    programs: usize,
    recovered: usize,
    /// Those of them that were recovered by filling their sketch.
    filled: usize,
    /// The programs that are not right as they are written, and those whose task is not among the challenges.
    wrong_as_written: usize,
    without_task: usize,
    ticks: Ticks,
    cpu_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    places: Option<BTreeMap<Place, Vec<&'a str>>>,
}

/// `source` is a file that the challenges came from.
pub(super) fn run(
    arguments: &Arguments,
    challenges: &[Challenge],
    solutions: Option<&Solutions>,
    source: &Path,
) -> Result<()> {
    let &Arguments { rung, work, why, .. } = arguments;
    let (options, solutions) = (arguments.search.options()?, solutions.context("the ladder needs --solutions")?);
    ensure!(
        rung == Rung::None || (options.searchers == Searcher::ALL && !options.paper),
        "a sketch chooses its searcher, so --only and --paper go with --rung none"
    );
    let all = corpus::read(&arguments.programs)?;
    let entries: Vec<&Entry> = all.iter().filter(|it| challenges.iter().any(|task| task.id == it.id)).collect();
    ensure!(!entries.is_empty(), "none of the {} programs is for a task of --challenges", all.len());
    let cases = entries.iter().map(|Entry { id, program, .. }| {
        let task = super::find(challenges, id)?;
        Ok(Case { program, task, solution: report::solution_of(id, task, solutions)? })
    });
    let unnamed = |fault| if why { fault } else { anyhow!("a task is unsound or has no solution; --why names it") };
    let (cases, climb) = (cases.collect::<Result<Vec<Case>>>().map_err(unnamed)?, Climb { rung, work, explains: why });
    let folds = if options.prior.is_some() { None } else { fold_priors(&entries, source)? };
    let recover = |(case, entry): (&Case, &&Entry)| {
        let prior = folds.as_ref().map(|folds| folds[fold_of(&entry.id)].clone()).or(options.prior.clone());
        climb.recover(case, &Options { prior, ..options.clone() })
    };
    let cores = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build()?;
    let recoveries: Vec<Recovery> =
        cores.install(|| cases.par_iter().zip(&entries).with_max_len(1).map(recover).collect());
    let mut places: BTreeMap<Place, Vec<&str>> = BTreeMap::new();
    for (entry, place) in entries.iter().zip(&recoveries).filter_map(|(entry, it)| Some((entry, it.lost_at?))) {
        places.entry(place).or_default().push(&entry.id);
    }
    for (Entry { id, program, .. }, recovery) in entries.iter().zip(&recoveries).filter(|_| arguments.show) {
        let Some(place) = recovery.lost_at else { continue };
        let found = |it: &Candidate| {
            format!("{:.0} bits{}:\n{}", it.bits(), if it.fits() { "" } else { ", no fit" }, it.printed)
        };
        let (id, found) = (id.escape_debug(), recovery.best.as_ref().map_or("nothing".to_owned(), found));
        crate::cli::print(&format!(
            "# {id}, lost at {place:?}, {:.0} bits\n{}\n# found {found}\n",
            program.bits(),
            rung.sketch(program)
        ))?;
    }
    let is_wrong = |case: &&Case| !trial::faults(case.program, case.task, Some(case.solution)).is_empty();
    let totals = Totals {
        rung,
        work,
        programs: cases.len(),
        recovered: recoveries.iter().filter(|it| it.is_recovered).count(),
        filled: recoveries.iter().filter(|it| it.is_filled).count(),
        wrong_as_written: cases.iter().filter(is_wrong).count(),
        without_task: all.len() - cases.len(),
        ticks: recoveries.iter().map(|it| it.ticks).sum(),
        cpu_seconds: recoveries.iter().map(|it| it.cpu.as_secs_f64()).sum(),
        places: why.then_some(places),
    };
    crate::cli::print(&if arguments.json { serde_json::to_string(&totals)? } else { totals.text()? })
}

/// `None` if the built-in prior has met none of the tasks.
pub(super) fn fold_priors(entries: &[&Entry], source: &Path) -> Result<Option<[Arc<Prior>; FOLDS]>> {
    let own = corpus::built_in()?;
    if !entries.iter().any(|entry| own.iter().any(|known| known.id == entry.id)) {
        return Ok(None);
    }
    let folder = env::var_os("ARCPRESS_DATA").map_or_else(|| source.with_file_name(""), PathBuf::from);
    let study = kit::read_challenges(&corpus::study_files(&folder, "challenges"), None).context(
        "a prior has to be fitted without each task, from the study sets: set ARCPRESS_DATA, or give --set prior=FILE",
    )?;
    Ok(Some(prior::by_fold(&corpus::examples(&own, &study)?)))
}

impl Totals<'_> {
    fn text(&self) -> Result<String> {
        let Totals { programs, recovered, filled, cpu_seconds, .. } = self;
        let mut lines = vec![
            format!("{recovered} of {programs} programs recovered, {filled} by filling their sketch"),
            format!(
                "{:.2} s of CPU time a program, {:.2} ns a tick",
                cpu_seconds / *programs as f64,
                1e9 * cpu_seconds / self.ticks.max(1) as f64
            ),
        ];
        lines.extend((self.wrong_as_written > 0).then(|| format!("{} are wrong as written", self.wrong_as_written)));
        lines.extend((self.without_task > 0).then(|| format!("{} more have no task here", self.without_task)));
        for (place, ids) in self.places.iter().flatten() {
            let ids: Vec<String> = ids.iter().map(|id| id.escape_debug().to_string()).collect();
            let place = serde_json::to_value(place)?;
            lines.push(format!("{:<11}{:>4}  {}", place.as_str().unwrap_or_default(), ids.len(), ids.join(" ")));
        }
        Ok(lines.join("\n"))
    }
}
