//! Automata for diagnostics only, whose conflicts come neither from the lowering of EBNF nor from merged states.

use super::automaton::Automaton;
use super::builder::StateBuilder;
use super::cores::{CoreId, Cores};
use super::lower;
use super::split::MAX_STATES;
use super::state::build_lr0_skeleton;
use crate::base::{BitSet, IndexVec};
use crate::diagnostic::Diagnostic;
use crate::grammar::{EngineKind, Grammar, TokenSet};

impl Automaton {
    /// The automaton with every alternative deferred. Alternatives with `@error` are omitted, unless `keeps_recovery`.
    pub fn deferred(grammar: &Grammar, engine: EngineKind, keeps_recovery: bool) -> Result<Automaton, Diagnostic> {
        let bnf = lower::lower(grammar, &BitSet::full(grammar.alternatives.len()))?;
        Automaton::of(
            grammar,
            if keeps_recovery || !grammar.has_error_alternatives() { bnf } else { bnf.without_recovery() },
            engine,
        )
    }

    /// The same cores, split until each acts on its `relevant` tokens as canonical LR(1) does. `None` if that multiplies
    /// the number of states; with `is_required`, only if it exceeds `MAX_STATES`.
    pub fn exact_on(
        &self,
        grammar: &Grammar,
        relevant: &IndexVec<CoreId, TokenSet>,
        is_required: bool,
    ) -> Option<Automaton> {
        let (bnf, cores) = (self.bnf.clone(), Cores::new(&self.bnf).ok()?);
        let builder = StateBuilder { grammar, bnf: &bnf, cores: &cores, engine: EngineKind::Lr };
        let unresolved =
            if grammar.options.engine.is_lr() { TokenSet::full(bnf.token_count) } else { grammar.empty_token_set() };
        let mut sensitive =
            builder.find_sensitive_tokens(&builder.build_states(build_lr0_skeleton(&cores)), &unresolved);
        for (core, tokens) in relevant.enumerate() {
            sensitive[core].union_with(tokens);
        }
        let limit = if is_required { MAX_STATES } else { 4 * cores.len() + 2_000 };
        let states = builder.build_states(builder.refine(&builder.compute_relevance(&sensitive), limit)?);
        Some(Automaton { bnf, cores, states })
    }
}
