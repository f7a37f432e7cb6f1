//! Finding out that memory is about to run out, while that can still be told as an error.
//!
//! A failed allocation aborts the process, and a full cgroup kills it. So whatever reads a user's file says what it is
//! about to take, and every few megabytes it is checked that there is room for that and a margin. The margin covers
//! rough estimates, and the allocations that nobody announces.

use std::cell::Cell;
use std::fmt;
use std::hint::black_box;
use std::sync::OnceLock;

/// How much may be taken between two checks.
const STEP: usize = 2 << 20;
const MARGIN: usize = 12 << 20;

thread_local! {
    static UNCHECKED: Cell<usize> = const { Cell::new(0) };
}

static SYSTEM_HAS: OnceLock<fn(u64) -> bool> = OnceLock::new();

/// It is no fault of the file, so a reader that passes over broken files must not pass over this.
#[derive(Debug)]
pub(crate) struct OutOfMemory;

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("out of memory while reading it; it needs more than the machine, its cgroups or ulimit leave")
    }
}

impl std::error::Error for OutOfMemory {}

/// Gives the checks a way to ask whether so many more bytes may be used: a cgroup grants what it later kills for.
pub(crate) fn consult(system_has: fn(u64) -> bool) {
    SYSTEM_HAS.get_or_init(|| system_has);
}

/// Fails unless about so many bytes can be taken now. Nothing is set aside, so too high a guess does not add up.
pub(crate) fn announce(bytes: usize) -> Result<(), OutOfMemory> {
    let unchecked = UNCHECKED.get().saturating_add(bytes);
    UNCHECKED.set(if unchecked < STEP { unchecked } else { 0 });
    if unchecked < STEP || is_there(bytes.saturating_add(MARGIN)) { Ok(()) } else { Err(OutOfMemory) }
}

fn is_there(bytes: usize) -> bool {
    // Without `black_box`, the compiler may drop an allocation that is never used, and call it a success.
    SYSTEM_HAS.get().is_none_or(|has| has(bytes as u64)) && black_box(&mut Vec::<u8>::new()).try_reserve(bytes).is_ok()
}

/// As `Vec::reserve`.
pub(crate) fn reserve<Item>(items: &mut Vec<Item>, more: usize) -> Result<(), OutOfMemory> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let capacity = items.len().saturating_add(more).max(2 * items.capacity());
    let bytes = capacity.saturating_mul(size_of::<Item>());
    announce(bytes)?;
    items.try_reserve(more).map_err(|_| OutOfMemory)?;
    // The allocator may have taken more than was asked, and the margin with it.
    if bytes < STEP { Ok(()) } else { announce(STEP) }
}

/// As `Vec::push`.
pub(crate) fn push<Item>(items: &mut Vec<Item>, item: Item) -> Result<(), OutOfMemory> {
    reserve(items, 1).map(|()| items.push(item))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_no_machine_has_is_refused_and_the_items_stay() {
        let mut items = vec![1_u64, 2];
        assert!(announce(usize::MAX / 4).is_err() && reserve(&mut items, usize::MAX / 32).is_err());
        push(&mut items, 3).unwrap();
        assert_eq!(items, [1, 2, 3]);
    }
}
