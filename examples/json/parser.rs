//! JSON (RFC 8259), into a value that borrows from the text where it can.

use std::borrow::Cow;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

boxwood::grammar! {
    pub mod json;

    skip r"[ \t\r\n]+";

    #[display("a number")]
    token NUMBER -> f64 = text:r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" { check_finite(text.parse()?)? };

    #[display("a string")]
    token STRING -> Cow<'input, str> = text:r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# {
        unescape(&text[1..text.len() - 1])?
    };

    /// Parses one JSON document.
    pub value -> Value<'input>
        = "null" { Value::Null }
        | "true" { Value::Bool(true) }
        | "false" { Value::Bool(false) }
        | number:NUMBER { Value::Number(number) }
        | string:STRING { Value::String(string) }
        | "[" values:value ** "," "]" { Value::Array(values) }
        | "{" members:(STRING ":" value) ** "," "}" { Value::Object(members) };
}

/// Rust reads a number beyond the range of `f64` as infinity, which JSON does not have.
fn check_finite(number: f64) -> Result<f64, &'static str> {
    if number.is_finite() { Ok(number) } else { Err("this number is too large for a 64-bit float") }
}

/// Decodes the escapes in `text`, the content of a string. The token's pattern has checked their syntax.
fn unescape(text: &str) -> Result<Cow<'_, str>, &'static str> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let (mut units, mut characters) = (Vec::with_capacity(text.len()), text.chars());
    while let Some(character) = characters.next() {
        let escape = if character == '\\' { characters.next() } else { None };
        match escape {
            None => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            Some('b') => units.push(0x08),
            Some('f') => units.push(0x0c),
            Some('n') => units.push(0x0a),
            Some('r') => units.push(0x0d),
            Some('t') => units.push(0x09),
            Some('u') => {
                let digits = characters.by_ref().take(4).filter_map(|digit| digit.to_digit(16));
                units.push(digits.fold(0, |unit, digit| unit << 4 | digit as u16));
            }
            Some(other) => units.push(other as u16),
        }
    }
    String::from_utf16(&units).map(Cow::Owned).or(Err("this string has half of a surrogate pair"))
}
