//! Marks the picked items: those whose values make up the value of an alternative or a group.

use super::resolver::Resolver;
use super::{Expr, Item, Options, RuleValue, Symbol, Token, TokenId};
use crate::syntax::{Name, Term};

impl Token {
    /// Whether the token's value, unless it has an action, is the text that it matched.
    pub fn has_text(&self, options: &Options) -> bool {
        options.tokens.is_none() && !self.is_empty()
    }
}

impl Resolver<'_> {
    /// Sets `picked` on `items`, whose syntax is `terms`. With `lone_literal`, a sequence of only one literal yields
    /// its text.
    pub fn pick(&self, items: &mut [Item], terms: &[&Term], lone_literal: bool) {
        let labelled = items.iter().any(|item| item.label.is_some());
        for (item, term) in items.iter_mut().zip(terms) {
            item.picked = if labelled { item.label.is_some() } else { self.is_pickable(&item.expr, term) };
        }
        if let ([only], true) = (items, lone_literal) {
            only.picked |= self.gives_text(&only.expr);
        }
    }

    /// Whether an unlabelled item is picked. That depends on `term`, since a literal may refer to a named token.
    fn is_pickable(&self, expr: &Expr, term: &Term) -> bool {
        match (expr, term) {
            (Expr::Symbol(Symbol::Token(token)), Term::Name(Name::Text(text))) if !text.is_pattern => {
                self.tokens.list[*token].action.is_some()
            }
            (Expr::Optional(inner), Term::Optional(term)) => self.is_pickable(inner, term),
            (Expr::List(list), Term::List { element, .. }) => self.is_pickable(&list.element, element),
            (Expr::Group(choices), Term::Group(written)) => (choices.iter().flatten().zip(written.iter().flatten()))
                .any(|(item, written)| item.label.is_some() || self.is_pickable(&item.expr, &written.term)),
            _ => self.has_value(expr),
        }
    }

    /// Whether `expr` contains anything but literals and symbols without a value.
    fn has_value(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Symbol(Symbol::Token(TokenId::ERROR)) => false,
            Expr::Symbol(Symbol::Token(token)) => {
                let token = &self.tokens.list[*token];
                token.action.is_some()
                    || token.has_text(&self.grammar.options) && (token.is_named || !token.name.starts_with('"'))
            }
            Expr::Symbol(Symbol::Rule(rule)) => !matches!(self.grammar.rules[*rule].value, RuleValue::None),
            Expr::Marker(_) | Expr::Unknown => true,
            Expr::Group(choices) => {
                choices.iter().flatten().any(|item| item.label.is_some() || self.has_value(&item.expr))
            }
            Expr::Optional(inner) => self.has_value(inner),
            Expr::List(list) => self.has_value(&list.element),
        }
    }

    fn gives_text(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Symbol(Symbol::Token(token)) => {
                *token != TokenId::ERROR && self.tokens.list[*token].has_text(&self.grammar.options)
            }
            Expr::Group(choices) => choices.iter().all(|items| items.iter().any(|item| item.picked)),
            Expr::Optional(inner) => self.gives_text(inner),
            Expr::List(list) => self.gives_text(&list.element),
            _ => false,
        }
    }
}
