//! Parses the attributes of the grammar's module.

use super::attributes::{
    AttributeTarget, attribute_with_lcfrs, attribute_with_own_lexer, classify_attributes, parse_choice,
};
use super::{Allocator, RustAttributes};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::rust::{CodeUsage, name_elided_lifetimes};
use crate::syntax::{Attribute, Header, SyntaxCursor};
use proc_macro2::{Ident, TokenStream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    Lr0,
    Slr,
    Lalr,
    Lr,
    Lr1,
    Gll,
    Earley,
    TopDown,
    Lcfrs,
}

const ENGINES: &[(&str, EngineKind)] = &[
    ("lr", EngineKind::Lr),
    ("lr0", EngineKind::Lr0),
    ("slr", EngineKind::Slr),
    ("lalr", EngineKind::Lalr),
    ("lr1", EngineKind::Lr1),
    ("gll", EngineKind::Gll),
    ("earley", EngineKind::Earley),
    ("top_down", EngineKind::TopDown),
    ("lcfrs", EngineKind::Lcfrs),
];

impl EngineKind {
    pub fn name(self) -> &'static str {
        ENGINES.iter().find(|engine| engine.1 == self).map_or("", |engine| engine.0)
    }

    pub fn is_general(self) -> bool {
        matches!(self, EngineKind::Gll | EngineKind::Earley | EngineKind::TopDown)
    }

    pub fn is_lr(self) -> bool {
        !self.is_general() && self != EngineKind::Lcfrs
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codegen {
    Direct,
    Table,
}

#[derive(Clone)]
pub struct Options {
    pub engine: EngineKind,
    /// `#[engine]` is present but invalid, so no error may depend on the engine.
    pub engine_is_unknown: bool,
    pub codegen: Option<Codegen>,
    pub ignore_case: bool,
    pub explain: bool,
    /// The input is `&[u8]`.
    pub bytes: bool,
    /// `#[bytes]` is present, even if it was rejected.
    pub(super) declares_bytes: bool,
    /// The user's token type.
    pub tokens: Option<TokenStream>,
    /// The error type of the user's lexer, from `#[tokens(Token, error = E)]`.
    pub lexer_error: Option<TokenStream>,
    /// The type of the lexer's state.
    pub state: Option<TokenStream>,
    /// `#[state]` is present, even if it was rejected.
    pub(super) declares_state: bool,
    /// The names that `#[indentation]` gives to `NEWLINE`, `INDENT` and `DEDENT`.
    pub indentation: Option<[Ident; 3]>,
    pub longest_match: bool,
    /// `#[ordered]`: the order of the alternatives selects one tree for every input.
    pub ordered: bool,
    pub repair: bool,
    pub lossless: bool,
    /// `#[lossless(typed)]`.
    pub has_typed_views: bool,
    /// The location of `#[visitor]`.
    pub visitor: Option<Location>,
    pub allocator: Option<Allocator>,
    pub depth: Option<TokenStream>,
    pub height: Option<TokenStream>,
    pub nodes: Option<TokenStream>,
    pub item_bytes: Option<TokenStream>,
    /// The maximum sentence length to search, in tokens, and the attribute's location.
    pub deny_ambiguity: Option<(usize, Location)>,
    pub rust_attributes: RustAttributes,
}

impl Options {
    /// Whether any generated function repairs errors. Repair runs on LR tables under every engine.
    pub fn has_repair(&self) -> bool {
        self.repair || self.lossless
    }

    /// Whether a general engine must also have LR tables, for repair or for `trace`.
    pub fn requires_glr(&self) -> bool {
        self.engine.is_general() && (self.has_repair() || self.explain)
    }

    /// Whether the LR parser must be able to rank derivations as `#[ordered]` does.
    pub fn ranks_derivations(&self) -> bool {
        self.ordered || self.requires_glr()
    }

    pub fn parse(header: &Header, diagnostics: &mut Diagnostics) -> Options {
        let mut attribute_set = classify_attributes(&header.attributes, AttributeTarget::Module, false, diagnostics);
        let engine =
            attribute_set.parse_arguments("engine", diagnostics, |cursor| parse_choice(cursor, "engine", ENGINES));
        let declares_state = attribute_set.get("state").is_some();
        let declares_bytes = attribute_set.get("bytes").is_some();
        // The names are declared even if the attribute is rejected, so that their uses add no error.
        let indentation = attribute_set.parse_arguments("indentation", diagnostics, parse_indentation_names);
        if attribute_set.get("tokens").is_some() {
            attribute_set.reject(
                &["state", "longest_match", "repair", "lossless", "bytes", "ignore_case", "indentation"],
                diagnostics,
                attribute_with_own_lexer,
            );
        } else if engine == Some(EngineKind::Lcfrs) {
            attribute_set.reject(
                &["state", "longest_match", "repair", "lossless", "indentation"],
                diagnostics,
                attribute_with_lcfrs,
            );
        }
        if declares_bytes {
            attribute_set.reject(&["repair", "lossless"], diagnostics, attribute_with_bytes);
        }
        let engine_is_unknown = engine.is_none() && attribute_set.get("engine").is_some();
        let engine = engine.unwrap_or(EngineKind::Lr);
        if engine.is_lr() && !engine_is_unknown {
            attribute_set.reject(&["ordered"], diagnostics, |attribute| ordered_with_lr(attribute.location, engine));
        }
        let codegens = [("direct", Codegen::Direct), ("table", Codegen::Table)];
        let [depth, height, nodes, item_bytes] =
            attribute_set.parse_arguments("limits", diagnostics, parse_limits).unwrap_or_default();
        let has_streams = attribute_set.get("tokens").is_none() && engine != EngineKind::Lcfrs;
        if let Some(limits) = attribute_set.get("limits").filter(|_| item_bytes.is_some() && !has_streams) {
            diagnostics.error(item_bytes_without_streams(limits.location));
        }
        let length = attribute_set.parse_arguments("deny_ambiguity", diagnostics, parse_sentence_length);
        let (tokens, lexer_error) = attribute_set.parse_arguments("tokens", diagnostics, parse_token_types).unzip();
        let has_typed_views = attribute_set.parse_arguments("lossless", diagnostics, parse_has_typed_views);
        let has_visitor = attribute_set.has_flag("visitor", diagnostics);
        Options {
            engine,
            engine_is_unknown,
            codegen: attribute_set
                .parse_arguments("codegen", diagnostics, |cursor| parse_choice(cursor, "code generator", &codegens)),
            ignore_case: attribute_set.has_flag("ignore_case", diagnostics),
            explain: attribute_set.has_flag("explain", diagnostics),
            bytes: attribute_set.has_flag("bytes", diagnostics),
            declares_bytes,
            tokens,
            lexer_error: lexer_error.flatten(),
            state: attribute_set.parse_arguments("state", diagnostics, parse_state_type),
            declares_state,
            indentation,
            longest_match: attribute_set.has_flag("longest_match", diagnostics),
            ordered: attribute_set.has_flag("ordered", diagnostics),
            repair: attribute_set.has_flag("repair", diagnostics),
            lossless: attribute_set.get("lossless").is_some(),
            // After a mistake in the argument, the views exist, so that their uses add no error.
            has_typed_views: has_typed_views.unwrap_or(attribute_set.get("lossless").is_some()),
            visitor: attribute_set.get("visitor").filter(|_| has_visitor).map(|attribute| attribute.location),
            allocator: attribute_set
                .parse_arguments("allocator", diagnostics, |cursor| Allocator::parse(cursor, header)),
            depth,
            height,
            nodes,
            item_bytes,
            deny_ambiguity: length.zip(attribute_set.get("deny_ambiguity").map(|attribute| attribute.location)),
            rust_attributes: attribute_set.rust_attributes,
        }
    }
}

fn attribute_with_bytes(attribute: &Attribute) -> Diagnostic {
    Diagnostic::new(
        attribute.location,
        format!("`#[{}]` works on text, so it cannot be combined with `#[bytes]`", attribute.name),
    )
    .help("remove one of the two; on bytes, `recover` continues after errors with `@error` alternatives")
}

fn item_bytes_without_streams(location: Location) -> Diagnostic {
    Diagnostic::new(
        location,
        "`item_bytes` limits a stream, which is not available with `#[tokens]` or `#[engine(lcfrs)]`",
    )
    .help("remove `item_bytes`")
}

fn ordered_with_lr(location: Location, engine: EngineKind) -> Diagnostic {
    let message = format!("`#[ordered]` chooses among several trees, which the engine `{}` never has", engine.name());
    Diagnostic::new(location, message)
        .help("use `#[engine(gll)]`, which takes an ambiguous grammar, or remove `#[ordered]`")
}

fn require_non_empty(tokens: TokenStream, cursor: &SyntaxCursor, what: &str) -> Result<TokenStream, Diagnostic> {
    if tokens.is_empty() { Err(cursor.error_expected(what)) } else { Ok(tokens) }
}

/// Parses `Token` or `Token, error = E`.
fn parse_token_types(cursor: &mut SyntaxCursor) -> Result<(TokenStream, Option<TokenStream>), Diagnostic> {
    let token = require_non_empty(cursor.type_until(&[","]), cursor, "a type")?;
    if !cursor.eat(",") || cursor.is_at_end() {
        return Ok((token, None));
    }
    cursor.eat_keyword("error").ok_or_else(|| cursor.error_expected("`error = Type`"))?;
    cursor.expect("=")?;
    let error = require_non_empty(cursor.type_until(&[","]), cursor, "a type")?;
    cursor.eat(",");
    Ok((token, Some(error)))
}

/// Parses the argument of `#[lossless]`, which is `typed` or nothing.
fn parse_has_typed_views(cursor: &mut SyntaxCursor) -> Result<bool, Diagnostic> {
    if cursor.is_at_end() { Ok(false) } else { parse_choice(cursor, "option", &[("typed", true)]) }
}

fn parse_state_type(cursor: &mut SyntaxCursor) -> Result<TokenStream, Diagnostic> {
    let first = cursor.location();
    let ty = require_non_empty(cursor.type_until(&[","]), cursor, "a type")?;
    if CodeUsage::of(&name_elided_lifetimes(ty.clone(), "input")).has_lifetime("'input") {
        let diagnostic =
            Diagnostic::new(first.to(cursor.previous_location()), "the lexer's state cannot borrow from the input");
        return Err(diagnostic.help("keep owned text, such as a `String`; for any other borrow, name its lifetime"));
    }
    cursor.eat(",");
    Ok(ty)
}

fn parse_indentation_names(cursor: &mut SyntaxCursor) -> Result<[Ident; 3], Diagnostic> {
    let first = cursor.location();
    let names = cursor.parse_comma_separated(|cursor| cursor.expect_ident("the name of a token"))?;
    names.try_into().map_err(|_| {
        Diagnostic::new(first.to(cursor.previous_location()), "`#[indentation]` takes the names of three tokens")
            .help("write `#[indentation(NEWLINE, INDENT, DEDENT)]`")
    })
}

fn parse_limits(cursor: &mut SyntaxCursor) -> Result<[Option<TokenStream>; 4], Diagnostic> {
    let mut limits = [None, None, None, None];
    cursor.parse_comma_separated(|cursor| {
        let location = cursor.location();
        let which = parse_choice(cursor, "limit", &[("depth", 0), ("height", 1), ("nodes", 2), ("item_bytes", 3)])?;
        cursor.expect("=")?;
        match limits[which].replace(require_non_empty(cursor.take_until(","), cursor, "a constant expression")?) {
            Some(_) => Err(Diagnostic::new(location, "this limit is given twice")),
            None => Ok(()),
        }
    })?;
    Ok(limits)
}

fn parse_sentence_length(cursor: &mut SyntaxCursor) -> Result<usize, Diagnostic> {
    if cursor.is_at_end() {
        return Ok(8);
    }
    cursor.eat_keyword("tokens").ok_or_else(|| cursor.error_expected("`tokens = N`"))?;
    cursor.expect("=")?;
    let length = cursor.peek(0).and_then(|tree| tree.to_string().replace('_', "").parse().ok());
    let length = length.ok_or_else(|| cursor.error_expected("a whole number"))?;
    cursor.index += 1;
    Ok(length)
}
