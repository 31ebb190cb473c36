//! Translates the precedence of ANTLR's left-recursive rules, in which an earlier alternative binds tighter.
//!
//! A `precedence` block gives ANTLR's trees. But it decides by one token, where ANTLR looks further, so it could reject
//! valid input. A rule gets levels only if that is ruled out. Otherwise its alternatives are reversed for `#[ordered]`,
//! which keeps the language.

use super::follow::SymbolSets;
use crate::import::model::{Body, OutputGrammar, OutputRule, Symbol};
use crate::import::names::Names;
use boxwood_compiler::grammar::Grammar;
use boxwood_compiler::lr::Automaton;
use std::collections::{HashMap, HashSet};

/// An alternative that starts or ends with its own rule.
struct Operator {
    index: usize,
    has_left_operand: bool,
    has_right_operand: bool,
    is_right_associative: bool,
}

/// A rule in which the order of the alternatives decides how operators group.
pub struct OperatorRule {
    index: usize,
    /// Tightest first.
    operators: Vec<Operator>,
}

impl OperatorRule {
    /// `right_associative` has a flag for each alternative of `rule`, which is at `index` in the output.
    pub fn new(index: usize, rule: &OutputRule, right_associative: &[bool]) -> Option<OperatorRule> {
        let operand = Body::from_name(&rule.name);
        let mut operators = Vec::new();
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let [first, .., last] = alternative.body.items() else { continue };
            let (has_left_operand, has_right_operand) = (*first == operand, *last == operand);
            if has_left_operand || has_right_operand {
                let is_right_associative = right_associative[index];
                operators.push(Operator { index, has_left_operand, has_right_operand, is_right_associative });
            }
        }
        let can_conflict =
            operators.iter().any(|it| it.has_left_operand) && operators.iter().any(|it| it.has_right_operand);
        can_conflict.then_some(OperatorRule { index, operators })
    }

    /// Adds the rule's levels to `output`, unless they could change the language. Returns whether it did.
    pub fn add_levels(&self, output: &mut OutputGrammar, sets: &SymbolSets, names: &mut Names) -> bool {
        let rule = &output.rules[self.index];
        let mut excluded = sets.get_follow(&rule.name);
        excluded.extend(output.levels.iter().flat_map(|(_, symbols)| symbols.iter().cloned()));

        // Consecutive postfix operators share a level, since no right operand can tell them apart.
        let groups = self.operators.chunk_by(|a, b| !a.has_right_operand && !b.has_right_operand);
        let mut levels = Vec::new();
        for group in groups {
            let mut tokens = Vec::new();
            for operator in group.iter().filter(|operator| operator.has_left_operand) {
                let rest = Body::sequence(rule.alternatives[operator.index].body.items()[1..].to_vec());
                if sets.is_nullable(&rest) {
                    return false;
                }
                tokens.extend(sets.list_first_tokens(&rest));
            }
            let mut seen = HashSet::new();
            tokens.retain(|token| seen.insert(token.clone()));
            if !tokens.iter().all(|token| excluded.insert(token.clone())) {
                return false;
            }
            levels.push((&group[0], tokens));
        }

        for (operator, mut tokens) in levels.into_iter().rev() {
            let alternative = &mut output.rules[self.index].alternatives[operator.index];
            if operator.has_right_operand {
                let is_implied = matches!(alternative.body.items(), [_, middle, _]
                    if middle.alternatives().iter().all(|it| matches!(it, Body::Leaf(token) if tokens.contains(token))));
                if tokens.is_empty() {
                    tokens.push(Symbol::Name(names.create_name("PREFIX")));
                }
                if !is_implied {
                    alternative.attributes.push(format!("prec({})", tokens[0]));
                }
            }
            let is_right = operator.is_right_associative || !operator.has_left_operand;
            output.levels.push((if is_right { "right" } else { "left" }, tokens));
        }
        true
    }

    /// Moves the operators to the start of the rule, loosest first, as `#[ordered]` needs them.
    pub fn reverse_operators(&self, output: &mut OutputGrammar) {
        let rule = &mut output.rules[self.index];
        let ranks: HashMap<usize, usize> =
            self.operators.iter().rev().enumerate().map(|(rank, it)| (it.index, rank)).collect();
        let mut alternatives: Vec<_> = std::mem::take(&mut rule.alternatives).into_iter().enumerate().collect();
        alternatives.sort_by_key(|(index, _)| ranks.get(index).copied().unwrap_or(usize::MAX));
        rule.alternatives = alternatives.into_iter().map(|(_, alternative)| alternative).collect();

        // `#[ordered]` groups to the left, and takes the loosest operator that can be outermost.
        let is_binary = |operator: &Operator| operator.has_left_operand && operator.has_right_operand;
        let mut from_first_binary = self.operators.iter().skip_while(|operator| !is_binary(operator));
        if from_first_binary.any(|operator| !is_binary(operator) || operator.is_right_associative) {
            rule.notes.add_todo(format!(
                "`{}` accepts the same input, but `#[ordered]` may group its right-associative, prefix and postfix \
                 operators differently.",
                rule.name
            ));
        }
    }
}

/// Whether precedence resolves conflicts only in the operators of `rules`, and so in no rule that merely ends in one of
/// their tokens.
pub fn has_only_intended_resolutions(
    rules: &[&OperatorRule],
    output: &OutputGrammar,
    (resolved, automaton): &(Grammar, Automaton),
) -> bool {
    let mut intended = HashSet::new();
    for rule in rules {
        let Some(found) = resolved.rules.iter().find(|it| it.name == output.rules[rule.index].name) else {
            return false;
        };
        intended.extend(rule.operators.iter().filter(|it| it.has_right_operand).map(|it| found.alternatives[it.index]));
    }
    automaton.states.iter().flat_map(|state| &state.actions.resolutions).all(|resolution| {
        automaton.bnf.productions[resolution.production].role.alternative().is_some_and(|id| intended.contains(&id))
    })
}
