//! Value-stack code, as a tree of statements. It is optimised in this form, and printed last.
//!
//! The printed code expects the span in `__start` and `__end`, the input from offset `__origin` on in `__text`, and the tags of a branch trace in
//! `__batch`.

use super::actions::ActionCall;
use super::types::StackId;
use crate::base::index_type;
use crate::rsm::{LIST_ELEMENT, LIST_START};
use std::fmt::{self, Display, Formatter};

index_type! {
    LocalId;
}

#[derive(Clone, Default)]
pub struct Code(pub Vec<Statement>);

#[derive(Clone)]
pub enum Statement {
    Let(LocalId, Value),
    /// Binds the fields of a tuple to locals.
    Destructure(Vec<Value>, Value),
    Push(StackId, Value),
    Discard(Value),
    /// Replaces the heights of some children by that of the value which is built from them.
    UpdateHeights(ChildCount, HeightEffect),
}

/// A number of tracked values: `fixed` single ones, and all elements of `lists`.
#[derive(Clone, Default)]
pub struct ChildCount {
    pub fixed: usize,
    pub lists: Vec<Value>,
}

#[derive(Clone)]
pub enum HeightEffect {
    /// The result is not tracked.
    Pop,
    /// The result is as high as its highest child.
    Merge,
    /// The result, which goes to this stack, is one level higher. An error names `rule`.
    Nest { stack: StackId, rule: String },
}

#[derive(Clone)]
pub enum Value {
    Local(LocalId),
    Tuple(Vec<Value>),
    Option(Option<Box<Value>>),
    /// The operands of the branch `index` of `count`, as a path in a balanced tree of `Result`s.
    Choice {
        index: usize,
        count: usize,
        operands: Box<Value>,
    },
    /// An expression that needs no optimisation.
    Printed(String),
    /// A value that is computed with the given range as the span.
    WithSpan(Box<Value>, Box<Value>),
    Pop(StackId),
    /// The index of a stack's top value.
    TopIndex(StackId),
    Span,
    Text,
    /// The text of a token, or this placeholder if a repair has inserted the token.
    TextOrPlaceholder(String),
    /// Under `#[tokens]`, the next token of the batch.
    BatchToken,
    /// Under `#[tokens]`, the token that direct code has just shifted.
    ShiftedToken,
    Action(ActionCall, Vec<Value>),
    /// A call of an identity function, through which rustc checks a type.
    Coercion(String, Box<Value>),
    EmptyList(ListAllocator),
    /// A stack's values from an index on.
    TakeList(StackId, Box<Value>, ListAllocator),
    /// The branch that the next tag of the trace selects.
    Branch(Vec<(Code, Value)>),
    /// A list whose elements and separators the tags of the trace announce, from right to left.
    TracedList {
        element: Box<(Code, Value)>,
        /// With its operands, if it has any. Each element is then a pair of the optional operands and a value.
        separator: Box<(Code, Option<Value>)>,
        allocator: ListAllocator,
    },
}

/// Under `#[allocator]`, the expression that borrows the allocator.
pub type ListAllocator = Option<String>;

impl Code {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn uses_span(&self) -> bool {
        self.0.iter().any(|statement| match statement {
            Statement::Let(_, value) | Statement::Push(_, value) | Statement::Discard(value) => value.uses_span(),
            Statement::Destructure(_, tuple) => tuple.uses_span(),
            Statement::UpdateHeights(_, effect) => matches!(effect, HeightEffect::Nest { .. }),
        })
    }
}

impl Value {
    pub const UNIT: Value = Value::Tuple(Vec::new());

    fn uses_span(&self) -> bool {
        let in_branch = |(code, value): &(Code, Value)| code.uses_span() || value.uses_span();
        match self {
            Value::Span | Value::Text | Value::TextOrPlaceholder(_) | Value::Printed(_) | Value::WithSpan(..) => true,
            Value::Choice { operands, .. } => operands.uses_span(),
            Value::Action(call, values) => call.needs_span() || values.iter().any(Value::uses_span),
            Value::Tuple(values) => values.iter().any(Value::uses_span),
            Value::Option(Some(value)) | Value::Coercion(_, value) | Value::TakeList(_, value, _) => value.uses_span(),
            Value::Branch(branches) => branches.iter().any(in_branch),
            Value::TracedList { element, separator, .. } => in_branch(element) || separator.0.uses_span(),
            Value::Local(_) | Value::Option(None) | Value::Pop(_) | Value::TopIndex(_) => false,
            Value::BatchToken | Value::ShiftedToken | Value::EmptyList(_) => false,
        }
    }
}

