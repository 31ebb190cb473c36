//! The event log: the append-only record of an LR parse, in post-order. Truncating it undoes a part of the parse.
//!
//! The log is the input of deferred actions and of repair, and it is the storage of `Tree` and `Document`. With
//! `sum = sum "+" NUM | NUM`, the text `1 + 2` gives:
//!
//! ```text
//! events   NUM 0..1   sum 0..1   "+" 2..3   NUM 4..5   sum 0..5
//! trivia   1..2   3..4
//! ```
//!
//! Elided unit productions have no event. Offsets are stored in 32 bits, so callers must reject longer inputs.

use crate::source::SkipQueue;
use alloc::vec::Vec;
use boxwood_tables::lr::ProductionId;
use boxwood_tables::{AlternativeId, RuleId, TokenId};
use core::ops::Range;

/// What an [`Event`] records.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    Token(TokenId),
    /// A token that a repair has inserted. Its span is empty.
    Inserted(TokenId),
    Reduction(ProductionId),
    /// A node of a tree that was extracted from a forest, which has no productions.
    Alternative(AlternativeId),
    /// The root of a document whose parse has stopped early. Its children are all symbols on the stack.
    Unfinished(RuleId),
}

/// A shifted token or a reduction, with its span. From one event of a log to the next, `end` never decreases.
#[derive(Clone, Copy)]
pub struct Event {
    /// The variant of [`EventKind`] in the low `VARIANT_BITS` bits, and its operand above them.
    tag: u32,
    pub start: u32,
    pub end: u32,
}

const MAX_RESERVED_EVENT_COUNT: usize = 1 << 22;
const VARIANT_BITS: u32 = 3;

impl Event {
    #[inline(always)]
    pub fn new(kind: EventKind, start: usize, end: usize) -> Event {
        let (variant, operand) = match kind {
            EventKind::Token(token) => (0, token.0),
            EventKind::Inserted(token) => (1, token.0),
            EventKind::Reduction(production) => (2, production.0),
            EventKind::Alternative(alternative) => (3, alternative.0),
            EventKind::Unfinished(rule) => (4, rule.0),
        };
        Event { tag: operand << VARIANT_BITS | variant, start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub fn kind(self) -> EventKind {
        let operand = self.tag >> VARIANT_BITS;
        match self.variant() {
            0 => EventKind::Token(TokenId(operand)),
            1 => EventKind::Inserted(TokenId(operand)),
            2 => EventKind::Reduction(ProductionId(operand)),
            3 => EventKind::Alternative(AlternativeId(operand)),
            _ => EventKind::Unfinished(RuleId(operand)),
        }
    }

    #[inline(always)]
    fn variant(self) -> u32 {
        self.tag & ((1 << VARIANT_BITS) - 1)
    }

    /// Returns one more than the production's number for a reduction, and 0 for any other event, without a branch.
    #[inline(always)]
    pub fn shape_index(self) -> usize {
        core::hint::select_unpredictable(self.variant() == 2, (self.tag >> VARIANT_BITS) + 1, 0) as usize
    }

    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn is_token_with_text(self) -> bool {
        matches!(self.kind(), EventKind::Token(_)) && self.start < self.end
    }
}

/// Text between two tokens: the match of a skip, a byte-order mark, or text that a repair has deleted.
#[derive(Clone, Copy)]
pub struct Trivia {
    /// A skip, [`Trivia::BYTE_ORDER_MARK`] or [`Trivia::DELETED`].
    pub token: TokenId,
    pub start: u32,
    pub end: u32,
}

impl Trivia {
    pub const BYTE_ORDER_MARK: TokenId = TokenId::END;
    pub const DELETED: TokenId = TokenId::ERROR;

    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The record of a parse. By default it ignores trivia and tolerates ambiguities.
#[derive(Default)]
pub struct Log {
    pub events: Vec<Event>,
    /// Sorted and disjoint. Text that is lexed again replaces its earlier entries, so trivia needs no undo. An entry
    /// that overlaps a token is left over from lexing that was discarded.
    pub trivia: Vec<Trivia>,
    pub keeps_trivia: bool,
    /// The trivia that has actions, which is always kept.
    pub skips: SkipQueue,
    /// The greatest `end` among the entries of `trivia` that have been replaced.
    replaced_trivia_end: u32,
    /// For each ambiguity, the index of the first event of the derivation that was chosen.
    pub ambiguities: Vec<usize>,
    /// If true, the parser reports an ambiguity as an error in place of choosing a derivation.
    pub rejects_ambiguity: bool,
}

impl Log {
    /// Returns a log for a `Tree`, which needs an unambiguous parse.
    pub fn for_tree() -> Log {
        Log { rejects_ambiguity: true, ..Log::default() }
    }

    /// Returns a log with room for `capacity` events, whose first event is a sentinel that ends at `last_end`.
    pub fn starting_at(last_end: usize, capacity: usize) -> Log {
        let mut log = Log { events: Vec::with_capacity(capacity), ..Log::default() };
        log.token(TokenId::END, last_end, last_end);
        log
    }

    /// Reserves room for the events of a typical text of `len` bytes.
    pub fn reserve_for(&mut self, len: usize) {
        self.events.reserve((len / 2 + 16).min(MAX_RESERVED_EVENT_COUNT));
    }

    #[inline(always)]
    pub fn token(&mut self, token: TokenId, start: usize, end: usize) {
        self.events.push(Event::new(EventKind::Token(token), start, end));
    }

    /// `production` must not be elided.
    #[inline(always)]
    pub fn reduction(&mut self, production: ProductionId, start: usize, end: usize) {
        self.events.push(Event::new(EventKind::Reduction(production), start, end));
    }

    /// Records trivia. An empty span is ignored without a branch.
    #[inline(always)]
    pub fn skip(&mut self, token: TokenId, start: usize, end: usize) {
        if !self.keeps_trivia {
            return;
        }
        if self.trivia.last().is_some_and(|last| last.end as usize > start) {
            self.discard_trivia_after(start);
        }
        let len = self.trivia.len() + usize::from(start < end);
        self.trivia.push(Trivia { token, start: start as u32, end: end as u32 });
        self.trivia.truncate(len);
    }

    #[cold]
    fn discard_trivia_after(&mut self, offset: usize) {
        self.replaced_trivia_end = self.furthest_trivia_end() as u32;
        while self.trivia.pop_if(|last| last.end as usize > offset).is_some() {}
    }

    /// Returns the greatest end of all trivia that was ever recorded.
    pub fn furthest_trivia_end(&self) -> usize {
        self.replaced_trivia_end.max(self.trivia.last().map_or(0, |last| last.end)) as usize
    }

    /// Removes all but the first `len` events.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.events.truncate(len);
        while self.ambiguities.pop_if(|index| *index >= len).is_some() {}
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Returns the offset at which the first ambiguity starts.
    pub fn find_ambiguity(&self) -> Option<usize> {
        Some(self.events[..*self.ambiguities.first()?].last().map_or(0, |event| event.end as usize))
    }
}
