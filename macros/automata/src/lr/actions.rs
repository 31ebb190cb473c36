//! The actions of a state on each token, after precedence has resolved its shift/reduce conflicts as yacc would.

use super::bnf::{Bnf, ProductionId};
use crate::grammar::{Associativity, Grammar, LevelId, TokenId, TokenSet};
use std::cmp::Ordering;

/// The shifts, reductions and errors of one state, and its conflicts before and after precedence.
pub struct StateActions {
    pub shifts: TokenSet,
    /// One for each completed production of the core, in the same order. A set may be empty.
    pub reductions: Vec<(ProductionId, TokenSet)>,
    /// Tokens that `nonassoc` made errors.
    pub nonassoc_errors: TokenSet,
    /// Tokens that had several actions before precedence.
    pub initial_conflicts: TokenSet,
    /// Tokens that still have several actions.
    pub conflicts: TokenSet,
    pub resolutions: Vec<Resolution>,
}

/// A shift/reduce conflict that precedence has resolved.
#[derive(Clone, Copy)]
pub struct Resolution {
    pub production: ProductionId,
    pub token: TokenId,
    pub action: ResolvedAction,
}

/// The action that precedence selects at a shift/reduce conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResolvedAction {
    Shift,
    Reduce,
    /// `nonassoc` makes the token an error.
    Error,
}

impl ResolvedAction {
    /// Resolves a reduction at `level` against a shift of `token`. `None` unless both have a precedence.
    pub fn of(grammar: &Grammar, level: Option<LevelId>, token: TokenId) -> Option<ResolvedAction> {
        let level = level?;
        Some(match (level.cmp(&grammar.tokens[token].level?), grammar.levels[level].associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => ResolvedAction::Shift,
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => ResolvedAction::Reduce,
            (Ordering::Equal, Associativity::Nonassoc) => ResolvedAction::Error,
        })
    }
}

impl StateActions {
    pub(super) fn new(
        grammar: &Grammar,
        bnf: &Bnf,
        shifts: &TokenSet,
        mut reductions: Vec<(ProductionId, TokenSet)>,
    ) -> Self {
        let initial_conflicts = find_conflicts(shifts, &reductions);
        let mut shifts = shifts.clone();
        let mut nonassoc_errors = grammar.empty_token_set();
        let mut resolutions = Vec::new();
        for (production, tokens) in &mut reductions {
            for token in tokens.intersection(&shifts).iter() {
                let Some(action) = ResolvedAction::of(grammar, bnf.productions[*production].level, token) else {
                    continue;
                };
                resolutions.push(Resolution { production: *production, token, action });
                if action != ResolvedAction::Shift {
                    shifts.remove(token);
                }
                if action != ResolvedAction::Reduce {
                    tokens.remove(token);
                }
                if action == ResolvedAction::Error {
                    nonassoc_errors.insert(token);
                }
            }
        }
        let conflicts = find_conflicts(&shifts, &reductions);
        // An error overrides one other reduction on the token; two others stay a conflict.
        let errors = nonassoc_errors.difference(&conflicts);
        reductions.iter_mut().for_each(|(_, tokens)| *tokens = tokens.difference(&errors));
        StateActions { shifts, reductions, nonassoc_errors: errors, initial_conflicts, conflicts, resolutions }
    }

    /// The tokens that have an action. Not all of them can come next: a reduction may lead to an error.
    pub fn tokens(&self) -> TokenSet {
        let mut all = self.shifts.clone();
        for (_, tokens) in &self.reductions {
            all.union_with(tokens);
        }
        all
    }

    pub fn reductions_on(&self, token: TokenId) -> impl Iterator<Item = ProductionId> {
        self.reductions.iter().filter(move |(_, tokens)| tokens.contains(token)).map(|&(production, _)| production)
    }
}

/// The tokens that have more than one action.
fn find_conflicts(shifts: &TokenSet, reductions: &[(ProductionId, TokenSet)]) -> TokenSet {
    let (mut seen, mut twice) = (shifts.clone(), shifts.difference(shifts));
    for (_, tokens) in reductions {
        twice.union_with(&seen.intersection(tokens));
        seen.union_with(tokens);
    }
    twice
}
