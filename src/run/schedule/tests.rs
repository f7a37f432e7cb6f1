//! Whole runs played in simulated time.

use super::*;
use crate::solve::Searcher;

const HOURS_12: Seconds = 43_200.0;

fn limits(threads: usize) -> Limits {
    Limits { rounds: None, task_time: None, stop_at: None, threads, allowance: 1 << 30, by_gain: true }
}

fn fresh(tasks: usize) -> Vec<Past<'static>> {
    (0..tasks).map(|_| Past { urgency: 1.0, ..Past::default() }).collect()
}

/// A job that never runs out of things to try, on a task that stays unsolved.
fn endless(assignment: &Assignment) -> (Seconds, Ending, f32) {
    (assignment.share, Ending::Time, 1.0)
}

/// Every job run, in order of starting. `behave` gives a job's time, its ending and its task's urgency after it.
fn play(
    limits: Limits,
    tasks: Vec<Past>,
    behave: impl Fn(&Assignment) -> (Seconds, Ending, f32),
) -> Vec<(Assignment, End)> {
    let plan = |_, _, lanes: usize| {
        let variants = (0..lanes as u32).map(|parameter_set| (Job::Decompose { view: None, parameter_set }, 1.0));
        [(Job::of(Searcher::Rules, None), 1.0)].into_iter().chain(variants).collect()
    };
    let mut schedule = Schedule::new(limits, Box::new(plan), tasks);
    let (mut now, mut log, mut running) = (0.0, Vec::new(), Vec::<(Assignment, End, f32)>::new());
    loop {
        while running.len() < limits.threads
            && let Some(assignment) = schedule.next_job(now)
        {
            let (time, stop, urgency) = behave(&assignment);
            let Assignment { job, round, allowance, until, .. } = assignment.clone();
            let (start, end) = (now, until.min(now + time));
            let (task, cpu, candidates) = (String::new(), end - start, Vec::new());
            let (ticks, visited, peak_bytes) = (0, 0, 0);
            let end = End {
                task,
                job,
                round,
                start,
                end,
                cpu,
                ticks,
                visited,
                peak_bytes,
                allowance,
                stop,
                silence: 0.0,
                bits: None,
                candidates,
            };
            log.push((assignment.clone(), end.clone()));
            running.push((assignment, end, urgency));
        }
        running.sort_by(|a, b| b.1.end.total_cmp(&a.1.end));
        let Some((assignment, end, urgency)) = running.pop() else { return log };
        now = end.end;
        schedule.finish(&assignment, &end, urgency);
    }
}

fn time_where(log: &[(Assignment, End)], wanted: impl Fn(&Assignment) -> bool) -> Seconds {
    log.iter().filter(|(assignment, _)| wanted(assignment)).map(|(_, end)| end.cpu).sum()
}

#[test]
fn a_budget_fills_every_core_whatever_the_number_of_tasks() {
    for (tasks, threads, budget) in [(240, 4, HOURS_12), (1, 4, HOURS_12), (3, 48, 600.0), (2400, 2, 6.0), (5, 2, 20.0)]
    {
        let log = play(Limits { stop_at: Some(budget), ..limits(threads) }, fresh(tasks), endless);
        let used = time_where(&log, |_| true) / (budget * threads as f64);
        assert!(used > 0.97, "{tasks} tasks on {threads} threads use {used}");
        let first_deepened = log.iter().position(|(assignment, _)| assignment.round > 1).unwrap_or(log.len());
        assert!((0..tasks).all(|task| log[..first_deepened].iter().any(|(assignment, _)| assignment.task == task)));
    }
}

#[test]
fn most_of_a_budget_goes_to_each_jobs_longest_run() {
    let log = play(Limits { stop_at: Some(HOURS_12), ..limits(4) }, fresh(240), endless);
    let mut longest = [0.0; 240];
    for (assignment, end) in log.iter().filter(|(assignment, _)| assignment.job.searcher() == Searcher::Rules) {
        longest[assignment.task] = end.cpu.max(longest[assignment.task]);
    }
    // Each job is due 360 s. The deadline may cut short the last one on each core.
    let short: Vec<Seconds> = longest.into_iter().filter(|&time| time < 0.7 * 360.0).collect();
    assert!(short.len() <= 4, "{short:?}");
}

#[test]
fn settled_tasks_give_their_time_to_the_rest_and_low_urgency_gets_less() {
    let behave = |assignment: &Assignment| (assignment.share, Ending::Time, [0.0, 0.25, 1.0][assignment.task % 3]);
    let log = play(Limits { stop_at: Some(3000.0), ..limits(2) }, fresh(30), behave);
    let [settled, low, high] = [0, 1, 2].map(|kind| time_where(&log, |assignment| assignment.task % 3 == kind));
    // Ten tasks get a second look of 6 s each, and the round that passes it may be four times the one before.
    assert!((60.0..240.0).contains(&settled) && low + high > 5700.0 && high > 3.0 * low, "{settled} {low} {high}");
}

