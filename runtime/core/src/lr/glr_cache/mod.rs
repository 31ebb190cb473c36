//! The GLR parser's cache of short runs. It depends only on the grammar, so each parse passes it on to the next.

mod moves;
mod token_groups;
mod trie;

pub use moves::{DerivationMoves, DerivationSpan, Reduction, Shift};
pub use token_groups::{TokenGroupId, TokenGroups};
pub use trie::{CacheCursor, MAX_TOKEN_COUNT, RunStatus, RunTrie};

use core::panic::AssertUnwindSafe;
use spin::mutex::SpinMutex;

/// The memoized runs, and the moves that they refer to.
#[derive(Default)]
pub struct GlrCache {
    pub trie: RunTrie,
    /// The derivations that `trie` refers to.
    pub moves: DerivationMoves,
    /// The ties that `trie` refers to.
    pub token_groups: TokenGroups,
}

/// Holds a cache between parses. A parse takes it out, so none ever waits: a concurrent one starts with an empty cache.
pub struct GlrCacheSlot(AssertUnwindSafe<SpinMutex<Option<GlrCache>>>);

/// The cache slots of one automaton.
pub type GlrCaches = [GlrCacheSlot; 2];

pub const fn create_glr_caches() -> GlrCaches {
    [const { GlrCacheSlot(AssertUnwindSafe(SpinMutex::new(None))) }; 2]
}

impl GlrCacheSlot {
    pub fn take(&self) -> GlrCache {
        self.0.try_lock().and_then(|mut slot| slot.take()).unwrap_or_default()
    }

    /// Stores `cache`, unless the slot has a larger one.
    pub fn put(&self, cache: GlrCache) {
        if let Some(mut slot) = self.0.try_lock()
            && slot.as_ref().is_none_or(|stored| stored.moves.shifts.len() < cache.moves.shifts.len())
        {
            *slot = Some(cache);
        }
    }
}
