//! The public view of a forest's nodes and their derivations.

use super::comparator::Labeling;
use super::derivations::Derivations;
use super::sppf::{NodeKind, NodeRef, Sppf};
use crate::content::Content;
use crate::grammar::Grammar;
use crate::source::Leaves;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::grammar::Symbol;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

/// A rule or a token in a [`Forest`](super::Forest), shared by all the trees that have it. It equals only itself.
///
/// One rule and span may be several nodes, as under precedence, each with the derivations that its context allows.
///
/// ```
/// boxwood::grammar! { #[engine(gll)] mod g; pub diff = diff "-" diff | r"[0-9]"; }
///
/// let forest = g::diff::forest("8-3-2")?;
/// let mut splits: Vec<Vec<&str>> = Vec::new();
/// for reading in forest.root().readings() {
///     assert_eq!(reading.alternative(), 0);
///     splits.push(reading.children().filter_map(|child| child.text()).collect());
/// }
/// splits.sort();
/// assert_eq!(splits, [["8", "-", "3-2"], ["8-3", "-", "2"]]);
/// # Ok::<(), boxwood::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ForestNode<'forest> {
    grammar: &'static Grammar,
    sppf: &'forest Sppf,
    leaves: Leaves<'forest>,
    node: NodeRef,
}

impl<'forest> ForestNode<'forest> {
    pub(super) fn new(grammar: &'static Grammar, sppf: &'forest Sppf, leaves: Leaves<'forest>, node: NodeRef) -> Self {
        ForestNode { grammar, sppf, leaves, node }
    }

    pub(super) fn rule_name(&self) -> Option<&'static str> {
        let Symbol::Rule(rule) = self.grammar.symbol(self.sppf, self.node)? else { return None };
        Some(self.grammar.rule_name(rule))
    }

    /// The rule's name, or `None` for a token.
    pub fn rule(&self) -> Option<&'forest str> {
        self.rule_name()
    }

    /// The token's spelling, as in [`Error::expected`](crate::Error::expected), or `None` for a rule.
    pub fn token(&self) -> Option<&'forest str> {
        let NodeKind::Leaf(leaf) = self.node.kind() else { return None };
        Some(self.grammar.token_name(self.sppf.leaves[leaf.index()].token))
    }

    pub(super) fn content(&self) -> Option<Content<'forest>> {
        self.leaves.content(self.sppf.positions(self.node), matches!(self.node.kind(), NodeKind::Leaf(_)))
    }

    /// The text of the span, or `None` if the input was not text.
    pub fn text(&self) -> Option<&'forest str> {
        self.content()?.text()
    }

    /// The bytes of the span, or `None` if the input was neither bytes nor text.
    pub fn bytes(&self) -> Option<&'forest [u8]> {
        self.content().map(Content::bytes)
    }

    /// From the first token's start to the last token's end. An empty match sits at the previous token's end.
    pub fn span(&self) -> Range<usize> {
        self.leaves.span(self.sppf.positions(self.node))
    }

    /// The derivations of this rule, generated lazily, earlier alternatives first. A token has none.
    ///
    /// If a repetition of empty rules makes them infinite, only the acyclic ones are returned. Where a rule derives itself,
    /// a node is among its own descendants, so a traversal should keep a set of visited nodes.
    pub fn readings(&self) -> impl Iterator<Item = Reading<'forest>> + use<'forest> {
        let parent = *self;
        Derivations::new(self.sppf, self.node).map(move |(alternative, children)| Reading {
            parent,
            alternative: parent.grammar.index_in_rule(alternative),
            children,
        })
    }
}

impl PartialEq for ForestNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.sppf, other.sppf) && self.node == other.node
    }
}

impl Eq for ForestNode<'_> {}

impl Hash for ForestNode<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.node.hash(state);
    }
}

/// Prints as `sum 0..3`.
impl fmt::Debug for ForestNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.rule().or(self.token()).unwrap_or_default(), self.span())
    }
}

/// One derivation of a [`ForestNode`]: an alternative and its children.
#[derive(Clone)]
pub struct Reading<'forest> {
    parent: ForestNode<'forest>,
    alternative: usize,
    /// Shared, so that the iterator of `children` can outlive `self`.
    children: Arc<[NodeRef]>,
}

impl<'forest> Reading<'forest> {
    /// The index of the alternative in its rule, from 0. Alternatives that `cfg` has removed do not count.
    pub fn alternative(&self) -> usize {
        self.alternative
    }

    /// The tokens and rules that the alternative matched, with options, groups and lists flattened.
    pub fn children(&self) -> impl Iterator<Item = ForestNode<'forest>> + Clone + use<'forest> {
        let (parent, children) = (self.parent, self.children.clone());
        (0..children.len()).map(move |index| ForestNode { node: children[index], ..parent })
    }
}

impl fmt::Debug for Reading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let children: Vec<_> = self.children().collect();
        f.debug_struct("Reading").field("alternative", &self.alternative).field("children", &children).finish()
    }
}
