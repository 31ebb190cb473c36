//! Imports a pest grammar.

mod characters;
mod choices;
mod patterns;
mod rules;
mod search;
mod source;
mod syntax;

use super::analysis::{build_automaton, is_deterministic};
use super::end_of_input;
use super::model::{Definition, OutputGrammar, OutputToken, Symbol};
use super::names::get_module_name;
use super::source_file::SourceFile;
use crate::failure::Failure;
use boxwood_compiler::grammar::EngineKind;
use rules::PestConverter;
use source::{PestGrammar, SKIP_RULES, list_references};
use std::collections::{HashMap, HashSet};
use syntax::PestRule;

/// A longer pattern keeps its name.
const MAX_INLINE_PATTERN_LEN: usize = 40;

pub fn import(files: &[SourceFile]) -> Result<OutputGrammar, Failure> {
    let source = PestGrammar::load(files)?;
    let entry_points = list_entry_points(&source);
    if entry_points.is_empty() {
        return Err(Failure::invalid("the grammar has no rule to parse with"));
    }
    let (header, file_comments) = (get_module_name(&files[0].stem()), files[0].list_leading_comments());
    let mut converter =
        PestConverter::new(&source, OutputGrammar { header, file_comments, ..OutputGrammar::default() });
    converter.convert_skips();
    converter.convert_rules(&entry_points);
    let PestConverter { mut output, mut patterns, anonymous_tokens, .. } = converter;
    choices::check_choices(&mut output);
    inline_patterns(&mut output, &anonymous_tokens);
    end_of_input::translate(&mut output, &mut patterns.names, false);
    output.fold_separated_lists();
    if !build_automaton(&output, EngineKind::Lr).as_ref().is_some_and(is_deterministic) {
        output.use_ordered_gll();
    }
    Ok(output)
}

/// Lists the rules that no other rule uses, or else the first.
fn list_entry_points(source: &PestGrammar) -> Vec<&PestRule> {
    let rules = || source.rules.iter().map(|(rule, _)| rule);
    let used: HashSet<&str> =
        rules().flat_map(|rule| list_references(&rule.peg).into_iter().filter(|name| *name != rule.name)).collect();
    let candidates = || rules().filter(|rule| !SKIP_RULES.contains(&rule.name.as_str()));
    let roots: Vec<&PestRule> = candidates().filter(|rule| !used.contains(rule.name.as_str())).collect();
    if roots.is_empty() { candidates().take(1).collect() } else { roots }
}

/// Writes each of the `anonymous_tokens` as a pattern in the rules, if it is short and needs no declaration.
fn inline_patterns(output: &mut OutputGrammar, anonymous_tokens: &HashSet<Symbol>) {
    let mut replacements = HashMap::new();
    for OutputToken { notes, attributes, symbol, definition, .. } in &mut output.tokens {
        if let Definition::Pattern { pattern, .. } = definition
            && anonymous_tokens.contains(symbol)
            && notes.todos.is_empty()
            && attributes.is_empty()
            && pattern.to_string().len() <= MAX_INLINE_PATTERN_LEN
        {
            let inline = Symbol::Pattern(pattern.to_string());
            replacements.insert(std::mem::replace(symbol, inline.clone()), inline);
        }
    }
    for rule in &mut output.rules {
        rule.alternatives
            .iter_mut()
            .for_each(|it| it.body.replace_symbols(&|symbol| replacements.get(symbol).cloned()));
        for (name, inline) in &replacements {
            rule.notes
                .todos
                .iter_mut()
                .for_each(|todo| *todo = todo.replace(&format!("`{name}`"), &format!("`{inline}`")));
        }
    }
}
