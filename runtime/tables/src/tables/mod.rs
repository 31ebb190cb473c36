//! The layout of each byte string that the macro emits.

pub mod assertion;
pub mod classifier;
pub mod driver;
pub mod general;
pub mod grammar;
pub mod lcfrs;
pub mod lexer;
pub mod lr;
pub mod scanner;
mod sparse;
pub mod trace;
pub mod tree;
