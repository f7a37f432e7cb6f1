//! A site: one node of a model, seen across all the descriptions of all the examples.

use super::index::{Column, ColumnId};
use super::state::{State, Workspace};
use crate::primitives::patterns::Role;
use crate::program::machine::{DescriptionId, Drawn, Machine};
use crate::program::{Application, Model, Path, Place, Side};
use crate::value::{Id, Type};

/// Decompositions of each value that are looked into when proposing models for their parts.
const SPLITS_FOLLOWED: usize = 3;
/// Slots kept for one example below a proposed pattern.
const SLOTS_KEPT: usize = 9;

/// The value at a site in one description.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub drawn: Drawn,
    /// The input's description, for a site in the output.
    pub environment: Option<DescriptionId>,
    /// The normalised length of the rest of the example's description.
    pub rest: f64,
}

pub(super) struct Site {
    pub side: Side,
    pub path: Path,
    pub ty: Type,
    pub role: Role,
    /// For each example that has this side: the demonstrations, then for the input the tests.
    pub examples: Vec<Vec<Slot>>,
}

impl Site {
    pub fn at(workspace: &Workspace, state: &State, side: Side, place: &Place) -> Site {
        let count = if side == Side::Input { workspace.inputs.len() } else { workspace.outputs.len() };
        let slots_of = |example: usize| {
            let mut slots: Vec<Slot> = Vec::new();
            for reading in &state.readings[example] {
                let environment = (side == Side::Output).then_some(reading.input);
                let root = environment.and(reading.output).unwrap_or(reading.input);
                let Some(part) = workspace.machine.part_at(root, place.path) else { continue };
                let rest = reading.length - workspace.data_share(side, part.bits);
                add(&mut slots, Slot { drawn: part.drawn(), environment, rest });
            }
            slots
        };
        Site { side, path: place.path, ty: place.ty, role: place.role, examples: (0..count).map(slots_of).collect() }
    }

    /// The sites of the parts of `application` put here, or `None` if some example has no decomposition.
    pub fn parts(&self, machine: &mut Machine, application: &Application) -> Option<Vec<Site>> {
        let pattern = application.pattern;
        let site = |part: usize| Site {
            side: self.side,
            path: self.path.child(part),
            ty: pattern.part_type(part, self.ty, application.layers),
            role: pattern.parts[part].role,
            examples: vec![Vec::new(); self.examples.len()],
        };
        let mut sites: Vec<Site> = Vec::new();
        let known: Vec<Option<Id>> = application.parts.iter().map(|part| machine.constant(part)).collect();
        for (example, slots) in self.examples.iter().enumerate() {
            let mut decomposes = false;
            for slot in slots {
                let Some(used) = machine.use_of(application, slot.environment) else { continue };
                for split in machine.splits(used, &known, slot.drawn).iter().take(SPLITS_FOLLOWED) {
                    decomposes = true;
                    if sites.is_empty() {
                        sites = (0..pattern.parts.len()).map(site).collect();
                    }
                    for (site, &drawn) in sites.iter_mut().zip(split) {
                        if site.examples[example].len() < SLOTS_KEPT {
                            add(&mut site.examples[example], Slot { drawn, ..*slot });
                        }
                    }
                }
            }
            if !decomposes {
                return None;
            }
        }
        Some(sites)
    }

    /// With only the shortest description of each example.
    pub fn best_only(&self) -> Site {
        Site { examples: self.examples.iter().map(|slots| slots[..1].to_vec()).collect(), ..*self }
    }

    pub fn column(&self) -> Column {
        let slots = (0..)
            .zip(&self.examples)
            .flat_map(|(example, slots)| slots.iter().map(move |slot| (example, slot.drawn.value)));
        Column::new(self.ty, slots)
    }

    /// Whether leaving it unknown costs nothing.
    pub fn is_free(&self, machine: &mut Machine) -> bool {
        self.examples.iter().all(|slots| machine.length(slots[0].drawn) == 0.0)
    }

    /// The paper's estimate of the data's normalised length with `model` here: the best description of each
    /// demonstration, with only this site parsed anew. `None` if some example does not parse.
    pub fn estimate(&self, workspace: &mut Workspace, model: &Model) -> Option<f64> {
        let mut total = 0.0;
        for (example, slots) in self.examples.iter().enumerate() {
            let mut best = f64::INFINITY;
            for slot in slots {
                if slot.rest >= best {
                    continue;
                }
                if let Some(description) = workspace.machine.parse(model, slot.environment, slot.drawn).next() {
                    best = best.min(
                        slot.rest + workspace.data_share(self.side, workspace.machine.description(description).bits),
                    );
                }
            }
            if best.is_infinite() {
                return None;
            }
            total += if example < workspace.outputs.len() { best } else { 0.0 };
        }
        Some(total)
    }
}

/// Descriptions come shortest first, so of equal slots the first is kept.
fn add(slots: &mut Vec<Slot>, slot: Slot) {
    if !slots.iter().any(|other| other.drawn == slot.drawn && other.environment == slot.environment) {
        slots.push(slot);
    }
}

/// A part of the input, for the output to refer to.
pub(super) struct Variable {
    pub path: Path,
    pub ty: Type,
    pub column: ColumnId,
}
