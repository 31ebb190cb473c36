//! What `trace` shows beyond the tables that run a parse. Only a grammar with `#[explain]` has it.

use super::lr::ProductionId;
use crate::encoding::{records, sections};
use crate::{List, Lists, Table, TokenId};

sections! {
    TraceTables, TraceBuilder {
        /// By state of the LR tables.
        resolutions: Table<List<ResolvedConflict>>,
        /// By alternative, where its notation starts in the text beside these tables, and where the last one ends.
        notation_bounds: Table<usize>,
        lists: Lists,
    }
}

records! {
    /// A conflict between shifting `token` and reducing `production`, which precedence has resolved.
    ResolvedConflict {
        token: TokenId,
        production: ProductionId,
    }
}
