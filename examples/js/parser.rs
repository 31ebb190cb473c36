//! ECMAScript 2017, in the order of the standard's grammar summary, with the syntax of its annex for web browsers.

#[path = "parser"]
mod parts {
    pub mod expressions;
    pub mod functions;
    pub mod programs;
    pub mod statements;
    pub mod tokens;
}

use super::ast::*;
use super::context::*;
use super::cover::{self, List, Role};
use super::early_errors::{self, Checks};
use super::literals;
use std::alloc::{Allocator, Global};
use std::borrow::Cow;

/// Parses `text` into a tree in the global allocator.
pub fn parse(text: &str, goal: Goal) -> Result<Program<'_, Global>, boxwood::Error> {
    parse_in(text, goal, Global)
}

/// Parses `text` into a tree in `arena`.
pub fn parse_in<A: Allocator + Copy>(text: &str, goal: Goal, arena: A) -> Result<Program<'_, A>, boxwood::Error> {
    match goal {
        Goal::Script => js::script(text, Context::new(goal), &mut Checks::default(), arena),
        Goal::Module => js::module(text, Context::new(goal), &mut Checks::default(), arena),
    }
}

/// Returns every error in `text`, each with its repair. The tree, which is discarded, is built in `arena`.
pub fn errors(text: &str, goal: Goal, arena: impl Allocator + Copy) -> Vec<boxwood::Error> {
    match goal {
        Goal::Script => js::script::recover(text, Context::new(goal), &mut Checks::default(), arena).1,
        Goal::Module => js::module::recover(text, Context::new(goal), &mut Checks::default(), arena).1,
    }
}

/// An escape may only stand for a character that is valid unescaped, so the grammar parses the decoded name again.
fn decode_and_check_name(text: &str) -> Result<Text<'_>, &'static str> {
    let is_name = |name: &str| {
        let read = || js::lone_name(name, Context::new(Goal::Script), &mut Checks::default(), Global);
        !name.contains('\\') && read().is_ok_and(|it| it == name)
    };
    match literals::decode_name(text)? {
        Cow::Owned(name) if !is_name(&name) => Err("a name cannot have the character that its escape stands for"),
        name => Ok(name),
    }
}

boxwood::grammar! {
    #[repair]
    #[lossless]
    #[longest_match]
    #[state(Context)]
    #[allocator(arena)]
    pub mod js<A: Allocator + Copy>(checks: &mut Checks, arena: A);

    include parts::tokens::tokens;

    precedence {
        // An `else` binds to the nearest `if`.
        right THEN "else";
        left "||";
        left "&&";
        left "|";
        left "^";
        left "&";
        left "==" "!=" "===" "!==";
        left "<" ">" "<=" ">=" "instanceof" "in";
        left "<<" ">>" ">>>";
        left "+" "-";
        left "*" "/" "%";
        right "**";
        // `async(` may start an arrow function, so it is not reduced to a plain name yet.
        right "async" "(";
    }

    include parts::expressions::expressions;
    include parts::statements::statements;
    include parts::functions::functions;
    include parts::programs::programs;

    comma_list<X> -> Vec<X, A> = X ++ "," ","? | { Vec::new_in(arena) };
}
