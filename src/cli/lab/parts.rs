//! `arcpress lab parts`: how many parts of written programs the bank finds from their values.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;
use rayon::prelude::*;

use super::recover::fold_priors;
use crate::cli::search::SearchFlags;
use crate::kit::Challenge;
use crate::lab::corpus::{self, Entry};
use crate::lab::parts::{self, Attempt, Part};
use crate::program::prior::fold_of;
use crate::run::STACK_BYTES;
use crate::search::bank::Means;
use crate::work::Ticks;

/// With less work than this the bank does not begin.
const LEAST_WORK: Ticks = 100_000;
/// A part that is not found counts as taking so many times the work that it had.
const MISSED: Ticks = 16;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder with a file ID.txt for each, at any depth, or a JSON file {id: [text]}
    programs: PathBuf,
    /// The terms that may be evaluated for each part
    #[arg(long, default_value_t = 100_000)]
    terms: usize,
    /// The counted work that each part may take all the same
    #[arg(long, value_name = "TICKS", default_value = "5G", value_parser = |text: &str| parse_size::parse_size(text))]
    work: Ticks,
    /// Double the work until a match is right, and tell how much that takes
    #[arg(long)]
    effort: bool,
    /// Show each part with its matches; never for a sealed file
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    search: SearchFlags,
}

/// `source` is a file that the challenges came from.
pub(super) fn run(arguments: &Arguments, challenges: &[Challenge], source: &Path) -> Result<()> {
    let (options, all) = (arguments.search.options()?, corpus::read(&arguments.programs)?);
    let entries: Vec<&Entry> = all.iter().filter(|it| super::find(challenges, &it.id).is_ok()).collect();
    let parts =
        entries.iter().flat_map(|&it| parts::of_first_pass(&it.program).into_iter().map(move |part| (it, part)));
    let parts: Vec<(&Entry, Part)> = parts.collect();
    ensure!(!parts.is_empty(), "none of the {} programs has a part and a task of --challenges", all.len());
    let folds = if options.prior.is_some() { None } else { fold_priors(&entries, source)? };
    let less = |work: &Ticks| Some(work / 2).filter(|&work| arguments.effort && work >= LEAST_WORK);
    let rounds = std::iter::successors(Some(arguments.work), less).map(|work| Means { work, terms: arguments.terms });
    let rounds: Vec<Means> = rounds.collect::<Vec<_>>().into_iter().rev().collect();
    let attempt = |(entry, part): &(&Entry, Part)| {
        let (began, prior) = (ThreadTime::now(), folds.as_ref().map_or(options.prior(), |it| &it[fold_of(&entry.id)]));
        let task = super::find(challenges, &entry.id).ok()?;
        Some((part.attempt(&entry.program, task, prior, &rounds)?, began.elapsed().as_secs_f64()))
    };
    let cores = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build()?;
    let attempts: Vec<(Attempt, f64)> =
        cores.install(|| parts.par_iter().with_max_len(1).filter_map(attempt).collect());
    let mut lines = Vec::new();
    for ((entry, part), (attempt, seconds)) in parts.iter().zip(&attempts).filter(|_| arguments.why) {
        let verdict =
            ["none", "wrong", "right"][usize::from(!attempt.matches.is_empty()) + usize::from(attempt.is_right)];
        let (id, terms, ticks) = (entry.id.escape_debug(), attempt.evaluated, attempt.searching);
        let bits = attempt.bits.unwrap_or(f32::INFINITY);
        lines.push(format!(
            "{verdict:<6}{id} {bits:>5.1} bits {terms:>7} terms {ticks:>10} ticks {seconds:>5.2} s  {}",
            part.term
        ));
        lines.extend(attempt.matches.iter().filter(|_| !attempt.is_right).map(|term| format!("        {term}")));
    }
    let sum = |of: &dyn Fn(&Attempt) -> usize| attempts.iter().map(|it| of(&it.0)).sum::<usize>();
    let (right, matched) = (sum(&|it| it.is_right.into()), sum(&|it| usize::from(!it.matches.is_empty())));
    let (terms, seconds) = (sum(&|it| it.evaluated).max(1), attempts.iter().map(|it| it.1).sum::<f64>());
    let share = 100.0 * right as f64 / parts.len() as f64;
    lines.push(format!(
        "{right} of {} parts ({share:.1}%) are right on the tests, and {matched} are matched",
        parts.len()
    ));
    lines.push(format!(
        "{:.0} terms a second, {} bytes a term, {:.2} ns a tick",
        terms as f64 / seconds,
        sum(&|it| it.bytes) / terms,
        1e9 * seconds / sum(&|it| it.ticks as usize).max(1) as f64
    ));
    if arguments.effort {
        let missed = arguments.work.saturating_mul(MISSED);
        let ticks = |it: &Attempt| if it.is_right { it.searching } else { missed }.max(LEAST_WORK);
        let doublings = attempts.iter().map(|it| (ticks(&it.0) as f64).log2()).sum::<f64>() / attempts.len() as f64;
        lines.push(format!("a part takes {:.0} ticks, as a geometric mean", doublings.exp2()));
    }
    crate::cli::print(&lines.join("\n"))
}
