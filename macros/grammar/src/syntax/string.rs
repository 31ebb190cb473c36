//! Decodes string literals, and explains why other literals are not allowed.

use super::{StringLiteral, format_literal};
use crate::diagnostic::Diagnostic;
use proc_macro2::Literal;
use syn::Lit;

pub fn decode(literal: &Literal) -> Result<StringLiteral, Diagnostic> {
    let written = literal.to_string();
    let reject = |what: &str| Diagnostic::new(literal.span(), format!("{what} is not allowed in a grammar"));
    let text = |bytes: Vec<u8>| StringLiteral {
        value: String::from_utf8_lossy(&bytes).into_owned(),
        bytes,
        is_pattern: written.starts_with('r') || written.starts_with("br"),
        written: written.clone(),
        location: literal.span().into(),
    };
    match Lit::new(literal.clone()) {
        Lit::Str(string) if string.suffix().is_empty() => Ok(text(string.value().into_bytes())),
        Lit::ByteStr(string) if string.suffix().is_empty() => Ok(text(string.value())),
        Lit::Str(_) | Lit::ByteStr(_) => {
            Err(reject("a literal with a suffix").help("put a space after the closing quote"))
        }
        Lit::Char(character) => {
            Err(reject("a character literal").help(format!("write {:?}", character.value().to_string())))
        }
        Lit::Byte(byte) => Err(reject("a byte literal").help(format!("write {}", format_literal(&[byte.value()])))),
        Lit::CStr(_) => Err(reject("a C string").help("write \"…\" or r\"…\"")),
        Lit::Int(_) | Lit::Float(_) => Err(reject("a number").help(format!("to match this text, write \"{written}\""))),
        _ => Err(reject("a malformed literal")),
    }
}
