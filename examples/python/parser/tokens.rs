//! Skips, names and literals.

boxwood::rules! {
    pub(crate) tokens;

    skip r"[ \t\f\r\n]+";
    skip r"#[^\r\n\x00]*";
    // A backslash continues a line, so another line must follow.
    skip r"\\\r?\n(?!\z)|\\\r(?!\n|\z)";

    #[reserve_keywords(except "match" "case" "_")]
    #[display("a name")]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    // The other soft keywords need no guard: where they can come next, they are never names.
    #[when(line_ends_in_colon)]
    token MATCH = "match";

    pattern DIGITS = r"[0-9](_?[0-9])*";
    // The lookaheads keep a prefix of a malformed number from matching, as the `1` of `1.e` or the `0` of `0or` would.
    pattern DECIMAL = r"(?x) ([1-9](_?[0-9])* | 0(_?0)+ | 0(?!o)) (?!\.)";
    pattern INTEGER = r"(?xi) (?&DECIMAL) | 0b(_?[01])+ | 0o(_?[0-7])+ | 0x(_?[0-9a-f])+ (?![a-f])";
    pattern POINT_FLOAT = r"(?x) (?&DIGITS)? \. (?&DIGITS) | (?&DIGITS) \.";
    pattern FLOAT = r"(?x) (?&POINT_FLOAT) | ((?&DIGITS) | (?&POINT_FLOAT)) [eE] [+-]? (?&DIGITS)";
    // Only some keywords may directly follow a number, so `1if x else 2` passes, and `1as` does not.
    pattern NUMBER_END = r"(?![0-9A-Za-z_])|(?=and|else|for|i[fns]|not|or)";

    #[display("a number")]
    token NUMBER = r"((?&INTEGER)|(?&FLOAT))(?&NUMBER_END)";

    #[display("an imaginary number")]
    token IMAGINARY = r"((?&FLOAT)|(?&DIGITS))[jJ](?&NUMBER_END)";

    pattern ESCAPE = r"\\(\r\n|[^\x00])";
    // Three quotes that are never closed are not an empty string and the start of another.
    pattern QUOTED = r#"(?x)
          ''' ('{0,2} ([^'\\\x00] | (?&ESCAPE)))* '''  |  ' ([^'\\\r\n\x00] | (?&ESCAPE))+ '  |  ''(?!')
        | """ ("{0,2} ([^"\\\x00] | (?&ESCAPE)))* """  |  " ([^"\\\r\n\x00] | (?&ESCAPE))+ "  |  ""(?!")
    "#;

    #[display("a string")]
    token STRING -> &'input str = text:r"(?i:r|u|f|fr|rf)?(?&QUOTED)" { validate::string(text)? };

    #[display("a bytes literal")]
    token BYTES -> &'input str = text:r"(?i:b|br|rb)(?&QUOTED)" { validate::bytes(text)? };
}
