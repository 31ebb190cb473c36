//! Replaces each use of an `#[inline]` rule by a group, so that no automaton or tree has the rule.
//!
//! The group has one choice for each alternative of the rule: a copy of its items, then a [`Marker::Inlined`]. The rule
//! itself remains, unreachable, and supplies the type and the actions.

use super::attributes::not_with_lcfrs;
use super::{AlternativeId, EngineKind, Expr, Grammar, Item, Marker, Preference, RuleId, Symbol};
use crate::base::{IndexVec, find_sccs};
use crate::diagnostic::{Diagnostic, Diagnostics};

/// The most nodes in the expansion of one rule's alternatives. Nested inline rules can grow exponentially.
const MAX_NODE_COUNT: usize = 20_000;
/// Later passes recurse on groups, so the depth of an expansion is bounded.
const MAX_DEPTH: usize = 96;

/// If `choice` is the copy of an alternative of an inline rule, returns that alternative.
pub fn find_inlined_alternative(choice: &[Item]) -> Option<AlternativeId> {
    if let Expr::Marker(Marker::Inlined(id)) = choice.last()?.expr { Some(id) } else { None }
}

impl Expr {
    /// Calls `visit` on the alternative of each inlined choice in the expression, at any depth.
    pub fn for_each_inlined(&self, visit: &mut dyn FnMut(AlternativeId)) {
        match self {
            Expr::Marker(Marker::Inlined(id)) => visit(*id),
            _ => self.children().for_each(|child| child.for_each_inlined(visit)),
        }
    }

    /// The expressions directly inside this one, in source order.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (choices, others) = match self {
            Expr::Group(choices) => (&choices[..], [None; 2]),
            Expr::Optional(inner) => (&[][..], [Some(&**inner), None]),
            Expr::List(list) => (&[][..], [Some(&list.element), list.separator.as_ref()]),
            Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => (&[][..], [None; 2]),
        };
        choices.iter().flatten().map(|item| &item.expr).chain(others.into_iter().flatten())
    }
}

impl Grammar {
    /// If `expr` is the group that replaces a use of an inline rule, returns that rule.
    pub fn find_inlined_rule(&self, expr: &Expr) -> Option<RuleId> {
        let Expr::Group(choices) = expr else { return None };
        Some(self.alternatives[find_inlined_alternative(&choices[0])?].rule)
    }

    /// Returns the error that `#[inline]` on `id` would cause, apart from a cycle or the size of the expansion.
    pub fn check_inlinable(&self, id: RuleId) -> Result<(), Diagnostic> {
        let rule = &self.rules[id];
        let (name, location) = (&rule.ident, rule.ident.span());
        if self.options.engine == EngineKind::Lcfrs {
            return Err(not_with_lcfrs(location.into(), "`#[inline]`"));
        } else if rule.visibility.is_some() {
            let diagnostic = Diagnostic::new(location, format!("the `pub` rule `{name}` cannot be `#[inline]`"));
            return Err(diagnostic.help("make it private, and add a `pub` rule that consists of it"));
        } else if rule.display.is_some() {
            let message = format!("the inline rule `{name}` cannot have `#[display]`: the parser never expects it");
            return Err(Diagnostic::new(location, message).help("remove one of the two attributes"));
        }
        for alternative in rule.alternatives.iter().map(|&id| &self.alternatives[id]) {
            let reject = |what: &str| {
                Diagnostic::new(alternative.location, format!("the inline rule `{name}` cannot have {what}"))
                    .help("move that to the alternative that uses the rule, or remove `#[inline]`")
            };
            if alternative.level.is_some() || alternative.preference != Preference::Neutral {
                return Err(reject("`#[prec]`, `#[prefer]` or `#[avoid]` on an alternative"));
            } else if alternative.variant.is_some() {
                return Err(reject("`#[variant]` on an alternative"));
            } else if has_edge_index(&alternative.items) {
                return Err(reject("an index in brackets"));
            }
        }
        Ok(())
    }
}

fn has_edge_index(items: &[Item]) -> bool {
    fn is_in(expr: &Expr) -> bool {
        match expr {
            Expr::Group(choices) => choices.iter().any(|items| has_edge_index(items)),
            _ => expr.children().any(is_in),
        }
    }
    items.iter().any(|item| item.index.is_some() || is_in(&item.expr))
}

/// Checks and expands the inline rules. One that has an error stays an ordinary rule.
pub fn resolve_inline_rules(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    for id in grammar.rules.ids() {
        let rule = &grammar.rules[id];
        grammar.rules[id].is_inline =
            rule.is_inline && !rule.alternatives.is_empty() && diagnostics.check(grammar.check_inlinable(id)).is_some();
    }
    if grammar.rules.iter().any(|rule| rule.is_inline) {
        diagnostics.check(expand_inline_rules(grammar));
    }
}

