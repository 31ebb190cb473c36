// One mistake in each grammar: attributes.

use boxwood::grammar;

grammar! { #[engin(lalr)] mod g1; pub s = "a"; }
grammar! { #[start(s)] mod g2; pub s = "a"; }
grammar! { mod g3; #[inline] pub s = "a"; }
grammar! { mod g4; #[derive(Debug)] pub s = "a"; }
grammar! { mod g5; #[prec(A)] pub s = "a"; }
grammar! { mod g6; #[ignore_case] token A = "a"; pub s = A; }
grammar! { #[explain] #[explain] mod g7; pub s = "a"; }
grammar! { mod g8; pub s = "a" | #[cfg] "b"; }
grammar! { #[engine] mod g9; pub s = "a"; }
grammar! { #[engine = "lalr"] mod g10; pub s = "a"; }
grammar! { #[engine(glr)] mod g11; pub s = s s | "a"; }
grammar! { #[engine("lalr")] mod g12; pub s = "a"; }
grammar! { #[explain(all)] mod g13; pub s = "a"; }
grammar! { #[codegen(tables)] mod g14; pub s = "a"; }
grammar! { #[tokens] mod g15; token A = 1; pub s = A; }
grammar! { #[limits(deep = 1)] mod g16; pub s = "a"; }
grammar! { #[limits(depth = 1, depth = 2)] mod g17; pub s = "a"; }
grammar! { #[limits(depth =)] mod g18; pub s = "a"; }
grammar! { #[engine(gll)] #[deny_ambiguity(8)] mod g19; pub s = "a"; }
grammar! { #[engine(gll)] #[deny_ambiguity(tokens = many)] mod g20; pub s = "a"; }
grammar! { mod g21; #[display(number)] token A = "a"; pub s = A; }
grammar! { mod g22; #[extend] token A = "a"; pub s = A; }
grammar! { #[engine(gll)] mod g23; pub s = #[prefer] #[avoid] "a"; }
grammar! { mod private_rule; pub s = t; #[deprecated] t = "a"; }
grammar! { #[tokens(char)] #[ignore_case] mod own_lexer; token "a" = 'a'; pub s = "a"; }

fn main() {}
