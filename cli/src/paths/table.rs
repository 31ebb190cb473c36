//! Splits the text of an edge list into rows of fields.

use csv::{ReaderBuilder, StringRecord};

/// The field delimiters, in order of preference. A space stands for any run of spaces and tabs.
pub const DELIMITERS: [u8; 5] = *b"\t;,| ";

/// The line number and the cause of an error.
pub type LineError = (usize, String);

pub struct Row {
    pub line: usize,
    /// The fields without surrounding white space. The last is not empty.
    pub fields: Vec<String>,
}

/// Returns `text` with an LF at the end of each line, and with each comment line emptied.
pub fn normalize_lines(text: &str) -> String {
    let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
    // `#name` can be a vertex, and `#` before a delimiter can be a heading.
    let is_comment =
        |line: &str| line.trim_start().split(' ').next().is_some_and(|it| it.starts_with("##") || it == "#");
    lines.flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect()
}

/// Calls `visit` on each row that is not blank, until it returns an error or `Ok(false)`. `text` is the result of
/// [`normalize_lines`].
pub fn for_each_row(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(Row) -> Result<bool, LineError>,
) -> Result<(), LineError> {
    let text = if delimiter == b' ' && text.contains('\t') { &text.replace('\t', " ") } else { text };
    let mut reader =
        ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    loop {
        let start = reader.position().clone();
        if !reader.read_record(&mut record).expect("a flexible reader accepts any UTF-8") {
            return Ok(());
        }
        let consumed = &text[start.byte() as usize..reader.position().byte() as usize];
        let source = consumed.trim_start_matches('\n');
        let line = start.line() as usize + consumed.len() - source.len();
        // The reader accepts any quoting, and would join all lines after an unclosed quote.
        if source.contains('"') && !record.iter().all(|field| is_well_quoted(field, source)) {
            return Err((
                line,
                r#"a quote does not close at the end of its field; write a quote in a name as `""`, inside quotes"#
                    .into(),
            ));
        }
        let mut fields = Vec::from_iter(
            record.iter().map(trim_field).filter(|it| delimiter != b' ' || !it.is_empty()).map(String::from),
        );
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        if !fields.is_empty() && !visit(Row { line, fields })? {
            return Ok(());
        }
    }
}

/// Returns whether `source`, the text of a row, has `field` either unquoted on one line, or correctly quoted.
fn is_well_quoted(field: &str, source: &str) -> bool {
    !field.contains('\n') && source.contains(field) || source.contains(&format!("\"{}\"", field.replace('"', "\"\"")))
}

/// Removes the white space around `field`, and the quotes that the reader has kept because white space precedes them.
fn trim_field(field: &str) -> &str {
    let trimmed = field.trim();
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| !field.starts_with('"')).unwrap_or(trimmed)
}

/// Returns `name` in lower case, without spaces and punctuation.
pub fn normalize_name(name: &str) -> String {
    name.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "")
}
