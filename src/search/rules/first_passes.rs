//! First passes that need leave no trace in the output, such as cutting out a part, or wiping away noise.
//!
//! No witness can show such a pass. So plain ones are listed blindly, and each becomes a sketch. Those that shorten the
//! task come first, but one that saves nothing still has its turn.

use super::agenda::Branch;
use super::start::Start;
use super::visit::Visit;
use super::width::{Level, STRIDE, Width};
use super::{pictures, vocabulary};
use crate::grid::{Demonstration, Grid, Task};
use crate::primitives::actions::Action;
use crate::primitives::items::Role;
use crate::primitives::{Named, known};
use crate::program::rules::{Canvas, Clause, Extraction, Pass, Reach, Selection};
use crate::program::term::{Items, Node, Term};
use crate::search::{by_price, hash_of, length};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// Wiping away anything shortens an input, so a pass must save more than this for each cell that it changes.
    const LOSS_BITS: Bits = 3.0;
    /// What a doubling of its saving is worth against its length under the prior.
    const DOUBLING_BITS: Bits = 2.5;
    /// What it counts against a pass that it blanks an input, or loses the outputs' size.
    const WASTE_BITS: Bits = 30.0;
    /// After clauses or a canvas that the outputs bore out, a pass that they do not is far-fetched, and waits until then.
    pub(super) const FAR_FETCHED: Level = 3 * STRIDE;
}
/// Running a pass on one cell, and judging the result.
const CELL_TICKS: Ticks = 130;

impl Visit<'_> {
    pub fn add_first_passes(&mut self, start: &Start, meter: &mut Meter) {
        if !start.passes().is_empty() && self.turn.branch != Branch::FirstPass && self.width.level < *FAR_FETCHED {
            return;
        }
        let (problem, work) = (&start.problem, self.width.work(1.0));
        let pictures = pictures::likeliest(problem, pictures::CANVAS, work, meter);
        let reset: Vec<Pass> = self.reset_canvases(problem, &pictures, meter).into_iter().map(Pass::Start).collect();
        let (canvases, mut passes): (Vec<Pass>, Vec<Pass>) = pictures
            .into_iter()
            .map(|picture| Pass::Start(Canvas::Picture(picture)))
            .partition(|pass| problem.goals.is_empty() && self.gives_the_sizes(start, pass));
        for pass in reset.iter().chain(canvases.iter().take(4 * self.width.few())) {
            self.offer(start, pass, 0.0, self.corrections(start, pass), meter);
            self.follow(start, pass, 0.0, meter);
        }
        let grids: Vec<Grid> = problem.readers.iter().map(|reader| reader.scene.grid.clone()).collect();
        let each = CELL_TICKS * grids.iter().map(|grid| 50 + grid.cells().len() as Ticks).sum::<Ticks>();
        let (most, Some(before)) = ((work / each) as usize, self.task_from(grids)) else { return };
        passes.extend(of_items(start, self.width.level, most, meter));
        let lengths_before = lengths(&before);
        for pass in by_price(passes, Pass::bits).into_iter().take(most) {
            if !problem.spend(meter, each) {
                break;
            }
            let after = start.grids_after(&pass).and_then(|grids| self.task_from(grids));
            let Some(after) = after.filter(|after| !after.inputs().eq(before.inputs())) else { continue };
            let changed: Bits = before.inputs().zip(after.inputs()).map(changed_cells).sum();
            // The earlier grid stays in reach, so neither part can get longer.
            let [inputs, outputs] = lengths(&after);
            let saved =
                (lengths_before[0] - inputs - *LOSS_BITS * changed).max(0.0) + (lengths_before[1] - outputs).max(0.0);
            let sketch = self.sketch(start, [pass, Pass::any()], 0.0);
            let bits = self.prior_bits(&sketch, meter) + if is_wasteful(&before, &after) { *WASTE_BITS } else { 0.0 };
            let key = hash_of((start.key(), after.inputs().collect::<Vec<_>>()));
            self.add(Branch::FirstPass, sketch, key, bits - *DOUBLING_BITS * (1.0 + saved).log2());
        }
    }

    fn gives_the_sizes(&self, start: &Start, pass: &Pass) -> bool {
        let mut pairs = start.problem.readers.iter().zip(self.task.demonstrations());
        pairs.all(|(reader, pair)| pass.apply(reader).is_some_and(|grid| grid.size() == pair.output.size()))
    }

    /// The task with `grids` in place of its inputs.
    fn task_from(&self, mut grids: Vec<Grid>) -> Option<Task> {
        let tests = grids.split_off(self.task.demonstrations().len());
        let pair = |(input, output): (Grid, &Grid)| Demonstration { input, output: output.clone() };
        Task::new(grids.into_iter().zip(self.outputs()).map(pair).collect(), tests).ok()
    }
}