#[test]
fn task_time_is_spent_but_not_passed() {
    for (cap, rounds) in [(0.1, 1), (1.0, 3), (5.0, 4)] {
        let log = play(Limits { task_time: Some(cap), ..limits(2) }, fresh(4), endless);
        assert!((time_where(&log, |assignment| assignment.task == 3) - cap).abs() < 1e-6);
        assert_eq!(log.iter().map(|(assignment, _)| assignment.round).max(), Some(rounds));
    }
}

#[test]
fn a_job_that_finished_or_filled_its_memory_leaves_its_time_to_the_others() {
    for ending in [Ending::Finished, Ending::Memory, Ending::Panic] {
        let is_rules = |assignment: &Assignment| assignment.job.searcher() == Searcher::Rules;
        let behave =
            |assignment: &Assignment| if is_rules(assignment) { (0.001, ending, 1.0) } else { endless(assignment) };
        let log = play(Limits { task_time: Some(0.1), ..limits(1) }, fresh(1), behave);
        assert!((log[1].0.share - 0.099).abs() < 1e-6);
        let log = play(Limits { task_time: Some(5.0), ..limits(1) }, fresh(1), behave);
        assert_eq!(log.iter().filter(|(assignment, _)| is_rules(assignment)).count(), 1);
        assert!(time_where(&log, |_| true) > 4.99);
    }
}

#[test]
fn a_settled_task_gets_only_a_second_look_without_a_budget() {
    let settles = |assignment: &Assignment| (assignment.share, Ending::Time, 0.0);
    assert_eq!(play(Limits { rounds: Some(4), ..limits(1) }, fresh(1), settles).len(), 2);
    let log = play(Limits { task_time: Some(50.0), ..limits(1) }, fresh(1), settles);
    assert!((1.5..7.5).contains(&time_where(&log, |_| true)));
}

#[test]
fn a_job_that_ends_early_is_never_given_less_than_before() {
    let log = play(Limits { task_time: Some(5.0), ..limits(1) }, fresh(1), |it| (0.3 * it.share, Ending::Work, 1.0));
    let rules = log.iter().filter(|(assignment, _)| assignment.job.searcher() == Searcher::Rules);
    let shares: Vec<Seconds> = rules.map(|(assignment, _)| assignment.share).collect();
    assert!(shares.len() > 2 && shares.is_sorted(), "{shares:?}");
}

#[test]
fn new_variants_use_the_time_of_jobs_that_fill_their_memory() {
    let behave = |assignment: &Assignment| {
        if assignment.share > 30.0 { (30.0, Ending::Memory, 1.0) } else { endless(assignment) }
    };
    let log = play(Limits { stop_at: Some(HOURS_12), ..limits(4) }, fresh(100), behave);
    assert!(time_where(&log, |_| true) > 0.97 * 4.0 * HOURS_12);
}

#[test]
fn a_run_ends_early_when_nothing_is_left() {
    let log = play(Limits { stop_at: Some(HOURS_12), ..limits(2) }, fresh(3), |_| (0.01, Ending::Finished, 1.0));
    assert!(log.last().unwrap().1.end < 10.0);
}

#[test]
fn counted_work_is_the_same_on_any_number_of_threads() {
    let jobs = |threads| {
        let behave = |assignment: &Assignment| {
            let finishes = assignment.job.searcher() == Searcher::Rules && assignment.task as u32 == assignment.round;
            (0.01 * threads as f64, if finishes { Ending::Finished } else { Ending::Work }, 1.0)
        };
        let log = play(Limits { rounds: Some(3), ..limits(threads) }, fresh(3), behave);
        let mut jobs: Vec<Assignment> = log.into_iter().map(|(assignment, _)| assignment).collect();
        jobs.sort_by_key(|assignment| (assignment.task, assignment.round, assignment.job.clone()));
        jobs
    };
    assert_eq!(jobs(1).len(), 15);
    assert_eq!(jobs(1), jobs(7));
}

#[test]
fn suspects_run_last_and_alone_and_a_job_that_crashed_alone_never() {
    let start = |alone| Start { task: String::new(), job: Job::of(Searcher::Rules, None), round: 1, at: 0.0, alone };
    let (beside_others, alone) = (start(false), start(true));
    let modes = [
        Limits { stop_at: Some(100.0), ..limits(2) },
        Limits { task_time: Some(2.0), ..limits(2) },
        Limits { rounds: Some(1), ..limits(2) },
    ];
    for limits in modes {
        let mut tasks = fresh(4);
        tasks[0].unfinished = vec![&beside_others];
        tasks[1].unfinished = vec![&beside_others];
        tasks[2].unfinished = vec![&beside_others, &alone];
        let log = play(limits, tasks, endless);
        let (before, retries) = log.split_at(log.iter().position(|(assignment, _)| assignment.alone).unwrap());
        assert!(before.iter().all(|(assignment, _)| assignment.task == 3 || assignment.job != alone.job));
        assert!(before.iter().all(|(_, end)| end.end <= retries[0].1.start));
        let retried: Vec<_> = retries.iter().map(|(assignment, _)| (assignment.task, assignment.alone)).collect();
        assert_eq!(retried, [(0, true), (1, true)]);
        assert!(retries[0].1.end <= retries[1].1.start);
    }
}
