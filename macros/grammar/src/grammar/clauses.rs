//! Resolves the clauses of a linear context-free rewriting system (LCFRS), such as `a("a" x, "b" y) = a(x, y);`.

use super::resolver::Resolver;
use super::{ComponentRef, EngineKind, Item, RuleId, RuleValue};
use crate::diagnostic::Diagnostic;
use crate::syntax::{self, Name, Output, RuleDeclaration, Term};
use proc_macro2::Ident;

/// A variable on the right-hand side of a clause.
struct Variable<'a> {
    name: &'a Ident,
    reference: ComponentRef,
    is_in_head: bool,
}

/// Returns the clause's items (the head's tokens, then the right-hand side), and the components of its head.
pub(super) fn resolve(
    resolver: &mut Resolver,
    rule: RuleId,
    clause: &RuleDeclaration,
    head: &[Vec<syntax::Item>],
    body: &syntax::Alternative,
) -> (Vec<Item>, Option<Vec<Vec<ComponentRef>>>) {
    let errors_before = resolver.diagnostics.errors.len();
    check_signature(resolver, rule, clause, head.len());
    let tokens = head.iter().flatten().filter(|head_item| resolver.names_token(&head_item.term)).collect::<Vec<_>>();
    let token_count = tokens.len();
    let items = tokens.into_iter().chain(&body.items).map(|item| resolver.resolve_item(item, true)).collect::<Vec<_>>();

    let mut variables: Vec<Variable> = Vec::new();
    let mut errors = Vec::new();
    for (index, item) in body.items.iter().enumerate() {
        if matches!(item.term, Term::Error) {
            errors.push(Diagnostic::new(item.location, "`@error` is not allowed in a clause"));
        }
        let Term::Daughter(daughter, names) = &item.term else { continue };
        if resolver.names_token(&Term::Name(Name::Ident(daughter.clone()))) {
            let diagnostic =
                Diagnostic::new(daughter.span(), format!("`{daughter}` is a token, so it cannot be a daughter"));
            errors.push(diagnostic.help("write it in the head, in place of its variable"));
        }
        for (component, name) in names.iter().enumerate() {
            if resolver.names_token(&Term::Name(Name::Ident(name.clone()))) {
                errors.push(Diagnostic::new(name.span(), format!("`{name}` is a token, so it cannot be a variable")));
            } else if variables.iter().any(|known| known.name == name) {
                errors.push(reject_duplicate_variable(name, "right"));
            } else {
                let reference = ComponentRef { item: token_count + index, component };
                variables.push(Variable { name, reference, is_in_head: false });
            }
        }
    }

    let mut next_token = 0;
    let mut components = vec![Vec::new(); head.len()];
    for (component, head_items) in components.iter_mut().zip(head) {
        for head_item in head_items {
            if resolver.names_token(&head_item.term) {
                component.push(ComponentRef { item: next_token, component: 0 });
                next_token += 1;
            } else if let Term::Name(Name::Ident(name)) = &head_item.term {
                if head_item.label.is_some() {
                    let diagnostic =
                        Diagnostic::new(head_item.location, format!("the variable `{name}` cannot have a label"));
                    errors.push(diagnostic.help("label the rule on the right that it comes from"));
                }
                match variables.iter_mut().find(|known| known.name == name) {
                    Some(variable) if variable.is_in_head => errors.push(reject_duplicate_variable(name, "left")),
                    Some(variable) => {
                        component.push(variable.reference);
                        variable.is_in_head = true;
                    }
                    None => errors.push(reject_missing_variable(name, "right")),
                }
            }
        }
    }
    for variable in variables.iter().filter(|variable| !variable.is_in_head) {
        errors.push(reject_missing_variable(variable.name, "left"));
    }
    // One error, such as a misspelt variable, shows on both sides, so only the first is reported.
    if let Some(first) = errors.into_iter().next().filter(|_| resolver.diagnostics.errors.len() == errors_before) {
        resolver.diagnostics.error(first);
    }
    (items, Some(components))
}

fn reject_duplicate_variable(name: &Ident, side: &str) -> Diagnostic {
    Diagnostic::new(name.span(), format!("the variable `{name}` occurs twice on the {side} of this clause"))
        .help("each variable occurs once on each side")
}

fn reject_missing_variable(name: &Ident, side: &str) -> Diagnostic {
    Diagnostic::new(name.span(), format!("the variable `{name}` is missing on the {side} of this clause"))
        .help("each variable occurs once on each side")
}

fn check_signature(resolver: &mut Resolver, id: RuleId, clause: &RuleDeclaration, components: usize) {
    let Resolver { grammar, diagnostics, .. } = resolver;
    let rule = &grammar.rules[id];
    let reject = |message: String| Diagnostic::new(clause.name.span(), message);
    if grammar.options.engine != EngineKind::Lcfrs && !grammar.options.engine_is_unknown {
        let diagnostic = Diagnostic::new(grammar.header.name.span(), "rules with components need `#[engine(lcfrs)]`");
        return diagnostics.error(diagnostic.help("add it to the module; a rule with parameters is written `name<X>`"));
    }
    if components != rule.components {
        let (name, first) = (&rule.name, rule.components);
        diagnostics.error(reject(format!(
            "the clauses of `{name}` differ in components: the first has {first}, this one {components}"
        )));
    } else if clause.visibility.is_some() && components > 1 {
        let diagnostic =
            reject(format!("the entry point `{}` has {components} components, but the input is one string", rule.name));
        diagnostics.error(diagnostic.help("add a `pub` rule that joins them, as in `pub s(x y) = a(x, y);`"));
    }
    let agrees = match (&rule.value, &clause.output) {
        (RuleValue::Written(ty, _), Some(Output::Type(other))) => ty.to_string() == other.to_string(),
        (RuleValue::Enum(name), Some(Output::Enum(other))) => name == other,
        (RuleValue::Struct(name), Some(Output::Struct(other))) => name == other,
        (_, output) => output.is_none(),
    };
    if !agrees {
        diagnostics.error(reject(format!("this clause of `{}` has another type than the first", rule.name)));
    }
}
