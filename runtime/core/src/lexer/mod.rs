//! Finds the tokens that match at an offset of a text. `input::text` selects among them.

mod assertions;
mod characters;
mod classifier;
mod context;
mod dfa;
mod hooks;
mod indentation;
mod memo;
mod nesting;
mod open_end;
mod ranking;
mod scanner;
mod shared_state;
mod unchecked;
pub mod wide;

pub(crate) use assertions::test_assertion;
pub(crate) use characters::is_input_start;
pub(crate) use classifier::{Classifier, Lookahead, SCAN_WINDOW};
pub(crate) use context::StateCopyId;
pub use context::{AnyContext, Context};
pub(crate) use dfa::{DfaCursor, Lexer, MatchMemo, TokenMatch};
pub(crate) use hooks::MatchOffsets;
pub use hooks::{ExtensionError, Hooked, Hooks, Match, after_token};
pub use indentation::{Indented, IndentedState};
pub(crate) use memo::{AssertionMemo, ScanMemo};
pub(crate) use nesting::{NestedScan, find_nested_end};
pub(crate) use open_end::{OpenEnd, StreamContext, Wait};
pub(crate) use ranking::Ranking;
pub(crate) use scanner::scan;
pub(crate) use shared_state::{Dependencies, DocumentContext, SharedState};
pub use shared_state::{LexerState, Lexing, TracingContext};
