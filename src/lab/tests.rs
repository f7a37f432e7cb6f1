//! The lab's tools do what they say.

use super::dream::{Recipe, dreams};
use super::{trial, written};
use crate::grid::Task;

#[test]
fn a_dream_is_solved_by_its_own_program_and_not_by_the_first() {
    let task = Task::drawn(&[("00000 01000 00000 00000", "0"), ("0000 0000 2200 0000 0000", "0")], "00000 00300 00000");
    let first = written("for each blob: paint nudged(east, 1)");
    let dreamed = |side| dreams(&[(&task, &first)], Recipe { slots: 2, steps: 1, side }, 5, 1);
    assert_eq!(dreamed(None).len(), 5);
    for dream in dreamed(None).iter().chain(&dreamed(Some(20))) {
        assert!(trial::faults(&dream.program, &dream.task, Some(&dream.solution)).is_empty());
        assert_eq!(trial::faults(&first, &dream.task, None).len(), 2);
    }
    assert!(dreamed(Some(20))[0].task.inputs().all(|input| input.size().i >= 18));
}
