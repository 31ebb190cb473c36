//! `#[bytes]`: grammars against their text twins, and patterns against `regex::bytes`.

use boxwood::__private::Text;
use boxwood::{Error, Node, Tree};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::random_lexer::{RandomLexer, with_named_tokens};
use boxwood_tests::runner::{Runner, comparable};
use regex::bytes::Regex;

fn outline(node: Node) -> String {
    let children: String = node.children().map(outline).collect();
    format!("({:?} {:?} {:?}{children})", node.rule().or(node.token()), node.span(), node.bytes())
}

#[test]
fn a_grammar_gives_the_results_of_its_text_twin_on_ascii() {
    let [mut accepted, mut rejected] = [0; 2];
    for seed in seeds(400) {
        let (model, lexer) = (Model::random(seed, Features::of_seed(seed)), RandomLexer::new(seed));
        let body = lexer.declarations().replace(r"\p{Ll}", r"(?u)\p{Ll}") + &with_named_tokens(&model.to_string());
        let engine = ["gll", "gll", "earley", "lr", "top_down"][seed as usize % 5];
        let source = format!("#[engine({engine})] {} mod g; {body}", lexer.header_attributes());
        let [text_twin, byte_twin] =
            ["", "#[bytes]"].map(|kind| Runner::with_nodes(&format!("{kind} {source}"), 20_000));
        assert_eq!(text_twin.is_ok(), byte_twin.is_ok(), "seed {seed}\n{source}");
        let (Ok(text_twin), Ok(byte_twin)) = (text_twin, byte_twin) else { continue };

        let random = &mut Random(seed);
        let shown = |result: Result<Tree, Error>| {
            result.map(|tree| (tree.to_string(), outline(tree.root()))).map_err(|error| comparable(&error))
        };
        for _ in 0..20 {
            let mut letters = model.sentence(random);
            letters.truncate(8);
            let text = lexer.spell(&letters, random).replace('é', "z");
            let [by_text, by_bytes] = [
                (text_twin, Text::new(text_twin.grammar(), text.as_str(), &lexer.context())),
                (byte_twin, Text::new(byte_twin.grammar(), text.as_bytes(), &lexer.context_for_bytes())),
            ]
            .map(|(twin, input)| {
                let runs_tables = seed % 5 == 0 && twin.is_deterministic();
                shown(if runs_tables { twin.lr_tree_of(input).unwrap() } else { twin.tree_of(input) })
            });
            assert_eq!(by_bytes, by_text, "seed {seed}, {text:?}\n{source}");
            accepted += usize::from(by_text.is_ok());
            rejected += usize::from(by_text.is_err());
        }
    }
    assert_coverage!(accepted > 500 && rejected > 500, "only {accepted} {rejected}");
}

const ATOMS: [&str; 20] = [
    "a",
    "é",
    r"\xe9",
    r"\x00",
    ".",
    "(?s:.)",
    "[^a]",
    r"[\x7f-\xc3]",
    r"[^\x80-\xbf]",
    r"\w",
    r"\W",
    r"\s",
    r"\D",
    "(?i:k)",
    "(?iu:k)",
    "(?u:.)",
    r"(?u:\xe9)",
    "(?u:[^a])",
    r"(?u:[é-\u{212a}])",
    r"(?u:\s)",
];

/// One that cannot match the empty string.
fn random_pattern(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return random.pick(&ATOMS).to_owned();
    }
    let [one, other] = [(); 2].map(|()| {
        let depth = random.below(depth);
        random_pattern(random, depth)
    });
    match random.below(4) {
        0 => format!("(?:{one}|{other})"),
        1 => format!("{one}{other}"),
        _ => format!("(?:{one}){}{other}", random.pick(&["*", "+", "?", "{2}", "*?"])),
    }
}

#[test]
fn patterns_match_as_in_regex_bytes() {
    let fragments: [&[u8]; 9] =
        [b"a", b"K", b" ", b"\n", b"\xe9", b"\xc3", b"\xc3\xa9", b"\xe2\x84\xaa", b"\xed\xa0\x80"];
    let mut matches = 0;
    for seed in seeds(150) {
        let random = &mut Random(seed);
        let pattern = ATOMS.get(seed as usize).map_or_else(|| random_pattern(random, 3), |&atom| atom.to_owned());
        let is_lazy = pattern.contains("*?");
        let regex = Regex::new(&format!("(?-u)^(?:{pattern}){}", if is_lazy { "" } else { "$" })).unwrap();
        let source = format!("#[bytes] mod g; pattern P = r\"{pattern}\"; pub s = r\"(?&P)\";");
        let runner = Runner::new(&source).unwrap();
        for byte in 0..=u8::MAX {
            let mut input: Vec<u8> = (0..random.below(5)).flat_map(|_| random.pick(&fragments)).copied().collect();
            input.insert(if seed % 2 == 0 || seed < 20 { 0 } else { random.below(input.len() + 1) }, byte);
            let expected = match is_lazy {
                true => regex.find(&input).map(|found| found.end()),
                false => (1..=input.len()).rfind(|&end| regex.is_match(&input[..end])),
            };
            let found = runner.prefix_of(runner.input(&*input), true).ok().map(|(_, end)| end);
            assert_eq!(found, expected, "seed {seed}, {pattern}, {}", input.escape_ascii());
            matches += usize::from(found.is_some());
        }
    }
    assert_coverage!(matches > 5_000, "only {matches}");
}
