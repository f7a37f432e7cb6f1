//! What follows the search: pruning a solution, finding its rivals for the second attempt, and handing on what is left.

use super::proposals::Proposer;
use super::site::Site;
use super::state::Workspace;
use crate::grid::Task;
use crate::primitives::patterns::Role;
use crate::program::{Gap, Model, Opening, Path, Place, Program, Side, TaskModel};
use crate::value::Base;
use crate::work::Meter;

/// Expressions tried in place of each one in a solution.
const RIVAL_EXPRESSIONS: usize = 4;
/// The outermost unfinished pictures that are handed on.
const GAPS: usize = 2;

/// The paper's pruning phase: each part of the input model that the predictions do not need becomes unknown.
pub(super) fn prune(workspace: &mut Workspace, solution: &TaskModel, attempts: usize) -> TaskModel {
    let used = solution.output.variables();
    let answered = |workspace: &mut Workspace, model: &TaskModel| workspace.answers(model).iter().flatten().count();
    let tests_answered = answered(workspace, solution);
    let mut pruned = solution.clone();
    let mut removed = Vec::new();
    for place in solution.input.places().iter().filter(|place| *place.model != Model::Unknown) {
        if used.iter().any(|variable| variable.is_below(place.path))
            || removed.iter().any(|&gone| place.path.is_below(gone))
        {
            continue;
        }
        let simpler = pruned.replaced(Side::Input, place.path, Model::Unknown);
        if workspace.attempts_needed(&simpler).is_some_and(|needed| needed <= attempts)
            && answered(workspace, &simpler) >= tests_answered
        {
            pruned = simpler;
            removed.push(place.path);
        }
    }
    pruned
}

/// Solutions that differ from `solution` in one leaf of the output. The demonstrations cannot tell them apart, but a
/// test input may.
pub(super) fn rivals(workspace: &mut Workspace, solution: &TaskModel, meter: &mut Meter) -> Option<Vec<TaskModel>> {
    let state = workspace.describe(solution.clone())?;
    let mut proposer = Proposer::new(workspace, &state, meter)?;
    let mut rivals = Vec::new();
    for place in solution.output.places().iter().filter(|place| matches!(place.model, Model::Expression(_))) {
        let site = Site::at(proposer.workspace, &state, Side::Output, place);
        let leaves = proposer.leaves(&site, RIVAL_EXPRESSIONS).into_iter().filter(|leaf| leaf != place.model);
        rivals.extend(leaves.map(|leaf| solution.replaced(Side::Output, place.path, leaf)));
    }
    rivals.retain(|rival| workspace.attempts_needed(rival) == Some(1));
    Some(rivals)
}

/// What other searchers might finish of an unfinished model. A picture that it leaves unfinished is a task of its own.
/// Other unknowns, such as a colour or a position for each object, are guessed, for a further step to put right.
pub(super) fn openings(task: &Task, model: &TaskModel) -> Vec<Opening> {
    let is_picture = |place: &&Place| place.ty.depth == 0 && place.ty.base.widened() == Base::Sprite;
    let sizes = |side: Side, path: Path| -> Option<Vec<_>> {
        let pairs = task.demonstrations().iter();
        pairs.map(|pair| Some(model.part(side, path, &pair.input, Some(&pair.output))?.grid()?.size())).collect()
    };
    let (inputs, outputs) = (model.input.places(), model.output.places());
    let gap = |place: &Place| {
        let wanted = sizes(Side::Output, place.path)?;
        // A picture as large as the output is no smaller a problem.
        task.demonstrations().iter().zip(&wanted).any(|(pair, &size)| size != pair.output.size()).then_some(())?;
        let mut known = inputs[1..].iter().filter(is_picture).map(|place| place.path);
        let known = known.find(|&path| sizes(Side::Input, path).as_ref() == Some(&wanted));
        let mut models = model.replaced(Side::Output, place.path, Model::Unknown);
        if known.is_none() && models.output.variables().iter().all(|&variable| variable == Path::ROOT) {
            models.input = Model::Unknown;
        }
        Some(Opening::Gap(Gap { models, unknown: place.path, is_mask: place.ty.base == Base::Mask, known }))
    };
    let is_open = |place: &&Place| place.model.has_unknown() && place.role != Role::Derived;
    let unknowns = outputs[1..].iter().filter(is_picture).filter(is_open);
    unknowns.filter_map(gap).take(GAPS).chain([Opening::Step(Program::Models(model.clone()))]).collect()
}
