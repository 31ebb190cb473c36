//! Rejects rules and repetitions that can loop without consuming input.
//!
//! An empty token without `#[update]` is *idle*: it changes neither the offset nor the lexer's state, so a loop that
//! takes it once takes it forever.

use super::{Analysis, Expr, Grammar, Item, Repetition, RuleId, Symbol, TokenId};
use crate::base::{IndexVec, find_sccs};
use crate::diagnostic::{Diagnostic, Diagnostics, Location};

/// Whether every match of an expression advances the lexer. Later variants are worse, so a choice takes the `max`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Consumption {
    Always,
    /// The only matches that make no progress have no token at all.
    NoneWithoutTokens,
    /// Some match consists of idle tokens, including this one.
    NoneWith(TokenId),
}

impl Consumption {
    /// The progress of `self` followed by `next`.
    fn then(self, next: Consumption) -> Consumption {
        if self == Consumption::Always || next == Consumption::Always { Consumption::Always } else { self.max(next) }
    }
}

/// How a rule can be its own descendant without progress. In the examples, `E` is an idle token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Recursion {
    /// Nothing before the recursion makes progress: `a = E a "x"`.
    Leading,
    /// Nothing before or after it makes progress: `a = a E`.
    Cyclic,
}

/// An occurrence of `to` in an alternative of `from`, with the progress of the items around it.
struct RuleUse {
    from: RuleId,
    to: RuleId,
    context: Consumption,
    location: Location,
}

pub fn check_empty_cycles(grammar: &Grammar, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    if !grammar.tokens.iter().any(|token| token.is_empty()) {
        return;
    }
    let progress_table = ProgressAnalysis::new(grammar);
    for alternative in grammar.alternatives.iter().filter(|it| analysis.reachable.contains(it.rule)) {
        for item in &alternative.items {
            progress_table.check_lists(&item.expr, item.location, diagnostics);
        }
    }
    for recursion in [Recursion::Leading, Recursion::Cyclic] {
        if diagnostics.errors.is_empty() {
            progress_table.check_rules(recursion, analysis, diagnostics);
        }
    }
}

/// Computes whether each rule and expression must consume input.
struct ProgressAnalysis<'a> {
    grammar: &'a Grammar,
    of_rules: IndexVec<RuleId, Consumption>,
}

