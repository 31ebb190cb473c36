//! A cursor over one level of token trees.
//!
//! `macro_rules!` wraps its fragments in invisible groups. The cursor parses the grammar as if they were absent, but
//! restores them in the Rust code that it extracts.

use super::{Attribute, Label, Name, StringLiteral, string};
use crate::diagnostic::{Diagnostic, Location};
use crate::rust::{is_punct, parenthesise_fragments, resolve_fragments};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

pub struct SyntaxCursor {
    trees: Vec<TokenTree>,
    /// Sorted by start, outermost first.
    fragments: Vec<Fragment>,
    /// The index in `trees` of the next tree.
    pub index: usize,
    /// The span of the closing delimiter, if the cursor is inside a group.
    close: Option<Span>,
}

/// An invisible group, whose contents are `trees[start..end]`.
struct Fragment {
    start: usize,
    end: usize,
    group: Group,
}

impl SyntaxCursor {
    pub fn new(stream: TokenStream) -> Self {
        let mut cursor = SyntaxCursor { trees: Vec::new(), fragments: Vec::new(), index: 0, close: None };
        cursor.flatten(stream);
        cursor
    }

    fn flatten(&mut self, stream: TokenStream) {
        for tree in stream {
            match tree {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    let (start, index) = (self.trees.len(), self.fragments.len());
                    self.flatten(group.stream());
                    let end = self.trees.len();
                    // A single tree needs no grouping, and a trailing `;` must stay visible to end a declaration.
                    if end > start + 1 && !is_punct(self.trees.last(), ';') {
                        self.fragments.insert(index, Fragment { start, end, group });
                    }
                }
                tree => self.trees.push(tree),
            }
        }
    }

    /// Returns the largest fragment that starts at `start` and ends at or before `limit`.
    fn find_fragment(&self, start: usize, limit: usize) -> Option<&Fragment> {
        let later = &self.fragments[self.fragments.partition_point(|fragment| fragment.start < start)..];
        later.iter().take_while(|fragment| fragment.start == start).find(|fragment| fragment.end <= limit)
    }

    /// Consumes the next tree, or the whole fragment that starts with it.
    pub fn next_unit(&mut self) -> Option<TokenTree> {
        let (tree, end) = self.get_unit(self.index, self.trees.len())?;
        self.index = end;
        Some(tree)
    }

    /// Returns the tree or fragment at `start`, and its end index.
    fn get_unit(&self, start: usize, limit: usize) -> Option<(TokenTree, usize)> {
        match self.find_fragment(start, limit) {
            Some(fragment) => Some((fragment.group.clone().into(), fragment.end)),
            None => Some((self.trees[..limit].get(start)?.clone(), start + 1)),
        }
    }

    pub fn inside(group: &Group) -> Self {
        SyntaxCursor { close: Some(group.span_close()), ..SyntaxCursor::new(group.stream()) }
    }

    pub fn is_at_end(&self) -> bool {
        self.index >= self.trees.len()
    }

    pub fn peek(&self, offset: usize) -> Option<&TokenTree> {
        self.trees.get(self.index + offset)
    }

    /// The location of the next tree. At the end, that of the closing delimiter or of the last tree.
    pub fn location(&self) -> Location {
        self.peek(0).map(TokenTree::span).or(self.close).map_or_else(|| self.previous_location(), Location::from)
    }

    pub fn previous_location(&self) -> Location {
        self.trees[..self.index].last().map_or_else(Span::call_site, TokenTree::span).into()
    }

    /// Returns the Rust code from the index `start` up to the cursor.
    pub fn code_since(&self, start: usize) -> TokenStream {
        parenthesise_fragments(self.trees_since(start))
    }

    /// Like `code_since`, for a type.
    pub fn type_since(&self, start: usize) -> TokenStream {
        resolve_fragments(self.trees_since(start))
    }

    /// Like `code_since`, but leaves fragments in their invisible groups.
    pub(super) fn trees_since(&self, mut start: usize) -> TokenStream {
        let mut trees = Vec::new();
        while let Some((tree, end)) = self.get_unit(start, self.index) {
            trees.push(tree);
            start = end;
        }
        trees.into_iter().collect()
    }

    /// Returns the error "expected `what`" for the next tree.
    pub fn error_expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            None => return Diagnostic::new(self.location(), format!("expected {what}")),
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Brace => "{".to_owned(),
                Delimiter::Bracket => "[".to_owned(),
                _ => "(".to_owned(),
            },
            Some(tree) => tree.to_string(),
        };
        Diagnostic::new(self.location(), format!("expected {what}, found `{found}`"))
    }

    pub fn expect_end(&self, what: &str) -> Result<(), Diagnostic> {
        if self.is_at_end() { Ok(()) } else { Err(self.error_expected(what)) }
    }

    /// Whether the operator `punct` starts `offset` trees after the cursor.
    pub fn at_punct(&self, offset: usize, punct: &str) -> bool {
        let punct = punct.as_bytes();
        let mut position = 0;
        while position < punct.len() {
            let Some(TokenTree::Punct(found)) = self.peek(offset + position) else { return false };
            if found.as_char() != punct[position] as char
                || position + 1 < punct.len() && found.spacing() == Spacing::Alone
            {
                return false;
            }
            position += 1;
        }
        true
    }

    /// Whether the previous tree is the character `punct`.
    pub fn follows_punct(&self, punct: char) -> bool {
        is_punct(self.trees[..self.index].last(), punct)
    }

    pub fn eat(&mut self, punct: &str) -> bool {
        let seen = self.at_punct(0, punct);
        self.index += if seen { punct.len() } else { 0 };
        seen
    }

    pub fn expect(&mut self, punct: &str) -> Result<(), Diagnostic> {
        if self.eat(punct) { Ok(()) } else { Err(self.error_expected(&format!("`{punct}`"))) }
    }

    pub fn at_ident(&self, offset: usize) -> bool {
        matches!(self.peek(offset), Some(TokenTree::Ident(_)))
    }

    pub fn at_literal(&self, offset: usize) -> bool {
        matches!(self.peek(offset), Some(TokenTree::Literal(_)))
    }

    pub fn at_keyword(&self, word: &str) -> bool {
        matches!(self.peek(0), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn at_group(&self, offset: usize, delimiter: Delimiter) -> bool {
        matches!(self.peek(offset), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    pub fn eat_keyword(&mut self, word: &str) -> Option<Ident> {
        if self.at_keyword(word) { self.expect_ident(word).ok() } else { None }
    }

    pub fn expect_ident(&mut self, what: &str) -> Result<Ident, Diagnostic> {
        let Some(TokenTree::Ident(ident)) = self.peek(0).cloned() else { return Err(self.error_expected(what)) };
        self.index += 1;
        Ok(ident)
    }

    /// Consumes an identifier that generated code will declare, and which therefore cannot be a keyword.
    pub fn expect_rust_name(&mut self, what: &str) -> Result<Ident, Diagnostic> {
        let ident = self.expect_ident(what)?;
        let name = ident.to_string();
        let diagnostic =
            || Diagnostic::new(ident.span(), format!("`{name}` is a Rust keyword, so it cannot be {what}"));
        if ["self", "Self", "super", "crate"].contains(&name.as_str()) {
            return Err(diagnostic());
        }
        if name != "_" && name != "gen" && syn::parse2::<Ident>(TokenTree::from(ident.clone()).into()).is_err() {
            return Err(diagnostic().help(format!("write `r#{name}`")));
        }
        // `gen` is a keyword from edition 2024, and a macro cannot detect the edition. The raw identifier is valid in
        // all.
        Ok(if name == "gen" { Ident::new_raw("gen", ident.span()) } else { ident })
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let Some(TokenTree::Group(group)) = self.peek(0) else { return None };
        let group = (group.delimiter() == delimiter).then(|| group.clone())?;
        self.index += 1;
        Some(group)
    }

    pub fn expect_string(&mut self, what: &str) -> Result<StringLiteral, Diagnostic> {
        let Some(TokenTree::Literal(literal)) = self.peek(0) else { return Err(self.error_expected(what)) };
        let text = string::decode(literal)?;
        self.index += 1;
        Ok(text)
    }

    pub fn expect_name(&mut self, what: &str) -> Result<Name, Diagnostic> {
        if self.at_ident(0) {
            self.expect_ident(what).map(Name::Ident)
        } else {
            self.expect_string(what).map(Name::Text)
        }
    }

    /// Consumes `name:` or `mut name:`, if present.
    pub fn parse_label(&mut self) -> Result<Option<Label>, Diagnostic> {
        let name_at = usize::from(self.at_keyword("mut") && self.at_ident(1));
        if !self.at_ident(name_at) || !self.at_punct(name_at + 1, ":") || self.at_punct(name_at + 1, "::") {
            return Ok(None);
        }
        let mutable = if name_at == 1 { self.eat_keyword("mut") } else { None };
        let name = self.expect_rust_name("a label")?;
        self.index += 1;
        Ok(Some(Label { name, mutable }))
    }

    pub fn parse_visibility(&mut self) -> Option<TokenStream> {
        let start = self.index;
        self.eat_keyword("pub")?;
        self.eat_group(Delimiter::Parenthesis);
        Some(self.code_since(start))
    }

    pub fn parse_attributes(&mut self) -> Result<Vec<Attribute>, Diagnostic> {
        let mut attributes = Vec::new();
        while self.at_punct(0, "#") {
            let (start, first) = (self.index, self.location());
            self.index += 1;
            if self.at_punct(0, "!") {
                let diagnostic =
                    Diagnostic::new(first.to(self.location()), "an inner attribute is not allowed in a grammar");
                return Err(diagnostic.help("write `#[…]` before the `mod` line"));
            }
            let body = self.eat_group(Delimiter::Bracket).ok_or_else(|| self.error_expected("`[`"))?;
            let mut inner = SyntaxCursor::inside(&body);
            let mut name = inner.expect_ident("the name of an attribute")?.to_string();
            while inner.eat("::") {
                name = format!("{name}::{}", inner.expect_ident("a name")?);
            }
            let arguments = inner.eat_group(Delimiter::Parenthesis);
            attributes.push(Attribute {
                name,
                arguments,
                tokens: self.trees_since(start),
                location: first.to(self.previous_location()),
            });
        }
        Ok(attributes)
    }

    /// Consumes and returns the tokens that `skip_type` would skip, without checking them.
    pub fn type_until(&mut self, stops: &[&str]) -> TokenStream {
        let start = self.index;
        self.skip_type(stops);
        self.type_since(start)
    }

    /// Advances to a `;`, or to the first of `stops` outside angle brackets. Returns whether all angle brackets are
    /// closed.
    pub fn skip_type(&mut self, stops: &[&str]) -> bool {
        let mut depth = 0usize;
        while !self.is_at_end()
            && !self.at_punct(0, ";")
            && (depth > 0 || !stops.iter().any(|stop| self.at_punct(0, stop)))
        {
            if self.eat("->") {
                continue;
            }
            let tree = self.next_unit();
            if is_punct(tree.as_ref(), '<') {
                depth += 1;
            } else if is_punct(tree.as_ref(), '>') {
                depth = depth.saturating_sub(1);
            }
        }
        depth == 0
    }

    /// Consumes and returns the trees before the next `punct`, or all remaining trees.
    pub fn take_until(&mut self, punct: &str) -> TokenStream {
        let start = self.index;
        while !self.is_at_end() && !self.at_punct(0, punct) {
            self.next_unit();
        }
        self.code_since(start)
    }

    /// Parses the remaining trees as a comma-separated list, calling `read` for each element.
    pub fn parse_comma_separated<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut values = Vec::new();
        while !self.is_at_end() {
            values.push(read(self)?);
            if !self.is_at_end() {
                self.expect(",")?;
            }
        }
        Ok(values)
    }
}
