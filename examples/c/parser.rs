//! C11 after preprocessing, in the order of the standard's Annex A. The extensions of gcc are marked "GNU".
//!
//! Whether `T * x;` declares or multiplies depends on what `T` is at that position. So there are several tokens for an
//! identifier, of which the parser's position and a guard choose one, and empty tokens keep the table of `scopes.rs`.
//! Jourdan and Pottier describe the hard cases in "A Simple, Possibly Correct LR Parser for C11".

#[path = "parser"]
mod parts {
    pub mod declarations;
    pub mod expressions;
    pub mod gnu;
    pub mod statements;
    pub mod tokens;
}

use super::ast::*;
use super::scopes::{self, Scopes};

pub fn parse(text: &str) -> Result<Vec<ExternalDeclaration<'_>>, boxwood::Error> {
    c::translation_unit(text, Scopes::default())
}

/// Returns every error in `text`, each with its repair.
pub fn errors(text: &str) -> Vec<boxwood::Error> {
    c::translation_unit::recover(text, Scopes::default()).1
}

boxwood::grammar! {
    #[repair]
    #[longest_match]
    #[state(Scopes)]
    pub mod c;

    include parts::tokens::tokens;

    precedence {
        left "||";
        left "&&";
        left "|";
        left "^";
        left "&";
        left "==" "!=";
        left "<" ">" "<=" ">=";
        left "<<" ">>";
        left "+" "-";
        left "*" "/" "%";
        // `_Atomic (` always starts a type specifier (6.7.2.4).
        right "_Atomic" "(";
        // An attribute after a label is the label's.
        right LABEL "__attribute__" "__attribute";
    }

    include parts::expressions::expressions;
    include parts::declarations::declarations;
    include parts::statements::statements;

    // A.2.4 External definitions

    pub translation_unit -> Vec<ExternalDeclaration<'input>> = external_declaration*;

    #[display("a declaration")]
    external_declaration -> ExternalDeclaration<'input>
        = function_definition => Function
        | declaration         => Declaration
        | implicit_int        => Declaration
        | simple_asm ";"      => Asm // GNU
        | ";"                 => Empty // GNU
        | "__extension__" external_declaration; // GNU

    function_definition -> FunctionDefinition<'input>
        = specifiers:declaration_specifiers declarator:declared
          ENTER_FUNCTION declarations:declaration* body:compound_statement LEAVE => Self
        | declarator:declared // GNU
          ENTER_FUNCTION declarations:declaration* body:compound_statement LEAVE => Self;

    // GNU: as in C89, a declaration at file scope needs no specifier.
    implicit_int -> Declaration<'input> = declarators:init_declarator ++ "," ";" => Names;

    include parts::gnu::gnu;
}

fn join<T>(mut before: Vec<T>, middle: T, after: Vec<T>) -> Vec<T> {
    before.reserve_exact(1 + after.len());
    before.push(middle);
    before.extend(after);
    before
}