impl<'a> ProgressAnalysis<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut progress_table =
            ProgressAnalysis { grammar, of_rules: IndexVec::filled(Consumption::Always, grammar.rules.len()) };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for alternative in grammar.alternatives.iter().rev() {
                let progress = progress_table.of_items(&alternative.items);
                if progress > progress_table.of_rules[alternative.rule] {
                    progress_table.of_rules[alternative.rule] = progress;
                    changed = true;
                }
            }
        }
        progress_table
    }

    fn of_items(&self, items: &[Item]) -> Consumption {
        items.iter().fold(Consumption::NoneWithoutTokens, |progress, item| progress.then(self.of(&item.expr)))
    }

    fn of(&self, expr: &Expr) -> Consumption {
        match expr {
            Expr::Symbol(Symbol::Token(id)) => {
                let token = &self.grammar.tokens[*id];
                if token.is_empty() && !token.has_update() { Consumption::NoneWith(*id) } else { Consumption::Always }
            }
            Expr::Symbol(Symbol::Rule(rule)) => self.of_rules[*rule],
            Expr::Group(choices) => {
                choices.iter().map(|items| self.of_items(items)).fold(Consumption::Always, Consumption::max)
            }
            Expr::Optional(inner) => self.of(inner).max(Consumption::NoneWithoutTokens),
            Expr::List(list) => {
                let once = self.of(&list.element);
                let least = if list.may_be_empty { Consumption::NoneWithoutTokens } else { Consumption::Always };
                least.max(once).max(once.then(self.of_separator(list)))
            }
            Expr::Marker(_) | Expr::Unknown => Consumption::NoneWithoutTokens,
        }
    }

    fn of_separator(&self, list: &Repetition) -> Consumption {
        list.separator.as_ref().map_or(Consumption::NoneWithoutTokens, |separator| self.of(separator))
    }

    fn check_lists(&self, expr: &Expr, location: Location, diagnostics: &mut Diagnostics) {
        match expr {
            Expr::Group(choices) => {
                choices.iter().flatten().for_each(|item| self.check_lists(&item.expr, item.location, diagnostics));
            }
            Expr::Optional(inner) => self.check_lists(inner, location, diagnostics),
            Expr::List(list) => match self.of(&list.element).then(self.of_separator(list)) {
                Consumption::NoneWith(token) => diagnostics.error(self.reject_loop(location, "this repetition", token)),
                _ => {
                    self.check_lists(&list.element, location, diagnostics);
                    list.separator.iter().for_each(|separator| self.check_lists(separator, location, diagnostics));
                }
            },
            _ => {}
        }
    }

    /// Reports each strongly connected component that contains a use with an idle token in its context.
    fn check_rules(&self, recursion: Recursion, analysis: &Analysis, diagnostics: &mut Diagnostics) {
        let mut uses = Vec::new();
        let mut successors = IndexVec::<RuleId, Vec<RuleId>>::filled(Vec::new(), self.grammar.rules.len());
        for alternative in self.grammar.alternatives.iter().filter(|it| analysis.reachable.contains(it.rule)) {
            self.visit_uses_in_items(
                &alternative.items,
                Consumption::NoneWithoutTokens,
                recursion,
                &mut |to, context| {
                    uses.push(RuleUse { from: alternative.rule, to, context, location: alternative.location });
                    successors[alternative.rule].push(to);
                },
            );
        }
        let found = find_sccs(successors.len(), |rule: RuleId| &successors[rule]);
        for group in found.groups.iter().filter(|group| found.on_cycle.contains(group[0])) {
            for rule_use in
                uses.iter().filter(|rule_use| group.contains(&rule_use.from) && group.contains(&rule_use.to))
            {
                let Consumption::NoneWith(token) = rule_use.context else { continue };
                let mut what = format!("the rule `{}`", self.grammar.rules[rule_use.from].name);
                if rule_use.to != rule_use.from {
                    what += &format!(", through `{}`,", self.grammar.rules[rule_use.to].name);
                }
                diagnostics.error(self.reject_loop(rule_use.location, &what, token));
                break;
            }
        }
    }

    /// Calls `visit` on each rule in `items` whose context can match without progress. `outer` is the context of
    /// `items`.
    fn visit_uses_in_items(
        &self,
        items: &[Item],
        outer: Consumption,
        recursion: Recursion,
        visit: &mut dyn FnMut(RuleId, Consumption),
    ) {
        let mut before = outer;
        for (index, item) in items.iter().enumerate() {
            let context = match recursion {
                Recursion::Leading => before,
                Recursion::Cyclic => before.then(self.of_items(&items[index + 1..])),
            };
            self.visit_uses_in(&item.expr, context, recursion, visit);
            before = before.then(self.of(&item.expr));
        }
    }

    /// Visits only the first iteration of a list. If a later one could match only idle tokens, the list is already
    /// reported.
    fn visit_uses_in(
        &self,
        expr: &Expr,
        context: Consumption,
        recursion: Recursion,
        visit: &mut dyn FnMut(RuleId, Consumption),
    ) {
        match expr {
            _ if context == Consumption::Always => {}
            Expr::Symbol(Symbol::Rule(rule)) => visit(*rule, context),
            Expr::Group(choices) => {
                choices.iter().for_each(|items| self.visit_uses_in_items(items, context, recursion, visit))
            }
            Expr::Optional(inner) => self.visit_uses_in(inner, context, recursion, visit),
            Expr::List(list) => {
                self.visit_uses_in(&list.element, context, recursion, visit);
                if let Some(separator) = &list.separator {
                    self.visit_uses_in(separator, context.then(self.of(&list.element)), recursion, visit);
                }
            }
            _ => {}
        }
    }

    fn reject_loop(&self, location: Location, what: &str, token: TokenId) -> Diagnostic {
        let name = &self.grammar.tokens[token].name;
        Diagnostic::new(location, format!("{what} can loop forever on the empty token `{name}`, without reading any text"))
            .help(format!("let each iteration take a token with text, or give `{name}` an `#[update]` that makes its guard fail in the end"))
    }
}
