//! The best programs and answers so far, for every task of a run.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;

use super::journal::Stored;
use super::panics::lock;
use crate::grid::{Grid, Task};
use crate::kit::{Candidates, Challenge, Ranked, Submission, blind_attempts};
use crate::solve::{self, Candidate, Ranking};

/// A task that can be searched.
pub(super) struct Seat {
    pub id: String,
    pub task: Task,
    standing: Mutex<Standing>,
}

/// Everything that follows from a task's best programs. Workers derive it, so that writing files needs no ranking.
struct Standing {
    best: Vec<Candidate>,
    attempts: Vec<[Grid; 2]>,
    ranked: Vec<Vec<Ranked>>,
    urgency: f32,
}

impl Standing {
    fn of(task: &Task, best: Vec<Candidate>) -> Standing {
        let ranked = |answer: solve::Answer| Ranked {
            program: answer.program(&best).unwrap_or_else(|| "shown in a demonstration".to_owned()),
            grid: answer.grid,
            confidence: answer.confidence,
        };
        let ranking = Ranking::new(task, &best);
        let (attempts, urgency) = (ranking.attempts(), ranking.urgency());
        let ranked = ranking.answers.into_iter().map(|answers| answers.into_iter().map(ranked).collect()).collect();
        Standing { ranked, attempts, urgency, best }
    }
}

impl Seat {
    pub fn urgency(&self) -> f32 {
        lock(&self.standing).urgency
    }
}

pub(super) struct Board {
    pub seats: Vec<Seat>,
    /// The tasks that could not be read, each with its number of test inputs.
    bad: Vec<(String, usize)>,
    changed: AtomicBool,
}

impl Board {
    /// `known` gives the best programs of a task from an earlier run.
    pub fn new(
        challenges: Vec<Challenge>,
        mut known: impl FnMut(&str, &Task) -> Result<Vec<Candidate>>,
    ) -> Result<Board> {
        let mut board = Board { seats: Vec::new(), bad: Vec::new(), changed: AtomicBool::new(false) };
        for Challenge { id, task, test_count } in challenges {
            match task {
                Ok(task) => {
                    let standing = Mutex::new(Standing::of(&task, known(&id, &task)?));
                    board.seats.push(Seat { id, task, standing });
                }
                Err(_) => board.bad.push((id, test_count)),
            }
        }
        Ok(board)
    }

    /// Takes over what an earlier run's files say of each task, unless that is a mere fallback and more is known.
    /// The programs behind it are missing, so no job may follow.
    pub fn adopt(&self, submission: &Submission, candidates: &Candidates) {
        for Seat { id, task, standing } in &self.seats {
            let (mut standing, tests) = (lock(standing), task.test_inputs().len());
            let is_fallback = |old: &[_]| old == blind_attempts(tests) || old == Ranking::new(task, &[]).attempts();
            let is_better = |old: &&[_]| old.len() == tests && (standing.best.is_empty() || !is_fallback(old));
            if let Some(attempts) = submission.get(id).filter(is_better) {
                standing.attempts = attempts.to_vec();
            }
            let has_answers = |old: &&Vec<Vec<Ranked>>| old.len() == tests && old.iter().any(|it| !it.is_empty());
            if let Some(ranked) = candidates.0.get(id).filter(has_answers) {
                standing.ranked = ranked.clone();
            }
        }
    }

    pub fn unreadable(&self) -> Vec<String> {
        self.bad.iter().map(|(id, _)| id.clone()).collect()
    }

    /// Adds what a job found, and returns those of its programs that joined the task's best.
    pub fn offer(&self, task: usize, mut found: Vec<Candidate>) -> Vec<Stored> {
        let seat = &self.seats[task];
        let mut standing = lock(&seat.standing);
        let is_among = |one: &Candidate, others: &[Candidate]| {
            let is_same = |other: &&Candidate| {
                (&other.job, &other.printed, &other.outputs) == (&one.job, &one.printed, &one.outputs)
            };
            others.iter().filter(is_same).any(|other| other.known() >= one.known())
        };
        found.retain(|candidate| !is_among(candidate, &standing.best));
        if found.is_empty() {
            return Vec::new();
        }
        // Work on a copy, so that a panic in the ranker leaves the standing whole.
        let mut best = standing.best.clone();
        best.extend(found.into_iter().map(|candidate| Candidate { steps: Vec::new(), ..candidate }));
        solve::keep_best(&mut best);
        let joined: Vec<Stored> = best.iter().filter(|one| !is_among(one, &standing.best)).map(Stored::of).collect();
        if !joined.is_empty() {
            *standing = Standing::of(&seat.task, best);
            self.changed.store(true, Ordering::SeqCst);
        }
        joined
    }

    /// Whether any answer may have changed since this was last asked.
    pub fn take_changed(&self) -> bool {
        self.changed.swap(false, Ordering::SeqCst)
    }

    pub fn tasks(&self) -> usize {
        self.seats.len() + self.bad.len()
    }

    pub fn test_inputs(&self) -> usize {
        let searched = self.seats.iter().map(|seat| seat.task.test_inputs().len());
        searched.chain(self.bad.iter().map(|(_, tests)| *tests)).sum()
    }

    /// The tasks with a program that is right on every demonstration.
    pub fn fitted(&self) -> usize {
        self.seats.iter().filter(|seat| lock(&seat.standing).best.iter().any(Candidate::fits)).count()
    }

    pub fn submission(&self) -> Submission {
        let mut submission = Submission::default();
        for seat in &self.seats {
            submission.insert(&seat.id, lock(&seat.standing).attempts.clone());
        }
        for (id, tests) in &self.bad {
            submission.insert(id, blind_attempts(*tests));
        }
        submission
    }

    pub fn candidates(&self) -> Candidates {
        let searched = self.seats.iter().map(|seat| (seat.id.clone(), lock(&seat.standing).ranked.clone()));
        Candidates(searched.chain(self.bad.iter().map(|(id, tests)| (id.clone(), vec![Vec::new(); *tests]))).collect())
    }
}
