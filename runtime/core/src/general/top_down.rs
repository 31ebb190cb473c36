//! The strategy of `top_down` (after Bazrafkan and Broumandnia): a call is shared only by callers with the same
//! *continuation*, the list of states that remain to be returned to.
//!
//! Continuations share their suffixes, but the number of distinct ones can grow exponentially.

use super::gss::CallId;
use super::strategy::{CallTag, Strategy};
use super::tables::RsmTables;
use crate::hash::Map;
use boxwood_tables::general::{BoxCall, RsmStateId};

/// The interned continuations, and the calls at the current position.
#[derive(Default)]
pub struct TopDown {
    /// Interns each continuation, a return state followed by a shorter continuation, as a tag.
    continuations: Map<(RsmStateId, CallTag), CallTag>,
    /// By box and continuation.
    latest_calls: Map<(RsmStateId, CallTag), CallId>,
}

impl Strategy for TopDown {
    fn new(_: &RsmTables) -> TopDown {
        TopDown::default()
    }

    fn find_call_slot(&mut self, tables: &RsmTables, call: BoxCall, caller_tag: CallTag) -> (CallTag, &mut CallId) {
        let next_tag = CallTag(self.continuations.len() as u32);
        let tag = match tables.state(call.return_state).flags.is_tail {
            true => caller_tag,
            false => *self.continuations.entry((call.return_state, caller_tag)).or_insert(next_tag),
        };
        (tag, self.latest_calls.entry((call.callee, tag)).or_default())
    }

    fn size(&self) -> usize {
        self.continuations.len() + self.latest_calls.len()
    }
}
