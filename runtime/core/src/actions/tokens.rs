//! Supplies the actions with the tokens and spans of the user's lexer.

use super::batch::{Batch, Command, Failure, Run};
use crate::grammar::Grammar;
use crate::source::{Source, Spans};
use alloc::collections::VecDeque;
use core::ops::Range;

impl<T> Source<'_, T> {
    /// Runs the actions for `commands`, which it may overwrite.
    pub fn run(&self, grammar: &Grammar, commands: &mut [Command], run: Run<T>) -> Result<(), Failure>
    where
        T: Clone,
    {
        let mut tokens = match self {
            Source::Tokens(user_tokens) => resolve_tokens(grammar, commands, &user_tokens.spans, |position| {
                user_tokens.tokens.get(position).cloned()
            }),
            _ => VecDeque::new(),
        };
        run(&mut Batch::new(commands, &mut tokens))
    }
}

/// Turns the positions in `commands` into the spans of the user's lexer, and collects the tokens that the commands need.
pub fn resolve_tokens<T>(
    grammar: &Grammar,
    commands: &mut [Command],
    spans: &Spans,
    mut token_at: impl FnMut(usize) -> Option<T>,
) -> VecDeque<T> {
    let mut tokens = VecDeque::new();
    for command in commands {
        let Command::Run { reducer, start, end } = command else { continue };
        if *reducer < grammar.tables.first_rule_reducer.get() {
            tokens.extend(token_at(*start));
        }
        Range { start: *start, end: *end } = spans.of(*start, *end);
    }
    tokens
}
