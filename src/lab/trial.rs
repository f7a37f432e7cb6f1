//! A written program at work on a task, as text.

use crate::grid::{CLEAR, Grid, Task};
use crate::program::Program;
use crate::program::term::{Items, Reader, Term};
use crate::value::fact;

/// A paragraph for each example that `program` gets wrong. Without a `solution` only the demonstrations count.
pub(crate) fn faults(program: &Program, task: &Task, solution: Option<&[Grid]>) -> Vec<String> {
    let outputs = task.demonstrations().iter().map(|pair| &pair.output).chain(solution.unwrap_or_default());
    let fault = |((label, input), expected): ((String, &Grid), &Grid)| match program.run(input).first() {
        Some(actual) if actual == expected => None,
        Some(actual) => {
            Some(format!("\n{label}: the output, what is expected, and its wrong cells\n{}", beside(actual, expected)))
        }
        None => Some(format!("\n{label}: no output")),
    };
    labelled(task).zip(outputs).filter_map(fault).collect()
}

/// The value of `term` for each item of each input, on its commonest colour.
pub(crate) fn columns(task: &Task, items: &Items, term: &Term) -> String {
    let mut lines = vec![format!("{term}: {}, {:.1} bits", term.ty(), term.bits())];
    for (label, input) in labelled(task) {
        let reader = Reader::new(input.into(), input.commonest());
        let shown = |fact| {
            reader.interned.value(term.ty(), fact).map_or_else(|| fact::show(term.ty(), fact), |it| it.to_string())
        };
        let facts = reader.column(items, term);
        lines.push(label);
        lines.extend(
            reader
                .split(items)
                .items
                .iter()
                .zip(&*facts)
                .map(|(item, &fact)| format!("  at {}: {}", item.corner, shown(fact))),
        );
    }
    lines.join("\n")
}

fn labelled(task: &Task) -> impl Iterator<Item = (String, &Grid)> {
    let shown = (1..).zip(task.demonstrations()).map(|(number, pair)| (format!("demonstration {number}"), &pair.input));
    shown.chain((1..).zip(task.test_inputs()).map(|(number, input)| (format!("test {number}"), input)))
}

fn beside(actual: &Grid, expected: &Grid) -> String {
    let wrong = actual.zip(expected, |actual, expected| if actual == expected { CLEAR } else { actual });
    let texts: Vec<String> =
        [actual, expected].into_iter().chain(&wrong).map(|grid| format!("{grid:?}").replace(['<', '>'], "")).collect();
    let row = |row: usize| {
        let cells = |text: &String| {
            text.split(' ').nth(row).map_or_else(|| " ".repeat(text.find(' ').unwrap_or(text.len())), str::to_owned)
        };
        texts.iter().map(|text| format!("  {}", cells(text))).collect::<String>()
    };
    (0..actual.size().i.max(expected.size().i) as usize).map(row).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;
    use crate::program::parse;

    #[test]
    fn shows_the_wrong_cells() {
        let task = Task::drawn(&[("100", "200"), ("003", "004")], "010");
        let faults = faults(&written("for each blob: paint itself in red"), &task, Some(&[Grid::drawn("020")]));
        assert_eq!(faults, ["\ndemonstration 2: the output, what is expected, and its wrong cells\n  002  004  ..2"]);
    }

    #[test]
    fn shows_a_column() {
        let shown = columns(
            &Task::drawn(&[("00011", "0")], "0"),
            &parse::items("blob").unwrap(),
            &parse::term("area").unwrap(),
        );
        assert_eq!(shown, "area: Int, 2.0 bits\ndemonstration 1\n  at (0, 3): 2\ntest 1");
    }
}
