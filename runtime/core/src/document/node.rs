//! The public cursor into a document's tree.

use super::Document;
use super::syntax::{Children, Element};
use crate::error::excerpt;
use crate::grammar::Grammar;
use crate::log::{EventKind, Trivia};
use boxwood_tables::{RuleId, TokenId};
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

/// An outline indents no further than this, so that its size stays linear.
const MAX_INDENT: usize = 64;

/// A rule, a token, skipped text or deleted text in a [`Document`]. It equals only itself.
///
/// Children tile their parent, so the texts of the leaves, in order, are the whole text.
pub struct SyntaxNode<'doc, Kind> {
    pub(super) document: &'doc Document<Kind>,
    pub(super) element: Element,
}

/// What a [`SyntaxNode`] is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Category {
    /// A rule or a token.
    Symbol(EventKind),
    Skip(TokenId),
    ByteOrderMark,
    Deleted,
}

impl<'doc, Kind> SyntaxNode<'doc, Kind> {
    pub(super) fn new(document: &'doc Document<Kind>, element: Element) -> Self {
        SyntaxNode { document, element }
    }

    pub(super) fn grammar(&self) -> &'static Grammar {
        self.document.parse.language.tables.grammar
    }

    #[inline]
    fn category(&self) -> Category {
        let tree = &self.document.parse.tree;
        match self.element {
            Element::Symbol(cursor) => Category::Symbol(tree.kind(cursor)),
            Element::Trivia(address) => match tree.pages.trivia(address).token {
                Trivia::BYTE_ORDER_MARK => Category::ByteOrderMark,
                Trivia::DELETED => Category::Deleted,
                skip => Category::Skip(skip),
            },
        }
    }

    fn rule_id(&self) -> Option<RuleId> {
        match self.category() {
            Category::Symbol(EventKind::Alternative(alternative)) => Some(self.grammar().alternative(alternative).rule),
            Category::Symbol(EventKind::Unfinished(rule)) => Some(rule),
            _ => None,
        }
    }

    fn token_id(&self) -> Option<TokenId> {
        if let Category::Symbol(EventKind::Token(token) | EventKind::Inserted(token)) = self.category() {
            Some(token)
        } else {
            None
        }
    }

    /// The variant of a rule, a named token or a named skip.
    pub fn kind(&self) -> Option<Kind> {
        let kind = match self.category() {
            Category::Symbol(EventKind::Token(token) | EventKind::Inserted(token)) | Category::Skip(token) => {
                self.grammar().token_form(token).kind?
            }
            _ => self.grammar().tables.rule_kinds.get(self.rule_id()?.index()),
        };
        Some((self.document.kind_of)(kind.index()))
    }

    /// The name of a rule.
    pub fn rule(&self) -> Option<&'doc str> {
        self.rule_id().map(|rule| self.grammar().rule_name(rule))
    }

    /// The spelling of a token, as in [`Error::expected`](crate::Error::expected). A skip is no token.
    pub fn token(&self) -> Option<&'doc str> {
        self.token_id().map(|token| self.grammar().token_name(token))
    }

    /// The span in bytes. Only the root's span has skipped or deleted text at its ends.
    pub fn span(&self) -> Range<usize> {
        self.document.syntax().span(self.element)
    }

    /// The text of the span.
    pub fn text(&self) -> &'doc str {
        &self.document.text()[self.span()]
    }

    /// The innermost label of the item that the node has matched in its parent. A list's separator has none.
    pub fn label(&self) -> Option<&'doc str> {
        let Element::Symbol(cursor) = self.element else { return None };
        Some(self.grammar().name(self.document.parse.find_label(cursor)?))
    }

    /// The name after the `=>` of a rule's alternative.
    pub fn variant(&self) -> Option<&'doc str> {
        let Category::Symbol(EventKind::Alternative(alternative)) = self.category() else { return None };
        Some(self.grammar().name(self.grammar().alternative_form(alternative).variant?))
    }

    /// The parent, or `None` for the root.
    pub fn parent(&self) -> Option<Self> {
        Some(SyntaxNode { element: Element::Symbol(self.document.syntax().parent(self.element)?), ..*self })
    }

    /// The next child of the node's parent.
    pub fn next_sibling(&self) -> Option<Self> {
        Some(SyntaxNode { element: self.document.syntax().next_sibling(self.element)?, ..*self })
    }

    /// The previous child of the node's parent.
    pub fn prev_sibling(&self) -> Option<Self> {
        Some(SyntaxNode { element: self.document.syntax().previous_sibling(self.element)?, ..*self })
    }

    /// The children from left to right, with options, groups and lists flattened, and with the text between them.
    #[inline(always)]
    pub fn children(&self) -> impl Iterator<Item = SyntaxNode<'doc, Kind>> + Clone + use<'doc, Kind> {
        ChildNodes { document: self.document, children: self.document.syntax().start_children(self.element) }
    }

    /// The node itself and all its descendants, in preorder.
    pub fn descendants(&self) -> impl Iterator<Item = SyntaxNode<'doc, Kind>> + Clone + use<'doc, Kind> {
        let document = self.document;
        document.syntax().descendants(self.element).map(move |(element, _)| SyntaxNode { document, element })
    }

    /// Whether the node is skipped text or a byte-order mark.
    pub fn is_skip(&self) -> bool {
        matches!(self.category(), Category::Skip(_) | Category::ByteOrderMark)
    }

    /// Whether the node is text that a repair has deleted, or that lies beyond a limit. Such a node is a leaf.
    pub fn is_error(&self) -> bool {
        self.category() == Category::Deleted
    }

    /// Whether a repair has inserted the node: a token, or a rule that has such a token and no text.
    pub fn is_missing(&self) -> bool {
        self.span().is_empty()
            && self.descendants().any(|node| matches!(node.category(), Category::Symbol(EventKind::Inserted(_))))
    }

    /// Writes the node's line of an outline.
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(label) = self.label() {
            write!(f, "{label}: ")?;
        }
        let (span, grammar) = (self.span(), self.grammar());
        match self.category() {
            Category::Symbol(EventKind::Inserted(token)) => {
                return write!(f, "missing {} {span:?}", grammar.token_name(token));
            }
            Category::Symbol(EventKind::Token(token)) if grammar.token_name(token).starts_with('"') => {
                return write!(f, "{} {span:?}", grammar.token_name(token));
            }
            Category::Symbol(EventKind::Token(token)) => write!(f, "{} {span:?}", grammar.token_name(token))?,
            Category::Symbol(_) => write!(f, "{} {span:?}", self.rule().unwrap_or_default())?,
            Category::Skip(token) if grammar.token_form(token).kind.is_some() => {
                write!(f, "{} {span:?}", grammar.token_name(token))?;
            }
            Category::Skip(_) | Category::ByteOrderMark => write!(f, "skip {span:?}")?,
            Category::Deleted => write!(f, "error {span:?}")?,
        }
        match self.variant() {
            Some(variant) => write!(f, " => {variant}"),
            None if self.rule_id().is_some() => Ok(()),
            None => write!(f, " {}", excerpt(self.text())),
        }
    }
}

