//! Finds the shortest completion of a parse: the fewest tokens that end all open rules.
//!
//! This is a shortest-path problem. A vertex is a saved stack with a state above it. An edge ends one kernel item of that
//! state with the item's shortest suffix, and so leads to a goto state on the same stack or a lower one. With
//! `list = "[" item* "]"`, the stack of `[ [` has an edge with `]` to that of `[ item`, which has another to acceptance.
//!
//! Saved stacks are immutable and share their lower frames, so each vertex is solved once, however many repairs ask.
//! Precedence and guards are ignored, and may reject the result.

use super::record::SavedId;
use super::snapshots::{Snapshot, Snapshots};
use super::tables::Tables;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use boxwood_tables::lr::StateId;
use boxwood_tables::{Table, TokenId};
use smallvec::SmallVec;

/// The top frame of a saved stack, or `None` for the empty stack, and the state above it.
type Vertex = (Option<SavedId>, StateId);

/// The length of a path: its tokens, and then its edges. Counting edges keeps a cycle without tokens off every shortest
/// path.
type Distance = (u32, u32);

const UNREACHABLE: Distance = (u32::MAX, u32::MAX);

/// The fewest tokens that turn a prefix into a sentence.
#[derive(Default)]
pub struct ShortestCompletion {
    /// The number of tokens in the whole completion.
    pub len: usize,
    /// A prefix of its tokens.
    pub tokens: VecDeque<TokenId>,
    /// The most kernel items in a row that this prefix ends without a token. Right recursion makes it large.
    pub max_tokenless_run: usize,
}

/// The distances to acceptance of the vertices that have been solved.
#[derive(Default)]
pub struct CompletionCache {
    /// Indexed by [`get_stack_index`].
    distances: Vec<SmallVec<(StateId, Distance), 2>>,
}

fn get_stack_index(top: Option<SavedId>) -> usize {
    top.map_or(0, |id| id.index() + 1)
}

impl CompletionCache {
    /// Forgets the vertices of all saved frames but the first `frame_count`.
    pub fn truncate(&mut self, frame_count: usize) {
        self.distances.truncate(frame_count + 1);
    }

    /// Returns the shortest completion of `snapshot`, with at least its first `token_count` tokens.
    pub fn find_completion(
        &mut self,
        tables: &Tables,
        snapshots: &Snapshots,
        snapshot: &Snapshot,
        token_count: usize,
    ) -> Option<ShortestCompletion> {
        let start = (snapshot.top, snapshot.state);
        self.solve(tables, snapshots, start);
        let (len, _) = self.get_distance(start).filter(|&distance| distance != UNREACHABLE)?;
        let (mut completion, mut next) =
            (ShortestCompletion { len: len as usize, ..ShortestCompletion::default() }, Some(start));
        let mut tokenless_run = 0;
        while let Some(vertex) = next.filter(|_| completion.tokens.len() < token_count.min(completion.len)) {
            let (tokens, target) = list_edges(tables, snapshots, vertex).min_by_key(|edge| self.measure_path(edge))?;
            completion.tokens.extend(tokens.iter());
            tokenless_run = if tokens.is_empty() { tokenless_run + 1 } else { 0 };
            completion.max_tokenless_run = completion.max_tokenless_run.max(tokenless_run);
            next = target;
        }
        Some(completion)
    }

    fn get_distance(&self, (top, state): Vertex) -> Option<Distance> {
        self.distances.get(get_stack_index(top))?.iter().find(|entry| entry.0 == state).map(|entry| entry.1)
    }

    /// Returns the length of the shortest known path that starts with `edge`.
    fn measure_path(&self, (tokens, target): &(Table<TokenId>, Option<Vertex>)) -> Distance {
        match target.map_or(Some((0, 0)), |target| self.get_distance(target)) {
            Some(UNREACHABLE) | None => UNREACHABLE,
            Some((token_count, edge_count)) => (token_count.saturating_add(tokens.len() as u32), edge_count + 1),
        }
    }

    /// Computes the distances of all unsolved vertices that `start` leads to, from the lowest stack up.
    fn solve(&mut self, tables: &Tables, snapshots: &Snapshots, start: Vertex) {
        if self.distances.len() <= get_stack_index(start.0) {
            self.distances.resize(get_stack_index(start.0) + 1, SmallVec::new());
        }
        let (mut pending, mut unsolved) = (alloc::vec![start], Vec::new());
        while let Some(vertex) = pending.pop() {
            if self.get_distance(vertex).is_none() {
                let entries = &mut self.distances[get_stack_index(vertex.0)];
                unsolved.push((vertex, entries.len()));
                entries.push((vertex.1, UNREACHABLE));
                pending.extend(list_edges(tables, snapshots, vertex).filter_map(|edge| edge.1));
            }
        }
        // A frame is saved after those below it. Vertices on one stack can form cycles, and are relaxed to a fixed point.
        unsolved.reverse();
        unsolved.sort_by_key(|(vertex, _)| vertex.0);
        for same_stack in unsolved.chunk_by(|one, other| one.0.0 == other.0.0) {
            let mut has_changed = true;
            while core::mem::take(&mut has_changed) {
                for &(vertex, index) in same_stack {
                    let paths = list_edges(tables, snapshots, vertex).map(|edge| self.measure_path(&edge));
                    let distance = paths.min().unwrap_or(UNREACHABLE);
                    let known = &mut self.distances[get_stack_index(vertex.0)][index].1;
                    has_changed |= core::mem::replace(known, distance) != distance;
                }
            }
        }
    }
}

/// Returns the tokens and the target of each edge from a vertex. `None` stands for acceptance.
fn list_edges(
    tables: &Tables,
    snapshots: &Snapshots,
    (top, state): Vertex,
) -> impl Iterator<Item = (Table<TokenId>, Option<Vertex>)> {
    let stored = &tables.stored;
    stored.lists.get(stored.completions.get(state.index())).iter().map(move |completion| {
        let target = completion.lhs.and_then(|lhs| {
            let (origin, origin_state) =
                snapshots.list_frames(top).nth(completion.pop_count - usize::from(tables.state(state).has_frame))?;
            Some((Some(origin), stored.goto(origin_state, lhs)))
        });
        (stored.lists.get(completion.tokens), target)
    })
}
