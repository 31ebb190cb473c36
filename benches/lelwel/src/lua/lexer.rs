//! The tokens of Lua 5.4.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    #[expect(clippy::upper_case_acronyms, reason = "the generated parser uses this name")]
    EOF,
    Error,
    HashLine,
    #[regex(r"[ \t\r\n\v\f]+")]
    Whitespace,
    #[regex(r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?", allow_greedy = true)]
    #[regex(r"--\[=*\[", extend_to_closing_bracket)]
    Comment,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", callback = ends_numeral)]
    #[regex(r"0[xX]([[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)([pP][+-]?[0-9]+)?", callback = ends_numeral)]
    Numeral,
    #[regex(r#""([^"\\\r\n]|\\((?s:.)|\r\n|\n\r|z[[:space:]]*))*""#, callback = has_valid_escapes)]
    #[regex(r#"'([^'\\\r\n]|\\((?s:.)|\r\n|\n\r|z[[:space:]]*))*'"#, callback = has_valid_escapes)]
    #[regex(r"\[=*\[", extend_to_closing_bracket)]
    String,
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("//")]
    DoubleSlash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Ampersand,
    #[token("~")]
    Tilde,
    #[token("|")]
    Pipe,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("==")]
    Equal,
    #[token("~=")]
    NotEqual,
    #[token("<=")]
    LessEqual,
    #[token(">=")]
    GreaterEqual,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    Assign,
    #[token("(")]
    LParen,
    #[token(")")]
    RParen,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token("::")]
    DoubleColon,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    Concat,
    #[token("...")]
    Ellipsis,
}

/// Extends a long string or comment to the closing bracket of its level. Returns false if there is none.
fn extend_to_closing_bracket(lexer: &mut Lexer<Token>) -> bool {
    let level = lexer.slice().trim_start_matches('-').len() - 2;
    let closing_bracket = format!("]{}]", "=".repeat(level));
    lexer.remainder().find(&closing_bracket).map(|offset| lexer.bump(offset + closing_bracket.len())).is_some()
}

/// Lua reads `3x` and `1..2` as one malformed numeral.
fn ends_numeral(lexer: &mut Lexer<Token>) -> bool {
    !lexer.remainder().starts_with(|next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '.'))
}

fn has_valid_escapes(lexer: &mut Lexer<Token>) -> bool {
    let is_below = |digits: &str, radix, limit| {
        !digits.starts_with('+') && u32::from_str_radix(digits, radix).is_ok_and(|value| value < limit)
    };
    let mut rest = lexer.slice();
    while let Some((_, escape)) = rest.split_once('\\') {
        let is_valid = match escape.as_bytes()[0] {
            b'x' => escape.get(1..3).is_some_and(|digits| is_below(digits, 16, 256)),
            b'u' => (escape.strip_prefix("u{").and_then(|rest| rest.split_once('}')))
                .is_some_and(|(digits, _)| is_below(digits, 16, 1 << 31)),
            b'0'..=b'9' => is_below(&escape[..escape.bytes().take(3).take_while(u8::is_ascii_digit).count()], 10, 256),
            letter => b"abfnrtvz\\\"'\r\n".contains(&letter),
        };
        if !is_valid {
            return false;
        }
        rest = &escape[1..];
    }
    true
}
