//! Proves that a token can come next whatever the stack holds, so that the fast path need not probe the stack.

use crate::base::{IndexVec, Map};
use crate::grammar::TokenId;
use crate::lr::{Automaton, NonterminalId, Role, StateId, Sym};

/// The most reductions that a proof follows. It bounds the recursion.
const MAX_DEPTH: usize = 8;

/// Memoizes, for pairs of a state and a token, whether every stack leads to a shift.
pub struct ShiftProver<'a> {
    automaton: &'a Automaton,
    /// The states that each nonterminal leads to.
    goto_targets: IndexVec<NonterminalId, Vec<StateId>>,
    known_results: Map<(NonterminalId, TokenId), bool>,
}

impl<'a> ShiftProver<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let mut goto_targets = IndexVec::filled(Vec::new(), automaton.bnf.nonterminals.len());
        for state in automaton.states.ids() {
            if let Some(Sym::Nonterminal(nonterminal)) = automaton.last_symbol(state) {
                Vec::push(&mut goto_targets[nonterminal], state);
            }
        }
        ShiftProver { automaton, goto_targets, known_results: Map::default() }
    }

    /// Returns true only if `token` is shifted after `state` on every stack. It may return false although that is so.
    pub fn is_always_shifted(&mut self, state: StateId, token: TokenId) -> bool {
        self.is_shifted_within(state, token, MAX_DEPTH)
    }

    fn is_shifted_within(&mut self, state: StateId, token: TokenId, depth: usize) -> bool {
        let actions = &self.automaton.states[state].actions;
        if actions.conflicts.contains(token) || actions.nonassoc_errors.contains(token) {
            return false;
        }
        let reduction = actions.reductions.iter().find(|(_, tokens)| tokens.contains(token));
        let key = match reduction.map(|&(production, _)| &self.automaton.bnf.productions[production]) {
            _ if actions.shifts.contains(token) => return true,
            Some(production) if depth > 0 && !matches!(production.role, Role::Accept) => (production.lhs, token),
            _ => return false,
        };
        if let Some(&known) = self.known_results.get(&key) {
            return known;
        }
        let targets = self.goto_targets[key.0].clone();
        let is_shifted = targets.into_iter().all(|target| self.is_shifted_within(target, token, depth - 1));
        self.known_results.insert(key, is_shifted);
        is_shifted
    }
}
