//! Finds the label of a child. Usually its symbol determines it. Otherwise all children are matched against the
//! parent's alternative.
//!
//! Matching for each child would be quadratic in a long list, so the labels of a long rule's children are stored.

use super::parse::DocumentParse;
use crate::actions::batch::Command;
use crate::actions::branch_trace::BranchTracer;
use crate::log::EventKind;
use crate::tree::{Address, Cursor};
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::Table;
use boxwood_tables::grammar::{AlternativeForm, Instruction, NameId, Symbol, Tag};
use boxwood_tables::tree::NodeRole;
use core::iter::successors;
use core::ops::Range;

/// A rule is long if it spans more bytes than this, or starts in an earlier page.
const MAX_SHORT_RULE_LEN: u32 = 256;

impl DocumentParse {
    /// Returns the label of `child` in the alternative of its parent.
    pub fn find_label(&self, child: Cursor) -> Option<NameId> {
        let (symbol, parent) = (self.symbol(child)?, self.tree.parent(child)?);
        let form = self.form(parent)?;
        let program = self.language.tables.grammar.tables.lists.get(form.labels?);
        if form.has_costly_labels && !parent.is_elided() && self.is_long(parent.address) {
            let (page, index) = (child.address.page(), child.address.index());
            return Tag((*self.segments[page].data.labels.get(index)?).into()).label();
        }
        let mut tags = program.iter().zip(program.iter().skip(1)).filter_map(|pair| match pair {
            (Instruction::Child(other), Instruction::Tag(tag)) if other == symbol => Some(tag),
            _ => None,
        });
        let first = tags.next()?;
        if tags.all(|tag| tag == first) {
            return first.label();
        }
        self.match_children(parent, program).iter().find(|(cursor, _)| *cursor == child)?.1.label()
    }

    /// Stores the labels in the long rules that end in `pages`, or have a child there.
    pub fn store_labels(&mut self, pages: Range<usize>) {
        if !self.language.tables.grammar.tables.has_costly_labels.get() {
            return;
        }
        let (tree, stored) = (&self.tree, &self.tree.pages);
        let is_rule = |address: &Address| tree.shape(*address).is_some_and(|it| matches!(it.role, NodeRole::Rule(_)));
        let long = pages.clone().flat_map(|page| stored.iter_longer_than(page, MAX_SHORT_RULE_LEN));
        let mut parents: Vec<Cursor> = long.filter(is_rule).map(Cursor::stored).collect();
        // The symbols that `pages` leave on the stack have their parents in later pages.
        let last = Address::new(pages.end - 1, stored.event_count(pages.end - 1) - 1);
        let symbols = successors(Some(last), |&address| stored.find_previous(address, 2 * stored.depth(address) - 1));
        let symbols = symbols.take_while(|address| address.page() >= pages.start);
        parents.extend(symbols.filter_map(|address| tree.find_owner(tree.find_slot(address)?)));
        parents.dedup();
        for parent in parents {
            let Some(program) = self.form(parent).filter(|form| form.has_costly_labels).and_then(|form| form.labels)
            else {
                continue;
            };
            for (child, tag) in self.match_children(parent, self.language.tables.grammar.tables.lists.get(program)) {
                self.store_label(child.address, tag.0 as u16);
            }
        }
    }

    fn store_label(&mut self, address: Address, label: u16) {
        let (page, index) = (address.page(), address.index());
        let data = &mut self.segments[page].data;
        if data.labels.get(index).copied().unwrap_or(0) != label {
            let labels = &mut Arc::make_mut(data).labels;
            labels.resize(self.tree.pages.event_count(page), 0);
            labels[index] = label;
        }
    }

    fn is_long(&self, address: Address) -> bool {
        let pages = &self.tree.pages;
        pages.stored_start(address).is_none_or(|start| pages.end(address) - start > MAX_SHORT_RULE_LEN as usize)
    }

    fn form(&self, rule: Cursor) -> Option<AlternativeForm> {
        let EventKind::Alternative(alternative) = self.tree.kind(rule) else { return None };
        Some(self.language.tables.grammar.alternative_form(alternative))
    }

    #[inline(always)]
    pub fn symbol(&self, cursor: Cursor) -> Option<Symbol> {
        match self.tree.kind(cursor) {
            EventKind::Alternative(id) => Some(Symbol::Rule(self.language.tables.grammar.alternative(id).rule)),
            EventKind::Token(token) | EventKind::Inserted(token) => Some(Symbol::Token(token)),
            EventKind::Reduction(_) | EventKind::Unfinished(_) => None,
        }
    }

    /// Returns each child of `parent` with the tag that `program` gives it.
    pub fn match_children(&self, parent: Cursor, program: Table<Instruction>) -> Vec<(Cursor, Tag)> {
        let children: Vec<Cursor> = match parent.is_elided() {
            true => self.tree.children(parent).collect(),
            false => self.tree.search_children(parent.address).collect(),
        };
        let (mut finder, mut commands) = (BranchTracer::default(), Vec::new());
        finder.children.extend(children.iter().filter_map(|&child| self.symbol(child)));
        finder.append(program, &mut commands);
        let tags =
            commands.iter().rev().filter_map(|command| if let Command::Tag(tag) = command { Some(*tag) } else { None });
        children.into_iter().zip(tags).collect()
    }
}
