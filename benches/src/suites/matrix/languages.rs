//! The languages of the matrix, each with its source files and its fastest peer.

use super::functions::{
    Function, PEER, collect_token_spans, create_evaluate_function, list_document_functions, list_functions, time_call,
};
use crate::Outcome;
use crate::corpus::{DEBIAN, FETCHED, read_under};
use crate::suites::files::Files;
use std::alloc::Global;
use std::ops::Range;
use std::path::Path;

pub struct Language {
    pub name: &'static str,
    /// A valid text of about 100 bytes.
    pub snippet: &'static str,
    /// Source files, from which `join` makes the longer texts.
    pub units: Vec<String>,
    pub join: fn(&[&str]) -> String,
    pub find_tokens: fn(&str) -> Option<Vec<Range<usize>>>,
    pub functions: Vec<Function>,
}

pub const LANGUAGES: [fn() -> Outcome<Language>; 6] = [load_json, load_lua, load_js, load_python, load_c, load_java];

fn load_json() -> Outcome<Language> {
    use example_json::parser::json::value;
    let mut functions = list_functions!(value, [], []);
    functions.extend(list_document_functions(|text| crate::grammars::json::lossless::value::document(text)));
    functions.push(Function::new(PEER, false, |text| {
        time_call(|| serde_json::from_str::<serde_json::Value>(text), |it| it.is_ok())
    }));
    Ok(Language {
        name: "JSON",
        snippet: r#"{"id": 4711, "name": "Boxwood", "tags": ["shrub", "evergreen"], "height": 1.5, "hardy": true}"#,
        units: read_under(DEBIAN, "usr/share/iso-codes/json", &["json"])?.texts,
        join: |units| format!("[{}]", units.join(",")),
        find_tokens: |text| Some(collect_token_spans(value::tree(text).ok()?.root())),
        functions,
    })
}

fn load_lua() -> Outcome<Language> {
    use example_lua::parser::{gll, lua::chunk};
    let mut functions = list_functions!(chunk, [], []);
    functions.extend(list_document_functions(|text| chunk::document(text)));
    functions.push(create_evaluate_function!(chunk, [], []));
    functions.push(Function::new("`forest`", false, |text| time_call(|| gll::chunk::forest(text), |it| it.is_ok())));
    functions.push(create_tree_sitter_peer(tree_sitter_lua::LANGUAGE.into()));
    Ok(Language {
        name: "Lua",
        snippet: "local function sum(t)\n  local s = 0\n  for _, v in ipairs(t) do s = s + v end\n  return s\nend\n",
        units: Files::read(Path::new("/usr/share/nvim/runtime/lua"), &["lua"])?.texts,
        join: |units| units.iter().map(|unit| format!("do\n{unit}\nend\n")).collect(),
        find_tokens: |text| Some(collect_token_spans(chunk::tree(text).ok()?.root())),
        functions,
    })
}

fn load_js() -> Outcome<Language> {
    use example_js::context::{Context, Goal};
    use example_js::{early_errors::Checks, parser::js::script};
    let mut functions = list_functions!(script, [Context::new(Goal::Script)], [&mut Checks::default(), Global]);
    functions.extend(list_document_functions(|text| script::document(text, Context::new(Goal::Script))));
    functions.push(create_evaluate_function!(script, [Context::new(Goal::Script)], [&mut Checks::default(), Global]));
    functions.push(Function::new(PEER, false, |text| {
        let arena = oxc_allocator::Allocator::with_capacity(8 * text.len());
        let parse = || oxc_parser::Parser::new(&arena, text, oxc_span::SourceType::cjs()).parse();
        time_call(parse, |it| it.diagnostics.is_empty())
    }));
    Ok(Language {
        name: "JavaScript",
        snippet: "function sum(list) {\n  let total = 0;\n  for (const item of list) total += item;\n  return total;\n}\n",
        units: read_under(FETCHED, "dialects/rxjs/dist/cjs", &["js"])?.texts,
        join: |units| units.iter().map(|unit| format!("(function () {{\n{unit}\n}})();\n")).collect(),
        find_tokens: |text| Some(collect_token_spans(script::tree(text, Context::new(Goal::Script)).ok()?.root())),
        functions,
    })
}

fn load_python() -> Outcome<Language> {
    use example_python::parser::python::file;
    let mut functions = list_functions!(file, [], []);
    functions.extend(list_document_functions(|text| file::document(text)));
    functions.push(create_evaluate_function!(file, [], []));
    functions
        .push(Function::new(PEER, false, |text| time_call(|| ruff_python_parser::parse_module(text), |it| it.is_ok())));
    Ok(Language {
        name: "Python",
        snippet: "def total(items):\n    result = 0\n    for item in items:\n        result += item\n    return result\n",
        units: read_under(FETCHED, "dialects/node-gyp/gyp", &["py"])?.texts,
        join: |units| units.join("\n"),
        find_tokens: |text| Some(collect_token_spans(file::tree(text).ok()?.root())),
        functions,
    })
}

fn load_c() -> Outcome<Language> {
    use example_c::parser::c::translation_unit as unit;
    let mut functions = list_functions!(unit, [Default::default()], []);
    functions.push(Function::new(PEER, false, |text| {
        let (config, text) = (lang_c::driver::Config::with_gcc(), text.to_owned());
        time_call(|| lang_c::driver::parse_preprocessed(&config, text), |it| it.is_ok())
    }));
    Ok(Language {
        name: "C",
        snippet: "int sum(const int *items, int len) {\n  int s = 0;\n  while (len--) s += items[len];\n  return s;\n}\n",
        units: read_under(FETCHED, "c/headers", &["i"])?.texts,
        join: |units| units.join("\n"),
        find_tokens: |text| Some(collect_token_spans(unit::tree(text, Default::default()).ok()?.root())),
        functions,
    })
}

fn load_java() -> Outcome<Language> {
    use example_java::parser::java::compilation_unit as unit;
    let mut functions = list_functions!(unit, [], []);
    functions.push(Function::new("`forest`", false, |text| time_call(|| unit::forest(text), |it| it.is_ok())));
    functions.push(create_tree_sitter_peer(tree_sitter_java::LANGUAGE.into()));
    let is_header = |line: &&str| line.starts_with("package ") || line.starts_with("import ");
    let remove_header = |text: &String| Vec::from_iter(text.lines().filter(|line| !is_header(line))).join("\n");
    let texts = read_under(FETCHED, "java", &["java"])?.texts;
    Ok(Language {
        name: "Java",
        snippet: "class Sum {\n  int of(int[] items) {\n    int s = 0;\n    for (int i : items) s += i;\n    return s;\n  }\n}\n",
        units: texts.iter().rev().filter(|text| text.contains("class ")).map(remove_header).collect(),
        join: |units| units.join("\n"),
        find_tokens: |text| Some(collect_token_spans(unit::tree(text).ok()?.root())),
        functions,
    })
}

fn create_tree_sitter_peer(language: tree_sitter::Language) -> Function {
    Function::new(PEER, true, move |text| {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&language).expect("the grammar has a compatible ABI version");
        time_call(|| parser.parse(text, None), |tree| tree.is_some_and(|tree| !tree.root_node().has_error()))
    })
}
