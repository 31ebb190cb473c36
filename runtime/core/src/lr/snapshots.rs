//! Snapshots of a parser, which it can restore in any order and any number of times.
//!
//! The frames are kept in a *cactus stack*: each is copied once, with a link to the one below. A live frame knows its
//! copy, so saving and restoring cost only as much as the stacks differ.

use super::glr::GlrSnapshot;
use super::parser::Parser;
use super::record::SavedId;
use super::record::{Recorder, RecoveryData};
use super::stack::Frame;
use alloc::vec::Vec;
use boxwood_tables::lr::StateId;

/// A frame of the cactus stack.
struct Saved {
    frame: Frame<RecoveryData>,
    below: Option<SavedId>,
}

/// The state of a parser, without its recorder.
#[derive(Clone)]
pub struct Snapshot {
    pub(super) top: Option<SavedId>,
    /// The number of frames that had been saved when the snapshot was taken.
    saved_count: usize,
    len: usize,
    pub(super) state: StateId,
    height: u32,
    end: usize,
    follows_empty_token: bool,
    glr: Option<GlrSnapshot>,
}

/// The frames of all snapshots of one parser.
#[derive(Default)]
pub struct Snapshots {
    frames: Vec<Saved>,
}

impl Snapshots {
    pub fn save<R: Recorder>(&mut self, parser: &mut Parser<R, RecoveryData>) -> Snapshot {
        let live = &mut parser.stack.frames[..parser.stack.len];
        let known = live.iter().rposition(|frame| frame.data.saved.is_some());
        let mut top = known.and_then(|index| live[index].data.saved);
        for frame in &mut live[known.map_or(0, |index| index + 1)..] {
            let id = SavedId(self.frames.len() as u32);
            // What empty tokens have opened will yet move its start, and then differ from this copy.
            if frame.start < parser.end {
                frame.data.saved = Some(id);
            }
            self.frames.push(Saved { frame: *frame, below: top.replace(id) });
        }
        let Parser { state, height, end, follows_empty_token, is_in_glr_mode, .. } = *parser;
        let glr = parser.glr.as_mut().filter(|_| is_in_glr_mode).map(|glr| glr.pin(parser.stack.live()));
        Snapshot {
            top,
            saved_count: self.frames.len(),
            len: parser.stack.len,
            state,
            height,
            end,
            follows_empty_token,
            glr,
        }
    }

    /// Restores `snapshot`, and returns the number of frames copied. The empty tokens before the snapshot cannot be undone
    /// afterwards.
    pub fn restore<R: Recorder>(&self, parser: &mut Parser<R, RecoveryData>, snapshot: &Snapshot) -> usize {
        parser.commit_empty_tokens(snapshot.follows_empty_token);
        let (stack, mut len, mut next) = (&mut parser.stack, snapshot.len, snapshot.top);
        while let Some(id) = next.filter(|_| len > stack.len || stack.frames[len - 1].data.saved != next) {
            let Saved { frame, below } = self.frames[id.index()];
            len -= 1;
            stack.frames[len] = frame;
            next = below;
        }
        stack.len = snapshot.len;
        parser.simulator.invalidate_from(len);
        parser.depth.invalidate_from(len);
        parser.state = snapshot.state;
        parser.height = snapshot.height;
        parser.end = snapshot.end;
        parser.is_in_glr_mode = snapshot.glr.is_some();
        if let Some(glr) = &mut parser.glr {
            glr.invalidate_base_frames(len);
            snapshot.glr.iter().for_each(|snapshot| glr.resume(snapshot));
        }
        snapshot.len - len
    }

    /// Frees the frames that were saved after `snapshot`, which must just have been restored. Returns how many are left.
    pub fn forget_after(&mut self, snapshot: &Snapshot) -> usize {
        self.frames.truncate(snapshot.saved_count);
        self.frames.len()
    }

    /// Returns the id and the state of each frame of a saved stack, from `top` down.
    pub(super) fn list_frames(&self, top: Option<SavedId>) -> impl Iterator<Item = (SavedId, StateId)> {
        let ids = core::iter::successors(top, |id| self.frames[id.index()].below);
        ids.map(|id| (id, self.frames[id.index()].frame.state))
    }

    /// Whether the parser is sure to take the same tokens from here on as it would from the snapshot. Open rules that
    /// have started after `floor` must also have the same start offsets.
    pub fn is_at<R: Recorder>(&self, parser: &Parser<R, RecoveryData>, snapshot: &Snapshot, floor: usize) -> bool {
        if parser.is_in_glr_mode || snapshot.glr.is_some() {
            return false;
        }
        if (parser.state, parser.stack.len) != (snapshot.state, snapshot.len) {
            return false;
        }
        let mut next = snapshot.top;
        for frame in parser.stack.live().iter().rev() {
            let Some(id) = next.filter(|_| frame.data.saved != next) else { break };
            let saved = self.frames[id.index()].frame;
            if saved.state != frame.state || saved.start.max(floor) != frame.start.max(floor) {
                return false;
            }
            next = self.frames[id.index()].below;
        }
        true
    }

    /// Lets the GLR parser free what earlier snapshots have kept. None that was made in GLR mode may be restored afterwards.
    pub fn unpin_glr_runs<R: Recorder>(parser: &mut Parser<R, RecoveryData>) {
        if let Some(glr) = &mut parser.glr {
            glr.unpin();
        }
    }
}
