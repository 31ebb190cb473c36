// One mistake in each grammar: lookahead and anchors.

use boxwood::grammar;

grammar! { mod g1; pub s = r"a(?=b)c"; }
grammar! { mod g2; pub s = r"((?!\*/).)+"; }
grammar! { mod g3; pub s = r"\bif\b"; }
grammar! { mod g4; pub s = r"a\Ab"; }
grammar! { mod g5; pub s = r"^[a-z]+"; }
grammar! { mod g6; pub s = r"(?<=a)b"; }
grammar! { mod g7; pub s = r"a(?=b(?!c))"; }
grammar! { mod g8; pub s = r"(?=a)"; }
grammar! { mod g9; pub s = r"\Aa*"; }
grammar! { mod g10; pub s = r"a(?=[ab]*a[ab]{12})"; }
grammar! { #[bytes] mod g11; pub s = r"(?u)a\b"; }
grammar! { mod g12; pattern WORD = r"[a-z]+\b"; pub s = r"(?&WORD)!"; }
grammar! { mod g13; token A = r"a(?=b)"; token B = r"a(?=b)"; pub s = (A | B) "b"; }

fn main() {}
