//! Decides how generated code finds `@start`, `@end` and the span of an inline rule.
//!
//! At the edge of an alternative, a position comes from the alternative's span. For any other, the symbols that can stand
//! next to it are *tracked*: wherever they occur, they keep their span in `__rt::ChildSpans`.

use super::actions::Actions;
use crate::base::{BitSet, Set};
use crate::grammar::{
    AlternativeId, Expr, Grammar, Item, Marker, RuleId, Symbol, TokenId, can_derive, find_inlined_alternative,
};

/// Where the value of a position comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PositionSource {
    ReductionStart,
    ReductionEnd,
    /// These are the methods of `ChildSpans` with the same names.
    PreviousEnd,
    NextStart,
    NextStartOr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    /// Towards the previous token.
    Backward,
    Forward,
}

pub struct PositionPlan<'g> {
    grammar: &'g Grammar,
    tracked: Set<Symbol>,
    /// The rules that can match without a token that has text.
    textless_rules: BitSet<RuleId>,
    /// The alternatives of inline rules that need their span.
    spanned: BitSet<AlternativeId>,
    /// The rules in which a position can be the end of the token before the rule.
    needs_predecessor: BitSet<RuleId>,
}

impl<'g> PositionPlan<'g> {
    pub fn new(grammar: &'g Grammar, actions: &Actions) -> Self {
        let [textless_rules, needs_predecessor] = [(); 2].map(|()| BitSet::empty(grammar.rules.len()));
        let spanned = BitSet::empty(grammar.alternatives.len());
        let mut plan = PositionPlan { grammar, tracked: Set::default(), textless_rules, spanned, needs_predecessor };
        let mut has_positions = false;
        for (id, alternative) in grammar.alternatives.enumerate() {
            let has = |markers: [Marker; 2]| {
                alternative.items.iter().any(|item| matches!(item.expr, Expr::Marker(it) if markers.contains(&it)))
            };
            let passes_span = actions.of_alternative[id].as_ref().is_some_and(|call| call.needs_span());
            if grammar.rules[alternative.rule].is_inline && (passes_span || has([Marker::Span, Marker::Text])) {
                has_positions |= plan.spanned.insert(id);
            }
            has_positions |= has([Marker::Start, Marker::End]);
        }
        if has_positions {
            plan.textless_rules = grammar.rules_deriving(&|token| is_textless(grammar, token));
            plan.track_neighbors();
        }
        plan
    }

