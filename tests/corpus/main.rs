//! Tests on external data. `cargo test` excludes them, and `.ci/run` runs them.

mod bison;
mod c;
mod graphs;
mod java;
mod js;
mod json;
mod lua;
mod lua_lint;
mod python;
