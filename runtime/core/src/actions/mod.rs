//! From a parse to the user's values. Engines list `commands`, and generated code runs them on typed `stacks`.

pub mod batch;
pub mod branch_trace;
pub mod builders;
mod child_spans;
pub mod evaluate;
pub mod heights;
pub mod skips;
pub mod stacks;
pub mod tokens;
