//! Checks of the whole grammar that need no automaton.

use super::edge_indices::{check_runs_on_graphs, warn_singleton_indices};
use super::empty_cycles::check_empty_cycles;
use super::pattern::find_trailing_lazy_repetition;
use super::views::build_views;
use super::{
    AlternativeId, Analysis, Ending, EngineKind, Expr, Grammar, Item, Matcher, RuleId, RuleValue, Symbol, TokenId,
    can_derive,
};
use crate::base::{IndexVec, Map, find_sccs};
use crate::diagnostic::{Diagnostic, Diagnostics};
use std::collections::VecDeque;

/// Checks `grammar`, which must have resolved without errors.
pub fn validate(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    if grammar.entries.is_empty() {
        let diagnostic = Diagnostic::new(grammar.header.name.span(), "this grammar has no entry point");
        let removed = grammar.header.explain_configured_out(|removed| removed.is_public);
        return diagnostics
            .error(diagnostic.help(removed.as_deref().unwrap_or("mark the rule to start from as `pub`")));
    }
    check_builders(grammar, diagnostics);
    if grammar.options.has_typed_views {
        build_views(grammar, diagnostics);
    }
    check_runs_on_graphs(grammar, diagnostics);
    check_productive(grammar, analysis, diagnostics);
    if diagnostics.errors.is_empty() {
        check_empty_cycles(grammar, analysis, diagnostics);
    }
    if diagnostics.errors.is_empty() && grammar.options.engine.is_lr() {
        check_cycles(grammar, analysis, diagnostics);
    }
    if diagnostics.errors.is_empty() && grammar.options.engine == EngineKind::TopDown {
        check_left_recursion(grammar, analysis, diagnostics);
    }
    warn_unused(grammar, diagnostics);
    warn_singleton_indices(grammar, diagnostics);
    warn_trailing_lazy_repetitions(grammar, diagnostics);
}

fn check_builders(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for alternative in grammar.alternatives.iter() {
        let rule = &grammar.rules[alternative.rule];
        if let (Ending::Builder(variant), RuleValue::None) = (&alternative.ending, &rule.value) {
            let can_name_variant = grammar.options.lossless && !rule.is_inline && variant != "Self";
            if can_name_variant && grammar.options.has_typed_views {
                continue;
            }
            let other_help =
                if can_name_variant { ", or `#[lossless(typed)]` to name the variant of a view" } else { "" };
            let diagnostic = Diagnostic::new(
                variant.span(),
                format!("`=> {variant}` builds a value, but `{}` has no type", rule.name),
            );
            diagnostics.error(diagnostic.help(format!("write `{} -> Type = …`{other_help}", rule.name)));
        }
    }
}

/// Reports the rules on an unproductive cycle, and not those that only use them.
fn check_productive(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let is_unproductive = |rule| !analysis.productive.contains(rule);
    let needs = build_rule_graph(grammar, &|items, found| {
        for item in items.iter().filter(|item| {
            !can_derive(&item.expr, &|symbol| !matches!(symbol, Symbol::Rule(rule) if is_unproductive(rule)))
        }) {
            item.expr.for_each_symbol(false, &mut |symbol, _| match symbol {
                Symbol::Rule(rule) if is_unproductive(rule) => found.push(rule),
                _ => {}
            });
        }
    });
    for cycle in find_disjoint_cycles(&needs, &is_unproductive) {
        let rule = &grammar.rules[grammar.alternatives[cycle[0]].rule];
        let diagnostic = Diagnostic::new(rule.ident.span(), format!("the rule `{}` derives no sentence", rule.name));
        let chain = format_cycle(grammar, &cycle);
        diagnostics
            .error(diagnostic.help(format!("it never ends ({chain}); add an alternative without the recursion")));
    }
}

/// Whether a rule derives itself, or a list repeats a nullable rule.
pub fn has_cycle(grammar: &Grammar) -> bool {
    let mut diagnostics = Diagnostics::default();
    check_cycles(grammar, &Analysis::new(grammar), &mut diagnostics);
    !diagnostics.errors.is_empty()
}

