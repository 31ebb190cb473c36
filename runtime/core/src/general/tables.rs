//! The tables of a recursive state machine (RSM), with the grammar that they belong to.

use crate::grammar::Grammar;
use boxwood_tables::general::{BoxCall, BoxState, Completion, GeneralTables, IndexedShift, RsmStateId};
use boxwood_tables::{Set, Table, TokenId, TokenSet, Word};

/// The tables that the general engines and the graph queries read.
pub struct RsmTables {
    pub(crate) grammar: &'static Grammar,
    pub(crate) stored: GeneralTables,
}

impl RsmTables {
    pub const fn load(grammar: &'static Grammar, bytes: &'static [u8]) -> RsmTables {
        RsmTables { grammar, stored: GeneralTables::load(bytes) }
    }

    /// The start state of the `pub` rule at `index`.
    pub(crate) fn entry(&self, index: u32) -> RsmStateId {
        self.stored.entries.get(index as usize)
    }

    pub(crate) fn box_count(&self) -> usize {
        self.stored.box_rules.len()
    }

    pub(crate) fn state_count(&self) -> usize {
        self.stored.states.len()
    }

    #[inline(always)]
    pub(crate) fn state(&self, state: RsmStateId) -> BoxState {
        self.stored.states.get(state.index())
    }

    #[inline(always)]
    pub(crate) fn calls(&self, state: BoxState) -> impl Iterator<Item = BoxCall> + use<> {
        self.stored.lists.get(state.calls).iter()
    }

    #[inline(always)]
    pub(crate) fn completions(&self, state: BoxState) -> impl Iterator<Item = Completion> + use<> {
        self.stored.lists.get(state.completions).iter()
    }

    pub(crate) fn indexed_shifts(&self, state: RsmStateId) -> impl Iterator<Item = IndexedShift> + use<> {
        let shifts = self.stored.indexed_shifts;
        let list = (!shifts.is_empty()).then(|| self.stored.lists.get(shifts.get(state.index())));
        list.into_iter().flat_map(Table::iter)
    }

    #[inline]
    pub(crate) fn indexed_shift(&self, state: RsmStateId, index: u32) -> IndexedShift {
        self.stored.lists.get(self.stored.indexed_shifts.get(state.index())).get(index as usize)
    }

    /// The only transition of `return_state`, to which the box of an indexed segment returns.
    #[inline]
    pub(crate) fn shift_after_segment(&self, return_state: RsmStateId) -> IndexedShift {
        self.indexed_shift(return_state, 0)
    }

    /// Whether `a` and `b` have the same transitions and completions. Equal rows and lists are stored once.
    pub(crate) fn are_equivalent(&self, a: RsmStateId, b: RsmStateId) -> bool {
        let signature = |id: RsmStateId| {
            let (state, shifts) = (self.state(id), self.stored.indexed_shifts);
            let indexed_shifts = (!shifts.is_empty()).then(|| shifts.get(id.index()).to_word());
            (state.row, state.calls.to_word(), state.completions.to_word(), indexed_shifts)
        };
        signature(a) == signature(b)
    }

    /// Whether the box `callee` is that of an indexed segment, not of a rule.
    #[inline]
    pub(crate) fn is_segment(&self, callee: RsmStateId) -> bool {
        self.stored.box_rules.get(callee.index()).is_none()
    }

    #[inline(always)]
    pub(crate) fn set_contains(&self, set: Set<TokenId>, token: TokenId) -> bool {
        self.stored.sets.has(set, token)
    }

    #[inline]
    pub(crate) fn token_set(&self, set: Set<TokenId>) -> TokenSet<'static> {
        self.stored.sets.get(set)
    }
}
