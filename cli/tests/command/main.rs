//! Runs the `boxwood` command as a user would.

mod check;
mod diagram;
mod examples;
mod generate;
mod import;
mod parse;
mod paths;
mod support;
