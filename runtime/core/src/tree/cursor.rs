//! Navigates the tree that users see, which differs from the stored events in two ways.
//!
//! The helper productions of EBNF have events but no nodes: their children belong to the enclosing rule. Elided unit
//! productions have nodes but no events: they are restored from the nonterminal that the parent's production expects
//! and the nonterminal that is stored.
//!
//! ```text
//! call = NAME "(" value ** "," ")";   value = atom;   atom = NUM;
//!
//! stored    (call NAME "(" (list (atom NUM) "," (atom NUM)) ")")
//! visible   (call NAME "(" (value (atom NUM)) "," (value (atom NUM)) ")")
//! ```
//!
//! A step follows a link if the page has one. Otherwise it searches the depths, from one [`Slot`] to the next.

use super::links::{Elision, Link, Links};
use super::pages::{Address, Pages};
use crate::log::EventKind;
use boxwood_tables::List;
use boxwood_tables::lr::{LrTables, NonterminalId};
use boxwood_tables::tree::{NodeRole, NodeShape};
use core::iter::successors;

/// A visible node: the event at `address`, or one of the elided nodes directly above that event.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cursor {
    pub address: Address,
    elided: Elision,
}

impl Cursor {
    /// Returns the node of the event at `address`, which must be no helper.
    pub fn stored(address: Address) -> Cursor {
        Cursor { address, elided: Elision::new(None) }
    }

    pub fn is_elided(self) -> bool {
        self.elided.node().is_some()
    }
}

/// A position on the right side of a stored event's production. It caches what each step to a sibling needs.
#[derive(Clone, Copy)]
pub struct Slot {
    parent: Address,
    index: i32,
    /// The number of symbols on that right side.
    count: i32,
    parent_depth: i32,
    /// Whether `parent` is an event of a list helper.
    is_in_list: bool,
    /// `NodeShape::expected` of the parent, if that is a reduction.
    expected: Option<List<Option<NonterminalId>>>,
}

/// The outermost node in a slot.
#[derive(Clone, Copy)]
pub struct Child {
    pub cursor: Cursor,
    pub slot: Slot,
}

/// The tree behind both `Tree` and `Document`.
#[derive(Clone)]
pub struct FlatTree {
    pub pages: Pages,
    /// `None` for a tree from a forest, which has no `Reduction` event.
    tables: Option<&'static LrTables>,
    /// The nonterminal of the entry point, which is expected at the root.
    root_symbol: Option<NonterminalId>,
}

impl FlatTree {
    /// Returns a tree without pages, for a parse from the entry point numbered `entry`.
    pub fn for_lr(tables: &'static LrTables, entry: u32) -> FlatTree {
        let root_symbol = Some(tables.entry_symbols.get(entry as usize));
        FlatTree { pages: Pages::default(), tables: Some(tables), root_symbol }
    }

    /// Returns a tree without pages, for nodes from a forest.
    pub fn for_forest() -> FlatTree {
        FlatTree { pages: Pages::default(), tables: None, root_symbol: None }
    }

    /// Returns the shape of a `Reduction` event.
    #[inline(always)]
    pub fn shape(&self, address: Address) -> Option<NodeShape> {
        let EventKind::Reduction(production) = self.pages.kind(address) else { return None };
        Some(self.tables?.node_shape(production))
    }

    #[inline(always)]
    fn role(&self, address: Address) -> Option<NodeRole> {
        Some(self.shape(address)?.role)
    }

    /// Returns what a node is. A rule is an `Alternative` or `Unfinished`, never a `Reduction`.
    #[inline(always)]
    pub fn kind(&self, cursor: Cursor) -> EventKind {
        let role = match (self.tables, cursor.elided.node()) {
            (Some(tables), Some(id)) => Some(tables.elided_nodes.get(id.index()).role),
            _ => self.role(cursor.address),
        };
        if let Some(NodeRole::Rule(alternative)) = role {
            EventKind::Alternative(alternative)
        } else {
            self.pages.kind(cursor.address)
        }
    }

    pub fn root(&self) -> Cursor {
        let address = self.pages.last();
        let find_elided = || self.tables?.find_elided_node(self.root_symbol?, self.shape(address)?.lhs);
        Cursor { address, elided: Elision::new(find_elided()) }
    }

    /// Returns the outermost node in `slot`, which the event at `address` fills. `shape` is that of the event.
    #[inline(always)]
    fn make_child(&self, slot: Slot, address: Address, shape: Option<NodeShape>) -> Child {
        let mut elided = None;
        if let (Some(shape), Some(expected), Some(tables)) = (shape, slot.expected, self.tables) {
            let expected = tables.lists.get(expected).get(slot.index as usize);
            elided = tables.find_elided_node(expected.unwrap_or(shape.lhs), shape.lhs);
        }
        Child { cursor: Cursor { address, elided: Elision::new(elided) }, slot }
    }

