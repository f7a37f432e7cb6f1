//! The list of tasks, each folded, with its filters.
//!
//! A grid is written as rows of digits, and the script draws it when its task is opened. That keeps the page small
//! and quick, and leaves it readable where scripts do not run.

use maud::{Markup, html};
use rayon::prelude::*;

use super::time;
use crate::grid::{CLEAR, vector};
use crate::report::blocks::{Block, Figure, printable};
use crate::report::review::{Reviewed, Verdict, cpu};
use crate::report::unreadable::Unreadable;
use crate::report::{Comparison, Review};

/// Something that tasks can be filtered by.
#[derive(Clone, Copy, PartialEq)]
struct Tag {
    key: &'static str,
    label: &'static str,
}

const RIGHT: Tag = Tag { key: "right", label: "Right" };
const FITS: Tag = Tag { key: "fits", label: "Fits" };
const WRONG: Tag = Tag { key: "wrong", label: "Fits but wrong" };
const NO_FIT: Tag = Tag { key: "no-fit", label: "No fit" };
const UNREADABLE: Tag = Tag { key: "unreadable", label: "Unreadable" };
const WON: Tag = Tag { key: "won", label: "Won" };
const LOST: Tag = Tag { key: "lost", label: "Lost" };

pub(super) fn tasks(review: &Review, comparison: Option<&Comparison>) -> Markup {
    let outcomes = review.tasks.iter().map(|task| (task.id, outcome(task)));
    let outcomes = outcomes.chain(review.unreadable.iter().map(|task| (task.id, UNREADABLE)));
    let tags: Vec<Vec<Tag>> = outcomes.map(|(id, outcome)| tags_of(id, outcome, comparison)).collect();
    let mut filters = if review.score.is_some() { vec![RIGHT, WRONG, NO_FIT] } else { vec![FITS, NO_FIT] };
    filters.extend(review.unreadable.first().map(|_| UNREADABLE));
    filters.extend(comparison.iter().flat_map(|_| [WON, LOST]));
    let mut rows: Vec<Markup> = review.tasks.par_iter().zip(&tags).map(|(task, tags)| row(task, tags)).collect();
    rows.extend(review.unreadable.iter().zip(&tags[review.tasks.len()..]).map(|(task, tags)| unreadable(task, tags)));
    html! {
        section {
            h2 { "Tasks" }
            div.controls hidden {
                button type="button" data-filter="" aria-pressed="true" { "All " span { (rows.len()) } }
                @for filter in filters {
                    button type="button" data-filter=(filter.key) aria-pressed="false" {
                        (filter.label) " " span { (tags.iter().filter(|tags| tags.contains(&filter)).count()) }
                    }
                }
                input type="search" placeholder="Search by id" aria-label="Search by id";
            }
            noscript { p.note { "Without scripts a grid is shown as digits, with a to j for a wrong 0 to 9." } }
            @for row in rows { (row) }
            p.note.empty hidden { "No task matches." }
        }
    }
}

fn outcome(task: &Reviewed) -> Tag {
    match task.verdict() {
        Verdict::Right => RIGHT,
        Verdict::Fits => FITS,
        Verdict::FitsButWrong => WRONG,
        Verdict::NoFit => NO_FIT,
    }
}

fn tags_of(id: &str, outcome: Tag, comparison: Option<&Comparison>) -> Vec<Tag> {
    let mut tags = vec![outcome];
    if let Some(comparison) = comparison {
        tags.extend(comparison.won.contains(&id).then_some(WON));
        tags.extend(comparison.lost.contains(&id).then_some(LOST));
    }
    tags
}

fn row(task: &Reviewed, tags: &[Tag]) -> Markup {
    let attempted = task.attempted();
    let mut facts = Vec::new();
    if !task.is_success() && task.right() > 0 {
        facts.push(format!("{} of {} right", task.right(), task.task.test_inputs().len()));
    }
    facts.extend(
        attempted.winner().map(|winner| format!("{} · {:.0} bits", winner.job.searcher().name(), winner.bits())),
    );
    facts.push(time(cpu(task.jobs())));
    folded(task.id, tags, &facts, &attempted.explanation())
}

fn unreadable(task: &Unreadable, tags: &[Tag]) -> Markup {
    let luck = (task.right() > 0).then(|| format!("{} of {} right", task.right(), task.attempts.len()));
    folded(task.id, tags, luck.as_slice(), &[Block::Text(format!("It had fallback attempts: {}", task.fault))])
}

fn folded(id: &str, tags: &[Tag], facts: &[String], explanation: &[Block]) -> Markup {
    html! {
        details.task data-tags=(tags.iter().map(|tag| tag.key).collect::<Vec<_>>().join(" ")) {
            summary {
                span.id { (printable(id)) }
                @for tag in tags { span.tag.(tag.key) { (tag.label) } }
                span.note { (facts.join(" · ")) }
            }
            div.explanation { @for part in explanation { (block(part)) } }
        }
    }
}

fn block(block: &Block) -> Markup {
    let code = |lines: Vec<String>| html! { pre.code { (lines.join("\n")) } };
    html! {
        @match block {
            Block::Heading(text) => h3 { (printable(text)) },
            Block::Text(text) => p.note { (printable(text)) },
            Block::Code(text) => (code(text.lines().map(printable).collect())),
            Block::Pictures(groups) => div.groups {
                @for group in groups {
                    div.group {
                        h4 { (printable(&group.title)) }
                        @for shown in &group.figures {
                            figure { pre.grid { (digits(shown)) } figcaption { (shown.caption) } }
                        }
                    }
                }
            },
        }
    }
}

/// A digit for each cell, `.` for a clear one, and `a` to `j` for a wrong one.
fn digits(figure: &Figure) -> String {
    let symbol = |cell| match figure.grid[cell] {
        CLEAR => '.',
        color => char::from(color + if figure.is_wrong(cell) { b'a' } else { b'0' }),
    };
    let size = figure.grid.size();
    let rows: Vec<String> = (0..size.i).map(|i| (0..size.j).map(|j| symbol(vector(i, j))).collect()).collect();
    rows.join("\n")
}
