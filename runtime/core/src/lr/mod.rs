//! The LR engines: the table-driven `driver`, the interpreter behind it in `parser`, and the support of `direct` code.

mod completion;
mod depth;
mod direct;
mod driver;
mod eager;
mod failures;
mod functions;
mod glr;
mod glr_cache;
mod glr_mode;
mod moves;
mod parser;
mod prefix;
mod probe;
mod recognizer;
mod record;
mod recording;
mod recovery;
mod reduce;
mod replay;
mod simulation;
mod snapshots;
mod stack;
mod tables;

pub use direct::*;
pub use eager::parse_text;
pub use functions::{parse, recognize, tree};
pub use glr_cache::{GlrCaches, create_glr_caches};
pub use prefix::LrPrefixParser;
pub use recognizer::{DirectPrefixParser, DirectRecognizer};
pub use recovery::recover;
pub use stack::Frame;
pub use tables::{AmbiguityReporter, Tables};

pub(crate) use completion::{CompletionCache, ShortestCompletion};
pub(crate) use driver::{CallReducer, StopCondition};
pub(crate) use failures::run_all_actions;
pub(crate) use moves::{MoveRecorder, ParserMove};
pub(crate) use parser::Parser;
pub(crate) use record::RecoveryData;
pub(crate) use recovery::resume;
pub(crate) use snapshots::{Snapshot, Snapshots};
