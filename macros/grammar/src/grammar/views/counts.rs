//! Computes how many of an alternative's children can match a given set of its leaves.
//!
//! A *leaf* is one occurrence of a token or a rule in an alternative. It is identified by the address of its `Expr`.

use crate::grammar::{Expr, Item, Symbol, TokenId};

/// An inclusive range of numbers of children. `max` is [`CountRange::UNBOUNDED`] if there is no upper bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CountRange {
    pub min: u32,
    pub max: u32,
}

impl CountRange {
    pub const UNBOUNDED: u32 = u32::MAX;
    pub const ZERO: CountRange = CountRange { min: 0, max: 0 };

    /// Returns the smallest range that contains both ranges. `None` is the empty range.
    pub fn union(one: Option<CountRange>, other: Option<CountRange>) -> Option<CountRange> {
        let (Some(one), Some(other)) = (one, other) else { return one.or(other) };
        Some(CountRange { min: one.min.min(other.min), max: one.max.max(other.max) })
    }
}

/// A set of leaves of one alternative.
#[derive(Clone, Default)]
pub struct LeafSet<'g>(pub Vec<&'g Expr>);

impl LeafSet<'_> {
    pub fn contains(&self, leaf: &Expr) -> bool {
        self.0.iter().any(|&member| std::ptr::eq(member, leaf))
    }
}

/// Counts the children that match the leaves for which `is_counted` holds.
pub struct ChildCounter<'a> {
    pub is_counted: &'a dyn Fn(&Expr) -> bool,
    /// Receives each counted leaf, with the number of counted children before it.
    pub visit: &'a mut dyn FnMut(&Expr, CountRange),
}

impl ChildCounter<'_> {
    /// Returns the count after `items`, given the count `before` them. Returns `None` if `items` need `@error`, which no
    /// document contains.
    pub fn count_items(&mut self, items: &[Item], before: CountRange) -> Option<CountRange> {
        items.iter().try_fold(before, |count, item| self.count_expr(&item.expr, count))
    }

    fn count_expr(&mut self, expr: &Expr, before: CountRange) -> Option<CountRange> {
        match expr {
            Expr::Symbol(Symbol::Token(TokenId::ERROR)) => None,
            Expr::Symbol(_) | Expr::Unknown if (self.is_counted)(expr) => {
                (self.visit)(expr, before);
                Some(CountRange { min: before.min + 1, max: before.max.saturating_add(1) })
            }
            Expr::Group(choices) => {
                choices.iter().fold(None, |count, items| CountRange::union(count, self.count_items(items, before)))
            }
            Expr::Optional(inner) => CountRange::union(Some(before), self.count_expr(inner, before)),
            Expr::List(list) => {
                let max = if self.has_counted_leaf(expr) { CountRange::UNBOUNDED } else { before.max };
                let after = self.count_expr(&list.element, CountRange { max, ..before });
                if let Some((separator, after)) = list.separator.as_ref().zip(after) {
                    self.count_expr(separator, after);
                }
                CountRange::union(list.may_be_empty.then_some(before), after)
            }
            _ => Some(before),
        }
    }

    fn has_counted_leaf(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Symbol(_) | Expr::Unknown => (self.is_counted)(expr),
            _ => expr.children().any(|child| self.has_counted_leaf(child)),
        }
    }
}
