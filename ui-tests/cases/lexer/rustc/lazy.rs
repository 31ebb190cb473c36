#![deny(deprecated)]

boxwood::grammar! {
    mod trailing;
    pattern TAIL = r"[a-z]*?";
    token WORD = r"[a-z]+?";
    token TAG = r"#(?&TAIL)";
    token NUMBER = r"0x|[0-9]{2,}?\.?";
    pub s = WORD TAG NUMBER r"(?U)-+";
}

boxwood::grammar! {
    mod accepted;
    token COMMENT = r"/\*(?s:.)*?\*/";
    #[allow(unused)]
    token WORD = r"[a-z]+?";
    pub s = COMMENT WORD;
}

fn main() {}
