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
