//! Sparse rows that overlap and fill each other's gaps: row displacement (Tarjan and Yao, 1979).

use crate::encoding::records;
use crate::{Table, index_type};

index_type! {
    /// The index of a row among the cells. No two rows have the same, so the column of a cell identifies its row.
    Row;
}

records! {
    Cell {
        /// `NONE` in a cell that no row uses.
        column: u32,
        value: u32,
    }
}

impl Table<Cell> {
    /// Returns whether `row` has a cell in `column`, and the value at that index in either case.
    #[inline(always)]
    pub(crate) fn look_up(self, row: Row, column: u32) -> (bool, u32) {
        // One load reads the column and the value. Otherwise rustc would load the value only after the comparison.
        let cell = self.pair(row.index() + column as usize);
        (cell as u32 == column, (cell >> 32) as u32)
    }
}
