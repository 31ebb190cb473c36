//! The lossless view of a flat tree: its nodes, with trivia between them.
//!
//! Trivia is stored apart from the events. It is a child of the lowest node that has the tokens on both sides of it, or
//! else of the root, and stands directly before the child that has the later token. Children then tile their parent.

use crate::tree::{Address, Cursor, FlatTree, Slot};
use core::iter::successors;
use core::ops::Range;

/// A node of the lossless tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element {
    /// A rule or a token.
    Symbol(Cursor),
    Trivia(Address),
}

/// A flat tree, with the length of its text.
#[derive(Clone, Copy)]
pub struct SyntaxTree<'a> {
    pub tree: &'a FlatTree,
    pub text_len: usize,
}

/// The position of a run of trivia in the tree.
enum TriviaPosition {
    /// Before the first token.
    Leading,
    /// Directly before the first later child with text, after the symbol in this slot.
    After(Slot),
    /// After the last token, or in a text without tokens.
    Trailing,
}

impl<'a> SyntaxTree<'a> {
    #[inline(always)]
    fn is_root(self, cursor: Cursor) -> bool {
        cursor.address.page() + 1 == self.tree.pages.len()
            && cursor.address == self.tree.pages.last()
            && cursor == self.tree.root()
    }

    #[inline]
    pub fn span(self, element: Element) -> Range<usize> {
        match element {
            Element::Trivia(address) => self.tree.pages.trivia(address).span(),
            Element::Symbol(cursor) if self.is_root(cursor) => 0..self.text_len,
            Element::Symbol(cursor) if self.tree.pages.has_text(cursor.address) => self.tree.pages.span(cursor.address),
            Element::Symbol(cursor) => {
                let offset = self.find_empty_offset(cursor);
                offset..offset
            }
        }
    }

    /// An empty node sits at the end of the previous token, unless its nearest ancestor with text starts later.
    fn find_empty_offset(self, cursor: Cursor) -> usize {
        let pages = &self.tree.pages;
        let mut ancestors = successors(Some(cursor), |&node| self.tree.parent(node));
        let start = match ancestors.find(|&node| pages.has_text(node.address)).filter(|&node| !self.is_root(node)) {
            Some(ancestor) => pages.span(ancestor.address).start,
            None => pages.find_token_start(0).unwrap_or(0),
        };
        start.max(pages.end(cursor.address))
    }

    /// Returns the leaf that has the byte at `offset`, which must be less than the length of the text.
    pub fn find_leaf(self, offset: usize) -> Element {
        let pages = &self.tree.pages;
        match pages.find_token(offset).filter(|&token| pages.span(token).start <= offset) {
            Some(token) => Element::Symbol(Cursor::stored(token)),
            None => Element::Trivia(pages.find_trivia(offset, 0)),
        }
    }

    #[inline]
    fn locate_trivia(self, trivia: Address) -> TriviaPosition {
        let pages = &self.tree.pages;
        let Some(token) = pages.find_token_in(trivia.page(), pages.trivia(trivia).start as usize) else {
            return TriviaPosition::Trailing;
        };
        // The last earlier event with text ends with the previous token, and its parent has `token` too.
        let mut earlier = successors(pages.previous(token), |&address| pages.previous(address));
        let slot = earlier.find(|&address| pages.has_text(address)).and_then(|it| self.tree.find_slot(it));
        slot.map_or(TriviaPosition::Leading, TriviaPosition::After)
    }

    /// Returns the first child after `slot` that has text.
    fn find_text_after(self, slot: Slot) -> Option<Cursor> {
        let later = successors(self.tree.find_after(slot), |child| self.tree.find_after(child.slot));
        later.map(|child| child.cursor).find(|cursor| self.tree.pages.has_text(cursor.address))
    }

    pub fn parent(self, element: Element) -> Option<Cursor> {
        match element {
            Element::Symbol(cursor) => self.tree.parent(cursor),
            Element::Trivia(address) => match self.locate_trivia(address) {
                TriviaPosition::After(slot) => self.tree.find_owner(slot),
                TriviaPosition::Leading | TriviaPosition::Trailing => Some(self.tree.root()),
            },
        }
    }

    pub fn next_sibling(self, element: Element) -> Option<Element> {
        let tree = self.tree;
        let (address, next) = match element {
            Element::Symbol(cursor) => (cursor.address, tree.next_sibling(cursor)),
            Element::Trivia(address) => match self.locate_trivia(address) {
                TriviaPosition::Leading => (address, tree.children(tree.root()).next()),
                TriviaPosition::After(slot) => (address, self.find_text_after(slot)),
                TriviaPosition::Trailing => (address, None),
            },
        };
        let end = self.span(element).end;
        let has_trivia = match next {
            Some(next) => end < self.span(Element::Symbol(next)).start,
            None => (tree.pages.end(tree.pages.last())..self.text_len).contains(&end) && self.is_child_of_root(element),
        };
        match has_trivia {
            true => Some(Element::Trivia(tree.pages.find_trivia(end, address.page()))),
            false => next.map(Element::Symbol),
        }
    }

