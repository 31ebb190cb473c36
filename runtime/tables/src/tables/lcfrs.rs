//! The tables of the LCFRS automaton over normalised clauses, and each clause as it was written.
//!
//! A *segment* is one component of a clause's head, and a *daughter* is a nonterminal on its right-hand side.

use super::grammar::ExpectationId;
use crate::encoding::{records, sections};
use crate::{AlternativeId, List, Lists, NONE, Set, Sets, Table, TokenId, Word, index_type};

index_type! {
    LcfrsStateId;
    /// A token, or from the number of tokens upwards, one component of a nonterminal.
    LcfrsSymbolId;
    NonterminalId;
    ClauseId;
    /// The segments of one clause have consecutive ids.
    SegmentId;
}

sections! {
    LcfrsTables, LcfrsBuilder {
        states: Table<LcfrsState>,
        segments: Table<Segment>,
        clauses: Table<Clause>,
        nonterminals: Table<Nonterminal>,
        entries: Table<LcfrsEntry>,
        lists: Lists,
        sets: Sets<TokenId>,
    }
}

records! {
    LcfrsState {
        /// The dot position, which all kernel items share.
        dot: usize,
        /// The symbols of the transitions, sorted. A symbol has one transition for each language of addresses at which
        /// it is expected.
        symbols: List<LcfrsSymbolId>,
        targets: List<LcfrsStateId>,
        /// For each transition on a component: the number of tokens of a kernel item's daughter that lie outside that
        /// component's nonterminal, if it is fixed.
        surrounding_lengths: List<Option<u32>>,
        items: List<KernelItem>,
        /// The kernel, if each of its items depends on a suspended clause; otherwise empty.
        dependent_kernel: List<SegmentId>,
        expectation: ExpectationId,
    }

    KernelItem {
        segment: SegmentId,
        lookahead: Set<TokenId>,
        action: ItemAction,
    }

    Segment {
        clause: ClauseId,
        symbol: LcfrsSymbolId,
        is_first: bool,
        daughter_count: usize,
        /// The number of tokens in all segments of the clause itself.
        token_count: u32,
        /// The number of tokens of each daughter, if it is fixed.
        daughter_lengths: List<Option<u32>>,
        symbols: List<SegmentSymbol>,
        /// The index of the first symbol whose daughter began in an earlier segment.
        first_resumed: Option<usize>,
        /// The FIRST set.
        first: Set<TokenId>,
    }

    SegmentSymbol {
        /// `None` for a token.
        daughter: Option<usize>,
        /// The index of the segment's next symbol with the same daughter.
        next_occurrence: Option<usize>,
    }

    /// A clause as it was written. The components of all its children are numbered consecutively, up to `span_count`.
    Clause {
        alternative: Option<AlternativeId>,
        children: List<ClauseChild>,
        head: List<HeadSymbol>,
        span_count: usize,
    }

    ClauseChild {
        /// `None` for a token.
        nonterminal: Option<NonterminalId>,
        /// For a nonterminal, its index among the daughters.
        daughter: usize,
        first_span: usize,
    }

    /// A token or a variable of a head as it was written.
    HeadSymbol {
        component: usize,
        span: usize,
        daughter: Option<usize>,
        /// How many of its daughter's components come later in the input. `None` if this component is empty.
        later_component_count: Option<usize>,
    }

    Nonterminal {
        /// The number of components as written, including the empty ones.
        components: usize,
        /// False for a helper that stands for the first children of an ordinary alternative.
        is_rule: bool,
        /// The nonterminal's clauses, if all its components are empty.
        empty_clauses: List<ClauseId>,
    }

    LcfrsEntry {
        state: LcfrsStateId,
        /// The segment of `start(x) = rule(x)`, if the rule has a non-empty sentence.
        segment: Option<SegmentId>,
        /// The copy of the rule that derives the empty sentence.
        empty: Option<NonterminalId>,
    }
}

/// What a kernel item does with each stack path that matches it.
#[derive(Clone, Copy)]
pub enum ItemAction {
    /// Suspends the clause, or after its last component reduces it.
    Complete,
    /// Resumes the daughter at this index with its next component.
    Resume(usize),
    /// Predicts the first component of the daughter at this index.
    Predict(usize),
}

impl Word for ItemAction {
    #[inline]
    fn from_word(word: u32) -> ItemAction {
        match (word, word as usize >> 1) {
            (NONE, _) => ItemAction::Complete,
            (_, daughter) if word & 1 == 0 => ItemAction::Resume(daughter),
            (_, daughter) => ItemAction::Predict(daughter),
        }
    }

    fn to_word(self) -> u32 {
        match self {
            ItemAction::Complete => NONE,
            ItemAction::Resume(daughter) => daughter.to_word() << 1,
            ItemAction::Predict(daughter) => daughter.to_word() << 1 | 1,
        }
    }
}
