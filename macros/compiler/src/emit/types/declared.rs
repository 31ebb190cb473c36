//! The types that rules declare with `-> enum` and `-> struct`, with the variants and fields that their alternatives give.

use super::ty::Ty;
use crate::base::{IndexVec, Map, Set, index_type};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::grammar::{Alternative, AlternativeId, Ending, Expr, Grammar, Item, Marker, RuleId, RuleValue, Symbol};
use crate::rust::{ident, parse_syn, without_parentheses};
use crate::syntax::{Generic, SyntaxCursor, unraw};
use proc_macro2::{Ident, TokenStream};

index_type! {
    DeclaredTypeId;
}

/// All types that the grammar's rules declare.
#[derive(Default)]
pub struct DeclaredTypes {
    pub(super) types: IndexVec<DeclaredTypeId, DeclaredType>,
    pub(super) ids_by_name: Map<String, DeclaredTypeId>,
    /// Under `#[allocator]`, the type of the allocator of boxed fields.
    pub(super) allocator: Option<TokenStream>,
    /// For each alternative that builds a declared type: the type and the index of the variant, or `None` after an
    /// error.
    pub(super) built_variants: Map<AlternativeId, Option<(DeclaredTypeId, usize)>>,
}

/// The enum or struct of one rule.
pub struct DeclaredType {
    pub name: Ident,
    pub rule: RuleId,
    pub is_enum: bool,
    /// Whether the last field of each variant is its span.
    pub is_spanned: bool,
    /// A struct has one variant, named `Self`.
    pub variants: Vec<Variant>,
    pub generics: Vec<Generic>,
}

/// A variant of a declared type, with the alternatives that build it.
pub struct Variant {
    pub name: Ident,
    /// The alternatives that build this variant. The first determines the order of the fields.
    pub alternatives: Vec<AlternativeId>,
    pub fields: Vec<Field>,
}

/// A field of a declared type.
pub struct Field {
    pub name: Option<Ident>,
    /// The item's type, in which declared types may lack their generics.
    pub ty: Ty,
    /// The item in the grammar's notation, for the field's documentation.
    pub spelling: String,
    pub is_boxed: bool,
}

/// Returns the type of an expression. Declared types in it are bare names, without their generics.
type TypeOf<'a> = &'a dyn Fn(&Expr) -> Ty;

/// A picked item fills a field, unless its label is `_`.
pub fn fills_field(item: &Item) -> bool {
    item.picked && item.label.as_ref().is_none_or(|label| label.name != "_")
}

fn field_items(alternative: &Alternative) -> impl Iterator<Item = &Item> + Clone {
    alternative.items.iter().filter(|item| fills_field(item))
}

impl DeclaredTypes {
    /// Collects the declared types of `grammar`, and reports alternatives that disagree about a variant.
    pub fn new(grammar: &Grammar, type_of: TypeOf, diagnostics: &mut Diagnostics) -> DeclaredTypes {
        let allocator = grammar.options.allocator.as_ref().map(|allocator| allocator.ty.clone());
        let mut declared = DeclaredTypes { allocator, ..DeclaredTypes::default() };
        let is_error_free = diagnostics.errors.is_empty();
        for rule in grammar.rules.ids() {
            diagnostics.check(declared.declare(grammar, rule));
        }
        if declared.types.is_empty() {
            return declared;
        }
        for id in grammar.alternatives.ids() {
            if let Some((ty, variant)) = declared.find_target(grammar, type_of, id) {
                let index = diagnostics.check(declared.add_variant(grammar, type_of, ty, variant, id));
                warn_of_empty_fields(grammar, type_of, &grammar.alternatives[id], diagnostics);
                declared.built_variants.insert(id, index.map(|index| (ty, index)));
            }
        }
        let is_error_free = is_error_free && diagnostics.errors.is_empty();
        for ty in declared.types.iter().filter(|ty| is_error_free && ty.variants.is_empty()) {
            let diagnostic = Diagnostic::new(ty.name.span(), format!("no alternative builds `{}`", ty.name));
            diagnostics.error(diagnostic.help(match ty.is_enum {
                true => "end one with `=> Variant`",
                false => "its fields are the items of an alternative with no action",
            }));
        }
        for ty in declared.types.iter_mut().filter(|ty| ty.is_spanned) {
            let span_type = type_of(&Expr::Marker(Marker::Span));
            ty.variants.iter_mut().for_each(|variant| variant.add_span_field(&span_type, diagnostics));
        }
        declared.box_cyclic_fields();
        declared.infer_generics(&grammar.header.generics);
        declared
    }

