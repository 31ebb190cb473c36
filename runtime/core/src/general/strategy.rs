//! What the chart keeps for a call, and the operations in which the general engines differ.

use super::gss::{CallId, Gss};
use super::tables::RsmTables;
use crate::forest::{Sppf, SymbolNodeId};
use boxwood_tables::general::{BoxCall, RsmStateId};
use boxwood_tables::{NONE, index_type};

index_type! {
    DescriptorId;
    /// A strategy's data for a call. Two calls of one box at one position are shared only if their tags are equal.
    CallTag;
}

/// The call of the entry point.
pub const ROOT_CALL: CallId = CallId(0);

/// A call of a box: the data of a node of the chart's GSS.
pub struct Activation {
    pub callee: RsmStateId,
    /// The position of the lookahead token when the call was made.
    pub start: u32,
    /// The least number of enclosing rules that are open in the middle of an alternative, for the `depth` limit.
    pub depth: u32,
    pub tag: CallTag,
    /// The symbol node that the call returned in the round `result_round`.
    pub result: SymbolNodeId,
    pub result_round: u64,
    /// The call's newest descriptor. It is stale unless that descriptor refers back to this call.
    pub last_descriptor: DescriptorId,
}

impl Activation {
    #[inline]
    pub fn new(callee: RsmStateId, start: u32, depth: u32, tag: CallTag) -> Activation {
        let (result, last_descriptor) = (SymbolNodeId(NONE), DescriptorId(NONE));
        Activation { callee, start, depth, tag, result, result_round: 0, last_descriptor }
    }
}

/// The policy by which an engine shares calls.
pub trait Strategy: Sized {
    fn new(tables: &RsmTables) -> Self;

    /// Returns the tag for `call` when its caller has `caller_tag`, and the slot for the latest call with that box and tag.
    fn find_call_slot(&mut self, tables: &RsmTables, call: BoxCall, caller_tag: CallTag) -> (CallTag, &mut CallId);

    /// Returns an ancestor of `call` that must complete whenever `call` does, so that the calls between can be skipped.
    #[inline]
    fn find_chain_top(&mut self, _tables: &RsmTables, _gss: &mut Gss<Activation>, _call: CallId) -> Option<CallId> {
        None
    }

    /// Records that the call with `tag` has returned `bottom`, and that the top of its chain has therefore returned `top`.
    fn record_skipped_chain(&mut self, _tag: CallTag, _bottom: SymbolNodeId, _top: SymbolNodeId) {}

    /// Discards the skipped chains whose tops have been truncated from `sppf`.
    fn truncate(&mut self, _sppf: &Sppf) {}

    /// Adds the nodes of the skipped chains that are reachable from `root`.
    fn expand_skipped_chains(&mut self, _sppf: &mut Sppf, _root: SymbolNodeId) {}

    /// The number of entries that count towards the `nodes` limit.
    fn size(&self) -> usize;
}
