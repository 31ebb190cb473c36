//! The LR stack at the boundaries of a document's segments, and when two stacks continue a parse alike.

use crate::lr::{Frame, Tables};
use crate::repair::Reader;
use alloc::vec::Vec;
use boxwood_tables::lr::{NonterminalId, StateId};

/// The most reductions between two calls of one rule in a right-recursive chain.
const MAX_CYCLE_LEN: usize = 8;

/// An LR frame without its offsets, which an edit would move. The last frame of a stack is the parser's current state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StackFrame {
    pub state: StateId,
    pub height: u32,
}

/// Returns the stack of `reader`, without its first `skipped` frames.
pub fn iter_frames<'a>(reader: &'a Reader, skipped: usize) -> impl DoubleEndedIterator<Item = StackFrame> + use<'a> {
    let parser = &reader.parser;
    let frames = parser.stack.live()[skipped..].iter().map(|it| StackFrame { state: it.state, height: it.height });
    frames.chain([StackFrame { state: parser.state, height: parser.height }])
}

/// Gives a new `reader` the frames of `stack`, and moves it to `offset`, which is the end of a token or 0.
pub fn resume_at(reader: &mut Reader, stack: &[StackFrame], offset: usize) {
    let Some((top, frames)) = stack.split_last() else { return };
    // The start of a frame matters only in that it is less than `offset`.
    for &StackFrame { state, height } in frames {
        reader.parser.stack.push(Frame { state, height, ..Frame::default() });
    }
    reader.parser.state = top.state;
    reader.parser.height = top.height;
    reader.parser.end = offset;
    reader.text.start_after(offset);
}

/// Returns whether the two stacks differ only in pending tail calls, and so accept the same tokens from here on.
///
/// With `list = item list | ()`, the third item is parsed above the frames of the first two. When its `list` ends, theirs
/// end too, whatever token comes next. Leo (1991) uses the same fact in Earley's parser.
pub fn are_equivalent(tables: &Tables, one: &[StackFrame], other: &[StackFrame]) -> bool {
    !tables.stored.tail_states.is_empty() && remove_tail_calls(tables, one) == remove_tail_calls(tables, other)
}

fn remove_tail_calls(tables: &Tables, stack: &[StackFrame]) -> Vec<StackFrame> {
    let mut frames: Vec<StackFrame> = Vec::new();
    for &frame in &stack[..stack.len() - 1] {
        frames.push(frame);
        let state = tables.stored.tail_states.get(frame.state.index());
        let (callees, origin) =
            (tables.stored.lists.get(state.open), (frames.len() - 1).saturating_sub(state.pop_count));
        let mut callers = callees.iter().map(|callee| find_outer_call(tables, &frames, origin, callee));
        if let Some(Some(caller)) = callers.next()
            && caller < origin
            && origin + 1 < frames.len()
            && callers.all(|other| other == Some(caller))
        {
            let height = frames.drain(caller + 1..=origin).fold(0, |height, removed| height.max(removed.height));
            frames[caller + 1].height = frames[caller + 1].height.max(height);
        }
    }
    frames.extend(stack.last());
    frames
}

/// If ending `callee` above the frame at `caller` can only end another `callee`, returns the frame below that one.
fn find_outer_call(tables: &Tables, frames: &[StackFrame], mut caller: usize, callee: NonterminalId) -> Option<usize> {
    let mut ended = callee;
    for _ in 0..MAX_CYCLE_LEN {
        let state = tables.stored.goto(frames[caller].state, ended);
        let production = tables.production(tables.stored.tail_states.get(state.index()).sole_reduction?);
        caller = caller + usize::from(tables.state(state).has_frame) - production.pop_count;
        ended = production.lhs;
        if ended == callee {
            return Some(caller);
        }
    }
    None
}
