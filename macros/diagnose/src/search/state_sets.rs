//! Walks the LR automaton backwards over sets of states, so that a search does not branch on each predecessor.

use crate::base::{BitSet, Interner, Map, index_type};
use crate::lr::{Automaton, ItemId, NonterminalId, StateId, Sym};
use crate::search::paths::StatePaths;

index_type! {
    StateSetId;
}

/// Interns sets of states, and caches the backward steps between them.
pub struct StateSets<'a> {
    automaton: &'a Automaton,
    paths: &'a StatePaths,
    sets: Interner<StateSetId, Vec<StateId>>,
    before: Map<StateSetId, StateSetId>,
    callers: Map<(StateSetId, NonterminalId), Vec<(ItemId, StateSetId)>>,
    /// The number of states and items visited so far. It counts against the search's budget.
    pub work: usize,
}

impl<'a> StateSets<'a> {
    pub fn new(automaton: &'a Automaton, paths: &'a StatePaths) -> Self {
        StateSets {
            automaton,
            paths,
            sets: Interner::default(),
            before: Map::default(),
            callers: Map::default(),
            work: 0,
        }
    }

    /// Returns each item that `items` yields for any of `states`, with the set of the states that yield it.
    pub fn group_by_item(
        &mut self,
        states: &[StateId],
        items: impl Fn(StateId) -> Vec<ItemId>,
    ) -> Vec<(ItemId, StateSetId)> {
        let mut holders = Map::<ItemId, Vec<StateId>>::default();
        for &state in states {
            for item in items(state) {
                holders.entry(item).or_default().push(state);
                self.work += 1;
            }
        }
        holders.into_sorted().into_iter().map(|(item, states)| (item, self.sets.intern(states))).collect()
    }

    /// Returns the predecessors of the states in `set`.
    pub fn find_predecessors(&mut self, set: StateSetId) -> StateSetId {
        *self.before.entry(set).or_insert_with(|| {
            let mut earlier = BitSet::empty(self.automaton.states.len());
            for &state in &self.sets.values[set] {
                for &predecessor in self.paths.predecessors(state) {
                    earlier.insert(predecessor);
                }
                self.work += 1 + self.paths.predecessors(state).len() / 8;
            }
            self.sets.intern(earlier.iter().collect::<Vec<_>>())
        })
    }

    /// Returns the items whose dot is before `callee`, each with the subset of `set` that contains it.
    pub fn find_callers(&mut self, set: StateSetId, callee: NonterminalId) -> Vec<(ItemId, StateSetId)> {
        if let Some(known) = self.callers.get(&(set, callee)) {
            return known.clone();
        }
        let (automaton, states) = (self.automaton, self.sets.values[set].clone());
        let found = self.group_by_item(&states, |state| automaton.items_before(state, Sym::Nonterminal(callee)));
        self.callers.insert((set, callee), found.clone());
        found
    }
}
