//! Turns an analysed conflict into the text of its error.

pub mod finding;
mod help;
mod ordered;
pub mod writer;