    /// Whether `alternative` builds a declared type.
    pub fn builds(&self, alternative: AlternativeId) -> bool {
        self.built_variants.contains_key(&alternative)
    }

    /// Whether `alternative` builds a declared type with `#[spanned]`.
    pub fn builds_spanned(&self, alternative: AlternativeId) -> bool {
        matches!(self.built_variants.get(&alternative), Some(&Some((ty, _))) if self.types[ty].is_spanned)
    }

    /// Adds the type that `rule` declares, if any.
    fn declare(&mut self, grammar: &Grammar, rule: RuleId) -> Result<(), Diagnostic> {
        let value = &grammar.rules[rule].value;
        let (RuleValue::Enum(name) | RuleValue::Struct(name)) = value else { return Ok(()) };
        if let Some(&first) = self.ids_by_name.get(&unraw(name)) {
            let line = grammar.header.format_line(Location::from(self.types[first].name.span()));
            let diagnostic = Diagnostic::new(name.span(), format!("the type `{name}` is already declared on {line}"));
            return Err(diagnostic.help(format!("write `-> {name}`; this rule's `=>` can still build it")));
        }
        let is_enum = matches!(value, RuleValue::Enum(_));
        let id = self.types.push(DeclaredType {
            name: name.clone(),
            rule,
            is_enum,
            is_spanned: grammar.rules[rule].is_spanned,
            variants: Vec::new(),
            generics: Vec::new(),
        });
        self.ids_by_name.insert(unraw(name), id);
        Ok(())
    }

    /// Returns the declared type that `ty` names, with or without its generics.
    fn find_by_type(&self, ty: &Ty) -> Option<DeclaredTypeId> {
        self.find_by_syntax(without_parentheses(&parse_syn(&ty.tokens).ok()?))
    }

    /// Returns the declared type that alternative `id` builds, and the name of the variant.
    fn find_target(&self, grammar: &Grammar, type_of: TypeOf, id: AlternativeId) -> Option<(DeclaredTypeId, Ident)> {
        let alternative = &grammar.alternatives[id];
        let ty = self.find_by_type(&type_of(&Expr::Symbol(Symbol::Rule(alternative.rule))))?;
        let declares_struct = matches!(grammar.rules[alternative.rule].value, RuleValue::Struct(_));
        // As in `"(" itself ")"`.
        let passes_through = || {
            field_items(alternative).all(|item| item.label.is_none())
                && self.find_by_type(&type_of(&Expr::Group(vec![alternative.items.clone()]))) == Some(ty)
        };
        match &alternative.ending {
            Ending::Builder(variant) => Some((ty, variant.clone())),
            Ending::Nothing if declares_struct && !passes_through() => {
                Some((ty, Ident::new("Self", alternative.location.first)))
            }
            _ => None,
        }
    }

