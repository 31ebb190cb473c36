//! Removes heads whose derivations are certain to lose, so that a run can end before the stacks merge.
//!
//! In Java, `a.b(` starts two alternatives of a method invocation, with `a` as a type or as an expression. Both stacks would
//! parse all the arguments, reduce their alternatives from the same frame, and merge. The rank of the alternatives then
//! decides, whatever the arguments are. So the loser can be removed at the `(`.

use super::gss::{Head, LrGss, StackIndex, StackRef};
use crate::forest::outranks;
use crate::general::linked_lists::ListHead;
use crate::lr::stack::Frame;
use crate::lr::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::AlternativeId;

/// With more heads than this, comparing all pairs would cost more than it saves.
const MAX_HEAD_COUNT: usize = 8;

/// Removes each head that another head in the same state outranks. `heads` must just have shifted a token.
pub fn remove_dominated_heads<N>(tables: &Tables, base: &[Frame<N>], gss: &mut LrGss, heads: &mut Vec<Head>) {
    if heads.len() > MAX_HEAD_COUNT || tables.stored.is_cyclic.get() {
        return;
    }
    let mut index = 0;
    while let Some(&head) = heads.get(index) {
        let mut others = heads.iter().filter(|other| other.state == head.state && other.edge.below != head.edge.below);
        let is_dominated = others.any(|&other| {
            let reductions = [other, head].map(|head| find_forced_reduction(tables, base, gss, head));
            let [Some((other_origin, other_alternative)), Some((origin, alternative))] = reductions else {
                return false;
            };
            origin == other_origin && outranks(tables.grammar, other_alternative, alternative)
        });
        if is_dominated {
            heads.remove(index);
        } else {
            index += 1;
        }
    }
}

/// If `head` has started a nonterminal that can only be the last child of one alternative, returns the frame where that
/// alternative starts, and the alternative.
fn find_forced_reduction<N>(
    tables: &Tables,
    base: &[Frame<N>],
    gss: &mut LrGss,
    head: Head,
) -> Option<(StackRef, AlternativeId)> {
    let (nonterminal, mut frame) = (tables.state_details(head.state).started_nonterminal?, head.edge.below);
    let target = tables.stored.goto(gss.read_state(base, frame), nonterminal);
    let production = tables.state_details(target).sole_reduction?;
    for _ in usize::from(tables.state(target).has_frame)..tables.production(production).pop_count {
        gss.read_state(base, frame);
        frame = match frame.index() {
            StackIndex::Base(index) => StackRef::base(index - 1),
            StackIndex::Node(index) => {
                Some(gss.node(index)).filter(|node| node.later_edges == ListHead::EMPTY)?.first_edge.below
            }
        };
    }
    Some((frame, tables.production_details(production).alternative?))
}
