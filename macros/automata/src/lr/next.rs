//! The tokens that can come next where the lexer runs: at the start, and after each token.

use super::automaton::Automaton;
use super::bnf::{Bnf, Sym};
use super::builder::StateBuilder;
use super::cores::{Core, Cores, Slot};
use super::lookaheads;
use crate::base::{Idx, IndexVec};
use crate::grammar::{EngineKind, Grammar, TokenSet};

/// `exact_next_tokens` fails beyond this many times the states of the LR(0) automaton.
const MAX_GROWTH: usize = 8;

impl Automaton {
    /// The tokens that can come next in each state where the lexer runs, before precedence. In a merged state the set may be
    /// too large.
    pub fn next_tokens(&self) -> Vec<TokenSet> {
        let states = self.states.iter().map(|state| (&self.cores[state.core], &state.lookaheads));
        states.filter_map(|(core, lookaheads)| next_tokens(&self.bnf, core, lookaheads)).collect()
    }

    /// The canonical LR(1) parser's sets without `@error`, restricted to `relevant`. `None` beyond `MAX_GROWTH`.
    pub fn exact_next_tokens(&self, grammar: &Grammar, relevant: &TokenSet) -> Option<Vec<TokenSet>> {
        let bnf = &self.bnf.without_recovery();
        let cores = &Cores::new(bnf).ok()?;
        let relevance = cores.iter().map(|core| vec![relevant.clone(); core.kernel.len()]).collect();
        let builder = StateBuilder { grammar, bnf, cores, engine: EngineKind::Lr1 };
        let skeleton = builder.refine(&relevance, MAX_GROWTH * cores.len())?;
        let solved = lookaheads::solve(bnf, cores, &skeleton);
        let sets = skeleton.iter().zip(&solved).filter_map(|(state, sets)| next_tokens(bnf, &cores[state.0], sets));
        Some(sets.map(|set| set.intersection(relevant)).collect::<Vec<_>>())
    }
}

/// `None` for a state that is entered on a nonterminal, where the lexer does not run.
fn next_tokens(bnf: &Bnf, core: &Core, lookaheads: &IndexVec<Slot, TokenSet>) -> Option<TokenSet> {
    let first = core.kernel[0];
    if let Some(Sym::Nonterminal(_)) = bnf.production_of(first).rhs[..bnf.dot(first)].last() {
        return None;
    }
    let mut tokens = TokenSet::empty(bnf.token_count);
    for (index, &item) in core.kernel.iter().enumerate() {
        if bnf.add_first(bnf.rest(item), &mut tokens) {
            tokens.union_with(&lookaheads[Slot::new(index)]);
        }
    }
    Some(tokens)
}
