//! Dreams: new tasks made by changing programs that were found, and running them on inputs at hand.
//!
//! The share of dreams that the search recovers measures it without using up real tasks.

use fastrand::Rng;

use super::random::Random;
use crate::grid::{Demonstration, Grid, MAX_SIDE, Task, Vector, vector};
use crate::program::Program;
use crate::program::parse;
use crate::program::rules::{Clause, Pass};
use crate::program::term::{Node, Term};
use crate::value::Type;
use crate::value::bits::Bits;

/// No term that is dreamed for a slot costs more.
const DEAREST_TERM: Bits = 20.0;
const TRIES_FOR_EACH: usize = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// Up to this many slots get other terms, and at least one unless it is 0.
    pub slots: usize,
    /// How many programs follow one another.
    pub steps: usize,
    /// If given, inputs are crowded together into grids of about this side.
    pub side: Option<i32>,
}

pub(crate) struct Dream {
    pub program: Program,
    pub task: Task,
    pub solution: Vec<Grid>,
}

/// Up to `count` dreams, from tasks and the programs that solve them. A seed always gives the same.
pub(crate) fn dreams(found: &[(&Task, &Program)], recipe: Recipe, count: usize, seed: u64) -> Vec<Dream> {
    let mut random = Random(Rng::with_seed(seed));
    let attempt = |_| {
        let &(task, first) = random.0.choice(found)?;
        let changed = with_other_slots(first, recipe.slots, &mut random)?;
        let program = (1..recipe.steps)
            .try_fold(changed, |so_far, _| Some(so_far.continued(random.0.choice(found)?.1.clone())))?;
        let inputs = task
            .inputs()
            .map(|input| recipe.side.map_or_else(|| input.clone(), |side| crowded(input, task, side, &mut random.0)));
        let dream = Dream::of(program, inputs.collect(), task.demonstrations().len())?;
        let is_new = |pair: &Demonstration| !first.run(&pair.input).contains(&pair.output);
        (recipe.slots + recipe.steps == 1 || dream.task.demonstrations().iter().all(is_new)).then_some(dream)
    };
    (0..count.saturating_mul(TRIES_FOR_EACH)).filter_map(attempt).take(count).collect()
}

impl Dream {
    /// `None` unless the program does something to every input, and leaves something.
    pub fn of(program: Program, inputs: Vec<Grid>, demonstrations: usize) -> Option<Dream> {
        let is_telling = |input: &Grid, output: &Grid| output != input && output.palette().count_ones() > 1;
        let output = |input: &Grid| program.run(input).into_iter().next().filter(|output| is_telling(input, output));
        let mut outputs: Vec<Grid> = inputs.iter().map(output).collect::<Option<_>>()?;
        let (solution, tests) = (outputs.split_off(demonstrations), inputs[demonstrations..].to_vec());
        let pairs = inputs.into_iter().zip(outputs).map(|(input, output)| Demonstration { input, output });
        Some(Dream { task: Task::new(pairs.collect(), tests).ok()?, program, solution })
    }
}

fn with_other_slots(program: &Program, most: usize, random: &mut Random) -> Option<Program> {
    let mut program = program.clone();
    for _ in 0..random.0.usize(most.min(1)..=most) {
        let Program::Rules(rules) = &mut program else { return None };
        let (Pass::Paint(clauses) | Pass::PaintPieces(clauses, _)) = random.0.choice(rules.passes.iter_mut())? else {
            return None;
        };
        change_a_slot(random.0.choice(clauses.iter_mut())?, random)?;
    }
    Some(program)
}

/// The slot is one of the stroke's action, or of the constructor that defines it, or else the ink.
fn change_a_slot(clause: &mut Clause, random: &mut Random) -> Option<()> {
    let Node::Draw(action, terms) = clause.stroke.node() else { return None };
    let expanded = parse::definition(*action, terms).and_then(Result::ok).filter(|_| random.0.bool());
    let Node::Draw(action, mut terms) = expanded.unwrap_or_else(|| clause.stroke.clone()).into() else { return None };
    let slot = random.0.usize(..=terms.len());
    let ty = action.slots.get(slot).map_or(Type::COLOR, |slot| slot.holds.ty());
    let term = Some(random.term(ty, 2).filter(|term| term.bits() <= DEAREST_TERM)?);
    *terms.get_mut(slot).unwrap_or(&mut clause.ink) = term;
    clause.stroke = Term::try_from(Node::Draw(action, terms)).ok()?;
    Some(())
}

/// `input` in the corner of a larger grid, and other inputs of its task wherever there is room.
fn crowded(input: &Grid, task: &Task, side: i32, rng: &mut Rng) -> Grid {
    let size = vector(rng.i32(side - 2..=side + 2), rng.i32(side - 2..=side + 2))
        .max_each(input.size())
        .min_each(Vector::ONE * MAX_SIDE);
    let (mut grid, slot) = (Grid::filled(size, input.commonest()), input.size() + Vector::ONE);
    let fitting: Vec<&Grid> =
        task.inputs().filter(|other| slot.contains(other.size()) && other.commonest() == input.commonest()).collect();
    for place in vector((size.i + 1) / slot.i, (size.j + 1) / slot.j).positions() {
        grid.draw(place.times_each(slot), rng.choice(&fitting).filter(|_| place != Vector::ZERO).unwrap_or(&input));
    }
    grid
}
