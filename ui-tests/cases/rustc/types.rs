// One mistake in each grammar: Rust that rustc rejects, which it must report on the user's own tokens.

use boxwood::grammar;

grammar! { mod g1; pub s -> u32 = "a" { 1 } | "b" { "two" }; }
grammar! { mod g2; token N -> u32 = text:r"[0-9]+" { text.parse::<i64>()? }; pub s -> u32 = N; }
grammar! { mod g3; pub s -> u32 = name:r"[a-z]+" { name.size() }; }
grammar! { mod g4; pub s -> u32 = "a" { count }; }
grammar! { mod g5; pub s -> u32 = "(" t ")"; t -> String = "a" { String::new() }; }
grammar! { mod g6; pub s -> u32 = t t; t -> u32 = "a" { 1 }; }
grammar! { mod g7; pub s = "a" { 1 }; }
grammar! { mod g8; pub s -> u32 = "a" { 1 + }; }
grammar! { mod g9; pub s -> u32 = digits:r"[0-9]"* { digits }; }
grammar! { mod g10; pub s -> Missing = "a" { todo!() } | "b" t { todo!() }; t = "c"; }
grammar! { #[limits(depth = "deep")] mod g11; pub s = "a"; }
grammar! { mod g12; #[extend(str::len)] token A = "a"; pub s = A; }

fn main() {}
