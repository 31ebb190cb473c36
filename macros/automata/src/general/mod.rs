//! Builds the recursive state machine (RSM) that the general engines run, with precedence compiled in.
//!
//! The result has no precedence levels. Instead, a rule has one box for each way in which its callers restrict it, and a
//! completion may forbid some lookahead tokens.

mod boxes;
mod indices;
mod lookahead;
mod machine;
mod minimise;
mod product;
mod segments;

pub use lookahead::RsmLookaheads;
pub use machine::{Rsm, RsmState, RsmStateId};

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::lr;

/// `automaton` supplies the conflicts that precedence has resolved. It must have every alternative deferred, and none with
/// `@error`.
pub fn build_rsm(grammar: &Grammar, automaton: Option<&lr::Automaton>) -> Result<Rsm, Diagnostic> {
    let automaton = automaton.filter(|it| it.states.iter().any(|state| !state.actions.resolutions.is_empty()));
    let renamed = grammar.find_edge_index().map(|_| indices::rename_indexed_tokens(grammar));
    let boxes = boxes::build_boxes(renamed.as_ref().map_or(grammar, |(renamed, _)| renamed))?;
    let indexed_tokens = renamed.map(|(_, indexed_tokens)| indexed_tokens).unwrap_or_default();
    let rsm = product::build_product(grammar, &boxes, indexed_tokens, automaton)?;
    let rsm = minimise::renumber_states(&rsm, automaton.is_some());
    if rsm.indexed_tokens.is_empty() {
        return Ok(rsm);
    }
    Ok(minimise::renumber_states(&segments::extract_segments(grammar, &rsm), false))
}
