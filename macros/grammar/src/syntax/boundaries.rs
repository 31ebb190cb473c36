//! Finds where a declaration ends, even if its `;` is missing.

use super::{Associativity, SyntaxCursor};
use crate::diagnostic::{Diagnostic, Diagnostics};
use proc_macro2::{Delimiter, TokenTree};

/// Consumes the `;` after `what`. If only that is missing, reports it and returns `Ok`, so that the next declaration is
/// still parsed.
pub fn end_declaration(cursor: &mut SyntaxCursor, what: &str, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
    if cursor.eat(";") {
        return Ok(());
    }
    if !(cursor.is_at_end() || starts_declaration(cursor) || starts_skip_or_clause(cursor)) {
        return Err(cursor.error_expected(&format!("`;` after {what}")));
    }
    diagnostics.error(Diagnostic::new(cursor.previous_location(), format!("missing `;` after {what}")));
    Ok(())
}

/// Whether a `skip` or an LCFRS clause may start here. Both could also be items, such as a rule named `skip` and a
/// literal.
pub fn starts_skip_or_clause(cursor: &SyntaxCursor) -> bool {
    let is_head = cursor.at_ident(0) && cursor.at_group(1, Delimiter::Parenthesis);
    cursor.at_keyword("skip") && cursor.at_literal(1)
        || is_head && ["=", "->", ";"].iter().any(|punct| cursor.at_punct(2, punct))
}

/// Whether the next tokens can only be a new declaration, and not more items. The cursor does not move.
pub fn starts_declaration(cursor: &mut SyntaxCursor) -> bool {
    if cursor.at_punct(0, "#") {
        let start = cursor.index;
        let starts = cursor.parse_attributes().is_ok() && (starts_declaration(cursor) || starts_skip_or_clause(cursor));
        cursor.index = start;
        return starts;
    }
    if cursor.at_keyword("pub") || cursor.at_keyword("use") {
        return true;
    }
    // A rule may be named `precedence`, but no action starts like a precedence level.
    if let (true, Some(TokenTree::Group(body))) = (cursor.at_keyword("precedence"), cursor.peek(1)) {
        let body = SyntaxCursor::inside(body);
        let is_cast = matches!(body.peek(1), Some(TokenTree::Ident(word)) if word == "as");
        if peek_associativity(&body).is_some() && (body.at_literal(1) || body.at_ident(1) && !is_cast) {
            return true;
        }
    }
    let is_skip_or_pattern = cursor.at_keyword("skip") || cursor.at_keyword("pattern");
    if is_skip_or_pattern && cursor.at_ident(1) && cursor.at_punct(2, "=") && cursor.at_literal(3) {
        return true;
    }
    let start = cursor.index;
    if cursor.at_keyword("token") && (cursor.at_ident(1) || cursor.at_literal(1)) {
        cursor.index += 2;
    } else if cursor.at_ident(0) {
        cursor.index += 1;
        if cursor.eat("<") {
            cursor.skip_type(&[">"]);
            cursor.eat(">");
        }
    }
    let defines = cursor.index > start
        && (cursor.at_punct(0, "->")
            || cursor.at_punct(0, "|=")
            || cursor.at_punct(0, "=") && !cursor.at_punct(0, "=>"));
    cursor.index = start;
    defines
}

pub fn peek_associativity(cursor: &SyntaxCursor) -> Option<Associativity> {
    let words = [("left", Associativity::Left), ("right", Associativity::Right), ("nonassoc", Associativity::Nonassoc)];
    words.into_iter().find(|(word, _)| cursor.at_keyword(word)).map(|(_, associativity)| associativity)
}
