//! `include`, and the encoding in which a part's declarations reach the grammar that includes it.
//!
//! A part is a flat list of *chunks*: its own runs of declarations between `include` lines, and the chunks of the parts
//! that those lines name. A chunk is written `include "ID" "CRATE" { … }`. One that is reached twice is recognised by
//! its id.

use super::SyntaxCursor;
use crate::base::Set;
use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The declarations of one part, as they are passed between macros.
pub struct Chunk {
    /// Words separated by spaces: the id of the chunk's part, its index in that part, and the id of each part that its
    /// part includes, directly or indirectly.
    pub id: String,
    /// The crate that defines the chunk, as `current_crate_id` returned it there.
    pub crate_id: String,
    /// The declarations, in braces.
    pub body: Group,
}

impl ToTokens for Chunk {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Chunk { id, crate_id, body } = self;
        tokens.extend(quote!(include #id #crate_id #body));
    }
}

impl Chunk {
    pub fn part_id(&self) -> &str {
        self.id.split(' ').next().unwrap_or_default()
    }

    pub fn included_part_ids(&self) -> impl Iterator<Item = &str> {
        self.id.split(' ').skip(2)
    }

    pub fn parse(cursor: &mut SyntaxCursor) -> Option<Chunk> {
        if !cursor.at_keyword("include") {
            return None;
        }
        let [Some(TokenTree::Literal(id)), Some(TokenTree::Literal(crate_id)), Some(TokenTree::Group(body))] =
            [1, 2, 3].map(|ahead| cursor.peek(ahead))
        else {
            return None;
        };
        let unquoted = |literal: &Literal| literal.to_string().replace('"', "");
        let chunk = Chunk { id: unquoted(id), crate_id: unquoted(crate_id), body: body.clone() };
        cursor.index += 4;
        Some(chunk)
    }

    /// Returns the chunks of `part` whose ids are not in `seen`, and adds those ids.
    pub fn collect_unseen(part: &Group, seen: &mut Set<String>) -> Vec<Chunk> {
        let cursor = &mut SyntaxCursor::inside(part);
        std::iter::from_fn(|| Chunk::parse(cursor)).filter(|chunk| seen.insert(chunk.id.clone())).collect()
    }
}

/// Returns a string that distinguishes the crate being compiled from the others in its build.
pub fn current_crate_id() -> String {
    let names = ["CARGO_CRATE_NAME", "CARGO_BIN_NAME", "CARGO_PKG_VERSION"];
    names.map(|name| std::env::var(name).unwrap_or_default()).join(" ")
}

/// A grammar or part, split at its `include` lines. `paths[i]` lies between `runs[i]` and `runs[i + 1]`.
pub struct IncludeSplit {
    pub runs: Vec<TokenStream>,
    pub paths: Vec<TokenStream>,
}

/// Splits the remaining tokens. A malformed `include` stays in its run, for the parser to report.
pub fn split_at_includes(cursor: &mut SyntaxCursor) -> IncludeSplit {
    let (mut runs, mut paths, mut run) = (Vec::new(), Vec::new(), Vec::new());
    while !cursor.is_at_end() {
        let start = cursor.index;
        let attributes = cursor.parse_attributes().unwrap_or_default();
        let after_attributes = cursor.index;
        if attributes.iter().all(|attribute| attribute.name == "doc")
            && let Some(path) = parse_include(cursor)
        {
            runs.push(run.drain(..).collect());
            paths.push(path);
            continue;
        }
        cursor.index = after_attributes;
        if cursor.at_keyword("precedence") && cursor.at_group(1, Delimiter::Brace) {
            cursor.index += 2;
        } else {
            while !cursor.is_at_end() && !cursor.eat(";") {
                cursor.index += 1;
            }
        }
        run.extend(cursor.trees_since(start));
    }
    runs.push(run.into_iter().collect());
    IncludeSplit { runs, paths }
}

/// Parses `include PATH;`, and returns the path. On failure the cursor is at the offending token.
pub(super) fn parse_include(cursor: &mut SyntaxCursor) -> Option<TokenStream> {
    cursor.eat_keyword("include")?;
    let start = cursor.index;
    cursor.eat("::");
    cursor.expect_ident("a name").ok()?;
    while cursor.eat("::") {
        cursor.expect_ident("a name").ok()?;
    }
    let path = cursor.type_since(start);
    cursor.eat(";").then_some(path)
}
