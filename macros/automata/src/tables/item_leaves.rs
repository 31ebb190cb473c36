//! Maps each LR item back to the leaf of the grammar that its dot follows, for `Document::expected_items_at`.
//!
//! A *leaf* is one occurrence of a token or a rule in an alternative. An expanded production has a branch trace, which says
//! which leaves it is made of. A deferred one is matched against the program of its alternative.

use super::builders::Lists;
use super::frames::Frames;
use crate::base::{IndexVec, Map};
use crate::grammar::{AlternativeId, Expr, Grammar, Item};
use crate::lr::{Automaton, Bnf, ItemId, NonterminalId, NonterminalKind, Production, Role, Sym};
use crate::rsm::{Instruction, Program};
use boxwood_tables::List;
use boxwood_tables::lr::ItemLeaf;

/// For each item, the indices of the leaves that the symbol before its dot can be.
type LeafIndices = IndexVec<ItemId, Vec<usize>>;

/// Returns the leaves of each state's kernel items, if a token or the helper of a list leads to that state.
pub fn list_item_leaves(
    grammar: &Grammar,
    automaton: &Automaton,
    frames: &Frames,
    lists: &mut Lists,
) -> Vec<List<ItemLeaf>> {
    let bnf = &automaton.bnf;
    let indices = find_leaf_indices(grammar, bnf);
    let mut by_core = IndexVec::filled(None, automaton.cores.len());
    let list_for_state = |state| {
        *by_core[automaton.states[state].core].get_or_insert_with(|| {
            let mut leaves = Vec::new();
            for &item in automaton.core(state).kernel.iter().filter(|&&item| !indices[item].is_empty()) {
                let production = bnf.production_of(item);
                let alternative = production.role.alternative().map(|id| boxwood_tables::AlternativeId(id.0));
                let list = alternative.is_none().then_some(boxwood_tables::lr::NonterminalId(production.lhs.0));
                let pop_count = frames.above_origin(item) as usize - usize::from(frames.has_frame(state));
                leaves.extend(indices[item].iter().map(|&leaf_index| ItemLeaf {
                    leaf_index,
                    alternative,
                    list,
                    pop_count,
                }));
            }
            lists.add(&leaves)
        })
    };
    automaton.states.ids().map(list_for_state).collect()
}

fn find_leaf_indices(grammar: &Grammar, bnf: &Bnf) -> LeafIndices {
    let mut indices = LeafIndices::filled(Vec::new(), bnf.items.len());
    // The productions of one alternative or list are adjacent, and share its leaves.
    let has_same_owner =
        |one: &Production, next: &Production| one.lhs == next.lhs && one.role.alternative() == next.role.alternative();
    for productions in bnf.productions.iter().as_slice().chunk_by(has_same_owner) {
        match productions[0].role {
            Role::Whole { alternative, .. } => {
                let items = &grammar.alternatives[alternative].items;
                add_expanded(productions, items, &|walker, _| walker.walk_items(items), &mut indices);
            }
            Role::Element { list, .. } => {
                let helper = &bnf.lists[list];
                let location = grammar.alternatives[helper.users[0]].location;
                let items = [Item::unlabelled(Expr::List(Box::new(helper.list.clone())), location)];
                let Expr::List(list) = &items[0].expr else { continue };
                let walk = |walker: &mut TraceWalker, role: &Role| {
                    walker.walk_expr(&list.element);
                    if let (Some(separator), Role::Element { is_first: false, .. }) = (&list.separator, role) {
                        walker.walk_expr(separator);
                    }
                };
                add_expanded(productions, &items, &walk, &mut indices);
            }
            Role::Head(alternative) => add_deferred(grammar, bnf, alternative, productions, &mut indices),
            Role::Tail(_) | Role::Accept => {}
        }
    }
    indices
}

