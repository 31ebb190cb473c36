// One mistake in each grammar: two tokens for one text, which an LR parser cannot keep apart.

boxwood::grammar! {
    mod two_rules;
    skip " ";
    #[overlap] token DECIMAL = r"[0-9]+";
    #[overlap] token HEX = r"[0-9a-f]+";
    pub statement = "print" value ";";
    value = number
          | colour;
    number = DECIMAL;
    colour = HEX;
}

boxwood::grammar! {
    mod one_alternative;
    #[overlap] token LETTER = r"[a-z]";
    #[overlap] token HEX = r"[0-9a-f]";
    pub word = "#" (HEX | LETTER)+ ";";
}

boxwood::grammar! {
    mod soft_keyword;
    skip " ";
    #[overlap] token NAME = r"[a-z]+";
    pub statement = "match" value ":"
                  | value;
    value = NAME
          | value "(" value ")"
          | "(" value ")";
}

boxwood::grammar! {
    mod no_level_between_readings;
    skip " ";
    #[overlap] token NAME = r"[a-z]+";
    precedence { left "-"; right "not"; }
    pub value = value "-" value
              | "not" value
              | #[prec("not")] "-" value
              | NAME;
}

boxwood::grammar! {
    #[engine(slr)]
    mod weak_engine;
    #[overlap] token DIGIT = r"[0-9]";
    #[overlap] token BIT = r"[01]";
    pub number = digit "d" | bit "b" | "-" digit "b";
    digit = DIGIT;
    bit = BIT;
}

boxwood::grammar! {
    #[engine(gll)]
    #[deny_ambiguity]
    mod denied;
    token DIGIT = r"[0-9]";
    #[overlap] token NONZERO = r"[1-9]";
    pub int = DIGIT
            | NONZERO DIGIT*;
}

fn main() {}
