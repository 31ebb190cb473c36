//! Builds the lexer: one DFA for all tokens and skips, and its specialisations for the fast path.
//!
//! `nfa`, `alphabet`, `subsets` and `dfa` compile the patterns, `assertions` compiles their lookahead and anchors, and `roles`
//! classifies the tokens. `decision` specialises the DFA to one parser state, as a `decision_graph`, and gets the `outcome` of
//! each set of matches from `selector`.

mod alphabet;
mod assertions;
mod decision;
mod decision_graph;
mod dfa;
mod hypothesis;
mod nfa;
mod outcome;
mod roles;
mod selector;
mod subsets;
mod too_large;
mod union;

pub use alphabet::{Alphabet, ClassId, word_bounds};
pub use assertions::{AssertionStateId, CharKind};
pub use decision::decide;
pub use decision_graph::{Decision, DecisionId, DecisionTarget};
pub use dfa::{Dfa, DfaState};
pub use nfa::AssertionId;
pub use outcome::{
    ExitId, MatchSet, MatchSetId, RankedMatch, RuntimeQuery, ScanOutcome, ScanPurpose, SelectionContext, StateAction,
    Test,
};
pub use roles::{FreeText, shadowing_tokens, token_traits, word_patterns};
pub use selector::StaticSelector;
pub use subsets::DfaStateId;
pub use union::union;
