//! The notebooks of all tasks, within a bound on their memory.

use crate::solve::Notebook;

pub(super) struct Shelf {
    /// One for each task, or none if nothing is carried over.
    notebooks: &'static [Notebook],
    room: usize,
}

impl Shelf {
    /// `room` is in bytes. The notebooks are never freed, which at the end of a run could take seconds.
    pub fn new(tasks: usize, room: usize) -> Shelf {
        let count = if room == 0 { 0 } else { tasks };
        Shelf { notebooks: std::iter::repeat_with(Notebook::default).take(count).collect::<Vec<_>>().leak(), room }
    }

    pub fn notebook(&self, task: usize) -> Option<&Notebook> {
        self.notebooks.get(task)
    }

    /// Drops the notes of a task that is unlikely to have another round.
    pub fn clear(&self, task: usize) {
        while self.notebook(task).and_then(Notebook::tear_out_largest).is_some() {}
    }

    /// Drops the largest notes until the rest have room. If the process `is_crowded`, they have half of what they hold.
    pub fn trim(&self, is_crowded: bool) {
        let held = || self.notebooks.iter().map(Notebook::bytes).sum::<usize>();
        let room = if is_crowded { self.room.min(held() / 2) } else { self.room };
        while held() > room {
            self.notebooks.iter().max_by_key(|notebook| notebook.largest_bytes()).map(Notebook::tear_out_largest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Task;
    use crate::solve::{Job, Options, Searcher, run_job};
    use crate::work::{Meter, TICKS_PER_MILLISECOND};

    /// Two tasks with the notes of a short and of a longer job, and the bytes of those.
    fn filled(room: usize) -> (Shelf, [usize; 2]) {
        let (shelf, job) = (Shelf::new(2, room), Job::of(Searcher::Rules, None));
        let task = Task::drawn(&[("1203 4056", "9152 3377"), ("5021 0634", "2288 1945")], "1020 3405");
        for (index, milliseconds) in [5, 200].into_iter().enumerate() {
            let mut meter = Meter::new(milliseconds * TICKS_PER_MILLISECOND, usize::MAX);
            run_job(&task, &job, &Options::default(), shelf.notebook(index), &mut meter);
        }
        let bytes = held(&shelf);
        (shelf, bytes)
    }

    fn held(shelf: &Shelf) -> [usize; 2] {
        [0, 1].map(|task| shelf.notebook(task).map_or(0, Notebook::bytes))
    }

    #[test]
    fn the_largest_notes_go_first() {
        let (ample, [small, large]) = filled(usize::MAX);
        ample.trim(false);
        assert!(0 < small && small < large && held(&ample) == [small, large]);
        ample.trim(true);
        assert_eq!(held(&ample), [small, 0]);
        let (tight, _) = filled(large);
        tight.trim(false);
        assert_eq!(held(&tight), [small, 0]);
        tight.clear(0);
        assert_eq!([held(&tight), filled(0).1], [[0; 2]; 2]);
    }
}
