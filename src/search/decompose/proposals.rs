//! The paper's `submodels`: the constants, expressions and patterns that could stand at a site.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::site::{Site, Variable};
use super::state::{State, Workspace};
use crate::primitives::patterns::{Parameter, Role};
use crate::primitives::{Named, Pattern};
use crate::program::{Application, Expression, Model, Side};
use crate::value::{ColorMap, Id, Type, Value};
use crate::work::Meter;

/// Expressions proposed for one site. Those after the first matter only once it has been ruled out.
pub(super) const EXPRESSIONS: usize = 2;
/// How deep eager patterns are put below a new one.
const EAGER_DEPTH: usize = 3;
/// The deepest sequences that a pattern may introduce.
const MAX_DEPTH: u8 = 3;

pub(super) struct Proposal {
    pub model: Model,
    pub idea: Idea,
}

/// What a proposal comes down to: a leaf, or a way of splitting the examples, at one place. Proposals that differ only
/// in their wrappers, their eager parts or the name of a choice share an idea, and the search branches on ideas.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Idea(u64);

impl Proposal {
    pub fn leaf(site: &Site, model: Model) -> Proposal {
        Proposal { idea: Idea(FxBuildHasher.hash_one((site.side, site.path, &model))), model }
    }
}

pub(super) struct Proposer<'a, 'w> {
    pub workspace: &'a mut Workspace<'w>,
    variables: Vec<Variable>,
}

impl<'a, 'w> Proposer<'a, 'w> {
    /// `None` if the meter stops the indexing.
    pub fn new(workspace: &'a mut Workspace<'w>, state: &State, meter: &mut Meter) -> Option<Self> {
        let mut variables: Vec<Variable> = Vec::new();
        for place in state.model.input.places() {
            let column = Site::at(workspace, state, Side::Input, &place).column();
            let column = workspace.index.intern(column);
            if variables.iter().all(|other| other.column != column) {
                workspace.index.prepare(&mut workspace.machine, workspace.parameters, column, meter);
                variables.push(Variable { path: place.path, ty: place.ty, column });
            }
            workspace.settle(meter).then_some(())?;
        }
        Some(Proposer { workspace, variables })
    }

