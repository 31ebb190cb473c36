//! The runtime of typed views. A generated accessor passes its index, which selects a [`ChildSelector`] of the node's alternative.

use super::parse::DocumentParse;
use super::syntax::Element;
use super::{Document, SyntaxNode};
use crate::actions::stacks::panic_on_mismatch;
use crate::log::EventKind;
use crate::tree::Cursor;
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::grammar::{ChildSelector, Instruction, Symbol, Tag, ViewForm};
use boxwood_tables::{List, Table};
pub use core::convert::identity;
use core::fmt;
use core::iter::FusedIterator;

/// An iterator over the children that a repeated item has matched, from an accessor of a typed view. `T` is a view or a
/// [`SyntaxNode`].
pub struct ViewChildren<'doc, Kind, T> {
    document: &'doc Document<Kind>,
    selection: ChildSelection,
    wrap: fn(SyntaxNode<'doc, Kind>) -> T,
}

/// The children of a [`ChildSelector`] that have not been returned yet.
#[derive(Clone)]
enum ChildSelection {
    /// At most `remaining_count` nodes from `next` on, among its siblings that have one of `symbols`.
    Siblings {
        next: Option<Cursor>,
        remaining_count: usize,
        symbols: Option<List<Symbol>>,
    },
    Matched(Box<alloc::vec::IntoIter<Cursor>>),
}

impl DocumentParse {
    /// Returns the form of `node`, which a view wraps.
    #[inline(always)]
    fn get_view_form(&self, node: Cursor) -> ViewForm {
        let EventKind::Alternative(alternative) = self.tree.kind(node) else { panic_on_mismatch() };
        self.language.tables.grammar.tables.view_forms.get(alternative.index())
    }

    #[inline(always)]
    fn get_selector(&self, node: Cursor, accessor_index: usize) -> ChildSelector {
        self.language.tables.grammar.tables.lists.get(self.get_view_form(node).selectors).get(accessor_index)
    }

    /// Among `first` and its later siblings that have one of `symbols`, returns the one at `index`.
    #[inline(always)]
    fn find_sibling(&self, first: Cursor, mut index: usize, symbols: Option<List<Symbol>>) -> Option<Cursor> {
        let (mut cursor, symbols) = (first, symbols.map(|it| self.language.tables.grammar.tables.lists.get(it)));
        loop {
            if symbols.is_none_or(|symbols| self.has_symbol_in(cursor, symbols)) {
                let Some(remaining) = index.checked_sub(1) else { return Some(cursor) };
                index = remaining;
            }
            cursor = self.tree.next_sibling(cursor)?;
        }
    }

    #[inline(always)]
    fn has_symbol_in(&self, node: Cursor, symbols: Table<Symbol>) -> bool {
        self.symbol(node).is_some_and(|own| symbols.iter().any(|symbol| symbol == own))
    }

    /// Returns the children of `parent` to which `program` gives a tag other than 0.
    #[cold]
    fn list_matched_children(&self, parent: Cursor, program: List<Instruction>) -> Vec<Cursor> {
        let children = self.match_children(parent, self.language.tables.grammar.tables.lists.get(program));
        children.into_iter().filter(|(_, tag)| *tag != Tag(0)).map(|(child, _)| child).collect()
    }

    /// Returns the first child of `parent` that the accessor at `accessor_index` selects.
    fn select_child(&self, parent: Cursor, accessor_index: usize) -> Option<Cursor> {
        match self.get_selector(parent, accessor_index) {
            ChildSelector { program: Some(program), .. } => {
                self.list_matched_children(parent, program).first().copied()
            }
            ChildSelector { len: Some(0), .. } => None,
            ChildSelector { start, symbols, .. } => self.find_sibling(self.tree.first_child(parent)?, start, symbols),
        }
    }

    #[inline]
    fn select_children(&self, parent: Cursor, accessor_index: usize) -> ChildSelection {
        let ChildSelector { len, symbols, program, .. } = self.get_selector(parent, accessor_index);
        if let Some(program) = program {
            return ChildSelection::Matched(Box::new(self.list_matched_children(parent, program).into_iter()));
        }
        let (next, remaining_count) = (self.select_child(parent, accessor_index), len.unwrap_or(usize::MAX));
        ChildSelection::Siblings { next, remaining_count, symbols }
    }

