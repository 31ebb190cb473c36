//! Writes a graph of jumps as Rust, which has no `goto` (after Ramsey, "Beyond Relooper", 2022).
//!
//! A block with one predecessor is written at its jump. A block with several follows a labelled block that they break
//! out of. A backward jump continues a loop. *Entries* are reached through a `match` in one outer loop instead: they
//! are the blocks where the code can start, and those that make a loop irreducible.

use crate::base::{BitSet, IndexVec, index_type};
use std::fmt::Write;

index_type! {
    BlockId;
}

pub enum BlockPart {
    Text(String),
    /// A jump, with the values for the target's parameters.
    Jump(BlockId, Vec<String>),
}

#[derive(Default)]
pub struct Block {
    /// The locals that jumps fill. An entry has none.
    pub parameters: Vec<String>,
    pub pieces: Vec<BlockPart>,
}

pub struct ControlFlow {
    /// A jump to the `n`th sets `__next` to `n`.
    pub entries: Vec<BlockId>,
    /// Each block comes after all that jump to it, but for loops and entries.
    pub order: Vec<BlockId>,
    pub loop_heads: BitSet<BlockId>,
    /// Each block's index in `order`.
    rank: IndexVec<BlockId, usize>,
    /// The immediate dominator of each block. `None` stands for the outer `match`.
    dominator: IndexVec<BlockId, Option<BlockId>>,
    in_degree: IndexVec<BlockId, usize>,
}

impl ControlFlow {
    /// `successors` has a target once for each jump to it.
    pub fn new(successors: &IndexVec<BlockId, Vec<BlockId>>, mut entries: Vec<BlockId>) -> ControlFlow {
        loop {
            let is_entry = BitSet::of(successors.len(), entries.iter().copied());
            let jumps = |from: BlockId| successors[from].iter().copied().filter(|&to| !is_entry.contains(to));
            let order = reverse_postorder(successors, &entries);
            let mut flow = ControlFlow {
                rank: IndexVec::filled(0, successors.len()),
                loop_heads: BitSet::empty(successors.len()),
                dominator: IndexVec::filled(None, successors.len()),
                in_degree: IndexVec::filled(0, successors.len()),
                entries: entries.clone(),
                order: order.clone(),
            };
            order.iter().enumerate().for_each(|(rank, &block)| flow.rank[block] = rank);
            let mut backward = Vec::new();
            for (from, to) in order.iter().flat_map(|&from| jumps(from).map(move |to| (from, to))) {
                if flow.rank[to] <= flow.rank[from] {
                    backward.push((from, to));
                    continue;
                }
                flow.in_degree[to] += 1;
                let known = if flow.in_degree[to] == 1 { Some(from) } else { flow.dominator[to] };
                flow.dominator[to] = known.and_then(|known| flow.common_dominator(known, from));
            }
            for (from, to) in backward {
                if flow.common_dominator(from, to) == Some(to) {
                    flow.loop_heads.insert(to);
                } else if !entries.contains(&to) {
                    entries.push(to);
                }
            }
            if entries.len() == flow.entries.len() {
                return flow;
            }
        }
    }

    /// Whether a jump neither continues a loop nor goes to an entry.
    pub fn is_forward(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[from] < self.rank[to] && self.in_degree[to] > 0
    }

    fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> Option<BlockId> {
        while a != b {
            let later = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
            *later = self.dominator[*later]?;
        }
        Some(a)
    }

