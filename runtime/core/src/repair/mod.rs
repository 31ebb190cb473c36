//! Repairs syntax errors by inserting and deleting tokens, for `#[repair]` and `#[lossless]`.
//!
//! Every engine uses the LR parser for this, in GLR mode where the grammar has conflicts, so all find the same repairs.
//!
//! | Module | Job |
//! |---|---|
//! | `reader` | A parser with its input, which applies repair operations and returns to snapshots |
//! | `indentation` | Finds the brackets that disagree with the indentation |
//! | `edits` | Writes a repair as text edits |
//! | `search` | Finds the best repair for one error |
//! | `repairer` | Parses a text, and searches and applies a repair at each error |
//! | `report` | Checks all edits together, and writes the help messages |
//! | `recover` | The `recover` function of a grammar with `#[repair]` |

mod edits;
mod indentation;
mod reader;
mod recover;
mod repairer;
mod report;
mod search;

pub use recover::repair;

pub(crate) use reader::{Reader, TokenPosition};
pub(crate) use recover::ambiguity_error;
pub(crate) use repairer::{AppliedRepair, Halt, Repairer};
pub(crate) use report::{Divergence, compare_tokens, finish_errors};
pub(crate) use search::INITIAL_FRAME_BUDGET;
