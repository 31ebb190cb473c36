#[derive(boxwood::Ast)]
enum Value {
    Twice(Option<Option<String>>),
    Each(Vec<Option<String>>),
    Parsed(#[ast(parse)] Option<u8>),
    Checked(#[ast(with = check)] Option<u8>),
}

fn check(value: Option<u8>) -> Result<Option<u8>, &'static str> {
    Ok(value)
}

boxwood::grammar! {
    mod only_whole_plain_items_are_wrapped;
    token WORD = r"[a-z]+";
    token ONE -> u8 = "1" { 1 };
    pub value -> Value
        = "?" WORD? => Twice
        | "*" WORD* => Each
        | "#" WORD  => Parsed
        | "!" ONE   => Checked;
}

fn main() {}
