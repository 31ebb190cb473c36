//! An LR automaton's tables, with the grammar that they belong to.

use super::glr_cache::{GlrCacheSlot, GlrCaches};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::input::Replay;
use boxwood_tables::driver::DriverTables;
use boxwood_tables::lr::{
    Action, LrState, LrTables, Production, ProductionDetails, ProductionId, StateDetails, StateId,
};
use boxwood_tables::{TokenId, TokenSet};
use core::panic::RefUnwindSafe;

/// Parses from an entry point with the general engine, which can locate the smallest ambiguity.
pub type AmbiguityReporter = &'static (dyn Fn(u32, Replay<'_>) -> Option<Error> + Sync + RefUnwindSafe);

/// The tables that the driver, the interpreter and the GLR parser read.
pub struct Tables {
    pub(crate) grammar: &'static Grammar,
    /// Present if the tables have conflicts.
    pub(crate) ambiguity_reporter: Option<AmbiguityReporter>,
    pub(crate) stored: LrTables,
    /// Absent if the automaton is too large or cyclic, and in the tables with `@error` alternatives.
    pub(crate) driver: Option<DriverTables>,
    /// For GLR parsers that report every unit reduction, and for those that skip chains of them.
    /// The trait object hides the interior mutability from clippy, which would warn of a tree node as a map key.
    pub(super) glr_caches: &'static (dyn AsRef<[GlrCacheSlot]> + Sync + RefUnwindSafe),
}

impl Tables {
    pub const fn load(
        grammar: &'static Grammar,
        bytes: &'static [u8],
        driver: Option<&'static [u8]>,
        ambiguity_reporter: Option<AmbiguityReporter>,
        glr_caches: &'static GlrCaches,
    ) -> Tables {
        let driver = if let Some(bytes) = driver { Some(DriverTables::load(bytes)) } else { None };
        Tables { grammar, driver, ambiguity_reporter, stored: LrTables::load(bytes), glr_caches }
    }

    #[inline(always)]
    pub(crate) fn state(&self, state: StateId) -> LrState {
        self.stored.states.get(state.index())
    }

    /// Returns whether `state` accepts at the end of the input, with no reduction.
    #[inline]
    pub(crate) fn accepts(&self, state: StateId) -> bool {
        matches!(self.stored.action(self.state(state), TokenId::END).action(), Action::Accept)
    }

    pub(crate) fn state_details(&self, state: StateId) -> StateDetails {
        self.stored.state_details.get(state.index())
    }

    #[inline(always)]
    pub(crate) fn candidates(&self, state: StateId) -> TokenSet<'static> {
        self.stored.token_sets.get(self.state(state).candidates)
    }

    #[inline(always)]
    pub(crate) fn production(&self, production: ProductionId) -> Production {
        self.stored.productions.get(production.index())
    }

    #[inline]
    pub(crate) fn production_details(&self, production: ProductionId) -> ProductionDetails {
        self.stored.production_details.get(production.index())
    }
}
