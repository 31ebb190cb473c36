//! The recursive state machine (RSM) of the general engines. It has a *box*, a small automaton, for each rule, or several
//! where precedence restricts the rule in several ways.

use super::grammar::{Cell, ExpectationId, Row};
use crate::encoding::{records, sections};
use crate::{AlternativeId, List, Lists, RuleId, Set, Sets, Table, TokenId, Word, index_type};

index_type! {
    /// A box is identified by its start state. Start states have the lowest indices, and no transition leads to one.
    RsmStateId;
}

sections! {
    GeneralTables, GeneralBuilder {
        states: Table<BoxState>,
        /// By state. For a start state, the expectation of calling its box.
        expectations: Table<ExpectationId>,
        /// The packed rows of the states. A token's column holds a [`TokenTransition`].
        cells: Table<Cell>,
        /// The box of each `pub` rule.
        entries: Table<RsmStateId>,
        /// By token: the tokens that can follow it, and the skips.
        token_follow: Table<Set<TokenId>>,
        /// By box. `None` for an *indexed segment*: the items between two tokens with indices, as in `a[i] … b[i]`.
        box_rules: Table<Option<RuleId>>,
        /// By state. Empty if no token of the grammar has an index.
        indexed_shifts: Table<List<IndexedShift>>,
        lists: Lists,
        sets: Sets<TokenId>,
    }
}

records! {
    BoxState {
        row: Row,
        /// The tokens that can come next, inside the box or after it, and the skips.
        lookahead: Set<TokenId>,
        calls: List<BoxCall>,
        completions: List<Completion>,
        flags: BoxStateFlags,
    }

    /// A transition on a nonterminal.
    BoxCall {
        callee: RsmStateId,
        return_state: RsmStateId,
        /// The tokens on which the call can succeed.
        lookahead: Set<TokenId>,
    }

    /// A transition on a token with an index. While indices are bound, `target` only calls an indexed segment, whose return
    /// state has only the next indexed shift.
    IndexedShift {
        token: TokenId,
        target: RsmStateId,
        /// The number of indices that are bound before this shift.
        bound_count: usize,
        /// The position among those of the index that the graph's edge must have. With `None`, the edge's index is bound.
        compared_slot: Option<usize>,
        /// The compared index is unbound after this shift.
        is_last_use: bool,
    }

    /// An alternative that can end in a state.
    Completion {
        alternative: AlternativeId,
        lookahead: Set<TokenId>,
        /// The lookahead tokens on which precedence forbids this completion.
        forbidden: Option<Set<TokenId>>,
    }
}

impl IndexedShift {
    /// Whether no index is bound after this shift.
    #[inline]
    pub fn is_final(self) -> bool {
        self.is_last_use && self.bound_count == 1
    }
}

/// The properties of an RSM state that let an engine skip work.
#[derive(Clone, Copy)]
pub struct BoxStateFlags {
    /// In every box, the only path to the state is one transition from the start state.
    pub follows_first_symbol: bool,
    /// The box can complete from the state without shifting a token.
    pub is_nullable: bool,
    /// The state has no transition and one completion, which precedence does not restrict.
    pub is_tail: bool,
    /// The state is a tail, and the return state of a call that can be part of a right recursion.
    pub ends_right_recursion: bool,
}

impl Word for BoxStateFlags {
    #[inline(always)]
    fn from_word(word: u32) -> BoxStateFlags {
        let bit = |index: u32| word >> index & 1 != 0;
        BoxStateFlags {
            follows_first_symbol: bit(0),
            is_nullable: bit(1),
            is_tail: bit(2),
            ends_right_recursion: bit(3),
        }
    }

    fn to_word(self) -> u32 {
        let bits = [self.follows_first_symbol, self.is_nullable, self.is_tail, self.ends_right_recursion];
        bits.into_iter().rfold(0, |word, bit| word << 1 | u32::from(bit))
    }
}

/// The effect of a token in an RSM state.
#[derive(Clone, Copy)]
pub enum TokenTransition {
    Shift(RsmStateId),
    /// `nonassoc` has removed the transition.
    NonassocError,
}

impl Word for TokenTransition {
    #[inline(always)]
    fn from_word(word: u32) -> TokenTransition {
        Option::from_word(word).map_or(TokenTransition::NonassocError, TokenTransition::Shift)
    }

    fn to_word(self) -> u32 {
        match self {
            TokenTransition::Shift(target) => Some(target).to_word(),
            TokenTransition::NonassocError => None::<RsmStateId>.to_word(),
        }
    }
}

impl GeneralTables {
    #[inline(always)]
    pub fn token_action(&self, state: BoxState, token: TokenId) -> Option<TokenTransition> {
        let (has_cell, word) = self.cells.look_up(state.row, token.0);
        has_cell.then(|| TokenTransition::from_word(word))
    }
}
