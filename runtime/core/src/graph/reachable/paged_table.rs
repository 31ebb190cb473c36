//! A two-dimensional table of `u32`, by row and position, whose pages are allocated on first use. It is several times as
//! fast as a hash map.

use crate::graph::query_graph::QueryVertex;
use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::NONE;

const PAGE_LEN: usize = 32;

/// A row gets a directory once it uses one in this many of its pages. Until then it finds pages by hashing, so that the
/// cost of a small query is independent of the graph's size.
const DIRECTORY_SHARE: usize = 512;

/// The pages of one row.
#[derive(Clone, Default)]
struct Row {
    /// For each page of the row: one more than its index in `pages`, or 0 if it is not allocated.
    directory: Vec<u32>,
    hashed: Map<u32, u32>,
}

/// The rows, and the arena of their pages.
pub struct PagedTable {
    rows: Vec<Row>,
    pages: Vec<[u32; PAGE_LEN]>,
    pages_per_row: usize,
}

impl PagedTable {
    pub fn new(row_count: usize, position_count: usize) -> PagedTable {
        let rows = alloc::vec![Row::default(); row_count];
        PagedTable { rows, pages: Vec::with_capacity(16), pages_per_row: position_count / PAGE_LEN + 1 }
    }

    /// Returns the entry at `row` and `position`, which is initially `NONE`.
    #[inline(always)]
    pub fn entry(&mut self, row: usize, position: QueryVertex) -> &mut u32 {
        let page = match self.rows[row].directory.get(position.index() / PAGE_LEN) {
            Some(&page) if page != 0 => page,
            _ => self.find_or_add_page(row, position.index() / PAGE_LEN),
        };
        &mut self.pages[page as usize - 1][position.index() % PAGE_LEN]
    }

    #[inline(always)]
    pub fn get(&self, row: usize, position: QueryVertex) -> u32 {
        let (row, index) = (&self.rows[row], position.index() / PAGE_LEN);
        match row.directory.get(index).or_else(|| row.hashed.get(&(index as u32))) {
            None | Some(0) => NONE,
            Some(&page) => self.pages[page as usize - 1][position.index() % PAGE_LEN],
        }
    }

    fn find_or_add_page(&mut self, row: usize, index: usize) -> u32 {
        let Row { directory, hashed } = &mut self.rows[row];
        if directory.is_empty() && hashed.len() >= self.pages_per_row / DIRECTORY_SHARE {
            *directory = alloc::vec![0; self.pages_per_row];
            core::mem::take(hashed)
                .into_iter()
                .for_each(|(index, page)| *directory_entry(directory, index as usize) = page);
        }
        let page = if directory.is_empty() {
            hashed.entry(index as u32).or_default()
        } else {
            directory_entry(directory, index)
        };
        if *page == 0 {
            self.pages.push([NONE; PAGE_LEN]);
            *page = self.pages.len() as u32;
        }
        *page
    }

    pub fn heap_words(&self) -> usize {
        self.pages.len() * PAGE_LEN / 2
    }
}

/// Grows `directory` if necessary: its initial length covers the vertices, but not their restricted copies.
fn directory_entry(directory: &mut Vec<u32>, index: usize) -> &mut u32 {
    directory.resize(directory.len().max(index + 1), 0);
    &mut directory[index]
}