    fn find_next_selected(&self, previous: Cursor, symbols: Option<List<Symbol>>) -> Option<Cursor> {
        self.find_sibling(self.tree.next_sibling(previous)?, 0, symbols)
    }
}

/// Returns the cursor of a node that a view wraps.
#[inline(always)]
fn get_cursor<Kind>(node: &SyntaxNode<Kind>) -> Cursor {
    let Element::Symbol(cursor) = node.element else { panic_on_mismatch() };
    cursor
}

#[inline(always)]
fn create_node<Kind>(document: &Document<Kind>, cursor: Cursor) -> SyntaxNode<'_, Kind> {
    SyntaxNode::new(document, Element::Symbol(cursor))
}

/// Applies `wrap` to `node`, if that is a complete node of a rule whose `SyntaxKind` has the index `kind_index`.
#[inline]
pub fn cast<'doc, Kind, T>(
    node: SyntaxNode<'doc, Kind>,
    kind_index: usize,
    wrap: impl FnOnce(SyntaxNode<'doc, Kind>) -> T,
) -> Option<T> {
    let Element::Symbol(cursor) = node.element else { return None };
    let EventKind::Alternative(alternative) = node.document.parse.tree.kind(cursor) else { return None };
    let rule = node.grammar().alternative(alternative).rule;
    (node.grammar().tables.rule_kinds.get(rule.index()).index() == kind_index).then(|| wrap(node))
}

/// Returns the index of the variant of `node` in the enum of its view.
#[inline]
pub fn get_variant_index<Kind>(node: &SyntaxNode<Kind>) -> usize {
    node.document.parse.get_view_form(get_cursor(node)).variant_index
}

/// Returns the child of a `node` whose alternative consists of one rule.
#[inline]
pub fn get_only_child<'doc, Kind>(node: &SyntaxNode<'doc, Kind>) -> SyntaxNode<'doc, Kind> {
    let child = node.document.parse.tree.first_child(get_cursor(node));
    create_node(node.document, child.unwrap_or_else(|| panic_on_mismatch()))
}

/// Returns the child for an accessor of a required item.
#[inline]
pub fn get_child<'doc, Kind>(node: &SyntaxNode<'doc, Kind>, accessor_index: usize) -> SyntaxNode<'doc, Kind> {
    find_child(node, accessor_index, identity).unwrap_or_else(|| panic_on_mismatch())
}

/// Returns the child for an accessor of an optional item.
#[inline]
pub fn find_child<'doc, Kind, T>(
    node: &SyntaxNode<'doc, Kind>,
    accessor_index: usize,
    wrap: impl FnOnce(SyntaxNode<'doc, Kind>) -> T,
) -> Option<T> {
    Some(wrap(create_node(node.document, node.document.parse.select_child(get_cursor(node), accessor_index)?)))
}

/// Returns the children for an accessor of a repeated item.
#[inline]
pub fn iter_children<'doc, Kind, T>(
    node: &SyntaxNode<'doc, Kind>,
    accessor_index: usize,
    wrap: fn(SyntaxNode<'doc, Kind>) -> T,
) -> ViewChildren<'doc, Kind, T> {
    let document = node.document;
    ViewChildren { document, selection: document.parse.select_children(get_cursor(node), accessor_index), wrap }
}

impl<Kind, T> Iterator for ViewChildren<'_, Kind, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let cursor = match &mut self.selection {
            ChildSelection::Siblings { next, remaining_count, symbols } => {
                let cursor = next.take()?;
                *remaining_count -= 1;
                if *remaining_count > 0 {
                    *next = self.document.parse.find_next_selected(cursor, *symbols);
                }
                cursor
            }
            ChildSelection::Matched(cursors) => cursors.next()?,
        };
        Some((self.wrap)(create_node(self.document, cursor)))
    }
}

impl<Kind, T> FusedIterator for ViewChildren<'_, Kind, T> {}

impl<Kind, T> Clone for ViewChildren<'_, Kind, T> {
    fn clone(&self) -> Self {
        ViewChildren { selection: self.selection.clone(), ..*self }
    }
}

/// A list of the remaining children.
impl<Kind, T: fmt::Debug> fmt::Debug for ViewChildren<'_, Kind, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
