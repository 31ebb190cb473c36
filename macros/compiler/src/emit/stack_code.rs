//! Writes the value-stack code of a reduction: it pops the values of the children, builds the options, groups and lists
//! of EBNF, calls the action, and pushes the result.
//!
//! Children are popped from right to left.

mod inline;

use super::actions::{ActionCall, Actions};
use super::arguments;
use super::heights::HeightPlan;
use super::positions::{PositionPlan, PositionSource};
use super::statements::{ChildCount, Code, HeightEffect, ListAllocator, LocalId, Statement, Value};
use super::types::{StackId, Ty, Types};
use crate::base::Map;
use crate::diagnostic::Location;
use crate::grammar::{
    Alternative, AlternativeId, Expr, Item, Marker, Repetition, Symbol, TokenId, find_inlined_alternative,
};
use crate::lr::{Bnf, ProductionId, Role};

/// A push that has not been emitted yet. If the value is popped first, it never touches its stack.
#[derive(Clone)]
pub struct PendingPush {
    pub stack: StackId,
    /// An expression that only moves locals.
    pub value: Value,
}

/// Which way each option, group and list of an alternative has gone, as a sequence of tags.
enum BranchTrace {
    /// The tags are known from the production, and are read from the back.
    Fixed(Vec<u32>),
    /// The tags come from the runtime, in the batch.
    Dynamic,
    /// The runtime reports no tags, since the EBNF holds no value.
    Irrelevant,
}

/// Generates the statements of reducers, for tables and direct code alike.
pub struct StackCodeWriter<'g> {
    pub types: Types<'g>,
    pub actions: Actions<'g>,
    pub heights: HeightPlan,
    positions: PositionPlan<'g>,
    has_inline_rules: bool,
    /// Whether any code that has been written needs `__rt::ChildSpans`.
    pub uses_child_spans: bool,
    /// The tracked values that have been popped for the value being built.
    tracked_children: ChildCount,
    coercions: Map<(String, String), String>,
    code: Code,
    /// The pending pushes, oldest first.
    pub pending: Vec<PendingPush>,
    last_local: LocalId,
}

impl<'g> StackCodeWriter<'g> {
    pub fn new(types: Types<'g>, actions: Actions<'g>) -> Self {
        let (heights, (tracked_children, coercions, code, pending)) = (HeightPlan::new(&types), Default::default());
        let positions = PositionPlan::new(types.grammar, &actions);
        let has_inline_rules = types.grammar.rules.iter().any(|rule| rule.is_inline);
        StackCodeWriter {
            types,
            actions,
            heights,
            positions,
            has_inline_rules,
            uses_child_spans: false,
            tracked_children,
            coercions,
            code,
            pending,
            last_local: LocalId(0),
        }
    }

    /// Returns the code written so far, and clears it.
    pub fn take_code(&mut self) -> Code {
        std::mem::take(&mut self.code)
    }

    /// Restarts the numbering of locals, so that equal reducers have equal text.
    pub fn start_function(&mut self) {
        self.last_local = LocalId(0);
    }

    pub fn new_local(&mut self) -> LocalId {
        self.last_local.0 += 1;
        self.last_local
    }

    /// Emits the pending pushes, except for the last `keep`.
    pub fn flush(&mut self, keep: usize) {
        let kept = self.pending.split_off(self.pending.len() - keep);
        for PendingPush { stack, value } in std::mem::replace(&mut self.pending, kept) {
            self.push_now(stack, value);
        }
    }

    fn push_now(&mut self, stack: StackId, value: Value) {
        match (self.code.0.last(), &value) {
            // A value that goes back where it came from need not move at all.
            (Some(Statement::Let(popped, Value::Pop(from))), Value::Local(local))
                if popped == local && *from == stack =>
            {
                self.code.0.pop();
            }
            _ => self.code.0.push(Statement::Push(stack, value)),
        }
    }

