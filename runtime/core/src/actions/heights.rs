//! Enforces the default `height`: how deep the user's values nest in each other.
//!
//! Generated code keeps one height for each value on its stacks whose type may hold a recursive value. So the limit is the
//! same on every engine, and no action builds a value beyond it.

use super::batch::{Failure, failure};
use crate::error::HeightExceeded;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// Within this height, an enum of boxes and vectors can be dropped, cloned and printed on a 2 MB stack in a debug build.
const DEFAULT_HEIGHT: usize = 2_500;

/// The number of heights that need no allocation.
const INLINE_COUNT: usize = 16;

/// A stack of heights, whose top is inline.
pub struct Heights {
    top: [u32; INLINE_COUNT],
    top_len: usize,
    /// The heights below those of `top`.
    spilled: Vec<u32>,
    limit: u32,
}

impl Heights {
    /// `explicit_depth` is the header's `depth`, or 0 if it has none.
    #[inline]
    pub fn new(explicit_depth: usize) -> Heights {
        let limit = DEFAULT_HEIGHT.max(explicit_depth.saturating_mul(2));
        Heights { top: [0; _], top_len: 0, spilled: Vec::new(), limit: limit.try_into().unwrap_or(u32::MAX) }
    }

    /// Pops `count` heights, and returns the greatest.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) -> u32 {
        let len = self.top_len.wrapping_sub(count);
        let Some(popped) = self.top.get(len..).and_then(|rest| rest.get(..count)) else {
            return self.pop_spilled(count);
        };
        self.top_len = len;
        popped.iter().fold(0, |greatest, &height| height.max(greatest))
    }

    #[cold]
    fn pop_spilled(&mut self, count: usize) -> u32 {
        self.spill();
        self.spilled.drain(self.spilled.len() - count..).max().unwrap_or(0)
    }

    #[cold]
    fn spill(&mut self) {
        self.spilled.extend_from_slice(&self.top[..core::mem::take(&mut self.top_len)]);
    }

    #[inline(always)]
    fn push(&mut self, height: u32) {
        let mut index = self.top_len;
        if index >= INLINE_COUNT {
            self.spill();
            index = 0;
        }
        self.top[index] = height;
        self.top_len = index + 1;
    }

    /// Replaces `count` heights by that of a value which holds those values and adds no level.
    #[inline(always)]
    pub fn merge(&mut self, count: usize) {
        let height = self.pop(count);
        self.push(height);
    }

    /// Replaces `count` heights by that of a `T` which nests those values. The alternative of `rule` ends at `end`.
    #[inline(always)]
    pub fn nest<T>(&mut self, count: usize, _: &[T], rule: &'static str, end: usize) -> Result<(), Failure> {
        let height = self.pop(count).saturating_add(adds_level::<T>().into());
        self.push(height);
        if height > self.limit { Err(self.fail(rule, end)) } else { Ok(()) }
    }

    /// Raises the top height to at least `height`.
    #[inline(always)]
    pub fn raise(&mut self, height: u32) {
        let top = self.pop(1);
        self.push(top.max(height));
    }

    #[cold]
    fn fail(&self, rule: &'static str, end: usize) -> Failure {
        failure(Box::new(HeightExceeded { rule, limit: self.limit }), end, end)
    }
}

/// Returns false for a type without drop glue, a standard collection and a `String`. Their rules are folds and lists.
///
/// A `no_std` crate cannot name `HashMap`, so this reads the type's name. An optimised build makes a constant of it.
#[inline(always)]
fn adds_level<T>() -> bool {
    let name = core::any::type_name::<T>();
    core::mem::needs_drop::<T>()
        && !(name.starts_with("alloc::vec::")
            || name.starts_with("alloc::string::")
            || name.starts_with("alloc::collections::")
            || name.starts_with("std::collections::"))
}
