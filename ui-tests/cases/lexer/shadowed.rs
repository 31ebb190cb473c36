// One mistake in each grammar: tokens that can never win.

use boxwood::grammar;

grammar! {
    mod g1;
    token NAME = r"[a-z0-9]+";
    token NUMBER = r"[0-9]+";
    pub s = NAME | NUMBER;
}
grammar! {
    mod g2;
    token SIGN = r"[+-]";
    pub s = SIGN "a" | "+" "b" | "-" "c";
}
grammar! {
    #[ignore_case] mod g3;
    token A = "select"; pub s = A "a"
    | B "b"; token B = "SELECT";
}
grammar! { mod g4; #[reserve_keywords] token FLAG = r"on|off"; pub s = FLAG | "set" ("on" | "off"); }
grammar! { mod g5; token DIGIT = r"[0-9]"; token NONZERO = r"[1-9]"; pub int = DIGIT | NONZERO DIGIT+; }
grammar! { mod g6; token TYPE = r"[a-z]+"; token VALUE = r"[a-z]+"; pub s = TYPE "*" | VALUE "+"; }
grammar! { mod g7; token A = (); #[when(|_| true)] token B = (); pub s = A "a" | B "b"; }
grammar! { mod g8; token A = (); #[prefer] token B = (); pub s = A "a" | B "b"; }
grammar! { mod g9; #[prefer] token END = (); pub s = "return" ("x" | END); }

fn main() {}
