//! Emits the module `syntax` of `#[lossless(typed)]`. Each view wraps a node, and each accessor passes its index to the runtime,
//! which finds the children through the grammar's tables.

use crate::base::Set;
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::grammar::views::{Accessor, ChildType, RuleView, VariantShape, build_views, find_module_name_clash};
use crate::rust::{escape_keyword, lex_code, to_type_name};
use crate::tables::Kinds;
use proc_macro2::TokenStream;
use std::fmt::Write;

/// Returns the module, if the header has `#[lossless(typed)]`. If the grammar `is_broken`, only the signatures matter.
pub fn emit_views(grammar: &Grammar, is_broken: bool) -> Option<TokenStream> {
    if !grammar.options.has_typed_views || find_module_name_clash(grammar).is_some() {
        return None;
    }
    let mut writer =
        ViewWriter { kinds: Kinds::new(grammar), is_broken, type_names: Set::default(), code: String::new() };
    let mut views = build_views(grammar, &mut Diagnostics::default());
    views.retain(|view| writer.type_names.insert(view.type_name()));
    views.iter().for_each(|view| writer.write_view(view));
    Some(lex_code(&format!(
        "/// A typed view for each rule of this grammar's documents.
        pub mod syntax {{
            use super::__rt::{{self, views as __views}};
            type __Node<'doc> = __rt::SyntaxNode<'doc, super::SyntaxKind>;
            {}
        }}",
        writer.code
    )))
}

struct ViewWriter {
    kinds: Kinds,
    is_broken: bool,
    /// The names of all views, and of the enums so far. A second type of one name has been reported, and is left out.
    type_names: Set<String>,
    code: String,
}

impl ViewWriter {
    fn write_view(&mut self, view: &RuleView) {
        let (name, rule_name) = (view.type_name(), &view.rule_name);
        let kind = self.kinds.get_id(rule_name).0;
        _ = write!(
            self.code,
            "/// A node of the rule `{rule_name}`.
            #[derive(Clone, Debug, PartialEq, Eq, Hash)]
            pub struct {name}<'doc>(__Node<'doc>);
            impl<'doc> {name}<'doc> {{
                /// The view of `node`, if that is a complete node of this rule.
                #[inline] pub fn cast(node: __Node<'doc>) -> __rt::Option<Self> {{ __views::cast(node, {kind}, Self) }}
                /// The node that this view wraps.
                #[inline] pub fn syntax(&self) -> __Node<'doc> {{ ::core::clone::Clone::clone(&self.0) }}"
        );
        for method in &view.methods {
            let (name, (ty, value)) = (&view.accessor_names[method.index], format_accessor(method));
            self.write_method(&format!("The item `{name}`."), &escape_keyword(name), &ty, &value);
        }
        let has_enum = view.has_variants && self.type_names.insert(view.enum_name());
        let (declarations, arms) = format_variants(view);
        let enum_type = view.enum_name() + if declarations.contains("'doc") { "<'doc>" } else { "" };
        if has_enum {
            let body = format!("match __views::get_variant_index(&self.0) {{ {arms} }}");
            self.write_method("The alternative that the node has matched.", "variant", &enum_type, &body);
        }
        self.code.push('}');
        if has_enum {
            _ = write!(
                self.code,
                "/// The alternatives of the rule `{rule_name}`.
                #[derive(Clone, Debug)]
                pub enum {enum_type} {{ {declarations} }}"
            );
        }
    }

    fn write_method(&mut self, docs: &str, name: &str, ty: &str, body: &str) {
        let body = if self.is_broken { "__rt::panic_on_mismatch()" } else { body };
        _ = write!(self.code, "#[doc = {docs:?}] #[inline] pub fn {name}(&self) -> {ty} {{ {body} }}");
    }
}

/// Returns the declarations of the variants of `view`, and the match arms that construct them.
fn format_variants(view: &RuleView) -> (String, String) {
    let (mut declarations, mut arms, enum_name) = (String::new(), String::new(), view.enum_name());
    for (index, variant) in view.variants.iter().enumerate().filter(|_| view.has_variants) {
        let (mut fields, mut values) = (String::new(), String::new());
        let docs = match &variant.shape {
            VariantShape::Rule(rule_name) => {
                let child = to_type_name(rule_name);
                (fields, values) = (format!("({child}<'doc>)"), format!("({child}(__views::get_only_child(&self.0)))"));
                format!("The rule `{rule_name}` alone.")
            }
            VariantShape::Fields(accessors) => {
                for field in accessors {
                    let (name, (ty, value)) = (&view.accessor_names[field.index], format_accessor(field));
                    _ = write!(fields, "#[doc = \"The item `{name}`.\"] {}: {ty},", escape_keyword(name));
                    _ = write!(values, "{}: {value},", escape_keyword(name));
                }
                if !accessors.is_empty() {
                    (fields, values) = (format!("{{ {fields} }}"), format!("{{ {values} }}"));
                }
                format!("An alternative named `{}`.", variant.name)
            }
            VariantShape::Other => "An alternative without a name.".to_owned(),
        };
        let name = escape_keyword(&variant.name);
        let pattern = if index + 1 == view.variants.len() { "_".to_owned() } else { index.to_string() };
        _ = write!(declarations, "#[doc = {docs:?}] {name}{fields},");
        _ = write!(arms, "{pattern} => {enum_name}::{name}{values},");
    }
    (declarations, arms)
}

/// Returns the type of `accessor`, and the expression for its value.
fn format_accessor(Accessor { index, ty, count }: &Accessor) -> (String, String) {
    let (ty, wrap) = match ty {
        ChildType::View(rule_name) => (to_type_name(rule_name) + "<'doc>", to_type_name(rule_name)),
        ChildType::Node => ("__Node<'doc>".to_owned(), "__views::identity".to_owned()),
        ChildType::Unknown => return ("super::__Broken".to_owned(), String::new()),
    };
    match (count.min, count.max) {
        (1, 1) => (ty, format!("{wrap}(__views::get_child(&self.0, {index}))")),
        (_, 0 | 1) => (format!("__rt::Option<{ty}>"), format!("__views::find_child(&self.0, {index}, {wrap})")),
        _ => (
            format!("__rt::ViewChildren<'doc, super::SyntaxKind, {ty}>"),
            format!("__views::iter_children(&self.0, {index}, {wrap})"),
        ),
    }
}
