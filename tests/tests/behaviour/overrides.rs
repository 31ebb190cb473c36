//! `#[override]` and `|=`.

#![deny(warnings)]

boxwood::rules! {
    base;
    skip " ";
    token NUM -> i32 = text:r"[0-9]+" { text.parse()? };
    token NAME -> i32 = r"[0-9a-z]+" { -1 };
    precedence { left "+"; left "*"; }
    pub expr -> i32 = a:expr "+" b:expr { a + b } | a:expr "*" b:expr { a * b } | atom;
    atom -> i32 = NUM | NAME | wrapped<expr>;
    wrapped<X> -> X = "(" X ")";
}

boxwood::rules! {
    pub(crate) hexadecimal;
    include base;
    #[override]
    token NUM -> i32 = text:r"[0-9][0-9a-f]*" { i32::from_str_radix(text, 16)? };
    atom |= "#" { 100 };
}

// It extends a part that it does not include.
boxwood::rules! {
    pub(crate) brackets;
    wrapped<X> |= "[" X "]";
    atom |= #[cfg(false)] "never" { 0 };
}

mod layers {
    each_engine! {
        grammar! {
            mod g;
            expr |= a:expr "-" b:expr { a - b };
            include crate::overrides::hexadecimal;
            include crate::overrides::brackets;
            #[override]
            skip r"[ _]";
            #[override]
            precedence { left "*"; left "+" "-"; }
        }

        #[test]
        fn each_layer_replaces_or_extends_the_ones_that_it_includes() {
            assert_eq!(g::expr("2 *_[3 + 4] - (1)").unwrap(), 12);
            assert_eq!(g::expr("#").unwrap(), 100);
        }

        #[test]
        fn an_overriding_token_keeps_the_priority_of_the_original() {
            assert_eq!((g::expr("1f").unwrap(), g::expr("1g").unwrap()), (31, -1));
        }
    }
}

boxwood::grammar! {
    mod replaced;
    include hexadecimal;
    #[override]
    token NUM -> i32 = r"[0-9]+" { 7 };
    #[override]
    atom -> i32 = NUM;
    atom |= "?" { 0 };
}

#[test]
fn an_override_replaces_earlier_overrides_and_extensions() {
    assert_eq!(replaced::expr("1 + ?").unwrap(), 7);
    assert_eq!(replaced::expr("#").unwrap_err().expected(), ["\"?\"", "NUM"]);
}
