//! Reference implementations, written for clarity and not for speed, against which the tests compare the product.

mod assertions;
mod chart;
pub mod choice;
pub mod indexed;
pub mod lcfrs;
pub mod lcfrs_model;
mod lexer;
mod lr1;
mod lr_parser;
mod value;

pub use assertions::AssertionOracle;
pub use chart::{Chart, Trees};
pub use lexer::{Lexed, NaiveLexer};
pub use lr_parser::Parse;
pub use lr1::{END, Item, Tables};
pub use value::compute_value;