impl Display for LocalId {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "__v{}", self.0)
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|statement| match statement {
            Statement::Let(local, value) => write!(f, "let {local} = {value};"),
            Statement::Destructure(locals, tuple) => write!(f, "let ({}) = {tuple};", Listed(locals)),
            Statement::Push(stack, value) => write!(f, "self.s{}.push({value});", stack.0),
            Statement::Discard(value) => write!(f, "__rt::discard({value});"),
            Statement::UpdateHeights(count, HeightEffect::Pop) => write!(f, "self.heights.pop({count});"),
            Statement::UpdateHeights(count, HeightEffect::Merge) => write!(f, "self.heights.merge({count});"),
            Statement::UpdateHeights(count, HeightEffect::Nest { stack, rule }) => {
                write!(f, "self.heights.nest({count}, &self.s{}, {rule:?}, __end)?;", stack.0)
            }
        })
    }
}

impl Display for ChildCount {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.fixed)?;
        self.lists.iter().try_for_each(|list| write!(f, " + {list}.len()"))
    }
}

/// Prints each value with a comma after it.
struct Listed<'a>(&'a [Value]);

impl Display for Listed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|value| write!(f, "{value},"))
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Local(local) => local.fmt(f),
            Value::Tuple(values) => write!(f, "({})", Listed(values)),
            Value::Option(Some(value)) => write!(f, "__rt::Some({value})"),
            Value::Option(None) => f.write_str("__rt::None"),
            Value::Choice { count: 1, operands, .. } => operands.fmt(f),
            Value::Choice { index, count, operands } => {
                let (middle, operands) = (count / 2, operands.clone());
                match index.checked_sub(middle) {
                    None => write!(f, "__rt::Ok({})", Value::Choice { index: *index, count: middle, operands }),
                    Some(index) => write!(f, "__rt::Err({})", Value::Choice { index, count: count - middle, operands }),
                }
            }
            Value::Printed(code) => f.write_str(code),
            Value::WithSpan(span, value) => {
                write!(f, "{{ let (__start, __end) = ({span}.start, {span}.end); {value} }}")
            }
            Value::Pop(stack) => write!(f, "__rt::pop(&mut self.s{})", stack.0),
            Value::TopIndex(stack) => write!(f, "self.s{}.len() - 1", stack.0),
            Value::Span => f.write_str("__start..__end"),
            Value::Text => f.write_str("__rt::slice(__text, __origin, __start, __end)"),
            Value::TextOrPlaceholder(literal) => {
                write!(f, "(if __start == __end {{ {literal:?} }} else {{ {} }})", Value::Text)
            }
            Value::BatchToken => f.write_str("__batch.token()"),
            Value::ShiftedToken => f.write_str("__token"),
            Value::Action(ActionCall { opening, is_fallible, takes_span }, values) => {
                let (values, span) = (Listed(values), if *takes_span { "__start..__end" } else { "" });
                if *is_fallible {
                    // A `?` would cost rustc two trait look-ups.
                    write!(
                        f,
                        "match {opening}{values}{span}) {{ __rt::Ok(__it) => __it, \
                     __rt::Err(__it) => return __rt::Err(__rt::failure(__it, __start, __end)) }}"
                    )
                } else {
                    write!(f, "{opening}{values}{span})")
                }
            }
            Value::Coercion(function, value) => write!(f, "{function}({value})"),
            Value::EmptyList(None) => f.write_str("__rt::Vec::new()"),
            Value::EmptyList(Some(allocator)) => write!(f, "__rt::new_list_in({allocator})"),
            Value::TakeList(stack, start, None) => write!(f, "__rt::take_list(&mut self.s{}, {start})", stack.0),
            Value::TakeList(stack, start, Some(allocator)) => {
                write!(f, "__rt::take_list_in(&mut self.s{}, {start}, {allocator})", stack.0)
            }
            Value::Branch(branches) => {
                f.write_str("match __batch.tag() {")?;
                for (tag, (code, value)) in branches.iter().enumerate() {
                    let pattern: &dyn Display = if tag + 1 == branches.len() { &"_" } else { &tag };
                    write!(f, "{pattern} => {{ {code} {value} }}")?;
                }
                f.write_str("}")
            }
            Value::TracedList { element, separator, allocator } => {
                let ((code, value), (separator, operands)) = (&**element, &**separator);
                let (value, store) = match operands {
                    Some(operands) => (
                        format!("(__rt::None, {value})"),
                        format!("let __last = __list.len() - 1; __list[__last].0 = __rt::Some({operands});"),
                    ),
                    None => (value.to_string(), String::new()),
                };
                write!(
                    f,
                    "{{ let mut __list = {}; \
                     loop {{ match __batch.tag() {{ {LIST_START} => break, \
                     {LIST_ELEMENT} => {{ {code} __list.push({value}); }} _ => {{ {separator} {store} }} }} }} \
                     __list.reverse(); __list }}",
                    Value::EmptyList(allocator.clone())
                )
            }
        }
    }
}
