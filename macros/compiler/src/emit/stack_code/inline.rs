//! Writes the code that runs the actions of inline rules.
//!
//! They must run from left to right, and at the same time on every engine: when the enclosing alternative is reduced. But
//! children are popped from right to left, and an LR parser pops a list's elements as it goes. So popping an expression
//! with such actions gives its *operands*, which are then *evaluated*:
//!
//! | Expression | Operands |
//! |---|---|
//! | A sequence | A tuple of its items' operands or values, and then the span if an inline rule's action needs it |
//! | A group or an option | A [`Value::Choice`] of the branch that has matched |
//! | A list | A `Vec` of the elements' operands, each paired with those of an optional separator that has actions |
//!
//! Where the production fixes the branches, operands exist only in the compiler.

use super::StackCodeWriter;
use crate::emit::statements::{Code, Statement, Value};
use crate::emit::types::Ty;
use crate::grammar::{Expr, Item, Repetition, find_inlined_alternative};
use proc_macro2::TokenStream;
use quote::quote;

impl StackCodeWriter<'_> {
    /// Returns whether `expr` has an inlined alternative with an action or a builder.
    pub(super) fn has_actions(&self, expr: &Expr) -> bool {
        let mut has_actions = false;
        if self.has_inline_rules && !matches!(expr, Expr::Marker(_)) {
            expr.for_each_inlined(&mut |id| has_actions |= self.actions.of_alternative[id].is_some());
        }
        has_actions
    }

    /// Returns the separator of `list` if it has operands.
    pub(super) fn find_active_separator<'a>(&self, list: &'a Repetition) -> Option<&'a Expr> {
        list.separator.as_ref().filter(|separator| self.has_actions(separator))
    }

    pub(super) fn has_list_actions(&self, list: &Repetition) -> bool {
        self.has_actions(&list.element) || self.find_active_separator(list).is_some()
    }

    /// Returns whether the operands of the sequence `items` end with its span.
    pub(super) fn has_span_operand(&self, items: &[Item]) -> bool {
        find_inlined_alternative(items)
            .and_then(|id| self.actions.of_alternative[id].as_ref())
            .is_some_and(|it| it.needs_span())
    }

    /// Yields the items for which `pop_items` returns something, and whether the value of each is used.
    fn list_operand_items<'a>(&self, items: &'a [Item], used: bool) -> Vec<(&'a Expr, bool)> {
        let used = used || find_inlined_alternative(items).is_some();
        let items = items.iter().map(|item| (&item.expr, used && item.picked));
        items.filter(|&(expr, used)| used || self.has_actions(expr)).collect()
    }

    /// Returns the type of what popping `expr` gives.
    fn get_operand_type(&self, expr: &Expr, used: bool) -> TokenStream {
        match expr {
            _ if !self.has_actions(expr) => if used { self.types.of(expr) } else { Ty::unit() }.tokens,
            Expr::Group(choices) => build_choice_type(&Vec::from_iter(choices.iter().map(|items| {
                let operands = self.list_operand_items(items, used).into_iter();
                let types = operands.map(|(expr, used)| self.get_operand_type(expr, used));
                let span = self.has_span_operand(items).then(|| quote!(__rt::Range<__rt::usize>));
                quote!((#(#types,)* #span))
            }))),
            Expr::Optional(inner) => build_choice_type(&[quote!(()), self.get_operand_type(inner, used)]),
            Expr::List(list) => {
                let element = self.get_element_type(list, used);
                quote!(__rt::Vec<#element>)
            }
            Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => unreachable!("a leaf has no actions"),
        }
    }

    /// Returns the type that the elements of `list` have until its alternative is reduced.
    pub(super) fn get_element_type(&self, list: &Repetition, used: bool) -> Ty {
        if !self.has_list_actions(list) {
            return self.types.of(&list.element);
        }
        let element = self.get_operand_type(&list.element, used);
        Ty::new(match self.find_active_separator(list).map(|separator| self.get_operand_type(separator, false)) {
            Some(separator) => quote!((__rt::Option<#separator>, #element)),
            None => element,
        })
    }

    /// Runs the actions in `items`, given what `pop_items` has returned. Returns the values of the picked items.
    pub(super) fn evaluate_items(&mut self, items: &[Item], used: bool, operands: Vec<Value>) -> Vec<Value> {
        if !items.iter().any(|item| self.has_actions(&item.expr)) {
            return operands;
        }
        let pairs = self.list_operand_items(items, used).into_iter().zip(operands);
        pairs.filter_map(|((expr, used), operands)| used.then_some(self.evaluate(expr, used, operands))).collect()
    }

    /// Runs the actions in `expr`, and returns its value. Unless that is `used`, the result has no meaning.
    fn evaluate(&mut self, expr: &Expr, used: bool, operands: Value) -> Value {
        match expr {
            _ if !self.has_actions(expr) => operands,
            Expr::Group(choices) => self.evaluate_branch(choices.len(), operands, &mut |writer, index, operands| {
                writer.evaluate_choice(choices, index, used, operands)
            }),
            Expr::Optional(inner) => self.evaluate_branch(2, operands, &mut |writer, present, operands| {
                let value = (present == 1).then(|| Box::new(writer.evaluate(inner, used, operands)));
                if used { Value::Option(value) } else { Value::UNIT }
            }),
            Expr::List(_) if matches!(operands, Value::EmptyList(_)) => Value::EmptyList(self.list_allocator()),
            Expr::List(list) => self.evaluate_list(list, used, operands),
            Expr::Symbol(_) | Expr::Marker(_) | Expr::Unknown => operands,
        }
    }

    fn evaluate_choice(&mut self, choices: &[Vec<Item>], index: usize, used: bool, operands: Value) -> Value {
        let items = &choices[index];
        let (count, has_span) = (self.list_operand_items(items, used).len(), self.has_span_operand(items));
        let mut operands = self.destructure(operands, count + usize::from(has_span));
        let span = operands.pop_if(|_| has_span);
        let values = self.evaluate_items(items, used, operands);
        match find_inlined_alternative(items).and_then(|id| self.actions.of_alternative[id].clone()) {
            Some(call) => {
                let value = self.call_action(call, values, span);
                self.keep_if(used, value)
            }
            None => self.build_choice_value(choices, index, used, values),
        }
    }

    /// Evaluates the one branch, of `count`, that `operands` hold.
    fn evaluate_branch(
        &mut self,
        count: usize,
        operands: Value,
        arm: &mut dyn FnMut(&mut Self, usize, Value) -> Value,
    ) -> Value {
        if let Value::Choice { index, operands, .. } = operands {
            return arm(self, index, *operands);
        }
        let mut arms = String::new();
        for index in 0..count {
            let local = Value::Local(self.new_local());
            let (code, value) = self.write_block(|writer| arm(writer, index, local.clone()));
            arms += &format!("{} => {{ {code} {value} }}", Value::Choice { index, count, operands: Box::new(local) });
        }
        self.bind(Value::Printed(format!("match {operands} {{ {arms} }}")))
    }

    fn evaluate_list(&mut self, list: &Repetition, used: bool, operands: Value) -> Value {
        let (operands, local) = (self.bind(operands), self.new_local());
        let (code, value) = self.write_block(|writer| {
            let mut element = Value::Local(local);
            if let Some(separator) = writer.find_active_separator(list) {
                let (pair, inner) = (writer.destructure(element, 2), Value::Local(writer.new_local()));
                let (code, _) = writer.write_block(|writer| writer.evaluate(separator, false, inner.clone()));
                writer.write_effect(format!("if let __rt::Some({inner}) = {} {{ {code} }}", pair[0]));
                element = pair[1].clone();
            }
            let value = writer.evaluate(&list.element, used, element);
            if used { value } else { Value::UNIT }
        });
        let empty_list = Value::EmptyList(self.list_allocator());
        self.bind(Value::Printed(format!(
            "{{ let mut __list = {empty_list}; __list.reserve_exact({operands}.len()); \
             for {local} in {operands} {{ {code} __list.push({value}); }} __list }}"
        )))
    }

    /// Returns the `count` fields of `tuple`.
    fn destructure(&mut self, tuple: Value, count: usize) -> Vec<Value> {
        if let Value::Tuple(fields) = tuple {
            return fields;
        }
        let fields = Vec::from_iter((0..count).map(|_| Value::Local(self.new_local())));
        self.code.0.push(Statement::Destructure(fields.clone(), tuple));
        fields
    }

    /// Returns the code that `write` writes, which is not added to the current code, and the value that it returns.
    pub(super) fn write_block(&mut self, write: impl FnOnce(&mut Self) -> Value) -> (Code, Value) {
        let before = self.take_code();
        let value = write(self);
        (std::mem::replace(&mut self.code, before), value)
    }
}

/// Returns the type of a [`Value::Choice`] whose branches have `types`.
fn build_choice_type(types: &[TokenStream]) -> TokenStream {
    if let [only] = types {
        return only.clone();
    }
    let [low, high] = <[_; 2]>::from(types.split_at(types.len() / 2)).map(build_choice_type);
    quote!(__rt::Result<#low, #high>)
}
