//! Monte Carlo tree search over models, with greedy descents as rollouts.
//!
//! Most transitions commute, so children that only took them in another order would all descend to one model. Each
//! child therefore bans the transitions of the siblings before it: the subtrees are disjoint, and no rollout repeats.
//! Nodes hold plain models and no interned value, so the workspace may forget at any time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::proposals::Idea;
use super::state::Workspace;
use super::transitions::{Change, Precedence, Transition, transitions};
use crate::program::TaskModel;
use crate::search::Step;
use crate::work::Meter;

/// Beyond this, memo tables cost more in cache misses and pauses than they save.
const MEMO_BYTES: usize = 192 << 20;
/// About what a node, or a remembered transition, holds.
const NODE_BYTES: usize = 600;
const TRANSITION_BYTES: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(usize);

const ROOT: NodeId = NodeId(0);

struct Node {
    model: TaskModel,
    length: f64,
    /// The parent, and the change that led here from it.
    from: Option<(NodeId, Change)>,
    /// The ideas of the elder siblings. The ancestors' bans hold too.
    bans: Vec<Idea>,
    children: Vec<NodeId>,
    visits: u32,
    total_value: f64,
    is_exhausted: bool,
}

/// What is known of a model that has been visited.
#[derive(Clone)]
struct Visit {
    attempts_needed: Option<usize>,
    transitions: Rc<[Transition]>,
}

/// Where a rollout ended.
pub(super) struct Leaf {
    pub node: NodeId,
    pub model: TaskModel,
    pub length: f64,
    /// For a solution: the attempts that it needs on the demonstrations.
    pub attempts_needed: Option<usize>,
}

pub(super) struct Tree {
    nodes: Vec<Node>,
    visits: FxHashMap<TaskModel, Visit>,
    remembered_transitions: usize,
    branching: usize,
    /// Different models visited.
    pub visited: u64,
}

