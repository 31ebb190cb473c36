//! Enumerates the paths of a forest, shortest first, by A* search over their suffixes.
//!
//! A path is reached once, however many trees it has. For each suffix the search keeps the *goals*, the SPPF nodes that a
//! parser reading from right to left has entered, each with the fewest edges that the path still needs. That heuristic is
//! exact, so every suffix that is extended lies on the next path.

use super::forest::PathForest;
use crate::forest::{NodeKind, NodeRef, PackedNode};
use crate::graph::EdgeId;
use crate::hash::Map;
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec::Vec;
use boxwood_tables::{NONE, index_type};
use core::cmp::Reverse;
use core::mem::{replace, take};

index_type! {
    GoalId;
    SuffixId;
}

/// The parent goal of the roots.
const WHOLE_PATH: GoalId = GoalId(0);

/// What remains to the left of a goal: its left siblings, and then the completion of its parent goal.
type GoalContinuation = (NodeRef, GoalId);

/// An SPPF node that is being read from right to left.
struct Goal {
    node: NodeRef,
    continuations: Vec<GoalContinuation>,
    /// The fewest edges that a path needs to the left of this goal.
    prefix_len: u64,
    /// The most recent suffix at whose start this goal was completed.
    ended_at: SuffixId,
}

impl Goal {
    fn new(node: NodeRef, prefix_len: u64) -> Goal {
        Goal { node, continuations: Vec::new(), prefix_len, ended_at: SuffixId(NONE) }
    }
}

/// The last edges of a path.
struct Suffix {
    /// The suffix's first edge and its remainder; `None` for the empty suffix.
    split: Option<(EdgeId, SuffixId)>,
    len: u64,
    /// The ways in which the path can continue to the left.
    continuations: Vec<GoalContinuation>,
}

/// An iterator over the paths of some roots, each as its edges.
pub struct PathSearch<'a> {
    forest: &'a PathForest,
    goals: Vec<Goal>,
    suffixes: Vec<Suffix>,
    /// The suffixes, by the length of the shortest path that ends in each. On a tie the newest comes first, which
    /// completes one path at a time.
    queue: BinaryHeap<(Reverse<u64>, SuffixId)>,
}

/// The working state of one call of `extend`.
struct SuffixExtension {
    suffix: SuffixId,
    continuations: Vec<GoalContinuation>,
    /// The goals that have been entered at this suffix.
    goals: Map<NodeRef, GoalId>,
    /// The goals, by the length of the shortest path through each, so that `prefix_len` is final when a goal is
    /// expanded.
    agenda: BinaryHeap<Reverse<(u64, GoalId)>>,
}

impl<'a> PathSearch<'a> {
    pub fn new(forest: &'a PathForest, roots: impl Iterator<Item = NodeRef>) -> Self {
        let suffixes =
            [Suffix { split: None, len: 0, continuations: roots.map(|root| (root, WHOLE_PATH)).collect() }].into();
        PathSearch {
            forest,
            goals: [Goal::new(NodeRef::EMPTY, 0)].into(),
            suffixes,
            queue: [(Reverse(0), SuffixId(0))].into(),
        }
    }

    fn len_of(&self, node: NodeRef) -> u64 {
        self.forest.lengths.of(node).into()
    }

    /// Queues the suffixes that are one edge longer than `suffix`, and returns whether `suffix` is a whole path.
    fn extend(&mut self, suffix: SuffixId) -> bool {
        let continuations = take(&mut self.suffixes[suffix.index()].continuations);
        let extension =
            &mut SuffixExtension { suffix, continuations, goals: Map::default(), agenda: BinaryHeap::new() };
        let mut leaves = BTreeMap::<EdgeId, Vec<GoalId>>::new();
        loop {
            while let Some((left_siblings, parent)) = extension.continuations.pop() {
                if left_siblings != NodeRef::EMPTY {
                    self.add_goal(extension, left_siblings, (NodeRef::EMPTY, parent));
                } else if replace(&mut self.goals[parent.index()].ended_at, suffix) != suffix {
                    extension.continuations.extend(&self.goals[parent.index()].continuations);
                }
            }
            let Some(Reverse((len, goal))) = extension.agenda.pop() else { break };
            let Goal { node, prefix_len, .. } = self.goals[goal.index()];
            if len > prefix_len + self.len_of(node) {
                continue;
            }
            if let NodeKind::Leaf(leaf) = node.kind() {
                leaves.entry(self.forest.edges[leaf.index()]).or_default().push(goal);
            }
            for (_, PackedNode { left, right, .. }) in self.forest.sppf.packed_nodes(node) {
                match right.kind() {
                    NodeKind::Label(_) | NodeKind::Empty => extension.continuations.push((left, goal)),
                    _ => self.add_goal(extension, right, (left, goal)),
                }
            }
        }
        let len = self.suffixes[suffix.index()].len + 1;
        for (edge, goals) in leaves.into_iter().rev() {
            let prefix_len = goals.iter().map(|goal| self.goals[goal.index()].prefix_len).min().unwrap_or(0);
            self.queue.push((Reverse(prefix_len + len), SuffixId(self.suffixes.len() as u32)));
            let continuations = goals.iter().map(|&goal| (NodeRef::EMPTY, goal)).collect();
            self.suffixes.push(Suffix { split: Some((edge, suffix)), len, continuations });
        }
        self.goals[WHOLE_PATH.index()].ended_at == suffix
    }

    /// Adds `continuation` to the goal for `node`, which is created if `extension` has none.
    #[inline]
    fn add_goal(&mut self, extension: &mut SuffixExtension, node: NodeRef, continuation: GoalContinuation) {
        let prefix_len = self.len_of(continuation.0) + self.goals[continuation.1.index()].prefix_len;
        let id = *extension.goals.entry(node).or_insert_with(|| {
            self.goals.push(Goal::new(node, u64::MAX));
            GoalId(self.goals.len() as u32 - 1)
        });
        let goal = &mut self.goals[id.index()];
        goal.continuations.push(continuation);
        if goal.ended_at == extension.suffix {
            extension.continuations.push(continuation);
        }
        if prefix_len < goal.prefix_len {
            goal.prefix_len = prefix_len;
            extension.agenda.push(Reverse((prefix_len + self.len_of(node), id)));
        }
    }
}

impl Iterator for PathSearch<'_> {
    type Item = Vec<EdgeId>;

    fn next(&mut self) -> Option<Vec<EdgeId>> {
        loop {
            let (_, id) = self.queue.pop()?;
            if self.extend(id) {
                let split = |id: SuffixId| self.suffixes[id.index()].split;
                return Some(core::iter::successors(split(id), |it| split(it.1)).map(|it| it.0).collect());
            }
        }
    }
}
