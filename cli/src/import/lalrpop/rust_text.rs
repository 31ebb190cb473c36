//! Adapts the Rust code and the attributes of a LALRPOP grammar to the output.

use crate::import::code::replace_words;

/// Adds a `super` to each path that starts with one, since the grammar's module is inside the output file's.
pub fn qualify_paths(code: &str) -> String {
    replace_words(code, |word, offset| {
        (word == "super" && !code[..offset].ends_with("::")).then(|| "super::super".to_owned())
    })
}

pub fn list_cfg_attributes(attributes: &[String]) -> Vec<String> {
    attributes.iter().filter(|attribute| attribute.starts_with("cfg")).cloned().collect()
}
