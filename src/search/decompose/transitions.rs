//! The paper's `transitions`: the consistent changes to a model and the lengths that they lead to, the best first.

use rustc_hash::FxHashSet;

use super::proposals::{EXPRESSIONS, Idea, Proposal, Proposer};
use super::site::Site;
use super::state::{State, Workspace};
use crate::primitives::patterns::Role;
use crate::program::{Model, Path, Place, Scope, Side};
use crate::value::{Base, Type};
use crate::work::Meter;

/// A gain below this is rounding.
const TOLERANCE: f64 = 1e-6;
/// Transitions evaluated that do not compress.
const UPHILL: usize = 4;
/// A proposal is at most this deep, with its wrappers and eager parts.
const PROPOSAL_DEPTH: u32 = 8;

#[derive(Clone)]
pub(super) struct Change {
    pub side: Side,
    pub path: Path,
    pub model: Model,
}

#[derive(Clone)]
pub(super) struct Transition {
    pub change: Change,
    pub idea: Idea,
    /// The normalised length that it leads to.
    pub length: f64,
    pub precedence: Precedence,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Compressive,
    /// Fixing a choice or a part of the input opens nothing new and may close something, so it is done last.
    Deferred,
    /// A pattern that does not compress, though its parts may. The tree branches on it, and a rollout never takes it.
    Uphill,
}

/// `None` if the meter stops it.
pub(super) fn transitions(workspace: &mut Workspace, state: &State, meter: &mut Meter) -> Option<Vec<Transition>> {
    let mut estimated = estimates(workspace, state, meter)?;
    sort(&mut estimated);
    let mut ideas = FxHashSet::default();
    estimated.retain(|transition| ideas.insert(transition.idea));
    let downhill = estimated.partition_point(|transition| transition.precedence != Precedence::Uphill);
    estimated.truncate(workspace.parameters.k_t.min(downhill + UPHILL));

    let mut evaluated = Vec::new();
    for transition in estimated {
        let Change { side, path, model } = transition.change.clone();
        let next = workspace.describe(state.model.replaced(side, path, model));
        let is_kept = |&length: &f64| length < state.length - TOLERANCE || transition.precedence == Precedence::Uphill;
        evaluated
            .extend(next.map(|next| next.length).filter(is_kept).map(|length| Transition { length, ..transition }));
        workspace.settle(meter).then_some(())?;
    }
    sort(&mut evaluated);
    meter.running().then_some(evaluated)
}

/// The transitions at every site, with lengths estimated from the present descriptions.
fn estimates(workspace: &mut Workspace, state: &State, meter: &mut Meter) -> Option<Vec<Transition>> {
    let mut estimated = Vec::new();
    let data: f64 = state.readings[..workspace.outputs.len()].iter().map(|readings| readings[0].length).sum();
    let mut proposer = Proposer::new(workspace, state, meter)?;
    for side in [Side::Output, Side::Input] {
        let scope = if side == Side::Input { Scope::default() } else { Scope::of(&state.model.input) };
        let (size, _) = scope.measure(state.model.side(side));
        for place in state.model.side(side).places().iter().filter(|place| is_open(side, place)) {
            let site = Site::at(proposer.workspace, state, side, place);
            let (old_size, old_leaves) = scope.measure(place.model);
            for Proposal { model, idea } in submodels(&mut proposer, &site, place, meter) {
                proposer.workspace.settle(meter).then_some(())?;
                // An order may lead to descriptions that are not among the best now, so it cannot be estimated.
                let new_data =
                    if place.ty == Type::ORDER { Some(0.0) } else { site.estimate(proposer.workspace, &model) };
                let Some(new_data) = new_data else { continue };
                let (new_size, new_leaves) = scope.measure(&model);
                let syntax = Scope::syntax_bits(size - old_size + new_size) - Scope::syntax_bits(size);
                let length = state.length + new_data - data
                    + proposer.workspace.model_share(side, syntax + new_leaves - old_leaves);
                let length =
                    length + proposer.workspace.call_share(&model) - proposer.workspace.call_share(place.model);
                let precedence = precedence(side, place, &model, length < state.length - TOLERANCE);
                let change = Change { side, path: place.path, model };
                estimated.extend(precedence.map(|precedence| Transition { change, idea, length, precedence }));
            }
        }
    }
    Some(estimated)
}

fn precedence(side: Side, place: &Place, model: &Model, compresses: bool) -> Option<Precedence> {
    if !compresses {
        // Numbers are wrapped already; only a grid hides parts that no expression reaches.
        let opens_a_grid = matches!(model, Model::Pattern(_)) && place.ty.base.widened() == Base::Sprite;
        return opens_a_grid.then_some(Precedence::Uphill);
    }
    let only_fixes = model.is_constant() && (side == Side::Input || place.role == Role::Choice);
    Some(if only_fixes { Precedence::Deferred } else { Precedence::Compressive })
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

fn submodels(proposer: &mut Proposer, site: &Site, place: &Place, meter: &mut Meter) -> Vec<Proposal> {
    // These decide how a grid is parsed and not how it is generated, so the output has no use for their values.
    if [Type::ORDER, Type::SEGMENTATION].contains(&site.ty) {
        let distribution = proposer.workspace.machine.distribution(site.examples[0][0].drawn);
        let choices = distribution.samples(if site.side == Side::Input { usize::MAX } else { 0 });
        return choices.into_iter().map(|choice| Proposal::leaf(site, Model::constant(choice))).collect();
    }
    if *place.model != Model::Unknown {
        return proposer.leaves(site, EXPRESSIONS).into_iter().map(|leaf| Proposal::leaf(site, leaf)).collect();
    }
    if site.is_free(&mut proposer.workspace.machine) {
        return Vec::new();
    }
    let mut proposals = proposer.proposals(site, proposer.workspace.parameters.s_d, meter);
    // On the input a constant is worth having only to choose between descriptions.
    if site.side == Side::Input && site.examples.iter().all(|slots| slots.len() == 1) {
        proposals.retain(|proposal| !proposal.model.is_constant());
    }
    proposals
}

fn sort(transitions: &mut [Transition]) {
    transitions.sort_by(|a, b| a.precedence.cmp(&b.precedence).then(a.length.total_cmp(&b.length)));
}
