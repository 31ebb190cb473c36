//! Runs the phases of the LR construction, and answers queries about the finished automaton.

use super::actions::StateActions;
use super::bnf::{Bnf, ItemId, Production, Role, Sym};
use super::builder::StateBuilder;
use super::cores::{Core, Cores};
use super::state::{State, StateId, build_lr0_skeleton};
use super::{lower, split};
use crate::base::{BitSet, IndexVec};
use crate::diagnostic::Diagnostic;
use crate::grammar::{AlternativeId, EngineKind, Grammar, TokenId};

/// An LR automaton with its actions. It may have conflicts.
pub struct Automaton {
    pub bnf: Bnf,
    pub cores: Cores,
    pub states: IndexVec<StateId, State>,
}

/// Adds every alternative with EBNF operators to `deferred`, and returns whether any was new. Expansion multiplies an
/// alternative's states by its number of variants, so an automaton that is too large may fit without it.
fn defer_all_ebnf(grammar: &Grammar, deferred: &mut BitSet<AlternativeId>) -> bool {
    let with_ebnf = grammar.alternatives.ids().filter(|&id| !grammar.alternatives[id].is_plain());
    deferred.union_with(&BitSet::of(grammar.alternatives.len(), with_ebnf))
}

impl Automaton {
    /// Builds the automaton for an LR `engine`.
    ///
    /// EBNF first becomes left-recursive lists, which need no stack. Alternatives where that would force an early
    /// decision then become right-recursive. If conflicts remain, all do, so that none is an artefact of a list.
    pub fn new(grammar: &Grammar, engine: EngineKind) -> Result<Automaton, Diagnostic> {
        let all = BitSet::full(grammar.alternatives.len());
        let mut deferred = BitSet::empty(grammar.alternatives.len());
        loop {
            let automaton = match Automaton::of(grammar, lower::lower(grammar, &deferred)?, engine) {
                Err(_) if defer_all_ebnf(grammar, &mut deferred) => continue,
                result => result?,
            };
            let decides_early = |production: &Production| match &production.role {
                Role::Whole { alternative, .. } => !grammar.alternatives[*alternative].is_plain(),
                _ => false,
            };
            if !automaton.has_conflicts() || !automaton.bnf.productions.iter().any(decides_early) {
                return Ok(automaton);
            }
            if !deferred.union_with(&automaton.find_conflicting_expansions(grammar)) {
                deferred = all.clone();
            }
        }
    }

    /// The automaton for the GLR parser of a general engine: it may keep conflicts, and omits `@error`. Only the
    /// alternatives that would decide too early are deferred.
    pub fn for_glr(grammar: &Grammar) -> Result<Automaton, Diagnostic> {
        let mut deferred = BitSet::empty(grammar.alternatives.len());
        loop {
            let bnf = lower::lower(grammar, &deferred)?;
            let bnf = if grammar.has_error_alternatives() { bnf.without_recovery() } else { bnf };
            let automaton = match Automaton::of(grammar, bnf, grammar.options.engine) {
                Err(_) if defer_all_ebnf(grammar, &mut deferred) => continue,
                result => result?,
            };
            if !deferred.union_with(&automaton.find_conflicting_expansions(grammar)) {
                return Ok(automaton);
            }
        }
    }

    /// Builds the automaton of `bnf`. For a general engine, states are split only as far as precedence requires.
    pub fn of(grammar: &Grammar, bnf: Bnf, engine: EngineKind) -> Result<Automaton, Diagnostic> {
        let too_large = |limit: String, help: &str| {
            let message =
                format!("the `{}` automaton of this grammar is too large: it has over {limit}", engine.name());
            Diagnostic::new(grammar.header.name.span(), message).help(help)
        };
        let too_many_splits = || {
            let limit = format!("{} states or {} transitions after splitting", split::MAX_STATES, split::MAX_EDGES);
            let help = match engine {
                EngineKind::Lr1 => "`#[engine(lr)]` takes the same grammars with far fewer states",
                _ => "`#[engine(lalr)]` splits no states, and reports the conflicts that need it",
            };
            too_large(limit, help)
        };
        let share_parts =
            "move a part that many alternatives repeat, at their start or their end, into one shared rule";
        let cores = Cores::new(&bnf).map_err(|limit| too_large(limit, share_parts))?;
        let skeleton = build_lr0_skeleton(&cores);
        let builder = StateBuilder { grammar, bnf: &bnf, cores: &cores, engine };
        let states = match engine {
            EngineKind::Lr0 | EngineKind::Slr | EngineKind::Lalr => builder.build_states(skeleton),
            EngineKind::Lr1 => builder.build_canonical().ok_or_else(too_many_splits)?,
            _ => builder.split_states(builder.build_states(skeleton)).ok_or_else(too_many_splits)?,
        };
        Ok(Automaton { bnf, cores, states })
    }

