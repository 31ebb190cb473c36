//! Checks what a conflict's message claims against the oracles, by parsing its text and applying its fixes.

use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Alternative, Expr, Features, Model};
use boxwood_tests::oracle::{Chart, Parse, Tables, Trees};
use boxwood_tests::random::{Random, all_strings};
use boxwood_tests::runner::Runner;
use regex::Regex;
use std::collections::BTreeSet;

/// The chart is too slow for longer examples.
const MAX_TOKENS: usize = 30;

/// Returns the header, the precedence block, and each alternative on its own line, so that a message can identify it.
fn format_source_lines(model: &Model, engine: &str) -> Vec<String> {
    let precedence = model.to_string().lines().find(|line| line.starts_with("precedence")).unwrap_or("").to_owned();
    let mut lines = vec![format!("#[engine({engine})] #[allow(unused)] mod g;"), precedence];
    for (index, rule) in model.rules.iter().enumerate() {
        lines.push(format!("{}r{index} =", if index == 0 { "pub " } else { "" }));
        for alternative in rule {
            let prec = alternative.level_of.map(|character| format!("#[prec(\"{character}\")] ")).unwrap_or_default();
            let items: Vec<String> = alternative.items.iter().map(Expr::to_string).collect();
            lines.push(format!("| {prec}{}", if items.is_empty() { "()".to_owned() } else { items.join(" ") }));
        }
        lines.push(";".to_owned());
    }
    lines
}

fn compile_errors(lines: &[String]) -> Vec<String> {
    Runner::new(&lines.join("\n")).err().unwrap_or_default()
}

/// A complete tree, or a derivation from a message, which omits some brackets.
#[derive(Default)]
struct BracketedTree {
    text: String,
    /// Each node as the digit of its rule, its start and its end.
    nodes: BTreeSet<(char, usize, usize)>,
    /// The offset of the `•`.
    conflict_position: usize,
}

impl BracketedTree {
    fn new(written: &str) -> BracketedTree {
        let (mut read, mut open) = (BracketedTree::default(), Vec::new());
        for character in written.chars() {
            match character {
                'a'..='d' => read.text.push(character),
                '0'..='9' => open.push((character, read.text.len())),
                ')' => read.nodes.extend(open.pop().map(|(rule, start)| (rule, start, read.text.len()))),
                '•' => read.conflict_position = read.text.len(),
                _ => {}
            }
        }
        read
    }

    fn is_among(&self, trees: &[String]) -> bool {
        trees.iter().any(|tree| self.nodes.is_subset(&BracketedTree::new(tree).nodes))
    }
}

fn parse_counterexample(message: &str) -> Option<[BracketedTree; 2]> {
    let shown = message.lines().filter(|line| line.starts_with("  derivation ") || line.starts_with("  input "));
    shown.map(|line| BracketedTree::new(line.split_once(": ").unwrap().1)).collect::<Vec<_>>().try_into().ok()
}

/// Asserts that both derivations are trees of one input. Returns false if the oracles cannot decide that.
fn check_ambiguity(model: &Model, is_plain: bool, [first, second]: &[BracketedTree; 2], context: &str) -> bool {
    assert_eq!((&first.text, first.conflict_position), (&second.text, second.conflict_position), "{context}");
    let trees = match is_plain.then(|| Tables::canonical(model).parse(&first.text)) {
        Some(Parse::Trees(trees)) => trees,
        Some(Parse::Error(..)) => Vec::new(),
        Some(Parse::TooManyStacks) | None => match Chart::new(model, &first.text).trees() {
            Trees::Finite(trees) => trees,
            Trees::Infinite | Trees::TooMany => return false,
        },
    };
    assert!(trees.len() >= 2 && first.is_among(&trees) && second.is_among(&trees), "{trees:?}\n{context}");
    true
}

#[derive(Debug, Default)]
struct Coverage {
    ambiguities: usize,
    continuations: usize,
    engines: usize,
    /// Ambiguities whose example is beyond the oracles.
    too_large: usize,
    /// The number of applied fixes, for each pattern of `Editor`.
    fixes: [usize; 5],
}

