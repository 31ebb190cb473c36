//! The edge indices that a path has bound to names, as `i` in `"call"[i] … "ret"[i]`, and that later edges must match.

use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::general::IndexedShift;

/// A list of bound indices, whose length the RSM state determines. A single index is stored directly, and a longer list
/// as its offset in the `BindingInterner`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Bindings(pub u32);

/// Stores lists of several bound indices. They arise only from interleaved names, as in `a[i] b[j] c[i] d[j]`.
#[derive(Default)]
pub struct BindingInterner {
    indices: Vec<u32>,
    ids: Map<Vec<u32>, Bindings>,
}

impl BindingInterner {
    /// The number of nodes that this counts as, for the `nodes` limit.
    #[inline]
    pub fn size(&self) -> usize {
        2 * self.indices.len()
    }

    /// Returns the index that the edge of `indexed_shift` must have, or `None` if the shift binds a new name.
    #[inline]
    pub fn required_index(&self, bindings: Bindings, indexed_shift: IndexedShift) -> Option<u32> {
        indexed_shift.compared_slot.map(|slot| {
            if indexed_shift.bound_count == 1 { bindings.0 } else { self.indices[bindings.0 as usize + slot] }
        })
    }

    /// Returns the bindings after `indexed_shift` has read an edge with `index`.
    #[inline]
    pub fn update(&mut self, bindings: Bindings, indexed_shift: IndexedShift, index: u32) -> Bindings {
        let mut list = match (indexed_shift.bound_count, indexed_shift.compared_slot) {
            (0, _) => return Bindings(index),
            (_, Some(_)) if !indexed_shift.is_last_use => return bindings,
            (1, Some(_)) => return Bindings::default(),
            (1, None) => alloc::vec![bindings.0],
            (count, _) => self.indices[bindings.0 as usize..][..count].to_vec(),
        };
        match indexed_shift.compared_slot {
            Some(slot) => _ = list.remove(slot),
            None => list.push(index),
        }
        if let [only] = list[..] {
            return Bindings(only);
        }
        *self.ids.entry(list).or_insert_with_key(|list| {
            self.indices.extend(list);
            Bindings((self.indices.len() - list.len()) as u32)
        })
    }
}
