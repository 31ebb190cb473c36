//! Seeded random grammars, held against oracles.

mod assertions;
mod automata;
mod bytes;
mod choice;
mod composition;
mod conflicts;
mod driver;
mod edits;
mod general;
mod graphs;
mod indentation;
mod indexed;
mod large_grammars;
mod lcfrs;
mod lexer;
mod lexer_checks;
mod lexer_rules;
mod lr_parser;
mod mistakes;
mod overlap;
mod patterns;
mod prefix;
mod recovery;
mod repair;
mod stream;
mod truncation;
