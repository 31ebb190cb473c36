//! The time and the memory of documents whose text is in another dialect or language than the grammar's.

use super::{BOXWOOD, TREE_SITTER, parse_with_tree_sitter, read_fetched};
use crate::grammars::js::context::{Context, Goal};
use crate::grammars::js::parser::js;
use crate::grammars::python::parser::python;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, benchmark, memory};
use boxwood::Document;

/// Each time is the least of this many.
const RUN_COUNT: usize = 3;
const JSX_FUNCTION: &str = "function f(a) {\n  return a?.b ?? <div class=\"x\">hi</div>\n}\n";
const PYTHON_FUNCTION: &str = "def f(a):\n    x = a + * 2\n    if x > 1\n        return g(x y)\n    return x\n\n";

struct Language<K> {
    build_document: fn(&str) -> Document<K>,
    peer: tree_sitter::Language,
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let build_document = |text: &str| js::script::document(text, Context::new(Goal::Script));
    let js = Language { build_document, peer: tree_sitter_javascript::LANGUAGE.into() };
    let build_document = |text: &str| python::file::document(text);
    let python = Language { build_document, peer: tree_sitter_python::LANGUAGE.into() };
    let read = |directory, extension| read_fetched(directory, &[extension]).map(|files| files.texts);
    let prose = read("js/npm/docs", "md")?;

    let mut rows = Vec::new();
    for (name, texts) in [
        ("TypeScript as JavaScript", &read("dialects/rxjs/src", "ts")?),
        ("JSX as JavaScript", &read("dialects/react-dates/src", "jsx")?),
        ("Markdown as JavaScript", &prose),
        ("160 functions with `?.`, `??` and JSX", &vec![JSX_FUNCTION.repeat(160)]),
        ("400 unclosed templates", &vec!["x = `a${b\n".repeat(400)]),
    ] {
        rows.extend(settings.selects_input(name).then(|| js.measure(name, texts, report)));
    }
    let python_functions = vec![PYTHON_FUNCTION.repeat(200_000 / PYTHON_FUNCTION.len())];
    for (name, texts) in [
        ("Python 2 as Python 3", &read("dialects/node-gyp/gyp", "py")?),
        ("Markdown as Python", &prose),
        ("Python functions with three errors each", &python_functions),
    ] {
        rows.extend(settings.selects_input(name).then(|| python.measure(name, texts, report)));
    }
    report.table(&["Text", "Size", "Errors", BOXWOOD, TREE_SITTER, "Time, 4×", "Memory, 4×"], rows);

    let text = &python_functions[0];
    let recover = memory::heap(|| python::file::recover(text)).peak as f64;
    let document = memory::heap(|| build_document(text)).peak as f64;
    let [recover_text, document_text] = [recover, document].map(report::bytes);
    report.note(format!(
        "On those Python functions, the heap peaks at {recover_text} in `recover` and at {document_text} in `document`."
    ));
    report.target("Peak memory: recover / document", Some(recover / document), Bound::AtMost(2.0));
    Ok(())
}

impl<K> Language<K> {
    /// Returns the table row for `texts`. Its growth factors compare the largest text with four copies of it in one.
    fn measure(&self, name: &str, texts: &[String], report: &mut Report) -> Vec<String> {
        eprintln!("  {name}");
        let time = measure_time(texts, self.build_document);
        let peer_time = measure_time(texts, |text| parse_with_tree_sitter(&self.peer, text));
        let largest = texts.iter().max_by_key(|text| text.len()).cloned().unwrap_or_default();
        let [short, long] = [1, 4].map(|count| {
            let text = [largest.repeat(count)];
            [measure_time(&text, self.build_document), memory::heap(|| (self.build_document)(&text[0])).peak as f64]
        });
        let growth = [long[0] / short[0], long[1] / short[1]];
        report.target(format!("{name}: tree-sitter / Boxwood"), Some(peer_time / time), Bound::AtLeast(1.0));
        report.target(format!("{name}: growth"), Some(growth[0].max(growth[1])), Bound::AtMost(6.0));
        let error_count: usize = texts.iter().map(|text| (self.build_document)(text).errors().len()).sum();
        let size = report::bytes(texts.iter().map(String::len).sum::<usize>() as f64);
        let cells = [name.to_owned(), size, error_count.to_string(), report::seconds(time), report::seconds(peer_time)];
        cells.into_iter().chain(growth.map(report::figure)).collect()
    }
}

/// Returns the seconds that `parse` takes on all of `texts`.
fn measure_time<T>(texts: &[String], parse: impl Fn(&str) -> T) -> f64 {
    let measure_text =
        |text: &String| (0..RUN_COUNT).map(|_| benchmark::time(|| parse(text))).min().unwrap_or_default();
    texts.iter().map(|text| measure_text(text).as_secs_f64()).sum()
}
