//! Builds the tables with which a cursor turns the event log into a tree.

use super::builders::Lists;
use crate::base::{BitSet, IndexVec};
use crate::lr::{Bnf, NonterminalId, Production, ProductionId, Role, Sym};
use boxwood_tables::AlternativeId;
use boxwood_tables::lr as stored;
use boxwood_tables::tree::{ElidedNode, ElidedNodeId, NodeRole, NodeShape};

/// The sections of `LrTables` with the same names.
#[derive(Default)]
pub struct TreeTables {
    pub node_shapes: Vec<NodeShape>,
    pub key_steps: Vec<u32>,
    pub entry_symbols: Vec<stored::NonterminalId>,
    pub elided_bounds: Vec<usize>,
    pub elided_symbols: Vec<stored::NonterminalId>,
    pub elided_nodes: Vec<ElidedNode>,
}

impl TreeTables {
    pub fn new(bnf: &Bnf, elided: &BitSet<ProductionId>, lists: &mut Lists) -> TreeTables {
        let mut tables = TreeTables { key_steps: vec![2], elided_bounds: vec![0], ..TreeTables::default() };
        // For each nonterminal, the elided productions that have it as their right side.
        let mut users = IndexVec::<NonterminalId, Vec<ProductionId>>::filled(Vec::new(), bnf.nonterminals.len());
        let mut has_elided = BitSet::empty(bnf.nonterminals.len());
        for id in elided.iter() {
            has_elided.insert(bnf.productions[id].lhs);
            if let Sym::Nonterminal(child) = bnf.productions[id].rhs[0] {
                users[child].push(id);
            }
        }
        for production in bnf.productions.iter() {
            let expected = production.rhs.iter().map(|&symbol| match symbol {
                Sym::Nonterminal(symbol) if has_elided.contains(symbol) => Some(stored::NonterminalId(symbol.0)),
                _ => None,
            });
            let (role, expected) = (get_role(production), lists.add(&expected.collect::<Vec<_>>()));
            tables.node_shapes.push(NodeShape { role, lhs: stored::NonterminalId(production.lhs.0), expected });
            let key_step = 2 - 2 * production.rhs.len() as i32 + i32::from(role == NodeRole::ListExtension);
            tables.key_steps.push(key_step.cast_unsigned());
        }
        for &start in &bnf.starts {
            if let Sym::Nonterminal(entry) = bnf.productions[start].rhs[0] {
                tables.entry_symbols.push(stored::NonterminalId(entry.0));
            }
        }
        for nonterminal in bnf.nonterminals.ids() {
            tables.add_paths_to(nonterminal, bnf, &users);
        }
        tables
    }

    /// Adds a node for each nonterminal from which elided productions lead to `target`, in the order of their numbers.
    fn add_paths_to(&mut self, target: NonterminalId, bnf: &Bnf, users: &IndexVec<NonterminalId, Vec<ProductionId>>) {
        // Each is a nonterminal, its production on the path, and that production's right side.
        let (mut steps, mut pending) = (Vec::new(), vec![target]);
        while let Some(child) = pending.pop() {
            for &production in &users[child] {
                steps.push((bnf.productions[production].lhs, production, child));
                pending.push(bnf.productions[production].lhs);
            }
        }
        steps.sort();
        let first = self.elided_nodes.len();
        for &(lhs, production, child) in &steps {
            let child = steps.binary_search_by_key(&child.index(), |step| step.0.index()).ok();
            let child = child.map(|index| ElidedNodeId((first + index) as u32));
            self.elided_symbols.push(stored::NonterminalId(lhs.0));
            self.elided_nodes.push(ElidedNode { role: get_role(&bnf.productions[production]), child });
        }
        self.elided_bounds.push(self.elided_nodes.len());
    }
}

fn get_role(production: &Production) -> NodeRole {
    match production.role {
        Role::Whole { alternative, .. } | Role::Head(alternative) => NodeRole::Rule(AlternativeId(alternative.0)),
        Role::Element { is_first: true, .. } => NodeRole::ListStart,
        Role::Element { .. } => NodeRole::ListExtension,
        // The start production is never reduced.
        Role::Tail(_) | Role::Accept => NodeRole::Tail,
    }
}
