// One mistake in each grammar: an ambiguity that precedence resolves.

use boxwood::grammar;

grammar! {
    mod operators;
    token NUM = r"[0-9]+";
    pub expr = expr "+" expr
        | expr "-" expr
        | expr "*" expr
        | expr "^" expr
        | expr "<" expr
        | expr "&&" expr
        | "-" expr
        | "!" expr
        | expr "?" expr ":" expr
        | expr "(" expr ** "," ")"
        | expr "." NAME
        | "(" expr ")"
        | NUM;
    token NAME = r"[a-z]+";
}

grammar! {
    mod dangling_else;
    token ID = r"[a-z]+";
    pub stmt = "if" ID "then" stmt
        | "if" ID "then" stmt "else" stmt
        | ID ";";
}

grammar! {
    mod optional_else;
    token ID = r"[a-z]+";
    pub stmt = "if" "(" ID ")" stmt ("else" stmt)?
        | "while" "(" ID ")" stmt
        | ID ";";
}

grammar! {
    mod else_in_a_rule;
    token ID = r"[a-z]+";
    pub stmt = "if" ID stmt else_part | ID ";";
    else_part = () | "else" stmt;
}

grammar! {
    mod operator_rule;
    token ID = r"[a-z]+";
    pub e = e op e | ID;
    op = "+" | "*";
}

grammar! {
    mod application;
    token ID = r"[a-z]+";
    pub e = e e | "\\" ID "." e | "(" e ")" | ID;
}

grammar! {
    mod new_operator;
    token ID = r"[a-z]+";
    precedence { left "+"; left "*"; }
    pub e = e "+" e
        | e "*" e
        | e "%" e
        | e "as" ID
        | ID;
}

grammar! {
    mod match_arms;
    token ID = r"[a-z]+";
    pub e = "match" e "with" ("|" ID "->" e)+ | ID;
}

grammar! {
    mod operator_group;
    token ID = r"[a-z]+";
    pub e = e ("+" | "-" | "*") e | ID;
}

grammar! {
    mod lists_of_lists;
    token ID = r"[a-z]+";
    pub doc = para*;
    para = ID+;
}

grammar! {
    #[engine(lr0)]
    mod weak_engine_too;
    token ID = r"[a-z]+";
    pub e = e "+" e | e "*" t | t;
    t = ID | ID "!";
}

grammar! {
    mod many_levels;
    precedence {
    left ",";
    left "=";
    left "||";
    left "&&";
    left "==";
    left "|";
    left "&";
    left "<<";
    left "+";
    left "*";
    left "^";
    }
    pub e = "n" | e "%" e
        | e ("," | "=" | "||" | "&&" | "==" | "|" | "&" | "<<" | "+" | "*" | "^") e;
}

grammar! {
    #[tokens(char)]
    mod named_tokens;
    token PLUS = '+';
    token STAR = '*';
    token MINUS = '-';
    token N = '0'..='9';
    pub e = e PLUS e | e STAR e | e MINUS e | MINUS e | N;
}

grammar! {
    mod application_and_operator;
    token ID = r"[a-z]+";
    pub e = e e | e "+" e | "(" e ")" | ID;
}

grammar! {
    mod one_mark_for_two_places;
    pub s = "1" first | "2" second | "3" ws;
    first = ws "a" | "a";
    second = ws "b" | "b";
    ws = () | " ";
}

fn main() {}
