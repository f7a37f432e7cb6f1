//! Properties of the interpreter, on random models grown to fit random grids.

use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::grid::Grid;
use crate::primitives::patterns::Role;
use crate::primitives::{Named, Pattern};
use crate::program::{Application, Model, Path};
use crate::value::arbitrary::{self, seeded};

const SAMPLING: Sampling = Sampling { n_p: 100, k_p: 3, n_g: 3, k_g: 3 };

/// A model of `grid` after a transition for each of `picks`: at some unknown, some pattern that still parses.
fn grown(machine: &mut Machine, grid: Id, picks: &[Index]) -> Model {
    let mut model = Model::Unknown;
    for pick in picks {
        let mut refined = Vec::new();
        for place in model.places().iter().filter(|place| *place.model == Model::Unknown && place.role == Role::Plain) {
            for pattern in Named::<Pattern>::all() {
                let applications = pattern.layers_for(place.ty).map(|layers| Application::open(pattern, layers, None));
                refined.extend(applications.map(|application| model.replaced(place.path, application.into())));
            }
        }
        refined.retain(|refined| machine.parse_grid(refined, None, grid).next().is_some());
        if !refined.is_empty() {
            model = pick.get(&refined).clone();
        }
    }
    model
}

fn unknowns(model: &Model) -> Vec<Path> {
    model.places().iter().filter(|place| *place.model == Model::Unknown).map(|place| place.path).collect()
}

fn generated(machine: &mut Machine, model: &Model) -> Vec<(Value, Bits)> {
    let bound = machine.bind(model, None).unwrap();
    machine.generate(bound, &Distribution::Grid(Canvas::ANY_GRID))
}

fn cases() -> impl Strategy<Value = (Grid, Vec<Index>)> {
    (
        arbitrary::grid().prop_filter("small", |grid| grid.size().area() <= 150),
        prop::collection::vec(any::<Index>(), 1..6),
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn memoised_lengths_equal_plain_ones((grid, picks) in cases()) {
        let mut machines = [Machine::new(SAMPLING), Machine { memoise: false, ..Machine::new(SAMPLING) }];
        let id = machines[0].values.intern(&grid.clone().into());
        let model = grown(&mut machines[0], id, &picks);
        let [memoised, plain] = machines.map(|mut machine| {
            let id = machine.values.intern(&grid.clone().into());
            machine.parse_grid(&model, None, id).map(|description| machine.description(description).bits).collect::<Vec<_>>()
        });
        prop_assert!(!memoised.is_empty());
        prop_assert_eq!(memoised, plain);
    }

    /// A description is a model with every leaf known. It generates one value, which parses back to it.
    #[test]
    fn every_description_generates_a_value_that_parses_back((grid, picks) in cases()) {
        let mut machine = Machine::new(SAMPLING);
        let id = machine.values.intern(&grid.clone().into());
        let model = grown(&mut machine, id, &picks);
        for description in machine.parse_grid(&model, None, id) {
            let spelled_out = unknowns(&model).into_iter().fold(model.clone(), |known, path| {
                let leaf = machine.part_at(description, path).unwrap().value;
                known.replaced(path, Model::constant(machine.values.get(leaf).clone()))
            });
            prop_assert_eq!(generated(&mut machine, &spelled_out), vec![(Value::from(grid.clone()), 0.0)]);
            let parsed = machine.parse_grid(&spelled_out, None, id).next();
            prop_assert_eq!(parsed.map(|parsed| machine.description(parsed).bits), Some(0.0));
        }
    }

    #[test]
    fn generating_from_unknowns_gives_different_grids((grid, picks) in cases()) {
        let mut machine = Machine::new(SAMPLING);
        let id = machine.values.intern(&grid.into());
        let model = grown(&mut machine, id, &picks);
        let values = generated(&mut machine, &model);
        prop_assert!(values.len() <= SAMPLING.n_g);
        for (rank, (value, bits)) in values.iter().enumerate() {
            prop_assert!(value.grid().is_some() && *bits >= 0.0);
            prop_assert!(values[..rank].iter().all(|(earlier, _)| earlier != value));
        }
    }
}
