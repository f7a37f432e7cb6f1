//! The top of the page: the score, the time, and the comparison with another run.

use maud::{Markup, html};

use super::plot::plot;
use super::time;
use crate::report::blocks::{counted, printable};
use crate::report::review::cpu;
use crate::report::{Comparison, Review};
use crate::run::journal::{Ending, Header};
use crate::solve::Searcher;

pub(super) fn summary(review: &Review, comparison: Option<&Comparison>) -> Markup {
    html! {
        @if let Some(run) = review.journal.runs.last() { p.note { (printable(&settings(run))) } }
        @for caveat in caveats(review) { p.note { (caveat) } }
        (headline(review))
        div.columns {
            section {
                h2 { "Tasks " (review.success()) " against time per task" }
                (plot(review, comparison.map(|comparison| comparison.other)))
                @if let Some(comparison) = comparison {
                    p.note { "Dashed: " (printable(&comparison.other.name)) }
                }
            }
            section { h2 { "Searchers" } (searchers(review)) }
        }
        @if let Some(comparison) = comparison { (against(comparison)) }
    }
}

fn settings(run: &Header) -> String {
    let mut parts = vec![format!("Version {}", run.version), run.began.clone()];
    parts.extend(run.budget.map(|seconds| format!("budget {}", time(seconds))));
    parts.extend(run.task_time.map(|seconds| format!("{} a task", time(seconds))));
    parts.extend(run.rounds.map(|rounds| counted(rounds as usize, "round")));
    parts.extend(run.options.iter().cloned());
    parts.join(" · ")
}

/// What a reader of the figures should know.
fn caveats(review: &Review) -> impl Iterator<Item = String> {
    let ended = |ending| review.jobs().filter(|job| job.stop == ending).count();
    let counts = [
        ("Times resumed", review.journal.runs.len().saturating_sub(1)),
        ("Tasks left out, since the journal does not have them", review.left_out),
        ("Tasks that could not be read, and had fallback attempts", review.unreadable.len()),
        ("Damaged lines passed over", review.journal.damaged.len()),
        ("Jobs that panicked", ended(Ending::Panic)),
        ("Jobs that got stuck", ended(Ending::Stuck)),
        ("Jobs that reached their memory", ended(Ending::Memory)),
    ];
    counts.into_iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what}: {count}"))
}

fn headline(review: &Review) -> Markup {
    let figure = |name: &str, value: String, detail: String| {
        html! { div { dt { (name) } dd.value { (value) } dd.note { (detail) } } }
    };
    let ((successes, tasks), seconds) = (review.successes(), cpu(review.jobs()));
    let threads = review.journal.runs.last().map_or(0, |run| run.threads);
    let outputs = match &review.score {
        Some(score) => format!("{} of {} test outputs", score.outputs_solved, score.outputs),
        None => "no solutions were given".to_owned(),
    };
    html! {
        dl.headline {
            @if let Some(score) = &review.score {
                @let [low, high] = score.interval_95;
                (figure("Score", format!("{:.2}%", score.score), format!("95% interval {low:.2} to {high:.2}")))
            }
            (figure(&format!("Tasks {}", review.success()), format!("{successes} of {tasks}"), outputs))
            (figure("CPU time", time(seconds), format!("{} a task", time(seconds / tasks as f64))))
            (figure(
                "Core use",
                format!("{:.0}%", 100.0 * review.core_use()),
                format!("{} for {}", counted(threads, "thread"), time(review.durations().iter().sum())),
            ))
        }
    }
}

fn searchers(review: &Review) -> Markup {
    let total = cpu(review.jobs()).max(f64::MIN_POSITIVE);
    let is_listed = |it: &Searcher| Searcher::ALL.contains(it) || review.jobs().any(|end| end.job.searcher() == *it);
    html! {
        table {
            thead { tr { th { "Searcher" } th { "Wins" } th { "Jobs" } th { "Time" } th { "Share" } } }
            tbody {
                @for searcher in Searcher::WITH_STEPS.into_iter().filter(is_listed) {
                    @let jobs = || review.jobs().filter(move |job| job.job.searcher() == searcher);
                    tr {
                        td { (searcher.name()) }
                        td { (review.wins(searcher)) }
                        td { (jobs().count()) }
                        td { (time(cpu(jobs()))) }
                        td { (format!("{:.0}%", 100.0 * cpu(jobs()) / total)) }
                    }
                }
            }
        }
        p.note { "A win is a " (review.success()) " task whose program that searcher found." }
    }
}

fn against(comparison: &Comparison) -> Markup {
    html! {
        section.against {
            h2 { "Against " (printable(&comparison.other.name)) }
            p { (comparison.summary()) "." }
            p.note { "That run: " (comparison.other.summary()) "." }
            @for (name, ids) in [("Won", &comparison.won), ("Lost", &comparison.lost)] {
                @if !ids.is_empty() {
                    p.changed { b { (name) } @for id in ids { " " button.goto type="button" { (printable(id)) } } }
                }
            }
        }
    }
}
