//! The runtime of Boxwood. It does not depend on the macros, so the two build side by side. Use it through `boxwood`.

#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod document;
mod error;
mod forest;
mod graph;
mod lexer;
mod tree;

// Plumbing: what these make `pub` is reachable only through `__private`.
#[doc(hidden)]
mod actions;
#[doc(hidden)]
mod content;
#[doc(hidden)]
mod general;
#[doc(hidden)]
mod grammar;
mod hash;
#[doc(hidden)]
mod input;
#[doc(hidden)]
mod lcfrs;
#[doc(hidden)]
mod limits;
#[doc(hidden)]
mod log;
#[doc(hidden)]
mod lr;
#[doc(hidden)]
mod repair;
#[doc(hidden)]
mod source;
#[doc(hidden)]
mod stream;
#[doc(hidden)]
mod trace;

pub use document::views::ViewChildren;
pub use document::{Document, ExpectedItem, SyntaxNode};
pub use error::{Edit, Error, ErrorKind, fail_at};
pub use forest::{Count, Forest, ForestNode, Reading};
pub use graph::{Graph, Path, PathIndex};
pub use lexer::Match;
pub use tree::{Node, Tree};

/// What generated code needs. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::actions::batch::{ActionResult, Batch, Command, Failure, failure};
    pub use crate::actions::heights::Heights;
    pub use crate::actions::stacks::*;
    pub use crate::content::{Content, Encoding};
    pub use crate::document::{document, evaluate, views};
    pub use crate::error::{ActionError, Escaped, Quoted};
    pub use crate::forest::escape_dot_label;
    pub use crate::grammar::Grammar;
    pub use crate::input::{
        Input, MatchSink, Peeked, PrefixParser, Progress, Replay, Text, TokenItem, Tokens, TypedTokenItem,
        may_end_line, parse_prefix,
    };
    pub use crate::lexer::wide::*;
    pub use crate::lexer::{
        AnyContext, Context, Hooked, Hooks, Indented, IndentedState, LexerState, Lexing, TracingContext, after_token,
    };
    pub use crate::limits::Limits;
    pub use crate::repair::repair;
    pub use crate::stream::Stream;
    pub use crate::trace::{Notation, trace_lcfrs, trace_lr};
    pub use crate::{Document, Error, Forest, Graph, Match, PathIndex, SyntaxNode, Tree, ViewChildren};
    pub use alloc::{boxed::Box, string::String, vec::Vec};
    pub use core::cell::Cell;
    pub use core::iter::{IntoIterator, Iterator};
    pub use core::marker::PhantomData;
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u32, usize};
    pub use core::result::Result::{self, Err, Ok};
    #[cfg(feature = "std")]
    pub use std::io;

    pub mod ast {
        pub use crate::actions::builders::*;
    }

    pub mod general {
        pub use crate::actions::evaluate::{evaluate_tree, text_of};
        pub use crate::forest::{evaluate_forest, only_tree};
        pub use crate::general::*;
        pub use crate::graph::{forest_of_labels, index, reachable};
    }

    pub mod lcfrs {
        pub use crate::lcfrs::*;
    }

    pub mod lr {
        pub use crate::lr::*;
    }
}
