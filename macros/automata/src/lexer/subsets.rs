//! The sets of NFA states that are the states of the lexer's DFA, and their ε-closures.
//!
//! A subset lists the NFA states of the other tokens in sorted order, and then those of each lazy token in the order of
//! preference, as a Pike VM lists its threads. Threads that rank below a match are cut, so whatever a lazy token matches
//! further on is preferred to it. Thus for every token the last match counts.

use super::nfa::{AssertionId, Nfa, NfaState, NfaStateId};
use crate::base::{Interner, Map, index_type};
use crate::grammar::{Grammar, TokenId};

index_type! {
    DfaStateId;
}

impl DfaStateId {
    pub const DEAD: DfaStateId = DfaStateId(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Subset {
    pub members: Vec<NfaStateId>,
    /// Whether `members` have assertions at a token's start. A match there is empty, and does not count.
    pub is_start: bool,
}

/// What a closure knows about the assertions that it meets. It stops at the others.
#[derive(Clone, Copy, PartialEq)]
pub enum Assumption {
    Nothing,
    Result(AssertionId, bool),
    /// Each assertion has the result that its pattern needs. No thread is cut, since that is uncertain.
    AllSucceed,
}

pub struct Subsets<'a> {
    nfa: &'a Nfa,
    is_lazy: Vec<bool>,
    pub known: Interner<DfaStateId, Subset>,
    /// The state for a set of NFA states before its closure.
    by_kernel: Map<Vec<NfaStateId>, DfaStateId>,
    /// For each NFA state, the number of the last closure that visited it.
    seen: Vec<usize>,
    closure_count: usize,
    /// The total length of all closures.
    pub size: usize,
}

impl<'a> Subsets<'a> {
    pub fn new(grammar: &Grammar, nfa: &'a Nfa) -> Self {
        let is_lazy = grammar.tokens.iter().map(|token| token.is_lazy).collect::<Vec<_>>();
        let (seen, known, by_kernel) = (vec![0; nfa.states.len()], Interner::default(), Map::default());
        Subsets { nfa, is_lazy, known, by_kernel, seen, closure_count: 0, size: 0 }
    }

    /// Returns the state after a character that leads to the NFA states `moved`.
    pub fn intern_target(&mut self, moved: &[NfaStateId]) -> DfaStateId {
        if let Some(&state) = self.by_kernel.get(moved) {
            return state;
        }
        let state = self.intern_closure(moved, false, Assumption::Nothing);
        self.by_kernel.insert(moved.to_vec(), state);
        state
    }

    pub fn intern_closure(&mut self, kernel: &[NfaStateId], is_start: bool, assumption: Assumption) -> DfaStateId {
        let members = self.compute_closure(kernel, is_start, assumption);
        let is_start = is_start && members.iter().any(|&it| matches!(self.nfa.states[it].0, NfaState::Assert { .. }));
        self.known.intern(Subset { members, is_start })
    }

    pub fn compute_closure(
        &mut self,
        kernel: &[NfaStateId],
        is_start: bool,
        assumption: Assumption,
    ) -> Vec<NfaStateId> {
        self.closure_count += 1;
        let (stamp, seen, is_lazy) = (self.closure_count, self.seen.as_mut_slice(), self.is_lazy.as_slice());
        let (mut subset, mut threads) = (Vec::new(), Vec::new());
        // The lazy token that has matched last, whose remaining threads are cut.
        let mut matched = TokenId::END;
        // Depth first, with the preferred transition on top.
        let mut pending = kernel.to_vec();
        pending.reverse();
        while let Some(id) = pending.pop() {
            let (state, token) = &self.nfa.states[id];
            if seen[id.index()] == stamp || token.0 == matched.0 {
                continue;
            }
            seen[id.index()] = stamp;
            let members = if is_lazy[token.index()] { &mut threads } else { &mut subset };
            match state {
                NfaState::Fork(targets) => pending.extend(targets.iter().rev()),
                NfaState::Assert { assertion, expected, next } => match assumption {
                    Assumption::Result(known, result) if known == *assertion => {
                        pending.extend((result == *expected).then_some(*next))
                    }
                    Assumption::AllSucceed => pending.push(*next),
                    _ => members.push(id),
                },
                NfaState::Accept => {
                    if !is_start {
                        members.push(id);
                    }
                    if is_lazy[token.index()] && assumption != Assumption::AllSucceed {
                        matched = *token;
                    }
                }
                NfaState::Read(..) | NfaState::Look(..) => members.push(id),
            }
        }
        subset.sort_unstable_by_key(|state| state.0);
        subset.append(&mut threads);
        self.size += subset.len();
        subset
    }
}
