//! Imported grammars against the parsers of their own crates, on the crates' inputs and on seeded mutants of them.
#![cfg(test)]

/// Includes an imported grammar as the module `imported`, and its text as `SOURCE`.
macro_rules! include_import {
    ($file_name:literal) => {
        #[allow(warnings)]
        pub mod imported {
            include!(concat!(env!("OUT_DIR"), "/", $file_name));
            pub const SOURCE: &str = include_str!(concat!(env!("OUT_DIR"), "/", $file_name));
        }
    };
}

mod comparison;
mod lalrpop;
mod pest;

// The actions of jexl-parser name `crate::ast`.
use jexl_parser::ast;
