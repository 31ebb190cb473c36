// One mistake in each grammar: features of the lexer under `#[tokens]` and `lcfrs`.

use boxwood::grammar;

grammar! { #[tokens(u8)] #[longest_match] mod g1; token A = 1; pub s = A; }
grammar! { #[tokens(u8)] #[state(u8)] mod g2; token A = 1; pub s = A; }
grammar! { #[tokens(u8)] mod g3; #[when(|_| true)] token A = 1; pub s = A; }
grammar! { #[tokens(u8)] mod g4; #[contextual] token A = 1; pub s = A; }
grammar! { #[tokens(u8)] mod g5; token A = 1; token E = (); pub s = A E; }
grammar! { #[tokens(u8)] mod g6; pattern P = r"a"; token A = 1; pub s = A; }
grammar! { #[tokens(u8)] mod g7; skip SPACE = " "; token A = 1; pub s = A; }
grammar! { #[engine(lcfrs)] #[longest_match] mod g8; pub s = "a"; }
grammar! { #[engine(lcfrs)] #[state(u8)] mod g9; pub s = "a"; }
grammar! { #[engine(lcfrs)] mod g10; #[when(|_| true)] token A = "a"; pub s = A; }
grammar! { #[engine(lcfrs)] mod g11; token E = (); pub s = "a" E; }

fn main() {}
