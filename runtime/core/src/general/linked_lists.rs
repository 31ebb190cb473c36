//! Singly linked lists that share one arena. Each is linked from its newest element to its oldest.

use alloc::vec::Vec;
use boxwood_tables::NONE;

/// The head of a list, or of a suffix of one. It borrows nothing, so the lists may grow during an iteration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ListHead(u32);

impl ListHead {
    pub const EMPTY: ListHead = ListHead(NONE);
}

impl Default for ListHead {
    #[inline]
    fn default() -> ListHead {
        ListHead::EMPTY
    }
}

/// The arena. Each element has a link to the previous one of its list.
pub struct LinkedLists<T>(Vec<(T, ListHead)>);

impl<T> Default for LinkedLists<T> {
    fn default() -> Self {
        LinkedLists(Vec::new())
    }
}

impl<T: Copy> LinkedLists<T> {
    /// The number of elements in all lists together.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn push(&mut self, head: &mut ListHead, element: T) {
        self.0.push((element, *head));
        *head = ListHead(self.0.len() as u32 - 1);
    }

    /// Returns the first element of the list, and advances `head` past it.
    #[inline(always)]
    pub fn next(&self, head: &mut ListHead) -> Option<T> {
        let element;
        (element, *head) = *self.0.get(head.0 as usize)?;
        Some(element)
    }

    /// Keeps the `len` oldest elements of the arena. No list that is still in use may contain a newer one.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn iter(&self, mut head: ListHead) -> impl Iterator<Item = T> {
        core::iter::from_fn(move || self.next(&mut head))
    }
}
