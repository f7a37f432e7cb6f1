//! Finding the folders of the process's cgroups.
//!
//! A group's name is its path from the top of its hierarchy, while a container may have only a branch of that mounted.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

pub(super) struct Mounts {
    /// As in `/proc/self/cgroup`.
    pub membership: String,
    /// As in `/proc/self/mountinfo`.
    pub table: String,
    /// Where cgroups are mounted by custom.
    pub usual: PathBuf,
}

impl Mounts {
    pub fn of_this_process() -> Mounts {
        let text = |path| std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Mounts {
            membership: read_to_string("/proc/self/cgroup").unwrap_or_default(),
            table: text("/proc/self/mountinfo").unwrap_or_default(),
            usual: "/sys/fs/cgroup".into(),
        }
    }

    /// The folders of the process's group and of all above it that can be seen, in either version.
    pub fn groups(&self, controller: &str) -> Vec<PathBuf> {
        let folders = |line: &str| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            // Version 2 has one hierarchy, which is listed with no name.
            let hierarchy = controllers.split(',').find(|&name| name == controller || controllers.is_empty())?;
            let group = Path::new(group);
            let (top, below) = self.by_table(hierarchy, group).unwrap_or_else(|| self.by_custom(hierarchy, group));
            Some(below.ancestors().map(|it| top.join(it)).collect::<Vec<_>>())
        };
        self.membership.lines().filter_map(folders).flatten().collect()
    }

    /// The mount that shows most of what is above the group, and the group's path below it.
    fn by_table(&self, hierarchy: &str, group: &Path) -> Option<(PathBuf, PathBuf)> {
        let located = |line: &str| {
            let (place, system) = line.split_once(" - ")?;
            let is_hierarchy = match system.split(' ').collect::<Vec<_>>()[..] {
                ["cgroup2", ..] => hierarchy.is_empty(),
                ["cgroup", _, options] => options.split(',').any(|name| name == hierarchy),
                _ => false,
            };
            let mut paths = place.split(' ').skip(3).map(unescaped).filter(|_| is_hierarchy);
            let (branch, top) = (paths.next()?, paths.next()?);
            let below = group.strip_prefix(branch).ok().filter(|below| !below.starts_with(".."))?;
            // The table also lists mounts that later ones hide.
            top.join(below).is_dir().then(|| (top, below.to_owned()))
        };
        self.table.lines().filter_map(located).max_by_key(|(_, below)| below.iter().count())
    }

    /// Where the table does not tell which branch is mounted, the longest end of the group's path that is a folder.
    fn by_custom(&self, hierarchy: &str, group: &Path) -> (PathBuf, PathBuf) {
        let top = self.usual.join(hierarchy);
        let names: Vec<_> = group.iter().filter(|name| *name != "/" && *name != "..").collect();
        let end = |start: usize| PathBuf::from_iter(&names[start..]);
        let below = (0..names.len()).map(end).find(|below| top.join(below).is_dir()).unwrap_or_else(|| end(0));
        (top, below)
    }
}

/// The table writes these four characters in octal.
fn unescaped(path: &str) -> PathBuf {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The memory groups, in a folder that has these `folders`. `@` in the table stands for that folder.
    fn groups(membership: &str, table: &str, folders: &[&str]) -> Vec<String> {
        let usual = tempfile::tempdir().unwrap();
        folders.iter().for_each(|name| std::fs::create_dir_all(usual.path().join(name)).unwrap());
        let table = table.replace('@', usual.path().to_str().unwrap());
        let mounts = Mounts { membership: membership.to_owned(), table, usual: usual.path().to_owned() };
        let name = |group: PathBuf| group.strip_prefix(usual.path()).unwrap().to_str().unwrap().to_owned();
        mounts.groups("memory").into_iter().map(name).collect()
    }

    #[test]
    #[cfg(unix)]
    fn the_table_tells_which_branch_is_mounted_and_where() {
        let table = "30 2 0:7 / @/cpu rw - cgroup cgroup rw,cpu\n\
            31 2 0:8 /pods/a\\134x2db @/my\\040groups rw shared:4 - cgroup cgroup rw,blkio,memory\n\
            32 2 0:9 /box @/two rw - cgroup2 cgroup2 rw";
        let folders = ["cpu/pods/a\\x2db/job", "my groups/job", "two/job", "two/box/job"];
        assert_eq!(groups("4:blkio,memory:/pods/a\\x2db/job", table, &folders), ["my groups/job", "my groups"]);
        assert_eq!(groups("0::/box/job", table, &folders), ["two/job", "two"]);
    }

    #[test]
    #[cfg(unix)]
    fn without_the_table_the_group_is_known_by_the_end_of_its_path() {
        let hidden = "31 2 0:8 / @/gone rw - cgroup cgroup rw,memory";
        let found = groups("4:memory:/docker/box/job/step", hidden, &["memory/job/step", "memory/step"]);
        assert_eq!(found, ["memory/job/step", "memory/job", "memory"]);
        assert_eq!(groups("0::/../../job", "", &["job"]), ["job", ""]);
    }
}
