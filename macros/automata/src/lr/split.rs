//! Canonical LR(1), and the default: LALR(1) with states split only where merging changes an action.
//!
//! The default has the phases of IELR(1) (Denny and Malloy, 2010). It traces each contested action back to the
//! lookaheads that can cause it, builds LR(1) states that differ only in those, and merges the equivalent ones.
//!
//! For example, in `s = "a" x "c" | "a" y "d" | "b" x "d" | "b" y "c"; x = "e"; y = "e";` LALR(1) has one state after `"e"`,
//! with reduce/reduce conflicts on `"c"` and `"d"`. These tokens are *sensitive* there. They are *relevant* to both kernel
//! items, whose lookaheads differ after `"a"` and after `"b"`. So that state is split in two, and no other is.

use super::actions::ResolvedAction;
use super::bnf::ProductionId;
use super::builder::StateBuilder;
use super::cores::{CoreId, Slot};
use super::state::{Skeleton, State, StateId};
use crate::base::{BitSet, Idx, IndexVec, Interner, index_type, refine_partition};
use crate::grammar::{TokenId, TokenSet};

/// The most edges that an automaton with split states may have.
pub const MAX_EDGES: usize = 4_000_000;
pub const MAX_STATES: usize = 100_000;

type States = IndexVec<StateId, State>;
/// For each kernel item of a core, the tokens whose presence in its lookahead distinguishes states. Empty if none does.
type Relevance = IndexVec<CoreId, Vec<TokenSet>>;

index_type! {
    /// A set of states with equal actions, in `merge_equivalent`.
    BlockId;
}

