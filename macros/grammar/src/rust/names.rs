//! Derives the names of generated items from the names in a grammar.

use super::tokens::cannot_be_raw;
use heck::{ToSnakeCase, ToUpperCamelCase};

/// Returns `name` in UpperCamelCase, as a valid name of a type. `name` has no `r#`.
pub fn to_type_name(name: &str) -> String {
    match name.to_upper_camel_case() {
        name if name == "Self" => name + "_",
        name if name.starts_with(char::is_alphabetic) => name,
        // What follows the underscores of `_1` or `__` cannot start an identifier.
        name => format!("__{name}"),
    }
}

pub fn to_snake_case(name: &str) -> String {
    name.to_snake_case()
}

/// Returns source text for an identifier named `name`, which may be a keyword. A keyword without a raw form gets a trailing `_`.
pub fn escape_keyword(name: &str) -> String {
    if cannot_be_raw(name) { format!("{name}_") } else { format!("r#{name}") }
}
