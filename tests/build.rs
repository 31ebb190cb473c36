//! Writes random grammars for `tests/generated.rs`, since direct code and actions can only be tested through rustc.

#![allow(dead_code, reason = "the tests use the rest of these modules")]

#[path = "src/actions.rs"]
mod actions;
#[path = "src/effort.rs"]
mod effort;
#[path = "src/lexers.rs"]
mod lexers;
#[path = "src/model.rs"]
mod model;
#[path = "src/random.rs"]
mod random;
#[path = "src/random_assertions.rs"]
mod random_assertions;
#[path = "src/random_inline.rs"]
mod random_inline;
#[path = "src/random_lexer.rs"]
mod random_lexer;

use actions::with_actions;
use boxwood_compiler::diagnostic::Diagnostics;
use model::{Features, Model};
use random_assertions::AssertingLexer;
use random_lexer::{RandomLexer, with_named_tokens};
use std::fmt::Write;

const ENGINES: [(&str, &str); 3] = [
    ("direct", "#[engine(gll)] #[codegen(direct)]"),
    ("table", "#[engine(gll)] #[codegen(table)]"),
    ("earley", "#[engine(earley)]"),
];

/// An `x` is any of three tokens.
const OWN_TOKENS: &str = "
    token A -> String = it @ ('a' | 'x') { it.to_string() };
    token B -> String = it @ ('b' | 'x') { it.to_string() };
    token C -> String = it @ ('c' | 'x') { it.to_string() };
    token D -> String = it @ 'd' { it.to_string() };";

/// Writes the modules `directNAME`, `tableNAME` and `earleyNAME`.
fn write_modules(code: &mut String, name: &str, attributes: &str, body: &str) {
    for (engine, own) in ENGINES {
        let header = format!("{own} {attributes} #[allow(unused)] mod {engine}{name}(log: &mut Vec<u8>);");
        _ = writeln!(code, "boxwood::grammar! {{ {header}\n{body} }}");
    }
}

/// A grammar with a random lexer, if it compiles and has LR tables for direct code.
fn with_random_lexer(seed: u64) -> Option<(&'static str, String)> {
    let (model, lexer) =
        (Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false }), RandomLexer::new(seed));
    let body = lexer.declarations() + &with_named_tokens(&lexer.with_values(with_actions(&model)));
    let source = format!("#[engine(gll)] {} mod g(log: &mut Vec<u8>); {body}", lexer.header_attributes());
    let tables = boxwood_compiler::compile_tables(source.parse().ok()?, &mut Diagnostics::default())?;
    tables.lr.map(|_| (lexer.header_attributes(), body))
}

/// Returns the grammars of `generated/inline.rs`: for each seed, one for each engine, and one without `#[inline]`.
fn generate_inline_grammars() -> String {
    let (mut code, mut list) = (String::new(), String::new());
    for seed in effort::seeds(60) {
        let body = random_inline::format_with_actions(&random_inline::generate_model(seed), seed);
        write_modules(&mut code, &seed.to_string(), "", &body);
        let header = format!("#[engine(earley)] #[allow(unused)] mod plain{seed}(log: &mut Vec<u8>);");
        _ = writeln!(code, "boxwood::grammar! {{ {header}\n{} }}", body.replace("#[inline]", ""));
        _ = write!(list, "[direct{seed}::r0, table{seed}::r0, earley{seed}::r0, plain{seed}::r0],");
    }
    format!("{code}\nconst PARSERS: &[[Parser; 4]] = &[{list}];")
}

/// Returns the constant `LEXERS`: the seed of each random lexer with assertions, and its plain function on each engine.
fn generate_assertion_grammars() -> String {
    let (mut code, mut list) = (String::new(), String::new());
    let compiles = |lexer: &AssertingLexer| {
        let source = lexer.write_grammar("", "g").parse().unwrap();
        boxwood_compiler::compile_tables(source, &mut Diagnostics::default()).is_some()
    };
    let lexers = (0..).map(|seed| (seed, AssertingLexer::new(seed))).filter(|(_, lexer)| compiles(lexer));
    for (seed, lexer) in lexers.take(effort::seeds(40).count()) {
        for (engine, attributes) in ENGINES {
            _ = writeln!(
                code,
                "boxwood::grammar! {{ {} }}",
                lexer.write_grammar(attributes, &format!("{engine}{seed}"))
            );
        }
        _ = write!(list, "({seed}, [direct{seed}::all, table{seed}::all, earley{seed}::all]),");
    }
    code + &format!("const LEXERS: &[(u64, [Parser; 3])] = &[{list}];")
}

