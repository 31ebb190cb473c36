//! The guard that tells the keyword `match` from a name.

use boxwood::Match;

/// Whether the logical line ends in a colon. No statement that starts with a name does, so then `match` is a keyword.
///
/// A line has no maximum length, so this uses `rest()`. A document runs it again after each later edit.
pub fn line_ends_in_colon(m: Match) -> bool {
    let (mut rest, mut open_brackets, mut last) = (m.rest().as_bytes(), 0, b' ');
    loop {
        rest = match rest {
            [] => break,
            [b'\r' | b'\n', ..] if open_brackets <= 0 => break,
            [b'\\', b'\r', b'\n', after @ ..] | [b'\\', _, after @ ..] | [b' ' | b'\t' | b'\x0c', after @ ..] => after,
            [b'#', ..] => &rest[rest.iter().take_while(|byte| !b"\r\n".contains(byte)).count()..],
            [byte, after @ ..] => {
                last = *byte;
                open_brackets += i64::from(b"([{".contains(byte)) - i64::from(b")]}".contains(byte));
                if b"'\"".contains(byte) { skip_string(rest) } else { after }
            }
        };
    }
    last == b':'
}

fn skip_string(text: &[u8]) -> &[u8] {
    let (quotes, mut rest) = text.split_at(if text.starts_with(&[text[0]; 3]) { 3 } else { 1 });
    while !rest.starts_with(quotes) {
        rest = match rest {
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
            [] => return rest,
        };
    }
    &rest[quotes.len()..]
}
