#![deny(deprecated)]

boxwood::grammar! {
    mod unused;
    pattern DIGIT = r"[0-9]";
    pattern LETTER = r"[a-z]";
    pattern SIGN = r"[+-]";
    #[allow(unused)]
    pattern NAME = r"(?&LETTER)+";
    pub s = r"(?&DIGIT)+";
}

boxwood::grammar! {
    mod swallowed;
    skip r"\s+";
    token NL = "\n";
    pub s = ("a" NL)*;
}

fn main() {}
