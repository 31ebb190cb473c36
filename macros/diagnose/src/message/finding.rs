//! The result of analysing one cause of conflicts, from which its message is written.

use crate::causes::ConflictCause;
use crate::fix::{Fix, GrammarChange};
use crate::grammar::{AlternativeId, EngineKind};
use crate::search::counterexample::Counterexample;

/// What the search for a counterexample has established about a conflict.
pub enum Classification {
    /// One input has two derivations.
    Ambiguous(Counterexample),
    /// No input has two derivations that diverge at the conflict.
    NeedsLookahead(Option<Counterexample>),
    /// The search for an ambiguity reached its limit.
    Undecided(Option<Counterexample>),
    /// The grammar's engine is too weak. This is the weakest engine that accepts the grammar.
    NeedsEngine(EngineKind, Option<Counterexample>),
}

impl Classification {
    pub fn example(&self) -> Option<&Counterexample> {
        match self {
            Classification::Ambiguous(example) => Some(example),
            Classification::NeedsLookahead(it) | Classification::Undecided(it) | Classification::NeedsEngine(_, it) => {
                it.as_ref()
            }
        }
    }
}

/// The content of one error.
pub struct Finding {
    pub cause: ConflictCause,
    pub classification: Classification,
    pub fix: Option<Fix>,
    /// For a conflict between overlapping tokens: a phrase that names the tokens and a text that is both.
    pub tie: Option<String>,
}

impl Finding {
    /// Whether the fixes of `self` and `other` both put a `#[prec]` on the same alternative.
    pub fn has_incompatible_fix(&self, other: &Finding) -> bool {
        self.prec_attributes().iter().any(|ours| other.prec_attributes().iter().any(|theirs| ours.0 == theirs.0))
    }

    fn prec_attributes(&self) -> &[(AlternativeId, String)] {
        match self.fix.as_ref().map(|fix| &fix.change) {
            Some(GrammarChange::Precedence(precedence, _)) => &precedence.prec_attributes,
            _ => &[],
        }
    }
}
