//! The links between the visible nodes of one page, which turn a step of a walk into one load.
//!
//! They are computed when a page is first navigated. A link is stored only if the events of the page determine it, so it
//! stays valid in every document that shares the page. The cursor searches for the others.

use crate::log::{Event, EventKind, Trivia};
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::lr::{LrTables, NonterminalId};
use boxwood_tables::tree::{ElidedNodeId, NodeRole};
use core::num::NonZeroU32;

/// The index of an event in the same page, [`Link::NONE`] or [`Link::UNKNOWN`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link(pub u32);

impl Link {
    /// There is no such node.
    pub const NONE: Link = Link(u32::MAX - 1);
    /// The target depends on another page.
    pub const UNKNOWN: Link = Link(u32::MAX);
}

/// The links of a token or a rule. They ignore elided nodes.
#[derive(Clone, Copy)]
pub struct Links {
    pub first_child: Link,
    pub next_sibling: Link,
    pub parent: Link,
    /// The number of the page's trivia that start before the end of the event.
    pub trivia_count: u32,
    /// The outermost elided node above the event. It is known if the event's parent or a link to the event is.
    pub elided: Elision,
}

/// An `Option<ElidedNodeId>` in one word, so that an optional cursor fits two registers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Elision(NonZeroU32);

impl Elision {
    #[inline(always)]
    pub fn new(node: Option<ElidedNodeId>) -> Elision {
        Elision(NonZeroU32::MIN.saturating_add(node.map_or(0, |node| node.0 + 1)))
    }

    #[inline(always)]
    pub fn node(self) -> Option<ElidedNodeId> {
        self.0.get().checked_sub(2).map(ElidedNodeId)
    }
}

/// The visible nodes that one symbol on the parser's stack stands for, as a list through `next_sibling`.
#[derive(Clone, Copy)]
struct SiblingRun {
    first: Link,
    last: Link,
    /// False if the run starts in an earlier page.
    is_complete: bool,
    /// The nonterminal, if the symbol is a rule.
    nonterminal: Option<NonterminalId>,
}

/// Returns the links of each event, given each with the number of symbols that it pops.
pub fn build_links(
    tables: Option<&LrTables>,
    events: impl ExactSizeIterator<Item = (Event, usize)>,
    trivia: &[Trivia],
) -> Box<[Links]> {
    let (mut links, mut stack) = (Vec::<Links>::with_capacity(events.len()), Vec::<SiblingRun>::with_capacity(64));
    let mut trivia_count = 0;
    for (event, child_count) in events {
        while trivia.get(trivia_count as usize).is_some_and(|trivia| trivia.start < event.end) {
            trivia_count += 1;
        }
        let link = Link(links.len() as u32);
        let shape = match (event.kind(), tables) {
            (EventKind::Reduction(production), Some(tables)) => Some(tables.node_shape(production)),
            _ => None,
        };
        let missing_count = child_count.saturating_sub(stack.len());
        let mut run =
            SiblingRun { first: Link::NONE, last: Link::NONE, is_complete: missing_count == 0, nonterminal: None };
        let kept_count = stack.len() + missing_count - child_count;
        for (index, child) in stack[kept_count..].iter().enumerate() {
            run.is_complete &= child.is_complete;
            if let (Some(stored), Some(shape), Some(tables)) = (child.nonterminal, shape, tables)
                && let Some(expected) = tables.lists.get(shape.expected).get(missing_count + index)
            {
                links[child.first.0 as usize].elided = Elision::new(tables.find_elided_node(expected, stored));
            }
            if child.first != Link::NONE {
                *links.get_mut(run.last.0 as usize).map_or(&mut run.first, |last| &mut last.next_sibling) = child.first;
                run.last = child.last;
            }
        }
        stack.truncate(kept_count);
        let first_child = if run.is_complete { run.first } else { Link::UNKNOWN };
        if shape.is_none_or(|shape| matches!(shape.role, NodeRole::Rule(_))) {
            if let Some(last) = links.get_mut(run.last.0 as usize) {
                last.next_sibling = Link::NONE;
            }
            while let Some(child) = links.get_mut(run.first.0 as usize) {
                (child.parent, run.first) = (link, child.next_sibling);
            }
            run = SiblingRun { first: link, last: link, is_complete: true, nonterminal: shape.map(|shape| shape.lhs) };
        }
        stack.push(run);
        let elided = Elision::new(None);
        links.push(Links { first_child, next_sibling: Link::UNKNOWN, parent: Link::UNKNOWN, trivia_count, elided });
    }
    links.into()
}
