//! How fast this machine searches, on made-up tasks and a fixed amount of counted work.

mod kernels;

use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use crate::grid::{BLACK, Demonstration, Grid, MAX_SIDE, Mask, Task, Vector, dispatch, vector};
use crate::run;
use crate::search::{bank, rules};
use crate::solve::{self, Job, Options, Searcher};
use crate::value::Type;
use crate::work::{Meter, TICKS_PER_MILLISECOND, Ticks};

const SIDES: [i32; 5] = [6, 10, 15, 21, 30];
const WORK: Ticks = 250 * TICKS_PER_MILLISECOND;
const ALLOWANCE: usize = 256 << 20;
const BANK_TERMS: usize = 50_000;
const KERNEL_OPERANDS: usize = 64;
const KERNEL_TIME: Duration = Duration::from_millis(40);

#[derive(Serialize)]
pub(crate) struct Figures {
    /// The models, pieces and strokes visited. Only a change of behaviour moves it.
    pub signature: u64,
    pub instruction_set: &'static str,
    pub models_per_second: f64,
    pub pieces_per_second: f64,
    pub strokes_per_second: f64,
    /// The counted work that one core does in a second, in seconds' worth.
    pub pace: f64,
    pub threads: usize,
    /// The work of all threads, over that of one.
    pub scaling: f64,
    pub kernels: Vec<KernelTimes>,
    pub loops: Vec<LoopTime>,
    pub bank: Vec<BankSpeed>,
}

/// How fast the bank lists the terms of one type, on grids of a usual size.
#[derive(Serialize)]
pub(crate) struct BankSpeed {
    pub name: &'static str,
    pub terms_per_second: f64,
    pub bytes_per_term: usize,
}

/// What one of the inner loops of `rules` takes for each thing that it makes, on the largest grids.
#[derive(Serialize)]
pub(crate) struct LoopTime {
    pub name: &'static str,
    pub nanoseconds: f64,
}

/// Nanoseconds for one operation.
#[derive(Serialize)]
pub(crate) struct KernelTimes {
    pub name: &'static str,
    pub dispatched: f64,
    pub baseline: f64,
    pub cell_by_cell: f64,
}

/// What one searcher did on all the tasks.
struct Stint {
    visited: u64,
    ticks: Ticks,
    seconds: f64,
}

pub(crate) fn measure(threads: usize) -> Result<Figures> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(run::STACK_BYTES).build()?;
    let tasks = SIDES.map(hopeless_task);
    let stints = || Searcher::ALL.map(|searcher| stint(&tasks, searcher));
    let alone = pool.install(stints);
    let seconds: f64 = alone.iter().map(|stint| stint.seconds).sum();
    let began = Instant::now();
    let scaling = if threads == 1 {
        1.0
    } else {
        pool.broadcast(|_| stints());
        threads as f64 * seconds / began.elapsed().as_secs_f64()
    };
    let operands = kernels::operands(KERNEL_OPERANDS);
    let timed = |kernel: kernels::Kernel| {
        let [dispatched, baseline, cell_by_cell] =
            kernel.ways.map(|way| kernels::nanoseconds(way, &operands, KERNEL_TIME));
        KernelTimes { name: kernel.name, dispatched, baseline, cell_by_cell }
    };
    let [models_per_second, pieces_per_second, strokes_per_second] =
        alone.each_ref().map(|stint| stint.visited as f64 / stint.seconds);
    Ok(Figures {
        signature: alone.iter().map(|stint| stint.visited).sum(),
        instruction_set: dispatch::instruction_set(),
        models_per_second,
        pieces_per_second,
        strokes_per_second,
        pace: alone.iter().map(|stint| stint.ticks).sum::<Ticks>() as f64
            / (1000 * TICKS_PER_MILLISECOND) as f64
            / seconds,
        threads,
        scaling,
        kernels: kernels::all().into_iter().map(timed).collect(),
        loops: pool.install(|| loop_times(&hopeless_task(MAX_SIDE))),
        bank: pool.install(|| bank_speeds(&hopeless_task(SIDES[2]))),
    })
}

fn loop_times(task: &Task) -> Vec<LoopTime> {
    let mut times = Vec::new();
    rules::drill(task, |name, run| {
        let began = Instant::now();
        let count = run().max(1);
        times.push(LoopTime { name, nanoseconds: began.elapsed().as_secs_f64() * 1e9 / count as f64 });
    });
    times
}

fn bank_speeds(task: &Task) -> Vec<BankSpeed> {
    let speed = |(name, ty)| {
        let began = Instant::now();
        let (terms, bytes) = bank::drill(task, ty, BANK_TERMS);
        BankSpeed {
            name,
            terms_per_second: terms as f64 / began.elapsed().as_secs_f64(),
            bytes_per_term: bytes / terms,
        }
    };
    [("numbers", Type::INT), ("tests", Type::TRUTH), ("pictures", Type::PICTURE)].map(speed).into()
}

impl Figures {
    /// The seconds of one core that each of `tasks` gets, and the `--rounds` whose work fits into them.
    pub fn forecast(&self, budget: Duration, tasks: u32) -> (f64, u32) {
        let seconds = budget.as_secs_f64() * self.scaling / f64::from(tasks);
        (seconds, run::rounds_within(seconds * self.pace))
    }
}

fn stint(tasks: &[Task], searcher: Searcher) -> Stint {
    let (began, mut visited, mut ticks) = (Instant::now(), 0, 0);
    for task in tasks {
        let (job, mut meter) = (Job::of(searcher, None), Meter::new(WORK, ALLOWANCE));
        visited += solve::run_job(task, &job, &Options::default(), None, &mut meter).visited;
        ticks += meter.done();
    }
    Stint { visited, ticks, seconds: began.elapsed().as_secs_f64() }
}

/// Boxes on black, and in the output some more that follow from nothing, so that no search ends early.
fn hopeless_task(side: i32) -> Task {
    let mut random = fastrand::Rng::with_seed(side as u64);
    let mut with_boxes = |mut grid: Grid, count: i32| {
        for _ in 0..count {
            let [corner, size] = [side, 4].map(|limit| vector(random.i32(0..limit), random.i32(0..limit)));
            grid.paint(&Mask::rectangle(corner, size + Vector::ONE), random.u8(1..6));
        }
        grid
    };
    let mut pairs = [(); 4]
        .map(|()| {
            let input = with_boxes(Grid::filled(Vector::ONE * side, BLACK), side / 2);
            Demonstration { output: with_boxes(input.clone(), 3), input }
        })
        .to_vec();
    let test = pairs.pop().map(|pair| pair.input);
    Task::new(pairs, test.into_iter().collect()).expect("there are examples of both sorts")
}
