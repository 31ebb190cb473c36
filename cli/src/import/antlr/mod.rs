//! Imports an ANTLR 4 grammar.

mod escapes;
mod follow;
mod loader;
mod modes;
mod operators;
mod patterns;
mod rules;
mod syntax;
mod tokens;

use super::analysis::{build_automaton, is_deterministic};
use super::end_of_input;
use super::model::OutputGrammar;
use super::names::{Names, get_module_name};
use super::priorities::apply_priorities;
use super::references::MAX_RECURSION_DEPTH;
use super::source_file::SourceFile;
use crate::failure::Failure;
use boxwood_compiler::grammar::EngineKind;
use follow::SymbolSets;
use loader::MergedGrammar;
use operators::{OperatorRule, has_only_intended_resolutions};

pub fn import(files: &[SourceFile]) -> Result<OutputGrammar, Failure> {
    Ok(translate_grammar(&loader::load_grammar(files)?, MAX_RECURSION_DEPTH))
}

/// Unrolls recursive tokens to `max_depth`, or less if the lexer would be too large.
fn translate_grammar(source: &MergedGrammar, max_depth: usize) -> OutputGrammar {
    let (header, file_comments) = (get_module_name(&source.name), source.file_comments.clone());
    let mut output = OutputGrammar { header, file_comments, ..OutputGrammar::default() };
    if source.has_superclass {
        output.notes.add_todo("The code of the grammar's `superClass` is not translated. It may change the tokens.");
    }
    let names = &mut Names::default();
    let mut vocabulary = tokens::translate_tokens(source, max_depth, &mut output, names);
    rules::translate_rules(source, &mut vocabulary, &mut output, names);
    let is_within_limits = apply_priorities(&mut output, &vocabulary.scopes, names);
    if !is_within_limits && vocabulary.has_recursive_token && max_depth > 1 {
        return translate_grammar(source, max_depth / 2);
    }
    end_of_input::translate(&mut output, names, source.modes.len() > 1);
    resolve_ambiguities(source, output, names)
}

/// Gives the operators their precedence, and selects the engine.
fn resolve_ambiguities(source: &MergedGrammar, mut output: OutputGrammar, names: &mut Names) -> OutputGrammar {
    let mut operator_rules = Vec::new();
    for (index, rule) in source.rules.iter().filter(|rule| !rule.syntax.is_lexical()).enumerate() {
        let right_associative: Vec<bool> = rule.syntax.alternatives.iter().map(|it| it.is_right_associative).collect();
        operator_rules.extend(OperatorRule::new(index, &output.rules[index], &right_associative));
    }
    let sets = SymbolSets::new(&output);
    let mut with_levels = output.clone();
    let (leveled, mut ordered): (Vec<_>, Vec<_>) =
        operator_rules.iter().partition(|rule| rule.add_levels(&mut with_levels, &sets, names));
    with_levels.fold_separated_lists();

    // Operators without levels are ambiguous, so only levels make the automaton worth building.
    let needs_automaton = !leveled.is_empty() || ordered.is_empty();
    let automaton = needs_automaton.then(|| build_automaton(&with_levels, EngineKind::Lalr)).flatten();
    if automaton.as_ref().is_some_and(|it| has_only_intended_resolutions(&leveled, &with_levels, it)) {
        output = with_levels;
    } else {
        output.fold_separated_lists();
        ordered.extend(leveled);
    }
    ordered.iter().for_each(|rule| rule.reverse_operators(&mut output));
    if !ordered.is_empty() || !automaton.as_ref().is_some_and(is_deterministic) {
        output.use_ordered_gll();
    }
    output
}