    /// The code expects a mutable `__next`, and never ends but through the blocks' own text.
    pub fn render(&self, blocks: &IndexVec<BlockId, Block>) -> String {
        let mut followers = vec![Vec::new(); blocks.len() + 1];
        for &block in self.order.iter().filter(|&&block| self.in_degree[block] > 1) {
            followers[self.dominator[block].map_or(blocks.len(), BlockId::index)].push(block);
        }
        let mut writer = Writer { flow: self, blocks, followers: &followers, code: "'top: loop {".to_owned() };
        writer.followed_by(&followers[blocks.len()], &mut |writer| {
            writer.code += "match __next {";
            for (index, &entry) in self.entries.iter().enumerate() {
                let pattern = if index + 1 == self.entries.len() { "_".to_owned() } else { index.to_string() };
                _ = write!(writer.code, "{pattern} => {{");
                writer.visit_block(entry);
                writer.code += "}";
            }
            writer.code += "}";
        });
        writer.code + "}"
    }
}

fn reverse_postorder(successors: &IndexVec<BlockId, Vec<BlockId>>, entries: &[BlockId]) -> Vec<BlockId> {
    let (mut seen, mut order) = (BitSet::of(successors.len(), entries.iter().copied()), Vec::new());
    let mut path: Vec<(BlockId, usize)> = entries.iter().map(|&entry| (entry, 0)).collect();
    while let Some((block, next)) = path.pop() {
        match successors[block].get(next) {
            Some(&target) => {
                path.push((block, next + 1));
                if seen.insert(target) {
                    path.push((target, 0));
                }
            }
            None => order.push(block),
        }
    }
    order.reverse();
    order
}

struct Writer<'a> {
    flow: &'a ControlFlow,
    blocks: &'a IndexVec<BlockId, Block>,
    /// For each block, the blocks with several predecessors that it immediately dominates.
    followers: &'a [Vec<BlockId>],
    code: String,
}

fn format_tuple(prefix: &str, members: &[String]) -> String {
    format!("({})", members.iter().map(|member| format!("{prefix}{member},")).collect::<String>())
}

impl Writer<'_> {
    fn followed_by(&mut self, followers: &[BlockId], first: &mut dyn FnMut(&mut Self)) {
        for &follower in followers.iter().rev() {
            self.bind(follower);
            _ = write!(self.code, "'b{}: {{", follower.0);
        }
        first(self);
        for &follower in followers {
            self.code += "};";
            self.visit_block(follower);
        }
    }

    fn bind(&mut self, block: BlockId) {
        if !self.blocks[block].parameters.is_empty() {
            let prefix = if self.flow.loop_heads.contains(block) { "mut " } else { "" };
            _ = write!(self.code, "let {} =", format_tuple(prefix, &self.blocks[block].parameters));
        }
    }

    fn visit_block(&mut self, id: BlockId) {
        let is_loop = self.flow.loop_heads.contains(id);
        if is_loop {
            _ = write!(self.code, "'l{}: loop {{", id.0);
        }
        let (followers, blocks) = (self.followers, self.blocks);
        self.followed_by(&followers[id.index()], &mut |writer| {
            for piece in &blocks[id].pieces {
                match piece {
                    BlockPart::Text(text) => writer.code += text,
                    BlockPart::Jump(to, values) => writer.jump(id, *to, values),
                }
            }
        });
        self.code += if is_loop { "}" } else { "" };
    }

    fn jump(&mut self, from: BlockId, to: BlockId, values: &[String]) {
        let (flow, parameters) = (self.flow, &self.blocks[to].parameters);
        if let Some(index) = flow.entries.iter().position(|&entry| entry == to) {
            _ = write!(self.code, "__next = {index}; continue 'top;");
        } else if flow.rank[to] <= flow.rank[from] {
            if !values.is_empty() {
                _ = write!(self.code, "{} = {};", format_tuple("", parameters), format_tuple("", values));
            }
            _ = write!(self.code, "continue 'l{};", to.0);
        } else if flow.in_degree[to] > 1 {
            _ = write!(
                self.code,
                "break 'b{} {};",
                to.0,
                if values.is_empty() { String::new() } else { format_tuple("", values) }
            );
        } else {
            if !values.is_empty() {
                self.bind(to);
                _ = write!(self.code, "{};", format_tuple("", values));
            }
            self.visit_block(to);
        }
    }
}
