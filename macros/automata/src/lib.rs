//! The middle of Boxwood's compiler: from a checked grammar to automata, and their tables. It has no stable API.

pub mod general;
pub mod lcfrs;
pub mod lexer;
pub mod lr;
pub mod placeholders;
pub mod rsm;
pub mod tables;

use boxwood_grammar::{base, diagnostic, grammar, syntax};
