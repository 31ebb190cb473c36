//! Operations on the value stacks of generated code.

pub use super::child_spans::ChildSpans;
use crate::content::Encoding;
use alloc::vec::Vec;
use core::alloc::Allocator;

/// A list this large takes over its stack's buffer instead of being copied.
const LARGE_LIST_BYTES: usize = 16 << 10;

/// Panics in a case that the tables exclude. No input can cause it.
#[cold]
#[inline(never)]
pub fn panic_on_mismatch() -> ! {
    unreachable!("Boxwood's generated code and its tables disagree")
}

/// Like `panic_on_mismatch`, but its type does not make the code after the call unreachable.
#[inline]
pub fn unreachable_value<T>() -> T {
    panic_on_mismatch()
}

#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    match stack.pop() {
        Some(value) => value,
        None => panic_on_mismatch(),
    }
}

#[inline(always)]
pub fn discard<T>(_: T) {}

/// Returns the input from `start` to `end`. `text` is the input from offset `origin` on, which is 0 except in a stream.
#[inline(always)]
pub fn slice<T: Encoding + ?Sized>(text: &T, origin: usize, start: usize, end: usize) -> &T {
    match text.part(start.wrapping_sub(origin)..end.wrapping_sub(origin)) {
        Some(part) => part,
        None => panic_on_mismatch(),
    }
}

/// Moves a header argument out of its slot for an action, which returns it.
#[inline(always)]
pub fn take<T>(slot: &mut Option<T>) -> T {
    slot.take().unwrap_or_else(|| panic_on_mismatch())
}

/// Borrows an owned header argument between actions.
#[inline]
pub fn borrow<T>(slot: &Option<T>) -> &T {
    slot.as_ref().unwrap_or_else(|| panic_on_mismatch())
}

#[inline(always)]
pub fn call<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// Moves the values of `stack` from index `start` on into a list. Most lists cost one allocation, of the exact size.
#[inline]
pub fn take_list<T>(stack: &mut Vec<T>, start: usize) -> Vec<T> {
    let len = stack.len() - start;
    if len * size_of::<T>() < LARGE_LIST_BYTES || len < start {
        stack.split_off(start)
    } else {
        take_large_list(stack, start)
    }
}

/// Returns an empty list for a grammar with `#[allocator]`.
#[inline]
pub fn new_list_in<T, A: Allocator + Clone>(allocator: &A) -> Vec<T, A> {
    Vec::new_in(allocator.clone())
}

/// Moves the values of `stack` from index `start` on into one allocation of `allocator`, of the exact size.
#[inline]
pub fn take_list_in<T, A: Allocator + Clone>(stack: &mut Vec<T>, start: usize, allocator: &A) -> Vec<T, A> {
    let mut list = Vec::with_capacity_in(stack.len() - start, allocator.clone());
    list.extend(stack.drain(start..));
    list
}

#[cold]
fn take_large_list<T>(stack: &mut Vec<T>, start: usize) -> Vec<T> {
    let below = stack.drain(..start).collect();
    core::mem::replace(stack, below)
}