    pub fn previous_sibling(self, element: Element) -> Option<Element> {
        let tree = self.tree;
        let find_before = |cursor: Cursor| tree.previous_sibling(cursor);
        let (address, previous) = match element {
            Element::Symbol(cursor) => (cursor.address, find_before(cursor)),
            Element::Trivia(address) => match self.locate_trivia(address) {
                TriviaPosition::Leading => (address, None),
                TriviaPosition::After(slot) => (address, self.find_text_after(slot).and_then(find_before)),
                TriviaPosition::Trailing => (address, tree.last_child(tree.root())),
            },
        };
        let start = self.span(element).start;
        let has_trivia = match previous {
            Some(previous) => self.span(Element::Symbol(previous)).end < start,
            None => start > 0 && self.is_child_of_root(element),
        };
        match has_trivia {
            true => Some(Element::Trivia(tree.pages.find_trivia(start - 1, address.page()))),
            false => previous.map(Element::Symbol),
        }
    }

    fn is_child_of_root(self, element: Element) -> bool {
        self.parent(element).is_some_and(|parent| self.is_root(parent))
    }

    /// Returns the state of an iteration over the children of `parent`, for [`SyntaxTree::next_child`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start_children(self, parent: Element) -> Children {
        let no_children = Children { next: None, offset: 0, trivia_end: 0, trivia: Address::new(0, 0) };
        let Element::Symbol(cursor) = parent else { return no_children };
        let next = self.tree.first_child(cursor);
        if self.is_root(cursor) {
            return Children { next, trivia_end: self.text_len as u32, ..no_children };
        }
        Children { next, offset: u32::MAX, ..no_children }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_child(self, children: &mut Children) -> Option<Element> {
        let (pages, offset) = (&self.tree.pages, children.offset as usize);
        let Some(child) = children.next else {
            return (offset < children.trivia_end as usize).then(|| self.next_trivia(children));
        };
        let address = child.address;
        if pages.has_text(address) {
            if offset < u32::MAX as usize && offset < pages.span(address).start {
                return Some(self.next_trivia(children));
            }
            (children.offset, children.trivia) = (pages.end(address) as u32, self.tree.next_trivia(address));
        } else if pages.end(address) == 0 && offset < pages.find_token_start(0).unwrap_or(0) {
            // The trivia before the root's first token also precedes its empty children.
            return Some(self.next_trivia(children));
        }
        children.next = self.tree.next_sibling(child);
        Some(Element::Symbol(child))
    }

    #[inline(always)]
    fn next_trivia(self, children: &mut Children) -> Element {
        let trivia = self.tree.pages.find_trivia_from(children.offset as usize, children.trivia);
        children.offset = self.tree.pages.trivia(trivia).end;
        children.trivia = trivia.with_index(trivia.index() + 1);
        Element::Trivia(trivia)
    }

    /// Returns `top` and its descendants in preorder, each with its number of ancestors below `top`'s parent.
    pub fn descendants(self, top: Element) -> impl Iterator<Item = (Element, u32)> + Clone + use<'a> {
        // The ancestors of the next element that have children left, each with the depth of those children.
        let (mut open, mut first) = (alloc::vec::Vec::<(Children, u32)>::new(), Some((top, 0)));
        core::iter::from_fn(move || {
            let (element, depth) = match first.take() {
                Some(first) => first,
                None => {
                    let (children, depth) = open.last_mut()?;
                    let next = (self.next_child(children)?, *depth);
                    open.pop_if(|(children, _)| children.is_empty());
                    next
                }
            };
            let children = self.start_children(element);
            if !children.is_empty() {
                open.push((children, depth + 1));
            }
            Some((element, depth))
        })
    }
}

/// The children that an iteration has not yet returned.
#[derive(Clone)]
pub struct Children {
    /// The next child that is no trivia.
    next: Option<Cursor>,
    /// The end of the text returned so far. Except in the root, it is `u32::MAX` until a child has had text.
    offset: u32,
    /// The end of the trivia after the last symbol: that of the text in the root, and otherwise 0.
    trivia_end: u32,
    /// The likely address of the trivia at `offset`.
    trivia: Address,
}

impl Children {
    #[inline]
    fn is_empty(&self) -> bool {
        self.next.is_none() && self.offset >= self.trivia_end
    }
}
