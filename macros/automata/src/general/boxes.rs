//! Builds the automaton of each rule, without the paths that need `@error` to complete.

use crate::base::{BitSet, IndexVec};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::rsm::{RuleDfa, RuleNodeId};

pub fn build_boxes(grammar: &Grammar) -> Result<IndexVec<RuleId, RuleDfa>, Diagnostic> {
    let boxes = grammar.rules.iter().map(|rule| RuleDfa::new(grammar, &rule.alternatives));
    let mut boxes = boxes.collect::<Result<IndexVec<RuleId, RuleDfa>, _>>()?;
    if grammar.has_error_alternatives() {
        let productive = grammar.rules_deriving(&|token| token != TokenId::ERROR);
        boxes.iter_mut().for_each(|automaton| remove_unproductive_edges(automaton, &productive));
    }
    Ok(boxes)
}

/// Removes the edges that lead to no final state over `productive` rules and tokens other than `@error`.
fn remove_unproductive_edges(automaton: &mut RuleDfa, productive: &BitSet<RuleId>) {
    let is_useful = |&(symbol, target): &(Symbol, RuleNodeId), reaches_final: &BitSet<RuleNodeId>| match symbol {
        Symbol::Token(token) => token != TokenId::ERROR && reaches_final.contains(target),
        Symbol::Rule(rule) => productive.contains(rule) && reaches_final.contains(target),
    };
    let (mut reaches_final, mut has_changed) = (BitSet::empty(automaton.nodes.len()), true);
    while std::mem::take(&mut has_changed) {
        for (id, node) in automaton.nodes.enumerate().rev() {
            if !node.finishes.is_empty() || node.edges.iter().any(|edge| is_useful(edge, &reaches_final)) {
                has_changed |= reaches_final.insert(id);
            }
        }
    }
    automaton.nodes.iter_mut().for_each(|node| node.edges.retain(|edge| is_useful(edge, &reaches_final)));
}
