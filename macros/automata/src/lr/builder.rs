//! Turns a skeleton into complete states, with the lookaheads that the engine's LR variant prescribes.

use super::actions::StateActions;
use super::bnf::{Bnf, NonterminalId};
use super::cores::{CoreId, Cores, Slot};
use super::lookaheads;
use super::state::{Skeleton, State, StateId};
use crate::base::{BitSet, Idx, IndexVec};
use crate::grammar::{EngineKind, Grammar, TokenId, TokenSet};

/// The inputs from which states are built.
pub struct StateBuilder<'a> {
    pub grammar: &'a Grammar,
    pub bnf: &'a Bnf,
    pub cores: &'a Cores,
    pub engine: EngineKind,
}

impl StateBuilder<'_> {
    /// Computes the lookaheads, actions and reachability of each state of `skeleton`.
    pub fn build_states(&self, skeleton: Skeleton) -> IndexVec<StateId, State> {
        let solved = lookaheads::solve(self.bnf, self.cores, &skeleton);
        let coarse = self.coarse_lookaheads(&skeleton, &solved);
        let build_state = |((core, targets), lookaheads): (&(CoreId, Vec<StateId>), IndexVec<Slot, TokenSet>)| {
            let reductions = self.cores[*core].completed.iter().map(|&(production, slot)| {
                let tokens =
                    coarse.as_ref().map_or(&lookaheads[slot], |sets| &sets[self.bnf.productions[production].lhs]);
                (production, tokens.clone())
            });
            let actions =
                StateActions::new(self.grammar, self.bnf, &self.cores[*core].shifts, reductions.collect::<Vec<_>>());
            State { core: *core, targets: targets.clone(), lookaheads, actions, is_reachable: false }
        };
        let mut states: IndexVec<StateId, State> = skeleton.iter().zip(solved).map(build_state).collect();
        let mut reached = BitSet::of(states.len(), (0..self.bnf.starts.len()).map(StateId::new));
        let mut pending = reached.iter().collect::<Vec<_>>();
        while let Some(state) = pending.pop() {
            states[state].is_reachable = true;
            for (_, target) in states[state].moves(&self.cores[states[state].core]) {
                if reached.insert(target) {
                    pending.push(target);
                }
            }
        }
        states
    }

    /// The tokens on which each nonterminal is reduced: all tokens under LR(0), and under SLR(1) its FOLLOW set, which is the
    /// union of its lookaheads. `None` for the other engines.
    fn coarse_lookaheads(
        &self,
        skeleton: &Skeleton,
        solved: &[IndexVec<Slot, TokenSet>],
    ) -> Option<IndexVec<NonterminalId, TokenSet>> {
        let tokens = self.grammar.tokens.enumerate().filter(|(_, token)| !token.is_skip).map(|(id, _)| id);
        let initial = match self.engine {
            EngineKind::Lr0 => TokenSet::of(self.bnf.token_count, tokens),
            EngineKind::Slr => self.grammar.empty_token_set(),
            _ => return None,
        };
        let mut sets = IndexVec::filled(initial, self.bnf.nonterminals.len());
        for ((core, _), lookaheads) in skeleton.iter().zip(solved) {
            for (slot, prediction) in self.cores[*core].predictions() {
                sets[prediction.nonterminal].union_with(&lookaheads[slot]);
            }
        }
        for &start in &self.bnf.starts {
            sets[self.bnf.productions[start].lhs] = TokenSet::of(self.bnf.token_count, [TokenId::END]);
        }
        Some(sets)
    }
}