fn check_example(model: &Model, features: Features, message: &str, context: &str, coverage: &mut Coverage) {
    assert!(!message.contains(['‹', '\'']) && !message.contains("state"), "{context}");
    let kinds = ["ambiguous grammar: ", "the grammar needs more lookahead", "the engine `"];
    let [is_ambiguity, needs_lookahead, needs_engine] = kinds.map(|start| message.starts_with(start));
    assert!(is_ambiguity || needs_lookahead || needs_engine, "{context}");
    // Precedence can leave a conflict that no whole sentence passes through.
    assert!(parse_counterexample(message).is_some() || features.precedence && !is_ambiguity, "{context}");
    match parse_counterexample(message).filter(|both| both.iter().all(|it| it.text.len() <= MAX_TOKENS)) {
        Some(both) if !is_ambiguity => {
            // What a weak engine cannot tell apart may well differ in the next token.
            let shared = |it: &BracketedTree| {
                format!("{}$", it.text)[..it.conflict_position + usize::from(needs_lookahead)].to_owned()
            };
            assert_eq!(shared(&both[0]), shared(&both[1]), "{context}");
            assert!(both.iter().all(|it| Chart::new(model, &it.text).accepts()), "{context}");
            *if needs_engine { &mut coverage.engines } else { &mut coverage.continuations } += 1;
        }
        Some(both) if check_ambiguity(model, !features.ebnf, &both, context) => coverage.ambiguities += 1,
        _ => coverage.too_large += usize::from(is_ambiguity),
    }
}

/// Whether the rule of the alternative `lines[index]` has it again, or has it as the recursive case of a nullable list.
fn is_duplicate(lines: &[String], index: usize) -> bool {
    let items = |line: &str| line.rsplit(']').next().unwrap().trim_start_matches(['|', ' ']).to_owned();
    let head = lines[..index].iter().rposition(|line| line.ends_with('=')).unwrap();
    let rule = lines[head].trim_start_matches("pub ").trim_end_matches(" =");
    let siblings = (head + 1..).take_while(|&at| lines[at] != ";").filter(|&at| at != index);
    let others: Vec<String> = siblings.map(|at| items(&lines[at])).collect();
    let own = items(&lines[index]);
    let is_step = others.contains(&format!("{rule} {own}")) || others.contains(&format!("{own} {rule}"));
    others.contains(&own) || is_step && others.iter().any(|other| other == "()")
}

/// Applies the `help:` lines of a message to the source, as a user would.
struct Editor([Regex; 5]);

impl Editor {
    fn new() -> Editor {
        let helps = [
            r"(?s)precedence \{.*\}",
            r"write `(#\[prec\(.*\)\])` before .* on line (\d+)",
            r"help: remove .*? \(line (\d+)\)",
            r"`(.*)` in place of `(r\d)` on lines? (.*)|`#\[inline\]` on `r\d`, line (\d+)",
            r"help: (?:also )?write `#\[engine\((lr|slr|lalr)\)\]`",
        ];
        Editor(helps.map(|pattern| Regex::new(pattern).unwrap()))
    }

    /// Edits `lines`, and returns which of the patterns matched.
    fn apply_helps(&self, message: &str, lines: &mut [String]) -> [bool; 5] {
        let [block, mark, removal, inlining, engine] = &self.0;
        let index = |number: &str| number.parse::<usize>().unwrap() - 1;
        if let Some(block) = block.find(message) {
            lines[1] = block.as_str().to_owned();
        }
        for found in mark.captures_iter(message) {
            lines[index(&found[2])].insert_str(1, &found[1]);
        }
        for found in removal.captures_iter(message) {
            assert!(is_duplicate(lines, index(&found[1])), "{}\n{message}", lines.join("\n"));
            lines[index(&found[1])].clear();
        }
        for found in inlining.captures_iter(message) {
            if let Some(number) = found.get(4) {
                lines[index(number.as_str())].insert_str(0, "#[inline] ");
                continue;
            }
            for number in found[3].split([',', ' ']).filter(|word| word.starts_with(char::is_numeric)) {
                lines[index(number)] = lines[index(number)].replace(&found[2], &format!("({})", &found[1]));
            }
        }
        if let Some(found) = engine.captures(message) {
            lines[0] = format!("#[engine({})] #[allow(unused)] mod g;", &found[1]);
        }
        self.0.each_ref().map(|help| help.is_match(message))
    }
}

