//! The LR automaton for linear context-free rewriting systems (Kallmeyer and Maier, "LR Parsing for LCFRS", 2015).
//!
//! `lower` removes EBNF, and `normalise` removes empty and reordered components. `automaton` then treats each component of a
//! nonterminal as a grammar symbol. `lookahead` and `lengths` compute the data with which the parser prunes its actions.

mod automaton;
mod budget;
mod empty;
mod lengths;
mod lookahead;
mod lower;
mod normalise;

pub use automaton::{AddressId, Automaton, Closure, Edge, State, StateId};
pub use lengths::{FixedLengths, count_own_tokens};
pub use lookahead::Lookaheads;
pub use lower::{Origin, SourceChild};
pub use normalise::{Clause, ComponentId, NonterminalId, Part, Segment, SegmentId, StartSymbols, Sym, System};

use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::grammar::{Codegen, Grammar, Symbol, TokenId};

/// The normalised clauses, with their automaton and its lookaheads.
pub struct Lcfrs {
    pub system: System,
    pub automaton: Automaton,
    pub lookaheads: Lookaheads,
}

impl Lcfrs {
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lcfrs> {
        reject_unsupported(grammar, diagnostics);
        let sources = diagnostics.check(lower::lower(grammar))?;
        let system = diagnostics.check(System::new(grammar, sources))?;
        let automaton = diagnostics.check(Automaton::new(&system).ok_or_else(|| {
            Diagnostic::new(
                grammar.header.name.span(),
                "this grammar is too large for `lcfrs`: its automaton has too many states",
            )
            .help("use fewer empty or reordered components, and fewer rules that start with each other")
        }))?;
        Some(Lcfrs { lookaheads: Lookaheads::new(grammar, &system), system, automaton })
    }
}

fn reject_unsupported(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let mut reject = |location: Location, what: &str, help: &str| {
        diagnostics.error(Diagnostic::new(location, format!("`lcfrs` does not support {what}")).help(help));
    };
    if let Some(level) = grammar.levels.first() {
        reject(level.location, "`precedence`", "write a rule for each level, or use `#[prefer]` and `#[avoid]`");
    }
    if let Some((_, location)) = grammar.options.deny_ambiguity {
        reject(
            location,
            "`#[deny_ambiguity]`",
            "remove it; an input with several trees still gives an `Ambiguous` error",
        );
    }
    if grammar.options.codegen == Some(Codegen::Direct) {
        reject(grammar.header.name.span().into(), "`#[codegen(direct)]`", "remove it: this engine always runs tables");
    }
    for token in grammar.tokens.iter().filter(|token| token.no_skip) {
        reject(token.location, "`#[no_skip]`", "remove it: under this engine all tokens and skips always compete");
    }
    for item in grammar.alternatives.iter().flat_map(|alternative| &alternative.items) {
        item.expr.for_each_symbol(false, &mut |symbol, _| {
            if symbol == Symbol::Token(TokenId::ERROR) {
                reject(item.location, "`@error`", "remove this alternative: this engine has no `recover`");
            }
        });
    }
}
