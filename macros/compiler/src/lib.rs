//! The compiler behind Boxwood's macros. It has no stable API: depend on `boxwood` instead.

pub mod automata;
pub mod derive;
pub mod emit;
mod expand;
mod parts;

pub use boxwood_automata::{general, lcfrs, lexer, lr, rsm, tables};
pub use boxwood_diagnose::{self as diagnose, explain};
pub use boxwood_grammar::{base, diagnostic, grammar, syntax};
pub use expand::{build_automata, compile, compile_tables, expand_grammar, expand_rules};

use boxwood_grammar::{report, rust};
