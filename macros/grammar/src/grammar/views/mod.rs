//! The typed views of `#[lossless(typed)]`: for each rule, its accessors and its variants.
//!
//! `mentions` finds what each alternative contributes, and `counts` how many children that is. This module merges the
//! alternatives of a rule, and reports the names and the types that clash.

mod counts;
mod mentions;

pub use counts::{ChildCounter, CountRange, LeafSet};
pub use mentions::ChildType;

use super::{AlternativeId, Grammar, RuleValue};
use crate::base::Map;
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::rust::{to_type_name, unraw};
use mentions::{Mention, find_mentions, find_only_rule};

/// The variant of the alternatives that have no name.
const OTHER_VARIANT: &str = "Other";

/// The view of one rule. All instances of a rule with parameters share it.
pub struct RuleView<'g> {
    /// The rule's name as declared, without `r#`.
    pub rule_name: String,
    pub location: Location,
    /// The names of the labels and the unlabelled rules. An index into it identifies an accessor at run time.
    pub accessor_names: Vec<String>,
    /// The accessors that have one type in all variants.
    pub methods: Vec<Accessor>,
    /// Whether the rule has several alternatives, and so the method `variant`.
    pub has_variants: bool,
    pub variants: Vec<ViewVariant>,
    pub alternatives: Vec<ViewAlternative<'g>>,
}

/// A method of a view, or a field of one of its variants.
pub struct Accessor {
    /// The index into `RuleView::accessor_names`.
    pub index: usize,
    pub ty: ChildType,
    /// How many children it can return.
    pub count: CountRange,
}

pub struct ViewVariant {
    pub name: String,
    pub shape: VariantShape,
}

pub enum VariantShape {
    /// Each alternative consists of the rule with this name, whose view is the only field.
    Rule(String),
    Fields(Vec<Accessor>),
    /// The alternatives without a name.
    Other,
}

pub struct ViewAlternative<'g> {
    pub id: AlternativeId,
    /// The index into `RuleView::variants`.
    pub variant_index: usize,
    mentions: Vec<Mention<'g>>,
}

impl<'g> ViewAlternative<'g> {
    /// Returns the leaves whose nodes the accessor `name` returns.
    pub fn find_leaves(&self, name: &str) -> LeafSet<'g> {
        LeafSet(self.mentions.iter().filter(|it| it.name == name).flat_map(|it| &it.leaves.0).copied().collect())
    }
}

/// Returns the view of each rule that has nodes.
pub fn build_views<'g>(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Vec<RuleView<'g>> {
    let mut views = Map::<String, RuleView>::default();
    for rule in grammar.rules.iter().filter(|rule| !rule.is_inline) {
        let view = views.entry(unraw(&rule.ident)).or_insert_with_key(|name| RuleView {
            rule_name: name.clone(),
            location: rule.ident.span().into(),
            accessor_names: Vec::new(),
            methods: Vec::new(),
            has_variants: rule.alternatives.len() > 1,
            variants: Vec::new(),
            alternatives: Vec::new(),
        });
        rule.alternatives.iter().for_each(|&id| view.add_alternative(grammar, id, diagnostics));
    }
    let mut views = Vec::from_iter(views.into_iter().map(|(_, view)| view));
    views.iter_mut().for_each(|view| view.add_accessors(grammar, diagnostics));
    check_type_names(grammar, &views, diagnostics);
    find_module_name_clash(grammar).into_iter().for_each(|clash| diagnostics.error(clash));
    views
}

impl<'g> RuleView<'g> {
    /// The name of the view's type.
    pub fn type_name(&self) -> String {
        to_type_name(&self.rule_name)
    }

    /// The name of the enum that `variant` returns.
    pub fn enum_name(&self) -> String {
        self.type_name() + "Variant"
    }

    fn add_alternative(&mut self, grammar: &'g Grammar, id: AlternativeId, diagnostics: &mut Diagnostics) {
        let alternative = &grammar.alternatives[id];
        let only_rule = find_only_rule(alternative);
        let (name, shape, location) = match (alternative.variant_name().filter(|name| *name != "Self"), only_rule) {
            (Some(name), _) => (unraw(name), VariantShape::Fields(Vec::new()), name.span().into()),
            (None, Some((rule, location))) => {
                let rule_name = unraw(&grammar.rules[rule].ident);
                (to_type_name(&rule_name), VariantShape::Rule(rule_name), location)
            }
            (None, None) => (OTHER_VARIANT.to_owned(), VariantShape::Other, alternative.location),
        };
        let variant_index = self.variants.iter().position(|it| it.name == name).unwrap_or(self.variants.len());
        match (self.variants.get_mut(variant_index).map(|variant| &mut variant.shape), shape) {
            (None, shape) => self.variants.push(ViewVariant { name, shape }),
            (Some(VariantShape::Other), VariantShape::Other) => {}
            (Some(VariantShape::Other), _) | (_, VariantShape::Other) => {
                let rule = &self.rule_name;
                let message = format!("`{rule}` has a variant named `Other`, and alternatives without a name");
                let help = "those are `Other` too, so name each with `#[variant(Name)]`, or rename that variant";
                diagnostics.error(Diagnostic::new(location, message).help(help));
            }
            (Some(known), shape @ VariantShape::Fields(_)) => *known = shape,
            (Some(_), VariantShape::Rule(_)) => {}
        }
        self.alternatives.push(ViewAlternative { id, variant_index, mentions: find_mentions(grammar, alternative) });
    }

