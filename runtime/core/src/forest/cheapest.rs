//! Computes the least cost of each SPPF node, children first, and keeps the packed nodes that attain it.

use super::cost::Cost;
use super::scc::SccOrder;
use super::sppf::{NodeRef, PackedNodeId, Sppf};
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use boxwood_tables::AlternativeId;
use core::cmp::Reverse;
use core::ops::Range;

/// The cost of one alternative of a symbol node, or `None` if it is forbidden.
type CostFunction<'a> = &'a mut dyn FnMut(NodeRef, AlternativeId) -> Option<f64>;

/// Returns a copy of `sppf` with only the cheapest trees of `root`, or `None` if all are forbidden. `cost_of` is called once
/// for each alternative of each node.
pub fn keep_cheapest_trees(sppf: &Sppf, root: NodeRef, cost_of: CostFunction) -> Option<Sppf> {
    let order = SccOrder::new(sppf, &[root]);
    let own_costs = collect_own_costs(sppf, &order, cost_of);
    let mut costs = Costs { sppf, order: &order, own_costs, least: alloc::vec![Cost::INFINITE; order.nodes.len()] };
    let mut index = 0;
    while let Some(&node) = order.nodes.get(index) {
        if let Some(cycle) = order.cycle_of(node) {
            index = cycle.end;
            costs.solve_cycle(cycle);
        } else {
            costs.least[index] = sppf.packed_nodes(node).map(|(id, _)| costs.of_packed_node(id)).min()?;
            index += 1;
        }
    }
    if costs.of_node(root) == Cost::INFINITE {
        return None;
    }

    let (mut cheapest, mut kept) = (sppf.clone(), Vec::new());
    for (&node, &least) in order.nodes.iter().zip(&costs.least) {
        if sppf.is_ambiguous(node) {
            kept.clear();
            kept.extend(sppf.packed_nodes(node).map(|(id, _)| id).filter(|&id| costs.of_packed_node(id) <= least));
            cheapest.set_packed_nodes(node, &kept);
        }
    }
    Some(cheapest)
}

/// The cost of each packed node without its children: 0 in an intermediate node, and infinity if it is forbidden.
fn collect_own_costs(sppf: &Sppf, order: &SccOrder, cost_of: CostFunction) -> Vec<f64> {
    let (mut own_costs, mut sorted) = (alloc::vec![0.0; sppf.packed_node_count()], Vec::new());
    for &node in &order.nodes {
        sppf.sort_by_alternative(node, &mut sorted);
        for same_alternative in sorted.chunk_by(|a, b| a.0 == b.0).rev() {
            let cost = cost_of(node, same_alternative[0].0).unwrap_or(f64::INFINITY);
            same_alternative.iter().for_each(|(_, id)| own_costs[id.index()] = cost);
        }
    }
    own_costs
}

/// The state of the computation of least costs.
struct Costs<'a> {
    sppf: &'a Sppf,
    order: &'a SccOrder,
    /// By packed node.
    own_costs: Vec<f64>,
    /// The least cost of each node of `order`. It is `INFINITE` until it is final.
    least: Vec<Cost>,
}

impl Costs<'_> {
    fn of_node(&self, node: NodeRef) -> Cost {
        self.order.index_of(node).map_or(Cost::ZERO, |index| self.least[index])
    }

    fn of_packed_node(&self, id: PackedNodeId) -> Cost {
        let packed = self.sppf.packed_node(id);
        let right =
            if packed.label().is_some() { Cost::new(self.own_costs[id.index()]) } else { self.of_node(packed.right) };
        self.of_node(packed.left) + right
    }

    /// Finalises the members of `cycle` in ascending order of cost (Knuth, "A generalization of Dijkstra's algorithm", 1977).
    fn solve_cycle(&mut self, cycle: Range<usize>) {
        // For each member, the members and packed nodes that have it as a child.
        let mut parents: Vec<Vec<(usize, PackedNodeId)>> = alloc::vec![Vec::new(); cycle.len()];
        let mut queue = BinaryHeap::new();
        for index in cycle.clone() {
            let mut least = Cost::INFINITE;
            for (id, packed) in self.sppf.packed_nodes(self.order.nodes[index]) {
                least = least.min(self.of_packed_node(id));
                let children = packed.children().into_iter().filter_map(|child| self.order.index_of(child));
                for child in children.filter(|child| cycle.contains(child)) {
                    parents[child - cycle.start].push((index, id));
                }
            }
            queue.push(Reverse((least, index)));
        }
        while let Some(Reverse((cost, index))) = queue.pop() {
            if cost == Cost::INFINITE || self.least[index] != Cost::INFINITE {
                continue;
            }
            self.least[index] = cost;
            for &(parent, id) in &parents[index - cycle.start] {
                queue.push(Reverse((self.of_packed_node(id), parent)));
            }
        }
    }
}
