//! `arcpress bench`.

use std::time::Duration;

use anyhow::Result;
use clap::value_parser;

use crate::bench::{self, Figures};
use crate::run;

/// Measure how fast this machine searches, in about 10 seconds and without data files
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  arcpress bench\n  arcpress bench --budget 11h50m --tasks 240")]
pub(super) struct Arguments {
    /// Also tell how far a run of this length would get
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, requires = "tasks")]
    budget: Option<Duration>,
    /// The number of tasks in that run
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), requires = "budget")]
    tasks: Option<u32>,
    /// The threads to measure scaling with [default: what the machine or its cgroup allows]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let figures = bench::measure(arguments.threads.map_or_else(run::default_threads, usize::from))?;
    let forecast = arguments.budget.zip(arguments.tasks).map(|(budget, tasks)| figures.forecast(budget, tasks));
    if arguments.json {
        let mut json = serde_json::to_value(&figures)?;
        if let Some((seconds, rounds)) = forecast {
            (json["seconds_per_task"], json["rounds"]) = (seconds.into(), rounds.into());
        }
        return super::print(&serde_json::to_string_pretty(&json)?);
    }
    let forecast = forecast.map(|(seconds, rounds)| {
        let reach = if rounds == 0 { "is short of round 1".to_owned() } else { format!("reaches round {rounds}") };
        format!(
            "\n\nEach task gets about {seconds:.2} s of one core, which {reach}. Settled tasks leave more to the rest."
        )
    });
    super::print(&(in_words(&figures) + &forecast.unwrap_or_default()))
}

fn in_words(figures: &Figures) -> String {
    let Figures { signature, instruction_set, pace, threads, scaling, .. } = figures;
    let mut lines = vec![
        format!("signature        {signature}"),
        format!("instruction set  {instruction_set}"),
        format!("models           {:.0} a second", figures.models_per_second),
        format!("pieces           {:.0} a second", figures.pieces_per_second),
        format!("strokes          {:.0} a second", figures.strokes_per_second),
        format!("counted work     {pace:.2} s a second"),
        format!("scaling          {scaling:.2} times one thread, on {threads}"),
        format!("\n{:16}{instruction_set:>10}{:>10}{:>14}", "nanoseconds", "baseline", "cell by cell"),
    ];
    let times = figures.kernels.iter();
    lines.extend(
        times.map(|it| format!("{:16}{:10.1}{:10.1}{:14.1}", it.name, it.dispatched, it.baseline, it.cell_by_cell)),
    );
    lines.push("\nnanoseconds of rules, on 30 by 30 grids".to_owned());
    lines.extend(figures.loops.iter().map(|it| format!("{:16}{:10.0}", it.name, it.nanoseconds)));
    lines.push(format!("\n{:16}{:>10}{:>10}", "the bank", "terms/s", "bytes"));
    lines.extend(
        figures.bank.iter().map(|it| format!("{:16}{:10.0}{:10}", it.name, it.terms_per_second, it.bytes_per_term)),
    );
    lines.join("\n")
}