    fn bind(&mut self, value: Value) -> Value {
        let local = self.new_local();
        self.code.0.push(Statement::Let(local, value));
        Value::Local(local)
    }

    fn write_effect(&mut self, code: String) {
        self.code.0.push(Statement::Discard(Value::Printed(code)));
    }

    /// Returns `value` if it is `used`, and otherwise drops it.
    fn keep_if(&mut self, used: bool, value: Value) -> Value {
        if used {
            return value;
        }
        self.code.0.push(Statement::Discard(value));
        Value::UNIT
    }

    /// Calls an action, and returns its value. `span` replaces that of the reduction.
    fn call_action(&mut self, call: ActionCall, arguments: Vec<Value>, span: Option<Value>) -> Value {
        self.bind_with_span(Value::Action(call, arguments), span)
    }

    fn bind_with_span(&mut self, value: Value, span: Option<Value>) -> Value {
        self.bind(match span {
            Some(span) => Value::WithSpan(Box::new(span), Box::new(value)),
            None => value,
        })
    }

    /// Returns the code of `call`, which is a method call of `__rt::ChildSpans`.
    fn call_child_spans(&mut self, call: &str) -> String {
        self.uses_child_spans = true;
        format!("self.spans.{call}")
    }

    fn push_span(&mut self) {
        let code = self.call_child_spans("push(__start, __end)");
        self.write_effect(code);
    }

    /// Pops the span of a child that is one or more matches of `expr`.
    fn pop_span(&mut self, expr: &Expr) {
        let code = self.call_child_spans(&format!("pop({})", self.positions.may_be_empty(expr)));
        self.write_effect(code);
    }

    /// Returns a position, once the children after it are popped. `inlined_end` is the end of the inlined alternative
    /// that has it, if that is needed.
    fn read_position(&mut self, source: PositionSource, inlined_end: Option<&Value>) -> Value {
        let code = match (source, inlined_end) {
            (PositionSource::ReductionStart, _) => "__start".to_owned(),
            (PositionSource::ReductionEnd, _) => "__end".to_owned(),
            (PositionSource::PreviousEnd, _) => self.call_child_spans("previous_end()"),
            (PositionSource::NextStart, _) => self.call_child_spans("next_start()"),
            (PositionSource::NextStartOr, None) => self.call_child_spans("next_start_or(__end)"),
            (PositionSource::NextStartOr, Some(end)) => self.call_child_spans(&format!("next_start_or({end})")),
        };
        self.bind(Value::Printed(code))
    }

    pub fn pop(&mut self, stack: StackId) -> Value {
        match self.pending.iter().rposition(|pending| pending.stack == stack) {
            Some(at) => self.pending.remove(at).value,
            None => self.bind(Value::Pop(stack)),
        }
    }

    fn push_result(&mut self, symbol: Symbol, value: Value) {
        if let Some(stack) = self.types.stack_of(symbol) {
            self.pending.push(PendingPush { stack, value });
        }
    }

    /// Updates the heights for a value that is built from `tracked_children`.
    fn update_heights(&mut self, mut effect: HeightEffect) {
        let count = std::mem::take(&mut self.tracked_children);
        match (count.fixed, count.lists.len(), &effect) {
            (0, 0, HeightEffect::Pop) | (1, 0, HeightEffect::Merge) => return,
            (0, 0, HeightEffect::Nest { .. }) => effect = HeightEffect::Merge,
            _ => {}
        }
        self.code.0.push(Statement::UpdateHeights(count, effect));
    }

    /// Counts one popped value that is tracked. Under a dynamic trace, one entry accumulates the heights as they come.
    fn count_tracked_child(&mut self, trace: &BranchTrace) {
        match trace {
            BranchTrace::Dynamic => {
                let accumulator_and_child = ChildCount { fixed: 2, lists: Vec::new() };
                self.code.0.push(Statement::UpdateHeights(accumulator_and_child, HeightEffect::Merge));
            }
            _ => self.tracked_children.fixed += 1,
        }
    }

