//! The product of the LR automaton with itself: two parsers that consume one text in lockstep, each with its own token
//! at a tie.
//!
//! While both take the same actions their stacks have equal height, so a pair of states describes them. Where they take
//! different actions there is a `PairConflict`: one parser that treated the tie as a single token would have a
//! conflict. Each side uses its actions after precedence, so a level never chooses between the tokens of a tie.

use crate::base::{Idx, IndexVec, Set, index_type};
use crate::grammar::{TokenId, TokenSet};
use crate::lr::{Automaton, ProductionId, Shortest, StateActions, StateId, Sym};
use crate::tokens::ties::{Ties, TokenPair};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_PAIRS: usize = 400_000;

index_type! {
    /// Pairs are numbered by the length of the shortest input that reaches them.
    PairId;
}

/// A state of the product, with the pair from which the search has reached it.
pub struct StatePair {
    pub states: [StateId; 2],
    /// The previous pair on a shortest path to this one, and the symbol that each side consumed.
    predecessor: Option<(PairId, [Sym; 2])>,
    /// The valid tokens that can block a tie here.
    pub next: TokenSet,
}

/// The reachable states of the product.
pub struct StatePairs(pub IndexVec<PairId, StatePair>);

/// A pair of states in which one side reduces and the other takes a different action.
#[derive(Clone, Copy)]
pub struct PairConflict {
    pub pair: PairId,
    pub tokens: TokenPair,
    /// The side that takes `reduction`.
    pub side: usize,
    pub reduction: ProductionId,
    /// The other side's reduction, or `None` if it shifts.
    pub competitor: Option<ProductionId>,
}

/// The shifts and reductions of one side of a pair.
#[derive(Clone)]
pub struct PairActions {
    shifts: TokenSet,
    reductions: Vec<(ProductionId, TokenSet)>,
}

impl PairActions {
    pub fn of(actions: &StateActions) -> PairActions {
        PairActions { shifts: actions.shifts.clone(), reductions: actions.reductions.clone() }
    }

    /// Adds `actions`, which belong to a state with the same core.
    pub fn merge(&mut self, actions: &StateActions) {
        self.shifts.union_with(&actions.shifts);
        for (ours, theirs) in self.reductions.iter_mut().zip(&actions.reductions) {
            ours.1.union_with(&theirs.1);
        }
    }
}

impl StatePairs {
    /// Finds the reachable pairs by Dijkstra's algorithm. The lookaheads of `automaton` must be exact on `blockers`.
    /// Returns `None` beyond `MAX_PAIRS`.
    pub fn new(automaton: &Automaton, ties: &Ties, blockers: &TokenSet) -> Option<StatePairs> {
        let shortest = Shortest::new(&automaton.bnf);
        let (mut pairs, mut seen) = (IndexVec::<PairId, StatePair>::new(), Set::default());
        let starts = (0..automaton.bnf.starts.len()).map(|start| Reverse((0, [StateId::new(start); 2], None)));
        let mut queue = BinaryHeap::from_iter(starts);
        // Most transitions keep both sides in one state, and the first path into such a pair is the shortest.
        let mut is_queued = IndexVec::<StateId, bool>::filled(false, automaton.states.len());
        while let Some(Reverse((depth, states, predecessor))) = queue.pop() {
            if !seen.insert(states) {
                continue;
            }
            if pairs.len() == MAX_PAIRS {
                return None;
            }
            let [ours, theirs] = states.map(|state| &automaton.states[state].actions);
            let mut next = ours.tokens();
            next.union_with(&theirs.tokens());
            let next = next.intersection(blockers);
            let id = pairs.next_id();
            let mut enqueue = |symbols: [Sym; 2], targets: [StateId; 2]| {
                if !seen.contains(&targets) {
                    queue.push(Reverse((depth + shortest.length(&symbols[..1]), targets, Some((id, symbols)))));
                }
            };
            let is_together = states[0] == states[1];
            for (symbol, target) in automaton.moves(states[0]) {
                if is_together {
                    if !std::mem::replace(&mut is_queued[target], true) {
                        enqueue([symbol; 2], [target; 2]);
                    }
                } else if !matches!(symbol, Sym::Token(token) if !theirs.shifts.contains(token))
                    && let Some(other) = automaton.target(states[1], symbol)
                    && other != target
                {
                    enqueue([symbol; 2], [target, other]);
                }
            }
            for tokens in ties.find_between(&ours.shifts, &theirs.shifts, &next) {
                let symbols = tokens.map(Sym::Token);
                if (!is_together || tokens[0] < tokens[1])
                    && let [Some(one), Some(other)] = [0, 1].map(|side| automaton.target(states[side], symbols[side]))
                {
                    enqueue(symbols, [one, other]);
                }
            }
            pairs.push(StatePair { states, predecessor, next });
        }
        Some(StatePairs(pairs))
    }

    pub fn find_conflicts(&self, automaton: &Automaton, ties: &Ties) -> Vec<PairConflict> {
        self.find_conflicts_by(ties, &|pair| pair.states.map(|state| PairActions::of(&automaton.states[state].actions)))
    }

    /// Returns the conflicts that result if each pair has the actions that `actions_of` gives.
    pub fn find_conflicts_by(
        &self,
        ties: &Ties,
        actions_of: &dyn Fn(&StatePair) -> [PairActions; 2],
    ) -> Vec<PairConflict> {
        let mut pair_conflicts = Vec::new();
        for (id, pair) in self.0.enumerate() {
            let (moves, is_together) = (actions_of(pair), pair.states[0] == pair.states[1]);
            for side in 0..if is_together { 1 } else { 2 } {
                let other = &moves[1 - side];
                for (reduction, ours) in &moves[side].reductions {
                    // A reduce/reduce conflict is recorded once, from the side with the earlier production.
                    let later = other.reductions.iter().filter(|(competitor, _)| competitor > reduction);
                    for (competitor, theirs) in later.map(|it| (Some(it.0), &it.1)).chain([(None, &other.shifts)]) {
                        let mut found = ties.find_between(ours, theirs, &pair.next);
                        if !is_together {
                            found.extend(ours.intersection(theirs).iter().map(|token| [token; 2]));
                        }
                        for mut tokens in found {
                            tokens.swap(0, side);
                            pair_conflicts.push(PairConflict {
                                pair: id,
                                tokens,
                                side,
                                reduction: *reduction,
                                competitor,
                            });
                        }
                    }
                }
            }
        }
        pair_conflicts
    }

    /// Returns the start state and the transitions from there to `id`, each with its source pair.
    pub fn find_path(&self, mut id: PairId) -> (StateId, Vec<(PairId, [Sym; 2])>) {
        let mut path = Vec::new();
        while let Some(step) = self.0[id].predecessor {
            path.push(step);
            id = step.0;
        }
        path.reverse();
        (self.0[id].states[0], path)
    }

    /// Returns the first tie on the path to `pair_conflict`, and the pair in which it occurs.
    pub fn find_first_tie(&self, pair_conflict: &PairConflict) -> ([TokenId; 2], PairId) {
        let is_tie = |&(pair, symbols): &(PairId, [Sym; 2])| match symbols {
            [Sym::Token(one), Sym::Token(other)] if one != other => Some(([one, other], pair)),
            _ => None,
        };
        self.find_path(pair_conflict.pair)
            .1
            .iter()
            .find_map(is_tie)
            .unwrap_or((pair_conflict.tokens, pair_conflict.pair))
    }
}
