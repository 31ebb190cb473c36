boxwood::grammar! {
    mod operators;
    precedence { left "+"; left "*"; }
    pub expr = expr operator expr | "1";
    operator = "+" | "*";
}

fn main() {}
