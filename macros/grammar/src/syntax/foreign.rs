//! Diagnostics for notation from other parser generators, such as pest's `a ~ b`. Each says what to write instead.

use super::SyntaxCursor;
use crate::diagnostic::Diagnostic;
use crate::rust::is_punct;
use proc_macro2::{Delimiter, Group, TokenTree};
use syn::Lit;

const NO_PREDICATES: &str = "remove it if the next token decides; exclude keywords with `#[reserve_keywords]`, \
                             characters with a class such as r\"[^…]\", and test the text after a token with `#[when]`";
const SEQUENCE: &str = "write the items side by side, as in `a b`";

/// Operators that cannot start an item, each with its message and help.
const OPERATORS: [(&str, &str, &str); 9] = [
    ("!", "rules have no lookahead predicate `!`", NO_PREDICATES),
    ("&", "rules have no lookahead predicate `&`", NO_PREDICATES),
    ("~", "a sequence needs no `~`", SEQUENCE),
    (",", "a sequence needs no `,`", "write the items side by side, as in `a b`; to match a comma, write \",\""),
    ("/", "rules have no ordered choice `/`", "separate alternatives with `|`; `#[ordered]` makes their order count"),
    ("^", "literals have no prefix `^`", "write `#[ignore_case]` on the module, or a pattern such as r\"(?i)select\""),
    (".", "rules have no wildcard `.`", "write the pattern r\"(?s:.)\" for any character, or \".\" for a dot"),
    (
        "%",
        "rules have no `%` directives",
        "write `()` for `%empty`, and start the alternative with `#[prec(X)]` for `%prec X`",
    ),
    ("<", "an item cannot start with `<`", "write `name:item` to bind a value, or \"<\" to match that text"),
];

/// Returns an error if the item at `cursor` is written in another generator's notation.
pub fn check_item(cursor: &SyntaxCursor) -> Result<(), Diagnostic> {
    let error = |message: &str, help: &str| Err(Diagnostic::new(cursor.location(), message).help(help));
    let is_modifier = cursor.at_keyword("_") || ["@", "$", "!"].iter().any(|modifier| cursor.at_punct(0, modifier));
    if is_modifier && cursor.at_group(1, Delimiter::Brace) {
        return error(
            "a rule's body has no modifier and no braces",
            "write `name = a b;`; an atomic rule becomes a token, as in `token NAME = r\"[a-z]+\";`",
        );
    }
    if cursor.at_literal(0) && cursor.at_punct(1, "..") {
        let last = cursor.peek(if cursor.at_punct(1, "..=") { 4 } else { 3 });
        let class = match (escape_character(cursor.peek(0)), escape_character(last)) {
            (Some(first), Some(last)) => format!("[{first}-{last}]"),
            _ => "[a-z]".to_owned(),
        };
        return error("rules have no character ranges", &format!("write the pattern r\"{class}\""));
    }
    match OPERATORS.iter().find(|(operator, ..)| cursor.at_punct(0, operator)) {
        Some((_, message, help)) => error(message, help),
        None => Ok(()),
    }
}

/// Returns an error if `action` is really a rule body of pest, as in `pair = { key ~ value }`. Rust has no `~` operator.
pub fn check_action(action: &Group) -> Result<(), Diagnostic> {
    match action.stream().into_iter().find(|tree| is_punct(Some(tree), '~')) {
        Some(tilde) => Err(Diagnostic::new(tilde.span(), "braces hold a Rust action, and a sequence needs no `~`")
            .help(format!("remove the braces, and {SEQUENCE}"))),
        None => Ok(()),
    }
}

/// Returns what to write in place of pest's built-in rule `name`.
pub fn suggest_for_builtin(name: &str) -> Option<String> {
    let pattern = match name {
        "SOI" | "EOI" | "EOF" => return Some("remove it: a `pub` rule matches the whole input".to_owned()),
        "ANY" => "(?s:.)",
        "ASCII_DIGIT" => "[0-9]",
        "ASCII_HEX_DIGIT" => "[0-9a-fA-F]",
        "ASCII_ALPHA" => "[a-zA-Z]",
        "ASCII_ALPHANUMERIC" => "[a-zA-Z0-9]",
        _ => return None,
    };
    Some(format!("write the pattern r\"{pattern}\""))
}

/// Returns the character of a one-character literal, escaped for a character class in a raw string.
fn escape_character(tree: Option<&TokenTree>) -> Option<String> {
    let TokenTree::Literal(literal) = tree? else { return None };
    let character = match Lit::new(literal.clone()) {
        Lit::Char(literal) => literal.value(),
        Lit::Byte(literal) => literal.value().into(),
        Lit::Str(literal) => literal.value().parse().ok()?,
        _ => return None,
    };
    let needs_escape = !character.is_alphanumeric();
    Some(if needs_escape { format!("\\x{{{:X}}}", u32::from(character)) } else { character.to_string() })
}
