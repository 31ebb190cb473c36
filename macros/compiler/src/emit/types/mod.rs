//! The Rust type of each token, rule and EBNF expression, and the value stack that holds each type.

mod declared;
mod definitions;
mod inference;
mod ty;
mod visitor;

pub use declared::fills_field;
pub use ty::Ty;

use crate::base::{IndexVec, Map, index_type};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Expr, Grammar, Item, Marker, RuleId, RuleValue, Symbol, TokenId};
use crate::rust::substitute_in_type;
use declared::DeclaredTypes;
use proc_macro2::TokenStream;
use quote::quote;

index_type! {
    /// A value stack. Types with the same key share one.
    StackId;
}

impl StackId {
    /// The stack that holds, for each unfinished list, the index of its first element in the elements' stack.
    pub const LIST_STARTS: StackId = StackId(0);
}

/// The type that the input and each token's text are references to: `str` or `[u8]`.
pub fn text_type(grammar: &Grammar) -> TokenStream {
    if grammar.options.bytes { quote!([__rt::u8]) } else { quote!(__rt::str) }
}

/// The Rust types of a grammar's values, and the value stack of each.
pub struct Types<'g> {
    pub grammar: &'g Grammar,
    /// The types of `@text` and `@span`.
    text: Ty,
    span: Ty,
    /// The type of each token and rule; `None` if it pushes no value.
    tokens: IndexVec<TokenId, Option<Ty>>,
    rules: IndexVec<RuleId, Option<Ty>>,
    pub declared: DeclaredTypes,
    /// The element type of each value stack.
    pub stacks: IndexVec<StackId, Ty>,
    /// The stack of each type key.
    stack_ids: Map<String, StackId>,
}

impl<'g> Types<'g> {
    pub fn new(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Self {
        let text = text_type(grammar);
        let (text, span) = (Ty::new(quote!(&'input #text)), Ty::new(quote!(__rt::Range<__rt::usize>)));
        let mut used_tokens = grammar.empty_token_set();
        for alternative in grammar.alternatives.iter() {
            alternative.for_each_symbol(&mut |symbol, is_used| {
                if let (Symbol::Token(token), true) = (symbol, is_used) {
                    used_tokens.insert(token);
                }
            });
        }
        let written = |ty: &TokenStream| match &grammar.options.allocator {
            Some(allocator) => Ty::written(&allocator.substitute_alias(ty)),
            None => Ty::written(ty),
        };
        let tokens = grammar.tokens.enumerate().map(|(id, token)| match &token.action {
            Some(action) => Some(written(&action.ty)),
            None if !used_tokens.contains(id) => None,
            None if id == TokenId::ERROR => Some(span.clone()),
            None => token.has_text(&grammar.options).then(|| text.clone()),
        });
        let tokens = tokens.collect();
        let stacks = IndexVec::from_iter([Ty::new(quote!(__rt::usize))]);
        let (rules, declared) = (IndexVec::new(), DeclaredTypes::default());
        let mut types = Types { grammar, text, span, tokens, rules, declared, stacks, stack_ids: Map::default() };
        // The arguments of a rule with parameters come before it.
        for (id, rule) in grammar.rules.enumerate() {
            let ty = match &rule.value {
                RuleValue::None => None,
                RuleValue::Written(ty, _) => Some(written(&substitute_in_type(ty, &types.parameters(id)))),
                RuleValue::Enum(name) | RuleValue::Struct(name) => Some(Ty::new(quote!(#name))),
                RuleValue::Unknown => Some(Ty::broken()),
            };
            types.rules.push(ty);
        }
        types.declared = DeclaredTypes::new(grammar, &|expr| types.of(expr), diagnostics);
        for ty in types.rules.iter_mut().chain(types.tokens.iter_mut()).flatten() {
            types.declared.add_generics(ty);
        }
        types
    }

    /// Returns the name of each parameter of `rule`, with the type of its argument.
    pub fn parameters(&self, rule: RuleId) -> Vec<(String, TokenStream)> {
        let RuleValue::Written(_, arguments) = &self.grammar.rules[rule].value else { return Vec::new() };
        arguments.iter().map(|(name, expr)| (name.clone(), self.of(expr).tokens)).collect()
    }

    /// The type of the value that `symbol` leaves on a stack, if it leaves one.
    pub fn pushed_by(&self, symbol: Symbol) -> Option<&Ty> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].as_ref(),
            Symbol::Rule(rule) => self.rules[rule].as_ref(),
        }
    }

    /// The type of `rule`; `()` if it has no value.
    pub fn of_rule(&self, rule: RuleId) -> Ty {
        self.rules[rule].clone().unwrap_or_else(Ty::unit)
    }

    /// The type of the value of `expr`.
    pub fn of(&self, expr: &Expr) -> Ty {
        match expr {
            Expr::Symbol(symbol) => match (self.pushed_by(*symbol), symbol) {
                (Some(ty), _) => ty.clone(),
                (None, &Symbol::Token(token)) if self.grammar.tokens[token].has_text(&self.grammar.options) => {
                    self.text.clone()
                }
                (None, _) => Ty::unit(),
            },
            Expr::Marker(Marker::Span) => self.span.clone(),
            Expr::Marker(Marker::Text) => self.text.clone(),
            Expr::Marker(Marker::Start | Marker::End) => Ty::new(quote!(__rt::usize)),
            Expr::Marker(Marker::Inlined(_)) => Ty::unit(),
            Expr::Group(_) if let Some(rule) = self.grammar.find_inlined_rule(expr) => self.of_rule(rule),
            Expr::Unknown => Ty::broken(),
            Expr::Group(choices) => self.of_picked(&choices[0]),
            Expr::Optional(inner) => {
                let inner = self.of(inner);
                Ty::new(quote!(__rt::Option<#inner>))
            }
            Expr::List(list) => {
                let element = self.of(&list.element);
                let allocator = self.grammar.options.allocator.iter().map(|allocator| &allocator.ty);
                Ty::new(quote!(__rt::Vec<#element #(, #allocator)*>))
            }
        }
    }

    /// The type of a sequence with no action: that of its one picked item, or a tuple.
    pub fn of_picked(&self, items: &[Item]) -> Ty {
        let mut picked: Vec<Ty> = items.iter().filter(|item| item.picked).map(|item| self.of(&item.expr)).collect();
        if picked.len() == 1 { picked.remove(0) } else { Ty::new(quote!((#(#picked),*))) }
    }

    /// Returns the stack for values of type `ty`, and adds it if it is new.
    pub fn stack_for(&mut self, ty: &Ty) -> StackId {
        if let Some(&stack) = self.stack_ids.get(&ty.key) {
            return stack;
        }
        self.stack_ids.insert(ty.key.clone(), self.stacks.next_id());
        self.stacks.push(ty.clone())
    }

    /// Returns the stack onto which `symbol` pushes its value, if it has one.
    pub fn stack_of(&mut self, symbol: Symbol) -> Option<StackId> {
        let known = self.stack_ids.get(&self.pushed_by(symbol)?.key).copied();
        known.or_else(|| Some(self.stack_for(&self.pushed_by(symbol)?.clone())))
    }
}
