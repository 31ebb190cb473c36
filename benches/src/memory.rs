//! Measures the heap that a call allocates, and the resident memory that it touches.

use crate::Outcome;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs;

#[derive(Clone, Copy, Default)]
pub struct Heap {
    pub allocations: usize,
    pub peak: isize,
    /// What is still allocated at the end: the result.
    pub live: isize,
}

thread_local! {
    /// The counts of the measurement in progress. Without one, an allocation costs one more predictable branch.
    static COUNTS: Cell<Option<Heap>> = const { Cell::new(None) };
}

/// Counts the allocations of `run`.
pub fn heap<T>(run: impl FnOnce() -> T) -> Heap {
    COUNTS.set(Some(Heap::default()));
    let _result = std::hint::black_box(run());
    COUNTS.take().expect("measurements do not nest")
}

/// Returns by how many bytes `run` raises the peak resident size. Call it in a fresh process, which has little freed
/// memory to reuse.
pub fn resident<T>(run: impl FnOnce() -> Outcome<T>) -> Outcome<u64> {
    let peak = || -> Outcome<u64> {
        let status = fs::read_to_string("/proc/self/status")?;
        let size = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        Ok(size.ok_or("the kernel gives no peak resident size")?.trim().parse::<u64>()? * 1024)
    };
    // Lowers this process's peak to its present size.
    fs::write("/proc/self/clear_refs", "5")?;
    let before = peak()?;
    run()?;
    Ok(peak()?.saturating_sub(before))
}

/// Frees one large block, after which glibc stops returning freed memory to the system. Page faults, and with them the
/// times, then do not depend on which implementations and suites ran before.
pub fn warm_up_allocator() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

struct CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

#[inline(always)]
fn count(old_size: usize, new_size: usize) {
    if let Some(mut heap) = COUNTS.get() {
        heap.allocations += usize::from(new_size > 0);
        heap.live += new_size as isize - old_size as isize;
        heap.peak = heap.peak.max(heap.live);
        COUNTS.set(Some(heap));
    }
}

// SAFETY: each method passes its arguments on to the system's allocator unchanged, and `count` neither allocates nor panics.
#[allow(unsafe_code, reason = "safe Rust cannot observe allocations")]
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(layout.size(), new_size);
        unsafe { System.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}
