//! The subset construction over the programs of some alternatives of one rule. For all of them, the result is the rule's
//! *box* in the recursive state machine.

use super::program::{Instruction, Program};
use crate::base::{IndexVec, Interner, Map, Set, index_type};
use crate::diagnostic::Diagnostic;
use crate::grammar::{AlternativeId, Grammar, LevelId, Symbol};

/// The most states that EBNF may add to one automaton.
pub const MAX_STATES: usize = 4_000;

index_type! {
    /// A state of the automaton. The start state is 0.
    RuleNodeId;
}

/// A deterministic automaton over the children of a rule.
pub struct RuleDfa {
    pub nodes: IndexVec<RuleNodeId, RuleNode>,
}

/// A state of a `RuleDfa`.
pub struct RuleNode {
    /// Sorted by symbol.
    pub edges: Vec<(Symbol, RuleNodeId)>,
    pub finishes: Vec<Finish>,
}

/// An alternative that can end in a state, and the precedence that it has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Finish {
    pub alternative: AlternativeId,
    pub level: Option<LevelId>,
}

/// An NFA state: an instruction of one of the programs, and the precedence level of the last token read before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    program: usize,
    counter: usize,
    level: Option<LevelId>,
}

impl RuleDfa {
    pub fn new(grammar: &Grammar, alternatives: &[AlternativeId]) -> Result<RuleDfa, Diagnostic> {
        let programs = alternatives.iter().map(|&id| Program::new(&grammar.alternatives[id].items)).collect::<Vec<_>>();
        let fixed_level = |program: usize| grammar.alternatives[alternatives[program]].level;
        let limit = MAX_STATES + programs.iter().map(|program| program.0.len()).sum::<usize>();
        let mut subsets = Interner::<RuleNodeId, Vec<Thread>>::default();
        let starts = (0..programs.len()).map(|program| Thread { program, counter: 0, level: fixed_level(program) });
        subsets.intern(compute_closure(&programs, starts.collect::<Vec<_>>()));
        let mut nodes = IndexVec::new();
        while let Some(threads) = subsets.nth(nodes.len()) {
            if subsets.values.len() > limit {
                let alternative = &grammar.alternatives[alternatives[threads[0].program]];
                let name = &grammar.rules[alternative.rule].name;
                let message = format!("the rule `{name}` is too large: its automaton has over {MAX_STATES} states");
                return Err(Diagnostic::new(alternative.location, message)
                    .help("move some of its groups into rules of their own"));
            }
            let mut moves = Map::<Symbol, Vec<Thread>>::default();
            let mut finishes = Vec::new();
            for thread in threads {
                if let Instruction::Child(symbol) = programs[thread.program].0[thread.counter] {
                    let level = match symbol {
                        Symbol::Token(token) => fixed_level(thread.program).or(grammar.tokens[token].level),
                        Symbol::Rule(_) => thread.level,
                    };
                    moves.entry(symbol).or_default().push(Thread { counter: thread.counter + 1, level, ..thread });
                } else {
                    finishes.push(Finish { alternative: alternatives[thread.program], level: thread.level });
                }
            }
            let mut edges = Vec::new();
            for (symbol, moved) in moves.into_sorted() {
                edges.push((symbol, subsets.intern(compute_closure(&programs, moved))));
            }
            nodes.push(RuleNode { edges, finishes });
        }
        Ok(RuleDfa { nodes })
    }
}

/// The ε-closure of `pending`, sorted: the threads that stand at a `Child` or at `Accept`.
fn compute_closure(programs: &[Program], mut pending: Vec<Thread>) -> Vec<Thread> {
    let (mut closure, mut forks) = (Vec::new(), Set::default());
    while let Some(thread) = pending.pop() {
        let jump_to = |counter| Thread { counter, ..thread };
        match programs[thread.program].0[thread.counter] {
            Instruction::Child(_) | Instruction::Accept => closure.push(thread),
            Instruction::Fork(other) if forks.insert(thread) => {
                pending.extend([jump_to(other), jump_to(thread.counter + 1)])
            }
            Instruction::Fork(_) => {}
            Instruction::Jump(target) => pending.push(jump_to(target)),
            Instruction::Tag(_) => pending.push(jump_to(thread.counter + 1)),
        }
    }
    closure.sort();
    closure.dedup();
    closure
}
