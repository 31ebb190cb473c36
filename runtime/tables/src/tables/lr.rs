//! The compressed action and goto tables.

use super::grammar::{Cell, ExpectationId, ReducerId, Row, Symbol};
pub use super::tree::NonterminalId;
use super::tree::{ElidedNode, ElidedNodeId, NodeRole, NodeShape};
use crate::encoding::{Scalar, records, sections};
use crate::{AlternativeId, List, Lists, Set, Sets, Table, TokenId, Word, index_type};

index_type! {
    /// The first states are those of the entry points.
    StateId;
    ProductionId;
    /// A block at which direct code can resume.
    ResumeId;
}

sections! {
    LrTables, LrBuilder {
        states: Table<LrState>,
        state_details: Table<StateDetails>,
        /// By state, under `#[repair]` or `#[lossless]`.
        completions: Table<List<ItemCompletion>>,
        /// By token, under the same.
        insertions: Table<Insertion>,
        /// By state, under `#[lossless]` and if there is right recursion.
        tail_states: Table<TailState>,
        /// By state, under `#[lossless]`.
        item_leaves: Table<List<ItemLeaf>>,
        /// A token's column holds an [`ActionCode`], and a nonterminal's a [`StateId`].
        cells: Table<Cell>,
        /// The columns of nonterminals follow those of the tokens.
        token_count: Scalar<u32>,
        /// For each column, the most frequent target.
        default_targets: Table<StateId>,
        productions: Table<Production>,
        production_details: Table<ProductionDetails>,
        /// A rule can derive itself. Every reduction is then stored as a conflict, since only the GLR parser can end a cycle.
        is_cyclic: Scalar<bool>,
        /// By production.
        node_shapes: Table<NodeShape>,
        /// For a token and then for each production: how its event changes the key in a tree's index, as an `i32`.
        key_steps: Table<u32>,
        /// The rule of each entry point.
        entry_symbols: Table<NonterminalId>,
        /// For each stored nonterminal, where its entries in the next two tables start, and where the last ones end.
        elided_bounds: Table<usize>,
        /// The nonterminals from which elided productions lead to the stored one, sorted.
        elided_symbols: Table<NonterminalId>,
        /// The first production on each of those paths.
        elided_nodes: Table<ElidedNode>,
        lists: Lists,
        token_sets: Sets<TokenId>,
        nonterminal_sets: Sets<NonterminalId>,
    }
}

records! {
    LrState {
        row: Row,
        /// The skips, and the tokens that have an action or a `nonassoc` error. Some of them may be rejected after
        /// reductions.
        candidates: Set<TokenId>,
        /// The tokens that the state shifts to their default targets, without a cell.
        default_shifts: Option<Set<TokenId>>,
        default_action: ActionCode,
        /// True if a reduction or recovery can return to the state. Otherwise its push is elided.
        has_frame: bool,
        resume_at: Option<ResumeId>,
    }

    StateDetails {
        calling_items: List<CallingItem>,
        expectation: ExpectationId,
        /// The tokens on which precedence has removed a reduction.
        overridden_reductions: Option<Set<TokenId>>,
        /// For `#[ordered]`: the first token or rule between the last frame and this state.
        first_since_frame: Option<Symbol>,
        /// The left side of the kernel items, if all have the same, and the dot after their first symbol.
        started_nonterminal: Option<NonterminalId>,
        /// The production of the only kernel item, if that is complete.
        sole_reduction: Option<ProductionId>,
    }

    /// A kernel item whose dot is before a nonterminal.
    CallingItem {
        /// The number of frames above that of the state where the item began.
        pop_count: usize,
        lhs: NonterminalId,
        /// The callees whose reduction can complete the item.
        tail_calls: Set<NonterminalId>,
    }

    /// The shortest token sequence that completes a kernel item.
    ItemCompletion {
        /// The number of frames above that of the state where the item began.
        pop_count: usize,
        /// `None` if the input may then end.
        lhs: Option<NonterminalId>,
        tokens: List<TokenId>,
    }

    /// Which leaf of the grammar the symbol before the dot of a kernel item is. If that symbol is the helper of a list, it
    /// stands for the first leaf of that list. Leaves are numbered in the order of the `Child` instructions of a program.
    ItemLeaf {
        /// The leaf's number in `alternative`, or else in `list`.
        leaf_index: usize,
        alternative: Option<AlternativeId>,
        /// The helper that the item's production belongs to. Several alternatives may share it.
        list: Option<NonterminalId>,
        /// The number of frames between that of the state where the item began and the item's own state.
        pop_count: usize,
    }

    /// A token, as a repair would insert it.
    Insertion {
        /// The tokens that can follow it, also after empty ones. `None` if its update may change how they are lexed.
        followers: Option<Set<TokenId>>,
        /// The first of the operators or operands that have the same neighbors. Where one repairs an error, all would.
        equivalent: Option<TokenId>,
        /// For a literal operand, a pattern token that is valid wherever it is.
        pattern_operand: Option<TokenId>,
    }

    /// The role of a state in a right-recursive chain.
    TailState {
        /// The left sides of its kernel items. Empty unless all have the same origin, and each may continue with a tail
        /// call.
        open: List<NonterminalId>,
        /// The number of frames above that of the state where the item began.
        pop_count: usize,
        /// The right-recursive production, if its reduction is the only action.
        sole_reduction: Option<ProductionId>,
    }

    Production {
        /// The number of frames that the reduction pops. It excludes the states whose push is elided.
        pop_count: usize,
        lhs: NonterminalId,
        reducer: Option<ReducerId>,
        traits: ProductionTraits,
    }

    ProductionDetails {
        len: usize,
        /// The alternative that it completes; `None` for a helper.
        alternative: Option<AlternativeId>,
        /// The alternative that it is all or part of. For a list, one of those that share it.
        owner: Option<AlternativeId>,
        /// If deferred, its tokens and rules.
        children: List<Symbol>,
    }
}

