//! Parse trees. `pages` stores a tree flat, in post-order, and `cursor` navigates it by `links`. [`Tree`] and `Document` are two
//! interfaces to that one representation.

mod cursor;
mod links;
mod pages;
mod range_min;

pub(crate) use cursor::{Cursor, FlatTree, Slot};
pub(crate) use pages::{Address, Page};

use crate::content::Content;
use crate::error::Quoted;
use crate::grammar::Grammar;
use crate::limits::Limit;
use crate::log::{Event, EventKind};
use crate::source::{Leaves, Source};
use alloc::vec::Vec;
use boxwood_tables::lr::LrTables;
use boxwood_tables::{AlternativeId, RuleId, TokenId};
use core::fmt;
use core::ops::Range;

/// A tree has at most this many events, so that twice the depth of each fits an `i32`.
const MAX_EVENTS: usize = (1 << 30) - 1;

/// The token or the alternative of a [`PostorderNode`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeLabel {
    Token(TokenId),
    Alternative(AlternativeId),
}

/// A node in a post-order walk.
#[derive(Clone, Copy)]
pub(crate) struct PostorderNode {
    pub label: NodeLabel,
    /// The number of its children.
    pub children: usize,
    pub start: usize,
    pub end: usize,
}

/// Builds a tree from a post-order walk, for the engines that write no log.
#[derive(Default)]
pub(crate) struct TreeBuilder {
    events: Vec<Event>,
    /// For each event, the number of nodes that have no parent after it.
    depths: Vec<i32>,
}

impl TreeBuilder {
    /// Adds a node whose children are the last nodes without a parent.
    #[inline]
    pub fn add(&mut self, PostorderNode { label, children, start, end }: PostorderNode) -> Result<(), Limit> {
        check_size(self.events.len() + 1, end)?;
        let kind = match label {
            NodeLabel::Token(token) => EventKind::Token(token),
            NodeLabel::Alternative(alternative) => EventKind::Alternative(alternative),
        };
        self.events.push(Event::new(kind, start, end));
        self.depths.push(self.depths.last().unwrap_or(&0) + 1 - children as i32);
        Ok(())
    }

    pub fn finish<'input, T>(self, grammar: &'static Grammar, source: Source<'input, T>) -> Tree<'input, T> {
        let mut flat = FlatTree::for_forest();
        flat.pages.splice(0..0, [Page::from_depths(self.events, &self.depths)], 0);
        Tree { grammar, flat, source }
    }
}

/// Checks that a tree can store `event_count` events, and offsets up to `end`.
#[inline]
pub(crate) fn check_size(event_count: usize, end: usize) -> Result<(), Limit> {
    if event_count <= MAX_EVENTS && u32::try_from(end).is_ok() { Ok(()) } else { Err(Limit::Length) }
}

/// One parse of an input, made without running any action. `T` is the token type of a grammar with `#[tokens]`.
///
/// ```
/// boxwood::grammar! { mod g; pub sum = sum "+" r"[0-9]" | r"[0-9]"; }
///
/// let tree = g::sum::tree("1+2")?;
/// assert_eq!(tree.to_string(), r#"(sum (sum "1") "+" "2")"#);
/// let spans: Vec<_> = tree.root().children().map(|child| child.span()).collect();
/// assert_eq!(spans, [0..1, 1..2, 2..3]);
/// # Ok::<(), boxwood::Error>(())
/// ```
pub struct Tree<'input, T = ()> {
    pub(crate) grammar: &'static Grammar,
    flat: FlatTree,
    pub(crate) source: Source<'input, T>,
}

impl<'input, T> Tree<'input, T> {
    /// Indexes the `events` of a whole LR parse from the entry point numbered `entry`. They must pass [`check_size`].
    pub(crate) fn from_log(
        grammar: &'static Grammar,
        tables: &'static LrTables,
        entry: u32,
        events: Vec<Event>,
        source: Source<'input, T>,
    ) -> Self {
        let mut flat = FlatTree::for_lr(tables, entry);
        flat.pages.splice(0..0, [Page::from_log(tables, events, 0)], 0);
        Tree { grammar, flat, source }
    }

