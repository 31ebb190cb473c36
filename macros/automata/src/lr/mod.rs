//! Builds the automata of the LR family. The modules are its phases, in order:
//!
//! 1. `lower` turns EBNF into the plain productions of `bnf`.
//! 2. `cores` builds the LR(0) automaton.
//! 3. `builder` makes each `state` from its `lookaheads`, and resolves its `actions` by precedence.
//! 4. `split` splits the states in which merged lookaheads change an action.
//!
//! `automaton` runs the phases. `exact`, `next` and `shortest` are analyses for diagnostics and tables.

mod actions;
mod automaton;
mod bnf;
mod builder;
mod cores;
mod exact;
mod lookaheads;
mod lower;
mod next;
mod shortest;
mod split;
mod state;

pub use actions::{Resolution, ResolvedAction, StateActions};
pub use automaton::Automaton;
pub use bnf::{
    Bnf, ItemId, ListHelper, ListId, Nonterminal, NonterminalId, NonterminalKind, Production, ProductionId, Role, Sym,
};
pub use cores::{Core, CoreId, Cores, Edge, Prediction, Slot};
pub use shortest::Shortest;
pub use state::{State, StateId};
