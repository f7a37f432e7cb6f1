//! A run: many tasks, in rounds, against the clock, with a valid submission on disk at every moment.
//!
//! The `schedule` decides what runs, the `crew` runs it and posts results on the `board`, and the `watchdog` on the
//! main thread writes the files and ends the run. The `journal` lets a later process go on where this one stopped.

mod board;
mod clock;
pub(crate) mod console;
mod crew;
#[cfg(debug_assertions)]
mod faults;
mod job;
pub(crate) mod journal;
mod machine;
mod outputs;
mod panics;
mod resume;
mod schedule;
mod single;
mod watchdog;

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use anyhow::Result;

use crate::kit::Challenge;
use crate::solve::{self, Mechanism, Options};
use board::Board;
pub(crate) use clock::{Clock, rounds_within};
use clock::{Deadline, Seconds};
use crew::{Crew, Desk};
use journal::{Ending, Header, Record, Writer};
pub(crate) use machine::{default_memory, default_threads};
pub(crate) use outputs::Outputs;
use outputs::Publisher;
use panics::lock;
use schedule::{Limits, Planner, Schedule};
pub use single::Effort;
pub(crate) use single::search;
pub(crate) use watchdog::STACK_BYTES;
use watchdog::{Finish, Watchdog};

/// Round 16 alone is over a year of work.
pub(crate) const MAX_ROUNDS: u32 = 16;

/// At least one of `budget`, `task_time` and `rounds` is set, and not both of the last two.
pub(crate) struct Settings {
    pub budget: Option<Seconds>,
    pub task_time: Option<Seconds>,
    pub rounds: Option<u32>,
    pub threads: usize,
    pub memory: u64,
    pub options: Options,
    /// The flags that gave `options`, for the journal.
    pub typed_options: Vec<String>,
    pub outputs: Outputs,
    pub resume: bool,
}

/// Answers the tasks. Stuck jobs may outlive the call, and signals stay caught, so the process should exit after it.
pub(crate) fn run(challenges: Vec<Challenge>, settings: &Settings, clock: Clock) -> Result<()> {
    let Settings { rounds, task_time, .. } = *settings;
    let (threads, allowance) = machine::share(settings.memory, settings.threads, challenges.len(), rounds)?;
    if threads < settings.threads {
        console::warn(format!("there is memory for only {threads} of the {} threads", settings.threads));
    }
    let signalled = watchdog::catch_signals()?;
    panics::keep_quiet();
    let earlier = resume::take_over(&settings.outputs, settings.resume, &challenges)?;
    let known = |id: &str, task: &_| earlier.tasks.get(id).map(|log| log.best(task)).unwrap_or_default();
    let board = Arc::new(Board::new(challenges, known));
    let mut publisher = Publisher::new(&settings.outputs, clock);
    publisher.publish(&board)?;

    let header = header(settings, threads, clock);
    let journal = open_journal(settings, &header, &board)?;
    let deadline = settings.budget.map(|budget| Deadline::within(budget, publisher.write_time));
    let limits = Limits {
        rounds,
        task_time,
        stop_at: deadline.map(|deadline| deadline.stop_jobs),
        threads,
        allowance,
        by_gain: settings.options.uses(Mechanism::Gain),
    };
    let pasts = board.seats.iter().map(|seat| resume::past(&earlier, &header, seat));
    let schedule = Schedule::new(limits, planner(board.clone(), settings.options.clone()), pasts);
    drop(earlier);

    let desk = Mutex::new(Desk { schedule, journal, running: Vec::new(), closed: false, endings: BTreeMap::new() });
    let crew = Arc::new(Crew { board, options: settings.options.clone(), clock, desk, bell: Condvar::new() });
    let finish = Watchdog { crew: &crew, settings, threads, deadline, signalled: &signalled }.watch(&mut publisher)?;
    lock(&crew.desk).journal.append(&[Record::Close { at: clock::rounded(clock.now()) }]);
    publisher.publish(&crew.board)?;

    summarize(&crew, finish, threads);
    console::say(format!("wrote {}", settings.outputs.submission.display()));
    let spare = settings.budget.map_or(Seconds::INFINITY, |budget| (budget - clock.now()) / 2.0);
    console::flush(Duration::from_secs_f64(spare.clamp(0.1, 1.0)));
    Ok(())
}

fn header(settings: &Settings, threads: usize, clock: Clock) -> Header {
    Header {
        format: journal::FORMAT,
        version: env!("ARCPRESS_VERSION").to_owned(),
        registry: journal::registry_stamp(),
        began: clock.began(),
        threads,
        memory: settings.memory,
        budget: settings.budget,
        task_time: settings.task_time,
        rounds: settings.rounds,
        options: settings.typed_options.clone(),
    }
}

fn open_journal(settings: &Settings, header: &Header, board: &Board) -> Result<Writer> {
    let mut journal = Writer::open(&settings.outputs.journal, settings.resume)?;
    let mut records = vec![Record::Run(header.clone())];
    for seat in &board.seats {
        records.push(Record::Task { id: seat.id.clone(), fingerprint: journal::fingerprint(&seat.task) });
    }
    journal.append(&records);
    Ok(journal)
}

fn planner(board: Arc<Board>, options: Options) -> Planner {
    Box::new(move |task, milliseconds, lanes| {
        let seat = &board.seats[task];
        let jobs = panics::guarded(|| solve::plan(&seat.task, &options, milliseconds, lanes));
        jobs.inspect_err(|panic| console::warn(format!("task {:?}: planning {panic}", seat.id))).unwrap_or_default()
    })
}

fn summarize(crew: &Crew, finish: Finish, threads: usize) {
    let (elapsed, endings) = (crew.clock.now(), lock(&crew.desk).endings.clone());
    let why = match finish {
        Finish::Done => "done",
        Finish::Deadline => "the budget is spent",
        Finish::Signal => "stopped by a signal",
        Finish::AllStuck => "every thread is stuck",
    };
    let (fitted, tasks) = (crew.board.fitted(), crew.board.tasks());
    console::say(format!("{fitted} of {tasks} tasks fitted in {}: {why}", clock::in_words(elapsed)));

    let mut figures = vec![format!("jobs {}", endings.values().sum::<usize>())];
    let bad = tasks - crew.board.seats.len();
    figures.extend((bad > 0).then(|| format!("bad tasks {bad}")));
    for (ending, name) in [(Ending::Memory, "out of memory"), (Ending::Panic, "panicked"), (Ending::Stuck, "stuck")] {
        figures.extend(endings.get(&ending).map(|count| format!("{name} {count}")));
    }
    figures.push(format!("threads {threads}"));
    if let Ok(cpu) = cpu_time::ProcessTime::try_now().map(|time| time.as_duration().as_secs_f64()) {
        figures.push(format!("CPU time {}", clock::in_words(cpu)));
        figures.push(format!("core use {:.0}%", 100.0 * cpu / (elapsed * threads as f64)));
    }
    figures.extend(machine::peak_resident_bytes().map(|bytes| format!("peak memory {} MiB", bytes / machine::MIB)));
    console::say(figures.join(", "));
}
