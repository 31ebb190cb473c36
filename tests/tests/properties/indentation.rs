//! `#[indentation]` on random texts: against Python's `tokenize`, and under edits and repairs.

use boxwood::{Error, Node};
use boxwood_tests::documents::{apply_repairs, check_edit};
use boxwood_tests::effort;
use boxwood_tests::random::Random;
use std::io::Write;
use std::process::{Command, Stdio};

boxwood::rules! {
    statements;
    skip r"[ \t\r\n]+|#[^\r\n]*|\\\r?\n";
    token NAME = r"[a-z]+";
    pub file = statement*;
    statement = term+ (NEWLINE | ":" NEWLINE INDENT statement+ DEDENT);
    term = NAME | "(" term* ")";
}

boxwood::grammar! { #[indentation(NEWLINE, INDENT, DEDENT)] #[repair] #[lossless] mod lr; include statements; }
boxwood::grammar! { #[indentation(NEWLINE, INDENT, DEDENT)] #[codegen(direct)] mod direct; include statements; }
boxwood::grammar! { #[indentation(NEWLINE, INDENT, DEDENT)] #[engine(earley)] mod earley; include statements; }

/// Reads a JSON list of texts, and prints a JSON list with the tokens of each.
const ORACLE: &str = "
import io, json, sys, tokenize
def list_tokens(text):
    tokens = tokenize.generate_tokens(io.StringIO(text, newline='').readline)
    pairs = [(tokenize.tok_name[token.type], token.string) for token in tokens]
    return [kind if kind in ('NEWLINE', 'INDENT', 'DEDENT') else string
            for kind, string in pairs if kind not in ('NL', 'COMMENT', 'ENDMARKER')]
json.dump([list_tokens(text) for text in json.load(sys.stdin)], sys.stdout)";

/// Returns a valid text of `line_count` logical lines or one more, whose levels extend each other.
fn generate_text(random: &mut Random, line_count: usize) -> String {
    let line_break = random.pick(&["\n", "\n", "\r\n"]);
    let (mut text, mut levels, mut opens_block) = (String::new(), vec![String::new()], false);
    let blank = |random: &mut Random| random.pick(&["", "", " ", "\t", "   ", "\t  ", "         "]);
    for index in 0.. {
        while random.percent(25) {
            text.extend([blank(random), random.pick(&["", "# a:", "#\\"]), line_break]);
        }
        if opens_block {
            levels.push(levels[levels.len() - 1].clone() + random.pick(&[" ", "  ", "    ", "\t", " \t", "\t "]));
        } else if random.percent(40) {
            levels.truncate(random.between(1, levels.len()));
        }
        text.extend([levels[levels.len() - 1].as_str(), random.pick(&["a", "bc", "(d)"])]);
        while random.percent(30) {
            let [open, close] = random.pick(&[[" (e", "f)"], [" ( # g", ")"], [" \\", "h"]]);
            text.extend([open, line_break, blank(random), close]);
        }
        opens_block = index < line_count && random.percent(40);
        text.extend([if opens_block { ":" } else { "" }, blank(random), random.pick(&["", "", "# i", "# \\"])]);
        if index >= line_count {
            break;
        }
        text += line_break;
    }
    if random.percent(50) {
        text.extend([line_break, random.pick(&["", "", "  # j", "\n"])]);
    }
    text
}

fn list_tokens(node: Node, tokens: &mut Vec<String>) {
    match (node.token(), node.text()) {
        (Some(name), Some("")) | (Some(_), Some(name)) => tokens.push(name.to_owned()),
        _ => node.children().for_each(|child| list_tokens(child, tokens)),
    }
}

#[test]
fn the_tokens_are_those_of_tokenize() {
    let texts = Vec::from_iter(effort::seeds(5_000).map(|seed| generate_text(&mut Random(seed), seed as usize % 12)));
    let mut command = Command::new("python3");
    let mut python =
        command.args(["-I", "-c", ORACLE]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("python3");
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(&texts).unwrap()).unwrap();
    let expected: Vec<Vec<String>> = serde_json::from_slice(&python.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(expected.len(), texts.len());
    for (text, expected) in texts.iter().zip(expected) {
        for tree in [lr::file::tree(text), earley::file::tree(text)] {
            let mut tokens = Vec::new();
            list_tokens(tree.unwrap_or_else(|error| panic!("{text:?}: {error}")).root(), &mut tokens);
            assert_eq!(tokens, expected, "{text:?}");
        }
    }
}

/// Returns a span of `text` and a replacement, which mostly changes white space.
fn generate_edit(text: &str, random: &mut Random) -> (std::ops::Range<usize>, &'static str) {
    let mut start = random.below(text.len() + 1);
    if random.percent(50) {
        start = text[..start].rfind('\n').map_or(0, |index| index + 1);
    }
    let end = text.len().min(start + random.pick(&[0, 0, 1, 1, 2, 5]));
    (start..end, random.pick(&["", "", " ", "  ", "\t", "\n", "\n  ", ":", "#", "\\", "(", "k"]))
}

#[test]
fn all_engines_find_the_same_errors_and_repairs_give_valid_text() {
    let (mut indentation_error_count, mut error_count, mut unwritten_count) = (0, 0, 0);
    for seed in effort::seeds(6_000) {
        let random = &mut Random(seed);
        let mut text = generate_text(random, 8);
        let (span, replacement) = generate_edit(&text, random);
        text.replace_range(span, replacement);
        let expected = earley::file(&text);
        assert_eq!([&lr::file(&text), &direct::file(&text)], [&expected; 2], "{text:?}");
        let errors = lr::file::recover(&text).1;
        assert_eq!(errors.first().map(Error::span), expected.as_ref().err().map(Error::span), "{text:?}");
        let starts_with_name = |error: &&Error| text[error.span()].starts_with(char::is_alphabetic);
        for error in errors.iter().filter(|error| error.to_string().contains("indentation")).filter(starts_with_name) {
            indentation_error_count += 1;
            let is_white_space = |edit: &boxwood::Edit| (text[edit.span()].to_owned() + edit.text()).trim().is_empty();
            assert!(error.repair().iter().all(is_white_space), "{text:?}: {:?}", error.repair());
        }
        error_count += errors.len();
        match apply_repairs(&text, &errors) {
            Some(repaired) => assert_eq!(lr::file(&repaired), Ok(()), "{text:?} is repaired as {repaired:?}"),
            None => unwritten_count += 1,
        }
    }
    assert!(indentation_error_count > 50, "{indentation_error_count} errors of indentation");
    assert!(
        unwritten_count * 50 < error_count,
        "{unwritten_count} texts with an error without edits, {error_count} errors"
    );
}

#[test]
fn an_edited_document_equals_a_new_one() {
    for seed in effort::seeds(30) {
        let random = &mut Random(seed);
        let mut document = lr::file::document(generate_text(random, 300));
        for _ in 0..12 {
            let (span, replacement) = generate_edit(document.text(), random);
            let removed = document.text()[span.clone()].to_owned();
            let undo = random.percent(70).then_some((span.start..span.start + replacement.len(), &removed[..]));
            for (span, replacement) in [(span, replacement)].into_iter().chain(undo) {
                check_edit(&mut document, span, replacement, &|text| lr::file::document(text));
            }
        }
    }
}
