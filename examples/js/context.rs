//! The lexer's state, and the guards and updates of the grammar's tokens.

use super::ast::FunctionKind;
use boxwood::Match;

const MAX_CHAR_LEN: usize = char::MAX_LEN_UTF8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Script,
    Module,
}

/// The lexer state. It replaces the standard's parameters `[Yield]`, `[Await]` and `[Return]`, which would multiply the rules.
#[derive(Clone, PartialEq)]
pub struct Context {
    goal: Goal,
    /// The functions that are open, outermost first.
    functions: Vec<FunctionKind>,
}

impl Context {
    pub fn new(goal: Goal) -> Self {
        Context { goal, functions: Vec::new() }
    }

    pub fn enter(&mut self, kind: FunctionKind) {
        self.functions.push(kind);
    }
}

pub fn leave(_: Match, context: &mut Context) {
    context.functions.pop();
}

pub fn in_script(_: Match, context: &Context) -> bool {
    context.goal == Goal::Script
}

pub fn in_function(_: Match, context: &Context) -> bool {
    !context.functions.is_empty()
}

pub fn in_generator(_: Match, context: &Context) -> bool {
    context.functions.last() == Some(&FunctionKind::Generator)
}

pub fn in_async_function(_: Match, context: &Context) -> bool {
    context.functions.last() == Some(&FunctionKind::Async)
}

pub fn on_new_line(m: Match) -> bool {
    m.skipped().contains(is_line_terminator)
}

pub fn on_same_line(m: Match) -> bool {
    !on_new_line(m)
}

/// `-->` starts a comment only in a script, before the first token of a line.
pub fn starts_line_of_script(m: Match, context: &Context) -> bool {
    in_script(m, context) && (m.is_first_token() || on_new_line(m))
}

/// The standard also requires that no token of the grammar can be shifted, which holds for any empty token.
pub fn may_insert_semicolon(m: Match) -> bool {
    matches!(m.peek(MAX_CHAR_LEN).chars().next(), None | Some('}')) || on_new_line(m)
}

/// Returns the text from the token after `let`, if `text` starts with that word.
pub fn after_let(text: &str) -> Option<&str> {
    text.strip_prefix("let").filter(|rest| first_word(rest).is_empty()).map(skip_trivia)
}

pub fn is_line_terminator(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// `text` without the white space and comments at its start.
fn skip_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        if text.starts_with("//") {
            text = text.trim_start_matches(|it| !is_line_terminator(it));
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

/// Outside literals and comments, whatever is not ASCII is white space or part of a name.
fn first_word(text: &str) -> &str {
    let is_outside = |it: char| match it {
        '$' | '_' | '\\' => false,
        '\0'..='\x7f' => !it.is_ascii_alphanumeric(),
        _ => is_space(it),
    };
    &text[..text.find(is_outside).unwrap_or(text.len())]
}

#[rustfmt::skip]
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger" | "default" | "delete" | "do" | "else"
        | "enum" | "export" | "extends" | "false" | "finally" | "for" | "function" | "if" | "import" | "in"
        | "instanceof" | "new" | "null" | "return" | "super" | "switch" | "this" | "throw" | "true" | "try" | "typeof"
        | "var" | "void" | "while" | "with"
    )
}
