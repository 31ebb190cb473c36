//! What all engines know about a grammar: its names, its tokens and its alternatives.

use super::builders::{Lists, NamePool, TokenSets};
use super::forms::Forms;
use super::views::build_view_forms;
use super::{Expectations, Reducers, stored_program, stored_symbol};
use crate::base::{IndexVec, Set};
use crate::grammar::{Alternative, Grammar, Preference, RuleId};
use crate::lexer::{Dfa, token_traits};
use crate::rsm::Program;
use crate::syntax::unraw;
use boxwood_tables::grammar::{self as stored, AlternativeRecord, DisplayedRule, GrammarBuilder, TokenRecord};

/// The encoded `GrammarTables`, and the text of the names that they refer to.
pub struct GrammarBytes {
    pub bytes: Vec<u8>,
    pub names: String,
}

/// `expectations` has those of all the grammar's parsers.
pub fn grammar_tables(grammar: &Grammar, dfa: &Dfa, reducers: &Reducers, expectations: &Expectations) -> GrammarBytes {
    let mut names = NamePool::default();
    let (mut lists, mut sets) = (Lists::default(), TokenSets::default());

    let (traits, mut tokens) = (token_traits(grammar, dfa), Vec::new());
    for (id, token) in grammar.tokens.enumerate() {
        let name = names.add(&token.name);
        let display = token.display.as_ref().map_or(name, |display| names.add(display));
        tokens.push(TokenRecord { traits: traits[id], reducer: reducers.tokens[id], name, display });
    }

    let mut alternatives = Vec::new();
    for (id, alternative) in grammar.alternatives.enumerate() {
        let program =
            reducers.shaped.contains(id).then(|| lists.add(&stored_program(Program::new(&alternative.items))));
        alternatives.push(AlternativeRecord {
            rule: stored::RuleId(alternative.rule.0),
            reducer: reducers.alternatives[id],
            program,
            preference: alternative.preference as u32,
            index_in_rule: 0,
        });
    }
    for rule in grammar.rules.iter() {
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            alternatives[alternative.index()].index_in_rule = index as u32;
        }
    }

    let mut mentions = Vec::new();
    if !grammar.options.engine.is_lr() {
        for alternative in grammar.alternatives.iter() {
            mentions.push(lists.add(&mentioned_symbols(alternative)));
        }
    }

    let mut displayed = IndexVec::<RuleId, _>::new();
    for (id, rule) in grammar.rules.enumerate() {
        let record =
            |display: &String| DisplayedRule { display: names.add(display), first: sets.add(expectations.first(id)) };
        displayed.push(rule.display.as_ref().map(record));
    }
    let mut stored_expectations = Vec::new();
    for expectation in expectations.all() {
        let rules: Vec<DisplayedRule> = expectation.displayed.iter().filter_map(|rule| displayed[rule]).collect();
        stored_expectations.push(stored::Expectation {
            closers: sets.add(&expectation.closers),
            bare: sets.add(&expectation.bare),
            displayed: lists.add(&rules),
        });
    }

    let forms =
        if grammar.options.has_repair() { Forms::new(grammar, &mut names, &mut lists) } else { Forms::default() };
    let builder = GrammarBuilder {
        has_costly_labels: forms.alternatives.iter().any(|form| form.has_costly_labels),
        insertions: forms.insertions,
        token_forms: forms.tokens,
        alternative_forms: forms.alternatives,
        rule_kinds: forms.rule_kinds,
        view_forms: build_view_forms(grammar, &mut lists),
        rule_names: grammar.rules.iter().map(|rule| names.add(&unraw(&rule.ident))).collect(),
        name_bounds: names.bounds,
        tokens,
        alternatives,
        expectations: stored_expectations,
        mentions,
        is_ordered: grammar.options.ordered,
        has_preferences: grammar.alternatives.iter().any(|it| it.preference != Preference::Neutral),
        first_rule_reducer: reducers.first_of_rules,
        lists: lists.builder,
        sets: sets.builder,
    };
    GrammarBytes { bytes: builder.to_bytes(), names: names.text }
}

fn mentioned_symbols(alternative: &Alternative) -> Vec<stored::Symbol> {
    let (mut symbols, mut seen) = (Vec::new(), Set::default());
    alternative.for_each_symbol(&mut |symbol, _| {
        if seen.insert(symbol) {
            symbols.push(stored_symbol(symbol));
        }
    });
    symbols
}
