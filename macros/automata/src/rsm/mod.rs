//! The parts of a recursive state machine (RSM): each alternative's EBNF as a program, then as a deterministic automaton.

mod automaton;
mod program;

pub use automaton::{Finish, MAX_STATES, RuleDfa, RuleNode, RuleNodeId};
pub use program::{Instruction, LIST_ELEMENT, LIST_START, Program};
