//! Lossless trees of any text, which follow edits incrementally.
//!
//! `parse` has the stored data. After an edit, `states` checks the hook calls that `journal` has recorded, `reparse`
//! parses between two checkpoints, and `update` splices in the result. `syntax` and `labels` navigate the tree for `node`,
//! `search` and `views`.

mod batch_edit;
mod evaluate;
mod expected;
mod journal;
mod labels;
mod lines;
mod node;
mod parse;
mod reparse;
mod search;
mod stack;
mod states;
mod syntax;
mod update;
mod verify;
pub mod views;

pub use evaluate::evaluate;
pub use expected::ExpectedItem;
pub use node::SyntaxNode;

use crate::error::{Edit, Error};
use crate::lexer::Lexing;
use crate::lr::Tables;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::RuleId;
use core::borrow::BorrowMut;
use core::fmt;
use core::ops::{Bound, Range, RangeBounds};
use core::panic::AssertUnwindSafe;
use lines::LineIndex;
use parse::{DocumentParse, Language};
use reparse::TextChange;
use spin::Once;

/// The trait object hides the interior mutability from clippy, which would warn of a node as a map key.
type LineIndexCell = AssertUnwindSafe<Box<dyn BorrowMut<Once<LineIndex>> + Send + Sync>>;
use syntax::{Element, SyntaxTree};

/// A text with its tree and its errors, from a grammar with `#[lossless]`. `Kind` is that grammar's `SyntaxKind`.
///
/// The tree has the comments and the spaces too. Where the text is broken, it has what a repair has deleted and inserted.
/// A clone shares the tree, and copies the text.
///
/// ```
/// boxwood::grammar! {
///     #[lossless]
///     mod g;
///     skip " ";
///     token NUM = r"[0-9]+";
///     pub list = "[" NUM ** "," "]";
/// }
///
/// let document = g::list::document("[1 2]");
/// assert_eq!(document.errors()[0].to_string(), r#"1:4: expected "," or "]", found "2""#);
/// let texts: Vec<_> = document.root().children().map(|child| child.text()).collect();
/// assert_eq!(texts, ["[", "1", "", " ", "2", "]"]);
/// assert_eq!(document.node_at(3..3).kind(), Some(g::SyntaxKind::NUM));
/// ```
pub struct Document<Kind> {
    text: String,
    parse: Arc<DocumentParse>,
    kind_of: fn(usize) -> Kind,
    /// Built by the first call of `line_column`, and updated by each later edit.
    lines: LineIndexCell,
}

/// Parses from the `entry`th entry point, which is the rule numbered `rule`.
pub fn document<Kind>(
    tables: &'static Tables,
    entry: u32,
    rule: u32,
    kind_of: fn(usize) -> Kind,
    text: String,
    lexing: impl Lexing,
) -> Document<Kind> {
    let language = Language { tables, entry, rule: RuleId(rule) };
    let mut parse = DocumentParse::new(language, Arc::new(lexing));
    parse.update(&text, TextChange { start: 0, new_end: text.len(), shift: text.len() as isize });
    Document { parse: Arc::new(parse), text, kind_of, lines: AssertUnwindSafe(Box::new(Once::new())) }
}

impl<Kind> Document<Kind> {
    fn syntax(&self) -> SyntaxTree<'_> {
        SyntaxTree { tree: &self.parse.tree, text_len: self.text.len() }
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The errors, in the order of the text. There are none exactly when the rule's `tree` succeeds.
    ///
    /// If there are any, the call counts the lines before them, and parses the text around each repair to check it.
    pub fn errors(&self) -> Vec<Error> {
        self.parse.list_errors(&self.text)
    }

