//! FIRST and FOLLOW sets of the RSM's states. The engines use them only to skip work that cannot succeed.

use super::machine::{Rsm, RsmCall, RsmStateId};
use crate::base::{BitSet, Idx, Inclusions, IndexVec, index_type};
use crate::grammar::{Grammar, TokenId, TokenSet};

type Sets = IndexVec<RsmStateId, TokenSet>;

index_type! {
    /// The `follow` or the `next` of a state. They depend on each other, so they are vertices of one graph.
    SetId;
}

/// The lookahead sets, by RSM state.
pub struct RsmLookaheads {
    /// The tokens that can be shifted next, before the box completes.
    first: Sets,
    /// The states from which the box can complete without shifting a token.
    pub nullable: BitSet<RsmStateId>,
    /// The tokens that can come after the box.
    pub follow: Sets,
    /// The tokens that can come next, inside the box or after it.
    pub next: Sets,
}

impl RsmLookaheads {
    pub fn new(grammar: &Grammar, rsm: &Rsm) -> RsmLookaheads {
        let nullable = find_nullable_states(rsm);
        let first = compute_first_sets(grammar, rsm, &nullable);
        let (follow, next) = compute_follow_and_next_sets(grammar, rsm, &nullable, &first);
        RsmLookaheads { first, nullable, follow, next }
    }

    /// The tokens on which `call` can succeed.
    pub fn of_call(&self, call: RsmCall) -> TokenSet {
        let mut tokens = self.first[call.callee].clone();
        if self.nullable.contains(call.callee) {
            tokens.union_with(&self.next[call.return_state]);
        }
        tokens
    }
}

fn find_nullable_states(rsm: &Rsm) -> BitSet<RsmStateId> {
    let states = &rsm.states;
    let mut nullable = BitSet::of(states.len(), states.ids().filter(|&id| !states[id].completions.is_empty()));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (id, state) in states.enumerate().rev() {
            for call in &state.calls {
                if nullable.contains(call.callee) && nullable.contains(call.return_state) {
                    has_changed |= nullable.insert(id);
                }
            }
        }
    }
    nullable
}

fn compute_first_sets(grammar: &Grammar, rsm: &Rsm, nullable: &BitSet<RsmStateId>) -> Sets {
    let mut first = Sets::filled(grammar.empty_token_set(), rsm.states.len());
    let mut inclusions = Inclusions::new(rsm.states.len());
    for (id, state) in rsm.states.enumerate() {
        for &(token, _) in &state.shifts {
            first[id].insert(token);
        }
        for &(indexed_token, _) in &state.indexed_shifts {
            first[id].insert(rsm.indexed_tokens[indexed_token].token);
        }
        for &token in &state.nonassoc_tokens {
            first[id].insert(token);
        }
        for &RsmCall { callee, return_state } in &state.calls {
            inclusions.include(id, callee);
            if nullable.contains(callee) {
                inclusions.include(id, return_state);
            }
        }
    }
    inclusions.propagate(&mut first);
    first
}

fn compute_follow_and_next_sets(
    grammar: &Grammar,
    rsm: &Rsm,
    nullable: &BitSet<RsmStateId>,
    first: &Sets,
) -> (Sets, Sets) {
    let count = rsm.states.len();
    let follow = |state: RsmStateId| SetId(state.0);
    let next = |state: RsmStateId| SetId::new(count + state.index());
    let empty_sets = std::iter::repeat_n(grammar.empty_token_set(), count);
    let mut sets: IndexVec<SetId, TokenSet> = empty_sets.chain(first.iter().cloned()).collect();
    for &entry in &rsm.entries {
        sets[follow(entry)].insert(TokenId::END);
    }
    let mut inclusions = Inclusions::new(sets.len());
    let mut restricted = Vec::new();
    for (id, state) in rsm.states.enumerate() {
        for target in state.targets() {
            inclusions.include(follow(target), follow(id));
        }
        for &RsmCall { callee, return_state } in &state.calls {
            inclusions.include(follow(callee), next(return_state));
            if nullable.contains(callee) {
                inclusions.include(next(id), next(return_state));
            }
        }
        for (_, forbidden) in &state.completions {
            if forbidden.is_empty() {
                inclusions.include(next(id), follow(id));
            } else {
                restricted.push((id, forbidden));
            }
        }
    }
    // A completion that precedence restricts propagates only some tokens, which an inclusion cannot express.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        inclusions.propagate(&mut sets);
        for &(id, forbidden) in &restricted {
            let allowed = sets[follow(id)].difference(forbidden);
            has_changed |= sets[next(id)].union_with(&allowed);
        }
    }
    let (follow, next) = sets.split_at(count);
    (follow.iter().cloned().collect(), next.iter().cloned().collect())
}
