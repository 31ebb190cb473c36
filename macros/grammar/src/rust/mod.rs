//! Handles the Rust code inside a grammar. `syn` parses types and generics. Actions and other code stay token streams,
//! so that an editor can complete them while they are incomplete.

mod code;
mod fragments;
mod generics;
mod names;
mod syn_bridge;
mod tokens;
mod types;

pub use code::{CodeUsage, from_child_module, qualify_name, substitute, without_lifetimes};
pub use fragments::parenthesise_fragments;
pub use generics::{Generic, Generics};
pub use names::{escape_keyword, to_snake_case, to_type_name};
pub use syn_bridge::{MAX_TYPE_NESTING, nests_too_deeply, parse_syn, parse_type_prefix, print_syn, resolve_fragments};
pub use tokens::{
    byte_string, cannot_be_raw, generated_block, generated_span, ident, is_punct, lex_code, map_spans, mark_generated,
    regroup, relocate, unraw,
};
pub use types::{
    Walk, edit_type, first_segment, is_unit, last_segment, name_elided_lifetimes, substitute_in_type, walk_type,
    without_parentheses,
};
