//! Generated code in a strict crate: without `std`, with Boxwood under another name, and with many lints on.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, rust_2018_idioms, unreachable_pub, unused_qualifications)]
#![warn(clippy::pedantic)]

extern crate alloc;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

/// `std` has a panic handler too, so this crate fails to build if any dependency links `std`.
#[cfg(not(test))]
#[panic_handler]
fn handle_panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// A derived tree.
#[derive(Debug, PartialEq, renamed::Ast)]
pub enum Expr {
    /// A sum.
    Add(Box<Expr>, Box<Expr>),
    /// A number.
    Number(#[ast(parse)] u8),
    /// A call.
    Call {
        /// The function.
        name: String,
        /// The arguments.
        arguments: Vec<Expr>,
        /// The span of the call.
        #[ast(span)]
        span: Range<usize>,
    },
}

macro_rules! language {
    ($name:ident $(#[$($attribute:tt)*])*) => {
        renamed::grammar! {
            /// A language.
            $(#[$($attribute)*])*
            pub mod $name<'a, T: Copy>(count: &mut usize, marker: &'a T);

            skip " ";
            token NAME = r"[a-z]+";
            precedence { left "+"; }

            pub expr -> Expr
                = expr "+" expr => Add
                | r"[0-9]+" => Number
                | name:NAME "(" arguments:expr ** "," ")" => Call;

            /// A declared type.
            #[derive(Debug)]
            pub binding -> struct Binding = "let" name:NAME value:("=" expr)? marked:marked;

            /// Another.
            #[derive(Debug)]
            pub shape -> enum Shape = /** Nothing. */ "." => Dot | /** Something. */ "[" inner:shape* "]" => Nest;

            marked -> &'a T = ";" { *count += 1; marker } | @error "!" { marker };
        }
    };
}

language!(direct #[explain]);
language!(table #[codegen(table)]);
language!(gll #[engine(gll)] #[deny_ambiguity]);
language!(earley #[engine(earley)]);

renamed::grammar! {
    /// Over tokens.
    #[tokens(Option<u8>)]
    pub mod own;
    token SOME -> u8 = Some(byte) { byte };
    token "none" = None;
    pub list -> Vec<u8> = SOME ** "none";
}

/// Inside a function, and private.
#[must_use]
pub fn is_balanced(text: &str) -> bool {
    renamed::grammar! {
        #[engine(top_down)]
        mod brackets;
        pub all = ("(" all ")")*;
    }
    brackets::all(text).is_ok()
}

#[test]
fn every_engine_parses() {
    for expr in [direct::expr, table::expr, gll::expr, earley::expr] {
        assert_eq!(
            expr("1 + 2", &mut 0, &()).unwrap(),
            Expr::Add(Box::new(Expr::Number(1)), Box::new(Expr::Number(2)))
        );
    }
    let mut count = 0;
    assert_eq!((*gll::binding("let x;", &mut count, &7).unwrap().marked, count), (7, 1));
    assert_eq!(own::list([(Some(3), 0..1)]).unwrap(), [3]);
    assert!(is_balanced("(())()") && !is_balanced("(()"));
}