/// The iterator of [`SyntaxNode::children`]. As a closure, its `next` would not be inlined.
struct ChildNodes<'doc, Kind> {
    document: &'doc Document<Kind>,
    children: Children,
}

impl<'doc, Kind> Iterator for ChildNodes<'doc, Kind> {
    type Item = SyntaxNode<'doc, Kind>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some(SyntaxNode::new(self.document, self.document.syntax().next_child(&mut self.children)?))
    }
}

impl<Kind> Clone for ChildNodes<'_, Kind> {
    fn clone(&self) -> Self {
        ChildNodes { document: self.document, children: self.children.clone() }
    }
}

impl<Kind> Clone for SyntaxNode<'_, Kind> {
    fn clone(&self) -> Self {
        SyntaxNode { ..*self }
    }
}

impl<Kind> PartialEq for SyntaxNode<'_, Kind> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.document, other.document) && self.element == other.element
    }
}

impl<Kind> Eq for SyntaxNode<'_, Kind> {}

impl<Kind> Hash for SyntaxNode<'_, Kind> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.element.hash(hasher);
    }
}

/// An indented outline, with a line for each node. Its form may change between releases.
impl<Kind> fmt::Display for SyntaxNode<'_, Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (element, depth) in self.document.syntax().descendants(self.element) {
            write!(f, "{:1$}", "", 2 * MAX_INDENT.min(depth as usize))?;
            SyntaxNode { element, ..*self }.describe(f)?;
            f.write_str("\n")?;
        }
        Ok(())
    }
}

/// The first line of the outline.
impl<Kind> fmt::Debug for SyntaxNode<'_, Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe(f)
    }
}