/// Replaces the remaining uses of inline rules. After an error, only some are replaced.
pub fn expand_inline_rules(grammar: &mut Grammar) -> Result<(), Diagnostic> {
    let mut used_rules = IndexVec::<RuleId, Vec<RuleId>>::filled(Vec::new(), grammar.rules.len());
    for alternative in grammar.alternatives.iter() {
        alternative.for_each_symbol(&mut |symbol, _| match symbol {
            Symbol::Rule(rule) if grammar.rules[rule].is_inline => used_rules[alternative.rule].push(rule),
            _ => {}
        });
    }
    let components = find_sccs(grammar.rules.len(), |rule: RuleId| &used_rules[rule]);
    if let Some(cycle) = components.groups.iter().find(|group| components.on_cycle.contains(group[0])) {
        return Err(reject_cycle(grammar, cycle));
    }
    // Each rule comes after those that it uses, which are therefore expanded already.
    let mut sizes = IndexVec::<RuleId, Size>::filled(Size::default(), grammar.rules.len());
    for rule in components.groups.into_iter().flatten() {
        let alternatives = grammar.rules[rule].alternatives.clone();
        let items = alternatives.iter().flat_map(|&id| &grammar.alternatives[id].items);
        sizes[rule] = measure_expansion(grammar, &mut items.map(|item| &item.expr), &sizes);
        if used_rules[rule].is_empty() {
            continue;
        } else if sizes[rule].node_count > MAX_NODE_COUNT || sizes[rule].depth > MAX_DEPTH {
            let rule = &grammar.rules[rule];
            let message = format!(
                "the inline rules in `{}` expand to over {MAX_NODE_COUNT} items, or nest over {MAX_DEPTH} deep",
                rule.name
            );
            return Err(Diagnostic::new(rule.ident.span(), message).help("remove `#[inline]` from some of them"));
        }
        for id in alternatives {
            let mut items = std::mem::take(&mut grammar.alternatives[id].items);
            expand_items(grammar, &mut items, false);
            grammar.alternatives[id].items = items;
        }
    }
    Ok(())
}

fn reject_cycle(grammar: &Grammar, cycle: &[RuleId]) -> Diagnostic {
    let mut rules = cycle.to_vec();
    rules.sort();
    let names = Vec::from_iter(rules.iter().map(|&rule| grammar.rules[rule].name.as_str())).join("`, `");
    let (message, help) = match rules.len() {
        1 => {
            (format!("the inline rule `{names}` uses itself"), "remove `#[inline]`, or write the rule with `*` or `+`")
        }
        _ => (format!("the inline rules `{names}` use each other in a cycle"), "remove `#[inline]` from one of them"),
    };
    Diagnostic::new(grammar.rules[rules[0]].ident.span(), message).help(help)
}

#[derive(Clone, Copy, Default)]
struct Size {
    node_count: usize,
    depth: usize,
}

/// Returns the size of a node with the children `exprs`, once it is expanded. `sizes` has those of the inline rules.
fn measure_expansion(
    grammar: &Grammar,
    exprs: &mut dyn Iterator<Item = &Expr>,
    sizes: &IndexVec<RuleId, Size>,
) -> Size {
    exprs.fold(Size { node_count: 1, depth: 1 }, |total, expr| {
        let size = match *expr {
            Expr::Symbol(Symbol::Rule(rule)) if grammar.rules[rule].is_inline => sizes[rule],
            _ => measure_expansion(grammar, &mut expr.children(), sizes),
        };
        Size { node_count: total.node_count + size.node_count, depth: total.depth.max(size.depth + 1) }
    })
}

/// `is_labelled` says that an enclosing item has a label.
fn expand_items(grammar: &Grammar, items: &mut [Item], is_labelled: bool) {
    for item in items {
        let has_label = item.label.as_ref().is_some_and(|label| label.name != "_");
        expand_expr(grammar, &mut item.expr, is_labelled || has_label);
    }
}

fn expand_expr(grammar: &Grammar, expr: &mut Expr, is_labelled: bool) {
    match expr {
        Expr::Symbol(Symbol::Rule(rule)) if grammar.rules[*rule].is_inline => {
            let copy_alternative = |&id: &AlternativeId| {
                let (alternative, expr) = (&grammar.alternatives[id], Expr::Marker(Marker::Inlined(id)));
                let marker = Item::unlabelled(expr, alternative.location);
                alternative.items.iter().cloned().chain([marker]).collect()
            };
            *expr = Expr::Group(grammar.rules[*rule].alternatives.iter().map(copy_alternative).collect());
            if is_labelled {
                remove_labels(expr);
            }
        }
        Expr::Group(choices) => choices.iter_mut().for_each(|items| expand_items(grammar, items, is_labelled)),
        Expr::Optional(inner) => expand_expr(grammar, inner, is_labelled),
        Expr::List(list) => {
            expand_expr(grammar, &mut list.element, is_labelled);
            list.separator.iter_mut().for_each(|separator| expand_expr(grammar, separator, false));
        }
        Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => {}
    }
}

/// Removes the labels in `expr`, so that its children take the enclosing label. The picked items stay picked.
fn remove_labels(expr: &mut Expr) {
    match expr {
        Expr::Group(choices) => choices.iter_mut().flatten().for_each(|item| {
            item.label = None;
            remove_labels(&mut item.expr);
        }),
        Expr::Optional(inner) => remove_labels(inner),
        Expr::List(list) => remove_labels(&mut list.element),
        Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => {}
    }
}