    /// Returns the first slot of the event at `parent`.
    #[inline(always)]
    fn first_slot(&self, parent: Address) -> Slot {
        let (count, parent_depth) = (self.pages.child_count(parent), self.pages.depth(parent));
        let (is_in_list, expected) = match self.shape(parent) {
            Some(shape) => (matches!(shape.role, NodeRole::ListStart | NodeRole::ListExtension), Some(shape.expected)),
            None => (false, None),
        };
        Slot { parent, index: 0, count, parent_depth, is_in_list, expected }
    }

    /// Returns the position after the last slot of the event at `parent`.
    fn end_slot(&self, parent: Address) -> Slot {
        let slot = self.first_slot(parent);
        Slot { index: slot.count, ..slot }
    }

    /// Returns the slot that the event at `address` fills, or `None` for the last event.
    #[inline]
    pub fn find_slot(&self, address: Address) -> Option<Slot> {
        self.find_slot_above(address, 1)
    }

    /// Returns the slot that the whole list fills, given one of its events.
    fn find_list_slot(&self, address: Address) -> Option<Slot> {
        self.find_slot_above(address, 0)
    }

    /// `key_offset` is 0 to pass over the list extensions at the depth of `address`, and 1 to stop at them.
    #[inline]
    fn find_slot_above(&self, address: Address, key_offset: i32) -> Option<Slot> {
        let depth = self.pages.depth(address);
        let slot = self.first_slot(self.pages.find_next(address, 2 * depth + key_offset)?);
        Some(Slot { index: depth - slot.parent_depth, ..slot })
    }

    /// Returns the event that fills `slot`.
    #[inline(always)]
    fn find_event(&self, slot: Slot) -> Option<Address> {
        self.pages.find_previous(slot.parent, 2 * (slot.parent_depth + slot.index) + 1)
    }

    /// Returns the first node in `slot` or after it among the children of its rule. `slot` may be one past the last of
    /// its event.
    #[inline]
    fn find_from(&self, slot: Slot) -> Option<Child> {
        if slot.index < slot.count {
            let address = self.find_event(slot)?;
            let shape = self.shape(address);
            if shape.is_none_or(|shape| matches!(shape.role, NodeRole::Rule(_))) {
                return Some(self.make_child(slot, address, shape));
            }
        } else if !slot.is_in_list {
            return None;
        }
        self.find_through_helpers(slot)
    }

    /// The case of [`FlatTree::find_from`] in which `slot` holds a helper, or is the end of a list's event.
    fn find_through_helpers(&self, mut slot: Slot) -> Option<Child> {
        loop {
            if slot.index == slot.count {
                // No slot follows a rule's last, or a tail.
                slot = self.find_slot(slot.is_in_list.then_some(slot.parent)?)?;
                slot.index += 1;
                continue;
            }
            let address = self.find_event(slot)?;
            let shape = self.shape(address);
            slot = match shape.map(|shape| shape.role) {
                None | Some(NodeRole::Rule(_)) => return Some(self.make_child(slot, address, shape)),
                Some(NodeRole::ListExtension) => {
                    self.find_slot(self.pages.find_previous(address, 2 * self.pages.depth(address))?)?
                }
                Some(NodeRole::ListStart | NodeRole::Tail) => self.first_slot(address),
            };
        }
    }

    /// Returns the last node before `slot` among the children of its rule. `slot` may be one past the last of its event.
    pub fn find_before(&self, mut slot: Slot) -> Option<Child> {
        loop {
            if slot.index == 0 {
                slot = match self.role(slot.parent)? {
                    NodeRole::Rule(_) => return None,
                    NodeRole::Tail => self.find_slot(slot.parent)?,
                    NodeRole::ListStart | NodeRole::ListExtension => self.find_list_slot(slot.parent)?,
                };
                continue;
            }
            slot.index -= 1;
            let mut address = self.find_event(slot)?;
            match self.role(address) {
                None | Some(NodeRole::Rule(_)) => return Some(self.make_child(slot, address, self.shape(address))),
                Some(NodeRole::Tail) => {
                    let before = self.pages.skip_tails(self.tables?, address, false);
                    address = address.with_index(before.map_or(0, |it| it.index() + 1));
                }
                Some(_) => {}
            }
            slot = self.end_slot(address);
        }
    }

    /// Returns the first node after `slot` among the children of its rule.
    #[inline]
    pub fn find_after(&self, slot: Slot) -> Option<Child> {
        self.find_from(Slot { index: slot.index + 1, ..slot })
    }

    /// Returns the rule that has the nodes in `slot` as children.
    #[inline]
    pub fn find_owner(&self, slot: Slot) -> Option<Cursor> {
        let mut parent = slot.parent;
        loop {
            parent = match self.role(parent) {
                None | Some(NodeRole::Rule(_)) => return Some(Cursor::stored(parent)),
                Some(NodeRole::Tail) => self.pages.skip_tails(self.tables?, parent, true)?,
                Some(_) => self.find_list_slot(parent)?.parent,
            };
        }
    }