/// Passes that draw the inferred items or a plain stroke of each item, and that erase or cut out the items which pass
/// one of the `most` cheapest tests. Wide visits bring in further kinds, and then the inferred ones too.
fn of_items(start: &Start, level: Level, most: usize, meter: &mut Meter) -> Vec<Pass> {
    let (figure, all) = (Items::of(known::FIGURE), |items: Items| Selection { items, tests: Vec::new() });
    let drawing = |items: Items, stroke: Term| Pass::Paint(vec![Clause::new(all(items), stroke, None, Reach::All)]);
    let inferred = Items::all().filter(|items| items.kind.role == Role::Inferred && !items.kind.takes_a_template());
    let inferred: Vec<Items> = inferred.map(|it| if it.kind.finds_parts() { it.per(&figure) } else { it }).collect();
    let mut passes: Vec<Pass> = inferred.iter().map(|items| drawing(items.clone(), Term::it())).collect();
    let bare = |action: Named<Action>| Term::try_from(Node::Draw(action, vec![None; action.slots.len()])).ok();
    let objects = [Items::of(known::BLOB), figure.clone()];
    let plain = Items::all().filter(|items| items.kind.role == Role::Plain && !objects.contains(items));
    let others = by_price(plain.collect(), Items::bits).into_iter().chain(inferred);
    let (further, level) = ((level - 2 * STRIDE).max(0) as usize, (level - STRIDE).max(STRIDE));
    for items in objects.clone().into_iter().chain(others.take(further)) {
        passes.extend(Named::all().filter_map(bare).map(|stroke| drawing(items.clone(), stroke)));
        for test in vocabulary::plain_tests(&start.problem, items.clone(), Width::new(level), most, meter) {
            let selection = Selection { items: items.clone(), tests: vec![test] };
            passes.push(Pass::Paint(vec![Clause::erasure(selection.clone())]));
            passes.push(Pass::Start(Canvas::Pieces(Extraction::window_on(selection))));
        }
    }
    passes
}

/// Of the inputs, and of the outputs given those.
fn lengths(task: &Task) -> [Bits; 2] {
    let outputs = if task.keeps_size() { length::of_outputs(task) } else { length::of_outputs_by_likeness(task) };
    [length::of_inputs(task), outputs]
}

fn is_wasteful(before: &Task, after: &Task) -> bool {
    after.inputs().any(|input| input.palette().count_ones() == 1) || (before.keeps_size() && !after.keeps_size())
}

/// Where the size changes, the cells off the background that are lost or added.
fn changed_cells((before, after): (&Grid, &Grid)) -> Bits {
    if before.size() == after.size() {
        return before.cells().iter().zip(after.cells()).filter(|(before, after)| before != after).count() as Bits;
    }
    let (had, has) = (before.histogram(), after.histogram());
    let differing = |color: u8| had[usize::from(color)].abs_diff(has[usize::from(color)]);
    before.colors().into_iter().skip(1).map(differing).sum::<u16>().into()
}
