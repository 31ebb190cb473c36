//! `cargo check` after an edit that changes a keyword of the grammar.

use super::scratch::Scratch;
use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::random::Random;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use std::collections::BTreeSet;

const EMPTY: &str = "an empty crate";
const LUA: &str = "the Lua example";
const JS: &str = "the JavaScript example";
const TYPED_JS: &str = "the same with `#[lossless(typed)]`";
const ASCII: &str = "500 keywords, ASCII names";
const UNICODE: &str = "500 keywords, Unicode names";

/// The keywords that change.
const WORD: &str = "goto";
const JS_WORD: &str = "debugger";
const JS_PART: &str = "src/parser/statements.rs";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (lua, js) = (Scratch::copy_example("lua")?, Scratch::copy_example("js")?);
    let (lua_text, js_text) = (lua.read("src/parser.rs")?, js.read(JS_PART)?);
    let typed_js = Scratch::copy_example_as("js", "js-typed")?;
    let header = typed_js.read("src/parser.rs")?;
    let (before, after) = header.split_once("#[lossless]").ok_or("the JavaScript example has no `#[lossless]`")?;
    typed_js.write("src/parser.rs", &format!("{before}#[lossless(typed)]{after}"))?;
    let crates = [
        (EMPTY, Scratch::new("empty", "")?, "src/main.rs", format!("fn main() {{ print!({WORD:?}); }}")),
        (LUA, lua, "src/parser.rs", lua_text),
        (JS, js, JS_PART, js_text.clone()),
        (TYPED_JS, typed_js, JS_PART, js_text),
        (ASCII, Scratch::with_boxwood("lexer-ascii")?, "src/main.rs", lexer("[A-Za-z][A-Za-z0-9_]*")),
        (UNICODE, Scratch::with_boxwood("lexer-unicode")?, "src/main.rs", lexer(r"\p{XID_Start}\p{XID_Continue}*")),
    ];
    let mut benchmark = Benchmark::new("`cargo check` after an edit");
    for (name, scratch, path, text) in &crates {
        let check = move || scratch.check_after_edit(path, text, if *path == JS_PART { JS_WORD } else { WORD });
        // The first check builds the dependencies, and fails if the crate does not compile.
        benchmark.add_self_timed(name, check, move || check().map(|_| true));
    }
    let times = benchmark.run(settings)?;
    super::tabulate(&times, EMPTY, report);
    report.target("check of the Lua example / an empty crate", times.ratio(LUA, EMPTY), Bound::AtMost(10.0));
    report.target("check of the JavaScript example / an empty crate", times.ratio(JS, EMPTY), Bound::AtMost(10.0));
    report.target(
        "check of JavaScript with typed views / without",
        times.ratio(TYPED_JS, JS),
        Bound::AtMost(4.0 / 3.0),
    );
    report.target("check of the Unicode lexer / the ASCII one", times.ratio(UNICODE, ASCII), Bound::AtMost(2.0));
    Ok(())
}

fn lexer(name_pattern: &str) -> String {
    let (mut random, mut keywords) = (Random(1), BTreeSet::from([format!("{WORD:?}")]));
    while keywords.len() < 500 {
        keywords.insert(format!("{:?}", random.word(2..=12)));
    }
    format!(
        r#"boxwood::grammar! {{
    #[ignore_case]
    mod lexer;
    skip r"[ \t\r\n]+";
    token NAME = r"{name_pattern}";
    pub names -> usize = words:word* {{ words.iter().sum() }};
    word -> usize = NAME {{ 1 }} | keyword {{ 0 }};
    keyword = {};
}}

fn main() {{
    print!("{{:?}}", lexer::names("a name"));
}}
"#,
        Vec::from_iter(keywords).join("\n        | ")
    )
}