    /// Adds the variant `name` to `ty`, or checks that alternative `id` matches the existing one. Returns its index.
    fn add_variant(
        &mut self,
        grammar: &Grammar,
        type_of: TypeOf,
        ty: DeclaredTypeId,
        name: Ident,
        id: AlternativeId,
    ) -> Result<usize, Diagnostic> {
        let ty = &mut self.types[ty];
        if ty.is_enum == (name == "Self") {
            let (kind, help) = match ty.is_enum {
                true => ("an enum, so `=> Self` cannot build it", "name a variant"),
                false => ("a struct, so it has no variants", "write `=> Self`, or declare an `enum`"),
            };
            return Err(Diagnostic::new(name.span(), format!("`{}` is {kind}", ty.name)).help(help));
        }
        let name = if ty.is_enum {
            SyntaxCursor::new(quote::quote!(#name)).expect_rust_name("the name of a variant")?
        } else {
            name
        };
        let field = |item: &Item| Field {
            name: item.label.as_ref().map(|label| label.name.clone()),
            ty: type_of(&item.expr),
            spelling: grammar.format_expr(&item.expr),
            is_boxed: false,
        };
        let mut fields: Vec<Field> = field_items(&grammar.alternatives[id]).map(field).collect();
        // A label that is used twice has been reported.
        let mut seen = Set::default();
        fields.retain(|field| field.name.as_ref().is_none_or(|name| seen.insert(unraw(name))));
        let Some(index) = ty.variants.iter().position(|variant| unraw(&variant.name) == unraw(&name)) else {
            ty.variants.push(Variant { name, alternatives: vec![id], fields });
            return Ok(ty.variants.len() - 1);
        };
        let variant = &mut ty.variants[index];
        let (first, here) = (describe_fields(&variant.fields), describe_fields(&fields));
        if first != here {
            let title = if ty.is_enum { format!("{}::{name}", ty.name) } else { ty.name.to_string() };
            let line = grammar.header.format_line(grammar.alternatives[variant.alternatives[0]].location);
            let message = format!("`{title}` has {first} on {line}, but {here} here");
            let diagnostic = Diagnostic::new(grammar.alternatives[id].location, message);
            return Err(diagnostic.help("all alternatives that build it must give the same fields"));
        }
        variant.alternatives.push(id);
        Ok(index)
    }
}

impl Variant {
    pub(super) fn is_named(&self) -> bool {
        self.fields.first().is_some_and(|field| field.name.is_some())
    }

    /// Appends the field of `#[spanned]`, which has the type `ty`. It replaces a field of the same name, which is an error.
    fn add_span_field(&mut self, ty: &Ty, diagnostics: &mut Diagnostics) {
        let name = self.is_named().then(|| ident("span"));
        let is_span = |field: &mut Field| field.name.as_ref().is_some_and(|name| unraw(name) == "span");
        for label in self.fields.extract_if(.., is_span).filter_map(|field| field.name) {
            let diagnostic =
                Diagnostic::new(label.span(), "`#[spanned]` adds a field `span`, so no label can have that name");
            diagnostics.error(diagnostic.help("rename the label, or remove the item if it is `@span`"));
        }
        self.fields.push(Field { name, ty: ty.clone(), spelling: "@span".to_owned(), is_boxed: false });
    }
}

/// Under `#[tokens]` a literal has no text, so `op:("+" | "-")` does not say which one it was.
fn warn_of_empty_fields(grammar: &Grammar, type_of: TypeOf, alternative: &Alternative, diagnostics: &mut Diagnostics) {
    let scopes = [&grammar.rules[alternative.rule].rust_attributes, &alternative.rust_attributes];
    if grammar.options.tokens.is_none() || scopes.iter().any(|passed| passed.allows_unused) {
        return;
    }
    for item in field_items(alternative) {
        let mut has_token = false;
        item.expr.for_each_symbol(true, &mut |symbol, _| has_token |= matches!(symbol, Symbol::Token(_)));
        let Some(label) = item.label.as_ref().filter(|_| has_token && type_of(&item.expr).is_unit()) else { continue };
        let message =
            format!("the field `{}` is always `()`: with `#[tokens]`, a token has no text", unraw(&label.name));
        let warning = Diagnostic::new(item.location, message)
            .help("give each token a value, or an alternative and a variant of its own");
        diagnostics.warn(warning);
    }
}

/// Describes `fields` for a message. Two lists can fill one variant if their descriptions are equal, types aside.
fn describe_fields(fields: &[Field]) -> String {
    let mut names: Vec<String> = fields.iter().filter_map(|field| field.name.as_ref().map(unraw)).collect();
    names.sort();
    let plural = if fields.len() == 1 { "" } else { "s" };
    match fields.len() {
        0 => "no fields".to_owned(),
        count if names.is_empty() => format!("{count} unnamed field{plural}"),
        _ => format!("the field{plural} `{}`", names.join("`, `")),
    }
}
