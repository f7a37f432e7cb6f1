//! A run: many tasks, in rounds, against the clock, with a valid submission on disk at every moment.
//!
//! The `schedule` decides what runs, the `crew` runs it and posts results on the `board`, and the `watchdog` on the
//! main thread has the `publisher` write the files and ends the run. The `journal` lets a later process go on where
//! this one stopped.

mod board;
mod clock;
pub(crate) mod console;
mod crew;
mod cutoff;
#[cfg(debug_assertions)]
mod faults;
mod job;
pub(crate) mod journal;
mod machine;
mod outputs;
mod panics;
mod publisher;
mod reserve;
mod resume;
mod schedule;
mod shelf;
mod signals;
mod single;
mod watchdog;
mod workers;

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::kit::{self, Challenge};
use crate::solve::{self, Mechanism, Options};
use board::Board;
pub(crate) use clock::{Clock, rounds_within};
use clock::{Deadline, Seconds};
use crew::{Crew, Desk};
use cutoff::Cutoff;
pub(crate) use cutoff::read_in_time;
use journal::{Ending, Header, Journal, Record, Writer};
pub(crate) use machine::{STACK_BYTES, default_memory, default_threads, has_room_for, restart_if_limited};
use outputs::Claims;
pub(crate) use outputs::Outputs;
use panics::lock;
use publisher::Publisher;
use reserve::Reserve;
use schedule::{Limits, Planner, Schedule};
use shelf::Shelf;
use signals::Signals;
pub use single::Effort;
pub(crate) use single::search;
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
    let machine::Shares { threads, allowance, notes } =
        machine::share(settings.memory, settings.threads, challenges.len(), settings.rounds)?;
    if threads < settings.threads {
        console::warn(format!("there is memory for only {threads} of the {} threads", settings.threads));
    }
    let signals = Signals::catch()?;
    panics::keep_quiet();
    let mut claims = settings.outputs.claim()?;
    let cutoff = || Cutoff::of_phase(settings.budget, clock, &signals);
    let mut earlier = resume::take_over(&settings.outputs, &mut claims, settings.resume, &challenges, &cutoff())?;
    let board = Arc::new(resume::restore(&mut earlier, challenges, &cutoff())?);
    if earlier.is_partial {
        // There is no time to free it.
        std::mem::forget(earlier);
        return end_without_search(claims, settings, &board, &signals, clock);
    }
    let (mut publisher, mut journal) = open_files(claims, settings, &board, clock)?;
    let header = header(settings, threads, &board, clock);
    journal.append(&opening_records(&header, &board));

    let deadline = settings.budget.map(|budget| Deadline::within(budget, publisher.write_time));
    let limits = Limits {
        rounds: settings.rounds,
        task_time: settings.task_time,
        stop_at: deadline.map(|deadline| deadline.stop_jobs),
        threads,
        allowance,
        by_gain: settings.options.uses(Mechanism::Gain),
    };
    let schedule = schedule(limits, &board, &settings.options, earlier, &header);
    let desk = Mutex::new(Desk { schedule, journal, running: Vec::new(), closed: false, endings: BTreeMap::new() });
    let shelf = Shelf::new(board.seats.len(), if settings.options.uses(Mechanism::Carry) { notes } else { 0 });
    let crew = Arc::new(Crew { board, shelf, options: settings.options.clone(), clock, desk, bell: Condvar::new() });
    let finish = Watchdog { crew: &crew, settings, threads, deadline, signals: &signals }.watch(&mut publisher)?;

    lock(&crew.desk).journal.append(&[Record::Close { at: clock::rounded(clock.now()) }]);
    let published = publisher.publish(&crew.board);
    publisher.print(&crew.board, || signals.release()).and(published)?;
    summarize(&crew, finish, threads);
    take_leave(settings, clock);
    ensure!(finish != Finish::AllStuck, "the run ended early, since every thread is stuck; --resume goes on from here");
    Ok(())
}

/// Ends a run that must stop before it has taken in its journal, which stays as it is.
fn end_without_search(
    mut claims: Claims,
    settings: &Settings,
    board: &Board,
    signals: &Signals,
    clock: Clock,
) -> Result<()> {
    resume::keep_written_answers(&settings.outputs, &mut claims, board)?;
    let mut publisher = Publisher::new(claims.submission, claims.candidates, Reserve::default(), clock);
    publisher.publish(board)?;
    publisher.print(board, || signals.release())?;
    let why = if signals.received() { "a signal came" } else { "the budget ran out" };
    console::warn(format!(
        "{why} while reading the journal, so nothing was searched; the answers already written stay, \
         and --resume --budget 0s recovers all of the journal's"
    ));
    take_leave(settings, clock);
    Ok(())
}

/// Writes the first submission, and only then touches the journal.
fn open_files(claims: Claims, settings: &Settings, board: &Board, clock: Clock) -> Result<(Publisher, Writer)> {
    let Outputs { submission, journal, candidates, .. } = &settings.outputs;
    let file = [submission].into_iter().chain(candidates).find(|path| !kit::is_stdout(path));
    let reserve = file.map(|file| Reserve::beside(file, journal.as_deref())).unwrap_or_default();
    let must_stop = reserve.journal_must_stop.clone();
    let mut publisher = Publisher::new(claims.submission, claims.candidates, reserve, clock);
    publisher.publish(board)?;
    let journal = claims.journal.map(|output| Writer::open(output, settings.resume, must_stop)).transpose()?;
    Ok((publisher, journal.unwrap_or_default()))
}

fn header(settings: &Settings, threads: usize, board: &Board, clock: Clock) -> Header {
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
        unreadable: Some(board.unreadable()),
    }
}

fn opening_records(header: &Header, board: &Board) -> Vec<Record> {
    let tasks = board.seats.iter();
    let tasks = tasks.map(|seat| Record::Task { id: seat.id.clone(), fingerprint: journal::fingerprint(&seat.task) });
    [Record::Run(header.clone())].into_iter().chain(tasks).collect()
}

/// Takes the earlier journal, so that its memory is free for the search.
fn schedule(limits: Limits, board: &Arc<Board>, options: &Options, earlier: Journal, header: &Header) -> Schedule {
    let pasts = board.seats.iter().map(|seat| resume::past(&earlier, header, seat));
    Schedule::new(limits, planner(board.clone(), options.clone()), pasts)
}

fn planner(board: Arc<Board>, options: Options) -> Planner {
    Box::new(move |task, milliseconds, lanes| {
        let seat = &board.seats[task];
        let jobs = panics::guarded(|| solve::plan(&seat.task, &options, milliseconds, lanes));
        jobs.inspect_err(|panic| console::warn(format!("task {:?}: planning {panic}", seat.id))).unwrap_or_default()
    })
}

fn take_leave(settings: &Settings, clock: Clock) {
    console::wrote(&settings.outputs.submission);
    let spare = settings.budget.map_or(Seconds::INFINITY, |budget| (budget - clock.now()) / 2.0);
    console::flush(Duration::from_secs_f64(spare.clamp(0.1, 1.0)));
}

fn summarize(crew: &Crew, finish: Finish, threads: usize) {
    let (cpu, elapsed, endings) = (crew.clock.cpu(), crew.clock.now(), lock(&crew.desk).endings.clone());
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
    if let Some(cpu) = cpu {
        figures.push(format!("CPU time {}", clock::in_words(cpu)));
        figures.push(format!("core use {:.0}%", 100.0 * cpu / (elapsed * threads as f64)));
    }
    figures.extend(machine::peak_resident_bytes().map(|bytes| format!("peak memory {} MiB", bytes / machine::MIB)));
    console::say(figures.join(", "));
}
