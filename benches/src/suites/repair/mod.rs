//! Documents and repairs: on valid text, on damaged text, on other dialects, and after edits.

mod damage;
pub mod deletions;
pub mod dialects;
pub mod documents;
pub mod edits;
pub mod error_counts;
mod growth;
mod outline;
mod shell;

use super::files::Files;
use crate::{Outcome, corpus};
use std::path::Path;

const BOXWOOD: &str = "Boxwood document";
const TREE_SITTER: &str = "tree-sitter";

fn parse_with_tree_sitter(language: &tree_sitter::Language, text: &str) -> tree_sitter::Tree {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(language).expect("the grammar has a compatible ABI version");
    parser.parse(text, None).expect("nothing cancels the parse")
}

fn parse_lua_with_tree_sitter(text: &str) -> tree_sitter::Tree {
    parse_with_tree_sitter(&tree_sitter_lua::LANGUAGE.into(), text)
}

/// Reads the files under `directory`, which is relative to the directory of fetched files.
fn read_fetched(directory: &str, extensions: &[&str]) -> Outcome<Files> {
    Files::read(&Path::new(&std::env::var(corpus::FETCHED)?).join(directory), extensions)
}
