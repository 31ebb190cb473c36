//! Classifies tokens for token selection and error reporting, from the grammar and the DFA.

use super::dfa::Dfa;
use super::subsets::DfaStateId;
use crate::base::IndexVec;
use crate::grammar::{Grammar, Matcher, Spacing, Token, TokenId, TokenSet};
use boxwood_tables::selection::TokenTraits;

const PUNCTUATION: &[u8] = b"!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~";

pub fn token_traits(grammar: &Grammar, dfa: &Dfa) -> IndexVec<TokenId, TokenTraits> {
    let mut may_tie = grammar.empty_token_set();
    for state in dfa.states.iter().filter(|state| state.accepts.len() > 1) {
        let tied = state.accepts.iter().copied().filter(|token| !state.reserved.contains(token)).collect::<Vec<_>>();
        if tied.len() > 1 && tied.iter().any(|&token| grammar.tokens[token].overlaps) {
            may_tie.union_with(&TokenSet::of(grammar.tokens.len(), tied));
        }
    }
    let traits = |(id, token): (TokenId, &Token)| {
        TokenTraits::default()
            .with(TokenTraits::SKIP, token.is_skip)
            .with(TokenTraits::LITERAL, matches!(token.matcher, Matcher::Literal(..)))
            .with(TokenTraits::EMPTY, token.is_empty())
            .with(TokenTraits::NEEDS_BOUNDARY, dfa.needs_boundary(id))
            .with(TokenTraits::RESERVES_KEYWORDS, token.reserves_except.is_some())
            .with(TokenTraits::GUARD, token.has_guard())
            .with(TokenTraits::ADJACENT, token.spacing == Some(Spacing::Adjacent))
            .with(TokenTraits::SPACED, token.spacing == Some(Spacing::Spaced))
            .with(TokenTraits::EXTEND, token.is_extended())
            .with(TokenTraits::NESTED, token.closer.is_some())
            .with(TokenTraits::UPDATE, token.has_update())
            .with(TokenTraits::SKIP_ACTION, token.skip_action.is_some())
            .with(TokenTraits::INDENTATION, token.is_indentation)
            .with(TokenTraits::OVERLAP, token.overlaps)
            .with(TokenTraits::MAY_TIE, may_tie.contains(id) && !token.is_skip)
    };
    grammar.tokens.enumerate().map(traits).collect()
}

/// The tokens that shadow shorter ones. Without `#[longest_match]` there are none.
pub fn shadowing_tokens(grammar: &Grammar) -> TokenSet {
    grammar.tokens_where(|it| grammar.options.longest_match && !it.is_skip && !it.is_contextual && !it.no_skip)
}

/// The patterns that keep a literal which ends in `state` from splitting a word. Free text is no word.
pub fn word_patterns(grammar: &Grammar, dfa: &Dfa, state: DfaStateId) -> TokenSet {
    let mut words = grammar.empty_token_set();
    if dfa.states[state].accepts.iter().any(|&token| dfa.words.contains(token)) {
        for token in dfa.states[state].live.intersection(&dfa.patterns).iter() {
            let is_free_text = continues_with(dfa, state, token, b' ') && accepts_most_punctuation(dfa, state, token);
            if !is_free_text && !grammar.tokens[token].no_skip {
                words.insert(token);
            }
        }
    }
    words
}

/// The tokens that can run on over others, as the text of a string, a regex literal or the rest of a line can.
pub struct FreeText {
    pub all: TokenSet,
    /// The tokens of `all` that cannot match arbitrary text: they start with a delimiter, or stop at a space.
    pub quoted: TokenSet,
}

impl FreeText {
    pub fn new(grammar: &Grammar, dfa: &Dfa) -> FreeText {
        let (mut all, mut crosses_spaces) = (grammar.empty_token_set(), grammar.empty_token_set());
        for (id, state) in dfa.states.enumerate().filter(|(_, state)| state.is_on_cycle) {
            for token in state.live.intersection(&dfa.patterns).difference(&crosses_spaces).iter() {
                if accepts_most_punctuation(dfa, id, token) {
                    all.insert(token);
                    if continues_with(dfa, id, token, b' ') {
                        crosses_spaces.insert(token);
                    }
                }
            }
        }
        let no_skip = grammar.tokens_where(|token| token.no_skip);
        let mut quoted = all.difference(&no_skip);
        for token in crosses_spaces.iter().filter(|&token| accepts_most_punctuation(dfa, dfa.start, token)) {
            quoted.remove(token);
        }
        all.union_with(&no_skip);
        FreeText { all, quoted }
    }
}

fn continues_with(dfa: &Dfa, state: DfaStateId, token: TokenId, byte: u8) -> bool {
    dfa.states[dfa.states[state].next[dfa.alphabet.class_of(byte.into())]].live.contains(token)
}

/// Whether `token` continues from `state` with three quarters of `PUNCTUATION`, which is more than an operator pattern does.
fn accepts_most_punctuation(dfa: &Dfa, state: DfaStateId, token: TokenId) -> bool {
    let mut rejected = PUNCTUATION.iter().filter(|&&byte| !continues_with(dfa, state, token, byte));
    rejected.nth(PUNCTUATION.len() / 4).is_none()
}
