//! The tokens of JSON.

#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    #[expect(clippy::upper_case_acronyms, reason = "the generated parser uses this name")]
    EOF,
    Error,
    #[regex(r"[ \t\r\n]+")]
    Whitespace,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}