    /// The node of the entry point. It spans the whole text.
    pub fn root(&self) -> SyntaxNode<'_, Kind> {
        SyntaxNode::new(self, Element::Symbol(self.parse.tree.root()))
    }

    /// The deepest node that covers the range. An empty range between two leaves with text takes the right one, and at
    /// the end the last. Offsets beyond the text count as its end.
    pub fn node_at(&self, range: Range<usize>) -> SyntaxNode<'_, Kind> {
        let Some(last_byte) = self.text.len().checked_sub(1) else {
            return self.root().descendants().last().unwrap_or_else(|| self.root());
        };
        let mut node = SyntaxNode::new(self, self.syntax().find_leaf(range.start.min(last_byte)));
        while node.span().end < range.end.min(self.text.len())
            && let Some(parent) = node.parent()
        {
            node = parent;
        }
        node
    }

    /// What can come next after the last token that ends at or before `offset`, with the repairs before that token.
    /// Tokens are spelled and sorted as by [`Error::expected`]. To complete a word, pass its start.
    pub fn expected_at(&self, offset: usize) -> Vec<&'static str> {
        let expected = expected::expected_at(&self.parse, &self.text, offset).unwrap_or_default();
        expected.token_names(self.parse.language.tables.grammar)
    }

    /// For each token of [`expected_at`](Document::expected_at), each rule that it can be a child of there, with its label.
    /// The items are sorted by token, rule and label. The end of the input has none.
    ///
    /// ```
    /// boxwood::grammar! { #[lossless] mod g; token NAME = r"[a-z]+"; pub call = callee:NAME "(" argument:NAME? ")"; }
    ///
    /// let items = g::call::document("f(").expected_items_at(2);
    /// let names = Vec::from_iter(items.iter().map(|item| (item.token(), item.rule(), item.label())));
    /// assert_eq!(names, [(r#"")""#, "call", None), ("NAME", "call", Some("argument"))]);
    /// ```
    pub fn expected_items_at(&self, offset: usize) -> Vec<ExpectedItem<Kind>> {
        expected::expected_items_at(&self.parse, &self.text, offset, self.kind_of)
    }

    /// The line and the column of `offset`, as from [`Error::line_column`]. An offset inside a character counts as its start,
    /// and one beyond the text as its end. The first call indexes the text, and later ones take logarithmic time.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let lines = (**self.lines).borrow().call_once(|| LineIndex::new(&self.text));
        lines.locate(&self.text, self.text.floor_char_boundary(offset))
    }

    /// Applies `edits`, whose spans refer to the current text, and parses again once, from the first to the last. They may
    /// come in any order, but insertions at one offset keep theirs. Returns a range as [`edit`](Document::edit) does.
    ///
    /// ```
    /// boxwood::grammar! { #[lossless] mod g; pub list = "[" r"[0-9]" ** "," "]"; }
    ///
    /// let mut document = g::list::document("[1,2");
    /// document.apply([boxwood::Edit::new(4..4, "]"), boxwood::Edit::new(1..2, "0")])?;
    /// assert_eq!(document.text(), "[0,2]");
    /// # Ok::<(), boxwood::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If two spans overlap, or one is out of bounds or splits a character. The document is then unchanged.
    pub fn apply(&mut self, edits: impl IntoIterator<Item = Edit>) -> Result<Range<usize>, Error> {
        let combined = batch_edit::combine_edits(&self.text, Vec::from_iter(edits))?;
        Ok(combined.map_or(0..0, |edit| self.edit(edit.span(), edit.text())))
    }

    /// Replaces the range with `text`, and parses again what that can change. Outside the range of the new text that it
    /// returns, the leaves and the kinds of their ancestors are as before. That range is not always the smallest.
    ///
    /// # Panics
    ///
    /// As [`String::replace_range`] does, on a range that is out of bounds or splits a character.
    #[track_caller]
    pub fn edit(&mut self, range: impl RangeBounds<usize>, text: &str) -> Range<usize> {
        let (bounds, old_len) = ((range.start_bound().cloned(), range.end_bound().cloned()), self.text.len());
        self.text.replace_range(bounds, text);
        let start = match bounds.0 {
            Bound::Included(start) => start,
            Bound::Excluded(before) => before + 1,
            Bound::Unbounded => 0,
        };
        let change =
            TextChange { start, new_end: start + text.len(), shift: self.text.len().wrapping_sub(old_len) as isize };
        if let Some(lines) = (**self.lines).borrow_mut().get_mut() {
            lines.update(&self.text, change);
        }
        Arc::make_mut(&mut self.parse).update(&self.text, change)
    }
}

impl<Kind> Clone for Document<Kind> {
    fn clone(&self) -> Self {
        let cell = (**self.lines).borrow().get().cloned().map_or_else(Once::new, Once::initialized);
        let lines: LineIndexCell = AssertUnwindSafe(Box::new(cell));
        Document { text: self.text.clone(), parse: self.parse.clone(), lines, ..*self }
    }
}

impl<Kind> fmt::Debug for Document<Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("root", &self.root()).field("errors", &self.errors()).finish_non_exhaustive()
    }
}
