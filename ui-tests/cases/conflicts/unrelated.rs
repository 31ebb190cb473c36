// Two mistakes in each grammar, which have only a helper rule in common.

use boxwood::grammar;

grammar! {
    mod goes_on_with_helper;
    token ID = r"[a-z]+";
    pub pair = key ws "=" "{" ws ws "}";
    key = ID ++ dot;
    dot = ws "." ws;
    ws = " "?;
}

grammar! {
    mod helper_is_empty;
    pub s = "1" first | "2" second;
    first = ws "a" "x" | "a" "y";
    second = ws "b" "x" | "b" "y";
    ws = () | ws " " | "(" ws ")";
}

fn main() {}
