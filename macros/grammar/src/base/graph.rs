//! Graph algorithms over dense indices: strongly connected components, and partition refinement.

use super::{BitSet, Idx, IndexVec, Interner};
use boxwood_tables::scc::visit_components;
use std::hash::Hash;

/// The strongly connected components of a graph.
pub struct Sccs<I> {
    /// The members of each component. A component comes after all those that it reaches.
    pub groups: Vec<Vec<I>>,
    /// The vertices that can reach themselves.
    pub on_cycle: BitSet<I>,
}

/// Returns the components of the graph with the vertices `0..len`.
pub fn find_sccs<'a, I: Idx + 'a>(len: usize, successors: impl Fn(I) -> &'a [I]) -> Sccs<I> {
    let (mut groups, mut on_cycle) = (Vec::new(), BitSet::empty(len));
    let add_component = |members: &[I], has_cycle| {
        if has_cycle {
            members.iter().for_each(|&member| _ = on_cycle.insert(member));
        }
        groups.push(members.to_vec());
    };
    let successors = |vertex| successors(vertex).iter().copied();
    visit_components(len, (0..len).map(I::new), |vertex: I| Some(vertex.index()), successors, add_component);
    Sccs { groups, on_cycle }
}

/// Finds the equivalent states of an automaton by Moore's partition refinement ("Gedanken-experiments on sequential
/// machines", 1956). Returns the class of each state, and the signature of each class.
///
/// `signature` describes a state with its targets replaced by their current classes. All states start in one class, and
/// each round separates those with different signatures. For the chain `a → b → c`, where only `c` accepts, the
/// rounds give `{a b} {c}` and then `{a} {b} {c}`.
///
/// `order` lists every state. Classes are numbered by their first member in it.
pub fn refine_partition<I: Idx, Signature: Clone + Eq + Hash>(
    order: &[I],
    signature: impl Fn(I, &IndexVec<I, I>) -> Signature,
) -> (IndexVec<I, I>, IndexVec<I, Signature>) {
    let (mut classes, mut class_count) = (IndexVec::filled(I::new(0), order.len()), 1);
    loop {
        let (mut signatures, previous) = (Interner::default(), classes.clone());
        for &state in order {
            classes[state] = signatures.intern(signature(state, &previous));
        }
        if std::mem::replace(&mut class_count, signatures.values.len()) == signatures.values.len() {
            return (classes, signatures.values);
        }
    }
}
