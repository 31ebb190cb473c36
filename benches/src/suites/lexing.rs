//! Lookahead, `#[adjacent]` and `#[nested]`, each beside the grammar that says the same with a plain pattern or a hook.

use crate::benchmark::{Benchmark, Measurements};
use crate::random::Random;
use crate::report::{Report, relative_time};
use crate::settings::Settings;
use crate::{Outcome, inputs};

const BASELINE: &str = "pattern or hook";
const FEATURE: &str = "lookahead or attribute";
const SHORT_LEN: usize = 60;

/// Declares the module `$name`, with a grammar for `$feature` and one for `$baseline` on each engine.
macro_rules! comparison {
    ($name:ident, feature: $feature:tt, baseline: $baseline:tt, rules: $rules:tt) => {
        mod $name {
            comparison!(@grammar direct [#[codegen(direct)]] $feature $rules);
            comparison!(@grammar direct_baseline [#[codegen(direct)]] $baseline $rules);
            comparison!(@grammar table [#[codegen(table)]] $feature $rules);
            comparison!(@grammar table_baseline [#[codegen(table)]] $baseline $rules);
            comparison!(@grammar earley [#[engine(earley)]] $feature $rules);
            comparison!(@grammar earley_baseline [#[engine(earley)]] $baseline $rules);

            pub const FUNCTIONS: &super::Functions = &[
                ("direct", [|text| direct_baseline::count(text).ok(), |text| direct::count(text).ok()]),
                ("table", [|text| table_baseline::count(text).ok(), |text| table::count(text).ok()]),
                (
                    "tree",
                    [
                        |text| Some(table_baseline::count::tree(text).ok()?.root().span().end),
                        |text| Some(table::count::tree(text).ok()?.root().span().end),
                    ],
                ),
                ("earley", [|text| earley_baseline::count(text).ok(), |text| earley::count(text).ok()]),
            ];
        }
    };
    (@grammar $module:ident [$($header:tt)*] { $($tokens:tt)* } { $($rules:tt)* }) => {
        boxwood::grammar! {
            $($header)* mod $module;
            skip r"[ \n]+";
            pub count -> usize = count:count item { count + 1 } | { 0 };
            $($tokens)* $($rules)*
        }
    };
}

/// The name of each function, with its baseline and its version with the feature.
type Functions = [(&'static str, [fn(&str) -> Option<usize>; 2])];

comparison! {
    template,
    feature: { #[no_skip] token TEXT = r"(?s:.)*?(?=\{\{|\z)"; },
    baseline: { #[no_skip] token TEXT = r"([^{]|\{[^{])+"; },
    rules: { item = TEXT | "{{" r"[a-z]+" ++ "." "}}"; }
}

comparison! {
    calls,
    feature: { token CALLEE = r"[a-z]+(?= *\()"; },
    baseline: { #[when(|m| m.rest().trim_start_matches(' ').starts_with('('))] token CALLEE = r"[a-z]+"; },
    rules: { item = CALLEE "(" item* ")" | r"[a-z]+"; }
}

comparison! {
    indices,
    feature: { #[adjacent] token INDEX_OPEN = "["; },
    baseline: { #[when(|m| m.skipped().is_empty())] token INDEX_OPEN = "["; },
    rules: { token LIST_OPEN = "["; item = item INDEX_OPEN item "]" | LIST_OPEN item "]" | r"[a-z]+"; }
}

comparison! {
    comments,
    feature: { #[nested("*/")] skip "/*"; },
    baseline: { #[extend(crate::suites::lexing::find_comment_end)] skip "/*"; },
    rules: { item = r"[a-z]+"; }
}

pub fn find_comment_end(_opener: &str, rest: &str) -> Option<usize> {
    let (mut depth, mut offset) = (1, 0);
    while depth > 0 {
        (depth, offset) = match rest.as_bytes().get(offset..offset + 2)? {
            b"/*" => (depth + 1, offset + 2),
            b"*/" => (depth - 1, offset + 2),
            _ => (depth, offset + 1),
        };
    }
    Some(offset)
}

fn generate_words(random: &mut Random) -> String {
    random.list(1..=12, " ", |random| random.word(1..=8))
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    type Generator = fn(&mut Random) -> String;
    let comparisons: [(&str, &Functions, Generator); 4] = [
        ("text up to `{{`", template::FUNCTIONS, |it| format!("{} {{{{ {} }}}}", generate_words(it), it.word(1..=8))),
        ("a name before `(`", calls::FUNCTIONS, |it| format!("{}({})", generate_words(it), it.word(1..=8))),
        ("`a[i]` and `a [i]`", indices::FUNCTIONS, |it| format!("{}{}[i]", it.word(1..=8), it.pick(&["", " "]))),
        ("nested comments", comments::FUNCTIONS, |it| format!("a /* {} /* b */ */", generate_words(it))),
    ];
    let mut rows = Vec::new();
    for (name, functions, generate_line) in comparisons {
        let [text, short_text] = [inputs::SIZE / 4, SHORT_LEN].map(|size| inputs::fill(size, "\n", generate_line));
        let long_runs = functions.iter().map(|&(function, parsers)| (function, parsers, &text));
        let mut row = vec![name.to_owned()];
        for (function, parsers, text) in long_runs.chain([("short", functions[0].1, &short_text)]) {
            row.push(relative_time(
                &measure(format!("{name}, {function}"), text, parsers, settings)?,
                FEATURE,
                BASELINE,
            ));
        }
        rows.push(row);
    }
    report.table(
        &["Time relative to a pattern or a hook", "direct", "table", "`tree`", "earley", "direct, short input"],
        rows,
    );
    Ok(())
}

fn measure(
    name: String,
    text: &str,
    [baseline, feature]: [fn(&str) -> Option<usize>; 2],
    settings: &Settings,
) -> Outcome<Measurements> {
    let expected = baseline(text).ok_or("the baseline rejects its input")?;
    let mut benchmark = Benchmark::new(name);
    benchmark.add(BASELINE, || baseline(text), |result| result == Some(expected));
    benchmark.add(FEATURE, || feature(text), |result| result == Some(expected));
    benchmark.run(settings)
}
