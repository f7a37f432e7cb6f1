//! What follows the search: pruning a solution, and finding its rivals for the second attempt.

use super::proposals::Proposer;
use super::site::Site;
use super::state::Workspace;
use crate::program::{Model, Side, TaskModel};
use crate::work::Meter;

/// Expressions tried in place of each one in a solution.
const RIVAL_EXPRESSIONS: usize = 4;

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
