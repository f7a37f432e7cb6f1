//! Tasks solved against the time spent on each, on a logarithmic axis since each round is four times the last.

use maud::{Markup, html};

use crate::report::Review;
use crate::report::review::cpu;

const WIDTH: f64 = 440.0;
const HEIGHT: f64 = 220.0;
const LEFT: f64 = 36.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 24.0;
/// The axis runs over powers of ten seconds between these. Times outside are drawn at its ends.
const DECADES: (f64, f64) = (-3.0, 6.0);
/// The most intervals on the axis of tasks.
const INTERVALS: usize = 5;

struct Curve {
    /// When each task was solved, in order.
    times: Vec<f64>,
    /// The most time that any task had.
    end: f64,
}

impl Curve {
    fn of(review: &Review) -> Curve {
        let mut times: Vec<f64> = review.tasks.iter().filter_map(|task| task.success_time()).collect();
        times.sort_by(f64::total_cmp);
        Curve { times, end: review.tasks.iter().map(|task| cpu(task.jobs())).fold(0.0, f64::max) }
    }
}

pub(super) fn plot(review: &Review, other: Option<&Review>) -> Markup {
    let curves: Vec<Curve> = std::iter::once(review).chain(other).map(Curve::of).collect();
    let decade = |seconds: f64| seconds.max(f64::MIN_POSITIVE).log10().clamp(DECADES.0, DECADES.1);
    let earliest = curves.iter().map(|curve| *curve.times.first().unwrap_or(&curve.end)).fold(f64::MAX, f64::min);
    let first = decade(earliest).floor();
    let last = decade(curves.iter().map(|curve| curve.end).fold(0.0, f64::max)).ceil().max(first + 1.0);
    let most = curves.iter().map(|curve| curve.times.len()).max().unwrap_or(0).max(1);
    let step = round_step(most);
    let top = most.next_multiple_of(step);

    let x = |decade: f64| (LEFT + (RIGHT - LEFT) * (decade - first) / (last - first)).round();
    let y = |tasks: usize| (BOTTOM - (BOTTOM - TOP) * tasks as f64 / top as f64).round();
    let staircase = |curve: &Curve| {
        let stairs = (1..).zip(&curve.times).map(|(tasks, &time)| format!("H{}V{}", x(decade(time)), y(tasks)));
        format!("M{LEFT} {BOTTOM}{}H{}", stairs.collect::<String>(), x(decade(curve.end)))
    };
    html! {
        svg.plot viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img"
            aria-label={ "Tasks " (review.success()) " against time per task" } {
            @for tasks in (0..=top).step_by(step) {
                path.rule d={ "M" (LEFT) " " (y(tasks)) "H" (RIGHT) } {}
                text x=(LEFT - 7.0) y=(y(tasks) + 4.0) text-anchor="end" { (tasks) }
            }
            @for power in first as i32..=last as i32 {
                path.rule d={ "M" (x(power.into())) " " (TOP) "V" (BOTTOM + 4.0) } {}
                text x=(x(power.into())) y=(HEIGHT - 5.0) text-anchor="middle" { (tick(power)) }
            }
            @for (curve, class) in curves.iter().zip(["curve", "curve other"]).rev() {
                path class=(class) d=(staircase(curve)) {}
            }
        }
    }
}

/// The least of 1, 2, 5, 10, 20 and so on that reaches `most` within the intervals allowed.
fn round_step(most: usize) -> usize {
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    steps.find(|step| step * INTERVALS >= most).expect("the steps grow without end")
}

fn tick(power: i32) -> String {
    if power < 0 { format!("{} ms", 10_f64.powi(power + 3)) } else { format!("{} s", 10_f64.powi(power)) }
}
