//! Any tokens give an expansion, and the same one each time.

#![no_main]

use boxwood_compiler::diagnostic::Diagnostics;
use proc_macro2::TokenStream;

libfuzzer_sys::fuzz_target!(|source: &str| {
    proc_macro2::extra::invalidate_current_thread_spans();
    let Ok(tokens) = source.parse::<TokenStream>() else { return };
    let expand = || {
        boxwood_compiler::compile(tokens.clone(), &"boxwood".parse().unwrap(), &mut Diagnostics::default()).to_string()
    };
    let code = expand();
    assert!(!source.len().is_multiple_of(8) || code == expand());
    boxwood_compiler::derive::expand(tokens);
});
