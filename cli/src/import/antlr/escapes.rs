//! Decodes ANTLR's literals and sets.

use crate::import::class::CharacterClass;

/// Splits the first character off `text`, and returns its code point, which may be a surrogate.
fn split_code_point(text: &str) -> Option<(u32, &str)> {
    let hexadecimal = text.strip_prefix("\\u").and_then(|rest| match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}'),
        None => rest.split_at_checked(4),
    });
    if let Some((digits, rest)) = hexadecimal
        && let Ok(code_point) = u32::from_str_radix(digits, 16)
    {
        return Some((code_point, rest));
    }
    let mut characters = text.chars();
    let character = match characters.next()? {
        '\\' => match characters.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'b' => '\x08',
            'f' => '\x0c',
            other => other,
        },
        other => other,
    };
    Some((character.into(), characters.as_str()))
}

/// Returns `None` for a literal with an unpaired surrogate, which no input contains.
pub fn decode_literal(mut escaped: &str) -> Option<String> {
    let mut units = Vec::new();
    while let Some((code_point, rest)) = split_code_point(escaped) {
        match u16::try_from(code_point) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code_point)?.encode_utf16(&mut [0; 2])),
        }
        escaped = rest;
    }
    String::from_utf16(&units).ok()
}

pub fn decode_range(first: &str, last: &str) -> CharacterClass {
    match (split_code_point(first), split_code_point(last)) {
        (Some((first, _)), Some((last, _))) => CharacterClass::from_range(first, last),
        _ => CharacterClass::empty(),
    }
}

/// Adds a TODO to `todos` for each Unicode property that patterns lack.
pub fn decode_set(mut escaped: &str, todos: &mut Vec<String>) -> CharacterClass {
    let mut class = CharacterClass::empty();
    while let Some((first, rest)) = split_code_point(escaped) {
        if (escaped.starts_with("\\p{") || escaped.starts_with("\\P{"))
            && let Some(end) = escaped.find('}')
        {
            let property;
            (property, escaped) = escaped.split_at(end + 1);
            match CharacterClass::parse(property) {
                Some(members) => class = class.union(&members),
                None => todos.push(format!("Patterns do not have the property `{property}`, so it is omitted.")),
            }
        } else {
            let last;
            (last, escaped) = rest.strip_prefix('-').and_then(split_code_point).unwrap_or((first, rest));
            class = class.union(&CharacterClass::from_range(first, last));
        }
    }
    class
}
