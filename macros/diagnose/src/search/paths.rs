//! The predecessors of each LR state, and a shortest input that reaches it.

use crate::base::{Idx, IndexVec};
use crate::lr::{Automaton, Shortest, StateId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The predecessors and the shortest input of each state.
pub struct StatePaths {
    predecessors: IndexVec<StateId, Vec<StateId>>,
    /// For each state: the length in tokens of the shortest input that reaches it, and its predecessor on that path.
    shortest: IndexVec<StateId, (usize, Option<StateId>)>,
}

impl StatePaths {
    /// Runs Dijkstra's algorithm from the start states. `lengths` gives the cost of each transition.
    pub fn new(automaton: &Automaton, lengths: &Shortest) -> StatePaths {
        let mut predecessors = IndexVec::filled(Vec::new(), automaton.states.len());
        let mut shortest = IndexVec::filled((usize::MAX, None), automaton.states.len());
        let mut queue = BinaryHeap::new();
        for start in (0..automaton.bnf.starts.len()).map(StateId::new) {
            shortest[start] = (0, None);
            queue.push(Reverse((0, start)));
        }
        while let Some(Reverse((depth, state))) = queue.pop() {
            for (symbol, target) in automaton.moves(state) {
                // All transitions into a state have the same symbol, so the first one found is on a shortest path.
                if predecessors[target].is_empty() {
                    shortest[target] = (depth + lengths.length(&[symbol]), Some(state));
                    queue.push(Reverse((shortest[target].0, target)));
                }
                predecessors[target].push(state);
            }
        }
        StatePaths { predecessors, shortest }
    }

    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.predecessors[state]
    }

    /// The length in tokens of the shortest input that reaches `state`.
    pub fn depth(&self, state: StateId) -> usize {
        self.shortest[state].0
    }

    /// The parser's stack after that input, from the start state up to `state`.
    pub fn shortest_stack(&self, state: StateId) -> Vec<StateId> {
        let mut stack = std::iter::successors(Some(state), |&state| self.shortest[state].1).collect::<Vec<_>>();
        stack.reverse();
        stack
    }
}
