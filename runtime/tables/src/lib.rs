//! What Boxwood's compiler and its runtime must agree on, defined once for both: the layout of each table, and the rules by
//! which tokens compete. It has no stable API.

#![no_std]

extern crate alloc;

mod encoding;
pub mod scc;
pub mod selection;
mod tables;

pub use encoding::{List, Lists, ListsBuilder, Members, NONE, Record, Set, Sets, SetsBuilder, Table, View, Word};
pub use tables::grammar::{AlternativeId, RuleId, TokenId, TokenSet};
pub use tables::{assertion, classifier, driver, general, grammar, lcfrs, lexer, lr, scanner, trace, tree};
