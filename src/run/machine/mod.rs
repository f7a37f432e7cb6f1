//! What the machine allows and what the process uses, and how memory is shared among jobs.
//!
//! The figures come from Linux's `/proc` and `/sys`. Elsewhere those files are missing, and each figure is unknown.

mod address_space;
mod cgroup;
mod mounts;

use std::fs::read_to_string;
use std::sync::LazyLock;

use anyhow::{Result, ensure};

use address_space::AddressSpace;
pub(crate) use address_space::{STACK_BYTES, restart_if_limited};
use cgroup::Cgroups;

pub(super) const MIB: u64 = 1 << 20;

/// The default memory for each thread where the system does not tell what there is.
const ASSUMED_PER_THREAD: u64 = 512 * MIB;
/// Set aside for the binary, its stacks and the writing of files.
const OVERHEAD: u64 = 16 * MIB;
/// Set aside for each task's best programs and answers.
const PER_TASK: u64 = 32 << 10;
/// Set aside for each thread: the allocator gives it whole huge pages, and a search may overshoot by one step.
const PER_THREAD: u64 = 40 * MIB;
/// What a job may really take for each byte that it counts: tables double, and the allocator keeps what is freed.
const SLACK: u64 = 2;
/// One part in so many of what the jobs can spare is for the notes that they leave.
const NOTES_PART: u64 = 4;
/// Rather than give jobs less than this, fewer are run at once.
const SMALLEST_ALLOWANCE: u64 = 8 * MIB;

/// The cores that the affinity mask, the cgroups and `ulimit` allow.
pub(crate) fn default_threads() -> usize {
    with_room_for_stacks(num_cpus::get().min(Cgroups::of_this_process().cores().unwrap_or(usize::MAX)))
}

fn with_room_for_stacks(threads: usize) -> usize {
    AddressSpace::of_this_process().map_or(threads, |space| threads.min(space.most_threads()))
}

/// Four fifths of what the machine, the cgroups and `ulimit` have left.
pub(crate) fn default_memory(threads: usize) -> u64 {
    let limits = [
        kilobytes("/proc/meminfo", "MemAvailable:"),
        Cgroups::of_this_process().memory(resident_bytes().unwrap_or(0)),
        AddressSpace::of_this_process().map(|space| space.heap(threads)),
    ];
    limits.into_iter().flatten().min().map_or(ASSUMED_PER_THREAD * threads as u64, |bytes| bytes / 5 * 4)
}

/// Whether the process could use so many more bytes without being killed for it.
pub(crate) fn has_room_for(bytes: u64) -> bool {
    static CEILING: LazyLock<Option<u64>> = LazyLock::new(|| {
        let (own, free) = (resident_bytes()?, |key| kilobytes("/proc/meminfo", key));
        let by_machine = free("MemAvailable:").map(|bytes| own + bytes + free("SwapFree:").unwrap_or(0));
        by_machine.into_iter().chain(Cgroups::of_this_process().memory_to_survive(own)).min()
    });
    CEILING.zip(resident_bytes()).is_none_or(|(ceiling, own)| own.saturating_add(bytes) <= ceiling)
}

/// A bit for each signal that the process ignores, the lowest for signal 1.
#[cfg(unix)]
pub(super) fn ignored_signals() -> Option<u128> {
    u128::from_str_radix(&field("/proc/self/status", "SigIgn:")?, 16).ok()
}

pub(super) fn resident_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmRSS:")
}

pub(super) fn peak_resident_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

fn kilobytes(file: &str, key: &str) -> Option<u64> {
    Some(field(file, key)?.parse::<u64>().ok()? << 10)
}

fn field(file: &str, key: &str) -> Option<String> {
    let text = read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next().map(str::to_owned)
}

/// A job's allowance under `--rounds`, which must not depend on the machine: 32 MiB, doubled each round up to 1 GiB.
pub(super) fn counted_allowance(round: u32) -> usize {
    ((16 * MIB) << round.min(6)) as usize
}

/// How a run's memory is divided.
pub(super) struct Shares {
    /// The jobs that may run at once, and the bytes that each may count.
    pub threads: usize,
    pub allowance: usize,
    /// The bytes that the notes of all tasks may count. Counted work has none, since it must not depend on them.
    pub notes: usize,
}

pub(super) fn share(memory: u64, threads: usize, tasks: usize, rounds: Option<u32>) -> Result<Shares> {
    let fixed = resident_bytes().unwrap_or(0) + OVERHEAD + PER_TASK * tasks as u64;
    let least = rounds.map_or(SMALLEST_ALLOWANCE, |rounds| counted_allowance(rounds) as u64);
    let (for_jobs, smallest_job) = (memory.saturating_sub(fixed), PER_THREAD + least * SLACK);
    let needed = (fixed + smallest_job).div_ceil(MIB);
    ensure!(
        for_jobs >= smallest_job,
        "{} MiB of memory is too little: this run needs --memory {needed}M",
        memory / MIB
    );
    let threads = (with_room_for_stacks(threads) as u64).min(for_jobs / smallest_job);
    let spare = if rounds.is_some() { 0 } else { for_jobs - threads * smallest_job };
    let bytes = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
    let allowance = ((for_jobs - spare / NOTES_PART) / threads - PER_THREAD) / SLACK;
    // Notes do not grow, and so need less slack than jobs.
    Ok(Shares { threads: threads as usize, allowance: bytes(allowance), notes: bytes(spare / NOTES_PART * 2 / 3) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counted_work_takes_fewer_threads_and_never_less_memory() {
        let Shares { threads, allowance, notes } = share(8192 * MIB, 48, 100, Some(6)).unwrap();
        assert!(threads <= 3 && notes == 0 && allowance >= counted_allowance(6));
        assert!(share(1024 * MIB, 1, 100, Some(6)).is_err());
    }
}