    fn track_neighbors(&mut self) {
        let grammar = self.grammar;
        let alternatives = || grammar.alternatives.iter().filter(|it| !grammar.rules[it.rule].is_inline);
        alternatives().for_each(|it| _ = self.walk_items(&it.items, Direction::Forward, false));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for alternative in alternatives().rev() {
                has_changed |= self.walk_items(&alternative.items, Direction::Backward, false)
                    && self.needs_predecessor.insert(alternative.rule);
            }
        }
    }

    /// Tracks the symbols of `items` that are nearest, in `direction`, to a position. `is_pending` says that a position
    /// before the walk still lacks its nearest symbol, and the result says so for after the walk.
    fn walk_items(&mut self, items: &[Item], direction: Direction, mut is_pending: bool) -> bool {
        let is_backward = direction == Direction::Backward;
        let needs_span = self.needs_span(items);
        is_pending |= if is_backward { self.needs_end(items) } else { needs_span };
        for step in 0..items.len() {
            let index = if is_backward { items.len() - 1 - step } else { step };
            is_pending = match self.find_source(items, index) {
                Some(PositionSource::PreviousEnd) => is_pending || is_backward,
                Some(PositionSource::NextStart) => is_pending || !is_backward,
                Some(PositionSource::NextStartOr) => true,
                _ => self.walk_expr(&items[index].expr, direction, is_pending),
            };
        }
        is_pending || is_backward && needs_span && self.find_start_source(items) != PositionSource::NextStart
    }

    fn walk_expr(&mut self, expr: &Expr, direction: Direction, is_pending: bool) -> bool {
        match expr {
            // An empty token has no reducer, and no position depends on it.
            Expr::Symbol(Symbol::Token(token)) if self.grammar.tokens[*token].is_empty() => is_pending,
            Expr::Symbol(symbol) => {
                if is_pending {
                    self.tracked.insert(*symbol);
                }
                match direction {
                    Direction::Forward => is_pending && self.may_be_empty(expr),
                    Direction::Backward => matches!(symbol, Symbol::Rule(it) if self.needs_predecessor.contains(*it)),
                }
            }
            Expr::Group(choices) => {
                choices.iter().fold(false, |result, items| self.walk_items(items, direction, is_pending) | result)
            }
            Expr::Optional(inner) => self.walk_expr(inner, direction, is_pending) || is_pending,
            Expr::List(list) => {
                // A position in one element can depend on the element or separator next to it.
                let is_pending_inside = is_pending || self.has_position(expr);
                let result = self.walk_expr(&list.element, direction, is_pending_inside);
                let after_separator = list.separator.iter().any(|it| self.walk_expr(it, direction, result));
                result || after_separator && self.may_be_empty(&list.element) || is_pending && list.may_be_empty
            }
            Expr::Marker(_) | Expr::Unknown => is_pending,
        }
    }

    /// Returns whether `expr` has a position that can depend on a symbol outside it.
    fn has_position(&self, expr: &Expr) -> bool {
        match *expr {
            Expr::Marker(Marker::Inlined(id)) => self.spanned.contains(id),
            Expr::Marker(_) => true,
            Expr::Symbol(Symbol::Rule(rule)) => self.needs_predecessor.contains(rule),
            _ => expr.children().any(|child| self.has_position(child)),
        }
    }

    pub fn tracks_symbol(&self, symbol: Symbol) -> bool {
        !self.tracked.is_empty() && self.tracked.contains(&symbol)
    }

    /// Returns whether `expr` has a tracked symbol. The helper of such a list is tracked as a whole.
    pub fn tracks_expr(&self, expr: &Expr) -> bool {
        let mut is_tracked = false;
        expr.for_each_symbol(false, &mut |symbol, _| is_tracked |= self.tracks_symbol(symbol));
        is_tracked
    }

    /// Returns whether `expr` can match without a token that has text.
    pub fn may_be_empty(&self, expr: &Expr) -> bool {
        can_derive(expr, &|symbol| match symbol {
            Symbol::Token(token) => is_textless(self.grammar, token),
            Symbol::Rule(rule) => self.textless_rules.contains(rule),
        })
    }

    /// Returns whether `items` are an inlined alternative that needs its span.
    pub fn needs_span(&self, items: &[Item]) -> bool {
        find_inlined_alternative(items).is_some_and(|id| self.spanned.contains(id))
    }

    /// Returns whether `items` are an inlined alternative that needs its end.
    pub fn needs_end(&self, items: &[Item]) -> bool {
        let is_bounded = |index| self.find_source(items, index) == Some(PositionSource::NextStartOr);
        self.needs_span(items) || find_inlined_alternative(items).is_some() && (0..items.len()).any(is_bounded)
    }

    /// Returns the source of `items[index]`, if that is `@start` or `@end`. `items` are a whole alternative, or the copy
    /// of an inline rule's.
    pub fn find_source(&self, items: &[Item], index: usize) -> Option<PositionSource> {
        let Expr::Marker(marker @ (Marker::Start | Marker::End)) = items[index].expr else { return None };
        let is_whole = find_inlined_alternative(items).is_none();
        Some(match marker {
            _ if is_whole && are_markers(&items[index..]) => PositionSource::ReductionEnd,
            Marker::Start if is_whole && are_markers(&items[..index]) => PositionSource::ReductionStart,
            Marker::Start => self.find_start_source(&items[index..]),
            _ => PositionSource::PreviousEnd,
        })
    }

    /// Returns the source of the start of `rest`, which are the last items of an alternative.
    pub fn find_start_source(&self, rest: &[Item]) -> PositionSource {
        match rest.iter().all(|item| self.may_be_empty(&item.expr)) {
            true if are_markers(rest) => PositionSource::PreviousEnd,
            true => PositionSource::NextStartOr,
            false => PositionSource::NextStart,
        }
    }
}

fn is_textless(grammar: &Grammar, token: TokenId) -> bool {
    token == TokenId::ERROR || grammar.tokens[token].is_empty()
}

fn are_markers(items: &[Item]) -> bool {
    items.iter().all(|item| matches!(item.expr, Expr::Marker(_)))
}
