//! What the machine allows and what the process uses, and how memory is shared among jobs.
//!
//! The figures come from Linux's `/proc` and `/sys`. Elsewhere those files are missing, and each figure is unknown.

use std::fs::read_to_string;
use std::path::Path;

use anyhow::{Result, ensure};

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
/// Rather than give jobs less than this, fewer are run at once.
const SMALLEST_ALLOWANCE: u64 = 8 * MIB;

/// The cores that the affinity mask and the cgroup allow.
pub(crate) fn default_threads() -> usize {
    num_cpus::get()
}

/// Four fifths of what the machine has free and the cgroup allows.
pub(crate) fn default_memory(threads: usize) -> u64 {
    let cgroups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [kilobytes("/proc/meminfo", "MemAvailable:"), cgroup_limit(&cgroups, Path::new("/sys/fs/cgroup"))];
    limits.into_iter().flatten().min().map_or(ASSUMED_PER_THREAD * threads as u64, |bytes| bytes / 5 * 4)
}

/// The tightest limit on the process's cgroup or any above it, in either version of cgroups.
fn cgroup_limit(membership: &str, mount: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group: &Path| read_to_string(root.join(group).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    membership.lines().filter_map(limit_of).min()
}

pub(super) fn resident_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmRSS:")
}

pub(super) fn peak_resident_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// A job's allowance under `--rounds`, which must not depend on the machine: 32 MiB, doubled each round up to 1 GiB.
pub(super) fn counted_allowance(round: u32) -> usize {
    ((16 * MIB) << round.min(6)) as usize
}

/// How many jobs may run at once within `memory`, and the bytes that each may count.
pub(super) fn share(memory: u64, threads: usize, tasks: usize, rounds: Option<u32>) -> Result<(usize, usize)> {
    let fixed = resident_bytes().unwrap_or(0) + OVERHEAD + PER_TASK * tasks as u64;
    let least = rounds.map_or(SMALLEST_ALLOWANCE, |rounds| counted_allowance(rounds) as u64);
    let (for_jobs, smallest_job) = (memory.saturating_sub(fixed), PER_THREAD + least * SLACK);
    let needed = (fixed + smallest_job).div_ceil(MIB);
    ensure!(
        for_jobs >= smallest_job,
        "{} MiB of memory is too little: this run needs --memory {needed}M",
        memory / MIB
    );
    let threads = (threads as u64).min(for_jobs / smallest_job);
    Ok((threads as usize, usize::try_from((for_jobs / threads - PER_THREAD) / SLACK).unwrap_or(usize::MAX)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "3000\n"),
            ("memory.max", "9000\n"),
            ("memory/memory.limit_in_bytes", "5000\n"),
        ];
        for (name, limit) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_limit("0::/job/step\n", mount.path()), Some(3000));
        assert_eq!(cgroup_limit("5:cpu:/job\n4:memory:/seen/from/the/host\n", mount.path()), Some(5000));
        assert_eq!(cgroup_limit("5:cpu:/job\n", mount.path()), None);
    }

    #[test]
    fn counted_work_takes_fewer_threads_and_never_less_memory() {
        let (threads, allowance) = share(8192 * MIB, 48, 100, Some(6)).unwrap();
        assert!(threads <= 3 && allowance >= counted_allowance(6));
        assert!(share(1024 * MIB, 1, 100, Some(6)).is_err());
    }
}
