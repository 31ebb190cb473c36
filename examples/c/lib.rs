//! A parser for preprocessed C11. `parser` has the grammar.

pub mod ast;
pub mod parser;
pub mod scopes;
