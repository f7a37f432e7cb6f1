//! Hands each part of a sketch to the searcher whose language it is in.

use super::Searcher;
use crate::grid::Task;
use crate::program::prior::Prior;
use crate::program::{Program, Viewed};
use crate::search::rules::Agenda;
use crate::search::{Findings, layers, rules};
use crate::tuning::tunable;
use crate::work::Meter;

tunable! {
    /// The fillings of a first step that the next goes on from.
    const MOST_OPENINGS: usize = 2;
}

/// The searcher that a sketch's programs are credited to.
pub(super) fn searcher_of(sketch: &Program) -> Searcher {
    match sketch {
        Program::Stack(_) => Searcher::Layers,
        Program::Viewed(viewed) => searcher_of(&viewed.program),
        Program::Rules(_) | Program::Models(_) | Program::Continued(_) => Searcher::Rules,
    }
}

/// The best programs that fill the holes of `sketch`. If it is one of rules, it is put on the `agenda`.
pub(super) fn fill(task: &Task, sketch: &Program, prior: &Prior, agenda: &Agenda, meter: &mut Meter) -> Findings {
    match sketch {
        Program::Rules(sketch) if sketch.passes.iter().any(|pass| pass.has_holes()) => {
            rules::go_on(task, Some(sketch), prior, agenda, meter)
        }
        Program::Stack(stack) if sketch.has_holes() => layers::fill(task, stack, prior, meter),
        &Program::Viewed(Viewed { viewpoint, ref program }) => {
            let Some(viewed) = viewpoint.task(task) else { return Findings::default() };
            fill(&viewed, program, prior, agenda, meter)
                .wrapped(|it| Program::Viewed(Viewed { viewpoint, program: it.into() }))
        }
        Program::Continued(steps) => {
            let first = meter.lend(meter.ahead() / 2, |meter| fill(task, &steps.opening, prior, agenda, meter));
            let openings: Vec<Program> =
                first.programs.into_iter().map(|found| found.program).take(*MOST_OPENINGS).collect();
            let mut all = Findings { visited: first.visited, ..Findings::default() };
            for (done, opening) in openings.iter().enumerate() {
                let (Some(rest), left) = (opening.rest_of(task), (openings.len() - done) as u64) else { continue };
                let found = meter
                    .lend(meter.ahead() / left, |meter| fill(&rest, &steps.rest, prior, &Agenda::default(), meter));
                all.visited += found.visited;
                all.programs.extend(found.wrapped(|rest| opening.continued(rest)).programs);
            }
            all
        }
        whole => Findings { programs: vec![whole.clone().into()], ..Findings::default() },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Grid;
    use crate::lab::written;
    use crate::work::TICKS_PER_MILLISECOND;

    const INPUTS: [&str; 4] = [
        "0000000 0110000 0000000 0000300 0000000 0222000 0000000",
        "000000 020000 020010 000000 033300 000000",
        "00000000 00003300 01000000 00000000 02220000 00000010 00000000",
        "0000000 0000020 0333000 0000000 0110000 0000000 0000000",
    ];

    /// Of the task that `program` makes of the inputs, the best first.
    fn fillings(sketch: &str, program: &Program) -> Vec<Program> {
        let [shown @ .., test] = INPUTS.map(Grid::drawn);
        let pair = |input: Grid| crate::grid::Demonstration { output: program.run(&input).remove(0), input };
        let task = Task::new(shown.map(pair).into(), vec![test]).unwrap();
        let mut meter = Meter::new(400 * TICKS_PER_MILLISECOND, usize::MAX);
        let found = fill(&task, &written(sketch), Prior::compiled(), &Agenda::default(), &mut meter).programs;
        found.into_iter().map(|found| found.program).collect()
    }

    /// Asserts that the best filling of `sketch` does what `program` does on a grid that shows no output.
    #[track_caller]
    fn fills(sketch: &str, program: &str) -> String {
        let (program, test) = (written(program), Grid::drawn(INPUTS[3]));
        let found = fillings(sketch, &program);
        let best = found.first().unwrap_or_else(|| panic!("nothing fills {sketch}"));
        assert!(!best.has_holes() && best.run(&test) == program.run(&test), "{best}");
        best.to_string()
    }

    #[test]
    fn tests_inks_slots_strokes_and_kinds_are_filled() {
        let program = "for each blob where area > 1: paint nudged(south, 1) in grey";
        for sketch in [
            "for each blob where ?: paint nudged(south, 1) in grey",
            "for each blob where area > ?: paint nudged(?, 1) in grey",
            "for each blob where ?: paint nudged(?, ?) in ?",
            "for each ? where area > 1: paint ? in grey",
            "for each blob: ?",
        ] {
            fills(sketch, program);
        }
    }

    #[test]
    fn a_coordinate_that_is_no_likely_term_is_solved_for() {
        fills("for each cell: paint remap(?, ?, ?)", "for each cell: paint remap(input, top, top * 2 - left)");
    }

    #[test]
    fn what_is_given_stays_though_the_search_would_never_write_it() {
        let stroke = "over(shift(applySym(it, halfTurn), (0, 1)), shift(boxMiddle, (1, 0)))";
        let clause = |test: &str, ink: &str| format!("for each blob where {test}: paint {stroke} in {ink}");
        let test = "width * width + height > 3";
        assert!(fills(&clause(test, "?"), &clause(test, "pink")).contains(stroke));
        assert!(fills(&clause("?", "?"), &clause("area > 1", "pink")).contains(stroke));
    }

    #[test]
    fn a_filling_has_more_clauses_than_its_sketch_only_if_they_are_cheap() {
        let clauses = |count: usize| {
            let strokes = ["port(north) in red", "port(south) in grey", "port(east) in pink", "port(west) in cyan"];
            let strokes = strokes.iter().chain(&["port(southEast) in brown", "port(northWest) in yellow"]);
            strokes
                .take(count)
                .map(|it| format!("for each blob: paint {it}"))
                .collect::<Vec<_>>()
                .join("\nunder that, ")
        };
        let sketch = "for each blob: paint ? in ?";
        fills(sketch, &clauses(2));
        assert!(fillings(sketch, &written(&clauses(6))).iter().all(|it| it.to_string().lines().count() < 6));
    }

    #[test]
    fn a_hole_in_a_first_pass_is_judged_through_the_next() {
        let rest = "paint itself in background\nthen start from strip(figure)";
        fills(&format!("for each blob where ?: {rest}"), &format!("for each blob where area = 1: {rest}"));
    }

    #[test]
    fn canvases_are_filled() {
        fills("take ? of each blob", "take the cutout of each blob where area = 3, alone");
        let painting = "then for each cell where left = 0: paint itself in";
        fills(
            &format!("start a canvas of size ? in ?\n{painting} ?"),
            &format!("start a canvas of size (2, area(figure)) in background\n{painting} red"),
        );
    }

    #[test]
    fn stacks_views_and_steps_are_filled() {
        let stack = |stencil: &str| format!("stack on black, the size of input\n  grey within {stencil}\n  red tiled");
        fills(&stack("?"), &stack("not(figure)"));
        let steps = |ink: &str| {
            let first = format!("for each blob: paint halo in {ink} on the background");
            format!(
                "under the view transposed:\n  {first}\n  then, with that as the input:\n    for each dot: paint it"
            )
        };
        assert!(fills(&steps("?"), &steps("pink")).starts_with("under the view transposed"));
    }
}