    /// The node of the entry point.
    pub fn root(&self) -> Node<'_> {
        Node { grammar: self.grammar, flat: &self.flat, leaves: Leaves::of(&self.source), cursor: self.flat.root() }
    }

    /// Returns the nodes in post-order.
    pub(crate) fn visits(&self) -> impl Iterator<Item = PostorderNode> {
        // The ancestors of the next node, each with its next child and the number of its earlier children.
        let (flat, root) = (&self.flat, self.flat.root());
        let mut open = alloc::vec![(root, flat.first_child(root), 0)];
        core::iter::from_fn(move || {
            while let (_, next, count) = open.last_mut()?
                && let Some(child) = *next
            {
                (*next, *count) = (flat.next_sibling(child), *count + 1);
                open.push((child, flat.first_child(child), 0));
            }
            let (cursor, _, children) = open.pop()?;
            let label = match flat.kind(cursor) {
                EventKind::Token(token) => NodeLabel::Token(token),
                EventKind::Alternative(alternative) => NodeLabel::Alternative(alternative),
                _ => unreachable!("only a document has inserted tokens or an unfinished root"),
            };
            let Range { start, end } = flat.pages.span(cursor.address);
            Some(PostorderNode { label, children, start, end })
        })
    }
}

impl<T> Clone for Tree<'_, T> {
    fn clone(&self) -> Self {
        Tree { grammar: self.grammar, flat: self.flat.clone(), source: self.source.clone() }
    }
}

/// A rule or a token in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    grammar: &'static Grammar,
    flat: &'tree FlatTree,
    leaves: Leaves<'tree>,
    cursor: Cursor,
}

impl<'tree> Node<'tree> {
    /// Returns the span in positions of the input, which under `#[tokens]` count tokens.
    #[inline]
    fn positions(&self) -> Range<usize> {
        self.flat.pages.span(self.cursor.address)
    }

    #[inline]
    pub(crate) fn rule_id(&self) -> Option<RuleId> {
        let EventKind::Alternative(alternative) = self.flat.kind(self.cursor) else { return None };
        Some(self.grammar.alternative(alternative).rule)
    }

    /// The number of the node's token or alternative in the compiled grammar.
    #[doc(hidden)]
    pub fn label_number(&self) -> u32 {
        match self.flat.kind(self.cursor) {
            EventKind::Token(TokenId(number)) | EventKind::Alternative(AlternativeId(number)) => number,
            _ => unreachable!("only a document has inserted tokens or an unfinished root"),
        }
    }

    /// The rule's name, or `None` for a token.
    #[inline]
    pub fn rule(&self) -> Option<&'tree str> {
        self.rule_id().map(|rule| self.grammar.rule_name(rule))
    }

    /// The token's spelling, as in [`Error::expected`](crate::Error::expected), or `None` for a rule.
    pub fn token(&self) -> Option<&'tree str> {
        let EventKind::Token(token) = self.flat.kind(self.cursor) else { return None };
        Some(self.grammar.token_name(token))
    }

    pub(crate) fn content(&self) -> Option<Content<'tree>> {
        self.leaves.content(self.positions(), self.rule_id().is_none())
    }

    /// The text of the span, or `None` if the input was not text. On a path, a token's text is its edge's label.
    pub fn text(&self) -> Option<&'tree str> {
        self.content()?.text()
    }

    /// The bytes of the span, or `None` if the input was neither bytes nor text.
    pub fn bytes(&self) -> Option<&'tree [u8]> {
        self.content().map(Content::bytes)
    }

    /// From the first token's start to the last token's end. An empty match sits at the previous token's end.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.leaves.span(self.positions())
    }

    /// The tokens and rules that this rule matched, with options, groups and lists flattened.
    #[inline(always)]
    pub fn children(&self) -> impl Iterator<Item = Node<'tree>> + Clone + use<'tree> {
        let parent = *self;
        self.flat.children(self.cursor).map(move |cursor| Node { cursor, ..parent })
    }
}

/// As `(sum (sum "1") "+" "2")`. A token without text shows its name.
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        let mut next = Some(*self);
        loop {
            match next.map(|node| (node, node.rule(), node.bytes())) {
                Some((node, Some(rule), _)) => {
                    write!(f, "({rule}")?;
                    open.push(node.children());
                }
                Some((_, None, Some(bytes))) => write!(f, "{}", Quoted(bytes))?,
                Some((node, None, None)) => f.write_str(node.token().unwrap_or_default())?,
                None => {
                    f.write_str(")")?;
                    open.pop();
                }
            }
            let Some(siblings) = open.last_mut() else { return Ok(()) };
            next = siblings.next();
            f.write_str(if next.is_some() { " " } else { "" })?;
        }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T> fmt::Display for Tree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl<T> fmt::Debug for Tree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
