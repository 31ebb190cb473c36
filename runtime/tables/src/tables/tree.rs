//! The records with which a cursor turns the event log of an LR parse into the tree that users see.

use crate::encoding::records;
use crate::{AlternativeId, List, Word, index_type};

index_type! {
    ElidedNodeId;
    /// A rule, or a helper of EBNF.
    NonterminalId;
}

records! {
    /// What a production is in a tree.
    NodeShape {
        role: NodeRole,
        lhs: NonterminalId,
        /// For each symbol of the right side, its nonterminal if that has an elided production.
        expected: List<Option<NonterminalId>>,
    }

    /// An elided production on the path down to one stored nonterminal.
    ElidedNode {
        role: NodeRole,
        /// The next production on that path. `None` if the stored nonterminal comes next.
        child: Option<ElidedNodeId>,
    }
}

/// Whether a production makes a node, or which helper of EBNF it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeRole {
    /// The production completes an alternative, and so makes a node.
    Rule(AlternativeId),
    /// `list → element`
    ListStart,
    /// `list → list separator element`
    ListExtension,
    /// The rest of a right-recursive alternative. Its nonterminal stands only last in a production.
    Tail,
}

impl Word for NodeRole {
    #[inline(always)]
    fn from_word(word: u32) -> NodeRole {
        match word {
            0 => NodeRole::ListStart,
            1 => NodeRole::ListExtension,
            2 => NodeRole::Tail,
            _ => NodeRole::Rule(AlternativeId(word - 3)),
        }
    }

    fn to_word(self) -> u32 {
        match self {
            NodeRole::ListStart => 0,
            NodeRole::ListExtension => 1,
            NodeRole::Tail => 2,
            NodeRole::Rule(alternative) => alternative.0 + 3,
        }
    }
}
