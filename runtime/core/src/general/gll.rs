//! The strategy of `gll` and `earley`: one call for each box and position, shared by all its callers. On an RSM, GLL
//! (Grigorev, 2023) and Earley's algorithm are the same loop.
//!
//! Leo's optimisation ("A general context-free parsing algorithm running in linear time on every LR(k) grammar without
//! using lookahead", 1991) keeps right recursion linear. With `top = list "x" "y"; list = "x" list | ();`, every `x` may end
//! all open calls of `list`. Each of those has one caller, which completes with it, so completion skips to the top of that
//! chain. The skipped symbol nodes are added at the end, and only where the root reaches them.

use super::gss::{CallId, Caller, Gss};
use super::strategy::{Activation, CallTag, ROOT_CALL, Strategy};
use super::tables::RsmTables;
use crate::forest::{NodeRef, Sppf, SymbolNodeId};
use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::general::BoxCall;
use boxwood_tables::{AlternativeId, NONE};

/// The tag of a call that has not yet completed. Any other tag but `NOT_IN_CHAIN` is an index into `Gll::leo_items`.
const UNEXAMINED: CallTag = CallTag(NONE);
const NOT_IN_CHAIN: CallTag = CallTag(NONE - 1);

/// The calls at the current position, and the right-recursive chains that have been skipped.
pub struct Gll {
    /// By box.
    latest_calls: Vec<CallId>,
    leo_items: Vec<LeoItem>,
    skipped_chains: Vec<SkippedChain>,
    /// A buffer for `add_leo_items`: calls, each with its only caller.
    path: Vec<(CallId, Caller)>,
}

/// Describes the only caller of a call, which completes when that call does.
#[derive(Clone, Copy)]
struct LeoItem {
    alternative: AlternativeId,
    /// The caller's children before the call.
    children: NodeRef,
    start: u32,
    caller_tag: CallTag,
    /// The outermost call of the chain.
    top: CallId,
}

/// A right-recursive chain of calls whose SPPF nodes have not been built yet.
#[derive(Clone, Copy)]
struct SkippedChain {
    top: SymbolNodeId,
    bottom: SymbolNodeId,
    bottom_tag: CallTag,
}

impl Strategy for Gll {
    fn new(tables: &RsmTables) -> Gll {
        let (leo_items, skipped_chains, path) = Default::default();
        Gll { latest_calls: alloc::vec![ROOT_CALL; tables.box_count()], leo_items, skipped_chains, path }
    }

    #[inline]
    fn find_call_slot(&mut self, _: &RsmTables, call: BoxCall, _: CallTag) -> (CallTag, &mut CallId) {
        (UNEXAMINED, &mut self.latest_calls[call.callee.index()])
    }

    #[inline(always)]
    fn find_chain_top(&mut self, tables: &RsmTables, gss: &mut Gss<Activation>, call: CallId) -> Option<CallId> {
        only_tail_caller(tables, gss, call)?;
        self.add_leo_items(tables, gss, call);
        self.leo_items.get(gss[call].tag.index()).map(|item| item.top)
    }

    fn record_skipped_chain(&mut self, bottom_tag: CallTag, bottom: SymbolNodeId, top: SymbolNodeId) {
        self.skipped_chains.push(SkippedChain { top, bottom, bottom_tag });
    }

    fn truncate(&mut self, sppf: &Sppf) {
        while self.skipped_chains.pop_if(|chain| chain.top.index() >= sppf.symbols.len()).is_some() {}
    }

    fn expand_skipped_chains(&mut self, sppf: &mut Sppf, root: SymbolNodeId) {
        if self.skipped_chains.is_empty() {
            return;
        }
        self.skipped_chains.sort_unstable_by_key(|chain| (chain.top, chain.bottom));
        sppf.expand_reachable(root.into(), &mut |sppf, top| {
            let later = &self.skipped_chains[self.skipped_chains.partition_point(|chain| chain.top < top)..];
            self.expand_chains(sppf, &later[..later.iter().take_while(|chain| chain.top == top).count()]);
        });
    }

    #[inline]
    fn size(&self) -> usize {
        self.leo_items.len() + self.skipped_chains.len()
    }
}

/// The caller of `call`, if there is only one and the call is right-recursive.
#[inline(always)]
fn only_tail_caller(tables: &RsmTables, gss: &Gss<Activation>, call: CallId) -> Option<Caller> {
    let mut callers = gss.callers(call);
    let caller = gss.next_caller(&mut callers)?;
    let is_right_recursive = tables.state(caller.return_state).flags.ends_right_recursion;
    (is_right_recursive && call != ROOT_CALL && gss.next_caller(&mut callers).is_none()).then_some(caller)
}

impl Gll {
    /// Tags `call` and its unexamined ancestors in the chain.
    fn add_leo_items(&mut self, tables: &RsmTables, gss: &mut Gss<Activation>, mut call: CallId) {
        while gss[call].tag == UNEXAMINED {
            match only_tail_caller(tables, gss, call) {
                Some(caller) => self.path.push((core::mem::replace(&mut call, caller.call), caller)),
                None => gss[call].tag = NOT_IN_CHAIN,
            }
        }
        while let Some((callee, Caller { call, return_state, children })) = self.path.pop() {
            let Activation { tag: caller_tag, start, .. } = gss[call];
            let top = self.leo_items.get(caller_tag.index()).map_or(call, |item| item.top);
            let completion = tables.completions(tables.state(return_state)).next().expect("a tail state completes");
            gss[callee].tag = CallTag(self.leo_items.len() as u32);
            self.leo_items.push(LeoItem { alternative: completion.alternative, children, start, caller_tag, top });
        }
    }

    /// Adds the symbol nodes between the bottoms of `chains` and their common top. Chains that meet share the rest.
    fn expand_chains(&self, sppf: &mut Sppf, chains: &[SkippedChain]) {
        let mut results = Map::<CallTag, SymbolNodeId>::default();
        let may_meet = chains.len() > 1;
        if may_meet {
            results.extend(chains.iter().map(|chain| (chain.bottom_tag, chain.bottom)));
        }
        for &SkippedChain { top, bottom: mut child, bottom_tag: mut tag } in chains {
            let end = sppf.symbols[top.index()].end;
            loop {
                let LeoItem { alternative, children, start, caller_tag, .. } = self.leo_items[tag.index()];
                let existing = if caller_tag == NOT_IN_CHAIN { Some(top) } else { results.get(&caller_tag).copied() };
                let parent = existing.unwrap_or_else(|| sppf.add_symbol_node(start, end));
                let children = sppf.add_intermediate_node(children, child.into());
                sppf.add_derivation(parent, alternative, children);
                if existing.is_some() {
                    break;
                }
                if may_meet {
                    results.insert(caller_tag, parent);
                }
                (tag, child) = (caller_tag, parent);
            }
        }
    }
}
