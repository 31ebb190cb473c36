//! Packs sparse rows by row displacement (Tarjan and Yao, "Storing a sparse table", 1979): the rows overlap in one
//! array, each at an offset where it fills the gaps of the others.

use crate::base::{IndexVec, Interner, index_type};
use boxwood_tables::NONE;
use boxwood_tables::grammar::{self as stored, Cell};

/// How many offsets before the end of the table a row is tried at. It bounds the work for each row.
const WINDOW: usize = 1_200;

index_type! {
    RowId;
}

/// A sparse row: columns with their values, sorted by column.
pub type Row = Vec<(u32, u32)>;

/// Sorts `row` by column, so that equal rows compare equal.
pub fn sort_row(row: &mut Row) {
    row.sort_unstable_by_key(|cell| cell.0);
}

/// The shared array of cells, and the offset of each row in it.
pub struct Packed {
    pub offsets: IndexVec<RowId, stored::Row>,
    pub cells: Vec<Cell>,
}

/// Packs `rows`, in which every column is less than `columns`, longest first.
pub fn pack(rows: &Interner<RowId, Row>, columns: usize) -> Packed {
    let rows = &rows.values;
    let mut order: Vec<RowId> = rows.ids().collect();
    order.sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
    let (mut offsets, mut cells) = (IndexVec::filled(stored::Row(0), rows.len()), Vec::new());
    let (mut is_offset_taken, mut end) = (Vec::new(), 0);
    // Short rows fit the gaps that long ones left, so the search starts again when the length halves.
    let (mut from, mut len_at_restart) = (0, usize::MAX);
    for id in order {
        let row = rows[id].as_slice();
        if 2 * row.len() <= len_at_restart && len_at_restart > 0 {
            (from, len_at_restart) = (0, row.len());
        }
        cells.resize(end + 1 + columns, Cell { column: NONE, value: 0 });
        is_offset_taken.resize(end + 1, false);
        let mut offset = from;
        while offset < end && !fits(row, offset, &cells, &is_offset_taken) {
            offset += 1;
        }
        from = from.max(offset.saturating_sub(WINDOW / (1 + row.len()).min(8)));
        is_offset_taken[offset] = true;
        offsets[id] = stored::Row(offset as u32);
        end = end.max(offset + 1);
        for &(column, value) in row {
            let at = offset + column as usize;
            cells[at] = Cell { column, value };
            end = end.max(at + 1);
        }
    }
    let last_offset = offsets.iter().max().map_or(0, |row| row.index());
    cells.truncate(last_offset + columns);
    Packed { offsets, cells }
}

#[inline(always)]
fn fits(row: &[(u32, u32)], offset: usize, cells: &[Cell], is_offset_taken: &[bool]) -> bool {
    let mut at = 0;
    while at < row.len() && cells[offset + row[at].0 as usize].column == NONE {
        at += 1;
    }
    at == row.len() && !is_offset_taken[offset]
}
