// One mistake in each grammar: `#[adjacent]`, `#[spaced]`, `#[keyword]` and `#[nested]`.

use boxwood::grammar;

grammar! { mod g1; #[adjacent] #[spaced] token A = "a"; pub s = A; }
grammar! { mod g2; #[adjacent] skip " "; pub s = "a"; }
grammar! { mod g3; #[spaced] token E = (); pub s = "a" E; }
grammar! { mod g4; #[keyword] token A = "a"; pub s = A; }
grammar! { mod g5; #[nested("*/")] skip r"/\*+"; pub s = "a"; }
grammar! { mod g6; #[nested] skip "/*"; pub s = "a"; }
grammar! { mod g7; #[nested("")] skip "/*"; pub s = "a"; }
grammar! { mod g8; #[nested("'")] token A = "'"; pub s = A; }
grammar! { mod g9; #[nested(")")] #[extend(|_, _| Some(0))] token A = "("; pub s = A; }
grammar! { mod g10; #[nested(")")] token A = "("; #[overlap] token B = r"\("; pub s = A | B "b"; }
grammar! { #[tokens(u8)] mod g11; #[adjacent] token A = 1; pub s = A; }
grammar! { #[tokens(u8)] mod g12; #[nested(")")] token A = 1; pub s = A; }
grammar! { mod g13; #[adjacent] token A = "a"; #[adjacent] token B = "a"; pub s = A | B "b"; }

fn main() {}
