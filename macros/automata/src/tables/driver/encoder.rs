//! Encodes the shifts, reductions and operations of LR states as action words.

use crate::base::{BitSet, IndexVec, Interner, index_type};
use crate::grammar::{Grammar, TokenId};
use crate::lr::{Automaton, NonterminalId, ProductionId, StateId, Sym};
use crate::tables::{ExitAction, Frames, Moves};
use boxwood_tables::driver::{self as stored, ActionWord, DriverAction, Operation};
use boxwood_tables::lr;

index_type! {
    OperationId;
}

/// One state's actions by lexeme class.
pub struct SparseRow {
    pub default: ActionWord,
    /// The classes whose action differs from `default`, with those actions.
    pub cells: Vec<(usize, ActionWord)>,
}

impl SparseRow {
    pub fn uniform(action: ActionWord) -> SparseRow {
        SparseRow { default: action, cells: Vec::new() }
    }
}

/// Interns the operations and the reductions that action words refer to.
pub struct Encoder<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    frames: Frames<'a>,
    pub operations: Interner<OperationId, Operation>,
    /// By production: the action that reduces it.
    pub reductions: IndexVec<ProductionId, ActionWord>,
    /// The tails of deferred alternatives after which a state may have a choice.
    undetermined_tails: BitSet<NonterminalId>,
}

impl<'a> Encoder<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, elided: &BitSet<ProductionId>, moves: &[Moves]) -> Self {
        let mut encoder = Encoder {
            grammar,
            automaton,
            frames: Frames::new(automaton),
            operations: Interner::default(),
            reductions: IndexVec::new(),
            undetermined_tails: find_undetermined_tails(automaton, moves),
        };
        for (id, production) in automaton.bnf.productions.enumerate() {
            let is_plain = !production.rhs.is_empty() && !elided.contains(id) && grammar.options.height.is_none();
            let production = lr::ProductionId(id.0);
            let action = match encoder.frames.before_last_symbol(id).try_into() {
                Ok(pop_count) if is_plain => ActionWord::new(DriverAction::Reduce { production, pop_count }),
                _ => encoder.encode_operation(Operation::Reduce(production)),
            };
            encoder.reductions.push(action);
        }
        encoder
    }

    pub fn encode_operation(&mut self, operation: Operation) -> ActionWord {
        ActionWord::new(DriverAction::Operate(stored::OperationId(self.operations.intern(operation).0)))
    }

    pub fn encode_fallback(&mut self) -> ActionWord {
        self.encode_operation(Operation::FallBack)
    }

    pub fn encode_exit(&mut self, exit: ExitAction) -> ActionWord {
        match exit {
            ExitAction::Reduce(production) => self.reductions[production],
            ExitAction::Deferred(production)
                if self.is_determined(production) && self.grammar.options.height.is_none() =>
            {
                self.encode_operation(Operation::ReduceDeferred(lr::ProductionId(production.0)))
            }
            ExitAction::Accept => self.encode_operation(Operation::Accept),
            ExitAction::Deferred(_) | ExitAction::Error => self.encode_fallback(),
        }
    }

    /// Encodes what `state` does once the token or skip `id` has been selected.
    pub fn encode_shift(&mut self, state: StateId, id: TokenId) -> ActionWord {
        let token = &self.grammar.tokens[id];
        if token.is_skip {
            return self.encode_operation(Operation::Skip(boxwood_tables::TokenId(id.0)));
        }
        let Some(target) = self.automaton.target(state, Sym::Token(id)) else { return self.encode_fallback() };
        let target = lr::StateId(target.0);
        if token.is_empty() || token.is_extended() || token.update.is_some() || self.grammar.options.height.is_some() {
            return self.encode_operation(Operation::Shift(target));
        }
        ActionWord::new(DriverAction::Shift { target, has_frame: self.frames.has_frame(state) })
    }

    /// Returns whether the rest of a deferred alternative is reduced on any lookahead, once `production` is.
    fn is_determined(&self, production: ProductionId) -> bool {
        let production = &self.automaton.bnf.productions[production];
        production.role.completes_rule() || !self.undetermined_tails.contains(production.lhs)
    }
}

fn find_undetermined_tails(automaton: &Automaton, all_moves: &[Moves]) -> BitSet<NonterminalId> {
    let bnf = &automaton.bnf;
    // An edge leads from a tail to the one that is reduced right after it.
    let (mut undetermined, mut edges) = (BitSet::empty(bnf.nonterminals.len()), Vec::new());
    for state in automaton.states.ids() {
        let Some(Sym::Nonterminal(tail)) = automaton.last_symbol(state) else { continue };
        let moves = &all_moves[state.index()];
        match moves.exits[..] {
            [ExitAction::Deferred(next)] if moves.find_non_default_tokens().is_empty() => {
                let next = &bnf.productions[next];
                edges.extend((!next.role.completes_rule()).then_some((tail, next.lhs)));
            }
            _ => _ = undetermined.insert(tail),
        }
    }
    while let Some(&(tail, _)) = edges.iter().find(|it| undetermined.contains(it.1) && !undetermined.contains(it.0)) {
        undetermined.insert(tail);
    }
    undetermined
}
