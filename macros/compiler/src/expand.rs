//! The entry points of `grammar!` and `rules!`, and the sequence of compiler phases.

use crate::automata::Automata;
use crate::diagnostic::Diagnostics;
use crate::emit::{self, EncodedTables};
use crate::grammar::{self, Analysis, Grammar};
use crate::{parts, report, syntax};
use proc_macro2::TokenStream;

/// Expands `grammar!`. `input` starts with the path of the runtime crate, in parentheses.
pub fn expand_grammar(input: TokenStream) -> TokenStream {
    match parts::gather(input, "grammar") {
        Ok(input) => compile(input.expand_includes(), &input.runtime, &mut Diagnostics::default()),
        Err(calls) => calls,
    }
}

/// Expands `rules!`. `input` starts with the path of the runtime crate, in parentheses.
pub fn expand_rules(input: TokenStream) -> TokenStream {
    match parts::gather(input, "rules") {
        Ok(input) => input.generate_part_macro().unwrap_or_else(|diagnostic| report::error(&diagnostic)),
        Err(calls) => calls,
    }
}

/// Runs every phase on a grammar whose includes are expanded. The returned code also reports `diagnostics` to rustc.
pub fn compile(input: TokenStream, runtime: &TokenStream, diagnostics: &mut Diagnostics) -> TokenStream {
    let Some(source) = syntax::parse(input, diagnostics) else {
        return diagnostics.errors.iter().map(report::error).collect();
    };
    let (grammar, automata) = build_automata(&source, diagnostics);
    emit::module(&source, &grammar, automata.as_ref(), runtime, diagnostics)
}

/// Returns the tables of a grammar without emitting its module, so that tests can run it without rustc. Returns `None`
/// after an error.
pub fn compile_tables(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<EncodedTables> {
    let source = syntax::parse(input, diagnostics)?;
    let (grammar, automata) = build_automata(&source, diagnostics);
    emit::build_tables_only(&grammar, &automata?, diagnostics)
}

/// Resolves and validates `source`, and builds its automata if that finds no error.
pub fn build_automata(source: &syntax::SourceGrammar, diagnostics: &mut Diagnostics) -> (Grammar, Option<Automata>) {
    let mut grammar = grammar::resolve(source, diagnostics);
    if diagnostics.errors.is_empty() {
        grammar::validate(&grammar, &Analysis::new(&grammar), diagnostics);
    }
    let automata = if diagnostics.errors.is_empty() { Automata::new(&grammar, diagnostics) } else { None };
    if let Some(automata) = &automata {
        boxwood_automata::placeholders::resolve_placeholders(&mut grammar, &automata.dfa, diagnostics);
    }
    (grammar, automata)
}
