//! Parses `#[attributes] VISIBILITY mod name<generics>(arguments);`, and a part's `VISIBILITY name;`.

use super::types::parse_type_before;
use super::{Argument, Generic, Header, SyntaxCursor};
use crate::diagnostic::Diagnostic;
use crate::rust::parse_syn;
use proc_macro2::{Delimiter, Ident, TokenStream};

/// Parses the header up to, and not including, its `;`.
pub fn parse_header(cursor: &mut SyntaxCursor) -> Result<Header, Diagnostic> {
    let attributes = cursor.parse_attributes()?;
    let visibility = cursor.parse_visibility().unwrap_or_default();
    if cursor.eat_keyword("mod").is_none() {
        return Err(cursor
            .error_expected("`mod`")
            .help("a grammar starts with the name of its module, as in `pub mod calc;`"));
    }
    let name = cursor.expect_rust_name("the name of the module")?;
    let generics = parse_generics(cursor)?;
    let arguments = match cursor.eat_group(Delimiter::Parenthesis) {
        Some(group) => SyntaxCursor::inside(&group).parse_comma_separated(parse_argument)?,
        None => Vec::new(),
    };
    Ok(Header {
        attributes,
        visibility,
        name,
        generics,
        arguments,
        uses: Vec::new(),
        has_parts: false,
        configured_out: Vec::new(),
    })
}

/// The first line of a `rules!`.
pub struct PartHeader {
    pub docs: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
}

/// Parses a part's header, including its `;`.
pub fn parse_part_header(cursor: &mut SyntaxCursor) -> Result<PartHeader, Diagnostic> {
    const USAGE: &str = "a part starts with its name alone, as in `pub numbers;`";
    let attributes = cursor.parse_attributes()?;
    if let Some(other) = attributes.iter().find(|attribute| attribute.name != "doc") {
        let diagnostic = Diagnostic::new(other.location, format!("`#[{}]` is not allowed on a part", other.name));
        return Err(diagnostic.help("put it on a declaration, or on the grammar that includes the part"));
    }
    let visibility = cursor.parse_visibility().unwrap_or_default();
    if cursor.at_keyword("mod") {
        return Err(cursor.error_expected("the name of the part").help(USAGE));
    }
    let name = cursor.expect_rust_name("the name of the part")?;
    cursor.expect(";").map_err(|diagnostic| diagnostic.help(USAGE))?;
    Ok(PartHeader { docs: attributes.into_iter().flat_map(|doc| doc.tokens).collect(), visibility, name })
}

/// Parses `<…>`, if present.
fn parse_generics(cursor: &mut SyntaxCursor) -> Result<Vec<Generic>, Diagnostic> {
    let mut generics = Vec::new();
    if !cursor.eat("<") {
        return Ok(generics);
    }
    while !cursor.eat(">") {
        if !(cursor.at_ident(0) || cursor.at_punct(0, "'")) {
            return Err(cursor.error_expected("a generic parameter"));
        }
        let first = cursor.location();
        let Ok(parameter) = parse_syn(&cursor.type_until(&[",", ">"])) else {
            let diagnostic =
                Diagnostic::new(first.to(cursor.previous_location()), "this is not a well-formed generic parameter");
            return Err(diagnostic.help("write `'a`, `T: Bound` or `const N: usize`, with commas between them"));
        };
        generics.push(Generic::new(parameter));
        if !cursor.eat(",") && !cursor.at_punct(0, ">") {
            return Err(cursor.error_expected("`,` or `>`"));
        }
    }
    Ok(generics)
}

fn parse_argument(cursor: &mut SyntaxCursor) -> Result<Argument, Diagnostic> {
    let label = cursor.parse_label()?.ok_or_else(|| cursor.error_expected("an argument, as in `name: Type`"))?;
    Ok(Argument { label, ty: parse_type_before(cursor, ",", "the argument's type")? })
}
