//! Scans the code that a grammar embeds, without parsing it.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// C, Java and the like, where `'…'` can be any text within a line.
    C,
    Rust,
}

/// Iterates over the spans of the words and punctuation marks of `code`. It omits comments, strings and characters.
pub fn list_code_spans(code: &str, language: Language) -> impl Iterator<Item = Range<usize>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        while let Some(len) = measure_opaque_text(&code[offset..], language) {
            offset += len;
        }
        let rest = &code[offset..];
        let word_len = rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len());
        let len = word_len.max(rest.chars().next()?.len_utf8());
        offset += len;
        Some(offset - len..offset)
    })
}

/// Returns the length of the white space, comment, string or character literal at the start of `code`.
fn measure_opaque_text(code: &str, language: Language) -> Option<usize> {
    let measure_until = |start: usize, terminator: &str| {
        Some(code[start..].find(terminator).map_or(code.len(), |index| start + index + terminator.len()))
    };
    let measure_quoted = |quote: u8, is_multiline: bool| {
        let (bytes, mut index) = (code.as_bytes(), 1);
        while *bytes.get(index).filter(|&&byte| is_multiline || byte != b'\n')? != quote {
            index += if bytes[index] == b'\\' { 2 } else { 1 };
        }
        Some(index + 1)
    };
    let is_rust = language == Language::Rust;
    match code.as_bytes() {
        [first, ..] if first.is_ascii_whitespace() => Some(1),
        [b'/', b'/', ..] => measure_until(2, "\n"),
        [b'/', b'*', ..] => measure_until(2, "*/"),
        [b'"', ..] => measure_quoted(b'"', is_rust),
        [b'\'', second, ..] if !is_rust || *second == b'\\' || code.chars().nth(2) == Some('\'') => {
            measure_quoted(b'\'', false)
        }
        [b'r', ..] | [b'b' | b'c', b'r', ..] if is_rust => {
            let after_prefix = code.split_once('r')?.1;
            let after_hashes = after_prefix.trim_start_matches('#');
            let hashes = &after_prefix[..after_prefix.len() - after_hashes.len()];
            measure_until(code.len() - after_hashes.strip_prefix('"')?.len(), &format!("\"{hashes}"))
        }
        _ => None,
    }
}

/// The extension of a token that ends with `{`: the length of `rest` up to and including the matching `}`.
pub fn measure_block(_opening: &str, rest: &str) -> Option<usize> {
    let mut depth = 1;
    let end = list_code_spans(rest, Language::C).find(|span| {
        depth += i64::from(&rest[span.clone()] == "{") - i64::from(&rest[span.clone()] == "}");
        depth == 0
    });
    Some(end.map_or(usize::MAX, |span| span.end))
}

/// The extension of a token that a Rust expression follows: the length of `rest` before the first `,`, `;` or closing
/// bracket outside brackets.
pub fn measure_expression(_opening: &str, rest: &str) -> Option<usize> {
    let mut depth = 0;
    for span in list_code_spans(rest, Language::Rust) {
        match &rest[span.clone()] {
            "," | ";" | ")" | "]" | "}" if depth == 0 => return Some(span.start),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
    }
    Some(usize::MAX)
}

/// Replaces the words of the Rust `code` for which `get_replacement` returns a text.
pub fn replace_words(code: &str, mut get_replacement: impl FnMut(&str, usize) -> Option<String>) -> String {
    let (mut output, mut copied_len) = (String::new(), 0);
    for span in list_code_spans(code, Language::Rust) {
        if let Some(replacement) = get_replacement(&code[span.clone()], span.start) {
            output += &code[copied_len..span.start];
            output += &replacement;
            copied_len = span.end;
        }
    }
    output + &code[copied_len..]
}

/// Trims `code`, and removes the indentation that its lines have in common.
pub fn dedent(code: &str) -> String {
    let measure_indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later_lines = || code.trim_end().lines().skip(1);
    let indent = later_lines().filter(|line| !line.trim().is_empty()).map(measure_indent).min().unwrap_or(0);
    let dedented = later_lines().map(|line| &line[indent.min(measure_indent(line))..]);
    code.lines().take(1).chain(dedented).collect::<Vec<_>>().join("\n").trim().to_owned()
}
