//! The paper's `transitions`: the consistent changes to a model that shorten its description, the best first.

use super::proposals::{EXPRESSIONS, Proposer};
use super::site::Site;
use super::state::{State, Workspace};
use crate::primitives::patterns::Role;
use crate::program::{Model, Path, Place, Scope, Side};
use crate::work::Meter;

/// A gain below this is rounding.
pub(super) const TOLERANCE: f64 = 1e-6;
/// A proposal is at most this deep, with its wrappers and eager parts.
const PROPOSAL_DEPTH: u32 = 8;

#[derive(Clone, PartialEq)]
pub(super) struct Change {
    pub side: Side,
    pub path: Path,
    pub model: Model,
}

#[derive(Clone)]
pub(super) struct Transition {
    pub change: Change,
    /// The normalised length that it leads to.
    pub length: f64,
    /// Fixing a choice or a part of the input opens nothing new and may close something, so it is done last.
    pub is_deferred: bool,
}

/// `None` if the meter stops it.
pub(super) fn transitions(workspace: &mut Workspace, state: &State, meter: &mut Meter) -> Option<Vec<Transition>> {
    let mut estimated = Vec::new();
    let mut proposer = Proposer::new(workspace, state, meter)?;
    for side in [Side::Output, Side::Input] {
        let scope = if side == Side::Input { Scope::default() } else { Scope::of(&state.model.input) };
        let (size, _) = scope.measure(state.model.side(side));
        for place in state.model.side(side).places().iter().filter(|place| is_open(side, place)) {
            let site = Site::at(proposer.workspace, state, side, place);
            let demonstrations = &state.readings[..proposer.workspace.outputs.len()];
            let data: f64 = demonstrations.iter().map(|readings| readings[0].length).sum();
            let (old_size, old_leaves) = scope.measure(place.model);
            for model in submodels(&mut proposer, &site, place, meter) {
                let is_deferred = model.is_constant() && (side == Side::Input || place.role == Role::Choice);
                // A choice may lead to descriptions that are not among the best now, so it cannot be estimated.
                let is_choice = place.role == Role::Choice && model.is_constant();
                let Some(new_data) = site.estimate(proposer.workspace, &model).or(is_choice.then_some(0.0)) else {
                    continue;
                };
                let (new_size, new_leaves) = scope.measure(&model);
                let syntax = Scope::syntax_bits(size - old_size + new_size) - Scope::syntax_bits(size);
                let length = state.length + new_data - data
                    + proposer.workspace.model_share(side, syntax + new_leaves - old_leaves);
                if length < state.length - TOLERANCE {
                    estimated.push(Transition {
                        change: Change { side, path: place.path, model },
                        length,
                        is_deferred,
                    });
                }
                meter.spend(proposer.workspace.machine.take_work()).then_some(())?;
            }
        }
    }
    sort(&mut estimated);
    drop_equivalents(&mut estimated);
    estimated.truncate(workspace.parameters.k_t);

    let mut evaluated = Vec::new();
    for transition in estimated {
        let Change { side, path, model } = transition.change.clone();
        let next = workspace.describe(state.model.replaced(side, path, model));
        let shorter = next.map(|next| next.length).filter(|&length| length < state.length - TOLERANCE);
        evaluated.extend(shorter.map(|length| Transition { length, ..transition }));
        meter.spend(workspace.machine.take_work()).then_some(())?;
    }
    sort(&mut evaluated);
    meter.running().then_some(evaluated)
}

/// Input patterns stay, since the output may refer to their parts. An output constant may give way to a variable.
fn is_open(side: Side, place: &Place) -> bool {
    let is_replaceable = match place.model {
        Model::Unknown => true,
        Model::Pattern(_) => side == Side::Output,
        Model::Expression(_) => side == Side::Output && place.model.is_constant(),
    };
    is_replaceable && place.role != Role::Derived && place.path.length() + PROPOSAL_DEPTH < Path::MAX_LENGTH
}

fn submodels(proposer: &mut Proposer, site: &Site, place: &Place, meter: &mut Meter) -> Vec<Model> {
    if *place.model != Model::Unknown {
        return proposer.leaves(site, EXPRESSIONS);
    }
    if site.is_free(&mut proposer.workspace.machine) {
        return Vec::new();
    }
    let mut models = proposer.proposals(site, proposer.workspace.parameters.s_d, meter);
    if site.side == Side::Input && site.examples.iter().all(|slots| slots.len() == 1) {
        models.retain(|model| !model.is_constant());
    }
    if site.ty == crate::value::Type::ORDER {
        let choices = proposer.workspace.machine.distribution(site.examples[0][0].drawn).samples(usize::MAX);
        models = choices.into_iter().map(Model::constant).collect();
    }
    models
}

fn sort(transitions: &mut [Transition]) {
    transitions.sort_by(|a, b| a.is_deferred.cmp(&b.is_deferred).then(a.length.total_cmp(&b.length)));
}

/// Of the transitions that reach one length at one place, as segmentations that agree do, the first is enough.
fn drop_equivalents(transitions: &mut Vec<Transition>) {
    let place = |transition: &Transition| (transition.change.side, transition.change.path);
    transitions
        .dedup_by(|later, first| !later.is_deferred && place(later) == place(first) && later.length == first.length);
}
