//! Queries an engine for the tokens that can come next, and chooses their names in an error message.

use super::engine::{Engine, Interrupt, Lexeme};
use crate::error::Expected;
use crate::grammar::Grammar;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::{ShiftOutcome, TokenTraits};

/// What the engine has answered about one token.
#[derive(Clone, Default)]
struct TokenStatus {
    can_come_next: bool,
    is_in_message: bool,
    /// The expectations of the open rules that could shift the token.
    expectations: Vec<ExpectationId>,
}

/// The tokens that can come next before or after each of `empty_tokens`, without those empty tokens themselves.
///
/// `empty_tokens` are the last tokens that `engine` has shifted, all at `offset`. The engine ends in its original state.
pub fn find_expected(
    grammar: &Grammar,
    engine: &mut dyn Engine,
    empty_tokens: &[TokenId],
    offset: usize,
) -> Result<Expected, Interrupt> {
    let (mut statuses, mut expectations) =
        (alloc::vec![TokenStatus::default(); grammar.tables.tokens.len()], Vec::new());
    let preferred = grammar.lexer.tables.lists.get(grammar.lexer.tables.preferred_empty.get());
    if !empty_tokens.is_empty() {
        engine.undo_empty_tokens();
    }
    for empty in empty_tokens.iter().map(Some).chain([None]) {
        // Where a preferred token was shifted, no other could have been, so the message omits the others.
        let is_in_message = empty.is_none_or(|empty| preferred.iter().all(|token| token != *empty));
        for token in engine.candidates().iter() {
            let is_token = token != TokenId::ERROR && !grammar.token(token).traits.has(TokenTraits::SKIP);
            if is_token && engine.can_shift(token, Some(&mut expectations))? == ShiftOutcome::Shifted {
                let status = &mut statuses[token.index()];
                status.can_come_next = true;
                if is_in_message {
                    status.is_in_message = true;
                    status.expectations.append(&mut expectations);
                }
            }
            expectations.clear();
        }
        if let Some(&empty) = empty {
            engine.try_shift(Lexeme::empty(empty, offset))?;
        }
    }
    for token in empty_tokens {
        statuses[token.index()] = TokenStatus::default();
    }

    let mut expected = Expected::default();
    for (status, token) in statuses.iter().zip((0..).map(TokenId)) {
        if status.can_come_next {
            expected.tokens.push(token);
        }
        if status.is_in_message {
            add_names(grammar, token, &status.expectations, &mut expected);
        }
    }
    Ok(expected)
}

/// Adds the name of `token` to `expected`, or else the names of the `#[display]` rules that it can only start.
fn add_names(grammar: &Grammar, token: TokenId, expectations: &[ExpectationId], expected: &mut Expected) {
    let (tables, record) = (&grammar.tables, grammar.token(token));
    let (mut is_closer, mut is_bare, mut rules) = (token == TokenId::END, false, Vec::new());
    for expectation in expectations.iter().map(|expectation| tables.expectations.get(expectation.index())) {
        is_closer |= tables.sets.has(expectation.closers, token);
        is_bare |= tables.sets.has(expectation.bare, token);
        let started = tables.lists.get(expectation.displayed).iter().filter(|rule| tables.sets.has(rule.first, token));
        rules.extend(started.map(|rule| grammar.name(rule.display)));
    }
    if !is_closer && !is_bare && !rules.is_empty() {
        expected.rules.append(&mut rules);
    } else if record.traits.has(TokenTraits::EMPTY) && record.display == record.name {
        expected.empty_tokens.push(grammar.token_display(token));
    } else if is_closer {
        expected.closers.push(grammar.token_display(token));
    } else {
        expected.others.push(grammar.token_display(token));
    }
}
