//! A parser for JSON. `parser` has the grammar.

pub mod parser;