    /// Computes the methods, and the fields of each variant.
    fn add_accessors(&mut self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        for mention in self.alternatives.iter().flat_map(|alternative| &alternative.mentions) {
            if !self.accessor_names.contains(&mention.name) {
                self.accessor_names.push(mention.name.clone());
            }
        }
        for (index, name) in self.accessor_names.iter().enumerate() {
            let (mut types, mut total_count, mut first_location) = (Vec::new(), None, None);
            for variant_index in 0..self.variants.len() {
                let alternatives = self.alternatives.iter().filter(|it| it.variant_index == variant_index);
                let counts = alternatives.clone().map(|alternative| count_children(grammar, alternative, name));
                let count = counts.fold(None, CountRange::union);
                total_count = CountRange::union(total_count, count);
                let mentions = Vec::from_iter(alternatives.flat_map(|it| &it.mentions).filter(|it| it.name == *name));
                let Some(first) = mentions.first() else { continue };
                first_location.get_or_insert(first.location);
                let ty = diagnostics.check(self.unify_types(grammar, variant_index, &mentions));
                types.push(ty.clone().unwrap_or(ChildType::Unknown));
                if let VariantShape::Fields(fields) = &mut self.variants[variant_index].shape {
                    let (ty, count) = (ty.unwrap_or(ChildType::Unknown), count.unwrap_or(CountRange::ZERO));
                    fields.push(Accessor { index, ty, count });
                }
            }
            let is_unknown = types.contains(&ChildType::Unknown);
            if (is_unknown || types.iter().all(|ty| *ty == types[0]))
                && diagnostics.check(self.check_method_name(name, first_location.unwrap_or(self.location))).is_some()
            {
                let ty = if is_unknown { ChildType::Unknown } else { types.swap_remove(0) };
                self.methods.push(Accessor { index, ty, count: total_count.unwrap_or(CountRange::ZERO) });
            }
        }
    }

    /// Returns the type of `mentions`, which have one name and lie in the variant at `variant_index`.
    fn unify_types(
        &self,
        grammar: &Grammar,
        variant_index: usize,
        mentions: &[&Mention],
    ) -> Result<ChildType, Diagnostic> {
        let first = mentions[0];
        if mentions.iter().any(|mention| mention.ty == ChildType::Unknown) {
            return Ok(ChildType::Unknown);
        }
        let Some(other) = mentions.iter().find(|mention| mention.ty != first.ty) else { return Ok(first.ty.clone()) };
        let describe = |ty: &ChildType| match ty {
            ChildType::View(rule) => format!("the view `{}`", to_type_name(rule)),
            _ => "a `SyntaxNode`".to_owned(),
        };
        let (owner, help) = match self.has_variants {
            true => (
                format!("the variant `{}::{}`", self.enum_name(), self.variants[variant_index].name),
                "rename one of the two, or give each alternative a variant of its own with `#[variant(Name)]`",
            ),
            false => (format!("the view `{}`", self.type_name()), "rename one of the two"),
        };
        let (name, line) = (&first.name, grammar.header.format_line(first.location));
        let (first_type, other_type) = (describe(&first.ty), describe(&other.ty));
        let message = format!("`{name}` has two types in {owner}: {first_type} on {line}, and {other_type} here");
        Err(Diagnostic::new(other.location, message).help(help))
    }

    fn check_method_name(&self, name: &str, location: Location) -> Result<(), Diagnostic> {
        if name != "cast" && name != "syntax" && (name != "variant" || !self.has_variants) {
            return Ok(());
        }
        let message = format!("`{name}` would give the view `{}` a second method of that name", self.type_name());
        Err(Diagnostic::new(location, message).help("give this item another label"))
    }
}

/// Returns how many children the accessor `name` can return for `alternative`, or `None` if no document has that alternative.
fn count_children(grammar: &Grammar, alternative: &ViewAlternative, name: &str) -> Option<CountRange> {
    let leaves = alternative.find_leaves(name);
    let mut counter = ChildCounter { is_counted: &|leaf| leaves.contains(leaf), visit: &mut |_, _| {} };
    counter.count_items(&grammar.alternatives[alternative.id].items, CountRange::ZERO)
}

/// Reports two types of one name in the module `syntax`.
fn check_type_names(grammar: &Grammar, views: &[RuleView], diagnostics: &mut Diagnostics) {
    let mut owners = Map::<String, &RuleView>::default();
    for view in views {
        for name in [Some(view.type_name()), view.has_variants.then(|| view.enum_name())].into_iter().flatten() {
            let Some(first) = owners.insert(name.clone(), view) else { continue };
            let (rule, first_rule, line) =
                (&view.rule_name, &first.rule_name, grammar.header.format_line(first.location));
            let message =
                format!("the rule `{rule}` gives the type `syntax::{name}`, as `{first_rule}` on {line} does");
            diagnostics.error(Diagnostic::new(view.location, message).help("rename one of the two rules"));
            break;
        }
    }
}

/// Returns the error for a `pub` rule or a declared type that has the name of the module `syntax`.
pub fn find_module_name_clash(grammar: &Grammar) -> Option<Diagnostic> {
    grammar.rules.iter().find_map(|rule| {
        let (name, item) = match &rule.value {
            RuleValue::Enum(name) | RuleValue::Struct(name) if unraw(name) == "syntax" => (name, "a type"),
            _ if rule.visibility.is_some() && unraw(&rule.ident) == "syntax" => (&rule.ident, "a `pub` rule"),
            _ => return None,
        };
        let message = format!("`#[lossless(typed)]` adds a module named `syntax`, so {item} cannot have that name");
        Some(Diagnostic::new(name.span(), message))
    })
}
