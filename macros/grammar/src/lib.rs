//! The front of Boxwood's compiler: from a macro's tokens to a checked grammar. It has no stable API.

extern crate proc_macro;

pub mod base;
pub mod diagnostic;
pub mod grammar;
pub mod report;
pub mod rust;
pub mod syntax;
