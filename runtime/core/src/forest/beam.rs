//! Beam pruning of a graph-structured stack (GSS), for callers that reject ambiguous input.
//!
//! The full forest of `e = e "+" e | "1"` is cubic, but two derivations are enough to report the ambiguity. So once the
//! forest is ambiguous, a GSS node with more than `width` edges keeps only the oldest few, and a token takes bounded time.
//!
//! A pruned parse finds a subset of the derivations. It is therefore right when it shifts a token, or accepts the input
//! with two derivations. For any other outcome, the parser calls [`Beam::widen`] and parses the same tokens again.

use crate::grammar::Grammar;
use alloc::vec::Vec;

const INITIAL_WIDTH: usize = 32;
const GROWTH_FACTOR: usize = 4;
/// Pruning keeps this fraction of `width` edges for each state, so that it is not needed at every token.
const KEPT_DIVISOR: usize = 8;

/// The width to which the GSS is pruned, and whether that has removed anything.
#[derive(Clone, Copy, PartialEq)]
pub struct Beam {
    pub width: usize,
    /// Whether an edge has been removed since the last `widen`.
    pub has_pruned: bool,
}

impl Beam {
    /// Never prunes.
    pub const UNBOUNDED: Beam = Beam { width: usize::MAX, has_pruned: false };

    /// Unbounded if `grammar` has preferences or an order, since a pruned derivation might then win.
    pub fn new(grammar: &Grammar) -> Beam {
        let selects_derivations = grammar.is_ordered() || grammar.tables.has_preferences.get();
        if selects_derivations { Beam::UNBOUNDED } else { Beam { width: INITIAL_WIDTH, has_pruned: false } }
    }

    pub fn widen(&mut self) {
        *self = Beam { width: self.width.saturating_mul(GROWTH_FACTOR), has_pruned: false };
    }

    /// Prunes the `edges` of one node, and returns whether it has changed them. `key` gives the state that an edge leads
    /// to, and the index of its target node, which is lower for an older one.
    pub fn prune<E>(&mut self, edges: &mut Vec<E>, key: impl Fn(&E) -> (u32, u32)) -> bool {
        let old_len = edges.len();
        if old_len <= self.width {
            return false;
        }
        edges.sort_unstable_by_key(&key);
        let (mut state, mut count) = (None, 0);
        edges.retain(|edge| {
            count = if state.replace(key(edge).0) == Some(key(edge).0) { count + 1 } else { 1 };
            count <= self.width / KEPT_DIVISOR
        });
        self.has_pruned |= edges.len() < old_len;
        true
    }
}
