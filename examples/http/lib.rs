//! A parser for HTTP/1.1 requests. `parser` has the grammar, and `request` the message framing.

pub mod parser;
pub mod request;
