//! Parses the struct or enum, and its `#[ast]` attributes. rustc has already checked its syntax.

use crate::diagnostic::{Diagnostic, Diagnostics, find_similar};
use crate::rust::{Generic, parse_syn, print_syn, regroup, substitute};
use crate::syntax::{Attribute, SyntaxCursor};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Data, DeriveInput};

/// The struct or enum that derives `Ast`. A struct has one variant.
pub struct DeriveItem {
    pub name: Ident,
    /// The type's name with its generic arguments.
    pub ty: TokenStream,
    pub generics: Vec<Generic>,
    /// The predicates of the `where` clause, each followed by a comma.
    pub predicates: TokenStream,
    pub variants: Vec<Variant>,
    /// An `#[allow]` for each `#[allow]` or `#[expect]` in the item, since generated code repeats its types.
    pub allowed_lints: TokenStream,
}

/// A variant of the enum, or the struct itself.
pub struct Variant {
    /// A struct has one variant, `Self`.
    pub name: Ident,
    pub fields: Vec<Field>,
}

/// A field, in whose tokens `Self` has been replaced by the type's name.
pub struct Field {
    pub name: Option<Ident>,
    pub ty: TokenStream,
    pub source: FieldSource,
    /// Whether the field has `#[ast(default)]`.
    pub is_optional: bool,
}

/// Where a field's value comes from: a plain conversion, or `#[ast(parse)]`, `#[ast(with = …)]` or `#[ast(span)]`.
pub enum FieldSource {
    Converted,
    Parsed,
    With(TokenStream),
    Span,
}

const OPTIONS: [&str; 4] = ["parse", "with", "span", "default"];

pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Result<DeriveItem, Diagnostic> {
    let input: DeriveInput =
        parse_syn(&remove_discriminants(input)).map_err(|error| Diagnostic::new(error.span(), error.to_string()))?;
    let name = mark_ident_generated(input.ident);
    let generics = input.generics.params.into_iter().map(Generic::new).collect::<Vec<_>>();
    let names = generics.iter().map(|generic| &generic.name);
    let ty = quote!(#name<#(#names),*>);
    let mut parser =
        FieldParser { own_type: [("Self".to_owned(), ty.clone())], allowed_lints: TokenStream::new(), diagnostics };
    parser.reject_options(&input.attrs);
    parser.collect_allowed_lints(&input.attrs);
    let predicates = input.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let predicates = parser.replace_self(print_syn(&quote!(#(#predicates,)*)));
    let variants = match input.data {
        Data::Struct(data) => vec![parser.parse_variant(Ident::new("Self", name.span()), &[], &data.fields)],
        Data::Enum(data) => data
            .variants
            .into_iter()
            .map(|it| parser.parse_variant(it.ident, &it.attrs, &it.fields))
            .collect::<Vec<_>>(),
        Data::Union(data) => {
            let message = "`Ast` can be derived for a struct or an enum, not for a union";
            return Err(Diagnostic::new(data.union_token.span, message));
        }
    };
    Ok(DeriveItem { name, ty, generics, predicates, variants, allowed_lints: parser.allowed_lints })
}

/// rustc does not report a derive's own use of a deprecated name.
fn mark_ident_generated(mut name: Ident) -> Ident {
    name.set_span(name.span().resolved_at(Span::call_site()));
    name
}

/// Removes an enum's discriminants. A builder does not need them, and `syn` parses some expressions only with a feature
/// that is slow to build.
fn remove_discriminants(input: TokenStream) -> TokenStream {
    let cursor = &mut SyntaxCursor::new(input.clone());
    while !(cursor.is_at_end() || ["enum", "struct", "union"].iter().any(|keyword| cursor.at_keyword(keyword))) {
        cursor.index += 1;
    }
    let is_enum = cursor.at_keyword("enum");
    let mut trees = input.into_iter().collect::<Vec<_>>();
    if let Some(TokenTree::Group(body)) = trees.last().filter(|_| is_enum) {
        let (cursor, mut kept) = (&mut SyntaxCursor::inside(body), Vec::new());
        while !cursor.is_at_end() {
            if cursor.eat("=") {
                parse_expression(cursor);
            }
            kept.extend(cursor.next_unit());
        }
        let body = regroup(body, kept.into_iter().collect());
        trees.pop();
        trees.push(body);
    }
    trees.into_iter().collect()
}

/// Returns the `#[ast]` attributes.
fn filter_ast_attributes(attributes: &[syn::Attribute]) -> Vec<Attribute> {
    let own = attributes.iter().filter(|attribute| attribute.path().is_ident("ast"));
    SyntaxCursor::new(quote!(#(#own)*)).parse_attributes().unwrap_or_default()
}

/// Parses fields and their `#[ast]` attributes.
struct FieldParser<'a> {
    own_type: [(String, TokenStream); 1],
    allowed_lints: TokenStream,
    diagnostics: &'a mut Diagnostics,
}

impl FieldParser<'_> {
    /// Replaces `Self` in `code` by the type's name.
    fn replace_self(&self, code: TokenStream) -> TokenStream {
        substitute(code, &self.own_type)
    }

    fn collect_allowed_lints(&mut self, attributes: &[syn::Attribute]) {
        for attribute in attributes {
            if let syn::Meta::List(syn::MetaList { path, tokens, .. }) = &attribute.meta
                && (path.is_ident("allow") || path.is_ident("expect"))
            {
                self.allowed_lints.extend(quote!(#[allow(#tokens)]));
            }
        }
    }

    fn reject_options(&mut self, attributes: &[syn::Attribute]) {
        for attribute in filter_ast_attributes(attributes) {
            let diagnostic = Diagnostic::new(attribute.location, "`#[ast]` belongs on a field");
            self.diagnostics
                .error(diagnostic.help("write it before the field's name or type, as in `Num(#[ast(parse)] i64)`"));
        }
    }

    fn parse_variant(&mut self, name: Ident, attributes: &[syn::Attribute], fields: &syn::Fields) -> Variant {
        self.reject_options(attributes);
        self.collect_allowed_lints(attributes);
        Variant {
            name: mark_ident_generated(name),
            fields: fields.iter().map(|field| self.parse_field(field)).collect(),
        }
    }

    fn parse_field(&mut self, written: &syn::Field) -> Field {
        let ty = self.replace_self(print_syn(&written.ty));
        let mut field = Field {
            name: written.ident.clone().map(mark_ident_generated),
            ty,
            source: FieldSource::Converted,
            is_optional: false,
        };
        self.collect_allowed_lints(&written.attrs);
        for attribute in filter_ast_attributes(&written.attrs) {
            let result =
                match attribute.arguments.as_ref().map(SyntaxCursor::inside).filter(|cursor| !cursor.is_at_end()) {
                    Some(mut cursor) => cursor.parse_comma_separated(|cursor| self.parse_option(cursor, &mut field)),
                    None => Err(list_options(Diagnostic::new(attribute.location, "malformed `#[ast]`"))),
                };
            self.diagnostics.check(result);
        }
        field
    }

    fn parse_option(&mut self, cursor: &mut SyntaxCursor, field: &mut Field) -> Result<(), Diagnostic> {
        let word = cursor.expect_ident("the name of an option").map_err(list_options)?;
        let name = word.to_string();
        let source = match name.as_str() {
            "default" => None,
            "parse" => Some(FieldSource::Parsed),
            "span" => Some(FieldSource::Span),
            "with" if cursor.eat("=") && !cursor.is_at_end() && !cursor.at_punct(0, ",") && !cursor.at_literal(0) => {
                Some(FieldSource::With(self.replace_self(parse_expression(cursor))))
            }
            "with" => {
                let diagnostic = Diagnostic::new(word.span(), "`with` needs a function");
                return Err(diagnostic.help("write `#[ast(with = function)]`, without quotes"));
            }
            _ => {
                let diagnostic = Diagnostic::new(word.span(), format!("unknown option `{name}` of `#[ast]`"));
                return Err(match find_similar(&name, OPTIONS) {
                    Some(other) => diagnostic.help(format!("did you mean `{other}`?")),
                    None => list_options(diagnostic),
                });
            }
        };
        match (source, &field.source) {
            (None, FieldSource::Converted | FieldSource::Parsed | FieldSource::With(_)) => field.is_optional = true,
            (Some(source), FieldSource::Converted) if !(field.is_optional && name == "span") => field.source = source,
            _ => {
                let diagnostic =
                    Diagnostic::new(word.span(), format!("`{name}` contradicts an earlier option of this field"));
                return Err(diagnostic.help("a field takes `span` alone, or one of `parse` and `with`, and `default`"));
            }
        }
        Ok(())
    }
}

fn list_options(diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.help("a field takes `#[ast(parse)]`, `#[ast(with = function)]`, `#[ast(span)]` or `#[ast(default)]`")
}

/// Consumes tokens up to the next comma that is outside closure parameters and type arguments.
fn parse_expression(cursor: &mut SyntaxCursor) -> TokenStream {
    let start = cursor.index;
    if cursor.eat("|") {
        cursor.take_until("|");
    }
    while !cursor.is_at_end() && !cursor.at_punct(0, ",") {
        // Inside a `macro_rules!`, the characters of `::<` are not joint.
        if cursor.at_punct(0, "<") && (cursor.index == start || cursor.follows_punct(':')) {
            cursor.index += 1;
            cursor.skip_type(&[">"]);
        } else if cursor.eat("->") {
            cursor.skip_type(&[","]);
        } else {
            cursor.next_unit();
        }
    }
    cursor.code_since(start)
}
