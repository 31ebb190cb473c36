//! Memoizes short runs of the GLR parser in a trie, much as ALL(*) caches its lookahead in a DFA (Parr, Harwell and Fisher,
//! "Adaptive LL(*) parsing", 2014).
//!
//! A run depends only on its first state, its tokens, and the states of the base frames that it reads. A path in the trie
//! spells those, with each frame after the token that first reads it. In Java, `x )` after `f(` has the path
//! "state after `(`, identifier, `)`, top frame". Its end holds the moves that reduce `x` to an argument and shift `)`, so
//! the next such argument takes three hash lookups, and builds no GSS.

use super::moves::DerivationSpan;
use super::token_groups::TokenGroupId;
use crate::hash::Map;
use crate::lr::stack::Frame;
use boxwood_tables::lr::StateId;
use boxwood_tables::{Set, TokenId};

/// A run that reads more base frames than this is not cached.
const MAX_FRAME_COUNT: usize = 16;
/// The tokens of a run after this many are not cached.
pub const MAX_TOKEN_COUNT: usize = 12;
/// Bounds the memory of the cache.
const MAX_NODE_COUNT: usize = 1 << 15;
/// Set in the id of a node other than a root. The id of a root is its state.
const IS_INNER: u32 = 1 << 31;

/// The state of a run after a token.
#[derive(Clone, Copy)]
pub enum RunStatus {
    /// Several stacks are left. The set has their candidate tokens, if they all have the same.
    Undecided(Option<Set<TokenId>>),
    /// One stack is left.
    Decided(DerivationSpan),
}

/// A sequence of inputs that the GLR parser has read in an earlier run.
#[derive(Clone, Copy)]
struct TrieNode {
    id: u32,
    /// `None` if the status depends on the next base frame.
    status: Option<RunStatus>,
}

/// A position in the trie, between two tokens.
#[derive(Clone, Copy)]
pub struct CacheCursor {
    node_id: u32,
    /// The number of base frames on the path so far, from the top of the stack.
    frame_count: usize,
}

impl CacheCursor {
    #[inline]
    pub fn root(state: StateId) -> CacheCursor {
        CacheCursor { node_id: state.0, frame_count: 0 }
    }

    /// The key of the edge with `label`, a token group or a state.
    #[inline]
    fn edge_key(self, label: u32) -> u64 {
        u64::from(self.node_id) << 32 | u64::from(label)
    }

    /// Adds the next base frame to the path, and returns its state as a label.
    #[inline]
    fn next_frame<N>(&mut self, base: &[Frame<N>]) -> Option<u32> {
        self.frame_count += 1;
        Some(base[base.len().checked_sub(self.frame_count)?].state.0)
    }
}

/// The edges of the trie, in one hash table.
#[derive(Default)]
pub struct RunTrie {
    edges: Map<u64, TrieNode>,
}

impl RunTrie {
    /// The cursor and the status after `tokens`, if they are cached.
    #[inline(always)]
    pub fn get<N>(
        &self,
        mut cursor: CacheCursor,
        tokens: TokenGroupId,
        base: &[Frame<N>],
    ) -> Option<(CacheCursor, RunStatus)> {
        let mut label = tokens.0;
        loop {
            let node = self.edges.get(&cursor.edge_key(label))?;
            cursor.node_id = node.id;
            match node.status {
                Some(status) => return Some((cursor, status)),
                None => label = cursor.next_frame(base)?,
            }
        }
    }

    /// Stores the `status` after `tokens`, which depends on the top `frame_count` frames of `base`. Returns the cursor after
    /// them, or `None` if a bound is exceeded.
    pub fn insert<N>(
        &mut self,
        mut cursor: CacheCursor,
        tokens: TokenGroupId,
        base: &[Frame<N>],
        frame_count: usize,
        status: RunStatus,
    ) -> Option<CacheCursor> {
        if frame_count > MAX_FRAME_COUNT || self.edges.len() >= MAX_NODE_COUNT {
            return None;
        }
        let mut label = tokens.0;
        loop {
            let status = (cursor.frame_count >= frame_count).then_some(status);
            let new_node = TrieNode { id: IS_INNER | self.edges.len() as u32, status };
            cursor.node_id = self.edges.entry(cursor.edge_key(label)).or_insert(new_node).id;
            if status.is_some() {
                return Some(cursor);
            }
            label = cursor.next_frame(base)?;
        }
    }
}