#[test]
fn examples_are_true_and_fixes_work() {
    let (editor, mut coverage) = (Editor::new(), Coverage::default());
    for seed in seeds(2_000) {
        let features = Features::of_seed(seed);
        let model = Model::random(seed, features);
        let mut lines = format_source_lines(&model, ["lr", "lr0", "slr", "lalr", "lr1"][seed as usize % 5]);
        let (messages, source) = (compile_errors(&lines), lines.join("\n"));
        let context = |message| format!("seed {seed}\n{source}\n{message}");
        for message in messages.iter().filter(|it| !it.contains("infinitely many derivations")) {
            check_example(&model, features, message, &context(message), &mut coverage);
        }
        let [message] = &messages[..] else { continue };
        let kinds = editor.apply_helps(message, &mut lines);
        if kinds.contains(&true) && !message.contains("note: more conflicts") {
            assert_eq!(compile_errors(&lines), [""; 0], "{}", context(message));
            coverage.fixes.iter_mut().zip(kinds).for_each(|(count, is_kind)| *count += usize::from(is_kind));
        }
    }
    let Coverage { ambiguities, continuations, engines, too_large, fixes } = coverage;
    assert_coverage!(
        ambiguities > 700 && continuations > 50 && engines > 25 && too_large * 30 < ambiguities,
        "{coverage:?}"
    );
    assert_coverage!(fixes.iter().all(|&count| count >= 3), "{coverage:?}");
    println!("{coverage:?}");
}

/// Adds two rules, each a choice of two tokens, and uses them instead of some tokens.
fn with_classes(mut model: Model, random: &mut Random) -> Model {
    let first = model.rules.len();
    for item in model.rules.iter_mut().flatten().flat_map(|alternative| &mut alternative.items) {
        if matches!(item, Expr::Token(_)) && random.percent(40) {
            *item = Expr::Rule(first + random.below(2));
        }
    }
    let only = |character| Alternative { items: vec![Expr::Token(character)], level_of: None, preference: 0 };
    model.rules.extend([['a', 'b'], ['b', 'c']].map(|letters| letters.map(only).to_vec()));
    model
}

#[test]
fn suggested_overlaps_keep_the_language() {
    let help = Regex::new(r"\n  (?:`(#\[overlap\] token .*;)`, and )?`(.*)` for `(r\d)` on lines? (.*)").unwrap();
    let mut followed = 0;
    for seed in seeds(1_000) {
        let plain = Model::random(seed, Features { ebnf: false, precedence: false });
        let model = with_classes(plain, &mut Random(seed));
        let mut lines = format_source_lines(&model, "lr");
        let Some(message) = compile_errors(&lines).into_iter().find(|it| it.contains("#[overlap]")) else { continue };
        for found in help.captures_iter(&message) {
            lines[1] += found.get(1).map_or("", |declaration| declaration.as_str());
            for number in found[4].split([',', ' ']).filter_map(|word| word.parse::<usize>().ok()) {
                lines[number - 1] = lines[number - 1].replace(&found[3], &found[2]);
            }
        }
        let source = lines.join("\n");
        let runner = Runner::new(&source).unwrap_or_else(|errors| panic!("{errors:?}\n{source}\n{message}"));
        for text in all_strings(&['a', 'b', 'c'], 4) {
            assert_eq!(
                runner.tree(&text).is_ok(),
                Chart::new(&model, &text).accepts(),
                "{text:?}\n{source}\n{message}"
            );
        }
        followed += 1;
    }
    assert_coverage!(followed >= 10, "only {followed}");
}

#[test]
fn ordered_chooses_the_derivation_that_the_help_names() {
    let mut wins = [0; 2];
    for seed in seeds(400) {
        let model = Model::random(seed, Features { ebnf: seed % 2 == 1, precedence: false });
        for message in compile_errors(&format_source_lines(&model, "lr")) {
            let Some(winner) = (0..2).find(|it| message.contains(&format!("here derivation {} beats", it + 1))) else {
                continue;
            };
            let derivations = parse_counterexample(&message).unwrap();
            let text = &derivations[0].text;
            // A third tree might beat both.
            if text.len() > 12 || !matches!(Chart::new(&model, text).trees(), Trees::Finite(it) if it.len() == 2) {
                continue;
            }
            let ordered = Runner::new(&format!("#[ordered] {}", model.source("gll"))).unwrap();
            let chosen = [ordered.outcome(text).unwrap()];
            assert!(derivations[winner].is_among(&chosen), "seed {seed}: {chosen:?}\n{model}\n{message}");
            wins[winner] += usize::from(!derivations[1 - winner].is_among(&chosen));
        }
    }
    assert_coverage!(wins.iter().all(|&count| count > 5), "only {wins:?}");
}

