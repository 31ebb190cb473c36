//! A parser for ECMAScript 2017. `parser` has the grammar.

pub mod ast;
pub mod context;
mod cover;
pub mod early_errors;
mod literals;
pub mod parser;
