//! Turns Boxwood's automata into text for people: errors, warnings, reports and Graphviz output. It has no stable API.
//!
//! A conflict passes through these modules in order: `causes` groups conflicts, `search` finds a counterexample for each
//! group, `fix` verifies a change to the grammar, and `message` writes the error. `conflicts` drives them.

mod causes;
mod conflicts;
mod deny_ambiguity;
pub mod explain;
mod fix;
mod message;
mod overlap;
mod search;
mod tokens;
mod unused_levels;

pub use conflicts::report_conflicts;
pub use deny_ambiguity::report_ambiguity;
pub use overlap::report_overlaps;
pub use tokens::report_lexer;
pub use unused_levels::report_unused_levels;

use boxwood_automata::{lcfrs, lexer, lr, rsm};
use boxwood_grammar::{base, diagnostic, grammar, syntax};
