//! Finds where a Rust type ends, and checks it with `syn`.

use super::SyntaxCursor;
use crate::diagnostic::Diagnostic;
use crate::rust::{MAX_TYPE_NESTING, nests_too_deeply, parse_type_prefix};
use proc_macro2::TokenStream;

/// Parses a type that ends before the operator `stop`. After an error, the cursor is back at the type's start.
pub fn parse_type_before(cursor: &mut SyntaxCursor, stop: &str, what: &str) -> Result<TokenStream, Diagnostic> {
    let (start, first) = (cursor.index, cursor.location());
    let is_closed = cursor.skip_type(&[stop]);
    if cursor.index == start {
        return Err(cursor.error_expected(what));
    }
    let (ty, whole) = (cursor.type_since(start), first.to(cursor.previous_location()));
    // If `stop` is missing, the scan has also consumed the tokens after the type.
    let diagnostic = match parse_type_prefix(&ty) {
        Ok((_, rest)) if rest.is_empty() => return Ok(ty),
        Ok((_, rest)) => SyntaxCursor::new(rest).error_expected(&format!("`{stop}` after the type")),
        Err(_) if !is_closed => Diagnostic::new(first, "a `<` in this type has no `>`"),
        Err(_) if nests_too_deeply(&ty) => {
            Diagnostic::new(first, format!("a type nests at most {MAX_TYPE_NESTING} deep"))
        }
        Err(_) => Diagnostic::new(whole, "this is not a well-formed Rust type"),
    };
    cursor.index = start;
    Err(diagnostic)
}
