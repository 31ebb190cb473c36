//! Merges equivalent RSM states, and gives the start states the lowest indices.

use super::machine::{Rsm, RsmCall, RsmState, RsmStateId};
use crate::base::{Idx, IndexVec, refine_partition};

/// Unless `merges_states` is set, only the order changes.
pub fn renumber_states(rsm: &Rsm, merges_states: bool) -> Rsm {
    let states = &rsm.states;
    let mut order = states.ids().collect::<Vec<_>>();
    order.sort_by_key(|&id| !states[id].is_start);
    let (class, merged) = if merges_states {
        refine_partition(&order, |id, class| map_targets(&states[id], class))
    } else {
        let mut class = IndexVec::filled(RsmStateId(0), states.len());
        order.iter().enumerate().for_each(|(index, &id)| class[id] = RsmStateId::new(index));
        let reordered = order.iter().map(|&id| map_targets(&states[id], &class)).collect();
        (class, reordered)
    };
    Rsm {
        box_count: merged.partition_point(|state| state.is_start),
        entries: rsm.entries.iter().map(|&entry| class[entry]).collect(),
        states: merged,
        indexed_tokens: rsm.indexed_tokens.clone(),
    }
}

/// A copy of `state` whose transitions lead to the `class` of their targets.
fn map_targets(state: &RsmState, class: &IndexVec<RsmStateId, RsmStateId>) -> RsmState {
    RsmState {
        shifts: state.shifts.iter().map(|&(token, target)| (token, class[target])).collect(),
        indexed_shifts: state.indexed_shifts.iter().map(|&(token, target)| (token, class[target])).collect(),
        nonassoc_tokens: state.nonassoc_tokens.clone(),
        calls: state
            .calls
            .iter()
            .map(|call| RsmCall { callee: class[call.callee], return_state: class[call.return_state] })
            .collect::<Vec<_>>(),
        completions: state.completions.clone(),
        ..*state
    }
}