    pub fn has_conflicts(&self) -> bool {
        self.states.iter().any(State::has_conflicts)
    }

    /// Whether the parser shifts no further token once it has read a sentence of the `entry`th entry point. That holds
    /// if it never has a second stack, and each state that can act on the end of the input has no other action.
    pub fn stops_by_itself(&self, grammar: &Grammar, entry: usize) -> bool {
        if grammar.tokens.iter().any(|token| token.overlaps) {
            return false;
        }
        let (mut pending, mut seen) = (vec![StateId(entry as u32)], BitSet::empty(self.states.len()));
        while let Some(state) = pending.pop() {
            let StateActions { shifts, reductions, .. } = &self.states[state].actions;
            let may_end = shifts.contains(TokenId::END) || reductions.iter().any(|it| it.1.contains(TokenId::END));
            let action_count = || shifts.iter().count() + reductions.iter().filter(|it| !it.1.is_empty()).count();
            if self.states[state].has_conflicts() || may_end && action_count() > 1 {
                return false;
            }
            pending.extend(self.moves(state).map(|(_, target)| target).filter(|&target| seen.insert(target)));
        }
        true
    }

    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self.states[state].core]
    }

    /// The target of the transition on `symbol` from `state`, even if precedence has removed it.
    pub fn target(&self, state: StateId, symbol: Sym) -> Option<StateId> {
        let edge = self.core(state).edges.binary_search_by_key(&symbol, |edge| edge.symbol).ok()?;
        Some(self.states[state].targets[edge])
    }

    /// The accessing symbol of `state`. `None` for a start state.
    pub fn last_symbol(&self, state: StateId) -> Option<Sym> {
        let item = self.core(state).kernel[0];
        self.bnf.production_of(item).rhs[..self.bnf.dot(item)].last().copied()
    }

    pub fn last_token(&self, state: StateId) -> Option<TokenId> {
        if let Some(Sym::Token(token)) = self.last_symbol(state) { Some(token) } else { None }
    }

    /// The items of `state` whose dot is before `symbol`.
    pub fn items_before(&self, state: StateId, symbol: Sym) -> Vec<ItemId> {
        let moved = self.target(state, symbol).map_or(&[][..], |target| &self.core(target).kernel);
        moved.iter().map(|item| ItemId(item.0 - 1)).collect()
    }

    /// The transitions from `state` that precedence has not removed.
    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (Sym, StateId)> {
        self.states[state].moves(self.core(state))
    }

    /// The alternatives whose lists take part in a conflict, or whose expansions conflict with each other.
    ///
    /// Deferring removes no other conflict at an alternative's end. It would only make each trial reduction walk a
    /// whole list, which is quadratic for `item ++ ","` before an optional `","`.
    fn find_conflicting_expansions(&self, grammar: &Grammar) -> BitSet<AlternativeId> {
        let mut conflicting = BitSet::empty(grammar.alternatives.len());
        for state in self.states.iter().filter(|state| state.has_conflicts()) {
            let mut reduced = Vec::new();
            let reductions = state.actions.reductions.iter();
            for (production, _) in reductions.filter(|(_, tokens)| tokens.intersects(&state.actions.conflicts)) {
                let users = match &self.bnf.productions[*production].role {
                    Role::Element { list, .. } => &self.bnf.lists[*list].users[..],
                    Role::Whole { alternative, .. } if reduced.contains(alternative) => &[*alternative],
                    Role::Whole { alternative, .. } => {
                        reduced.push(*alternative);
                        &[]
                    }
                    _ => &[],
                };
                for &alternative in users {
                    conflicting.insert(alternative);
                }
            }
        }
        conflicting
    }
}
