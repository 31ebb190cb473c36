//! The tables of the LR driver, which every parsing function runs on.
//!
//! A *row* has one [`ActionWord`] for each [`LexemeClass`]. A token leads to the row of an LR state. A nonterminal leads
//! to a row that also stands for the elided unit reductions which follow it: for each class it has the first action that
//! is not one of them, together with the LR state that takes this action.

use super::classifier::LexemeClass;
use super::grammar::ReducerId;
use super::lr::{ProductionId, StateId};
use super::scanner::ScannerId;
use crate::encoding::{Raw, records, sections};
use crate::{Record, Table, TokenId, Word, index_type};
use alloc::vec::Vec;

index_type! {
    OperationId;
}

sections! {
    DriverTables, DriverBuilder {
        /// All rows, one after another.
        actions: Table<ActionWord>,
        /// The row after a reduction, at the index `goto_offset` of the production plus the state below it.
        gotos: Table<ActionRow>,
        /// By LR state. Only the start states and the states that a token leads to have a row here.
        states: Table<DriverState>,
        /// By production.
        productions: Table<DriverProduction>,
        operations: Table<Operation>,
    }
}

records! {
    DriverState {
        row: ActionRow,
        /// The token that leads to this state.
        token: TokenId,
        /// The reducer of `token`.
        reducer: Option<ReducerId>,
        /// False if a `#[no_skip]` token may come next, so that the lexer must not skip or classify on its own.
        may_skip: bool,
    }
    DriverProduction {
        goto_offset: usize,
        reducer: Option<ReducerId>,
    }
}

/// The position of a row in [`DriverTables::actions`]. A row that has one reduction for all classes is not stored: this word
/// then is that [`ActionWord`], which saves the driver a dependent load.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ActionRow(u32);

impl ActionRow {
    pub fn at_offset(offset: usize) -> ActionRow {
        ActionRow((offset as u32) << 2)
    }

    /// Returns `None` unless `action` is a reduction.
    pub fn of_reduction(action: ActionWord) -> Option<ActionRow> {
        matches!(action.decode(), DriverAction::Reduce { .. }).then_some(ActionRow(action.0))
    }

    /// Returns the action for all classes, if the row is not stored.
    #[inline(always)]
    pub fn as_reduction(self) -> Option<ActionWord> {
        (self.0 & 2 != 0).then_some(ActionWord(self.0))
    }

    /// Returns the index of the action for `class` in a stored row.
    #[inline(always)]
    pub fn get_index(self, class: LexemeClass) -> usize {
        (self.0 >> 2) as usize + class.index()
    }
}

impl Word for ActionRow {
    #[inline(always)]
    fn from_word(word: u32) -> ActionRow {
        ActionRow(word)
    }

    fn to_word(self) -> u32 {
        self.0
    }
}

/// An [`ActionWord`], decoded.
#[derive(Clone, Copy)]
pub enum DriverAction {
    /// Shifts a token that has text and no hook. The acting state is pushed first if it `has_frame`.
    Shift { target: StateId, has_frame: bool },
    /// Reduces a production that is neither empty nor elided. `pop_count` excludes the acting state, which is never pushed.
    Reduce { production: ProductionId, pop_count: u8 },
    /// Any other action.
    Operate(OperationId),
}

/// A [`DriverAction`] in one word.
///
/// ```text
///           31          17 16           2   1           0
/// Shift    | target       | acting state | has_frame | 1 |
/// Operate  | operation    | acting state | 0         | 0 |
/// Reduce   | production (22)  | pops (8) | 1         | 0 |
/// ```
///
/// The acting state is stored only in the rows of nonterminals. In the row of a token it is the state of that row, and
/// is left 0 so that states can share the row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ActionWord(u32);

const INDEX_BITS: u32 = 15;
/// The number of states, and of operations, that an [`ActionWord`] can refer to.
pub const MAX_INDEX_COUNT: usize = 1 << INDEX_BITS;
pub const MAX_PRODUCTION_COUNT: usize = 1 << 22;

impl ActionWord {
    pub fn new(action: DriverAction) -> ActionWord {
        ActionWord(match action {
            DriverAction::Shift { target, has_frame } => target.0 << (2 + INDEX_BITS) | u32::from(has_frame) << 1 | 1,
            DriverAction::Reduce { production, pop_count } => production.0 << 10 | u32::from(pop_count) << 2 | 2,
            DriverAction::Operate(operation) => operation.0 << (2 + INDEX_BITS),
        })
    }

    #[inline(always)]
    pub fn decode(self) -> DriverAction {
        if self.0 & 1 != 0 {
            DriverAction::Shift { target: StateId(self.0 >> (2 + INDEX_BITS)), has_frame: self.0 & 2 != 0 }
        } else if self.0 & 2 != 0 {
            let (production, pop_count) = self.decode_reduction();
            DriverAction::Reduce { production, pop_count }
        } else {
            DriverAction::Operate(OperationId(self.0 >> (2 + INDEX_BITS)))
        }
    }

