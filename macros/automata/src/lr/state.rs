//! A state of an LR automaton: an LR(0) core with lookaheads, transitions and actions.

use super::actions::StateActions;
use super::bnf::Sym;
use super::cores::{Core, CoreId, Cores, Slot};
use crate::base::{IndexVec, index_type};
use crate::grammar::TokenSet;

index_type! {
    /// The first states are the start states of the entry points, in their order.
    StateId;
}

/// A core with the lookaheads, the transitions and the actions of one of its contexts.
pub struct State {
    pub core: CoreId,
    /// The target state of each edge of the core.
    pub targets: Vec<StateId>,
    /// The lookahead set of each kernel item, then of each predicted nonterminal.
    pub lookaheads: IndexVec<Slot, TokenSet>,
    pub actions: StateActions,
    /// False if precedence removed every path to this state.
    pub is_reachable: bool,
}

/// States without lookaheads: the core of each, and the target state of each of its edges.
pub type Skeleton = IndexVec<StateId, (CoreId, Vec<StateId>)>;

/// The skeleton with exactly one state for each core.
pub fn build_lr0_skeleton(cores: &Cores) -> Skeleton {
    let targets = |core: &Core| core.edges.iter().map(|edge| StateId(edge.target.0)).collect::<Vec<_>>();
    cores.enumerate().map(|(id, core)| (id, targets(core))).collect()
}

impl State {
    pub fn has_conflicts(&self) -> bool {
        self.is_reachable && !self.actions.conflicts.is_empty()
    }

    /// The transitions that precedence has not removed. It is a plain loop, since the macro runs unoptimised.
    pub(super) fn moves<'a>(&'a self, core: &'a Core) -> impl Iterator<Item = (Sym, StateId)> {
        let mut next = 0;
        let (edges, targets) = (core.edges.as_slice(), self.targets.as_slice());
        std::iter::from_fn(move || {
            while next < edges.len() {
                next += 1;
                match edges[next - 1].symbol {
                    Sym::Token(token) if !self.actions.shifts.contains(token) => {}
                    symbol => return Some((symbol, targets[next - 1])),
                }
            }
            None
        })
    }
}
