//! The prior's measure: the bits of written programs, each under a prior that was fitted without its task.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::grid::Task;
use crate::program::Program;
use crate::program::prior::{FOLDS, Prior, fold_of};
use crate::value::bits::Bits;

/// A written program with its task.
pub(crate) struct Example<'a> {
    pub id: String,
    pub program: Program,
    pub task: &'a Task,
}

pub(crate) fn fitted<'a>(examples: impl IntoIterator<Item = &'a Example<'a>>) -> Prior {
    Prior::fit(examples.into_iter().map(|example| (&example.program, example.task)))
}

/// Why a written program has no bits.
pub(crate) fn beyond_menus(id: &str) -> String {
    format!("the program of {id:?} lies beyond the prior's menus")
}

/// For each fold, a prior that was fitted without it.
pub(crate) fn by_fold(examples: &[Example]) -> [Arc<Prior>; FOLDS] {
    std::array::from_fn(|fold| Arc::new(fitted(examples.iter().filter(|example| fold_of(&example.id) != fold))))
}

/// Bits over a whole corpus.
#[derive(Default)]
pub(crate) struct Measure {
    /// Those of each program.
    pub programs: Vec<Bits>,
    /// For each menu's name, the number of choices and their bits.
    pub menus: BTreeMap<String, (usize, Bits)>,
}

pub(crate) fn cross_validated(examples: &[Example]) -> Result<Measure> {
    let mut measure = Measure::default();
    for (fold, prior) in by_fold(examples).iter().enumerate() {
        let held = examples.iter().filter(|example| fold_of(&example.id) == fold);
        for Example { id, program, task } in held {
            let choices = prior.given(task).itemised(program);
            let choices = choices.with_context(|| beyond_menus(id))?;
            measure.programs.push(choices.iter().map(|(_, bits)| bits).sum());
            for (choice, bits) in choices {
                let menu = measure.menus.entry(choice.menu.to_string()).or_default();
                *menu = (menu.0 + 1, menu.1 + bits);
            }
        }
    }
    Ok(measure)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::written;

    #[test]
    fn a_program_is_measured_without_its_own_fold() {
        let task = Task::drawn(&[("010 000", "010 010")], "100 000");
        let example =
            |id: &str| Example { id: id.into(), program: written("for each dot: paint ray(south)"), task: &task };
        let unfitted = Prior::default().given(&task).bits(&example("a").program).unwrap();
        assert_eq!(cross_validated(&[example("a"), example("a")]).unwrap().programs, [unfitted; 2]);
        let apart = cross_validated(&[example("a"), example("b")]).unwrap();
        assert!(apart.programs.iter().all(|&bits| bits < unfitted));
        let by_menu: Bits = apart.menus.values().map(|menu| menu.1).sum();
        assert!((by_menu - apart.programs.iter().sum::<Bits>()).abs() < 1e-3);
    }
}
