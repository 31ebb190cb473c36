//! The names on which the derive and `grammar!` must agree.

use crate::syntax::unraw;
use proc_macro2::{Ident, Span};

/// The name of the hidden function for `variant`, which is `Self` for a struct.
pub fn builder_function(variant: &Ident, span: Span) -> Ident {
    Ident::new(&format!("__ast_{}", unraw(variant)), span)
}

/// The FNV-1a hash of a label or field name, for use as a const generic argument. An unlabelled item uses 0.
pub fn name_code(name: &Ident) -> u64 {
    unraw(name).bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
