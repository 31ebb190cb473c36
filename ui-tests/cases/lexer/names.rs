// One mistake in each grammar: named patterns and skips.

use boxwood::grammar;

grammar! { mod g1; pattern DIGIT = r"[0-9]"; pub s = r"(?&DIGT)+"; }
grammar! { mod g2; token DIGIT = r"[0-9]"; pub s = DIGIT r"(?&DIGIT)+"; }
grammar! { mod g3; pattern A = r"a(?&A)?"; pub s = r"(?&A)"; }
grammar! { mod g4; pattern A = r"a(?&B)?"; pattern B = r"b(?&A)"; pub s = r"(?&A)"; }
grammar! { mod g5; pattern A = r"a"; pattern A = r"b"; pub s = r"(?&A)"; }
grammar! { mod g6; pattern A = r"[a"; pub s = r"(?&A)" r"(?&A)+"; }
grammar! { mod g7; pattern A = r"a$"; pub s = r"(?&A)"; }
grammar! { mod g8; pattern A = r"a*"; pub s = r"(?&A)"; }
grammar! { mod g9; pattern A = "a"; pub s = r"(?&A)"; }
grammar! { mod g10; pattern A = r"a"; pub s = r"(?&A+)"; }
grammar! { mod g11; pattern A = r"a"; pub s = A+; }
grammar! { mod g12; pattern A r"a"; pub s = r"(?&A)"; }
grammar! { mod g13; pattern A = r"a" pub s = r"(?&A)"; }
grammar! { mod g14; #[no_skip] pattern A = r"a"; pub s = r"(?&A)"; }
grammar! { mod g15; skip SPACE = r" +"; pub s = "a" SPACE "b"; }
grammar! { mod g16; skip SPACE = r" +"; token SPACE = "_"; pub s = "a"; }
grammar! { mod g17; skip SPACE = r" +"; SPACE = "_"; pub s = "a"; }
grammar! { mod g18; skip SPACE = r" +"; precedence { left SPACE; } pub s = "a"; }
grammar! { mod g19; skip SPACE = (); pub s = "a"; }

fn main() {}
