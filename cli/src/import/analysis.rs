//! Runs phases of Boxwood's compiler on an [`OutputGrammar`], so that an importer can adapt it to the result.

use super::model::OutputGrammar;
use super::printer::print_declarations;
use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_compiler::grammar::{self, Analysis, EngineKind, Grammar};
use boxwood_compiler::lr::Automaton;
use boxwood_compiler::syntax;

/// Resolves the names of `output`. Returns `None` after an error.
pub fn resolve_grammar(output: &OutputGrammar) -> Option<Grammar> {
    let diagnostics = &mut Diagnostics::default();
    let source = syntax::parse(print_declarations(output).parse().ok()?, diagnostics)?;
    let resolved = grammar::resolve(&source, diagnostics);
    diagnostics.errors.is_empty().then_some(resolved)
}

/// Returns the messages of the errors that the compiler finds in `resolved` before it builds an automaton.
pub fn list_validation_errors(resolved: &Grammar) -> Vec<String> {
    let mut diagnostics = Diagnostics::default();
    grammar::validate(resolved, &Analysis::new(resolved), &mut diagnostics);
    diagnostics.errors.into_iter().map(|error| error.message).collect()
}

/// Builds the LR automaton of `output`, which may have conflicts. Returns `None` after an error.
pub fn build_automaton(output: &OutputGrammar, engine: EngineKind) -> Option<(Grammar, Automaton)> {
    let resolved = resolve_grammar(output)?;
    let automaton = Automaton::new(&resolved, engine).ok()?;
    Some((resolved, automaton))
}

/// Whether the default engine is known to take a grammar, given the result of [`build_automaton`].
pub fn is_deterministic((resolved, automaton): &(Grammar, Automaton)) -> bool {
    !automaton.has_conflicts() && !grammar::has_cycle(resolved) && !resolved.tokens.iter().any(|token| token.overlaps)
}
