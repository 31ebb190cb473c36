//! Decides which LR states are pushed on the stack.
//!
//! Only a state that a reduction or a recovery can come back to needs a frame. But a production must pop the same
//! number of frames on every path, so states that share a kernel item agree.

use crate::base::{BitSet, Idx, IndexVec};
use crate::grammar::TokenId;
use crate::lr::{Automaton, Core, ItemId, ProductionId, StateId, Sym};

/// The set of states that are pushed on the stack.
pub struct Frames<'a> {
    automaton: &'a Automaton,
    /// The kernel items whose states are pushed.
    pushed: BitSet<ItemId>,
}

impl<'a> Frames<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let items = &automaton.bnf.items;
        let mut parents: IndexVec<ItemId, ItemId> = items.ids().collect();
        for core in automaton.cores.iter() {
            let root = find_root(&mut parents, core.kernel[0]);
            for &item in &core.kernel[1..] {
                let other = find_root(&mut parents, item);
                parents[other] = root;
            }
        }
        let mut roots = BitSet::empty(items.len());
        for core in automaton.cores.iter().filter(|core| has_gotos(core) || core.shifts.contains(TokenId::ERROR)) {
            roots.insert(find_root(&mut parents, core.kernel[0]));
        }
        let pushed = BitSet::of(items.len(), items.ids().filter(|&item| roots.contains(find_root(&mut parents, item))));
        Frames { automaton, pushed }
    }

    pub fn has_frame(&self, state: StateId) -> bool {
        self.pushed.contains(self.automaton.core(state).kernel[0])
    }

    /// Returns whether `state` has a goto.
    pub fn calls(&self, state: StateId) -> bool {
        has_gotos(self.automaton.core(state))
    }

    /// Returns the number of frames pushed since the production of `item` started, including that of the item's own
    /// state.
    pub fn above_origin(&self, item: ItemId) -> u32 {
        let first = self.automaton.bnf.production_of(item).first_item;
        (first.0 + 1..=item.0).filter(|&item| self.pushed.contains(ItemId(item))).count() as u32
    }

    /// Returns the first symbol between the frame below `state` and `state` itself.
    pub fn first_since_frame(&self, state: StateId) -> Option<Sym> {
        let (bnf, item) = (&self.automaton.bnf, self.automaton.core(state).kernel[0]);
        let production = bnf.production_of(item);
        let is_pushed = |dot: &usize| self.pushed.contains(ItemId::new(production.first_item.index() + dot));
        let dot = (0..bnf.dot(item)).rfind(|dot| *dot == 0 || is_pushed(dot))?;
        Some(production.rhs[dot])
    }

    /// Returns the number of frames that are pushed between the children of `production`.
    pub fn before_last_symbol(&self, production: ProductionId) -> u32 {
        let production = &self.automaton.bnf.productions[production];
        if production.rhs.is_empty() { 0 } else { self.above_origin(ItemId(production.last_item().0 - 1)) }
    }

    /// Returns whether `production` has children, and no frame is pushed between them.
    pub fn pops_only_its_end(&self, production: ProductionId) -> bool {
        !self.automaton.bnf.productions[production].rhs.is_empty() && self.before_last_symbol(production) == 0
    }

    /// Returns the number of frames that reducing `production` pops, including that of its last state.
    pub fn popped_by(&self, production: ProductionId) -> u32 {
        let production = &self.automaton.bnf.productions[production];
        self.above_origin(ItemId::new(production.first_item.index() + production.rhs.len()))
    }
}

fn has_gotos(core: &Core) -> bool {
    matches!(core.edges.last(), Some(edge) if matches!(edge.symbol, Sym::Nonterminal(_)))
}

/// Returns the representative of `item` in the union-find forest `parents`.
fn find_root(parents: &mut IndexVec<ItemId, ItemId>, mut item: ItemId) -> ItemId {
    while parents[item] != item {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    item
}
