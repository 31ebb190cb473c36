//! Containers and graph algorithms for the compiler. Cargo builds a macro without optimisation, so the hot ones use
//! plain loops.

mod bit_set;
mod graph;
mod hash;
mod inclusions;
mod index;
mod map;

pub use bit_set::BitSet;
pub use boxwood_tables::index_type;
pub use graph::{Sccs, find_sccs, refine_partition};
pub use inclusions::Inclusions;
pub use index::{Idx, IndexVec};
pub use map::{Interner, Map, Set};
