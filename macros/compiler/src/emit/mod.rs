//! Writes the module that a grammar expands to.
//!
//! The user's types and actions stay tokens, with their spans. Everything else is named with a leading `__`, and reaches
//! the runtime as `__rt`, so that nothing the user declares can shadow it.

mod actions;
mod arguments;
mod builders;
mod direct;
mod documents;
mod editor;
mod entry;
mod heights;
mod hooks;
mod module;
mod positions;
mod reducers;
mod stack_code;
mod statements;
mod stream;
mod tables;
mod types;
mod user_tokens;
mod views;

pub use module::emit_module as module;
pub use tables::{EncodedTables, build_tables_only};
