//! Builds the automata that a validated grammar's engine needs, and runs the checks on them.

use crate::diagnose;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::general::{Rsm, build_rsm};
use crate::grammar::{EngineKind, Grammar, has_cycle};
use crate::lcfrs::Lcfrs;
use crate::lexer::Dfa;
use crate::lr;
use crate::tables::fits_documents;

/// The lexer's DFA and the parser's automata.
pub struct Automata {
    pub dfa: Dfa,
    pub parser: ParserAutomata,
}

/// The automata of one family of engines.
pub enum ParserAutomata {
    Lr {
        /// The automaton without the `@error` alternatives. It has the same production ids as `recovering`.
        plain: lr::Automaton,
        recovering: Option<lr::Automaton>,
    },
    General {
        machine: Rsm,
        /// The LR automaton with every alternative deferred, for precedence and the checks. `None` only if it is too
        /// large and nothing needs it.
        exact: Option<lr::Automaton>,
        /// The automaton of the GLR parser, which runs in the plain function of `gll`, in error repair and in `trace`.
        forking: Option<lr::Automaton>,
    },
    Lcfrs(Lcfrs),
}

impl ParserAutomata {
    /// The automaton without `@error`, if any generated function runs one.
    pub fn lr(&self) -> Option<&lr::Automaton> {
        match self {
            ParserAutomata::Lr { plain, .. } => Some(plain),
            ParserAutomata::General { forking, .. } => forking.as_ref(),
            ParserAutomata::Lcfrs(_) => None,
        }
    }
}

impl Automata {
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Automata> {
        if grammar.options.lossless && !fits_documents(grammar) {
            let diagnostic = Diagnostic::new(grammar.header.name.span(), "this grammar is too large for `#[lossless]`");
            diagnostics.error(diagnostic.help("a document numbers its tokens, alternatives and labels in 16 bits"));
            return None;
        }
        let dfa = diagnostics.check(Dfa::new(grammar))?;
        let parser = match grammar.options.engine {
            EngineKind::Lcfrs => {
                diagnose::report_lexer(grammar, &dfa, None, diagnostics);
                ParserAutomata::Lcfrs(Lcfrs::new(grammar, diagnostics)?)
            }
            engine if engine.is_general() => build_general_parser(grammar, &dfa, diagnostics)?,
            _ => build_lr_parser(grammar, &dfa, diagnostics)?,
        };
        Some(Automata { dfa, parser })
    }
}

fn build_lr_parser(grammar: &Grammar, dfa: &Dfa, diagnostics: &mut Diagnostics) -> Option<ParserAutomata> {
    let automaton = diagnostics.check(lr::Automaton::new(grammar, grammar.options.engine))?;
    diagnose::report_lexer(grammar, dfa, Some(&automaton), diagnostics);
    if automaton.has_conflicts() {
        diagnose::report_conflicts(grammar, &automaton, diagnostics);
        return None;
    }
    diagnose::report_unused_levels(grammar, &automaton, diagnostics);
    if !grammar.has_error_alternatives() {
        diagnose::report_overlaps(grammar, dfa, &[&automaton], diagnostics);
        return Some(ParserAutomata::Lr { plain: automaton, recovering: None });
    }
    let plain = diagnostics.check(build_without_recovery(grammar, &automaton))?;
    diagnose::report_overlaps(grammar, dfa, &[&plain, &automaton], diagnostics);
    Some(ParserAutomata::Lr { plain, recovering: Some(automaton) })
}

fn build_without_recovery(grammar: &Grammar, automaton: &lr::Automaton) -> Result<lr::Automaton, Diagnostic> {
    let plain = lr::Automaton::of(grammar, automaton.bnf.without_recovery(), grammar.options.engine)?;
    // States that differed only in their `@error` items may now have merged into a conflict.
    if plain.has_conflicts() { lr::Automaton::of(grammar, plain.bnf, EngineKind::Lr) } else { Ok(plain) }
}

/// Whether the plain function runs the LR automaton, if there is one. For a cyclic grammar, the chart parser is faster.
pub fn runs_lr_first(grammar: &Grammar) -> bool {
    let engine = grammar.options.engine;
    engine.is_lr() || engine == EngineKind::Gll && grammar.find_edge_index().is_none() && !has_cycle(grammar)
}

fn build_general_parser(grammar: &Grammar, dfa: &Dfa, diagnostics: &mut Diagnostics) -> Option<ParserAutomata> {
    let options = &grammar.options;
    let is_needed = !grammar.levels.is_empty() || options.explain || options.deny_ambiguity.is_some();
    let exact = lr::Automaton::deferred(grammar, options.engine, false);
    let exact = if is_needed { Some(diagnostics.check(exact)?) } else { exact.ok() };
    diagnose::report_lexer(grammar, dfa, exact.as_ref(), diagnostics);
    diagnose::report_overlaps(grammar, dfa, &[], diagnostics);
    if let Some(exact) = &exact {
        diagnose::report_unused_levels(grammar, exact, diagnostics);
        diagnose::report_ambiguity(grammar, dfa, exact, diagnostics);
    }
    let machine = diagnostics.check(build_rsm(grammar, exact.as_ref()))?;
    let forking = if options.requires_glr() && grammar.find_edge_index().is_none() {
        let too_large = |diagnostic: Diagnostic| {
            diagnostic.help("`#[repair]`, `#[lossless]` and `#[explain]` need that automaton on every engine")
        };
        Some(diagnostics.check(lr::Automaton::for_glr(grammar).map_err(too_large))?)
    } else {
        (exact.is_some() && runs_lr_first(grammar)).then(|| lr::Automaton::for_glr(grammar).ok()).flatten()
    };
    Some(ParserAutomata::General { machine, exact, forking })
}