fn check_cycles(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let help = "remove the cycle, or use `#[engine(gll)]`, which takes any grammar";
    let alone = build_rule_graph(grammar, &|items, found| collect_sole_rules(items, analysis, found));
    for cycle in find_disjoint_cycles(&alone, &|rule| analysis.reachable.contains(rule)) {
        let alternative = &grammar.alternatives[cycle[0]];
        let (name, chain) = (&grammar.rules[alternative.rule].name, format_cycle(grammar, &cycle));
        let message =
            format!("the rule `{name}` derives itself ({chain}), so some input has infinitely many derivations");
        diagnostics.error(Diagnostic::new(alternative.location, message).help(help));
    }
    if !diagnostics.errors.is_empty() {
        return;
    }
    for alternative in grammar.alternatives.iter().filter(|alternative| analysis.reachable.contains(alternative.rule)) {
        for item in &alternative.items {
            if let Some(rule) = find_repeated_nullable_rule(&item.expr, analysis) {
                let name = &grammar.rules[rule].name;
                let message =
                    format!("this repeats `{name}`, which can be empty, so some input has infinitely many derivations");
                let help = format!("make `{name}` match at least one token, or use `#[engine(gll)]`");
                diagnostics.error(Diagnostic::new(item.location, message).help(help));
            }
        }
    }
}

fn check_left_recursion(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let first = build_rule_graph(grammar, &|items, found| collect_leading_rules(items, analysis, found));
    for cycle in find_disjoint_cycles(&first, &|rule| analysis.reachable.contains(rule)) {
        let alternative = &grammar.alternatives[cycle[0]];
        let (name, chain) = (&grammar.rules[alternative.rule].name, format_cycle(grammar, &cycle));
        let message = format!("the rule `{name}` is left-recursive ({chain}), which `top_down` cannot parse");
        let help = "write it with `*` or `++`, or use `#[engine(gll)]` or `#[engine(earley)]`";
        diagnostics.error(Diagnostic::new(alternative.location, message).help(help));
    }
}

/// For each rule, its edges: an alternative of that rule, and a rule that the alternative uses.
type RuleGraph = IndexVec<RuleId, Vec<(AlternativeId, RuleId)>>;

/// Builds the graph whose edges `find` collects from the items of each alternative.
fn build_rule_graph(grammar: &Grammar, find: &dyn Fn(&[Item], &mut Vec<RuleId>)) -> RuleGraph {
    let mut graph = RuleGraph::filled(Vec::new(), grammar.rules.len());
    let mut found = Vec::new();
    for (id, alternative) in grammar.alternatives.enumerate() {
        find(&alternative.items, &mut found);
        graph[alternative.rule].extend(found.drain(..).map(|rule| (id, rule)));
    }
    graph
}

/// Returns shortest cycles among the relevant rules that share no rule, each as a list of alternatives.
fn find_disjoint_cycles(graph: &RuleGraph, is_relevant: &dyn Fn(RuleId) -> bool) -> Vec<Vec<AlternativeId>> {
    let successors: IndexVec<RuleId, Vec<RuleId>> =
        graph.iter().map(|edges| edges.iter().map(|edge| edge.1).collect::<Vec<_>>()).collect();
    let on_cycle = find_sccs(graph.len(), |rule: RuleId| &successors[rule]).on_cycle;
    let mut done: IndexVec<RuleId, bool> =
        graph.ids().map(|rule| !is_relevant(rule) || !on_cycle.contains(rule)).collect();
    let mut found = Vec::new();
    for start in graph.ids() {
        if done[start] {
            continue;
        }
        let mut predecessors = Map::default();
        let mut queue = VecDeque::from([start]);
        while let Some(rule) = queue.pop_front().filter(|_| !predecessors.contains_key(&start)) {
            for &(alternative, next) in graph[rule].iter().filter(|edge| !done[edge.1]) {
                predecessors.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    (alternative, rule)
                });
            }
        }
        let (mut cycle, mut at) = (Vec::new(), start);
        while let Some(&(alternative, from)) = predecessors.get(&at).filter(|_| !done[at]) {
            cycle.insert(0, alternative);
            done[at] = true;
            at = from;
        }
        if !cycle.is_empty() {
            found.push(cycle);
        }
    }
    found
}

fn format_cycle(grammar: &Grammar, cycle: &[AlternativeId]) -> String {
    let name = |&alternative: &AlternativeId| grammar.rules[grammar.alternatives[alternative].rule].name.as_str();
    cycle.iter().chain(&cycle[..1]).map(name).collect::<Vec<_>>().join(" → ")
}

/// Collects the rules that can be the only non-empty child among `items`.
fn collect_sole_rules(items: &[Item], analysis: &Analysis, found: &mut Vec<RuleId>) {
    let non_nullable_count = items.iter().filter(|item| !analysis.is_nullable(&item.expr)).take(2).count();
    for item in items
        .iter()
        .filter(|item| non_nullable_count == 0 || non_nullable_count == 1 && !analysis.is_nullable(&item.expr))
    {
        collect_sole_rules_in(&item.expr, analysis, found);
    }
}

