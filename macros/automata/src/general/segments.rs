//! Moves each *indexed segment*, the items between two consecutive tokens of an index group, into a box of its own.
//!
//! For `"("[i] a b ")"[i]`, the new box matches `a b`. A path query then solves it once for each start vertex, whichever
//! index is bound. This pass runs after precedence has been compiled in, so that precedence sees the rules as written.

use super::indices::IndexedTokenId;
use super::machine::{Rsm, RsmCall, RsmState, RsmStateId};
use crate::base::{BitSet, IndexVec, Interner};
use crate::grammar::Grammar;

/// The transition that ends a segment. Precedence can give one indexed token several targets, and each then has its own box.
type ExitTransition = (IndexedTokenId, RsmStateId);

/// Identifies a state of the new RSM. `within` is the exit of the innermost segment around the state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SegmentKey {
    Copy {
        original: RsmStateId,
        within: Option<ExitTransition>,
        is_start: bool,
    },
    /// A state that calls the segment that begins at `first`.
    BeforeSegment {
        first: RsmStateId,
        next: IndexedTokenId,
        within: Option<ExitTransition>,
    },
    /// The return state of the segment that begins at `first`. The runtime identifies a segment by it, so it is never shared.
    AfterSegment {
        first: RsmStateId,
        exit: ExitTransition,
        within: Option<ExitTransition>,
    },
}

/// In the result, the start states do not yet have the lowest indices.
pub fn extract_segments(grammar: &Grammar, rsm: &Rsm) -> Rsm {
    let mut keys = Interner::<RsmStateId, SegmentKey>::default();
    let start = |original| SegmentKey::Copy { original, within: None, is_start: true };
    let after = |(indexed_token, target): ExitTransition, within| match rsm.indexed_tokens[indexed_token].next {
        Some(next) => SegmentKey::BeforeSegment { first: target, next, within },
        None => SegmentKey::Copy { original: target, within, is_start: false },
    };
    let entries = rsm.entries.iter().map(|&entry| keys.intern(start(entry))).collect::<Vec<_>>();
    let mut states = IndexVec::new();
    while let Some(key) = keys.nth(states.len()) {
        let (SegmentKey::Copy { original, .. }
        | SegmentKey::BeforeSegment { first: original, .. }
        | SegmentKey::AfterSegment { first: original, .. }) = key;
        let (old, mut state) = (&rsm.states[original], RsmState::new(rsm.states[original].rule));
        match key {
            SegmentKey::Copy { within, is_start, .. } => {
                let copy = |original| SegmentKey::Copy { original, within, is_start: false };
                (state.is_start, state.is_in_segment) = (is_start, within.is_some());
                (state.nonassoc_tokens, state.completions) = (old.nonassoc_tokens.clone(), old.completions.clone());
                state.shifts.extend(old.shifts.iter().map(|&(token, target)| (token, keys.intern(copy(target)))));
                for call in &old.calls {
                    state.calls.push(RsmCall {
                        callee: keys.intern(start(call.callee)),
                        return_state: keys.intern(copy(call.return_state)),
                    });
                }
                for &edge in &old.indexed_shifts {
                    if within == Some(edge) {
                        state.completions.push((rsm.indexed_tokens[edge.0].alternative, grammar.empty_token_set()));
                    } else if within.is_none_or(|exit| exit.0 != edge.0) {
                        state.indexed_shifts.push((edge.0, keys.intern(after(edge, within))));
                    }
                }
            }
            SegmentKey::BeforeSegment { first, next, within } => {
                for exit in find_exits(rsm, first, next) {
                    let callee = keys.intern(SegmentKey::Copy { original: first, within: Some(exit), is_start: true });
                    state.calls.push(RsmCall {
                        callee,
                        return_state: keys.intern(SegmentKey::AfterSegment { first, exit, within }),
                    });
                }
            }
            SegmentKey::AfterSegment { exit, within, .. } => {
                state.indexed_shifts.push((exit.0, keys.intern(after(exit, within))))
            }
        }
        states.push(state);
    }
    Rsm { states, box_count: 0, entries, indexed_tokens: rsm.indexed_tokens.clone() }
}

/// The transitions on `indexed_token` that are reachable from `first`.
fn find_exits(rsm: &Rsm, first: RsmStateId, indexed_token: IndexedTokenId) -> Vec<ExitTransition> {
    let (mut seen, mut pending, mut exits) = (BitSet::of(rsm.states.len(), [first]), vec![first], Vec::new());
    while let Some(id) = pending.pop() {
        let state = &rsm.states[id];
        let exit = state.indexed_shifts.iter().copied().find(|edge| edge.0 == indexed_token);
        exits.extend(exit.filter(|exit| !exits.contains(exit)));
        let others = state.indexed_shifts.iter().filter(|edge| edge.0 != indexed_token).map(|edge| edge.1);
        pending.extend(state.unindexed_targets().chain(others).filter(|&target| seen.insert(target)));
    }
    exits
}