/// Returns the grammars of `generated/stream.rs`: those of the first seeds that have no conflict, with a delimited item.
fn generate_stream_grammars() -> String {
    let item = r##"pub item -> String = "#" values:(r0 ";")* "#" at:@span text:@text { format!("{at:?} {text} {values:?}") };"##;
    let bodies = (0..).filter_map(|seed| {
        let rules = with_named_tokens(&with_actions(&Model::random(seed, Features::of_seed(seed))));
        let body = lexers::of_seed(seed).declarations() + &rules.replace("pub r0", "r0") + item;
        let source = format!("#[engine(gll)] mod g(log: &mut Vec<u8>); {body}");
        let tables = boxwood_compiler::compile_tables(source.parse().ok()?, &mut Diagnostics::default())?;
        (tables.lr.is_some() && !tables.has_conflicts).then_some((seed, body))
    });
    let (mut code, mut list) = (String::new(), String::new());
    for (seed, body) in bodies.take(effort::seeds(20).count()) {
        write_modules(&mut code, &seed.to_string(), "", &body);
        let parsers: String = ENGINES.map(|(engine, _)| format!("stream_parser!({engine}{seed}),")).concat();
        _ = write!(list, "({seed}, [{parsers}]),");
    }
    format!("{code}\nconst STREAMS: &[(u64, [StreamParser; 3])] = &[{list}];")
}

fn main() {
    println!("cargo::rerun-if-env-changed=BOXWOOD_EFFORT");
    let (mut code, mut list) = (String::new(), String::new());
    let (mut prefixes, mut on_bytes) = (String::new(), String::new());
    for seed in effort::seeds(lexers::LEXERS.len() as u64 * 4) {
        let model = Model::random(seed, Features::of_seed(seed)).with_preferences(seed);
        let body = lexers::of_seed(seed).declarations() + &with_named_tokens(&with_actions(&model));
        write_modules(&mut code, &seed.to_string(), "", &body);
        _ = write!(list, "([direct{seed}::r0, table{seed}::r0, earley{seed}::r0], earley{seed}::r0::tree),");
        _ = write!(prefixes, "[direct{seed}::r0::prefix, table{seed}::r0::prefix, earley{seed}::r0::prefix],");
        if seed % 2 == 0 {
            let body = body.replace("r\"", "r\"(?u)").replace("text.to_owned()", "String::from_utf8(text.to_vec())?");
            let header = format!("#[bytes] {} #[allow(unused)] mod bytes{seed}(log: &mut Vec<u8>);", ENGINES[0].1);
            _ = writeln!(code, "boxwood::grammar! {{ {header}\n{body} }}");
            _ = write!(on_bytes, "({seed}, bytes{seed}::r0),");
        }
    }
    _ = writeln!(code, "const WITH_FIXED_LEXERS: &[([Parser; 3], TreeParser)] = &[{list}];");
    _ = writeln!(code, "const PREFIXES: &[[PrefixParser; 3]] = &[{prefixes}];");
    _ = writeln!(code, "const ON_BYTES: &[(u64, ByteParser)] = &[{on_bytes}];");

    list.clear();
    let grammars = (0..).filter_map(|seed| Some((seed, with_random_lexer(seed)?)));
    for (seed, (attributes, body)) in grammars.take(effort::seeds(24).count()) {
        write_modules(&mut code, &format!("_{seed}"), attributes, &body);
        let parsers: String =
            ENGINES.map(|(engine, _)| format!("|text, log| {engine}_{seed}::r0(text, 0, log),")).concat();
        _ = write!(list, "({seed}, [{parsers}], |text| earley_{seed}::r0::tree(text, 0)),");
    }
    _ = writeln!(code, "const WITH_RANDOM_LEXERS: &[(u64, [Parser; 3], TreeParser)] = &[{list}];");

    list.clear();
    for seed in effort::seeds(10) {
        let model = Model::random(seed, Features::of_seed(seed)).with_preferences(seed);
        let body = OWN_TOKENS.to_owned() + &with_named_tokens(&with_actions(&model));
        write_modules(&mut code, &format!("_own{seed}"), "#[tokens(char)]", &body);
        let parsers: String =
            ENGINES.map(|(engine, _)| format!("|tokens, log| {engine}_own{seed}::r0(tokens, log),")).concat();
        _ = write!(list, "[{parsers}],");
    }
    _ = writeln!(code, "const WITH_OWN_TOKENS: &[[TokenParser; 3]] = &[{list}];");
    let output_directory = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    std::fs::write(output_directory.join("grammars.rs"), code).unwrap();
    std::fs::write(output_directory.join("stream_grammars.rs"), generate_stream_grammars()).unwrap();
    std::fs::write(output_directory.join("inline_grammars.rs"), generate_inline_grammars()).unwrap();
    std::fs::write(output_directory.join("assertion_grammars.rs"), generate_assertion_grammars()).unwrap();
}
