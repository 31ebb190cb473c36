//! A parser for Python 3.11. `parser` has the grammar.

pub mod ast;
mod lexical;
pub mod parser;
mod validate;
