// One mistake in each grammar: what `lcfrs` does not support.

use boxwood::grammar;

grammar! { #[engine(lcfrs)] mod g1; precedence { left "+"; } pub e = e "+" e | "a"; }
grammar! { #[engine(lcfrs)] mod g2; pub s = "a" ";" | @error ";"; }
grammar! { #[engine(lcfrs)] #[deny_ambiguity] mod g3; pub s("a"); }
grammar! { #[engine(lcfrs)] #[codegen(direct)] mod g4; pub s("a"); }
grammar! { #[engine(lcfrs)] mod g5; skip " "; #[no_skip] token TEXT = r"[a-z ]+"; pub s("'" TEXT "'"); }
grammar! { #[engine(lcfrs)] mod g6; token KEY = r"[a-z]+"; token VALUE = r"[a-z]+"; pub s(KEY "=" VALUE); }

fn main() {}