/// Adds the items of `productions`, which are expansions of `items`. `walk` applies a walker to the part that one of them expands.
fn add_expanded(
    productions: &[Production],
    items: &[Item],
    walk: &dyn Fn(&mut TraceWalker, &Role),
    indices: &mut LeafIndices,
) {
    let mut leaf_indices = Map::default();
    Program::of_leaves(items, &mut |leaf, _| {
        leaf_indices.insert(std::ptr::from_ref(leaf), leaf_indices.len());
        0
    });
    for production in productions {
        let (Role::Whole { branch_trace, .. } | Role::Element { branch_trace, .. }) = &production.role else {
            continue;
        };
        let mut walker = TraceWalker { leaf_indices: &leaf_indices, branch_trace, found: Vec::new() };
        walk(&mut walker, &production.role);
        for (distance, index) in walker.found.into_iter().enumerate() {
            indices[ItemId(production.last_item().0 - distance as u32)].extend(index);
        }
    }
}

/// Reads a branch trace backwards, and finds the symbols of its production from the last to the first.
struct TraceWalker<'a> {
    leaf_indices: &'a Map<*const Expr, usize>,
    branch_trace: &'a [u32],
    /// For each symbol: the index of a token, that of a list's first leaf, or `None` for a rule.
    found: Vec<Option<usize>>,
}

impl TraceWalker<'_> {
    fn walk_items(&mut self, items: &[Item]) {
        items.iter().rev().for_each(|item| self.walk_expr(&item.expr));
    }

    fn walk_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Symbol(symbol) => {
                self.found.push(self.find_first_leaf(expr).filter(|_| matches!((*symbol).into(), Sym::Token(_))));
            }
            Expr::Group(choices) => {
                let choice = if choices.len() == 1 { 0 } else { self.pop_tag() };
                self.walk_items(&choices[choice]);
            }
            Expr::Optional(inner) => {
                if self.pop_tag() == 1 {
                    self.walk_expr(inner);
                }
            }
            Expr::List(_) => {
                if self.pop_tag() == 1 {
                    self.found.push(self.find_first_leaf(expr));
                }
            }
            Expr::Marker(_) | Expr::Unknown => {}
        }
    }

    fn pop_tag(&mut self) -> usize {
        self.branch_trace.split_off_last().map_or(0, |&tag| tag as usize)
    }

    /// Returns the least index among the leaves of `expr`.
    fn find_first_leaf(&self, expr: &Expr) -> Option<usize> {
        match expr {
            Expr::Symbol(_) => Some(self.leaf_indices[&std::ptr::from_ref(expr)]),
            _ => expr.children().filter_map(|child| self.find_first_leaf(child)).min(),
        }
    }
}

/// Adds the items of the deferred alternative `id`, whose first productions are `heads`. Each of its helpers stands for one
/// set of instructions, so it is visited once.
fn add_deferred(grammar: &Grammar, bnf: &Bnf, id: AlternativeId, heads: &[Production], indices: &mut LeafIndices) {
    let program = Program::new(&grammar.alternatives[id].items);
    let children = Vec::from_iter((0..program.0.len()).filter(|&it| matches!(program.0[it], Instruction::Child(_))));
    let mut pending = Vec::from_iter(heads.iter().map(|head| (head, vec![0])));
    let mut visited_helpers = Vec::<NonterminalId>::new();
    while let Some((production, mut counters)) = pending.pop() {
        for (item, &symbol) in (production.first_item.0 + 1..).map(ItemId).zip(&production.rhs) {
            if let Sym::Nonterminal(helper) = symbol
                && matches!(bnf.nonterminals[helper].kind, NonterminalKind::Tail(_))
            {
                if !visited_helpers.contains(&helper) {
                    visited_helpers.push(helper);
                    let productions = bnf.nonterminals[helper].productions.iter();
                    pending.extend(productions.map(|&it| (&bnf.productions[it], counters.clone())));
                }
                break;
            }
            counters = program.compute_closure(counters);
            counters.retain(|&it| matches!(program.0[it], Instruction::Child(child) if symbol == child.into()));
            if matches!(symbol, Sym::Token(_)) {
                indices[item].extend(counters.iter().filter_map(|counter| children.binary_search(counter).ok()));
            }
            counters.iter_mut().for_each(|counter| *counter += 1);
        }
    }
}
