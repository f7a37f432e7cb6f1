//! Pictures that hold all the cells which have to change. Each makes a sketch whose clauses stay within it, so that the
//! witnesses need not mind what a stroke does outside.

use rustc_hash::FxHashSet;

use super::agenda::Branch;
use super::pictures;
use super::problem::{Goal, Problem};
use super::start::Start;
use super::visit::Visit;
use crate::grid::Mask;
use crate::program::prior::Context;
use crate::program::rules::{Clause, Pass};
use crate::program::term::{Node, Reader, Term, Variable};
use crate::search::{by_price, hash_of};
use crate::tuning::tunable;
use crate::value::bits::Bits;
use crate::work::{Meter, Ticks};

tunable! {
    /// What it is worth to a clip to leave half as many cells that stay.
    const HALVING_BITS: Bits = 3.0;
    /// What a clip's rating counts for in the outlook of the bare `?` within it.
    const RATING_WEIGHT: Bits = 0.4;
}

impl Visit<'_> {
    /// Adds `pass` with each likely clip in the clauses that are open. `problem` is what those have to do.
    pub fn add_clips(&mut self, start: &Start, pass: &Pass, problem: &Problem, meter: &mut Meter) {
        let is_given = self.turn.branch == Branch::Given;
        let clips =
            holding(problem, if is_given { self.width.focused().work(1.0) } else { self.width.work(0.25) }, meter);
        for (rank, (bits, clip)) in clips.into_iter().take(self.width.few()).enumerate() {
            let within = |clause: &Clause| match clause.has_holes() {
                true => Clause { clip: Some(clip.clone()), ..clause.clone() },
                false => clause.clone(),
            };
            let sketch = self.sketch(start, [pass.with_clauses(pass.clauses().iter().map(within).collect())], 0.0);
            let key = hash_of(&sketch.rules);
            // A clip that is the only hole has been tried in turn.
            if !sketch.rules.terms().any(Term::has_holes) {
                return;
            }
            match is_given {
                true => self.add(Branch::Given, sketch, key, self.turn.outlook + (rank as Bits - 1.5) / 4.0),
                false => self.add(Branch::Kind, sketch, key, *RATING_WEIGHT * bits - 2.0 * self.turn.weight.log2()),
            }
        }
    }
}

/// The pictures that have all changed cells, the best for their price first. None is what a reach would say.
fn holding(problem: &Problem, work: Ticks, meter: &mut Meter) -> Vec<(Bits, Term)> {
    let grids = || problem.readers.iter().zip(&problem.goals);
    let kept = |cells: &dyn Fn(&Reader, &Goal) -> Option<Mask>| -> Option<Vec<Mask>> {
        grids().map(|(reader, goal)| Some(cells(reader, goal)? & goal.kept)).collect()
    };
    let reaches: [fn(&Reader) -> Mask; 3] = [|it| it.scene.whole, |it| it.scene.empty(), |it| it.scene.foreground];
    let mut seen: FxHashSet<Vec<Mask>> = reaches.iter().filter_map(|reach| kept(&|it, _| Some(reach(it)))).collect();
    let all: i32 = problem.goals.iter().map(|goal| goal.kept.count()).sum();
    let rated = |clip: Term| {
        let holds = |reader: &Reader, goal: &Goal| {
            reader.scene.charge(600);
            reader.value(&clip)?.cells().filter(|cells| cells.covers(&goal.changed))
        };
        let kept = kept(&holds).filter(|kept| seen.insert(kept.clone()))?;
        let share = (1 + kept.iter().map(Mask::count).sum::<i32>()) as Bits / (1 + all) as Bits;
        // One that has nothing else is a stroke.
        kept.iter().any(|cells| !cells.is_empty()).then(|| (clip.bits() + *HALVING_BITS * share.log2(), clip))
    };
    let listed = pictures::likeliest(problem, Context::of_clause("clip"), work, meter);
    by_price(listed.into_iter().filter(is_about_no_item).filter_map(rated).collect(), |it| it.0)
}

fn is_about_no_item(term: &Term) -> bool {
    match term.node() {
        Node::Constant(..) | Node::Pattern(_) => true,
        Node::Variable(variable) => *variable != Variable::It,
        Node::Call { arguments: parts, .. } | Node::List(parts) => parts.iter().all(is_about_no_item),
        _ => false,
    }
}
