//! Declares the rules, and resolves their alternatives.

use super::attributes::{AttributeTarget, classify_attributes};
use super::edge_indices::check_scopes;
use super::inline::resolve_inline_rules;
use super::precedence::LevelTable;
use super::resolver::Resolver;
use super::{Alternative, Ending, Expr, Grammar, Options, Preference, Rule, RuleId, RuleValue, clauses, tokens};
use crate::base::{Idx, IndexVec, Map, Set};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};
use crate::rust::{first_segment, is_unit, parse_syn, without_parentheses};
use crate::syntax::{self, Declaration, Output, RuleDeclaration, SourceGrammar, unraw};
use proc_macro2::Ident;

/// Resolves `source`. It always returns a grammar, so that types, functions and actions can be emitted even after
/// errors.
pub fn resolve(source: &SourceGrammar, diagnostics: &mut Diagnostics) -> Grammar {
    // After a syntax error, any further error may only be a consequence of it, so those are discarded.
    let diagnostics = if diagnostics.errors.is_empty() { diagnostics } else { &mut Diagnostics::default() };
    let options = Options::parse(&source.header, diagnostics);
    let mut tokens = tokens::collect(source, &options, diagnostics);
    let levels = LevelTable::collect(source, &mut tokens, diagnostics);
    let mut header = source.header.clone();
    if let Some(allocator) = &options.allocator {
        header.arguments[allocator.argument_index].ty = allocator.ty.clone();
    }
    let grammar = Grammar {
        header,
        options,
        tokens: IndexVec::new(),
        rules: IndexVec::new(),
        alternatives: IndexVec::new(),
        levels: IndexVec::new(),
        entries: Vec::new(),
        unused_templates: Vec::new(),
    };
    let mut resolver = Resolver {
        grammar,
        tokens,
        levels,
        source,
        diagnostics,
        declared: Map::default(),
        instances: Map::default(),
        bodies: IndexVec::new(),
        arguments: Vec::new(),
        unknown: Set::default(),
    };
    resolver.declare_rules();
    resolver.define_from(0);
    resolver.instantiate_unused_types();
    let mut grammar = resolver.finish();
    resolve_inline_rules(&mut grammar, diagnostics);
    grammar
}

