//! Formats untrusted text for messages: on one line, of bounded length, with no control characters.

use crate::content::Content;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};

/// The maximum length of an excerpt, in characters.
const EXCERPT_LEN: usize = 32;

/// Displays text with escapes for whatever would move a terminal's cursor or reorder its line.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            if character.is_control() || is_invisible_format(character) {
                write!(f, "{}", character.escape_default())
            } else {
                f.write_char(character)
            }
        })
    }
}

/// Whether `character` is a bidirectional control or another invisible format character. The joiners are excluded, since
/// scripts and emoji need them.
fn is_invisible_format(character: char) -> bool {
    matches!(
        character,
        '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
        | '\u{feff}' | '\u{fff9}'..='\u{fffb}'
    )
}

/// Displays text as `{:?}` does, and a byte that is not UTF-8 as `\xff`.
pub struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            let valid = format!("{:?}", chunk.valid());
            write!(f, "{}{}", &valid[1..valid.len() - 1], chunk.invalid().escape_ascii())?;
        }
        f.write_char('"')
    }
}

/// The text in quotes, cut short if it is long.
pub fn excerpt<'a>(text: impl Into<Content<'a>>) -> String {
    let text = text.into();
    let cut = (0..EXCERPT_LEN).fold(0, |offset, _| text.char_end(offset));
    format!("{}{}", Quoted(&text.bytes()[..cut]), if cut < text.len() { "…" } else { "" })
}
