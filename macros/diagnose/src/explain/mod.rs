//! What `#[explain]` adds to a module, and the grammar in EBNF for its rustdoc.

mod addresses;
mod dot;
mod ebnf;
mod lcfrs;
mod names;
mod report;

pub use ebnf::format_ebnf;
pub use lcfrs::explain_lcfrs;

use crate::grammar::Grammar;
use crate::lr::Automaton;

/// The constants of the generated module `explain`.
pub struct Explanation {
    pub states: usize,
    pub report: String,
    pub automaton_dot: String,
    pub rsm_dot: String,
}

pub fn explain(grammar: &Grammar, automaton: &Automaton) -> Explanation {
    let names = names::Names::new(grammar, automaton);
    Explanation {
        states: automaton.states.len(),
        report: report::write_report(&names),
        automaton_dot: dot::draw_automaton(&names),
        rsm_dot: dot::draw_rsm(grammar),
    }
}
