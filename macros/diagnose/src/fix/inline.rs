//! Makes rules `#[inline]`, or else replaces them by groups or lists. An LR parser must reduce a rule as soon as it ends, but a group can stay
//! undecided until the end of its alternative.

use crate::causes::ConflictCause;
use crate::grammar::{AlternativeId, Expr, Grammar, Item, Repetition, RuleId, Symbol, expand_inline_rules};
use crate::lr::Automaton;

/// A fix that inlines more rules than this, or a replacement longer than `MAX_REPLACEMENT_LEN` bytes, is not suggested.
const MAX_RULES: usize = 3;
const MAX_REPLACEMENT_LEN: usize = 70;

/// A rule, and the expression that replaces it in the alternatives `users`.
pub struct Inlining {
    pub rule: RuleId,
    /// `None` stands for `#[inline]` on the rule.
    pub replacement: Option<Expr>,
    pub users: Vec<AlternativeId>,
}

/// Returns the rules that the conflicts of `cause` reduce, or `None` if one involves the accept action.
pub fn find_reduced_rules(grammar: &Grammar, automaton: &Automaton, cause: &ConflictCause) -> Option<Vec<RuleId>> {
    let mut rules = Vec::new();
    for production in
        cause.conflicts.iter().flat_map(|conflict| [Some(conflict.reduction), conflict.competitor]).flatten()
    {
        rules.push(grammar.alternatives[automaton.bnf.productions[production].role.alternative()?].rule);
    }
    rules.sort();
    rules.dedup();
    Some(rules)
}

/// Returns the alternatives that mention `rule`.
pub fn find_users(grammar: &Grammar, rule: RuleId) -> Vec<AlternativeId> {
    let uses_it = |&alternative: &AlternativeId| {
        let mut found = false;
        grammar.alternatives[alternative].for_each_symbol(&mut |symbol, _| found |= symbol == Symbol::Rule(rule));
        found
    };
    grammar.alternatives.ids().filter(uses_it).collect()
}

/// Returns the rules that stand for an operator with a level in the alternatives that the conflicts of `cause` reduce.
/// Such an alternative has no level until the rule is inline.
pub fn find_operator_rules(grammar: &Grammar, automaton: &Automaton, cause: &ConflictCause) -> Vec<RuleId> {
    let is_operator = |&id: &AlternativeId| {
        let mut is_operator = true;
        grammar.alternatives[id].for_each_symbol(&mut |symbol, _| is_operator &= matches!(symbol, Symbol::Token(_)));
        is_operator
    };
    let has_level = |&id: &AlternativeId| {
        let has_level =
            |item: &Item| matches!(item.expr, Expr::Symbol(Symbol::Token(it)) if grammar.tokens[it].level.is_some());
        grammar.alternatives[id].items.iter().any(has_level)
    };
    let mut rules = Vec::new();
    let productions = cause.conflicts.iter().map(|conflict| &automaton.bnf.productions[conflict.reduction]);
    for id in productions.filter_map(|production| production.role.alternative()) {
        grammar.alternatives[id].for_each_symbol(&mut |symbol, _| {
            let Symbol::Rule(rule) = symbol else { return };
            let alternatives = &grammar.rules[rule].alternatives;
            if alternatives.iter().all(is_operator) && alternatives.iter().any(has_level) && !rules.contains(&rule) {
                rules.push(rule);
            }
        });
    }
    rules
}

pub fn propose(grammar: &Grammar, rules: &[RuleId]) -> Option<Vec<Inlining>> {
    let inlining = |&rule: &RuleId| {
        let is_outside = |&user: &AlternativeId| grammar.alternatives[user].rule != rule;
        let (users, own): (Vec<AlternativeId>, _) = find_users(grammar, rule).into_iter().partition(is_outside);
        if own.is_empty() && grammar.check_inlinable(rule).is_ok() {
            return Some(Inlining { rule, replacement: None, users });
        }
        let replacement =
            if own.is_empty() { convert_to_group(grammar, rule) } else { convert_to_list(grammar, rule)? };
        let is_suitable = !grammar.entries.contains(&rule)
            && grammar.format_expr(&replacement).len() <= MAX_REPLACEMENT_LEN
            && users.iter().all(|&user| !rules.contains(&grammar.alternatives[user].rule));
        is_suitable.then_some(Inlining { rule, replacement: Some(replacement), users })
    };
    if rules.len() > MAX_RULES { None } else { rules.iter().map(inlining).collect() }
}

