//! Test support: random grammars and lexers, oracles, and a runner that executes tables without rustc.
//!
//! `model` and `oracle` use nothing of the product but the trees and errors that they check.

pub mod actions;
pub mod corpus;
pub mod documents;
pub mod editing;
pub mod effort;
pub mod labelled;
pub mod lexers;
#[cfg(doctest)]
mod manual;
pub mod model;
pub mod oracle;
pub mod parts;
pub mod random;
pub mod random_assertions;
pub mod random_hooks;
pub mod random_inline;
pub mod random_lexer;
pub mod repairs;
pub mod runner;
pub mod streams;
