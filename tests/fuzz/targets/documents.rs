//! Any text has a well-formed document, and repairs that leave no error.

#![no_main]

#[path = "../../src/documents.rs"]
#[allow(dead_code, reason = "the other target has the other checks")]
mod documents;

use documents::{check_document, check_errors};
use example_lua::parser::{gll, lua};
use example_python::parser::python;

boxwood::grammar! {
    #[engine(earley)]
    #[repair]
    #[lossless]
    mod ambiguous;
    skip r"\s+";
    skip COMMENT = r"\(\*(?s:.)*?\*\)";
    #[overlap]
    token NAME = r"\p{XID_Start}\w*";
    #[no_skip]
    token TEXT = r"[^'{]+";
    #[when(|m| m.skipped().contains('\n'))]
    token LINE_END = ();
    precedence { nonassoc "<" ">"; left "+" ">>"; }

    pub all -> usize = lines:line ** (";" | LINE_END) { lines.len() };
    line = #[prefer] kind:ty "*" name:NAME { _ = (kind, name) } | e;
    ty = NAME ("<" ty ++ "," ">")?;
    e = e ("<" | ">" | "+" | ">>") e | NAME "*" NAME | "if" e "then" e ("else" e)? "end" | "(" e ** "," ")" | "'" part* "'" | NAME;
    part = TEXT | "{" e "}";
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let document = lua::chunk::document(text);
    check_document(&document, &|text| lua::chunk::tree(text));
    assert_eq!(document.root().to_string(), gll::chunk::document(text).root().to_string());
    check_errors(text, &lua::chunk::recover(text).1, &|text| lua::chunk::tree(text));

    let document = python::file::document(text);
    let tree: &dyn Fn(&str) -> Result<boxwood::Tree<'_>, _> = &|text| python::file::tree(text);
    check_document(&document, tree);
    check_errors(text, &example_python::parser::errors(text), tree);
    document.expected_at(text.len() / 2);

    check_document(&ambiguous::all::document(text), &|text| ambiguous::all::tree(text));
    check_errors(text, &ambiguous::all::recover(text).1, &|text| ambiguous::all::tree(text));
});
