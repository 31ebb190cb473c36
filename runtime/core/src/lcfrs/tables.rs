//! The LCFRS automaton's tables, with the grammar that they belong to.

use super::token_count::TokenCount;
use crate::grammar::Grammar;
use boxwood_tables::lcfrs::{
    Clause, ClauseId, LcfrsState, LcfrsStateId, LcfrsSymbolId, LcfrsTables, Nonterminal, NonterminalId, Segment,
    SegmentId, SegmentSymbol,
};
use boxwood_tables::{List, Record, Set, Table, TokenId};

/// The tables that the LCFRS parser reads.
pub struct Tables {
    pub(crate) grammar: &'static Grammar,
    pub(super) stored: LcfrsTables,
}

impl Tables {
    pub const fn load(grammar: &'static Grammar, bytes: &'static [u8]) -> Tables {
        Tables { grammar, stored: LcfrsTables::load(bytes) }
    }

    pub(super) fn list<R: Record>(&self, list: List<R>) -> Table<R> {
        self.stored.lists.get(list)
    }

    pub(super) fn state(&self, state: LcfrsStateId) -> LcfrsState {
        self.stored.states.get(state.index())
    }

    /// Returns the successors of `state` on `symbol`: one for each language of addresses at which the state expects it.
    pub(super) fn targets(
        &self,
        state: LcfrsStateId,
        symbol: LcfrsSymbolId,
    ) -> impl Iterator<Item = LcfrsStateId> + use<> {
        let (symbols, targets) = (self.list(self.state(state).symbols), self.list(self.state(state).targets));
        let edges = (0..symbols.rank(symbol)).rev().take_while(move |&edge| symbols.get(edge) == symbol);
        edges.map(move |edge| targets.get(edge))
    }

    /// Returns how many tokens of the daughter that the kernel of `state` expects lie outside a constituent which
    /// starts with `symbol`.
    pub(super) fn surrounding_length(&self, state: LcfrsStateId, symbol: LcfrsSymbolId) -> TokenCount {
        let (symbols, lengths) =
            (self.list(self.state(state).symbols), self.list(self.state(state).surrounding_lengths));
        match symbols.rank(symbol).checked_sub(1).filter(|&edge| symbols.get(edge) == symbol) {
            Some(edge) => TokenCount::of(lengths.get(edge)),
            // The start clause has no parent, and so no surrounding tokens.
            None if self.state(state).dot == 0 => TokenCount::of(Some(0)),
            None => TokenCount::VARYING,
        }
    }

    pub(super) fn segment(&self, segment: SegmentId) -> Segment {
        self.stored.segments.get(segment.index())
    }

    pub(super) fn segment_symbol(&self, segment: &Segment, index: usize) -> SegmentSymbol {
        self.list(segment.symbols).get(index)
    }

    pub(super) fn clause(&self, clause: ClauseId) -> Clause {
        self.stored.clauses.get(clause.index())
    }

    pub(super) fn nonterminal(&self, nonterminal: NonterminalId) -> Nonterminal {
        self.stored.nonterminals.get(nonterminal.index())
    }

    pub(super) fn has(&self, set: Set<TokenId>, token: TokenId) -> bool {
        self.stored.sets.has(set, token)
    }
}