impl StateBuilder<'_> {
    /// The canonical LR(1) states. `None` beyond `MAX_STATES` or `MAX_EDGES`.
    pub fn build_canonical(&self) -> Option<States> {
        let all = TokenSet::full(self.bnf.token_count);
        let relevance = self.cores.iter().map(|core| vec![all.clone(); core.kernel.len()]).collect();
        Some(self.build_states(self.refine(&relevance, MAX_STATES)?))
    }

    /// Splits the states of `lalr`, which has one for each core. `None` beyond `MAX_STATES` or `MAX_EDGES`.
    pub fn split_states(&self, lalr: States) -> Option<States> {
        let mut unresolved = self.grammar.empty_token_set();
        if self.engine.is_lr() {
            for state in lalr.iter() {
                unresolved.union_with(&state.actions.conflicts);
            }
        }
        let first_limit = if unresolved.is_empty() { MAX_STATES } else { 2 * lalr.len() + 2_000 };
        if let Some(split) = self.split_for(&lalr, &unresolved, first_limit) {
            return Some(split.unwrap_or(lalr));
        }
        // Splitting for hundreds of conflicting tokens can exceed any limit. One token whose conflict survives splitting
        // already proves that the grammar is not LR(1).
        for token in unresolved.iter().take(3) {
            let proof = TokenSet::of(self.bnf.token_count, [token]);
            let split = self.split_for(&lalr, &proof, MAX_STATES)?;
            let keeps_conflict = |state: &State| state.is_reachable && state.actions.conflicts.contains(token);
            if split.as_ref().unwrap_or(&lalr).iter().any(keeps_conflict) {
                let mut states = split.unwrap_or(lalr);
                for actions in states.iter_mut().map(|state| &mut state.actions) {
                    let unproven = actions.conflicts.difference(&actions.shifts).difference(&proof);
                    actions.conflicts = actions.conflicts.difference(&unproven);
                }
                return Some(states);
            }
        }
        Some(self.split_for(&lalr, &unresolved, MAX_STATES)?.unwrap_or(lalr))
    }

    /// Splits for the shifts that precedence removes and for conflicts on `unresolved`. Returns `None` beyond `limit` states,
    /// and `Some(None)` if nothing needs splitting.
    fn split_for(&self, lalr: &States, unresolved: &TokenSet, limit: usize) -> Option<Option<States>> {
        let sensitive = self.find_sensitive_tokens(lalr, unresolved);
        if sensitive.iter().all(TokenSet::is_empty) {
            return Some(None);
        }
        let refined = self.refine(&self.compute_relevance(&sensitive), limit)?;
        if refined.len() == lalr.len() {
            return Some(None);
        }
        let merged = self.merge_equivalent(&self.build_states(refined), lalr, &sensitive);
        Some((merged.len() > lalr.len()).then(|| self.build_states(merged)))
    }

    /// For each core, the tokens on which LALR merging may have changed its action.
    pub fn find_sensitive_tokens(&self, lalr: &States, unresolved: &TokenSet) -> IndexVec<CoreId, TokenSet> {
        let of_state = |state: &State| {
            let mut tokens = state.actions.conflicts.intersection(unresolved);
            for resolution in
                state.actions.resolutions.iter().filter(|resolution| resolution.action != ResolvedAction::Shift)
            {
                tokens.insert(resolution.token);
            }
            tokens
        };
        lalr.iter().map(of_state).collect()
    }

    /// Propagates the sensitive tokens of each reduction backwards, up to a prediction that has them in every context.
    pub fn compute_relevance(&self, sensitive: &IndexVec<CoreId, TokenSet>) -> Relevance {
        let mut relevance = Relevance::filled(Vec::new(), self.cores.len());
        let mut changed = BitSet::empty(self.cores.len());
        let add_relevant =
            |relevance: &mut Relevance, changed: &mut BitSet<CoreId>, id: CoreId, slot: Slot, tokens: &TokenSet| {
                let (core, own) = (&self.cores[id], [slot]);
                let (items, tokens) = match core.prediction(slot) {
                    Some(prediction) => (&prediction.inherits[..], tokens.difference(&prediction.tokens)),
                    None => (&own[..], tokens.clone()),
                };
                if tokens.is_empty() {
                    return;
                }
                for item in items {
                    relevance[id].resize(core.kernel.len(), self.grammar.empty_token_set());
                    if relevance[id][item.index()].union_with(&tokens) {
                        changed.insert(id);
                    }
                }
            };
        for (id, core) in self.cores.enumerate() {
            core.completed
                .iter()
                .for_each(|&(_, slot)| add_relevant(&mut relevance, &mut changed, id, slot, &sensitive[id]));
        }
        let mut predecessors = IndexVec::<CoreId, Vec<(CoreId, u32)>>::filled(Vec::new(), self.cores.len());
        for (id, core) in self.cores.enumerate() {
            for edge in &core.edges {
                predecessors[edge.target].push((id, edge.first_source));
            }
        }
        while !changed.is_empty() {
            for target in changed.iter().collect::<Vec<_>>().into_iter().rev() {
                changed.remove(target);
                for (item, tokens) in relevance[target].clone().iter().enumerate().filter(|it| !it.1.is_empty()) {
                    for &(id, first_source) in &predecessors[target] {
                        let slot = self.cores[id].sources[first_source as usize + item];
                        add_relevant(&mut relevance, &mut changed, id, slot, tokens);
                    }
                }
            }
        }
        relevance
    }

    /// The LR(1) construction, with each lookahead restricted to its relevant tokens. `None` beyond `limit` states.
    pub fn refine(&self, relevance: &Relevance, limit: usize) -> Option<Skeleton> {
        let mut keys = Interner::<StateId, (CoreId, Vec<TokenSet>)>::default();
        let end = TokenSet::of(self.bnf.token_count, [TokenId::END]);
        for start in (0..self.bnf.starts.len()).map(CoreId::new) {
            keys.intern((
                start,
                relevance[start].iter().map(|relevant| relevant.intersection(&end)).collect::<Vec<_>>(),
            ));
        }
        let mut unsplit = IndexVec::<CoreId, Option<StateId>>::filled(None, self.cores.len());
        let (mut skeleton, mut edge_count) = (Skeleton::new(), 0);
        while let Some((id, mut lookaheads)) = keys.nth(skeleton.len()) {
            let core = &self.cores[id];
            edge_count += core.edges.len();
            if keys.values.len() > limit.max(self.cores.len()) || edge_count > MAX_EDGES {
                return None;
            }
            lookaheads.resize(core.kernel.len(), self.grammar.empty_token_set());
            for (_, prediction) in core.predictions() {
                let mut tokens = prediction.tokens.clone();
                for item in &prediction.inherits {
                    tokens.union_with(&lookaheads[item.index()]);
                }
                lookaheads.push(tokens);
            }
            let mut targets = Vec::with_capacity(core.edges.len());
            for edge in &core.edges {
                targets.push(match unsplit[edge.target] {
                    Some(state) => state,
                    None => {
                        let moved = relevance[edge.target].iter().zip(&core.sources[edge.first_source as usize..]);
                        let moved = moved.map(|(relevant, slot)| relevant.intersection(&lookaheads[slot.index()]));
                        let state = keys.intern((edge.target, moved.collect::<Vec<_>>()));
                        unsplit[edge.target] = relevance[edge.target].is_empty().then_some(state);
                        state
                    }
                });
            }
            skeleton.push((id, targets));
        }
        Some(skeleton)
    }

    /// Merges the states that have equal actions on the sensitive tokens and equivalent successors.
    fn merge_equivalent(&self, refined: &States, lalr: &States, sensitive: &IndexVec<CoreId, TokenSet>) -> Skeleton {
        type TokenActions = (bool, bool, Vec<ProductionId>);
        let get_actions = |state: &State, token| -> TokenActions {
            let actions = &state.actions;
            let mut reductions = actions.reductions_on(token).collect::<Vec<_>>();
            // Merging two `nonassoc` errors can create a conflict, so errors from different reductions stay distinct.
            let is_error = actions.nonassoc_errors.contains(token);
            let causes = self.cores[state.core]
                .completed
                .iter()
                .filter(|completed| is_error && state.lookaheads[completed.1].contains(token));
            reductions.extend(causes.map(|completed| completed.0));
            (actions.shifts.contains(token), is_error, reductions)
        };
        let mut signatures = Interner::<BlockId, (CoreId, Vec<TokenActions>)>::default();
        let classify = |state: &State| {
            let merged = &lalr[StateId(state.core.0)];
            let actions = sensitive[state.core].iter().map(|token| match get_actions(state, token) {
                // Where the token cannot come, an extra reduction only finds the same error later.
                (false, false, none) if none.is_empty() && !merged.actions.conflicts.contains(token) => {
                    get_actions(merged, token)
                }
                own => own,
            });
            signatures.intern((state.core, actions.collect::<Vec<_>>()))
        };
        let initial_class: IndexVec<StateId, BlockId> = refined.iter().map(classify).collect();
        let mut copies = IndexVec::<CoreId, usize>::filled(0, lalr.len());
        refined.iter().for_each(|state| copies[state.core] += 1);
        let is_copy: IndexVec<StateId, bool> = refined.iter().map(|state| copies[state.core] > 1).collect();
        // Only an edge from one copy to another can distinguish two states of a core.
        let distinguishing_targets = |(id, state): (StateId, &State)| match is_copy[id] {
            true => state.targets.iter().copied().filter(|&target| is_copy[target]).collect::<Vec<_>>(),
            false => Vec::new(),
        };
        let distinguishing_targets: IndexVec<StateId, Vec<StateId>> =
            refined.enumerate().map(distinguishing_targets).collect();
        let (class, _) = refine_partition(&refined.ids().collect::<Vec<_>>(), |id, class| {
            (initial_class[id], distinguishing_targets[id].iter().map(|&target| class[target]).collect::<Vec<_>>())
        });
        let mut skeleton = Skeleton::new();
        for (id, state) in refined.enumerate() {
            if class[id].index() == skeleton.len() {
                skeleton.push((state.core, state.targets.iter().map(|&target| class[target]).collect::<Vec<_>>()));
            }
        }
        skeleton
    }
}