    /// Writes the code that pushes the value of `token`. Under `#[tokens]`, `user_token` is the expression for the
    /// token itself.
    pub fn write_token(&mut self, token: TokenId, user_token: Value) {
        let (grammar, is_tracked) = (self.types.grammar, self.positions.tracks_symbol(Symbol::Token(token)));
        if let Some(call) = self.actions.of_token[token].clone().filter(|_| grammar.tokens[token].is_skip) {
            let result = self.call_action(call, vec![Value::Text, Value::Span], None);
            self.keep_if(false, result);
        }
        if is_tracked {
            self.push_span();
        }
        if self.types.pushed_by(Symbol::Token(token)).is_none() {
            // Every reducer of one of the user's tokens must consume it.
            if is_tracked && grammar.options.tokens.is_some() && token != TokenId::ERROR {
                self.keep_if(false, user_token);
            }
            return;
        }
        let matched = match token {
            TokenId::ERROR => Value::Span,
            _ if grammar.options.tokens.is_some() => user_token,
            _ if grammar.options.repair
                && let Some(placeholder) = &grammar.tokens[token].placeholder =>
            {
                Value::TextOrPlaceholder(placeholder.text.clone())
            }
            _ => Value::Text,
        };
        let value = match self.actions.of_token[token].clone() {
            Some(call) => self.call_action(call, vec![matched], None),
            None => self.bind(matched),
        };
        if self.heights.tracks_symbol(&self.types, Symbol::Token(token)) {
            self.update_heights(HeightEffect::Merge);
        }
        self.push_result(Symbol::Token(token), value);
    }

    /// Returns whether the code for `alternative` must know how its children match its EBNF.
    pub fn needs_branch_trace(&self, alternative: &Alternative) -> bool {
        let holds_value = |item: &Item| {
            let mut found = item.picked || self.has_actions(&item.expr) || self.positions.tracks_expr(&item.expr);
            item.expr.for_each_symbol(false, &mut |symbol, _| found |= self.types.pushed_by(symbol).is_some());
            found
        };
        !alternative.is_plain() && alternative.items.iter().any(|item| is_ebnf(&item.expr) && holds_value(item))
    }

    /// Writes the code of an alternative whose branch trace, if it needs one, comes at run time.
    pub fn write_alternative(&mut self, id: AlternativeId) {
        let needs_branch_trace = self.needs_branch_trace(&self.types.grammar.alternatives[id]);
        self.write_reduction(id, &mut if needs_branch_trace { BranchTrace::Dynamic } else { BranchTrace::Irrelevant });
    }

    pub fn write_production(&mut self, bnf: &Bnf, production: ProductionId) {
        match &bnf.productions[production].role {
            Role::Whole { alternative, branch_trace } => {
                self.write_reduction(*alternative, &mut BranchTrace::Fixed(branch_trace.clone()))
            }
            Role::Head(alternative) => self.write_alternative(*alternative),
            Role::Element { list, is_first, branch_trace } => {
                let helper = &bnf.lists[*list];
                self.write_element(
                    &helper.list,
                    helper.is_used,
                    *is_first,
                    &mut BranchTrace::Fixed(branch_trace.clone()),
                );
            }
            Role::Accept | Role::Tail(_) => {}
        }
    }

