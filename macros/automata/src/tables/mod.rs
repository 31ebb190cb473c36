//! Writes automata as the byte strings that the runtime reads, in the layouts of `boxwood-tables`.

mod assertions;
mod builders;
mod certainty;
mod classes;
mod classifier;
mod driver;
mod elision;
mod expectations;
mod forms;
mod frames;
mod general;
mod grammar;
mod insertions;
mod item_leaves;
mod lcfrs;
mod lexer;
mod lr;
mod moves;
mod packing;
mod ranges;
mod recursion;
mod scanners;
mod trace;
mod tree;
mod views;
mod words;

pub use certainty::ShiftProver;
pub use classes::LexemeClasses;
pub use driver::build_driver_tables;
pub use elision::find_elided_productions;
pub use expectations::Expectations;
use expectations::Next;
pub use forms::{Kinds, fits_documents};
pub use frames::Frames;
pub use general::general_tables;
pub use grammar::{GrammarBytes, grammar_tables};
pub use lcfrs::lcfrs_tables;
pub use lexer::lexer_tables;
pub use lr::{default_reduction, lr_tables};
pub use moves::{ExitAction, Moves};
pub use scanners::{ScannerTables, find_reachable_nodes, find_stops};
pub use trace::trace_tables;

use crate::base::{BitSet, IndexVec};
use crate::grammar::{AlternativeId, Grammar, Symbol, TokenId};
use crate::lr::{Bnf, ProductionId, Role};
use crate::rsm::{Instruction, Program};
use boxwood_tables as stored;
use boxwood_tables::grammar::ReducerId;

/// The reducers that an engine must call. A token or a production with no code has none.
pub struct Reducers {
    pub tokens: IndexVec<TokenId, Option<ReducerId>>,
    /// The reducers before this one each take a token of the input.
    pub first_of_rules: ReducerId,
    pub alternatives: IndexVec<AlternativeId, Option<ReducerId>>,
    /// The alternatives whose reducer reads a branch trace.
    pub shaped: BitSet<AlternativeId>,
    /// The reducers of the expansions of EBNF, and of the elements of lists.
    pub productions: IndexVec<ProductionId, Option<ReducerId>>,
}

impl Reducers {
    fn of(&self, grammar: &Grammar, bnf: &Bnf, production: ProductionId) -> Option<ReducerId> {
        match bnf.productions[production].role {
            Role::Whole { alternative, .. } if grammar.alternatives[alternative].is_plain() => {
                self.alternatives[alternative]
            }
            Role::Head(alternative) => self.alternatives[alternative],
            _ => self.productions[production],
        }
    }

    /// Returns whether a production with this `role` is part of an alternative whose branch trace is found at run time.
    pub fn is_deferred(&self, role: &Role) -> bool {
        matches!(role, Role::Head(alternative) | Role::Tail(alternative) if self.shaped.contains(*alternative))
    }
}

fn stored_symbol(symbol: Symbol) -> stored::grammar::Symbol {
    match symbol {
        Symbol::Token(token) => stored::grammar::Symbol::Token(stored::TokenId(token.0)),
        Symbol::Rule(rule) => stored::grammar::Symbol::Rule(stored::RuleId(rule.0)),
    }
}

fn stored_program(program: Program) -> Vec<stored::grammar::Instruction> {
    use stored::grammar::{Instruction as Stored, Tag};
    let convert = |instruction| match instruction {
        Instruction::Child(symbol) => Stored::Child(stored_symbol(symbol)),
        Instruction::Fork(other) => Stored::Fork(other),
        Instruction::Jump(target) => Stored::Jump(target),
        Instruction::Tag(tag) => Stored::Tag(Tag(tag)),
        Instruction::Accept => Stored::Accept,
    };
    program.0.into_iter().map(convert).collect()
}
