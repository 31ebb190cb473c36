//! Reads the tokens of an input without parsing them. Under this engine, no token depends on the parser's state.

use crate::actions::stacks::panic_on_mismatch;
use crate::grammar::Grammar;
use crate::input::{Engine, Interrupt, Lexeme};
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};

/// An `Engine` that accepts every token.
pub struct TokenCollector {
    grammar: &'static Grammar,
    /// The tokens so far. The last is `END` once the input is exhausted.
    pub lexemes: Vec<Lexeme>,
}

impl TokenCollector {
    pub fn new(grammar: &'static Grammar) -> TokenCollector {
        TokenCollector { grammar, lexemes: Vec::new() }
    }
}

impl Engine for TokenCollector {
    fn candidates(&self) -> TokenSet<'static> {
        self.grammar.lexer.everything()
    }

    fn can_shift(&mut self, _: TokenId, _: Option<&mut Vec<ExpectationId>>) -> Result<ShiftOutcome, Interrupt> {
        Ok(ShiftOutcome::Shifted)
    }

    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        // The parser would need more nodes than tokens.
        self.grammar.limits.check_nodes(self.lexemes.len())?;
        self.lexemes.push(lexeme);
        Ok(ShiftOutcome::Shifted)
    }

    fn try_shift_tied(&mut self, _: Lexeme, _: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        panic_on_mismatch()
    }

    fn undo_empty_tokens(&mut self) {}
}
