//! The bounds on a parse.

use boxwood_tables::TokenId;

/// A forest's links have 30 bits for an index, and the limit is checked only between steps.
const MAX_NODES: usize = 1 << 29;

/// What `#[limits]` sets.
#[derive(Clone, Copy)]
pub struct Limits {
    pub depth: usize,
    pub nodes: usize,
    pub height: Option<usize>,
    pub item_bytes: usize,
}

impl Limits {
    pub const DEFAULT: Limits = Limits {
        // Dropping an AST this deep fits a 2 MiB stack in a debug build.
        depth: 4_000,
        // A node costs at most about 32 bytes, so this is about 2 GiB.
        nodes: 64_000_000,
        height: None,
        item_bytes: 256 << 20,
    };

    #[inline(always)]
    pub(crate) fn check_nodes(&self, count: usize) -> Result<(), Limit> {
        if count <= self.nodes.min(MAX_NODES) {
            return Ok(());
        }
        Err(if self.nodes >= MAX_NODES { Limit::Length } else { Limit::Nodes })
    }

    #[inline(always)]
    pub fn is_too_high(&self, height: u32) -> bool {
        self.height.is_some_and(|limit| height as usize > limit)
    }
}

/// Which bound a parse ran into.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Depth,
    Height,
    Nodes,
    /// More than `depth` empty tokens in a row.
    EmptyTokens,
    /// The input does not fit the 32-bit indices of a tree or a forest.
    Length,
    /// An item of a stream is too long. The token is the one whose hook waits for the end of the input, if any.
    ItemBytes(Option<TokenId>),
}
