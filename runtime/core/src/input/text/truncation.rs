//! Detects input that ends inside a token, so that a proper prefix of a valid input gives `UnexpectedEnd`.
//!
//! The syntax error alone does not show this. With the tokens `[0-9]+(\.[0-9]+)?` and `";"`, the input `1.` is read as the
//! number `1`, and the parser stops at the dot. So when the lexer takes a match although a longer one runs into the end of
//! the input, it records a [`Truncation`], and the next syntax error is reported from there.

use crate::error::Expected;
use crate::grammar::Grammar;
use crate::lexer::{DfaCursor, ScanMemo};
use alloc::boxed::Box;
use boxwood_tables::lexer::DfaState;
use boxwood_tables::selection::TokenTraits;
use boxwood_tables::{TokenId, TokenSet};

/// The DFA state that each long scan had at the end of the input, or the dead state. Allocated on first use.
pub type EndStateMemo = Option<Box<ScanMemo<DfaState>>>;

/// A token that the end of the input cuts off, in whose position the lexer took a shorter match.
pub struct Truncation {
    pub start: usize,
    /// The tokens that could come next at `start`.
    pub expected: Expected,
}

/// Whether more input could let one of `tokens` match from `cursor` to the end of `text` or beyond.
///
/// A guard is assumed to hold for a match that reaches the end, since the missing input may decide it.
pub fn is_truncated(
    grammar: &Grammar,
    text: &[u8],
    cursor: DfaCursor,
    tokens: TokenSet,
    memo: &mut EndStateMemo,
) -> bool {
    let lexer = &grammar.lexer;
    let Some(end) = lexer.run_to_end(text, cursor, tokens, memo.get_or_insert_default()) else { return false };
    let has_guard = |token| tokens.contains(token) && grammar.token(token).traits.has(TokenTraits::GUARD);
    lexer.has_live_successor(end, tokens) || lexer.accepted(end).iter().any(has_guard)
}

/// Whether the text from `start` on is a truncated token of `expected`, or a truncated skip where skips apply. The
/// previous token has ended at `last_end`.
pub fn is_expected_token_truncated(
    grammar: &Grammar,
    text: &[u8],
    last_end: usize,
    start: usize,
    expected: &[TokenId],
    memo: &mut EndStateMemo,
) -> bool {
    let lexer = &grammar.lexer;
    let no_skip = lexer.tables.no_skip.get().map(|set| lexer.set(set));
    let is_verbatim = no_skip.is_some_and(|no_skip| expected.iter().any(|&token| no_skip.contains(token)));
    let mut tokens = lexer.with_tokens((!is_verbatim).then(|| lexer.skips()), &[]);
    let is_adjacent = grammar.is_adjacent(text, last_end, start);
    for &token in expected {
        TokenSet::set(&mut tokens, token, grammar.token(token).traits.allows_spacing(is_adjacent));
    }
    is_truncated(grammar, text, lexer.start(start), TokenSet::new(&tokens), memo)
}
