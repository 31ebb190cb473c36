//! The methods of [`SyntaxNode`] that search its surroundings: for ancestors, labelled children and tokens.

use super::SyntaxNode;
use super::syntax::Element;
use crate::tree::Cursor;

impl<'doc, Kind> SyntaxNode<'doc, Kind> {
    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = SyntaxNode<'doc, Kind>> + Clone + use<'doc, Kind> {
        core::iter::successors(self.parent(), SyntaxNode::parent)
    }

    /// The first child whose [`label`](SyntaxNode::label) is `label`.
    pub fn child_by_label(&self, label: &str) -> Option<Self> {
        self.children_by_label(label).next()
    }

    /// The children whose [`label`](SyntaxNode::label) is `label`, from left to right.
    pub fn children_by_label<'label>(
        &self,
        label: &'label str,
    ) -> impl Iterator<Item = SyntaxNode<'doc, Kind>> + Clone + use<'doc, 'label, Kind> {
        self.children().filter(move |child| child.label() == Some(label))
    }

    /// The first token with text in the node, which may be the node itself.
    pub fn first_token(&self) -> Option<Self> {
        let span = self.span();
        self.find_token_after(span.start).filter(|token| token.span().end <= span.end)
    }

    /// The last token with text in the node, which may be the node itself.
    pub fn last_token(&self) -> Option<Self> {
        let span = self.span();
        self.find_token_before(span.end).filter(|token| span.start <= token.span().start)
    }

    /// The first token with text after the node. Skipped and deleted text is no token.
    pub fn next_token(&self) -> Option<Self> {
        self.find_token_after(self.span().end)
    }

    /// The last token with text before the node. Skipped and deleted text is no token.
    pub fn prev_token(&self) -> Option<Self> {
        self.find_token_before(self.span().start)
    }

    /// Returns the first token that ends after `offset`.
    fn find_token_after(&self, offset: usize) -> Option<Self> {
        let address = self.document.parse.tree.pages.find_token(offset)?;
        Some(SyntaxNode::new(self.document, Element::Symbol(Cursor::stored(address))))
    }

    /// Returns the last token with text that ends at or before `offset`.
    fn find_token_before(&self, offset: usize) -> Option<Self> {
        self.find_token_after(self.document.parse.tree.pages.find_last_end(offset).checked_sub(1)?)
    }
}
