//! The data of a recursive state machine (RSM): a *box*, a small automaton, for each rule.

use super::indices::{IndexedTokenId, IndexedTokens};
use crate::base::{IndexVec, index_type};
use crate::grammar::{AlternativeId, RuleId, TokenId, TokenSet};

index_type! {
    /// A box is identified by its start state. Start states have the lowest indices, and no transition leads to one.
    RsmStateId;
}

/// The boxes of all rules, in one array of states.
pub struct Rsm {
    pub states: IndexVec<RsmStateId, RsmState>,
    pub box_count: usize,
    /// The box of each `pub` rule.
    pub entries: Vec<RsmStateId>,
    pub indexed_tokens: IndexedTokens,
}

/// A state of a box, with its transitions on tokens and its calls of other boxes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RsmState {
    pub rule: RuleId,
    pub is_start: bool,
    /// The state's box is that of an indexed segment, not of `rule` as a whole.
    pub is_in_segment: bool,
    pub shifts: Vec<(TokenId, RsmStateId)>,
    pub indexed_shifts: Vec<(IndexedTokenId, RsmStateId)>,
    /// The tokens whose transitions `nonassoc` has removed. They cannot be shifted, but take part in token selection.
    pub nonassoc_tokens: Vec<TokenId>,
    pub calls: Vec<RsmCall>,
    /// The alternatives that end in this state, each with the lookahead tokens on which precedence forbids that.
    pub completions: Vec<(AlternativeId, TokenSet)>,
}

/// A transition on a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RsmCall {
    pub callee: RsmStateId,
    pub return_state: RsmStateId,
}

impl RsmState {
    pub(super) fn new(rule: RuleId) -> RsmState {
        let (shifts, indexed_shifts, nonassoc_tokens, calls, completions) = Default::default();
        RsmState {
            rule,
            is_start: false,
            is_in_segment: false,
            shifts,
            indexed_shifts,
            nonassoc_tokens,
            calls,
            completions,
        }
    }

    /// Whether the state has no transition and one completion, which precedence does not restrict.
    pub fn is_tail(&self) -> bool {
        self.targets().next().is_none()
            && self.nonassoc_tokens.is_empty()
            && matches!(&self.completions[..], [only] if only.1.is_empty())
    }

    pub fn targets(&self) -> impl Iterator<Item = RsmStateId> {
        self.unindexed_targets().chain(self.indexed_shifts.iter().map(|edge| edge.1))
    }

    pub(super) fn unindexed_targets(&self) -> impl Iterator<Item = RsmStateId> {
        self.shifts.iter().map(|shift| shift.1).chain(self.calls.iter().map(|call| call.return_state))
    }
}
