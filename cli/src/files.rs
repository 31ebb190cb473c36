//! Reads input files.

use crate::failure::Failure;
use std::io::Read;
use std::path::Path;

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Returns the name of `path` in messages.
pub fn format_path(path: &Path) -> String {
    if path == STANDARD_INPUT { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let result = match path == STANDARD_INPUT {
        true => std::io::stdin().read_to_end(&mut bytes).map(|_| bytes),
        false => std::fs::read(path),
    };
    result.map_err(|error| Failure::unreadable(path, error))
}

/// Reads a text file in UTF-8, or in UTF-16 with a byte-order mark. The mark of a UTF-8 file stays, so that offsets in
/// the text are offsets in the file.
pub fn read_text(path: &Path) -> Result<String, Failure> {
    let bytes = read_bytes(path)?;
    let (text, encoding, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    if is_malformed {
        let line = text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count() + 1;
        let (file_name, encoding) = (format_path(path), encoding.name());
        return Err(Failure::invalid(format!("{file_name}:{line}: invalid {encoding}; save the file as UTF-8")));
    }
    Ok(if encoding == encoding_rs::UTF_8 { String::from_utf8(bytes).expect("it is valid") } else { text.into_owned() })
}
