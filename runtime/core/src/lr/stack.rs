//! The stack of LR states, which the driver, the interpreter and direct code share.
//!
//! A checkpoint is restored from an undo log: a pop only lowers `len`, and a push logs the frame that it overwrites if
//! a checkpoint still needs that frame.

use alloc::vec::Vec;
use boxwood_tables::lr::StateId;

/// The capacity that a stack starts with.
const INITIAL_FRAME_COUNT: usize = 32;

/// A state to which a reduction or recovery may return. `N` is the `FrameData` of the kind of parse.
#[derive(Clone, Copy, Default)]
pub struct Frame<N = ()> {
    pub state: StateId,
    /// Under a `height` limit, the height of the highest tree between the frame below and this one.
    pub height: u32,
    /// The start of the lookahead in `state`, which is the start of any rule that begins in `state`.
    pub start: usize,
    pub data: N,
}

/// The frames, and the log with which a checkpoint restores overwritten ones.
pub struct Stack<N> {
    /// The frames from index `len` on are spare capacity.
    pub frames: Vec<Frame<N>>,
    pub len: usize,
    /// The number of frames that an open checkpoint needs.
    protected_len: usize,
    undo_log: Vec<(usize, Frame<N>)>,
}

/// Each checkpoint must be passed to `rewind` or `release`, in reverse order of creation.
#[must_use]
pub struct Checkpoint {
    len: usize,
    protected_len: usize,
    undo_log_len: usize,
}

impl<N: Copy + Default> Stack<N> {
    #[inline]
    pub fn new() -> Self {
        Stack {
            frames: alloc::vec![Frame::default(); INITIAL_FRAME_COUNT],
            len: 0,
            protected_len: 0,
            undo_log: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn live(&self) -> &[Frame<N>] {
        &self.frames[..self.len]
    }

    /// Returns the frames, live and spare, that a fast path may use under the limit `depth`.
    #[inline(always)]
    pub fn get_usable_frames(&mut self, depth: usize) -> &mut [Frame<N>] {
        let len = self.frames.len().min(depth);
        &mut self.frames[..len]
    }

    #[inline(always)]
    pub fn top(&self) -> Frame<N> {
        self.frames[self.len - 1]
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame<N>) {
        if self.len == self.frames.len() {
            self.grow();
        }
        let old = core::mem::replace(&mut self.frames[self.len], frame);
        if self.len < self.protected_len {
            self.undo_log.push((self.len, old));
        }
        self.len += 1;
    }

    #[cold]
    pub fn grow(&mut self) {
        self.frames.resize(self.frames.len() + self.frames.len() / 2, Frame::default());
    }

    #[inline(always)]
    pub fn checkpoint(&mut self) -> Checkpoint {
        let checkpoint =
            Checkpoint { len: self.len, protected_len: self.protected_len, undo_log_len: self.undo_log.len() };
        self.protected_len = self.protected_len.max(self.len);
        checkpoint
    }

    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        for (index, frame) in self.undo_log.drain(checkpoint.undo_log_len..).rev() {
            self.frames[index] = frame;
        }
        self.len = checkpoint.len;
        self.protected_len = checkpoint.protected_len;
    }

    /// Commits the changes since `checkpoint`.
    #[inline(always)]
    pub fn release(&mut self, checkpoint: Checkpoint) {
        self.protected_len = checkpoint.protected_len;
        if self.protected_len == 0 {
            self.undo_log.clear();
        }
    }
}

/// Sets `start` in the frames that empty tokens have pushed at `last_end`, since their rules start with the next token.
#[inline]
pub fn move_starts<N>(live: &mut [Frame<N>], last_end: usize, start: usize) {
    for frame in live.iter_mut().rev().take_while(|frame| frame.start >= last_end) {
        frame.start = start;
    }
}

/// Returns the height of the node of a reduction. `height` is that of the trees above the `popped` frames.
#[inline(always)]
pub fn compute_height<N>(popped: &[Frame<N>], height: u32, is_rule: bool) -> u32 {
    popped.iter().fold(height, |height, frame| height.max(frame.height)).saturating_add(is_rule.into())
}