    fn write_reduction(&mut self, id: AlternativeId, trace: &mut BranchTrace) {
        let (alternative, first_statement_index) = (&self.types.grammar.alternatives[id], self.code.0.len());
        let tracks_child = |item: &Item| self.heights.tracks_expr(&self.types, &item.expr);
        if matches!(trace, BranchTrace::Dynamic) && alternative.items.iter().any(tracks_child) {
            self.update_heights(HeightEffect::Merge);
            self.tracked_children.fixed = 1;
        }
        let symbol = Symbol::Rule(alternative.rule);
        let operands = self.pop_items(&alternative.items, true, trace);
        if self.positions.tracks_symbol(symbol) {
            match &alternative.items[..] {
                // The span of an only child, whose pop is the first statement, can stay.
                [Item { expr: Expr::Symbol(child), .. }] if self.positions.tracks_symbol(*child) => {
                    _ = self.code.0.remove(first_statement_index)
                }
                _ => self.push_span(),
            }
        }
        let effect = self.find_height_effect(id);
        self.update_heights(effect);
        let values = self.evaluate_items(&alternative.items, true, operands);
        let value =
            match (self.actions.of_alternative[id].clone(), self.types.pushed_by(Symbol::Rule(alternative.rule))) {
                (Some(call), _) => self.call_action(call, values, None),
                (None, Some(ty)) => {
                    self.build_default_value(&alternative.items, values, &ty.clone(), alternative.location)
                }
                (None, None) => return,
            };
        self.push_result(Symbol::Rule(alternative.rule), value);
    }

    fn find_height_effect(&mut self, id: AlternativeId) -> HeightEffect {
        let rule = self.types.grammar.alternatives[id].rule;
        let symbol = Symbol::Rule(rule);
        match self.heights.tracks_symbol(&self.types, symbol).then(|| self.types.stack_of(symbol)) {
            Some(Some(stack)) if self.heights.nesting.contains(id) => {
                HeightEffect::Nest { stack, rule: self.types.grammar.rules[rule].name.clone() }
            }
            Some(_) => HeightEffect::Merge,
            None => HeightEffect::Pop,
        }
    }

    /// Writes the code for one element of `list`. The elements stay on their stack until the list is complete.
    fn write_element(&mut self, list: &Repetition, is_used: bool, is_first: bool, trace: &mut BranchTrace) {
        let mut value = self.pop_expr(&list.element, is_used, trace);
        let separator = list.separator.as_ref().filter(|_| !is_first).and_then(|it| self.pop_expr(it, false, trace));
        if self.find_active_separator(list).is_some() {
            value = Some(Value::Tuple(vec![Value::Option(separator.map(Box::new)), value.unwrap_or(Value::UNIT)]));
        }
        if list.separator.iter().chain([&list.element]).any(|part| self.positions.tracks_expr(part)) {
            if !is_first {
                self.pop_span(&list.element);
            }
            self.push_span();
        }
        let is_tracked = value.is_some() && self.heights.tracks_expr(&self.types, &list.element);
        self.update_heights(if is_tracked { HeightEffect::Merge } else { HeightEffect::Pop });
        let Some(value) = value else { return };
        let stack = self.types.stack_for(&self.get_element_type(list, is_used));
        if let Some(last) = self.pending.iter().rposition(|pending| pending.stack == stack) {
            self.flush(self.pending.len() - last - 1);
        }
        self.push_now(stack, value);
        if is_first {
            let value = self.bind(Value::TopIndex(stack));
            self.pending.push(PendingPush { stack: StackId::LIST_STARTS, value });
        }
    }

    /// Pops `items`, and returns the values of the picked ones, from left to right. An item with actions gives its
    /// operands instead, picked or not; see [`inline`].
    fn pop_items(&mut self, items: &[Item], used: bool, trace: &mut BranchTrace) -> Vec<Value> {
        let used = used || find_inlined_alternative(items).is_some();
        let end = self.positions.needs_end(items).then(|| self.read_position(PositionSource::PreviousEnd, None));
        let mut values = Vec::new();
        for (index, item) in items.iter().enumerate().rev() {
            values.extend(match self.positions.find_source(items, index) {
                Some(source) => item.picked.then(|| self.read_position(source, end.as_ref())),
                None => self.pop_expr(&item.expr, used && item.picked, trace),
            });
        }
        values.reverse();
        let span = end.filter(|_| self.positions.needs_span(items)).map(|end| {
            let start = self.read_position(self.positions.find_start_source(items), Some(&end));
            self.bind(Value::Printed(format!("{start}..{end}")))
        });
        for value in values.iter_mut().filter(|value| matches!(value, Value::Span | Value::Text)) {
            *value = self.bind_with_span(value.clone(), span.clone());
        }
        values.extend(span.filter(|_| self.has_span_operand(items)));
        values
    }

