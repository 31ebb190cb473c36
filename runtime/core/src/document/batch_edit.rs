//! Checks the edits of `Document::apply`, and combines them into one change of the text.

use crate::error::{Edit, Error};
use alloc::string::String;
use alloc::vec::Vec;

/// Returns one edit of `text` with the effect of all `edits`, or `None` if there are none. Insertions at one offset keep
/// their order.
pub fn combine_edits(text: &str, mut edits: Vec<Edit>) -> Result<Option<Edit>, Error> {
    edits.sort_by_key(|edit| (edit.span().start, edit.span().end));
    let Some(mut previous) = edits.first().map(|first| first.span().start..first.span().start) else { return Ok(None) };
    let (start, mut replacement) = (previous.start, String::new());
    for edit in &edits {
        let span = edit.span();
        let cause = match text.get(span.clone()) {
            Some(_) if previous.end <= span.start => {
                replacement.extend([&text[previous.end..span.start], edit.text()]);
                previous = span;
                continue;
            }
            Some(_) => alloc::format!("overlaps the span {previous:?} of another"),
            None if span.start > span.end => "starts after its end".into(),
            None if span.end > text.len() => alloc::format!("exceeds the text's length, {}", text.len()),
            None => "splits a character".into(),
        };
        return Err(Error::custom(span.clone(), format_args!("the span {span:?} of an edit {cause}")));
    }
    Ok(Some(Edit::new(start..previous.end, replacement)))
}