    /// Returns the `production` and the `pop_count` of a reduction.
    #[inline(always)]
    pub fn decode_reduction(self) -> (ProductionId, u8) {
        (ProductionId(self.0 >> 10), (self.0 >> 2) as u8)
    }

    /// Returns the acting state. `row_state` is the state of a token's row, and 0 in a nonterminal's row.
    #[inline(always)]
    pub fn get_state(self, row_state: StateId) -> StateId {
        StateId(((self.0 >> 2) % MAX_INDEX_COUNT as u32) | row_state.0)
    }

    /// Stores the acting state, unless this is a reduction, which does not need it.
    #[inline(always)]
    #[must_use]
    pub fn with_state(self, state: StateId) -> ActionWord {
        if self.0 & 3 == 2 { self } else { ActionWord(self.0 | state.0 << 2) }
    }
}

impl Word for ActionWord {
    #[inline(always)]
    fn from_word(word: u32) -> ActionWord {
        ActionWord(word)
    }

    #[inline(always)]
    fn to_word(self) -> u32 {
        self.0
    }
}

/// An action that is too rare or too large for an [`ActionWord`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Leaves the token to the interpreter: at an error, a conflict, or a token selection that needs the whole stack.
    FallBack,
    Accept,
    /// Shifts a token that is empty or has a hook, or any token under an explicit `height` limit.
    Shift(StateId),
    /// Reduces an empty or elided production, or any production under an explicit `height` limit.
    Reduce(ProductionId),
    /// Reduces the last production of a deferred alternative, and then all its other productions.
    ReduceDeferred(ProductionId),
    Skip(TokenId),
    /// Classifies the lookahead with a scanner for this state. It reads a bounded number of bytes unless the state
    /// `is_expecting` each context-dependent token that the scanner looks for.
    Scan {
        scanner: ScannerId,
        is_expecting: bool,
    },
    /// Replaces the class of the lookahead by one that also records the results of the predicates evaluated so far.
    Reclassify(LexemeClass),
    /// Continues with one of two actions of the same state.
    Branch {
        predicate: Predicate,
        token: TokenId,
        if_true: ActionWord,
        if_false: ActionWord,
    },
}

/// A condition on a token that only run time can evaluate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Predicate {
    /// The token's guard holds for the lookahead's text.
    Guard,
    /// The guard of the empty token holds before the lookahead.
    EmptyGuard,
    /// The token would be shifted, after the reductions that the stack allows.
    CanShift,
    /// The text before the lookahead satisfies the token's `#[adjacent]` or `#[spaced]`.
    Spacing,
    /// A token of `#[indentation]` matches.
    Indentation,
}

const PREDICATES: [Predicate; 5] =
    [Predicate::Guard, Predicate::EmptyGuard, Predicate::CanShift, Predicate::Spacing, Predicate::Indentation];
const FIRST_BRANCH_TAG: u32 = 8;

impl Record for Operation {
    const LEN: usize = 4;

    #[inline(always)]
    fn read(words: &[Raw]) -> Operation {
        let word = |index: usize| u32::from_le_bytes(words[index]);
        match word(0) {
            0 => Operation::FallBack,
            1 => Operation::Accept,
            2 => Operation::Shift(StateId(word(1))),
            3 => Operation::Reduce(ProductionId(word(1))),
            4 => Operation::ReduceDeferred(ProductionId(word(1))),
            5 => Operation::Skip(TokenId(word(1))),
            6 => Operation::Scan { scanner: ScannerId(word(1)), is_expecting: word(2) != 0 },
            7 => Operation::Reclassify(LexemeClass(word(1))),
            tag => Operation::Branch {
                predicate: PREDICATES[(tag - FIRST_BRANCH_TAG) as usize],
                token: TokenId(word(1)),
                if_true: ActionWord(word(2)),
                if_false: ActionWord(word(3)),
            },
        }
    }

    fn write(self, words: &mut Vec<u32>) {
        words.extend(match self {
            Operation::FallBack => [0; 4],
            Operation::Accept => [1, 0, 0, 0],
            Operation::Shift(target) => [2, target.0, 0, 0],
            Operation::Reduce(production) => [3, production.0, 0, 0],
            Operation::ReduceDeferred(production) => [4, production.0, 0, 0],
            Operation::Skip(token) => [5, token.0, 0, 0],
            Operation::Scan { scanner, is_expecting } => [6, scanner.0, is_expecting.into(), 0],
            Operation::Reclassify(class) => [7, class.0, 0, 0],
            Operation::Branch { predicate, token, if_true, if_false } => {
                [FIRST_BRANCH_TAG + predicate as u32, token.0, if_true.0, if_false.0]
            }
        });
    }
}
