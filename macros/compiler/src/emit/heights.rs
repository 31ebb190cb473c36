//! Decides where generated code must track heights, to enforce the default `height`.
//!
//! A value can nest without bound only through a cycle of rules. So a type is *tracked* if a rule of that type can contain
//! an alternative that nests a value of its own cycle. Each tracked value on a stack has one entry in `__rt::Heights`.

use super::types::{Ty, Types};
use crate::base::{BitSet, IndexVec, Set, find_sccs};
use crate::grammar::{Alternative, AlternativeId, Ending, Expr, Grammar, Item, RuleId, Symbol};
use proc_macro2::TokenTree;

/// Types that hold nothing to drop, however they are produced.
const PRIMITIVE_TYPES: &str = "() bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// The types whose heights generated code tracks, and the alternatives that increase a height.
pub struct HeightPlan {
    /// The keys of the tracked types.
    tracked_types: Set<String>,
    /// The alternatives that add a level, if rustc finds that their type does.
    pub nesting: BitSet<AlternativeId>,
}

impl HeightPlan {
    pub fn new(types: &Types) -> HeightPlan {
        let grammar = types.grammar;
        let mut plan = HeightPlan { tracked_types: Set::default(), nesting: BitSet::empty(grammar.alternatives.len()) };
        if grammar.options.height.is_some() {
            return plan;
        }
        let get_type = |rule: RuleId| types.pushed_by(Symbol::Rule(rule)).filter(|ty| can_own_values(ty));
        let mut children = IndexVec::<RuleId, Vec<RuleId>>::filled(Vec::new(), grammar.rules.len());
        for alternative in grammar.alternatives.iter().filter(|it| get_type(it.rule).is_some()) {
            children[alternative.rule].extend(find_used_rules(grammar, alternative));
        }
        let mut tracked_rules = BitSet::empty(grammar.rules.len());
        // Each component comes after those that it uses.
        for cycle in find_sccs(grammar.rules.len(), |rule: RuleId| &children[rule]).groups {
            let mut is_tracked = cycle.iter().flat_map(|&rule| &children[rule]).any(|&it| tracked_rules.contains(it));
            let members = BitSet::of(grammar.rules.len(), cycle.iter().copied());
            for &rule in cycle.iter().filter(|&&rule| get_type(rule).is_some()) {
                for &id in &grammar.rules[rule].alternatives {
                    let alternative = &grammar.alternatives[id];
                    let builds_value = types.declared.builds(id) || !is_pass_through(alternative);
                    if builds_value && !extends_in_place(grammar, alternative, &members) {
                        plan.nesting.insert(id);
                        is_tracked |=
                            find_used_rules(grammar, alternative).into_iter().any(|child| members.contains(child));
                    }
                }
            }
            for rule in cycle.into_iter().filter(|_| is_tracked) {
                tracked_rules.insert(rule);
                plan.tracked_types.extend(get_type(rule).map(|ty| ty.key.clone()));
            }
        }
        plan
    }

    pub fn is_empty(&self) -> bool {
        self.tracked_types.is_empty()
    }

    pub fn tracks_symbol(&self, types: &Types, symbol: Symbol) -> bool {
        !self.is_empty() && types.pushed_by(symbol).is_some_and(|ty| self.tracked_types.contains(&ty.key))
    }

    /// Returns whether a value of `expr` can hold a tracked value.
    pub fn tracks_expr(&self, types: &Types, expr: &Expr) -> bool {
        let mut is_tracked = false;
        expr.for_each_symbol(false, &mut |symbol, _| is_tracked |= self.tracks_symbol(types, symbol));
        is_tracked
    }
}

fn can_own_values(ty: &Ty) -> bool {
    !ty.key.starts_with('&') && !PRIMITIVE_TYPES.split(' ').any(|name| name == ty.key)
}

/// Returns the rules whose values `alternative` uses.
fn find_used_rules(grammar: &Grammar, alternative: &Alternative) -> Vec<RuleId> {
    fn list_picked(items: &[Item]) -> impl Iterator<Item = &Expr> {
        items.iter().filter(|item| item.picked).map(|item| &item.expr)
    }
    let (mut rules, mut pending) = (Vec::new(), Vec::from_iter(list_picked(&alternative.items)));
    while let Some(expr) = pending.pop() {
        match expr {
            _ if let Some(rule) = find_rule(grammar, expr) => rules.push(rule),
            Expr::Group(choices) => pending.extend(choices.iter().flat_map(|items| list_picked(items))),
            Expr::Optional(inner) => pending.push(inner),
            Expr::List(list) => pending.push(&list.element),
            Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => {}
        }
    }
    rules
}

/// Returns the rule, inline or not, that `expr` is a use of.
fn find_rule(grammar: &Grammar, expr: &Expr) -> Option<RuleId> {
    if let Expr::Symbol(Symbol::Rule(rule)) = expr { Some(*rule) } else { grammar.find_inlined_rule(expr) }
}

/// Returns whether the value of `alternative` is that of one child, unchanged.
fn is_pass_through(alternative: &Alternative) -> bool {
    let mut picked = alternative.items.iter().filter(|item| item.picked);
    match &alternative.ending {
        Ending::Nothing => picked.count() == 1,
        Ending::Action(body) => match &Vec::from_iter(body.stream())[..] {
            [TokenTree::Ident(name)] => picked.any(|item| item.label.as_ref().is_some_and(|label| label.name == *name)),
            _ => false,
        },
        Ending::Builder(_) => false,
    }
}

/// Returns whether `alternative` takes a rule of its own `cycle` under a `mut` label, as a recursive list does.
fn extends_in_place(grammar: &Grammar, alternative: &Alternative, cycle: &BitSet<RuleId>) -> bool {
    alternative.items.iter().filter(|item| item.label.as_ref().is_some_and(|label| label.mutable.is_some())).any(
        |item| {
            let expr = if let Expr::Optional(inner) = &item.expr { inner } else { &item.expr };
            find_rule(grammar, expr).is_some_and(|child| cycle.contains(child))
        },
    )
}