    /// Up to `wraps` pure decompositions may be put around a proposal.
    pub fn proposals(&mut self, site: &Site, wraps: usize, meter: &mut Meter) -> Vec<Proposal> {
        let mut proposals: Vec<Proposal> =
            self.leaves(site, EXPRESSIONS).into_iter().map(|leaf| Proposal::leaf(site, leaf)).collect();
        for application in self.applications(site) {
            if !self.workspace.settle(meter) {
                break;
            }
            let Some(parts) = site.parts(&mut self.workspace.machine, &application) else { continue };
            let idea = self.idea_of(site, &application, &parts);
            if proposals.iter().any(|proposal| proposal.idea == idea) {
                continue;
            }
            let eager = self.with_eager_parts(&application, &parts, EAGER_DEPTH);
            proposals.extend((eager != application).then(|| Proposal { model: eager.into(), idea }));
            if wraps > 0 && application.pattern.is_wrapper() {
                for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.role == Role::Plain) {
                    let inner = self.proposals(part, wraps - 1, meter).into_iter();
                    let inner = inner.filter(|inner| site.side == Side::Output || !inner.model.is_constant());
                    proposals.extend(
                        inner
                            .map(|inner| Proposal { model: application.with_part(index, inner.model).into(), ..inner }),
                    );
                }
            }
            proposals.push(Proposal { model: application.into(), idea });
        }
        proposals
    }

    /// Splits are told apart by the lengths of their parts, which outlive the workspace as ids would not.
    fn idea_of(&mut self, site: &Site, application: &Application, parts: &[Site]) -> Idea {
        let mut hasher = FxHasher::default();
        (site.side, site.path, application.pattern, application.layers, &application.parameter).hash(&mut hasher);
        for slots in parts.iter().filter(|part| part.role != Role::Choice).flat_map(|part| &part.examples) {
            (self.workspace.machine.length(slots[0].drawn) as u32).hash(&mut hasher);
        }
        Idea(hasher.finish())
    }

    /// The models that leave nothing unknown.
    pub fn leaves(&mut self, site: &Site, expressions: usize) -> Vec<Model> {
        let mut models = self.constants(site);
        models.extend(self.expressions(site, expressions));
        models
    }

    fn constants(&mut self, site: &Site) -> Vec<Model> {
        let values = &mut self.workspace.machine.values;
        let firsts = site.examples.iter().filter_map(|slots| values.first_leaf(slots[0].drawn.value));
        let mut candidates: Vec<Id> =
            firsts.take(1).chain(site.examples[0].iter().map(|slot| slot.drawn.value)).collect();
        if site.ty.base == Type::COLOR_MAP.base {
            let mut pairs = Vec::new();
            site.examples.iter().for_each(|slots| list_pairs(values.get(slots[0].drawn.value), &mut pairs));
            candidates = ColorMap::of(pairs).map(|merged| values.intern(&merged.into())).into_iter().collect();
        }
        candidates.sort_unstable();
        candidates.dedup();
        let holds = |&known: &Id| {
            site.examples.iter().all(|slots| slots.iter().any(|slot| values.stands_for(known, slot.drawn.value)))
        };
        candidates.into_iter().filter(holds).map(|id| Model::constant(values.get(id).clone())).collect()
    }

    /// The `count` cheapest that hold on every demonstration.
    fn expressions(&mut self, site: &Site, count: usize) -> Vec<Model> {
        if site.side == Side::Input {
            return Vec::new();
        }
        let Workspace { index, machine, .. } = &mut *self.workspace;
        let target = index.intern(site.column());
        let mut found: Vec<Expression> = self
            .variables
            .iter()
            .flat_map(|variable| index.find(machine, variable.path, variable.column, target))
            .collect();
        found.sort_by_cached_key(|expression| expression.bits().to_bits());
        // The index ignores which description of the input goes with which of the output.
        found
            .into_iter()
            .map(Model::from)
            .filter(|model| site.estimate(self.workspace, model).is_some())
            .take(count)
            .collect()
    }

    /// Each pattern of the site's type with each of its parameters, and with its first choice made in each way.
    fn applications(&mut self, site: &Site) -> Vec<Application> {
        let mut applications = Vec::new();
        for pattern in Named::<Pattern>::all() {
            for layers in pattern.layers_for(site.ty) {
                if (0..pattern.parts.len()).any(|part| pattern.part_type(part, site.ty, layers).depth > MAX_DEPTH) {
                    continue;
                }
                for parameter in self.parameters(pattern, site) {
                    let open = Application::open(pattern, layers, parameter);
                    applications.extend(self.with_first_choice(&open, site));
                    applications.push(open);
                }
            }
        }
        applications
    }

    fn parameters(&mut self, pattern: Named<Pattern>, site: &Site) -> Vec<Option<Expression>> {
        match pattern.parameter {
            Parameter::None => vec![None],
            Parameter::Constant(read) => {
                let whole = self.workspace.machine.values.get(site.examples[0][0].drawn.value);
                read(whole).map(|value| Some(Expression::Constant(value))).into_iter().collect()
            }
            _ if site.side == Side::Input => Vec::new(),
            _ => {
                let fitting = self.variables.iter().filter(|variable| pattern.takes_parameter(variable.ty, site.ty));
                fitting.map(|variable| Some(Expression::Variable(variable.path))).collect()
            }
        }
    }

    /// Choices made grid by grid often differ between examples, so each is also offered for all of them at once.
    fn with_first_choice(&mut self, open: &Application, site: &Site) -> Vec<Application> {
        let Some(part) = open.pattern.parts.iter().position(|part| part.role == Role::Choice) else {
            return Vec::new();
        };
        let machine = &mut self.workspace.machine;
        let slot = site.examples[0][0];
        let Some(used) = machine.use_of(open, slot.environment) else { return Vec::new() };
        let mut choices: Vec<Id> = Vec::new();
        for split in machine.splits(used, &[], slot.drawn) {
            choices.extend(machine.values.first_leaf(split[part].value).filter(|choice| !choices.contains(choice)));
        }
        choices
            .into_iter()
            .map(|choice| open.with_part(part, Model::constant(machine.values.get(choice).clone())))
            .collect()
    }

    fn with_eager_parts(&mut self, application: &Application, parts: &[Site], depth: usize) -> Application {
        let mut refined = application.clone();
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.role == Role::Plain && depth > 0) {
            let eager = Named::<Pattern>::all().filter(|pattern| pattern.is_eager());
            let mut options = eager.flat_map(|pattern| {
                pattern.get().layers_for(part.ty).map(move |layers| Application::open(pattern, layers, None))
            });
            // Only the best description is looked at: what holds on a worse one is no reason to prefer that one.
            let best = part.best_only();
            if let Some((inner, sites)) =
                options.find_map(|inner| best.parts(&mut self.workspace.machine, &inner).map(|sites| (inner, sites)))
            {
                refined.parts[index] = self.with_eager_parts(&inner, &sites, depth - 1).into();
            }
        }
        refined
    }
}

fn list_pairs(maps: &Value, pairs: &mut Vec<(u8, u8)>) {
    pairs.extend(maps.color_map().into_iter().flat_map(ColorMap::pairs));
    maps.items().unwrap_or_default().iter().for_each(|item| list_pairs(item, pairs));
}
