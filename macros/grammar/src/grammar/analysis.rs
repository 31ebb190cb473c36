//! Computes which rules are productive (derive a sentence), nullable (derive the empty sentence) and reachable from an
//! entry point.

use super::{Expr, Grammar, Item, RuleId, Symbol};
use crate::base::BitSet;

/// The productive, the nullable and the reachable rules.
pub struct Analysis {
    pub productive: BitSet<RuleId>,
    pub nullable: BitSet<RuleId>,
    pub reachable: BitSet<RuleId>,
}

impl Analysis {
    pub fn new(grammar: &Grammar) -> Analysis {
        Analysis {
            productive: grammar.rules_deriving(&|_| true),
            nullable: grammar.rules_deriving(&|_| false),
            reachable: grammar.rules_reached_from(grammar.entries.clone()),
        }
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        can_derive(expr, &|symbol| matches!(symbol, Symbol::Rule(rule) if self.nullable.contains(rule)))
    }
}

impl Grammar {
    pub fn rules_reached_from(&self, mut pending: Vec<RuleId>) -> BitSet<RuleId> {
        let mut reached = BitSet::of(self.rules.len(), pending.iter().copied());
        while let Some(rule) = pending.pop() {
            for &alternative in &self.rules[rule].alternatives {
                self.alternatives[alternative].for_each_symbol(&mut |symbol, _| match symbol {
                    Symbol::Rule(rule) if reached.insert(rule) => pending.push(rule),
                    _ => {}
                });
            }
        }
        reached
    }

    /// Returns the rules that derive a sentence made only of `allowed` tokens, by fixed-point iteration.
    pub fn rules_deriving(&self, allowed: &dyn Fn(super::TokenId) -> bool) -> BitSet<RuleId> {
        let mut found = BitSet::empty(self.rules.len());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Rules mostly use later rules, so iterating backwards takes fewer passes.
            for alternative in self.alternatives.iter().rev() {
                let is_allowed = |symbol| match symbol {
                    Symbol::Token(token) => allowed(token),
                    Symbol::Rule(rule) => found.contains(rule),
                };
                if !found.contains(alternative.rule) && can_sequence_be(&alternative.items, &is_allowed) {
                    changed |= found.insert(alternative.rule);
                }
            }
        }
        found
    }
}

fn can_sequence_be(items: &[Item], is_allowed: &dyn Fn(Symbol) -> bool) -> bool {
    items.iter().all(|item| can_derive(&item.expr, is_allowed))
}

/// Whether `expr` matches some sequence of symbols for all of which `is_allowed` holds.
pub fn can_derive(expr: &Expr, is_allowed: &dyn Fn(Symbol) -> bool) -> bool {
    match expr {
        Expr::Symbol(symbol) => is_allowed(*symbol),
        Expr::Group(choices) => choices.iter().any(|items| can_sequence_be(items, is_allowed)),
        Expr::List(list) => list.may_be_empty || can_derive(&list.element, is_allowed),
        Expr::Optional(_) | Expr::Marker(_) | Expr::Unknown => true,
    }
}