/// The flags of a production. They share one word, so that a `Production` has four words and is indexed by a shift.
#[derive(Clone, Copy)]
pub struct ProductionTraits {
    /// The production completes an alternative, and so adds to the height of a tree.
    pub is_rule: bool,
    /// The production is part of a deferred alternative, whose branch trace is computed at run time.
    pub is_deferred: bool,
    /// The production completes an alternative, but changes only the state: no frame lies between its children, and it
    /// has no reducer.
    pub is_transparent: bool,
    /// The production is a unit production that is never logged. Tree cursors restore its node.
    pub is_elided: bool,
}

impl Word for ProductionTraits {
    #[inline(always)]
    fn from_word(word: u32) -> ProductionTraits {
        ProductionTraits {
            is_rule: word & 1 != 0,
            is_deferred: word & 2 != 0,
            is_transparent: word & 4 != 0,
            is_elided: word & 8 != 0,
        }
    }

    fn to_word(self) -> u32 {
        u32::from(self.is_rule)
            | u32::from(self.is_deferred) << 1
            | u32::from(self.is_transparent) << 2
            | u32::from(self.is_elided) << 3
    }
}

/// A decoded entry of the action table.
#[derive(Clone, Copy)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
    Error,
    /// An error that `nonassoc` has created.
    NonassocError,
    Conflict(List<ActionCode>),
}

/// An [`Action`] in one word: an operand, and a kind in the two lowest bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ActionCode(u32);

const OTHER: u32 = 0;
const SHIFT: u32 = 1;
const REDUCE: u32 = 2;
const CONFLICT: u32 = 3;

impl ActionCode {
    #[inline(always)]
    pub fn new(action: Action) -> ActionCode {
        ActionCode(match action {
            Action::Shift(target) => target.0 << 2 | SHIFT,
            Action::Reduce(production) => production.0 << 2 | REDUCE,
            Action::Conflict(actions) => actions.to_word() << 2 | CONFLICT,
            Action::Error => OTHER,
            Action::NonassocError => 1 << 2 | OTHER,
            Action::Accept => 2 << 2 | OTHER,
        })
    }

    #[inline(always)]
    pub fn action(self) -> Action {
        match (self.0 & 3, self.0 >> 2) {
            (SHIFT, target) => Action::Shift(StateId(target)),
            (REDUCE, production) => Action::Reduce(ProductionId(production)),
            (CONFLICT, actions) => Action::Conflict(List::from_word(actions)),
            (_, 0) => Action::Error,
            (_, 1) => Action::NonassocError,
            _ => Action::Accept,
        }
    }

    /// Returns the target of a shift. For the two frequent actions, a test each predicts better than the jump table of
    /// [`ActionCode::action`].
    #[inline(always)]
    pub fn as_shift(self) -> Option<StateId> {
        if self.0 & 3 == SHIFT { Some(StateId(self.0 >> 2)) } else { None }
    }

    #[inline(always)]
    pub fn as_reduction(self) -> Option<ProductionId> {
        if self.0 & 3 == REDUCE { Some(ProductionId(self.0 >> 2)) } else { None }
    }
}

impl Word for ActionCode {
    #[inline(always)]
    fn from_word(word: u32) -> ActionCode {
        ActionCode(word)
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        self.0
    }
}

impl LrTables {
    /// Returns the action of `state` on `token`. A token without an action may get the default reduction instead of an
    /// error, but is never shifted afterwards.
    #[inline(always)]
    pub fn action(&self, state: LrState, token: TokenId) -> ActionCode {
        let (has_cell, code) = self.cells.look_up(state.row, token.0);
        if let Some(defaults) = state.default_shifts
            && !has_cell
            && self.token_sets.has(defaults, token)
        {
            return ActionCode::new(Action::Shift(self.default_targets.get(token.index())));
        }
        core::hint::select_unpredictable(has_cell, ActionCode(code), state.default_action)
    }

    #[inline(always)]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        let column = self.token_count.get() + nonterminal.0;
        let (has_cell, target) = self.cells.look_up(self.states.get(state.index()).row, column);
        core::hint::select_unpredictable(has_cell, StateId(target), self.default_targets.get(column as usize))
    }

    #[inline(always)]
    pub fn node_shape(&self, production: ProductionId) -> NodeShape {
        self.node_shapes.get(production.index())
    }

    /// Returns the outermost rule on the path of elided productions from `expected` down to `stored`, if there is one.
    #[inline(always)]
    pub fn find_elided_node(&self, expected: NonterminalId, stored: NonterminalId) -> Option<ElidedNodeId> {
        if expected == stored { None } else { self.search_elided_nodes(expected, stored) }
    }

    fn search_elided_nodes(&self, expected: NonterminalId, stored: NonterminalId) -> Option<ElidedNodeId> {
        let (start, end) = (self.elided_bounds.get(stored.index()), self.elided_bounds.get(stored.index() + 1));
        let index =
            start + self.elided_symbols.part::<NonterminalId>(start, end - start).rank(expected).checked_sub(1)?;
        let node = self.elided_nodes.get(index);
        if matches!(node.role, NodeRole::Rule(_)) { Some(ElidedNodeId(index as u32)) } else { node.child }
    }
}
