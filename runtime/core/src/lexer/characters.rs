//! Maps the characters of a text to the classes of the lexer's tables. Under `#[bytes]`, each byte is a character.

use super::wide;
use boxwood_tables::lexer::{ClassId, LexerTables};

/// The class and the length of the character at `offset`, or `None` at the end of `text`.
#[inline(always)]
pub fn next_class(tables: &LexerTables, text: &[u8], offset: usize) -> Option<(ClassId, usize)> {
    let byte = *text.get(offset)?;
    Some(if byte < 0x80 { (tables.ascii().get(byte.into()), 1) } else { find_non_ascii_class(tables, text, offset) })
}

/// The class and the length of the character at `offset`, which is beyond ASCII.
pub fn find_non_ascii_class(tables: &LexerTables, text: &[u8], offset: usize) -> (ClassId, usize) {
    let (code_point, width) = if tables.reads_bytes.get() { (text[offset].into(), 1) } else { decode(&text[offset..]) };
    (tables.run_classes.get(tables.run_starts.rank(code_point) - 1), width)
}

/// The class of the character that ends at `offset`, or `None` at the start of the input.
#[inline]
pub fn class_before(tables: &LexerTables, text: &[u8], offset: usize) -> Option<ClassId> {
    if is_input_start(tables, text, offset) {
        return None;
    }
    Some(next_class(tables, text, find_previous_start(tables, text, offset))?.0)
}

/// Whether nothing precedes `offset` but a byte-order mark.
#[inline(always)]
pub fn is_input_start(tables: &LexerTables, text: &[u8], offset: usize) -> bool {
    offset == 0 || text[..offset] == *"\u{feff}".as_bytes() && !tables.reads_bytes.get()
}

/// The start of the character that ends at `offset`, which is positive.
#[inline]
pub fn find_previous_start(tables: &LexerTables, text: &[u8], offset: usize) -> usize {
    let is_start = |byte: &u8| byte & 0xc0 != 0x80 || tables.reads_bytes.get();
    text[..offset].iter().rposition(is_start).unwrap_or(0)
}

/// The code point and the length of the first character of `text`, which is UTF-8 and beyond ASCII.
#[inline(always)]
fn decode(text: &[u8]) -> (u32, usize) {
    let width = wide::char_width(text[0]);
    let first = u32::from(text[0] & (0x7f >> width));
    (text[1..width].iter().fold(first, |code_point, byte| code_point << 6 | u32::from(byte & 0x3f)), width)
}
