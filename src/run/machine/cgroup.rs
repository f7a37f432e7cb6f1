//! What the process's cgroup and those above it leave to it, in either version of cgroups.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use super::mounts::Mounts;

/// The files of the memory controller, which the two versions name differently.
struct MemoryFiles {
    limit: &'static str,
    /// Above this a process is not killed, but slowed until it is as good as stuck.
    brake: Option<&'static str>,
    /// The key in `memory.stat` of the tightest limit above the group, which a container cannot see otherwise.
    inherited: Option<&'static str>,
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, names and inodes, which count as used but give way.
    caches: &'static [&'static str],
    /// Version 1 tells only the sum of the kernel's memory. Where that is large, it is cached names and inodes.
    kernel: Option<&'static str>,
}

const MEMORY_FILES: [MemoryFiles; 2] = [
    MemoryFiles {
        limit: "memory.limit_in_bytes",
        brake: None,
        inherited: Some("hierarchical_memory_limit"),
        usage: "memory.usage_in_bytes",
        caches: &["total_active_file", "total_inactive_file"],
        kernel: Some("memory.kmem.usage_in_bytes"),
    },
    MemoryFiles {
        limit: "memory.max",
        brake: Some("memory.high"),
        inherited: None,
        usage: "memory.current",
        caches: &["active_file", "inactive_file", "slab_reclaimable"],
        kernel: None,
    },
];

impl MemoryFiles {
    /// What a group's limits leave to a process that holds `own` bytes already.
    fn left(&self, group: &Path, own: u64, heeds_brake: bool) -> Option<u64> {
        let statistics = read_to_string(group.join("memory.stat")).unwrap_or_default();
        let rows = || statistics.lines().filter_map(|line| line.split_once(' '));
        let statistic = |key: &str| rows().find(|(name, _)| *name == key)?.1.parse::<u64>().ok();
        let file = |name: &str| number(group, name);
        let brake = self.brake.filter(|_| heeds_brake).and_then(file);
        let limit = [file(self.limit), brake, self.inherited.and_then(statistic)].into_iter().flatten().min()?;
        let cached = self.caches.iter().copied().filter_map(statistic).chain(self.kernel.and_then(file));
        let by_others = cached.chain([own]).fold(file(self.usage).unwrap_or(0), u64::saturating_sub);
        Some(limit.saturating_sub(by_others))
    }
}

pub(super) struct Cgroups(Mounts);

impl Cgroups {
    pub fn of_this_process() -> Cgroups {
        Cgroups(Mounts::of_this_process())
    }

    /// The least that any of them has left for a process that holds `own` bytes already, and is to run at full speed.
    pub fn memory(&self, own: u64) -> Option<u64> {
        self.least_left(own, true)
    }

    /// The same for a process that is merely not to be killed.
    pub fn memory_to_survive(&self, own: u64) -> Option<u64> {
        self.least_left(own, false)
    }

    fn least_left(&self, own: u64, heeds_brake: bool) -> Option<u64> {
        let left = |group: &PathBuf| MEMORY_FILES.iter().filter_map(|files| files.left(group, own, heeds_brake)).min();
        self.0.groups("memory").iter().filter_map(left).min()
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
        self.0.groups("cpu").iter().filter_map(cores).min()
    }
}

/// None for a missing file, and for `max` and `-1`, which mean no limit.
fn number(group: &Path, file: &str) -> Option<u64> {
    read_to_string(group.join(file)).ok()?.trim().parse().ok()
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
        let cgroups =
            Cgroups(Mounts { membership: membership.to_owned(), table: String::new(), usual: mount.path().to_owned() });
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
    fn version_1_tells_of_limits_that_a_container_cannot_see() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/memory.usage_in_bytes", "1010"),
            ("memory/memory.stat", "hierarchical_memory_limit 4000\nhierarchical_memsw_limit 100"),
        ];
        assert_eq!(left("4:memory:/pod/box", &files).0, Some(3000));
    }

    #[test]
    fn a_group_below_the_containers_own_counts() {
        let files = [("memory.max", "9000"), ("job/memory.max", "3000"), ("job/cpu.max", "200000 100000")];
        assert_eq!(left("0::/docker/box/job", &files), (Some(3000), Some(2)));
    }

    #[test]
    fn the_kernels_caches_do_not_count_as_used() {
        let statistics = "slab_reclaimable 4000\nslab_unreclaimable 500\nslab 4500";
        let unified = [("memory.max", "5000"), ("memory.current", "4910"), ("memory.stat", statistics)];
        assert_eq!(left("0::/", &unified).0, Some(4100));
        let older = [
            ("memory/memory.limit_in_bytes", "5000"),
            ("memory/memory.usage_in_bytes", "4910"),
            ("memory/memory.kmem.usage_in_bytes", "4000"),
        ];
        assert_eq!(left("4:memory:/", &older).0, Some(4100));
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
