//! Enforces the `depth` limit, which counts the open rule calls that are not tail calls.
//!
//! The depth never exceeds the number of frames, so counting starts only when the frames exceed the limit. The counter
//! then follows each open rule to its caller.
//!
//! For example, with `e = "(" e ")" | "-" e | "x"`, the input `( - ( -` leaves five frames. The calls after `"-"` are
//! tail calls. Those after `"("` still expect a `")"`, so the depth is two.

use super::stack::Frame;
use super::tables::Tables;
use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::lr::NonterminalId;

/// The depth at and below the frame that starts at `start`, while `callee` is open above it.
#[derive(Clone, Copy)]
struct CachedDepth {
    start: usize,
    callee: NonterminalId,
    depth: u32,
}

/// A frame whose depth is not yet computed.
struct PendingFrame {
    index: usize,
    callee: NonterminalId,
    is_tail_call: bool,
}

/// Counts the open calls on a stack, and caches the count for its lower frames.
#[derive(Default)]
pub struct DepthCounter {
    /// By frame index. Each traversal stops at the first frame with a valid entry.
    cache: Vec<Option<CachedDepth>>,
    pending: Vec<PendingFrame>,
}

impl DepthCounter {
    /// Invalidates the entries from index `len` on. A restored frame can have the same `start` as the frame that it
    /// replaces.
    pub fn invalidate_from(&mut self, len: usize) {
        self.cache.truncate(len);
    }

    /// Returns an error if the depth of `frames` exceeds the limit.
    #[cold]
    pub fn check<N>(&mut self, tables: &Tables, frames: &[Frame<N>]) -> Result<(), Limit> {
        let items =
            |index: usize| tables.stored.lists.get(tables.state_details(frames[index].state).calling_items).iter();
        let Some(top) = items(frames.len() - 1).next() else { return Ok(()) };
        if self.cache.len() < frames.len() {
            self.cache.resize(frames.len(), None);
        }
        let (mut index, mut callee) = ((frames.len() - 1).saturating_sub(top.pop_count), top.lhs);
        let mut depth = 0;
        while index > 0 {
            if let Some(cached) = self.cache[index].filter(|it| it.start == frames[index].start && it.callee == callee)
            {
                depth = cached.depth;
                break;
            }
            let tail = items(index).find(|item| tables.stored.nonterminal_sets.has(item.tail_calls, callee));
            self.pending.push(PendingFrame { index, callee, is_tail_call: tail.is_some() });
            let Some(caller) = tail.or_else(|| items(index).next()) else { break };
            index -= caller.pop_count;
            callee = caller.lhs;
        }
        while let Some(PendingFrame { index, callee, is_tail_call }) = self.pending.pop() {
            depth = depth.saturating_add(u32::from(!is_tail_call));
            self.cache[index] = Some(CachedDepth { start: frames[index].start, callee, depth });
        }
        if depth as usize > tables.grammar.limits.depth { Err(Limit::Depth) } else { Ok(()) }
    }
}
