//! Living under `ulimit -v` or `ulimit -d`, which count memory that is merely reserved.

/// Searchers bound their recursion, but their frames are large. Only the pages that are touched take memory.
pub(crate) const STACK_BYTES: usize = 64 << 20;
/// The binary's code and data, the small stacks, and what the allocator has reserved but not handed out.
const FIXED_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub(super) struct AddressSpace {
    /// For the workers' stacks and the heap.
    room: u64,
}

impl AddressSpace {
    /// None if there is no limit.
    pub fn of_this_process() -> Option<AddressSpace> {
        limit().map(|limit| AddressSpace { room: limit.saturating_sub(FIXED_BYTES) })
    }

    /// So many that their stacks leave half of the room to the heap.
    pub fn most_threads(self) -> usize {
        (self.room / 2 / STACK_BYTES as u64).max(1) as usize
    }

    pub fn heap(self, threads: usize) -> u64 {
        self.room.saturating_sub(threads.min(self.most_threads()) as u64 * STACK_BYTES as u64)
    }
}

#[cfg(target_os = "linux")]
fn limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(target_os = "linux"))]
fn limit() -> Option<u64> {
    None
}

/// Under a limit, starts the process again with allocators that reserve little. Left alone, mimalloc takes 1 GiB at
/// once and glibc 64 MiB for each thread, which may leave no room for a stack. Both read their settings before `main`.
pub(crate) fn restart_if_limited() {
    const SETTINGS: [(&str, &str); 2] = [("MIMALLOC_ARENA_RESERVE", "32MiB"), ("MALLOC_ARENA_MAX", "1")];
    let unset: Vec<_> = SETTINGS.into_iter().filter(|(name, _)| std::env::var_os(name).is_none()).collect();
    if limit().is_none() || unset.is_empty() {
        return;
    }
    #[cfg(unix)]
    if let Ok(binary) = std::env::current_exe() {
        use std::os::unix::process::CommandExt;
        let mut arguments = std::env::args_os();
        let name = arguments.next().unwrap_or_default();
        // If this fails, the process goes on as it is.
        let _ = std::process::Command::new(binary).arg0(name).args(arguments).envs(unset).exec();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_cores_do_not_spend_the_limit_on_stacks() {
        let space = AddressSpace { room: 1 << 30 };
        assert_eq!((space.most_threads(), space.heap(48), space.heap(1)), (8, 512 << 20, 960 << 20));
    }
}
