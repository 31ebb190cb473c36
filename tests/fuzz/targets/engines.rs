//! On any text, all engines give the same value, the same tree and the same error.

#![no_main]

use boxwood::Error;
use example_lua::parser::{gll, lua};
use std::fmt::Debug;

fn find_comment_end(_: &str, rest: &str) -> Option<usize> {
    rest.find("*)").map(|offset| offset + 2)
}

macro_rules! define_grammar {
    ($name:ident $(#[$($attribute:tt)*])*) => {
        boxwood::grammar! {
            $(#[$($attribute)*])*
            #[ignore_case]
            mod $name;
            skip r"\s+";
            skip r"--[^\n]*";
            #[extend(find_comment_end)]
            skip "(*";
            #[reserve_keywords(except "then")]
            token NAME = r"\p{XID_Start}\w*";
            token NUMBER -> u8 = text:r"[0-9]+(\.[0-9]+)?" { text.split('.').next().unwrap_or_default().parse()? };
            #[no_skip]
            token TEXT = r"[^'{]+";
            precedence { right "=>" "then" "else"; nonassoc "<" ">"; right ".."; left "+" ">>"; left "*" "."; }

            pub all -> Vec<String> = line ** ";";
            line -> String = #[prefer] a:ty "*" b:NAME { format!("{a} ptr {b}") } | e;
            ty -> String = at:@span NAME inner:("<" ty ++ "," ">")? { format!("{at:?}{inner:?}") };
            e -> String
                = a:e op:("<" | ">" | ".." | "+" | ">>" | "*" | ".") b:e { format!("({a}{op}{b})") }
                | "if" a:e "then" b:e c:("else" e)? { format!("if({a},{b},{c:?})") }
                | "(" names:NAME ** "," ")" "=>" body:e { format!("{names:?}=>{body}") }
                | "(" parts:e ** "," ","? ")" { format!("{parts:?}") }
                | "'" parts:part* "'" text:@text { format!("{parts:?}{text}") }
                | number:NUMBER { number.to_string() }
                | name:NAME { name.to_owned() };
            part -> String = text:TEXT { text.to_owned() } | "{" e "}";
        }
    };
}

define_grammar!(direct #[engine(gll)] #[codegen(direct)]);
define_grammar!(table #[engine(gll)] #[codegen(table)]);
define_grammar!(earley #[engine(earley)]);

/// Formats the parts of `result` on which all engines must agree, and checks that an error renders.
fn describe_result<T: Debug>(result: &Result<T, Error>, text: &str) -> String {
    match result {
        Ok(value) => format!("{value:?}"),
        Err(error) => {
            assert!(text.get(error.span()).is_some() && error.render("input", text).lines().count() == 5);
            format!("{:?} {:?} {:?} {:?}", error.kind(), error.span(), error.line_column(), error.expected())
        }
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let expected = describe_result(&earley::all(text), text);
    assert_eq!(describe_result(&direct::all(text), text), expected);
    assert_eq!(describe_result(&table::all(text), text), expected);
    assert_eq!(describe_result(&direct::all::tree(text), text), describe_result(&earley::all::tree(text), text));

    let chunk = lua::chunk(text);
    let expected = describe_result(&chunk, text);
    assert_eq!(describe_result(&gll::chunk(text), text), expected);
    let tree = gll::chunk::tree(text);
    assert_eq!(describe_result(&tree, text), describe_result(&lua::chunk::tree(text), text));
    assert_eq!(describe_result(&tree.and_then(|tree| gll::chunk::value(&tree)), text), expected);
    let (value, errors) = lua::chunk::recover(text);
    assert_eq!(describe_result(&errors.into_iter().next().map_or_else(|| Ok(value.unwrap()), Err), text), expected);
});
