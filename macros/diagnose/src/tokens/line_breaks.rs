//! Checks that a grammar with `#[indentation]` skips line breaks.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::Grammar;
use crate::lexer::Dfa;

pub fn report_unskipped_line_breaks(grammar: &Grammar, dfa: &Dfa, diagnostics: &mut Diagnostics) {
    let Some([newline, ..]) = &grammar.options.indentation else { return };
    let after_line_break = dfa.states[dfa.start].next[dfa.alphabet.class_of('\n'.into())];
    if !dfa.states[after_line_break].live.intersects(&dfa.skips) {
        let message = format!("`{newline}` matches where a line break is skipped, but no skip starts with one");
        diagnostics.error(Diagnostic::new(newline.span(), message).help("skip line breaks, as in `skip r\"\\s+\";`"));
    }
}
