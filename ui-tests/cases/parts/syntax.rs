use boxwood::{grammar, rules};

rules! { valid; word = "a"; }
rules! { unended; word = "a" }
rules! { levels; precedence { left "+"; } }

rules! { word = "a"; }
rules! { pub mod named; }
rules! { #[engine(gll)] general; }
valid! {}

grammar! { mod in_part; include unended; pub s = word; }
grammar! { mod by_file; include "words.rs"; pub s = word; }
grammar! { mod no_end; include valid pub s = word; }
grammar! { mod glob; include self::*; pub s = word; }
grammar! { mod public; pub include valid; pub s = word; }
grammar! { mod two_blocks; include levels; precedence { left "*"; } pub s = "a"; }

fn main() {}
