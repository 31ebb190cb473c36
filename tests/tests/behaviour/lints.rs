//! Lint attributes act on a grammar as on ordinary Rust items. Most checks here happen when this file compiles.

#![deny(warnings, unfulfilled_lint_expectations)]

/// Generated code needs no `#[allow]`, which `forbid` would reject.
#[forbid(
    dead_code,
    unused_imports,
    unused_variables,
    unused_mut,
    unused_macros,
    unreachable_code,
    unreachable_patterns
)]
#[forbid(deprecated, non_snake_case, non_camel_case_types, unexpected_cfgs, private_bounds, private_interfaces)]
#[forbid(unused_lifetimes, clippy::single_match, clippy::unwrap_used)]
mod forbidden {
    fn parse_hex(text: &str) -> Result<u8, std::num::ParseIntError> {
        u8::from_str_radix(text, 16)
    }

    #[derive(Debug, PartialEq, boxwood::Ast)]
    enum Expr<'a> {
        Name(&'a str),
        Byte(#[ast(with = parse_hex)] u8),
        Call {
            callee: Box<Expr<'a>>,
            #[ast(default)]
            arguments: Vec<Expr<'a>>,
        },
    }

    boxwood::rules! {
        tokens;
        use std::rc::Rc;
        use crate::lints::helpers::{UNUSED, is_allowed};
        #[when(is_allowed)]
        token NAME = r"[g-z]+";
    }

    boxwood::rules! { never_included; skip " "; }

    macro_rules! check {
        ($($name:ident: $(#[$($attribute:tt)*])*;)*) => {$(
            boxwood::grammar! {
                $(#[$($attribute)*])*
                mod $name(mut count: usize, log: &mut Vec<u8>);
                include tokens;
                pub(super) expr -> Expr<'input>
                    = NAME => Name
                    | r"[0-9a-f]+" => Byte
                    | "(" callee:expr ")" => Call
                    | "!" { return Err(format!("after {count}").into()) };
                pub NeverCalled -> enum Shape = "." => Dot | "[" inner:NeverCalled "]" => Nest | "#" NAME => Named;
            }

            #[test]
            fn $name() {
                assert_eq!($name::expr("ff", 0, &mut Vec::new()), Ok(Expr::Byte(255)));
            }
        )*};
    }

    check! {
        direct: #[codegen(direct)];
        table: #[codegen(table)] #[explain] #[repair] #[lossless];
        gll: #[engine(gll)];
        earley: #[engine(earley)];
    }

    boxwood::grammar! {
        #[tokens(Option<u8>)]
        mod own_lexer;
        token SMALL -> u8 = Some(byte) if byte < 10 { byte };
        token LARGE -> u8 = Some(mut byte) { byte -= 10; byte };
        token OTHER -> u8 = _ { 0 };
        pub value -> u8 = SMALL | LARGE | OTHER;
    }

    boxwood::grammar! {
        #[engine(lcfrs)]
        mod clauses;
        pub word = "a";
    }

    #[test]
    fn own_lexer_and_lcfrs() {
        assert_eq!(own_lexer::value([(Some(12), 0..1)]), Ok(2));
        assert_eq!(clauses::word("a"), Ok(()));
    }
}

mod helpers {
    pub const UNUSED: usize = 0;

    pub fn is_allowed(found: boxwood::Match) -> bool {
        found.text().len() > UNUSED
    }
}

boxwood::grammar! {
    #[expect(unused)]
    mod unused_rule;
    pub word = "a";
    other = "b";
}

boxwood::grammar! {
    #[expect(dead_code)]
    mod unused_level;
    precedence { left "a"; }
    pub word = "a";
}

boxwood::grammar! {
    #[rustfmt::skip]
    mod attributes;
    #[deprecated(note = "use `new`")]
    pub old = new;
    #[rustfmt::skip]
    #[doc(hidden)]
    pub new = "a";
}

boxwood::grammar! {
    #[deprecated]
    mod deprecated_module;
    pub word = "a";
}

#[derive(Debug, PartialEq, boxwood::Ast)]
enum Version {
    #[deprecated]
    Old,
}

boxwood::grammar! {
    mod deprecated_variant;
    pub(super) version -> Version = "old" => Old;
}

#[test]
fn deprecation_applies_to_every_function_of_a_rule() {
    #[expect(deprecated)]
    let plain = attributes::old("a");
    #[expect(deprecated)]
    let tree = attributes::old::tree("a");
    #[expect(deprecated)]
    let in_module = deprecated_module::word("a");
    assert!(plain.is_ok() && tree.is_ok() && in_module.is_ok() && attributes::new("a").is_ok());
    assert!(deprecated_variant::version("old").is_ok());
}