/// Returns a rule `e` with these `alternatives`, in the layout of `format_source_lines`.
fn expression_lines(precedence: &str, alternatives: &[&str]) -> Vec<String> {
    let mut lines = vec![r#"#[allow(unused)] mod g; skip " "; token ID = r"[a-z]";"#.to_owned()];
    lines.extend([precedence.to_owned(), "pub e =".to_owned()]);
    lines.extend(alternatives.iter().map(|alternative| format!("| {alternative}")));
    lines.push(r#"; atom = ID | "[" e "]"; op = "+" | "*";"#.to_owned());
    lines
}

/// The input with parentheses around each node that has several children.
fn parenthesise(runner: &Runner, input: &str) -> String {
    let mut open = vec![Vec::new()];
    let tree = runner.tree(input).unwrap().to_string();
    for part in Regex::new(r#"\(\w+|\)|"[^"]+""#).unwrap().find_iter(&tree).map(|part| part.as_str()) {
        if part.starts_with('(') {
            open.push(Vec::new());
            continue;
        }
        let child = if part == ")" {
            let children: Vec<String> = open.pop().unwrap();
            if children.len() > 1 { format!("({})", children.join(" ")) } else { children.concat() }
        } else {
            part.trim_matches('"').to_owned()
        };
        open.last_mut().unwrap().push(child);
    }
    open[0].concat()
}

#[test]
fn suggested_levels_make_juxtaposition_tight_and_left() {
    let editor = Editor::new();
    let check = |precedence: &str, alternatives: &[&str], groupings: &[&str]| {
        // The order of the alternatives must not matter.
        for alternatives in [alternatives.to_vec(), alternatives.iter().rev().copied().collect()] {
            let mut lines = expression_lines(precedence, &alternatives);
            let [message] = &compile_errors(&lines)[..] else { panic!("{:#?}", compile_errors(&lines)) };
            editor.apply_helps(message, &mut lines);
            let runner = Runner::new(&lines.join("\n")).unwrap();
            for &expected in groupings {
                assert_eq!(parenthesise(&runner, &expected.replace(['(', ')'], "")), expected, "{message}");
            }
        }
    };
    let usual = ["(a + (f x))", "((f x) + a)", "((f x) y)", "((a + ((f x) y)) + b)"];
    let [sum, brackets] = [r#"e "+" e"#, r#""[" e "]""#];
    check("", &["e e", sum, brackets, "ID"], &[&usual[..], &["(a + (f ([ x ])))"]].concat());
    check("", &["e atom", sum, "atom"], &usual);
    check("", &["e ID", sum, "ID"], &usual);
    check("", &["e e", "e op e", "ID"], &usual);
    check("", &["e atom+", sum, "atom"], &["(a + (f x y))", "((f x y) + a)"]);
    check("", &["ID e", sum, "ID"], &["(a + (f x))", "((f x) + a)"]);
    check("", &["e e", r#"e "|" e"#, r#"e "*""#, "ID"], &["(a | (b (c *)))"]);
    check(
        "",
        &["e e", sum, r#"e "^" e"#, r#""~" e"#, r#""@" ID "." e"#, "ID"],
        &["(a ^ (f (~ x)))", "((~ (f x)) + a)", "(@ x . ((f x) + a))", "((f x) (@ y . (g y)))"],
    );
    check(
        r#"precedence { left "+"; left "<+>"; left "."; }"#,
        &["e e", sum, r#"e "<+>" e"#, r#"e "." ID"#, "ID"],
        &["(a <+> (f x))", "(f (x . y))", "((f x) y)"],
    );
}

#[test]
fn only_a_duplicate_is_to_be_removed() {
    let offers_removal = |alternatives: &[&str]| {
        let messages = compile_errors(&expression_lines("", alternatives));
        assert!(messages.iter().any(|message| message.starts_with("ambiguous")), "{messages:?}");
        messages.iter().any(|message| message.contains("remove"))
    };
    assert!(offers_removal(&[r#""-" ID"#, r#""-" ID"#]));
    assert!(offers_removal(&[r#""-"* ID"#, r#""-"* ID"#]));
    assert!(offers_removal(&["()", "ID", "e ID"]));

    assert!(!offers_removal(&["e e", r#"e "-" e"#, r#""-" e"#, "ID"]));
    assert!(!offers_removal(&["e e", r#"e "[" e "]""#, r#""[" e "]""#, "ID"]));
    assert!(!offers_removal(&[r#""-" e"#, r#""-" "-" e"#, "ID"]));
    assert!(!offers_removal(&[r#""-" e"#, r#""-" ID"#, "ID"]));
    assert!(!offers_removal(&["()", r#"e "-" e"#, r#""-" e"#, "ID"]));
    assert!(!offers_removal(&[r#""-" ID { one() }"#, r#""-" ID { other() }"#]));
    assert!(!offers_removal(&["()", "ID { alone() }", "e ID"]));
}
