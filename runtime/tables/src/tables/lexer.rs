//! One DFA for all tokens and skips, over classes of characters.

use super::assertion::{Assertion, AssertionId, AssertionRow, Nesting};
use super::scanner::Stops;
use crate::encoding::{Scalar, records, sections};
use crate::{List, Lists, Record, Set, Sets, Table, TokenId, index_type};

index_type! {
    /// An equivalence class of characters.
    ClassId;
    /// The offset of a state's row: a target for each class, and then its [`LexerState`].
    DfaState;
}

/// The flag of a target in a row, if the transition depends on the test of that target or of the start state.
pub const NEEDS_TEST: u32 = 1 << 31;

impl DfaState {
    pub const DEAD: DfaState = DfaState(0);

    /// Whether this target of a row is dead or has the flag [`NEEDS_TEST`]. One comparison tests both.
    #[inline(always)]
    pub fn is_special(self) -> bool {
        self.0.cast_signed() <= 0
    }

    #[inline(always)]
    #[must_use]
    pub fn without_flag(self) -> DfaState {
        DfaState(self.0 & !NEEDS_TEST)
    }

    /// The state with this number, where each has `class_count` targets.
    #[inline(always)]
    pub fn nth(number: u32, class_count: usize) -> DfaState {
        DfaState(number * (class_count + LexerState::LEN) as u32)
    }
}

sections! {
    LexerTables, LexerBuilder {
        /// Under `#[bytes]`, each byte is a character, and its value is its code point.
        reads_bytes: Scalar<bool>,
        class_count: Scalar<usize>,
        ascii_classes: Table<ClassId>,
        /// The first code point of each run of one class, and that class.
        run_starts: Table<u32>,
        run_classes: Table<ClassId>,
        /// Where runs of word characters start and stop, beyond ASCII. Empty if the grammar cannot need it.
        word_bounds: Table<u32>,
        /// One row for each state; see [`DfaState`].
        rows: Table<u32>,
        start: Scalar<DfaState>,
        tests: Table<AssertionTest>,
        assertions: Table<Assertion>,
        assertion_rows: Table<AssertionRow>,
        nestings: Table<Nesting>,
        skips: Scalar<Set<TokenId>>,
        /// Whether the same text is skipped in every state of the parser.
        has_fixed_skips: Scalar<bool>,
        /// All tokens and skips.
        everything: Scalar<Set<TokenId>>,
        /// The tokens that may delimit unexpected text: all but skips and free text.
        ordinary: Scalar<Set<TokenId>>,
        /// Free text that starts with a delimiter, as a string does.
        quoted: Scalar<Set<TokenId>>,
        no_skip: Scalar<Option<Set<TokenId>>>,
        /// Under `#[longest_match]`, the tokens that shadow shorter ones.
        shadowing_tokens: Scalar<Option<Set<TokenId>>>,
        /// The tokens that change the outcome without being the best match: `#[no_skip]` and preferred empty tokens.
        priority_tokens: Scalar<Option<Set<TokenId>>>,
        /// The empty tokens with `#[prefer]`, and those without, as declared.
        preferred_empty: Scalar<List<TokenId>>,
        other_empty: Scalar<List<TokenId>>,
        lists: Lists,
        sets: Sets<TokenId>,
    }
}

records! {
    LexerState {
        /// The tokens that match here, best first.
        accepts: List<TokenId>,
        /// The tokens that match here or further on.
        live: Set<TokenId>,
        /// The tokens that match here, but reserve this text.
        reserved: Set<TokenId>,
        /// The patterns whose match a literal that ends here may not split.
        words: Set<TokenId>,
        /// The best of `accepts`, if it is plain and not reserved here.
        plain_winner: Option<TokenId>,
        /// Otherwise the tokens of `accepts` that are not reserved here, if they form a plain tie.
        plain_tie: Option<List<TokenId>>,
        is_on_cycle: bool,
        stops: Option<Stops>,
        /// Whether the loop of `stops` passes a test, which returns to this state before any character of the loop.
        loops_through_test: bool,
        /// The index of the test that leaves this state at once. The other fields then over-approximate its targets.
        test: Option<usize>,
    }
    /// A transition that reads no character, and depends on an assertion.
    AssertionTest {
        assertion: AssertionId,
        /// The tokens whose match depends on the result.
        tokens: Set<TokenId>,
        if_true: DfaState,
        if_false: DfaState,
    }
}

impl LexerTables {
    #[inline(always)]
    pub fn target(&self, state: DfaState, class: ClassId) -> DfaState {
        DfaState(self.rows.get(state.index() + class.index()))
    }

    /// The target of `state` for each class.
    #[inline(always)]
    pub fn targets(&self, state: DfaState) -> Table<DfaState> {
        self.rows.part(state.index(), self.class_count.get())
    }

    /// The class of each ASCII byte. The length is a constant, so that rustc can drop bounds checks.
    #[inline(always)]
    pub fn ascii(&self) -> Table<ClassId> {
        self.ascii_classes.part(0, 128)
    }

    #[inline(always)]
    pub fn state(&self, state: DfaState) -> LexerState {
        self.rows.part(state.index() + self.class_count.get(), 1).get(0)
    }
}