    /// Returns the only child of an elided node, or `None` if the node is stored.
    #[inline(always)]
    fn elided_child(&self, cursor: Cursor) -> Option<Cursor> {
        let id = cursor.elided.node()?;
        Some(Cursor { elided: Elision::new(self.tables?.elided_nodes.get(id.index()).child), ..cursor })
    }

    /// Returns the children of `parent` without computing links, which would slow the construction of a document.
    pub fn search_children(&self, parent: Address) -> impl Iterator<Item = Cursor> {
        successors(self.find_from(self.first_slot(parent)), |child| self.find_after(child.slot)).map(|it| it.cursor)
    }

    #[inline(always)]
    pub fn first_child(&self, parent: Cursor) -> Option<Cursor> {
        self.elided_child(parent).or_else(|| {
            let links = self.pages.links(self.tables, parent.address);
            match links[parent.address.index()].first_child {
                Link::UNKNOWN => self.search_first_child(parent.address),
                link => follow_link(links, parent.address, link),
            }
        })
    }

    #[inline(never)]
    fn search_first_child(&self, parent: Address) -> Option<Cursor> {
        self.search_children(parent).next()
    }

    pub fn last_child(&self, parent: Cursor) -> Option<Cursor> {
        self.elided_child(parent).or_else(|| Some(self.find_before(self.end_slot(parent.address))?.cursor))
    }

    #[inline(always)]
    pub fn next_sibling(&self, cursor: Cursor) -> Option<Cursor> {
        let links = self.pages.links(self.tables, cursor.address);
        let own = &links[cursor.address.index()];
        match own.next_sibling {
            Link::UNKNOWN => self.search_next_sibling(cursor),
            link => follow_link(links, cursor.address, link).filter(|_| cursor.elided == own.elided),
        }
    }

    #[inline(never)]
    fn search_next_sibling(&self, cursor: Cursor) -> Option<Cursor> {
        Some(self.find_after(self.locate(cursor)?)?.cursor)
    }

    /// Returns the address of the first trivia after the event at `address`. It may be one past the last of the page.
    #[inline(always)]
    pub fn next_trivia(&self, address: Address) -> Address {
        address.with_index(self.pages.links(self.tables, address)[address.index()].trivia_count as usize)
    }

    pub fn previous_sibling(&self, cursor: Cursor) -> Option<Cursor> {
        Some(self.find_before(self.locate(cursor)?)?.cursor)
    }

    /// Returns the outermost node above the event at `address`, unless that event is the last.
    #[inline]
    fn find_outermost(&self, address: Address) -> Option<Child> {
        Some(self.make_child(self.find_slot(address)?, address, self.shape(address)))
    }

    /// Returns the slot of `cursor`, or `None` for the root and for the child of an elided node.
    #[inline]
    fn locate(&self, cursor: Cursor) -> Option<Slot> {
        Some(self.find_outermost(cursor.address).filter(|it| it.cursor == cursor)?.slot)
    }

    #[inline]
    pub fn parent(&self, cursor: Cursor) -> Option<Cursor> {
        let address = cursor.address;
        let own = &self.pages.links(self.tables, address)[address.index()];
        let outermost = match own.parent {
            Link::UNKNOWN => match self.find_outermost(address) {
                Some(child) if child.cursor == cursor => return self.find_owner(child.slot),
                child => child.map_or_else(|| self.root(), |child| child.cursor),
            },
            Link(index) if cursor.elided == own.elided => {
                return Some(Cursor::stored(address.with_index(index as usize)));
            }
            _ => Cursor { address, elided: own.elided },
        };
        successors(Some(outermost), |&node| self.elided_child(node)).take_while(|&node| node != cursor).last()
    }

    #[inline(always)]
    pub fn children(&self, parent: Cursor) -> Siblings<'_> {
        Siblings { tree: self, next: self.first_child(parent) }
    }
}

/// Returns the outermost node at `link`, which is one of the `links` of the page of `address`.
#[inline(always)]
fn follow_link(links: &[Links], address: Address, Link(index): Link) -> Option<Cursor> {
    Some(Cursor { address: address.with_index(index as usize), elided: links.get(index as usize)?.elided })
}

/// An iterator over a node and its later siblings.
#[derive(Clone)]
pub struct Siblings<'a> {
    tree: &'a FlatTree,
    next: Option<Cursor>,
}

impl Iterator for Siblings<'_> {
    type Item = Cursor;

    #[inline(always)]
    fn next(&mut self) -> Option<Cursor> {
        let cursor = self.next?;
        self.next = self.tree.next_sibling(cursor);
        Some(cursor)
    }
}