fn collect_sole_rules_in(expr: &Expr, analysis: &Analysis, found: &mut Vec<RuleId>) {
    collect_rules_in(expr, analysis, found, collect_sole_rules);
}

/// Collects the rules that can be entered before any token of `items` is consumed.
fn collect_leading_rules(items: &[Item], analysis: &Analysis, found: &mut Vec<RuleId>) {
    for item in items {
        collect_rules_in(&item.expr, analysis, found, collect_leading_rules);
        if !analysis.is_nullable(&item.expr) {
            break;
        }
    }
}

/// Collects the rules that `expr` can start with, using `in_items` for each choice of a group.
fn collect_rules_in(
    expr: &Expr,
    analysis: &Analysis,
    found: &mut Vec<RuleId>,
    in_items: fn(&[Item], &Analysis, &mut Vec<RuleId>),
) {
    match expr {
        Expr::Symbol(Symbol::Rule(rule)) => found.push(*rule),
        Expr::Group(choices) => choices.iter().for_each(|items| in_items(items, analysis, found)),
        Expr::Optional(inner) => collect_rules_in(inner, analysis, found, in_items),
        Expr::List(list) => {
            collect_rules_in(&list.element, analysis, found, in_items);
            if let Some(separator) = list.separator.as_ref().filter(|_| analysis.is_nullable(&list.element)) {
                collect_rules_in(separator, analysis, found, in_items);
            }
        }
        _ => {}
    }
}

/// Returns a rule that a list in `expr` can repeat without consuming input.
fn find_repeated_nullable_rule(expr: &Expr, analysis: &Analysis) -> Option<RuleId> {
    match expr {
        Expr::Group(choices) => {
            choices.iter().flatten().find_map(|item| find_repeated_nullable_rule(&item.expr, analysis))
        }
        Expr::Optional(inner) => find_repeated_nullable_rule(inner, analysis),
        Expr::List(list) => {
            let parts = || std::iter::once(&list.element).chain(&list.separator);
            let mut lone = Vec::new();
            if parts().all(|part| analysis.is_nullable(part)) {
                parts().for_each(|part| collect_sole_rules_in(part, analysis, &mut lone));
            }
            let empty = lone.into_iter().find(|&rule| analysis.nullable.contains(rule));
            empty.or_else(|| parts().find_map(|part| find_repeated_nullable_rule(part, analysis)))
        }
        _ => None,
    }
}

fn warn_unused(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let mentioned = grammar.tokens_in_rules();
    for (id, token) in grammar.tokens.enumerate() {
        if id > TokenId::ERROR && !token.is_skip && !mentioned.contains(id) && !token.rust_attributes.may_be_unused() {
            // A literal that only a rule with parameters mentions is covered by that rule's warning.
            if token.is_named || grammar.options.tokens.is_some() {
                diagnostics.unused(token.location, format!("the token `{}` is never used", token.name));
            }
        }
    }
    // As in Rust, what an allowed item uses counts as used.
    let allowed = grammar.rules.ids().filter(|&rule| grammar.rules[rule].rust_attributes.may_be_unused());
    let mut used = grammar.rules_reached_from(allowed.chain(grammar.entries.iter().copied()).collect::<Vec<_>>());
    for rule in used.clone().iter() {
        for item in grammar.rules[rule].alternatives.iter().flat_map(|&id| &grammar.alternatives[id].items) {
            item.expr.for_each_inlined(&mut |id| _ = used.insert(grammar.alternatives[id].rule));
        }
    }
    let unused = grammar.rules.enumerate().filter(|(id, rule)| !used.contains(*id) && !rule.is_instance());
    for ident in unused.map(|(_, rule)| &rule.ident).chain(&grammar.unused_templates) {
        diagnostics.unused(ident.span().into(), format!("the rule `{ident}` is never used"));
    }
}

fn warn_trailing_lazy_repetitions(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for token in grammar.tokens.iter().filter(|token| token.is_lazy && !token.rust_attributes.allows_unused) {
        let Matcher::Pattern(hir) = &token.matcher else { continue };
        let outcome = match find_trailing_lazy_repetition(hir) {
            None => continue,
            Some(0) => "never matches".to_owned(),
            Some(1) => "matches only once".to_owned(),
            Some(count) => format!("matches only {count} times"),
        };
        let pattern = token.written.as_ref().unwrap_or(&token.name);
        let message = format!("the lazy repetition at the end of the pattern {pattern} {outcome}");
        let help = "remove the lazy `?` to match as much as possible, or add the text that must follow the repetition";
        diagnostics.warn(Diagnostic::new(token.location, message).help(help));
    }
}
