//! What an LR state does on each token, as direct code and the driver see it.

use super::{Reducers, default_reduction};
use crate::base::Idx;
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{ExitId, StateAction};
use crate::lr::{Automaton, ProductionId, Role, StateActions, StateId};

/// An action that does not consume the lookahead.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ExitAction {
    Reduce(ProductionId),
    /// Reduces a production of a deferred alternative, whose branch trace is found at run time.
    Deferred(ProductionId),
    Accept,
    Error,
}

/// The actions of one state. The first of its `exits` is the default.
pub struct Moves<'a> {
    actions: &'a StateActions,
    /// By `ExitId`.
    pub exits: Vec<ExitAction>,
    /// The tokens of each reduction, with its exit.
    reductions: Vec<(&'a TokenSet, ExitId)>,
    /// Whether a `#[no_skip]` token can come next, if that is known.
    pub is_verbatim: Option<bool>,
}

impl<'a> Moves<'a> {
    /// `no_skip` has the grammar's tokens with that attribute.
    pub fn of(automaton: &'a Automaton, state: StateId, reducers: &Reducers, no_skip: &TokenSet) -> Self {
        let exit = |production: ProductionId| match &automaton.bnf.productions[production].role {
            Role::Accept => ExitAction::Accept,
            role if reducers.is_deferred(role) => ExitAction::Deferred(production),
            _ => ExitAction::Reduce(production),
        };
        let (actions, default) = (&automaton.states[state].actions, default_reduction(automaton, state));
        let (mut exits, mut reductions) = (vec![default.map_or(ExitAction::Error, exit)], Vec::new());
        for (production, tokens) in &actions.reductions {
            if Some(*production) == default {
                reductions.push((tokens, ExitId::DEFAULT));
            } else {
                reductions.push((tokens, ExitId::new(exits.len())));
                exits.push(exit(*production));
            }
        }
        let mut moves = Moves { actions, exits, reductions, is_verbatim: Some(false) };
        if actions.shifts.intersects(no_skip) {
            moves.is_verbatim = Some(true);
        } else if moves.find_tokens().intersects(no_skip) {
            moves.is_verbatim = None;
        }
        moves
    }

    /// Returns the tokens that have an action.
    pub fn find_tokens(&self) -> TokenSet {
        let mut tokens = self.actions.tokens();
        tokens.union_with(&self.actions.nonassoc_errors);
        tokens
    }

    /// Returns the tokens whose action is not the default exit.
    pub fn find_non_default_tokens(&self) -> TokenSet {
        let mut tokens = self.find_tokens();
        if let Some((default_tokens, _)) = self.reductions.iter().find(|it| it.1 == ExitId::DEFAULT) {
            tokens = tokens.difference(&default_tokens.difference(&self.actions.conflicts));
        }
        tokens
    }

    pub fn state_action(&self, token: TokenId) -> Option<StateAction> {
        if self.actions.conflicts.contains(token) || self.actions.nonassoc_errors.contains(token) {
            return Some(StateAction::FallBack);
        }
        if self.actions.shifts.contains(token) {
            return Some(StateAction::Consume);
        }
        self.reductions.iter().find(|it| it.0.contains(token)).map(|it| StateAction::Exit(it.1))
    }

    /// Returns whether a reduction could hide from the interpreter a `#[no_skip]` token that can come next.
    pub fn may_lose_verbatim(&self) -> bool {
        self.is_verbatim != Some(false) && !self.actions.reductions.is_empty()
    }

    /// Under `#[longest_match]` such a token also decides which others are shadowed, so no action is certain.
    pub fn needs_interpreter(&self, grammar: &Grammar) -> bool {
        self.may_lose_verbatim() && grammar.options.longest_match
    }
}
