//! Analyses of the tokens that match the same text.

mod line_breaks;
mod priorities;
mod shadowed;
mod swallowed;
pub mod ties;

pub use shadowed::report_lexer;
