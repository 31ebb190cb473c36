//! A parser for Lua 5.4. `parser` has the grammar.

pub mod ast;
pub mod lexical;
pub mod parser;
