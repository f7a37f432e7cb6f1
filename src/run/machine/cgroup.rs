//! What the process's cgroup and those above it leave to it, in either version of cgroups.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The files of the memory controller, which the two versions name differently.
struct MemoryFiles {
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which count as used but give way.
    cache: [&'static str; 2],
}

const MEMORY_FILES: [MemoryFiles; 2] = [
    MemoryFiles {
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
    // Above `memory.high` a process is not killed, but slowed until it is as good as stuck.
    MemoryFiles {
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
];

pub(super) struct Cgroups {
    /// As in `/proc/self/cgroup`.
    membership: String,
    mount: PathBuf,
}

impl Cgroups {
    pub fn of_this_process() -> Cgroups {
        Cgroups { membership: read_to_string("/proc/self/cgroup").unwrap_or_default(), mount: "/sys/fs/cgroup".into() }
    }

    /// The least that any of them has left for a process that holds `own` bytes already.
    pub fn memory(&self, own: u64) -> Option<u64> {
        let left = |group: &Path, files: &MemoryFiles| {
            let limit = files.limits.iter().filter_map(|name| number(group, name)).min()?;
            let used = number(group, files.usage).unwrap_or(0);
            Some(limit.saturating_sub(used.saturating_sub(cached(group, files) + own)))
        };
        self.groups("memory").iter().flat_map(|group| MEMORY_FILES.iter().filter_map(|files| left(group, files))).min()
    }

    /// The tightest quota of CPU time, rounded up to whole cores.
    pub fn cores(&self) -> Option<usize> {
        let cores = |group: &PathBuf| {
            let (quota, period) = match read_to_string(group.join("cpu.max")) {
                Ok(both) => both.trim().split_once(' ').and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()))?,
                Err(_) => number(group, "cpu.cfs_quota_us").zip(number(group, "cpu.cfs_period_us"))?,
            };
            (period > 0).then(|| quota.div_ceil(period).max(1) as usize)
        };
        self.groups("cpu").iter().filter_map(cores).min()
    }

    /// The folders of the process's group and of all above it. A container sees only the last few.
    fn groups(&self, controller: &str) -> Vec<PathBuf> {
        let folders = |line: &str| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let root = match controllers {
                "" => self.mount.clone(),
                _ => self.mount.join(controllers.split(',').find(|&name| name == controller)?),
            };
            Some(Path::new(group.trim_start_matches('/')).ancestors().map(|it| root.join(it)).collect::<Vec<_>>())
        };
        self.membership.lines().filter_map(folders).flatten().collect()
    }
}

/// None for a missing file, and for `max` and `-1`, which mean no limit.
fn number(group: &Path, file: &str) -> Option<u64> {
    read_to_string(group.join(file)).ok()?.trim().parse().ok()
}

fn cached(group: &Path, files: &MemoryFiles) -> u64 {
    let statistics = read_to_string(group.join("memory.stat")).unwrap_or_default();
    let rows = statistics.lines().filter_map(|line| line.split_once(' '));
    rows.filter(|(key, _)| files.cache.contains(key)).filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The memory and the cores that these files leave to a process of 10 bytes.
    fn left(membership: &str, files: &[(&str, &str)]) -> (Option<u64>, Option<usize>) {
        let mount = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{content}\n")).unwrap();
        }
        let cgroups = Cgroups { membership: membership.to_owned(), mount: mount.path().to_owned() };
        (cgroups.memory(10), cgroups.cores())
    }

    #[test]
    fn the_tightest_cgroup_counts() {
        let files = [
            ("job/step/memory.max", "max"),
            ("job/memory.max", "3000"),
            ("memory.max", "9000"),
            ("memory/memory.limit_in_bytes", "5000"),
        ];
        assert_eq!(left("0::/job/step", &files).0, Some(3000));
        assert_eq!(left("5:cpu:/job\n4:memory:/seen/from/the/host", &files).0, Some(5000));
        assert_eq!(left("5:cpu:/job", &files), (None, None));
    }

    #[test]
    fn memory_high_is_a_limit() {
        assert_eq!(left("0::/job", &[("job/memory.max", "3000"), ("memory.high", "2000")]).0, Some(2000));
    }

    #[test]
    fn what_others_use_is_taken_off_but_not_their_cached_files() {
        let unified = [
            ("job/memory.max", "5000"),
            ("memory.max", "9000"),
            ("memory.current", "8010"),
            ("memory.stat", "anon 7000\nactive_file 400\ninactive_file 600"),
        ];
        assert_eq!(left("0::/job", &unified).0, Some(2000));
        let older = [
            ("memory/memory.limit_in_bytes", "5000"),
            ("memory/memory.usage_in_bytes", "4010"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 500"),
        ];
        assert_eq!(left("4:memory:/", &older).0, Some(1500));
        assert_eq!(left("0::/", &[("memory.high", "100"), ("memory.current", "900")]).0, Some(0));
    }

    #[test]
    fn a_parents_cpu_quota_counts() {
        let unified = [("job/step/cpu.max", "max 100000"), ("job/cpu.max", "250000 100000")];
        assert_eq!(left("0::/job/step", &unified).1, Some(3));
        let older = [
            ("cpu/job/cpu.cfs_quota_us", "-1"),
            ("cpu/job/cpu.cfs_period_us", "100000"),
            ("cpu/cpu.cfs_quota_us", "50000"),
            ("cpu/cpu.cfs_period_us", "100000"),
        ];
        assert_eq!(left("3:cpu,cpuacct:/job", &older).1, Some(1));
    }
}
