use boxwood::grammar;

grammar! { #[ordered] mod g1; pub e = e "+" e | "1"; }
grammar! { #[engine(lalr)] #[ordered] mod g2; pub s = "a"; }
grammar! { #[engine(glr)] #[ordered] mod g3; pub s = "a"; }
grammar! { #[engine(gll)] #[ordered(longest)] mod g4; pub s = "a"; }
grammar! { #[engine(gll)] mod g5; #[ordered] pub s = "a"; }

fn main() {}
