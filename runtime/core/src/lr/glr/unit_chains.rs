//! Caches where chains of silent unit reductions end.
//!
//! A grammar with a rule for each level of operators passes every operand up through all of them. Such a chain depends
//! only on its first state, the frame below and the lookahead token, and one input has few such combinations.

use crate::lr::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::lr::{ProductionId, StateId};
use boxwood_tables::{NONE, TokenId};

/// The cache is direct-mapped, with 2 to this power slots.
const SLOT_BITS: u32 = 9;

/// The state, the state below it and the lookahead, which together determine a chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct UnitChainKey {
    pub state: StateId,
    /// The state of the frame below `state`.
    pub origin: StateId,
    pub token: TokenId,
}

/// The length and the result of a chain of unit reductions.
#[derive(Clone, Copy, Default)]
pub struct UnitChain {
    pub len: u32,
    pub last_production: ProductionId,
    pub target: StateId,
}

/// A cache of chains, with a fixed number of slots.
#[derive(Default)]
pub struct UnitChains {
    /// Empty until the first lookup.
    slots: Vec<(UnitChainKey, UnitChain)>,
}

impl UnitChains {
    #[inline(always)]
    pub fn get(&mut self, tables: &Tables, key: UnitChainKey) -> UnitChain {
        // Fibonacci hashing.
        let hash = (key.state.0 ^ key.origin.0 << 11 ^ key.token.0 << 22).wrapping_mul(0x9e37_79b9);
        let slot = (hash >> (32 - SLOT_BITS)) as usize;
        match self.slots.get(slot) {
            Some(&(cached_key, chain)) if cached_key == key => chain,
            _ => self.compute_chain(tables, key, slot),
        }
    }

    #[inline(never)]
    fn compute_chain(&mut self, tables: &Tables, key: UnitChainKey, slot: usize) -> UnitChain {
        let mut chain = UnitChain { target: key.state, ..UnitChain::default() };
        while let Some(production) = tables.stored.action(tables.state(chain.target), key.token).as_reduction()
            && tables.production(production).traits.is_transparent
        {
            let target = tables.stored.goto(key.origin, tables.production(production).lhs);
            chain = UnitChain { len: chain.len + 1, last_production: production, target };
        }
        self.slots.resize(1 << SLOT_BITS, (UnitChainKey { token: TokenId(NONE), ..key }, chain));
        self.slots[slot] = (key, chain);
        chain
    }
}