/// Yields the items of each alternative of `rule`, without those that consume no input.
fn list_choices(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = Vec<Item>> {
    let matches_input = |item: &&Item| match &item.expr {
        Expr::Group(choices) => choices.iter().any(|items| !items.is_empty()),
        other => !matches!(other, Expr::Marker(_)),
    };
    let alternatives = grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]);
    alternatives.map(move |alternative| alternative.items.iter().filter(matches_input).cloned().collect::<Vec<_>>())
}

/// Returns the EBNF list for a left- or right-recursive rule, such as `list = x | x "," list`.
fn convert_to_list(grammar: &Grammar, rule: RuleId) -> Option<Expr> {
    let is_own = |item: &Item| matches!(item.expr, Expr::Symbol(symbol) if symbol == Symbol::Rule(rule));
    let mut pair: [Vec<Item>; 2] = list_choices(grammar, rule).collect::<Vec<_>>().try_into().ok()?;
    pair.sort_by_key(Vec::len);
    let [base, step] = &pair;
    let extra = step.len().checked_sub(base.len() + 1)?;
    let (separator, element) = match &step[..] {
        [own, rest @ ..] if is_own(own) => rest.split_at(if base.is_empty() { 0 } else { extra }),
        [rest @ .., own] if is_own(own) && base.is_empty() => (&[][..], rest),
        [rest @ .., own] if is_own(own) => (&rest[base.len()..], &rest[..base.len()]),
        _ => return None,
    };
    let joined = |items: &[Item]| match items {
        [only] => only.expr.clone(),
        _ => Expr::Group(vec![items.to_vec()]),
    };
    let (element, separator) = (joined(element), (!separator.is_empty()).then(|| joined(separator)));
    let mut is_list = base.is_empty() || grammar.format_expr(&joined(base)) == grammar.format_expr(&element);
    let list = Expr::List(Box::new(Repetition { element, separator, may_be_empty: base.is_empty() }));
    list.for_each_symbol(false, &mut |symbol, _| is_list &= symbol != Symbol::Rule(rule));
    is_list.then_some(list)
}

fn convert_to_group(grammar: &Grammar, rule: RuleId) -> Expr {
    let (empty, choices): (Vec<Vec<Item>>, _) = list_choices(grammar, rule).partition(Vec::is_empty);
    let group = match &choices[..] {
        [] => return Expr::Group(vec![Vec::new()]),
        [only] if only.len() == 1 => only[0].expr.clone(),
        _ => Expr::Group(choices),
    };
    if empty.is_empty() { group } else { Expr::Optional(Box::new(group)) }
}

/// Returns `None` if the inline rules would form a cycle, or be too large.
pub fn apply(grammar: &Grammar, inlinings: &[Inlining]) -> Option<Grammar> {
    let mut changed = grammar.clone();
    for Inlining { rule, replacement, users } in inlinings {
        let Some(replacement) = replacement else {
            // The attribute applies to all instances of a rule with parameters.
            let instances = changed.rules.iter_mut().filter(|other| other.ident == grammar.rules[*rule].ident);
            instances.for_each(|instance| instance.is_inline = true);
            continue;
        };
        for &user in users {
            changed.alternatives[user].items.iter_mut().for_each(|item| replace(&mut item.expr, *rule, replacement));
        }
    }
    expand_inline_rules(&mut changed).ok().map(|()| changed)
}

fn replace(expr: &mut Expr, rule: RuleId, replacement: &Expr) {
    match expr {
        Expr::Symbol(symbol) if *symbol == Symbol::Rule(rule) => *expr = replacement.clone(),
        Expr::Group(choices) => {
            choices.iter_mut().flatten().for_each(|item| replace(&mut item.expr, rule, replacement))
        }
        Expr::Optional(inner) => replace(inner, rule, replacement),
        Expr::List(list) => {
            replace(&mut list.element, rule, replacement);
            list.separator.iter_mut().for_each(|separator| replace(separator, rule, replacement));
        }
        _ => {}
    }
}
