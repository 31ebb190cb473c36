//! Wraps each kind of generated function as a column of the matrix.

use crate::benchmark::time;
use boxwood::{Document, Node};
use std::hint::black_box;
use std::ops::Range;
use std::time::Duration;

pub const PLAIN: &str = "plain";
pub const PEER: &str = "peer";

/// The time of one call, and whether the call has found its text valid.
type TimedCall = Box<dyn Fn(&str) -> (Duration, bool)>;

pub struct Function {
    pub name: &'static str,
    /// Whether the function is also timed on damaged text.
    pub takes_errors: bool,
    pub call: TimedCall,
}

impl Function {
    /// `call` returns the result of [`time_call`].
    pub fn new(name: &'static str, takes_errors: bool, call: impl Fn(&str) -> (Duration, bool) + 'static) -> Function {
        Function { name, takes_errors, call: Box::new(call) }
    }
}

/// Returns the time of `call`, and the result of `is_valid` on its value. Checking and dropping are not timed.
pub fn time_call<T>(call: impl FnOnce() -> T, is_valid: impl FnOnce(T) -> bool) -> (Duration, bool) {
    let mut value = None;
    (time(|| value = Some(black_box(call()))), value.is_some_and(is_valid))
}

/// Returns the spans of the tokens with text under `root`, in order.
pub fn collect_token_spans(root: Node) -> Vec<Range<usize>> {
    let (mut open, mut spans) = (vec![root.children()], Vec::new());
    while let Some(siblings) = open.last_mut() {
        match siblings.next() {
            Some(node) if node.rule().is_some() => open.push(node.children()),
            Some(token) => spans.extend(Some(token.span()).filter(|span| !span.is_empty())),
            None => drop(open.pop()),
        }
    }
    spans
}

/// Returns the columns of a language with documents. Each but the first starts from a new document, untimed.
pub fn list_document_functions<Kind: 'static>(build: fn(&str) -> Document<Kind>) -> [Function; 3] {
    let walk = move |text: &str| {
        let document = build(text);
        time_call(|| document.root().descendants().count(), |count| count > 1)
    };
    // The edit adds a space to the first one in the second half of the text.
    let edit = move |text: &str| {
        let (mut document, middle) = (build(text), text.floor_char_boundary(text.len() / 2));
        let offset = middle + text[middle..].find(" = ").or(text[middle..].find(' ')).unwrap_or(0);
        (time(|| document.edit(offset..offset, " ")), document.errors().is_empty())
    };
    [
        Function::new("`document`", true, move |text| time_call(|| build(text), |it| it.errors().is_empty())),
        Function::new("document walk", false, walk),
        Function::new("`edit`", true, edit),
    ]
}

/// Returns the columns that every entry point `$rule` has. `$state` is the lexer's initial state, if it has one.
macro_rules! list_functions {
    ($($rule:ident)::+, [$($state:expr)?], [$($argument:expr),*]) => {{
        use $($rule)::+ as rule;
        use $crate::suites::matrix::functions::{Function, PLAIN, collect_token_spans, time_call};
        vec![
            Function::new(PLAIN, true, |text| time_call(|| rule(text, $($state,)? $($argument),*), |it| it.is_ok())),
            Function::new("`prefix`", false, |text| {
                time_call(|| rule::prefix(text, $($state,)? $($argument),*), |it| it.is_ok_and(|it| it.1 > text.len() / 2))
            }),
            Function::new("`recover`", true, |text| {
                time_call(|| rule::recover(text, $($state,)? $($argument),*), |it| it.1.is_empty())
            }),
            Function::new("`stream`", false, |text| {
                let read = || {
                    let mut stream = rule::stream($($state)?);
                    for chunk in text.as_bytes().chunks(1 << 16) {
                        stream.push(chunk);
                        // A JSON value is complete without `finish`.
                        if let Some(item) = stream.next_item($($argument),*) {
                            return item.is_ok();
                        }
                    }
                    stream.finish();
                    stream.next_item($($argument),*).is_some_and(|item| item.is_ok())
                };
                time_call(read, |is_valid| is_valid)
            }),
            Function::new("`tree`", true, |text| time_call(|| rule::tree(text, $($state)?), |it| it.is_ok())),
            Function::new("tree walk", false, |text| {
                let tree = rule::tree(text, $($state)?);
                time_call(|| tree.as_ref().map(|tree| collect_token_spans(tree.root())), |it| it.is_ok())
            }),
        ]
    }};
}

/// Returns the column of `evaluate`, for an entry point `$rule` with `#[lossless]` and `#[repair]`.
macro_rules! create_evaluate_function {
    ($rule:ident, [$($state:expr)?], [$($argument:expr),*]) => {
        Function::new("`evaluate`", true, |text| {
            let document = $rule::document(text, $($state)?);
            time_call(|| $rule::evaluate(&document, $($argument),*), |it| it.1.is_empty())
        })
    };
}

pub(super) use {create_evaluate_function, list_functions};
