// One mistake in each grammar: an ambiguity that precedence cannot resolve.

use boxwood::grammar;

grammar! {
    mod pointer_or_product;
    token ID = r"[a-z]+";
    pub stmt = ty ID ";"
        | expr ";";
    ty = ID | ty "*";
    expr = atom | expr "*" atom;
    atom = ID;
}

grammar! {
    mod name_or_path;
    token ID = r"[a-z]+";
    pub value = name | path | "1";
    name = ID;
    path = ID ++ "::";
}

grammar! {
    mod twins;
    token ID = r"[a-z]+";
    pub s = "let" ID
        | "print" ID
        | "let" ID;
}

grammar! {
    mod list_base;
    token ID = r"[a-z]+";
    pub s = stmts;
    stmts = () | stmt | stmts stmt;
    stmt = ID ";";
}

grammar! {
    mod shortcut;
    token ID = r"[a-z]+";
    pub e = ID | atom | e "+" atom;
    atom = ID | "(" e ")";
}

grammar! {
    mod long_twins;
    pub s = half half
        | half half;
    half = "1" "2" "3" "4" "5" "6" "7";
}

grammar! {
    mod twin_lists;
    pub s = "a"* "b" "c"*
        | "a"* "b" "c"*;
}

grammar! {
    mod instances;
    pub s = list<","> | list<";">;
    list<SEP> = "x" ++ SEP;
}

grammar! {
    mod empty_input;
    pub s = a | b;
    a = "a"?;
    b = "b"?;
}

grammar! {
    mod same_alternative;
    pub s = part part;
    part = "a" | "a" "a";
}

grammar! {
    mod twins_with_values;
    pub sign -> i8 = "+" { 1 }
        | "+" { -1 };
}

grammar! {
    mod minus_or_argument;
    token ID = r"[a-z]+";
    precedence { left "-"; right NEGATION; left ID; }
    pub e = #[prec(ID)] e e
        | e "-" e
        | #[prec(NEGATION)] "-" e
        | ID;
}

fn main() {}
