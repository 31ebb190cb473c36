//! The values of names, numbers, strings and templates.

use super::ast::{TemplateText, Text};
use super::context::is_line_terminator;
use std::borrow::Cow;

/// Decodes the escapes of a name. The pattern has checked their syntax, but not their values.
pub fn decode_name(text: &str) -> Result<Text<'_>, &'static str> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut segments = text.split("\\u");
    let mut name = segments.next().unwrap_or_default().to_owned();
    for segment in segments {
        let (code, rest) = decode_unicode_escape(segment)?;
        name.push(char::from_u32(code).ok_or("a name cannot hold a surrogate")?);
        name.push_str(rest);
    }
    Ok(Cow::Owned(name))
}

pub fn parse_number(text: &str) -> f64 {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => parse_integer(&text[2..], 16),
        [b'0', b'o' | b'O', ..] => parse_integer(&text[2..], 8),
        [b'0', b'b' | b'B', ..] => parse_integer(&text[2..], 2),
        [b'0', b'0'..=b'7', ..] if !text.contains(['8', '9']) => parse_integer(text, 8),
        _ => text.parse().expect("the pattern matches only decimal numbers"),
    }
}

/// `radix` is a power of two.
fn parse_integer(digits: &str, radix: u32) -> f64 {
    let (mut value, mut scale) = (0u128, 1.0);
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)).map(u128::from) {
        if value >> 120 == 0 {
            value = value * u128::from(radix) + digit;
        } else {
            // Digits far beyond a float's precision only decide a tie in rounding.
            value |= digit.min(1);
            scale *= f64::from(radix);
        }
    }
    value as f64 * scale
}

/// The standard's `ToString`, for a number that is not negative.
pub fn number_as_key(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        1e21.. => format!("{number:e}").replace('e', "e+"),
        0.0 | 1e-6.. => number.to_string(),
        _ => format!("{number:e}"),
    }
}

pub fn has_leading_zero(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..])
}

pub struct Cooked<'a> {
    pub text: Text<'a>,
    pub has_octal_escape: bool,
}

/// Decodes the inside of a string or template. A surrogate with no partner becomes U+FFFD.
pub fn cook(mut rest: &str) -> Result<Cooked<'_>, &'static str> {
    if !rest.contains('\\') {
        return Ok(Cooked { text: Cow::Borrowed(rest), has_octal_escape: false });
    }
    let (mut text, mut has_octal_escape) = (String::with_capacity(rest.len()), false);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        if let Some(next_line) = escape.strip_prefix("\r\n").or_else(|| escape.strip_prefix(is_line_terminator)) {
            rest = next_line;
            continue;
        }
        has_octal_escape |= matches!(escape.as_bytes(), [b'1'..=b'7', ..] | [b'0', b'0'..=b'9', ..]);
        let (code, after) = decode_escape(escape)?;
        let (code, after) = decode_surrogate_pair(code, after).unwrap_or((code, after));
        text.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        rest = after;
    }
    text.push_str(rest);
    Ok(Cooked { text: Cow::Owned(text), has_octal_escape })
}

/// `token` runs from a backtick or `}` to a backtick or `${`.
pub fn decode_template_text(token: &str) -> Result<TemplateText<'_>, &'static str> {
    let inside = token[1..].strip_suffix('`').unwrap_or_else(|| &token[1..token.len() - 2]);
    if !inside.contains('\r') {
        return Ok(TemplateText { raw: Cow::Borrowed(inside), cooked: cook_template(inside)? });
    }
    let raw = inside.replace("\r\n", "\n").replace('\r', "\n");
    let cooked = cook_template(&raw)?.into_owned();
    Ok(TemplateText { raw: Cow::Owned(raw), cooked: Cow::Owned(cooked) })
}

fn cook_template(raw: &str) -> Result<Text<'_>, &'static str> {
    let cooked = cook(raw)?;
    if cooked.has_octal_escape { Err("a template cannot have an octal escape") } else { Ok(cooked.text) }
}

/// A code point, and the text after its escape.
type Decoded<'a> = (u32, &'a str);

const INVALID_ESCAPE: &str = "invalid escape sequence";

fn decode_escape(text: &str) -> Result<Decoded<'_>, &'static str> {
    let mut characters = text.chars();
    let character = match characters.next().ok_or(INVALID_ESCAPE)? {
        'u' => return decode_unicode_escape(&text[1..]),
        'x' => return decode_hexadecimal(&text[1..], 2),
        '0'..='3' => return Ok(decode_octal(text, 3)),
        '4'..='7' => return Ok(decode_octal(text, 2)),
        '8' | '9' => return Err(INVALID_ESCAPE),
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'v' => '\x0b',
        'f' => '\x0c',
        'r' => '\r',
        other => other,
    };
    Ok((character.into(), characters.as_str()))
}

fn decode_unicode_escape(text: &str) -> Result<Decoded<'_>, &'static str> {
    let Some(braced) = text.strip_prefix('{') else { return decode_hexadecimal(text, 4) };
    let (code, rest) = decode_hexadecimal(braced, braced.find('}').ok_or(INVALID_ESCAPE)?)?;
    if code > u32::from(char::MAX) { Err("a code point is at most 10FFFF") } else { Ok((code, &rest[1..])) }
}

fn decode_hexadecimal(text: &str, length: usize) -> Result<Decoded<'_>, &'static str> {
    let (digits, rest) = text.split_at_checked(length).filter(|_| !text.starts_with('+')).ok_or(INVALID_ESCAPE)?;
    Ok((u32::from_str_radix(digits, 16).map_err(|_| INVALID_ESCAPE)?, rest))
}

fn decode_octal(text: &str, max_digits: usize) -> Decoded<'_> {
    let digits = text.chars().take(max_digits).map_while(|digit| digit.to_digit(8));
    (digits.clone().fold(0, |code, digit| code * 8 + digit), &text[digits.count()..])
}

fn decode_surrogate_pair(high: u32, text: &str) -> Option<Decoded<'_>> {
    let (low, rest) = decode_unicode_escape(text.strip_prefix("\\u")?).ok()?;
    let is_pair = (0xd800..0xdc00).contains(&high) && (0xdc00..0xe000).contains(&low);
    is_pair.then(|| (0x1_0000 + ((high - 0xd800) << 10) + (low - 0xdc00), rest))
}