    fn build_default_value(
        &mut self,
        items: &[Item],
        mut values: Vec<Value>,
        expected: &Ty,
        location: Location,
    ) -> Value {
        let value = if values.len() == 1 { values.remove(0) } else { Value::Tuple(values) };
        let ty = self.types.of_picked(items);
        if ty.key == expected.key {
            return value;
        }
        let location = items.iter().find(|item| item.picked).map_or(location, |item| item.location);
        let key = (ty.key.clone(), format!("{} {:?}", expected.key, location.first.start()));
        let function = self.coercions.entry(key).or_insert_with(|| self.actions.emit_coercion(&ty, expected, location));
        Value::Coercion(function.clone(), Box::new(value))
    }

    /// Pops what `expr` matched. Returns its value if it is `used`, and otherwise drops it. If it has actions, returns its
    /// operands.
    fn pop_expr(&mut self, expr: &Expr, used: bool, trace: &mut BranchTrace) -> Option<Value> {
        let has_actions = self.has_actions(expr);
        if matches!(expr, Expr::Symbol(symbol) if self.positions.tracks_symbol(*symbol)) {
            self.pop_span(expr);
        }
        if matches!(expr, Expr::Symbol(symbol) if self.heights.tracks_symbol(&self.types, *symbol)) {
            self.count_tracked_child(trace);
        }
        let value = match (expr, &mut *trace) {
            (Expr::Symbol(symbol), _) => match self.types.stack_of(*symbol) {
                Some(stack) => {
                    let value = self.pop(stack);
                    self.keep_if(used, value)
                }
                None => Value::UNIT,
            },
            // `pop_items` binds these two.
            (Expr::Marker(Marker::Span), _) => Value::Span,
            (Expr::Marker(Marker::Text), _) => Value::Text,
            (Expr::Marker(_) | Expr::Unknown, _) => return None,
            (Expr::Group(choices), _) if choices.len() == 1 => self.pop_choice(choices, 0, used, has_actions, trace),
            (_, BranchTrace::Irrelevant) => return None,
            (Expr::Group(choices), _) => self.select_branch(choices.len(), trace, &mut |writer, index, trace| {
                writer.pop_choice(choices, index, used, has_actions, trace)
            }),
            (Expr::Optional(inner), _) => self.select_branch(2, trace, &mut |writer, present, trace| {
                let value = if present == 1 { writer.pop_expr(inner, used, trace) } else { None };
                match value {
                    _ if has_actions => {
                        Value::Choice { index: present, count: 2, operands: Box::new(value.unwrap_or(Value::UNIT)) }
                    }
                    _ if used => Value::Option(value.map(Box::new)),
                    _ => Value::UNIT,
                }
            }),
            (Expr::List(list), BranchTrace::Fixed(tags)) => {
                let is_present = tags.pop() == Some(1);
                if is_present && self.positions.tracks_expr(expr) {
                    self.pop_span(&list.element);
                }
                let allocator = self.list_allocator().filter(|_| !has_actions);
                if !is_present || !used && !has_actions {
                    return (used || has_actions).then_some(Value::EmptyList(allocator));
                }
                let stack = self.types.stack_for(&self.get_element_type(list, used));
                let start = self.pop(StackId::LIST_STARTS);
                let elements = self.bind(Value::TakeList(stack, Box::new(start), allocator));
                if self.heights.tracks_expr(&self.types, &list.element) {
                    self.tracked_children.lists.push(elements.clone());
                }
                elements
            }
            (Expr::List(list), BranchTrace::Dynamic) => self.pop_traced_list(list, used),
        };
        (used || has_actions).then_some(value)
    }

