//! A parser for Java 17. `parser` has the grammar.

pub mod ast;
pub mod parser;
