//! Context-free path queries.

pub mod queries;
