//! The results of the depth-first solver. A call is identified by a position and a state: the start state of its box, or
//! the return state of an indexed segment.

use super::paged_table::PagedTable;
use crate::graph::WORDS_PER_NODE;
use crate::graph::query_graph::QueryVertex;
use alloc::vec::Vec;
use boxwood_tables::NONE;
use boxwood_tables::general::RsmStateId;
use core::ops::Range;

/// How far the depth-first solver has got with a call.
pub enum CallStatus {
    Unvisited,
    /// The call is one of the query's sources, and its search has not started.
    Source,
    InProgress,
    Abandoned,
    /// The range of `Memo::positions` with the call's ends, which are sorted and distinct.
    Solved(Range<usize>),
}

const SOURCE: u32 = NONE - 1;
const IN_PROGRESS: u32 = NONE - 2;
const ABANDONED: u32 = NONE - 3;

/// The status of each call, and the end positions of the solved ones.
pub struct Memo {
    /// For each call, one of the constants above or an index into `bounds`.
    table: PagedTable,
    /// The ends of solved call `n` are `positions[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    pub positions: Vec<QueryVertex>,
}

impl Memo {
    pub fn new(state_count: usize, position_count: usize, source_count: usize) -> Memo {
        let mut bounds = Vec::with_capacity(2 * source_count + 1);
        bounds.push(0);
        Memo {
            table: PagedTable::new(state_count, position_count),
            bounds,
            positions: Vec::with_capacity(2 * source_count),
        }
    }

    /// The number of nodes that this counts as, for the `nodes` limit.
    pub fn size(&self) -> usize {
        (self.table.heap_words() + (self.bounds.len() + self.positions.len()) / 2) / WORDS_PER_NODE
    }

    #[inline(always)]
    pub fn get(&self, row: RsmStateId, position: QueryVertex) -> CallStatus {
        match self.table.get(row.index(), position) {
            NONE => CallStatus::Unvisited,
            SOURCE => CallStatus::Source,
            IN_PROGRESS => CallStatus::InProgress,
            ABANDONED => CallStatus::Abandoned,
            index => CallStatus::Solved(self.bounds[index as usize] as usize..self.bounds[index as usize + 1] as usize),
        }
    }

    /// For `Solved`, the range must cover exactly the positions added since the previous solved call.
    #[inline]
    pub fn set(&mut self, row: RsmStateId, position: QueryVertex, status: CallStatus) {
        *self.table.entry(row.index(), position) = match status {
            CallStatus::Unvisited => NONE,
            CallStatus::Source => SOURCE,
            CallStatus::InProgress => IN_PROGRESS,
            CallStatus::Abandoned => ABANDONED,
            CallStatus::Solved(ends) => {
                self.bounds.push(ends.end as u32);
                self.bounds.len() as u32 - 2
            }
        };
    }
}