impl Tree {
    pub fn new(initial: TaskModel, branching: usize) -> Tree {
        let root = Node::new(initial, 2.0, None, Vec::new());
        Tree { nodes: vec![root], visits: FxHashMap::default(), remembered_transitions: 0, branching, visited: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.nodes[ROOT.0].is_exhausted
    }

    /// Forgets what can be computed again once there is too much of it. Only the nodes can then fill the allowance.
    fn bound_memory(&mut self, workspace: &mut Workspace, meter: &mut Meter) {
        let remembered = |tree: &Tree, workspace: &Workspace| {
            workspace.bytes() + tree.visits.len() * NODE_BYTES + tree.remembered_transitions * TRANSITION_BYTES
        };
        // Tables double as they grow, and hold both forms for a moment.
        if remembered(self, workspace) > MEMO_BYTES.min(meter.allowance() / 3) {
            workspace.forget();
            self.visits = FxHashMap::default();
            self.remembered_transitions = 0;
        }
        meter.hold(self.nodes.len() * NODE_BYTES + remembered(self, workspace));
    }

    /// Selects a node, descends greedily from it, and passes the value back up. A stopped meter cuts the descent short.
    pub fn roll_out(&mut self, workspace: &mut Workspace, meter: &mut Meter) -> Leaf {
        let mut node = self.select(f64::from(workspace.parameters.c));
        let attempts_needed = loop {
            let Some(visit) = self.visit(node, workspace, meter) else { break None };
            match self.expand(node, &visit.transitions) {
                Some(best) => node = best,
                None => break visit.attempts_needed,
            }
        };
        let (model, length) = (self.nodes[node.0].model.clone(), self.nodes[node.0].length);
        self.back_up(node, 1.0 - length / 2.0);
        Leaf { node, model, length, attempts_needed }
    }

    /// By UCB1. Children are in order of length, and the first of equals is taken.
    fn select(&self, exploration: f64) -> NodeId {
        let mut node = ROOT;
        loop {
            let parent = &self.nodes[node.0];
            let bound = |child: &NodeId| match &self.nodes[child.0] {
                Node { visits: 0, .. } => f64::INFINITY,
                Node { visits, total_value, .. } => {
                    let visits = f64::from(*visits);
                    total_value / visits + exploration * (f64::from(parent.visits).ln() / visits).sqrt()
                }
            };
            let open = parent.children.iter().rev().filter(|child| !self.nodes[child.0].is_exhausted);
            match open.max_by(|a, b| bound(a).total_cmp(&bound(b))) {
                Some(&child) => node = child,
                None => return node,
            }
        }
    }

    fn visit(&mut self, node: NodeId, workspace: &mut Workspace, meter: &mut Meter) -> Option<Visit> {
        self.bound_memory(workspace, meter);
        let model = &self.nodes[node.0].model;
        if !meter.spend(NODE_BYTES as u64 * 10) {
            return None;
        }
        if let Some(visit) = self.visits.get(model) {
            return Some(visit.clone());
        }
        self.visited += 1;
        let attempts_needed = workspace.attempts_needed(model);
        let transitions: Rc<[Transition]> = match workspace.describe(model.clone()) {
            Some(state) if attempts_needed != Some(1) => transitions(workspace, &state, meter)?.into(),
            _ => Rc::default(),
        };
        self.remembered_transitions += transitions.len();
        let visit = Visit { attempts_needed, transitions };
        self.visits.insert(model.clone(), visit.clone());
        Some(visit)
    }

    /// Adds the children, and returns the one that a greedy descent takes.
    fn expand(&mut self, node: NodeId, transitions: &[Transition]) -> Option<NodeId> {
        let is_banned = |idea: &Idea| self.lineage(node).any(|ancestor| self.nodes[ancestor.0].bans.contains(idea));
        let taken: Vec<&Transition> =
            transitions.iter().filter(|transition| !is_banned(&transition.idea)).take(self.branching).collect();
        for (rank, transition) in taken.iter().enumerate() {
            let Change { side, path, model } = transition.change.clone();
            let model = self.nodes[node.0].model.replaced(side, path, model);
            let bans = taken[..rank].iter().map(|elder| elder.idea).collect();
            let child = NodeId(self.nodes.len());
            self.nodes.push(Node::new(model, transition.length, Some((node, transition.change.clone())), bans));
            self.nodes[node.0].children.push(child);
        }
        let is_downhill = taken.first()?.precedence != Precedence::Uphill;
        is_downhill.then(|| self.nodes[node.0].children[0])
    }

    fn back_up(&mut self, leaf: NodeId, value: f64) {
        for node in self.lineage(leaf).collect::<Vec<_>>() {
            let is_exhausted = self.nodes[node.0].children.iter().all(|child| self.nodes[child.0].is_exhausted);
            let node = &mut self.nodes[node.0];
            (node.visits, node.total_value, node.is_exhausted) =
                (node.visits + 1, node.total_value + value, is_exhausted);
        }
    }

    /// The node, then its ancestors.
    fn lineage(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |node| self.nodes[node.0].from.as_ref().map(|(parent, _)| *parent))
    }

    /// The way from the root to a node, with the two-part length in bits after each step.
    pub fn steps(&self, leaf: NodeId, workspace: &mut Workspace) -> Vec<Step> {
        let step = |node: NodeId| {
            let Node { model, from, .. } = &self.nodes[node.0];
            let change =
                from.as_ref().map_or("start".to_owned(), |(_, change)| model.print_part(change.side, change.path));
            Some(Step { change, bits: workspace.plain_bits(model)? })
        };
        let mut steps: Vec<Step> = self.lineage(leaf).filter_map(step).collect();
        steps.reverse();
        steps
    }
}

impl Node {
    fn new(model: TaskModel, length: f64, from: Option<(NodeId, Change)>, bans: Vec<Idea>) -> Node {
        Node { model, length, from, bans, children: Vec::new(), visits: 0, total_value: 0.0, is_exhausted: false }
    }
}
