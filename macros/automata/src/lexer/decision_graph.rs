//! The automaton that decides a parser state's next action, and the passes that simplify it.

use super::assertions::{AssertionState, AssertionStateId};
use super::nfa::AssertionId;
use super::outcome::ScanOutcome;
use crate::base::{IndexVec, find_sccs, index_type, refine_partition};

index_type! {
    /// A node of the automaton. The root is 0.
    DecisionId;
}

pub type Decisions = IndexVec<DecisionId, Decision>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DecisionTarget {
    /// Consumes the character, and continues at this node.
    Node(DecisionId),
    /// Ends the scan.
    Stop(ScanOutcome),
    /// Continues at this node without consuming the character.
    Jump(DecisionId),
    /// Evaluates an assertion, and jumps to the first node if it holds, and otherwise to the second. Falls back to the
    /// interpreter if the assertion reads far, or to the end of the input.
    Test(AssertionId, [DecisionId; 2]),
}

impl DecisionTarget {
    pub fn nodes(&self) -> &[DecisionId] {
        match self {
            DecisionTarget::Node(node) | DecisionTarget::Jump(node) => std::slice::from_ref(node),
            DecisionTarget::Test(_, nodes) => nodes,
            DecisionTarget::Stop(_) => &[],
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decision {
    /// Whether the best match so far ends here, so that the scanner must record this offset.
    pub marks_end: bool,
    /// The target for each character class.
    pub next: Vec<DecisionTarget>,
    /// The outcome if the input ends here. It is `FallBack` if there is an `end_jump`.
    pub at_end: ScanOutcome,
    /// The node that replaces this one at the end of the input.
    pub end_jump: Option<DecisionId>,
}

impl Decision {
    /// Returns a node that reads nothing.
    pub fn of_outcome(outcome: ScanOutcome, class_count: usize) -> Decision {
        let next = vec![DecisionTarget::Stop(outcome); class_count];
        Decision { marks_end: false, next, at_end: outcome, end_jump: None }
    }

    pub fn list_successors(&self) -> Vec<DecisionId> {
        let mut successors = Vec::from_iter(self.end_jump);
        for target in &self.next {
            successors.extend_from_slice(target.nodes());
        }
        successors
    }

    /// Returns the node that evaluates `assertion`, and continues as `branches[0]` if it holds, or else as `branches[1]`.
    /// `start` is the assertion's start state, if that is known.
    ///
    /// Mostly the next character decides the assertion, and the node then has that branch's own transition. So the text
    /// before `(?=\{\{)` is an ordinary self-loop, which only `{` leaves.
    pub fn of_test(
        nodes: &Decisions,
        assertion: AssertionId,
        start: Option<&AssertionState>,
        branches: [DecisionId; 2],
    ) -> Decision {
        let marks_end = branches.iter().all(|&branch| nodes[branch].marks_end);
        let needs_jump = |branch: DecisionId| nodes[branch].marks_end != marks_end;
        let select_branch = |holds: bool| branches[usize::from(!holds)];
        let find_target = |class: usize| {
            let [if_true, if_false] = branches.map(|branch| match nodes[branch].next[class] {
                _ if needs_jump(branch) => DecisionTarget::Jump(branch),
                target => target,
            });
            match start.map(|start| start.next[class]).and_then(AssertionStateId::as_result) {
                Some(false) => if_false,
                None if if_true != if_false => DecisionTarget::Test(assertion, branches),
                _ => if_true,
            }
        };
        let next = (0..nodes[branches[0]].next.len()).map(find_target).collect();
        // Only the root lacks a `start`, and no scan starts at the end of the input.
        let (at_end, end_jump) = match select_branch(start.is_some_and(|start| start.holds_at_end)) {
            branch if needs_jump(branch) => (ScanOutcome::FallBack, Some(branch)),
            branch => (nodes[branch].at_end, nodes[branch].end_jump),
        };
        Decision { marks_end, next, at_end, end_jump }
    }
}

/// Replaces each node from which only one outcome can be reached, which needs no token's end, by that outcome.
pub fn prune(nodes: &mut Decisions, needs_end: &dyn Fn(ScanOutcome) -> bool) {
    let successors: IndexVec<DecisionId, Vec<DecisionId>> = nodes.iter().map(Decision::list_successors).collect();
    let mut fixed = IndexVec::<DecisionId, Option<ScanOutcome>>::filled(None, nodes.len());
    for group in find_sccs(nodes.len(), |id: DecisionId| &successors[id]).groups {
        let outcome = nodes[group[0]].at_end;
        let agrees = |target: &DecisionTarget| match *target {
            DecisionTarget::Stop(other) => other == outcome,
            _ => target.nodes().iter().all(|id| fixed[*id] == Some(outcome) || group.contains(id)),
        };
        if !needs_end(outcome)
            && group.iter().all(|&id| nodes[id].at_end == outcome && nodes[id].next.iter().all(agrees))
        {
            group.iter().for_each(|&id| fixed[id] = Some(outcome));
        }
    }
    for target in nodes.iter_mut().flat_map(|node| &mut node.next) {
        if let DecisionTarget::Node(id) = *target {
            *target = fixed[id].map_or(*target, DecisionTarget::Stop);
        }
    }
}

/// Merges equivalent nodes. Nodes that can no longer be reached stay, and are never emitted.
pub fn minimise(nodes: &Decisions) -> Decisions {
    let map_targets = |id: DecisionId, class: &IndexVec<DecisionId, DecisionId>| {
        let rename = |target: &DecisionTarget| match *target {
            DecisionTarget::Stop(_) => *target,
            DecisionTarget::Node(id) => DecisionTarget::Node(class[id]),
            DecisionTarget::Jump(id) => DecisionTarget::Jump(class[id]),
            DecisionTarget::Test(assertion, branches) => DecisionTarget::Test(assertion, branches.map(|id| class[id])),
        };
        let (next, end_jump) = (nodes[id].next.iter().map(rename).collect(), nodes[id].end_jump.map(|id| class[id]));
        Decision { next, end_jump, ..nodes[id] }
    };
    refine_partition(&nodes.ids().collect::<Vec<_>>(), map_targets).1
}
