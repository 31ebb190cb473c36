//! Skips long chains of reductions, as Leo's optimisation (1991) does in Earley's algorithm.
//!
//! With `top = list "x" "y"; list = "x" list | ();`, every `x` may end the list, so one stack reduces all earlier `x`s and
//! then fails. That is quadratic. But a [`GotoConfiguration`] whose only action is a reduction just leads to further
//! configurations, down to the *exits* of the chain, which have other actions. The exits depend only on frames that no longer
//! change, so they are memoized, and the recognizer jumps to them. The skipped SPPF nodes are added only when a derivation
//! needs them. Reductions may branch and merge on the way, as they do in a list whose elements are ambiguous.

use super::forest::{GlrLabels, concatenate};
use super::gss::{GssEdge, LrGss, StackIndex, StackRef};
use crate::forest::{NodeRef, Sppf, SymbolNodeId};
use crate::hash::{Map, Set};
use crate::lr::glr_cache::{Reduction, TokenGroupId, TokenGroups};
use crate::lr::stack::Frame;
use crate::lr::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::lr::{ProductionId, StateId};
use smallvec::SmallVec;

/// A configuration with more exits than this counts as an exit itself.
const MAX_EXITS: usize = 8;
/// So does one whose reduction has more paths through the GSS than this.
const MAX_PATHS: usize = 32;

/// The state after a goto, above a frame from an earlier round.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GotoConfiguration {
    pub below: StackRef,
    pub state: StateId,
}

type Configurations = SmallVec<GotoConfiguration, 2>;

/// A configuration that a reduction leads to, with the reduction's children.
type Successor = (GotoConfiguration, NodeRef);

/// Records that the recognizer has jumped from `start` to `exit`, each given with its symbol node.
#[derive(Clone, Copy)]
pub struct SkippedReductions {
    pub start: (GotoConfiguration, SymbolNodeId),
    pub exit: (GotoConfiguration, SymbolNodeId),
    pub lookahead: TokenGroupId,
    pub round: u64,
}

/// The exits of the configurations above one frame.
#[derive(Clone, Default)]
struct FrameMemo {
    /// Distinguishes the frame from others that have had its index: a base frame's start, or a node's round.
    version: u64,
    entries: Vec<(StateId, TokenGroupId, Configurations)>,
}

/// The known ends of reduction chains, by base frame and by GSS node.
#[derive(Default)]
pub struct ExitMemo {
    base_frames: Vec<FrameMemo>,
    nodes: Vec<FrameMemo>,
}

impl ExitMemo {
    /// Must be called when all but the first `len` base frames are replaced by older ones, which may have the same starts.
    pub fn truncate_base(&mut self, len: usize) {
        self.base_frames.truncate(len);
    }
}

/// Follows a chain of reductions to its end, and memoizes the result.
pub struct ChainWalker<'a, N> {
    pub tables: &'static Tables,
    pub base: &'a [Frame<N>],
    pub gss: &'a mut LrGss,
    pub memo: &'a mut ExitMemo,
    pub token_groups: &'a TokenGroups,
}

