//! After any edits, a document equals a new one of its text.

#![no_main]

#[path = "../../src/documents.rs"]
#[allow(dead_code, reason = "the other target has the other checks")]
mod documents;

use boxwood::Document;
use example_lua::parser::{gll, lua};
use example_python::parser::python;

const LUA: &str = "function f(a, b)\n  if a then -- Why.\n    b = {1, 'two', [[3]]}\n  end\n  return g(a)[b]\nend\n";
const PYTHON: &str = "def f(a, b):\n    if a:  # Why.\n        b = [1, 'two',\n  '''3''']\n    return g(a)[b]\n\n";

/// Applies `script` to 40 copies of `unit`. An edit is two bytes of offset, one of deleted length, and the text up to 0xff.
fn apply_edits<K>(unit: &str, script: &[u8], new_document: &dyn Fn(&str) -> Document<K>) {
    let mut document = new_document(&unit.repeat(40));
    for edit in script.split(|&byte| byte == 0xff).take(6) {
        let [high, low, len, text @ ..] = edit else { continue };
        let start = usize::from(u16::from_be_bytes([*high, *low])) % (document.text().len() + 1);
        let range = start..document.text().len().min(start + usize::from(*len) % 64);
        if document.text().get(range.clone()).is_some() {
            documents::check_edit(&mut document, range, &String::from_utf8_lossy(text), new_document);
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, script @ ..] = data else { return };
    match choice % 3 {
        0 => apply_edits(LUA, script, &|text| lua::chunk::document(text)),
        1 => apply_edits(LUA, script, &|text| gll::chunk::document(text)),
        _ => apply_edits(PYTHON, script, &|text| python::file::document(text)),
    }
});
