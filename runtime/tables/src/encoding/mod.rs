//! How tables are stored: as little-endian words in a byte string, which costs rustc far less than an array of numbers.
//!
//! A [`Word`] is a value in 32 bits, a [`Record`] is a few words, and a byte string is a sequence of *sections*. The macros here
//! derive both the writer and the reader from one declaration.

mod record;
mod section;
mod sets;

pub use record::{NONE, Record, Word};
pub(crate) use record::{Raw, records};
pub use section::{List, Lists, ListsBuilder, Table, View};
pub(crate) use section::{Scalar, Section, SectionReader, sections};
pub use sets::{Members, Set, Sets, SetsBuilder};
