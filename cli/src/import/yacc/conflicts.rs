//! Resolves the conflicts that yacc resolves by default, since they are errors in Boxwood.

use crate::import::analysis::build_automaton;
use crate::import::model::{OutputGrammar, Symbol};
use crate::import::names::{Names, format_list};
use boxwood_compiler::grammar::{EngineKind, Matcher};
use std::collections::BTreeSet;

/// yacc shifts unless both the alternative and the token have a level. So this adds a loosest level for each such
/// alternative without one, and a tightest level for each such token. That changes no conflict that was resolved.
///
/// Precedence cannot choose between two reductions, so those need a general engine.
pub fn resolve_default_conflicts(output: &mut OutputGrammar, engine: EngineKind, names: &mut Names) {
    let Some((resolved, automaton)) = build_automaton(output, engine) else { return };
    let (mut unleveled_alternatives, mut unleveled_tokens, mut ambiguous_rules) =
        (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for actions in automaton.states.iter().filter(|state| state.has_conflicts()).map(|state| &state.actions) {
        for token in actions.conflicts.iter() {
            let reductions = actions.reductions.iter().filter(|(_, tokens)| tokens.contains(token));
            let productions = reductions.map(|&(id, _)| &automaton.bnf.productions[id]);
            for (production, id) in productions.filter_map(|it| Some((it, it.role.alternative()?))) {
                let rule = &resolved.rules[resolved.alternatives[id].rule];
                if !actions.shifts.contains(token) {
                    ambiguous_rules.insert(&rule.name);
                    continue;
                }
                if production.level.is_none() {
                    unleveled_alternatives
                        .insert((&rule.name, rule.alternatives.iter().position(|&other| other == id)));
                }
                if resolved.tokens[token].level.is_none() {
                    unleveled_tokens.insert(token);
                }
            }
        }
    }

    if !unleveled_alternatives.is_empty() {
        let level = names.create_name("YIELDS_TO_SHIFT");
        for rule in &mut output.rules {
            for (index, alternative) in rule.alternatives.iter_mut().enumerate() {
                if unleveled_alternatives.contains(&(&rule.name, Some(index))) {
                    alternative.attributes = vec![format!("prec({level})")];
                }
            }
        }
        output.levels.insert(0, ("right", vec![Symbol::Name(level)]));
    }
    if !unleveled_tokens.is_empty() {
        let convert_token = |id| match &resolved.tokens[id] {
            token if let (Matcher::Literal(text, _), false) = (&token.matcher, token.is_named) => {
                Symbol::Literal(text.clone())
            }
            token => Symbol::Name(token.name.clone()),
        };
        output.levels.push(("right", unleveled_tokens.into_iter().map(convert_token).collect()));
    }
    if !ambiguous_rules.is_empty() {
        output.use_ordered_gll();
        output.notes.add_todo(format!(
            "There are reduce/reduce conflicts in {}. yacc takes the earlier rule, but `gll` tries each, so it may \
             accept more input or build another tree.",
            format_list(ambiguous_rules)
        ));
    }
}
