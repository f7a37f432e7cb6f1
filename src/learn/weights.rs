//! Refits the ranker's weights, so that its confidences are as true to the solutions as they can be.

use super::SolvedTask;
use crate::solve::{self, Signs, Weights};

const COUNT: usize = Weights::NAMES.len();
/// The pull of each weight towards zero, which keeps a sign that is seldom seen from counting for much.
const RIDGE: f32 = 1.0;
const NEWTON_STEPS: usize = 20;
/// A full step from far away may overshoot.
const LONGEST_STEP: f32 = 2.0;
const SWEEPS: usize = 2000;

/// The answers to one test input, and which is right, if any.
struct Contest {
    rivals: Vec<Signs>,
    right: Option<usize>,
}

/// The text of `weights.tsv`.
pub(crate) fn weight_table(solved_tasks: &[SolvedTask]) -> String {
    let mut contests = Vec::new();
    for solved in solved_tasks {
        for (rivals, solution) in solve::rivals(solved.task, solved.candidates).into_iter().zip(solved.solution) {
            let right = rivals.iter().position(|rival| rival.grid == solution);
            contests.push(Contest { rivals: rivals.into_iter().map(|rival| rival.signs).collect(), right });
        }
    }
    let rows = Weights::NAMES.iter().zip(likeliest(&contests).0).map(|(name, weight)| format!("{name}\t{weight:.2}\n"));
    let heading = "# What each sign adds to the natural log of an answer's odds. `arcpress learn` writes this file.\n";
    [heading.to_owned()].into_iter().chain(rows).collect()
}

/// By Newton's method on the log of the likelihood, which is concave.
fn likeliest(contests: &[Contest]) -> Weights {
    let mut weights = Weights([0.0; COUNT]);
    for _ in 0..NEWTON_STEPS {
        let (slope, curvature) = derivatives(contests, &weights);
        // Gauss-Seidel, since the curvature is positive definite.
        let mut step = [0.0; COUNT];
        for sign in (0..COUNT).cycle().take(SWEEPS * COUNT) {
            let reached: f32 = curvature[sign].iter().zip(step).map(|(a, b)| a * b).sum();
            step[sign] += (slope[sign] - reached) / curvature[sign][sign];
        }
        let length = step.iter().fold(LONGEST_STEP, |longest, part| part.abs().max(longest));
        weights.0.iter_mut().zip(step).for_each(|(weight, part)| *weight += part * LONGEST_STEP / length);
    }
    weights
}

fn derivatives(contests: &[Contest], weights: &Weights) -> ([f32; COUNT], [[f32; COUNT]; COUNT]) {
    let mut slope = weights.0.map(|weight| -RIDGE * weight);
    let mut curvature: [[f32; COUNT]; COUNT] =
        std::array::from_fn(|a| std::array::from_fn(|b| RIDGE * f32::from(a == b)));
    for Contest { rivals, right } in contests {
        let mut chances = weights.chances(rivals.iter());
        chances.push((1.0 - chances.iter().sum::<f32>()).max(0.0));
        // The last outcome is that none is right.
        let values: Vec<[f32; COUNT]> = rivals.iter().map(Signs::values).chain([[0.0; COUNT]]).collect();
        let mean: [f32; COUNT] =
            std::array::from_fn(|sign| values.iter().zip(&chances).map(|(values, chance)| values[sign] * chance).sum());
        for a in 0..COUNT {
            slope[a] += values[right.unwrap_or(rivals.len())][a] - mean[a];
            for b in 0..COUNT {
                let spread =
                    |(values, chance): (&[f32; COUNT], &f32)| chance * (values[a] - mean[a]) * (values[b] - mean[b]);
                curvature[a][b] += values.iter().zip(&chances).map(spread).sum::<f32>();
            }
        }
    }
    (slope, curvature)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn confidence_comes_to_match_how_often_such_answers_were_right() {
        let signs = |laws| Signs { laws, ..Signs::default() };
        let contest = |index: usize| Contest {
            rivals: vec![signs(0), signs(1)],
            right: [Some(0), Some(0), Some(0), Some(1), None][index % 5],
        };
        let contests: Vec<Contest> = (0..500).map(contest).collect();
        let chances = likeliest(&contests).chances(contests[0].rivals.iter());
        assert!((chances[0] - 0.6).abs() < 0.01 && (chances[1] - 0.2).abs() < 0.01, "{chances:?}");
    }
}
