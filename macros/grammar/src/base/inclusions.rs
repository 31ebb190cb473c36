//! Propagates sets along the edges of a graph, by the digraph algorithm of DeRemer and Pennello, "Efficient Computation
//! of LALR(1) Look-Ahead Sets" (1982).

use super::{BitSet, Idx, IndexVec, find_sccs};

/// Constraints of the form "the set of `a` includes the set of `b`", as between FIRST or FOLLOW sets.
pub struct Inclusions<I> {
    /// For each vertex, the vertices whose sets its own includes.
    parts: IndexVec<I, Vec<I>>,
}

impl<I: Idx> Inclusions<I> {
    pub fn new(len: usize) -> Self {
        Self { parts: IndexVec::filled(Vec::new(), len) }
    }

    /// Adds the constraint that the set of `whole` includes the set of `part`.
    #[inline(always)]
    pub fn include(&mut self, whole: I, part: I) {
        self.parts[whole].push(part);
    }

    /// Grows `sets` into the least solution, with one union for each constraint.
    ///
    /// The members of a strongly connected component share one set. For `a ⊇ b`, `b ⊇ a` and `b ⊇ c`, `c` is completed
    /// first, and `a` and `b` then both get `a ∪ b ∪ c`.
    pub fn propagate<T: Idx>(&self, sets: &mut IndexVec<I, BitSet<T>>) {
        for group in find_sccs(self.parts.len(), |vertex: I| self.parts[vertex].as_slice()).groups {
            let (leader, others) = (group[0], &group[1..]);
            if others.is_empty() && self.parts[leader].is_empty() {
                continue;
            }
            let mut shared = sets[leader].clone();
            // Every member is a part of some member, so this also covers the members' own sets.
            for &member in &group {
                for &part in &self.parts[member] {
                    shared.union_with(&sets[part]);
                }
            }
            for &member in others {
                sets[member] = shared.clone();
            }
            sets[leader] = shared;
        }
    }
}