impl<'a> Resolver<'a> {
    fn rule_declarations(&self) -> impl Iterator<Item = &'a RuleDeclaration> + use<'a> {
        self.source.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    fn declare_rules(&mut self) {
        let (header, mut plain_rules) = (&self.source.header, Vec::new());
        for rule in self.rule_declarations() {
            let name = unraw(&rule.name);
            let reject = |what: &str, location| {
                Diagnostic::new(rule.name.span(), format!("`{name}` is {what} on {}", header.format_line(location)))
            };
            if let Some(&token) = self.tokens.by_key.get(&name) {
                self.diagnostics.error(reject("also declared as a token", self.tokens.list[token].location));
            }
            let group = self.declared.entry(name.clone()).or_default();
            match group.first() {
                Some(first) if first.head.is_none() || rule.head.is_none() => {
                    let diagnostic = reject("already defined", Location::from(first.name.span()));
                    let is_in_part = |attribute: &syntax::Attribute| attribute.name == syntax::Attribute::IN_PART;
                    self.diagnostics.error(diagnostic.help(match first.attributes.iter().any(is_in_part) {
                        true => "write `#[override]` to replace it, or `|=` to add alternatives",
                        false => "join the alternatives with `|`",
                    }));
                    continue;
                }
                None if rule.parameters.is_empty() => plain_rules.push(name),
                _ => {}
            }
            group.push(rule);
            if !rule.parameters.is_empty() {
                self.check_template(rule);
            }
        }
        for name in plain_rules {
            let id = self.instantiate(name.clone(), name, Vec::new());
            if self.grammar.rules[id].visibility.is_some() {
                self.grammar.entries.push(id);
            }
        }
    }

    fn check_template(&mut self, rule: &RuleDeclaration) {
        let reject = |what: &str| Diagnostic::new(rule.name.span(), format!("a rule with parameters cannot {what}"));
        if rule.visibility.is_some() {
            self.diagnostics.error(reject("be `pub`").help("add a `pub` rule that uses it with arguments"));
        }
        let help = match &rule.output {
            Some(Output::Enum(name)) => Some(format!("declare the enum on a plain rule, and write `-> {name}` here")),
            Some(Output::Struct(_)) => Some("write a generic type in Rust, and name it here".to_owned()),
            _ => None,
        };
        if let Some(help) = help {
            self.diagnostics.error(reject("declare a type").help(help));
        }
        for (index, parameter) in rule.parameters.iter().enumerate() {
            if rule.parameters[..index].contains(parameter) {
                self.diagnostics
                    .error(Diagnostic::new(parameter.span(), format!("the parameter `{parameter}` is given twice")));
            }
        }
    }

    /// Creates the rule `name` from the declaration `declared`. `define` resolves its alternatives later.
    pub fn instantiate(&mut self, declared: String, name: String, arguments: Vec<(String, Expr)>) -> RuleId {
        let group = &self.declared[&declared];
        let first = group[0];
        let visibility = group.iter().find_map(|rule| rule.visibility.clone()).filter(|_| arguments.is_empty());
        let value = match group.iter().find_map(|rule| rule.output.clone()) {
            Some(Output::Type(ty)) => RuleValue::Written(ty, arguments.clone()),
            // A rule with parameters cannot declare a type, but its first instance does, to avoid follow-on errors.
            Some(_) if !arguments.is_empty() && self.is_instantiated(&declared) => RuleValue::Unknown,
            Some(Output::Enum(name) | Output::Struct(name)) if self.is_entry_point(&name) => {
                let message = format!("the `pub` rule `{name}` gives a module of that name, so a type cannot have it");
                self.diagnostics.error(Diagnostic::new(name.span(), message).help("rename the rule or the type"));
                RuleValue::Unknown
            }
            Some(Output::Enum(name)) => RuleValue::Enum(name),
            Some(Output::Struct(name)) => RuleValue::Struct(name),
            None if first.broken && first.alternatives.is_empty() => RuleValue::Unknown,
            None => RuleValue::None,
        };
        let declares_type = matches!(value, RuleValue::Enum(_) | RuleValue::Struct(_) | RuleValue::Unknown);
        let attributes = group.iter().flat_map(|rule| select_attributes(rule, false)).collect::<Vec<_>>();
        let target = if visibility.is_some() { AttributeTarget::EntryPoint } else { AttributeTarget::Rule };
        let attribute_set = classify_attributes(&attributes, target, declares_type, self.diagnostics);
        if let Some(attribute) = attribute_set.get("spanned").filter(|_| !declares_type) {
            let message = "`#[spanned]` needs a rule with `-> enum Name` or `-> struct Name`";
            let help = "for a type of your own, put `#[ast(span)]` on a field";
            self.diagnostics.error(Diagnostic::new(attribute.location, message).help(help));
        }
        let id = self.grammar.rules.push(Rule {
            ident: first.name.clone(),
            name: name.clone(),
            display: attribute_set
                .parse_arguments("display", self.diagnostics, |cursor| Ok(cursor.expect_string("a string")?.value)),
            visibility,
            value,
            alternatives: Vec::new(),
            components: first.head.as_ref().map_or(1, Vec::len),
            is_spanned: attribute_set.has_flag("spanned", self.diagnostics),
            is_inline: attribute_set.has_flag("inline", self.diagnostics),
            rust_attributes: attribute_set.rust_attributes,
        });
        self.instances.insert(name, id);
        self.bodies.push((declared, arguments));
        id
    }

    fn is_instantiated(&self, declared: &str) -> bool {
        self.bodies.iter().any(|body| body.0 == declared)
    }

    /// Instantiates each unused rule with parameters that wrongly declares a type, so that the type exists for rustc.
    fn instantiate_unused_types(&mut self) {
        let first = self.bodies.len();
        for rule in self.rule_declarations() {
            let name = unraw(&rule.name);
            let declares_type = matches!(rule.output, Some(Output::Enum(_) | Output::Struct(_)));
            if declares_type && !rule.parameters.is_empty() && !self.is_instantiated(&name) {
                let arguments =
                    rule.parameters.iter().map(|parameter| (unraw(parameter), Expr::Unknown)).collect::<Vec<_>>();
                self.instantiate(name.clone(), name, arguments);
            }
        }
        self.define_from(first);
    }

    fn is_entry_point(&self, name: &Ident) -> bool {
        self.declared.get(&unraw(name)).is_some_and(|group| group.iter().any(|rule| rule.visibility.is_some()))
    }

    /// Whether `value` is an enum that this or another rule declares.
    fn is_declared_enum(&self, value: &RuleValue) -> bool {
        let RuleValue::Written(ty, _) = value else { return matches!(value, RuleValue::Enum(_) | RuleValue::Unknown) };
        let Ok(ty) = parse_syn(ty) else { return false };
        let Some(name) = first_segment(without_parentheses(&ty)).map(|segment| unraw(&segment.ident)) else {
            return false;
        };
        self.grammar
            .rules
            .iter()
            .any(|rule| matches!(&rule.value, RuleValue::Enum(declared) if unraw(declared) == name))
    }

    /// Defines the rules from the index `next` on, including the instances that doing so creates.
    fn define_from(&mut self, mut next: usize) {
        while next < self.bodies.len() {
            self.define(RuleId::new(next));
            next += 1;
        }
    }

    fn define(&mut self, rule: RuleId) {
        let (declared, arguments) = self.bodies[rule].clone();
        self.arguments = arguments;
        for declaration in self.declared[&declared].clone() {
            for alternative in &declaration.alternatives {
                let alternative = self.resolve_alternative(rule, declaration, alternative);
                let id = self.grammar.alternatives.push(alternative);
                self.grammar.rules[rule].alternatives.push(id);
            }
        }
    }

    fn resolve_alternative(
        &mut self,
        rule: RuleId,
        declaration: &RuleDeclaration,
        written: &syntax::Alternative,
    ) -> Alternative {
        let value = &self.grammar.rules[rule].value;
        let declares_variant = matches!(written.ending, Ending::Builder(_)) && self.is_declared_enum(value);
        let has_value = !matches!(value, RuleValue::None);
        let mut attributes =
            select_attributes(declaration, true).chain(written.attributes.iter().cloned()).collect::<Vec<_>>();
        // On the variant of a declared type, the attribute may belong to a derive, unless the grammar has views.
        let owns_variant = !declares_variant || self.grammar.options.has_typed_views;
        let variant_attributes = Vec::from_iter(attributes.extract_if(.., |it| owns_variant && it.name == "variant"));
        let variant = self.resolve_variant(declaration, &variant_attributes);
        let attribute_set =
            classify_attributes(&attributes, AttributeTarget::Alternative, declares_variant, self.diagnostics);
        let level = attribute_set.parse_arguments("prec", self.diagnostics, |cursor| {
            self.levels.resolve(&cursor.expect_name("a name")?, &self.tokens)
        });
        let preference = match (
            attribute_set.has_flag("prefer", self.diagnostics),
            attribute_set.has_flag("avoid", self.diagnostics),
        ) {
            (true, true) => {
                self.diagnostics.error(Diagnostic::new(
                    written.location,
                    "an alternative cannot have both `#[prefer]` and `#[avoid]`",
                ));
                Preference::Neutral
            }
            (true, false) => Preference::Prefer,
            (false, true) => Preference::Avoid,
            (false, false) => Preference::Neutral,
        };
        let (mut items, head) = match &declaration.head {
            Some(head) => clauses::resolve(self, rule, declaration, head, written),
            None => (written.items.iter().map(|item| self.resolve_item(item, true)).collect::<Vec<_>>(), None),
        };
        let head_terms = declaration.head.iter().flatten().flatten().filter(|item| self.names_token(&item.term));
        let terms = head_terms.chain(&written.items).map(|item| &item.term).collect::<Vec<_>>();
        let gives_value = has_value && !matches!(written.ending, Ending::Action(_));
        if gives_value {
            let may_be_text = match &self.grammar.rules[rule].value {
                RuleValue::Written(ty, _) => !is_unit(ty),
                value => !matches!(value, RuleValue::Struct(_)),
            };
            self.pick(&mut items, &terms, may_be_text && matches!(written.ending, Ending::Nothing));
        } else if matches!(written.ending, Ending::Action(_)) {
            items.iter_mut().for_each(|item| item.picked = item.label.is_some());
        }
        self.check_labels(&mut items);
        self.diagnostics.check(check_scopes(&written.items));
        Alternative {
            rule,
            items,
            ending: written.ending.clone(),
            variant,
            level,
            preference,
            head,
            rust_attributes: attribute_set.rust_attributes,
            location: written.location,
        }
    }

    /// Returns the name in the `#[variant]` among `attributes`, which stand on an alternative of `rule`.
    fn resolve_variant(&mut self, rule: &RuleDeclaration, attributes: &[syntax::Attribute]) -> Option<Ident> {
        let attribute_set = classify_attributes(attributes, AttributeTarget::Alternative, false, self.diagnostics);
        let location = attribute_set.get("variant")?.location;
        // A part may also serve grammars without documents.
        if !self.grammar.options.lossless && rule.attributes.iter().all(|it| it.name != syntax::Attribute::IN_PART) {
            let diagnostic =
                Diagnostic::new(location, "`#[variant]` names an alternative in documents, but there are none");
            self.diagnostics.error(diagnostic.help("put `#[lossless(typed)]` on the header, or remove this attribute"));
        }
        attribute_set
            .parse_arguments("variant", self.diagnostics, |cursor| cursor.expect_rust_name("the name of a variant"))
    }

    fn finish(mut self) -> Grammar {
        for rule in self.rule_declarations().filter(|rule| !rule.parameters.is_empty()) {
            let is_used = self.is_instantiated(&unraw(&rule.name));
            if !is_used
                && !classify_attributes(&rule.attributes, AttributeTarget::Rule, false, self.diagnostics)
                    .rust_attributes
                    .may_be_unused()
            {
                self.grammar.unused_templates.push(rule.name.clone());
            }
        }
        let Grammar { options, rules, entries, .. } = &mut self.grammar;
        if let Some(&entry) = entries.iter().find(|&&entry| options.explain && rules[entry].name == "explain") {
            let message = "`#[explain]` adds a module named `explain`, so a `pub` rule cannot have that name";
            self.diagnostics.error(Diagnostic::new(rules[entry].ident.span(), message));
            options.explain = false;
        }
        Grammar { tokens: self.tokens.list, levels: self.levels.list, ..self.grammar }
    }
}

/// Yields the attributes of `rule` that apply to its alternative, or else to the rule itself. A clause is both.
fn select_attributes(rule: &RuleDeclaration, for_alternative: bool) -> impl Iterator<Item = syntax::Attribute> {
    let is_for_alternative = |name: &str| rule.head.is_some() && ["prefer", "avoid", "prec"].contains(&name);
    rule.attributes.iter().filter(move |attribute| is_for_alternative(&attribute.name) == for_alternative).cloned()
}
