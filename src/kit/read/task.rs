//! Taking one task, or one solution, out of its JSON.

use anyhow::{Context, Result, bail};

use crate::grid::{CLEAR, Demonstration, Grid, MAX_SIDE, Task, Vector};
use crate::kit::json::{Floats, Json};

/// The keys of the demonstrations and of the tests: the usual ones, and those of the ARC Prize Foundation's export.
pub(super) const PARTS: [[&str; 2]; 2] = [["train", "test"], ["fewshots", "question"]];

/// An item or what is wrong with it, and a line for each part of it that was lost.
type Salvaged<Item> = (Result<Item, String>, Vec<String>);

fn salvage<Item>(read: impl FnOnce(&mut Vec<String>) -> Result<Item>) -> Salvaged<Item> {
    let mut losses = Vec::new();
    match read(&mut losses) {
        Ok(item) => (Ok(item), losses),
        Err(error) => (Err(format!("{error:#}")), Vec::new()),
    }
}

/// Sets and tasks may themselves be named `train` or `test`, so the key alone does not tell.
pub(super) fn is_task(value: &Json) -> bool {
    let is_row = |item: &Json| is_task(item) || item.members().iter().any(|(_, member)| is_task(member));
    let is_pair = |item: &Json| matches!(item, Json::Object(_)) && !is_row(item) && item.get("attempt_1").is_none();
    let holds_pairs = |key| matches!(value.get(key), Some(Json::List(items)) if items.first().is_none_or(is_pair));
    parts(value).into_iter().any(holds_pairs)
}

/// Whether any of a task's pairs has an input, as the `train` and `test` lists of a log do not.
pub(super) fn has_an_input(task: &Json) -> bool {
    parts(task).iter().filter_map(|part| task.get(part)).flat_map(Json::items).any(|pair| pair.get("input").is_some())
}

fn parts(task: &Json) -> [&'static str; 2] {
    PARTS.into_iter().find(|keys| keys.iter().all(|key| task.get(key).is_some())).unwrap_or(PARTS[0])
}

/// The shape of a task that is past reading is unknown, and most have one test input.
pub(super) fn test_count(task: &Json) -> usize {
    pairs(task, parts(task)[1]).map_or(1, <[Json]>::len)
}

/// A bad demonstration is left out, as long as a sound one remains.
pub(super) fn task(value: &Json) -> Salvaged<Task> {
    let [shown, asked] = parts(value);
    salvage(|losses| {
        let (mut demonstrations, mut faults) = (Vec::new(), Vec::new());
        for (number, pair) in (1..).zip(pairs(value, shown)?) {
            let grid = |side| side_of(pair, side, grid).with_context(|| format!("{shown} pair {number}, {side}"));
            match grid("input").and_then(|input| Ok(Demonstration { input, output: grid("output")? })) {
                Ok(demonstration) => demonstrations.push(demonstration),
                Err(fault) => faults.push(fault),
            }
        }
        if demonstrations.is_empty() && !faults.is_empty() {
            return Err(faults.remove(0));
        }
        losses.extend(faults.iter().map(|fault| format!("a demonstration is left out: {fault:#}")));
        let input =
            |(number, pair)| side_of(pair, "input", grid).with_context(|| format!("{asked} pair {number}, input"));
        Task::new(demonstrations, (1..).zip(pairs(value, asked)?).map(input).collect::<Result<_>>()?)
    })
}

/// The test outputs that a task carries, if it carries any.
pub(super) fn solution_within(task: &Json) -> Option<Salvaged<Vec<Grid>>> {
    let asked = parts(task)[1];
    let has_output = |pair: &Json| pair.get("output").is_some_and(|output| *output != Json::Null);
    let tests = pairs(task, asked).ok().filter(|tests| tests.iter().any(has_output))?;
    Some(outputs(tests, |number, pair| {
        side_of(pair, "output", output).with_context(|| format!("{asked} pair {number}, output"))
    }))
}

/// A list of test outputs.
pub(super) fn solution(list: &Json) -> Salvaged<Vec<Grid>> {
    if list.items().is_empty() {
        return salvage(|_| bail!("{list} with no grid in it"));
    }
    outputs(list.items(), |number, grid| output(grid).with_context(|| format!("test output {number}")))
}

fn outputs(items: &[Json], read: impl Fn(usize, &Json) -> Result<Grid>) -> Salvaged<Vec<Grid>> {
    salvage(|losses| {
        let grids: Vec<Grid> = (1..).zip(items).map(|(number, item)| read(number, item)).collect::<Result<_>>()?;
        for (number, _) in (1..).zip(&grids).filter(|(_, grid)| !grid.is_full()) {
            losses.push(format!("test output {number} is over {MAX_SIDE} cells a side, so it counts as a miss"));
        }
        Ok(grids)
    })
}

/// No `Grid` holds an output that is too large, so a clear cell, which no attempt equals, stands in for it.
fn output(value: &Json) -> Result<Grid> {
    let width = |row: &Json| if let Json::Row(cells) = row { cells.len() } else { row.items().len() };
    let rows = value.items();
    let first_width = rows.first().map_or(0, width);
    let is_rectangle = first_width > 0 && rows.iter().all(|row| width(row) == first_width);
    let is_too_large = is_rectangle && rows.len().max(first_width) > MAX_SIDE as usize;
    if is_too_large { Ok(Grid::filled(Vector::ONE, CLEAR)) } else { grid(value) }
}

fn grid(value: &Json) -> Result<Grid> {
    value.grid(Floats::Accepted)
}

fn pairs<'a>(task: &'a Json, part: &str) -> Result<&'a [Json]> {
    refuse_repeats(task)?;
    match task.get(part) {
        Some(Json::List(pairs)) => Ok(pairs),
        Some(other) => bail!("{part:?} is {other}, where a list of pairs belongs"),
        None => bail!("{task} with no {part:?}"),
    }
}

fn side_of(pair: &Json, side: &str, read: fn(&Json) -> Result<Grid>) -> Result<Grid> {
    refuse_repeats(pair)?;
    read(pair.get(side).context("missing")?)
}

fn refuse_repeats(object: &Json) -> Result<()> {
    object.repeated_key().map_or(Ok(()), |key| bail!("the key {key:?} occurs twice"))
}
