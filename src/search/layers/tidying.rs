//! Plain steps that rework an input, listed without a look at the outputs.

use super::pool::Pool;
use super::steps::Kind;
use crate::grid::Task;
use crate::program::Program;
use crate::program::stack::{Axis, Layer, Length, Piece, Placement, Scaling, Size, Stack};
use crate::program::term::{Term, Variable};
use crate::scene::Background;
use crate::work::Meter;

/// Up to `most` stacks of one piece, the cheapest first. Each piece is left where it was, or is all of its canvas.
pub(crate) fn plain_steps(task: &Task, most: usize, meter: &mut Meter) -> Vec<Program> {
    let (background, figure) = (Background::safest(task), Variable::Figure(0).term());
    let stack = |term: &Term, placement, canvas: &Term| {
        let [height, width] = Axis::BOTH.map(|axis| Length { of: canvas.clone(), axis, scaling: Scaling::NONE });
        let layer = Layer { paint: Piece { term: term.clone(), placement }, stencils: Vec::new() };
        Program::Stack(Stack { background, size: Size { height, width }, layers: vec![layer] })
    };
    let (mut pool, mut steps) = (Pool::new(task, background), Vec::new());
    let mut listed = pool.len();
    while steps.len() < most && meter.running() && pool.grow(meter).is_some() {
        for column in (listed..pool.len()).filter(|&column| pool.column(column).kind == Kind::Picture) {
            let term = pool.term(column);
            let mut sizes = pool.values(column).zip(task.inputs());
            if sizes.any(|(value, input)| value.grid().is_some_and(|sprite| sprite.size() != input.size())) {
                steps.push(stack(&term, Placement::CORNER, &term));
            }
            steps.push(stack(&term, Placement::InPlace, &figure));
        }
        listed = pool.len();
    }
    steps.truncate(most);
    steps
}
