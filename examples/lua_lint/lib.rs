//! A linter for Lua, on the typed views of the `lua` example. `rules` finds what to report, and `source` applies the fixes.

mod rules;
mod source;

pub use source::Source;
