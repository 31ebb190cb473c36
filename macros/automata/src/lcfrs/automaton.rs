//! The LR automaton. An item is a segment with a dot, and an *address* is a path of daughters down from a kernel item.
//!
//! The predict/resume closure of a kernel holds each item at a regular language of addresses. Items move together only
//! if they agree in both symbol and language, so a state may have several edges for one symbol. The kernel alone has
//! the empty address, and so all the items of a kernel have the same dot.

use super::budget::Budget;
use super::normalise::{ComponentId, SegmentId, Sym, System};
use crate::base::{IndexVec, Interner, Map, index_type};

const MAX_STEPS: usize = 2_000_000;
/// The cost, in steps, of a new state or a new set of addresses.
const STATE_STEPS: usize = 20;

index_type! {
    StateId;
    ClosureId;
    /// A state of a closure's automaton over daughters. The empty address leads to 0, and no other does.
    AddressId;
}

/// The LR states of an LCFRS, and the closures that they share.
pub struct Automaton {
    pub states: IndexVec<StateId, State>,
    pub closures: IndexVec<ClosureId, Closure>,
    pub starts: Vec<StateId>,
}

/// A kernel with its closure and its transitions.
pub struct State {
    pub kernel: Vec<SegmentId>,
    pub dot: usize,
    pub closure: ClosureId,
    /// The transitions of the kernel items. The closure has the others.
    edges: Vec<Edge>,
}

/// The items that a kernel predicts, with the address of each.
pub struct Closure {
    /// A deterministic automaton over daughters.
    pub steps: IndexVec<AddressId, Vec<(usize, AddressId)>>,
    /// The components whose segments start here, each with the states that accept its addresses.
    pub members: Vec<(ComponentId, Vec<AddressId>)>,
    seed: Calls,
    edges: Vec<Edge>,
}

impl Closure {
    /// The components that the kernel items themselves expect.
    pub fn called(&self) -> impl Iterator<Item = ComponentId> {
        self.seed.iter().map(|call| call.1)
    }
}

/// A transition, with the addresses of the items that make it.
pub struct Edge {
    pub symbol: Sym,
    pub addresses: Vec<AddressId>,
    pub target: StateId,
}

type Kernels = Interner<StateId, (Vec<SegmentId>, usize)>;

/// The daughters that some items expect, each with the expected component. Sorted.
type Calls = Vec<(usize, ComponentId)>;

impl Automaton {
    /// Returns `None` if the automaton exceeds `MAX_STEPS`.
    pub fn new(system: &System) -> Option<Automaton> {
        let (mut kernels, mut seeds) = (Kernels::default(), Interner::<ClosureId, Calls>::default());
        let starts =
            system.entries.iter().map(|entry| kernels.intern((Vec::from_iter(entry.start), 0))).collect::<Vec<_>>();
        let mut automaton = Automaton { states: IndexVec::new(), closures: IndexVec::new(), starts };
        let budget = &mut Budget(MAX_STEPS);
        while let Some((kernel, dot)) = kernels.nth(automaton.states.len()) {
            let closure = seeds.intern(collect_calls(system, &kernel, dot));
            if closure == automaton.closures.next_id() {
                automaton.closures.push(compute_closure(system, &seeds.values[closure], &mut kernels, budget)?);
            }
            budget.spend(STATE_STEPS + kernel.len() + automaton.closures[closure].edges.len())?;
            let items = kernel.iter().map(|&segment| (segment, &[AddressId(0)][..])).collect::<Vec<_>>();
            automaton.states.push(State {
                edges: compute_edges(system, items, dot, &mut kernels),
                kernel,
                dot,
                closure,
            });
        }
        Some(automaton)
    }

    /// Returns all transitions of `state`, sorted by symbol.
    pub fn edges<'a>(&'a self, state: &'a State) -> Vec<&'a Edge> {
        let mut edges = state.edges.iter().chain(&self.closures[state.closure].edges).collect::<Vec<_>>();
        edges.sort_by_key(|edge| edge.symbol);
        edges
    }
}

fn collect_calls(system: &System, segments: &[SegmentId], dot: usize) -> Calls {
    let mut calls = Calls::new();
    for part in segments.iter().filter_map(|&segment| system.segments[segment].parts.get(dot)) {
        if let (Some((daughter, _)), Sym::Component(component)) = (part.of, part.symbol) {
            calls.push((daughter, component));
        }
    }
    calls.sort();
    calls.dedup();
    calls
}

/// Computes the closure of `seed` by the subset construction, with components as the states of the NFA.
fn compute_closure(system: &System, seed: &Calls, kernels: &mut Kernels, budget: &mut Budget) -> Option<Closure> {
    let mut sets = Interner::<AddressId, Vec<ComponentId>>::default();
    sets.intern(Vec::new());
    let (mut steps, mut members) = (IndexVec::new(), Map::<ComponentId, Vec<AddressId>>::default());
    while let Some(set) = sets.nth(steps.len()) {
        set.iter().for_each(|&component| members.entry(component).or_default().push(steps.next_id()));
        let segments = set.iter().flat_map(|&it| &system.components[it]).copied().collect::<Vec<_>>();
        budget.spend(STATE_STEPS + segments.len())?;
        let calls = if steps.is_empty() { seed.clone() } else { collect_calls(system, &segments, 0) };
        let step =
            |calls: &[(usize, ComponentId)]| (calls[0].0, sets.intern(calls.iter().map(|it| it.1).collect::<Vec<_>>()));
        steps.push(calls.chunk_by(|a, b| a.0 == b.0).map(step).collect::<Vec<_>>());
    }
    let (members, mut items) = (members.into_sorted(), Vec::new());
    for (component, addresses) in &members {
        items.extend(system.components[*component].iter().map(|&segment| (segment, &addresses[..])));
    }
    Some(Closure { edges: compute_edges(system, items, 0, kernels), steps, members, seed: seed.clone() })
}

fn compute_edges(
    system: &System,
    items: Vec<(SegmentId, &[AddressId])>,
    dot: usize,
    kernels: &mut Kernels,
) -> Vec<Edge> {
    let mut groups = Map::<(Sym, &[AddressId]), Vec<SegmentId>>::default();
    for (segment, addresses) in items {
        if let Some(part) = system.segments[segment].parts.get(dot) {
            groups.entry((part.symbol, addresses)).or_default().push(segment);
        }
    }
    let mut edges = Vec::new();
    for ((symbol, addresses), mut kernel) in groups.into_sorted() {
        kernel.sort();
        edges.push(Edge { symbol, addresses: addresses.to_vec(), target: kernels.intern((kernel, dot + 1)) });
    }
    edges
}
