//! LALR(1) lookaheads by the symbolic method: a variable for each slot of each state, and inclusions between them.
//!
//! A prediction's variable includes its own tokens and the variables that it inherits. A kernel item's includes the
//! variables of the items that it was advanced from. DeRemer and Pennello's digraph algorithm (1982) solves the inclusions.

use super::bnf::Bnf;
use super::cores::{Cores, Slot};
use super::state::{Skeleton, StateId};
use crate::base::{Inclusions, IndexVec, index_type};
use crate::grammar::{TokenId, TokenSet};

index_type! {
    /// A slot of a state. The variables of one state are consecutive.
    Variable;
}

/// Returns the lookahead sets of each state of `skeleton`.
pub fn solve(bnf: &Bnf, cores: &Cores, skeleton: &Skeleton) -> Vec<IndexVec<Slot, TokenSet>> {
    let mut sets = IndexVec::<Variable, TokenSet>::new();
    let mut first_variables = IndexVec::<StateId, u32>::new();
    for (state, (core, _)) in skeleton.enumerate() {
        first_variables.push(sets.next_id().0);
        let is_start = state.index() < bnf.starts.len();
        for _ in &cores[*core].kernel {
            let variable = sets.push(TokenSet::empty(bnf.token_count));
            if is_start {
                sets[variable].insert(TokenId::END);
            }
        }
        for (_, prediction) in cores[*core].predictions() {
            sets.push(prediction.tokens.clone());
        }
    }

    let mut inclusions = Inclusions::new(sets.len());
    for (state, (core, targets)) in skeleton.enumerate() {
        let (core, first) = (&cores[*core], first_variables[state]);
        for (slot, prediction) in core.predictions() {
            for item in &prediction.inherits {
                inclusions.include(Variable(first + slot.0), Variable(first + item.0));
            }
        }
        // This runs once for each item of each closure, so it has no iterator.
        let (edges, targets, sources) = (core.edges.as_slice(), targets.as_slice(), core.sources.as_slice());
        let (mut edge, mut source) = (edges.len(), sources.len());
        while source > 0 {
            source -= 1;
            if edge == edges.len() || source < edges[edge].first_source as usize {
                edge -= 1;
            }
            let item = source as u32 - edges[edge].first_source;
            inclusions.include(Variable(first_variables[targets[edge]] + item), Variable(first + sources[source].0));
        }
    }
    inclusions.propagate(&mut sets);

    let mut solved = sets.iter().cloned();
    skeleton.iter().map(|(core, _)| solved.by_ref().take(cores[*core].slot_count()).collect()).collect()
}