    /// `has_actions` says that any of `choices` has.
    fn pop_choice(
        &mut self,
        choices: &[Vec<Item>],
        index: usize,
        used: bool,
        has_actions: bool,
        trace: &mut BranchTrace,
    ) -> Value {
        let items = &choices[index];
        let has_tracked_child = items.iter().any(|item| self.heights.tracks_expr(&self.types, &item.expr));
        let values =
            match find_inlined_alternative(items).filter(|_| has_tracked_child).map(|it| self.find_height_effect(it)) {
                Some(nest @ HeightEffect::Nest { .. }) => self.pop_nesting_items(items, nest, trace),
                _ => self.pop_items(items, used, trace),
            };
        if has_actions {
            return Value::Choice { index, count: choices.len(), operands: Box::new(Value::Tuple(values)) };
        }
        self.build_choice_value(choices, index, used, values)
    }

    /// Pops an inlined alternative that adds a level. The heights of the items to its right must not get that level.
    fn pop_nesting_items(&mut self, items: &[Item], nest: HeightEffect, trace: &mut BranchTrace) -> Vec<Value> {
        let count = std::mem::take(&mut self.tracked_children);
        let right_height = self.bind(Value::Printed(format!("self.heights.pop({count})")));
        if matches!(trace, BranchTrace::Dynamic) {
            self.update_heights(HeightEffect::Merge);
            self.tracked_children.fixed = 1;
        }
        let values = self.pop_items(items, true, trace);
        self.update_heights(nest);
        self.write_effect(format!("self.heights.raise({right_height})"));
        self.tracked_children.fixed = 1;
        values
    }

    /// Returns the value of a choice without an action, given those of its picked items.
    fn build_choice_value(&mut self, choices: &[Vec<Item>], index: usize, used: bool, values: Vec<Value>) -> Value {
        let (grammar, items) = (self.types.grammar, &choices[index]);
        match (find_inlined_alternative(items).map(|id| &grammar.alternatives[id]), items.first()) {
            (Some(_), _) if !used => {
                values.into_iter().for_each(|value| _ = self.keep_if(false, value));
                Value::UNIT
            }
            (Some(inlined), _) => {
                self.build_default_value(items, values, &self.types.of_rule(inlined.rule), inlined.location)
            }
            (None, Some(first)) if used => {
                self.build_default_value(items, values, &self.types.of_picked(&choices[0]), first.location)
            }
            (None, _) => Value::UNIT,
        }
    }

    /// Returns the value of the one branch, of `count`, that the next tag of `trace` selects.
    fn select_branch(
        &mut self,
        count: usize,
        trace: &mut BranchTrace,
        arm: &mut dyn FnMut(&mut Self, usize, &mut BranchTrace) -> Value,
    ) -> Value {
        if let BranchTrace::Fixed(tags) = trace {
            let index = tags.pop().unwrap_or(0) as usize;
            return arm(self, index, trace);
        }
        let branches = (0..count).map(|index| self.write_block(|writer| arm(writer, index, trace))).collect();
        self.bind(Value::Branch(branches))
    }

    fn pop_traced_list(&mut self, list: &Repetition, used: bool) -> Value {
        let [element, (code, operands)] =
            [(Some(&list.element), used), (list.separator.as_ref(), false)].map(|(part, used)| {
                let pop_part = |writer: &mut Self| writer.pop_expr(part?, used, &mut BranchTrace::Dynamic);
                self.write_block(|writer| pop_part(writer).unwrap_or(Value::UNIT))
            });
        let separator = Box::new((code, self.find_active_separator(list).map(|_| operands)));
        let allocator = self.list_allocator().filter(|_| !self.has_list_actions(list));
        self.bind(Value::TracedList { element: Box::new(element), separator, allocator })
    }

    fn list_allocator(&self) -> ListAllocator {
        arguments::allocator(self.types.grammar).map(|allocator| allocator.borrow().to_string())
    }
}

fn is_ebnf(expr: &Expr) -> bool {
    matches!(expr, Expr::Group(_) | Expr::Optional(_) | Expr::List(_))
}
