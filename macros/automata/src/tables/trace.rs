//! The tables of `trace`.

use super::GrammarBytes;
use super::builders::Lists;
use crate::grammar::Grammar;
use crate::lr::Automaton;
use boxwood_tables::TokenId;
use boxwood_tables::lr::ProductionId;
use boxwood_tables::trace::{ResolvedConflict, TraceBuilder};

/// Returns the encoded `TraceTables`, and the notation of the alternatives. `automaton` is that of the LR tables.
pub fn trace_tables(grammar: &Grammar, automaton: Option<&Automaton>) -> GrammarBytes {
    let (mut names, mut notation_bounds) = (String::new(), vec![0]);
    for (id, alternative) in grammar.alternatives.enumerate() {
        let rule = &grammar.rules[alternative.rule].name;
        names += &grammar.format_clause(id).unwrap_or_else(|| format!("{rule} = {}", grammar.format_alternative(id)));
        notation_bounds.push(names.len());
    }
    let (mut lists, mut resolutions) = (Lists::default(), Vec::new());
    for state in automaton.iter().flat_map(|automaton| automaton.states.iter()) {
        let conflicts = state.actions.resolutions.iter().map(|resolution| ResolvedConflict {
            token: TokenId(resolution.token.0),
            production: ProductionId(resolution.production.0),
        });
        resolutions.push(lists.add(&Vec::from_iter(conflicts)));
    }
    GrammarBytes { bytes: TraceBuilder { resolutions, notation_bounds, lists: lists.builder }.to_bytes(), names }
}
