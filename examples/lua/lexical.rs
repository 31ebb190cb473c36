//! The extension functions of Lua's tokens, and the decoding of numerals and strings.

use super::ast::Number;
use std::borrow::Cow;

/// A long string or comment runs to the first closing bracket with as many `=` as its opening one. Without
/// one, the length is past the end of the input, so the error is `UnexpectedEnd`.
pub fn find_closing_bracket(opening: &str, rest: &str) -> Option<usize> {
    let level = opening.trim_start_matches('-').len() - 2;
    let closes =
        |after: &str| after.bytes().position(|byte| byte != b'=') == Some(level) && after[level..].starts_with(']');
    let closing = rest.match_indices(']').map(|(index, _)| index + 1).find(|&index| closes(&rest[index..]));
    Some(closing.map_or(usize::MAX, |index| index + level + 1))
}

/// Makes an invalid escape a syntax error, after which `recover` still has a value. After a failed action it has none.
pub fn check_escapes(string: &str) -> Option<usize> {
    decode_short_string(string).map(|_| 0)
}

/// A decimal integer that is too large becomes a float, and a hexadecimal one wraps around.
pub fn parse_number(text: &str) -> Option<Number> {
    let [b'0', b'x' | b'X', ..] = text.as_bytes() else {
        return text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Float)).ok();
    };
    let (mantissa, exponent) = text[2..].split_once(['p', 'P']).unwrap_or((&text[2..], "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars()).map_while(|digit| digit.to_digit(16));
    let count = digits.clone().count();
    if count == 0 || count < whole.len() + fraction.len() || !exponent.bytes().all(|it| b"+-0123456789".contains(&it)) {
        return None;
    }
    if whole.len() == text.len() - 2 {
        return Some(Number::Integer(digits.fold(0, |value, digit| value << 4 | i64::from(digit))));
    }
    let (mut value, mut exponent) = (0u128, exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64);
    for digit in digits.map(u128::from) {
        // Digits far beyond a float's precision only decide a tie in rounding.
        (value, exponent) =
            if value >> 120 == 0 { (value << 4 | digit, exponent) } else { (value | digit.min(1), exponent + 4.0) };
    }
    // In two steps, since the power alone may be out of range.
    let exponent = exponent.clamp(-2000.0, 2000.0);
    let half = (exponent / 2.0).floor();
    Some(Number::Float(value as f64 * half.exp2() * (exponent - half).exp2()))
}

/// The bytes of a string in quotes, unless an escape is invalid.
pub fn decode_short_string(quoted: &str) -> Option<Cow<'_, [u8]>> {
    let mut rest = &quoted.as_bytes()[1..quoted.len() - 1];
    if !rest.contains(&b'\\') {
        return Some(Cow::Borrowed(rest));
    }
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some(index) = rest.iter().position(|&byte| byte == b'\\') {
        bytes.extend_from_slice(&rest[..index]);
        rest = decode_escape(&rest[index + 1..], &mut bytes)?;
    }
    bytes.extend_from_slice(rest);
    Some(Cow::Owned(bytes))
}

/// Appends the escape at the start of `text`, which follows a backslash, to `bytes`. Returns the rest of `text`.
fn decode_escape<'a>(text: &'a [u8], bytes: &mut Vec<u8>) -> Option<&'a [u8]> {
    let (byte, rest) = match *text {
        [b'z', ref rest @ ..] => {
            return Some(&rest[count_leading(rest, |byte| matches!(byte, b' ' | b'\t'..=b'\r'))..]);
        }
        [b'u', b'{', ref rest @ ..] => {
            let (digits, rest) = rest.split_at(count_leading(rest, u8::is_ascii_hexdigit));
            push_utf8(parse_digits(digits, 16).filter(|&code| code < 1 << 31)?, bytes);
            return rest.strip_prefix(b"}");
        }
        [b'x', high, low, ref rest @ ..] => (parse_digits(&[high, low], 16)?, rest),
        [b'0'..=b'9', ..] => {
            let (digits, rest) = text.split_at(count_leading(&text[..text.len().min(3)], u8::is_ascii_digit));
            (parse_digits(digits, 10)?, rest)
        }
        [b'\r' | b'\n', ..] => (b'\n'.into(), strip_line_end(text)?),
        [character, ref rest @ ..] => {
            let index = b"abfnrtv\\\"'".iter().position(|&known| known == character)?;
            (b"\x07\x08\x0c\n\r\t\x0b\\\"'"[index].into(), rest)
        }
        [] => return None,
    };
    bytes.push(byte.try_into().ok()?);
    Some(rest)
}

fn count_leading(text: &[u8], predicate: fn(&u8) -> bool) -> usize {
    text.iter().take_while(|byte| predicate(byte)).count()
}

fn parse_digits(digits: &[u8], radix: u32) -> Option<u32> {
    let add = |value: u32, &digit: &u8| value.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?);
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// Appends `code` in the original UTF-8, which has up to six bytes.
fn push_utf8(code: u32, bytes: &mut Vec<u8>) {
    let tail = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000].iter().filter(|&&limit| code >= limit).count();
    let lead_bits = if tail == 0 { 0 } else { 0xff << (7 - tail) };
    bytes.push(lead_bits | (code >> (6 * tail)) as u8);
    bytes.extend((0..tail).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3f));
}

fn strip_line_end(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r' | b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}

/// The bytes between long brackets. A line end right after the opening one is dropped, and every other becomes `\n`.
pub fn decode_long_string(bracketed: &str) -> Cow<'_, [u8]> {
    let bracket = 2 + count_leading(&bracketed.as_bytes()[1..], |&byte| byte == b'=');
    let inside = &bracketed.as_bytes()[bracket..bracketed.len() - bracket];
    let mut rest = strip_line_end(inside).unwrap_or(inside);
    if !inside.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut bytes = Vec::with_capacity(rest.len());
    while let [first, others @ ..] = rest {
        let (byte, after) = strip_line_end(rest).map_or((*first, others), |after| (b'\n', after));
        bytes.push(byte);
        rest = after;
    }
    Cow::Owned(bytes)
}
