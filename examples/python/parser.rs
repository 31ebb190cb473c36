//! Python 3.11, in the order and mostly with the names of the "Full Grammar specification" of its reference.
//!
//! Unlike Python, it continues a line wherever the line cannot end, as after an operator, and lets the first line be
//! indented.

#[path = "parser"]
mod parts {
    pub mod expressions;
    pub mod patterns;
    pub mod statements;
    pub mod tokens;
}

use super::ast::*;
use super::lexical::line_ends_in_colon;
use super::validate;

pub fn parse(text: &str) -> Result<Block<'_>, boxwood::Error> {
    python::file(text)
}

/// Returns every error in `text`, each with its repair.
pub fn errors(text: &str) -> Vec<boxwood::Error> {
    python::file::recover(text).1
}

boxwood::grammar! {
    #[repair]
    #[lossless]
    #[indentation(NEWLINE, INDENT, DEDENT)]
    pub mod python;

    include parts::tokens::tokens;

    precedence {
        left "or";
        left "and";
        right "not";
        left "|";
        left "^";
        left "&";
        left "<<" ">>";
        left "+" "-";
        left "*" "@" "/" "//" "%";
        right UNARY;
        right "**";
    }

    /// Parses a file of Python.
    pub file -> Block<'input> = NEWLINE? body:statement*;

    commas<X> -> Vec<X> = X ++ "," ","?;

    any_commas<X> -> Vec<X> = commas<X> | { Vec::new() };

    // A list with at least one comma, which is what makes a tuple.
    with_comma<X> -> Vec<X> = first:X "," mut rest:any_commas<X> { rest.insert(0, first); rest };

    include parts::statements::statements;
    include parts::patterns::patterns;
    include parts::expressions::expressions;
}
