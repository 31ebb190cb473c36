//! Memoizes long scans whose text the lexer did not consume, so that lexing takes linear time (Reps, *"Maximal-munch"
//! tokenization in linear time*, 1998).
//!
//! Such a scan records its DFA state at every `STRIDE`th byte, with its result. A later scan for the same tokens that reaches
//! one of those offsets in the same state would have the same result, and stops.
//!
//! For example, with the tokens `a` and `a+b` on a million `a`, the first scan reads to the end and backtracks. Without the
//! memo, so would each later one. With it, each reads at most `STRIDE` bytes.

use crate::hash::Map;
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::assertion::AssertionRow;
use boxwood_tables::lexer::DfaState;
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;

pub const STRIDE: usize = 32;

/// One step of the DFA: the target state, and the span of the character.
#[derive(Clone, Copy)]
pub struct DfaTransition {
    pub state: DfaState,
    pub before: usize,
    pub after: usize,
}

impl DfaTransition {
    fn crosses_stride(self) -> bool {
        self.before / STRIDE != self.after / STRIDE
    }
}

/// The memo, for scans whose result has the type `T`.
pub struct ScanMemo<T> {
    /// No memoized scan reaches past this offset. It stays 0 on most inputs.
    until: usize,
    /// A number for each set of allowed tokens, by its bytes.
    set_numbers: Map<Vec<u8>, usize>,
    /// The results, by set number, DFA state and offset.
    known: Map<(usize, DfaState, usize), T>,
    pub assertions: AssertionMemo,
}

impl<T> Default for ScanMemo<T> {
    #[inline]
    fn default() -> Self {
        ScanMemo { until: 0, set_numbers: Map::default(), known: Map::default(), assertions: AssertionMemo::default() }
    }
}

impl<T: Copy> ScanMemo<T> {
    #[inline(always)]
    pub fn may_cover(&self, at: usize) -> bool {
        at < self.until
    }

    /// The greatest offset that a memoized scan or assertion has read to.
    pub fn extent(&self) -> usize {
        self.until.max(self.assertions.0.as_ref().map_or(0, |runs| runs.extent))
    }

    pub fn get(&self, allowed: TokenSet, step: DfaTransition) -> Option<T> {
        if !step.crosses_stride() {
            return None;
        }
        let set = *self.set_numbers.get(allowed.bytes())?;
        self.known.get(&(set, step.state, step.after)).copied()
    }

    /// Returns false if the memo has this entry already, and so also has all later ones of the scan.
    pub fn insert(&mut self, allowed: TokenSet, step: DfaTransition, result: T) -> bool {
        self.until = self.until.max(step.after);
        if !step.crosses_stride() {
            return true;
        }
        let next_number = self.set_numbers.len();
        let set = *self.set_numbers.entry_ref(allowed.bytes()).or_insert(next_number);
        self.known.insert((set, step.state, step.after), result).is_none()
    }
}

#[derive(Clone, Copy)]
pub struct AssertionResult {
    pub holds: bool,
    /// False if the assertion has read to the end of the input, and more input could change `holds`.
    pub is_final: bool,
}

/// The memo for assertions, and for the delimiters of `#[nested]`. It is allocated on first use.
#[derive(Default)]
pub struct AssertionMemo(Option<Box<AssertionRuns>>);

#[derive(Default)]
struct AssertionRuns {
    /// The greatest offset that a long run has read to.
    extent: usize,
    has_provisional_result: bool,
    /// The result of a run that has this state at this offset.
    known: Map<(AssertionRow, usize), AssertionResult>,
    /// The end of each opener that is known to have no closer.
    unclosed: Map<(TokenId, usize), ()>,
}

impl AssertionMemo {
    pub fn get(&self, row: AssertionRow, offset: usize) -> Option<AssertionResult> {
        self.0.as_ref()?.known.get(&(row, offset)).copied()
    }

    /// Records the `result` of a run that has read `span`, and has been in the `visited` states at their offsets.
    #[inline]
    pub fn record(&mut self, visited: &[(AssertionRow, usize)], span: Range<usize>, result: AssertionResult) {
        if span.len() > STRIDE || !result.is_final {
            let runs = self.0.get_or_insert_default();
            runs.extent = runs.extent.max(span.end);
            runs.has_provisional_result |= !result.is_final;
            runs.known.extend(visited.iter().map(|&key| (key, result)));
        }
    }

    #[inline]
    pub fn is_unclosed(&self, token: TokenId, opener_end: usize) -> bool {
        self.0.as_ref().is_some_and(|runs| runs.unclosed.contains_key(&(token, opener_end)))
    }

    /// Records that the openers of `token` which end at `opener_ends` have no closer in a text of `text_len` bytes.
    #[cold]
    pub fn record_unclosed(&mut self, token: TokenId, opener_ends: &[usize], text_len: usize) {
        let runs = self.0.get_or_insert_default();
        runs.extent = text_len;
        runs.unclosed.extend(opener_ends.iter().map(|&end| ((token, end), ())));
    }

    /// Whether more input could change the result of any assertion that has been evaluated.
    #[inline(always)]
    pub fn has_provisional_result(&self) -> bool {
        self.0.as_ref().is_some_and(|runs| runs.has_provisional_result)
    }
}