impl<N> ChainWalker<'_, N> {
    /// The exits of `start`: none if every path ends in an error, and `start` alone if it is an exit.
    pub fn find_exits(&mut self, start: GotoConfiguration, lookahead: TokenGroupId) -> Configurations {
        let mut pending = Configurations::new();
        loop {
            let current = pending.pop().unwrap_or(start);
            match self.look_up(current, lookahead) {
                Some(exits) if current == start => return exits,
                Some(_) => continue,
                None => pending.push(current),
            }
            let (old_len, mut exits) = (pending.len(), Configurations::new());
            let reduction = self.reduce(current, lookahead, None);
            for &(successor, _) in reduction.iter().flat_map(|(_, successors)| successors) {
                let Some(successor_exits) = self.look_up(successor, lookahead) else {
                    pending.push(successor);
                    continue;
                };
                for exit in successor_exits {
                    exits.extend((!exits.contains(&exit)).then_some(exit));
                }
            }
            if pending.len() == old_len {
                let exits = if reduction.is_none() || exits.len() > MAX_EXITS { [current].into() } else { exits };
                self.frame_memo(current.below).entries.push((current.state, lookahead, exits));
            }
        }
    }

    fn look_up(&mut self, configuration: GotoConfiguration, lookahead: TokenGroupId) -> Option<Configurations> {
        // The base frames that were pushed for the latest token may yet be replaced by others with the same start.
        if let StackIndex::Base(index) = configuration.below.index()
            && self.base[index].start >= self.base[self.base.len() - 1].start
        {
            return Some([configuration].into());
        }
        let mut entries = self.frame_memo(configuration.below).entries.iter();
        entries.find(|entry| (entry.0, entry.1) == (configuration.state, lookahead)).map(|entry| entry.2.clone())
    }

    fn frame_memo(&mut self, frame: StackRef) -> &mut FrameMemo {
        let (memos, index, version) = match frame.index() {
            StackIndex::Base(index) => (&mut self.memo.base_frames, index, self.base[index].start as u64),
            StackIndex::Node(index) => (&mut self.memo.nodes, index, self.gss.node(index).round),
        };
        if memos.len() <= index {
            memos.resize(index + 1, FrameMemo::default());
        }
        if core::mem::replace(&mut memos[index].version, version) != version {
            memos[index].entries.clear();
        }
        &mut memos[index]
    }

    /// Returns the production that `from` reduces and its successors, or `None` if `from` has any other action. `output` has
    /// the SPPF in which to build the children, and the symbol node of `from`. Without it, they are left empty.
    fn reduce(
        &mut self,
        from: GotoConfiguration,
        lookahead: TokenGroupId,
        mut output: Option<(&mut Sppf, &mut GlrLabels, SymbolNodeId)>,
    ) -> Option<(ProductionId, SmallVec<Successor, 2>)> {
        let (tables, tokens, state) = (self.tables, self.token_groups.get(lookahead), self.tables.state(from.state));
        if !tokens.iter().any(|&token| tables.stored.token_sets.has(state.candidates, token)) {
            return Some(Default::default());
        }
        let code = tables.stored.action(state, tokens[0]);
        let id = code.as_reduction().filter(|_| tokens.iter().all(|&it| tables.stored.action(state, it) == code))?;
        let production = tables.production(id);
        let symbols = output.as_ref().map_or(NodeRef::EMPTY, |output| output.2.into());
        let mut paths = SmallVec::<GssEdge, 2>::from([GssEdge { below: from.below, symbols }]);
        for _ in 0..production.pop_count.checked_sub(state.has_frame.into())? {
            for path in core::mem::take(&mut paths) {
                let old_len = paths.len();
                match path.below.index() {
                    StackIndex::Node(index) => paths.extend(self.gss.edges_of(index).take(MAX_PATHS + 1)),
                    StackIndex::Base(index) => {
                        let state = self.base[index].state;
                        let leaf = output.as_mut().map(|(sppf, labels, _)| labels.add_base_leaf(sppf, state));
                        paths.push(GssEdge { below: StackRef::base(index - 1), symbols: leaf.unwrap_or(symbols) });
                    }
                }
                if let Some((sppf, ..)) = &mut output {
                    paths[old_len..].iter_mut().for_each(|it| it.symbols = concatenate(sppf, it.symbols, path.symbols));
                }
            }
            if paths.len() > MAX_PATHS {
                return None;
            }
        }
        let successors = paths.into_iter().map(|GssEdge { below, symbols }| {
            let state = tables.stored.goto(self.gss.read_state(self.base, below), production.lhs);
            (GotoConfiguration { below, state }, symbols)
        });
        Some((id, successors.collect()))
    }

    /// Adds the skipped nodes that are reachable from `root`.
    pub fn expand(
        &mut self,
        sppf: &mut Sppf,
        labels: &mut GlrLabels,
        root: NodeRef,
        mut skipped: Vec<SkippedReductions>,
    ) {
        skipped.sort_by_key(|jump| jump.exit.1);
        // By round and configuration: the symbol node, and the exit whose expansion has added all its derivations.
        let mut nodes = Map::<(u64, GotoConfiguration), (SymbolNodeId, SymbolNodeId)>::default();
        sppf.expand_reachable(root, &mut |sppf, exit_node| {
            let later = &skipped[skipped.partition_point(|jump| jump.exit.1 < exit_node)..];
            let jumps = &later[..later.iter().take_while(|jump| jump.exit.1 == exit_node).count()];
            let Some(&SkippedReductions { exit: (exit, _), lookahead, round, .. }) = jumps.first() else { return };
            let mut pending = Vec::from_iter(jumps.iter().map(|jump| jump.start));
            let mut visited = Set::default();
            for &(configuration, node) in pending.iter().chain([&(exit, exit_node)]) {
                nodes.entry((round, configuration)).or_insert((node, exit_node));
                visited.insert(configuration);
            }
            let end = sppf.symbols[exit_node.index()].end;
            while let Some((current, node)) = pending.pop() {
                let (production, successors) =
                    self.reduce(current, lookahead, Some((sppf, labels, node))).unwrap_or_default();
                for (successor, children) in successors {
                    if !self.find_exits(successor, lookahead).contains(&exit) {
                        continue;
                    }
                    let entry = nodes.entry((round, successor));
                    let (parent, owner) = *entry.or_insert_with(|| (sppf.add_symbol_node(end, end), exit_node));
                    if owner == exit_node {
                        let reduction = Reduction { production, target: successor.state, count: 1 };
                        labels.add_derivation(sppf, parent, reduction, children);
                    }
                    pending.extend(visited.insert(successor).then_some((successor, parent)));
                }
            }
        });
    }
}
