//! The inputs and the result of token selection at compile time, for one LR state.

use crate::base::index_type;
use crate::grammar::TokenId;

index_type! {
    /// One of a state's actions that consume no token, such as a reduction.
    ExitId;
    TestId;
    MatchSetId;
}

impl ExitId {
    /// The default exit. It also serves for text that is a syntax error.
    pub const DEFAULT: ExitId = ExitId(0);
}

/// What an LR state does if a token is selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateAction {
    /// Shifts or skips the token, which can certainly come next.
    Consume,
    /// Takes this exit without consuming the token, which may still turn out to be invalid.
    Exit(ExitId),
    /// Falls back to the interpreter, for a conflict or a `nonassoc` error.
    FallBack,
}

/// What a scan is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScanPurpose {
    /// To take a skip if one wins, and otherwise the default exit.
    Skipping,
    /// To make the parser's move, once no skip wins.
    Parsing,
    /// To take a skip or make the parser's move. A test may ask the stack whether a token can come next.
    Probing,
    /// To say which tokens match, so that any state can select among them.
    Classifying,
}

/// What the parser state determines before any text is read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SelectionContext {
    pub purpose: ScanPurpose,
    /// The candidate tokens, in ascending order.
    pub state_actions: Vec<(TokenId, StateAction)>,
    /// Whether a `#[no_skip]` token can come next, if that is known.
    pub is_verbatim: Option<bool>,
}

/// What the fast path does after a scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ScanOutcome {
    /// Consumes the token. One with text ends at the marked end.
    Consume(TokenId),
    Exit(ExitId),
    Test(TestId),
    /// Falls back to the interpreter.
    FallBack,
    /// The only outcome of `ScanPurpose::Classifying`, apart from `FallBack`.
    Matched(MatchSetId),
}

/// A condition that the fast path evaluates at run time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RuntimeQuery {
    Guard(TokenId),
    /// Only for `ScanPurpose::Probing`.
    CanComeNext(TokenId),
}

impl RuntimeQuery {
    pub fn token(self) -> TokenId {
        let (RuntimeQuery::Guard(token) | RuntimeQuery::CanComeNext(token)) = self;
        token
    }
}

/// A query that is evaluated at run time, with the outcome of each result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Test {
    pub query: RuntimeQuery,
    pub if_true: ScanOutcome,
    pub if_false: ScanOutcome,
}

/// A token that matches at the scanned offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RankedMatch {
    pub token: TokenId,
    /// 0 for the longest matches, 1 for the next shorter ones, and so on.
    pub tier: usize,
    pub is_reserved: bool,
    pub splits_word: bool,
}

impl RankedMatch {
    pub fn new(token: TokenId) -> RankedMatch {
        RankedMatch { token, tier: 0, is_reserved: false, splits_word: false }
    }
}

/// The result of a scan.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct MatchSet {
    /// The matches, best first.
    pub found: Vec<RankedMatch>,
    /// Whether the marked end is that of tier 0.
    pub end_is_known: bool,
    pub is_at_end_of_input: bool,
}
