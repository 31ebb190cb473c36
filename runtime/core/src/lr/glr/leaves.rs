//! Finds the leaves of the grammar that a token would be, if it came next. A *leaf* is one occurrence of a token in an alternative.
//!
//! The state after the token has a kernel item for each such leaf. If the item belongs to the helper of a list, which several
//! alternatives may share, the frame below that list says which of them are open.

use super::GlrParser;
use super::forest::FIRST_POSITION;
use super::gss::{StackIndex, StackRef};
use crate::limits::Limit;
use crate::lr::stack::Frame;
use alloc::vec::Vec;
use boxwood_tables::{AlternativeId, TokenId};

impl GlrParser {
    /// Returns the leaves for `token`, each as an alternative and a number in it, and leaves the run unchanged. The run must not
    /// have been pruned.
    pub fn find_leaves<N>(&mut self, base: &[Frame<N>], token: TokenId) -> Result<Vec<(AlternativeId, usize)>, Limit> {
        self.recognize_lexemes(base)?;
        let (checkpoint, position) = (self.recognizer.checkpoint(), FIRST_POSITION + self.lexemes.len() as u32);
        self.recognizer.advance(base, &self.heads, &mut [token], position, None)?;
        let (stored, mut leaves) = (&self.tables.stored, Vec::new());
        // Each has a state, the frame below it, and the number of the token's leaf in the symbol that leads to that state.
        let mut entries = Vec::from_iter(self.recognizer.shifted.iter().map(|head| (head.state, head.edge.below, 0)));
        while !entries.is_empty() {
            entries.sort_unstable();
            entries.dedup();
            for (state, below, offset) in core::mem::take(&mut entries) {
                for item in stored.lists.get(stored.item_leaves.get(state.index())).iter() {
                    let leaf_index = item.leaf_index + offset;
                    leaves.extend(item.alternative.map(|alternative| (alternative, leaf_index)));
                    let Some(list) = item.list else { continue };
                    for origin in self.pop_frames(below, item.pop_count) {
                        let origin_state = self.recognizer.gss.read_state(base, origin);
                        entries.push((stored.goto(origin_state, list), origin, leaf_index));
                    }
                }
            }
        }
        self.recognizer.truncate(&checkpoint);
        Ok(leaves)
    }

    /// Returns the frames that lie `pop_count` edges below `top`.
    fn pop_frames(&self, top: StackRef, pop_count: usize) -> Vec<StackRef> {
        let mut frames = alloc::vec![top];
        for _ in 0..pop_count {
            for frame in core::mem::take(&mut frames) {
                match frame.index() {
                    StackIndex::Base(index) => frames.push(StackRef::base(index - 1)),
                    StackIndex::Node(index) => {
                        frames.extend(self.recognizer.gss.edges_of(index).map(|edge| edge.below))
                    }
                }
            }
            frames.sort_unstable();
            frames.dedup();
        }
        frames
    }
}
