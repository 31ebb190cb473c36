// One mistake in each grammar: counted repetition, as a regular expression has it.

use boxwood::grammar;

grammar! { mod g1; pub s = "a"{1,3}; }
grammar! { mod g2; pub s -> Vec<&str> = "a"{2,} | "b"+; }
grammar! { mod g3; pub s = "a"{3}; }
grammar! { mod g4; pub s -> u8 = "a"{3} "b" { 1 }; }
grammar! { mod g5; pub s = ("a"{,3} | "b") "c"; }

fn main() {}
