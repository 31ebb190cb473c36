//! `generate`. The macro's parser checks that each input is valid.

use crate::support::Project;
use boxwood::{Error, Tree};
use std::collections::BTreeSet;

/// Defines the module `$name` with the entry point `start`, and the test `$name` of its inputs. Each of `$fragments` must
/// occur in the display of some tree.
macro_rules! test_grammar {
    ($(#[$attribute:meta])* $name:ident, $fragments:expr, $($declarations:tt)*) => {
        boxwood::grammar! { $(#[$attribute])* mod $name; $($declarations)* }

        #[test]
        fn $name() {
            let grammar = stringify!($(#[$attribute])* mod g; $($declarations)*);
            check_inputs(grammar, |text| $name::start::tree(text), &$fragments);
        }
    };
}

fn read_inputs(project: &Project) -> Vec<Vec<u8>> {
    let files = std::fs::read_dir(project.get_path("out")).unwrap();
    files.map(|file| std::fs::read(file.unwrap().path()).unwrap()).collect()
}

fn check_inputs(grammar: &str, parse: fn(&str) -> Result<Tree, Error>, fragments: &[&str]) {
    for seed in 0..3 {
        let project = Project::with_grammar(grammar);
        project.run_command(&format!("generate g.rs --seed {seed} --count 30 --output-directory out")).expect_success();
        let inputs = Vec::from_iter(read_inputs(&project).into_iter().map(|bytes| String::from_utf8(bytes).unwrap()));
        assert_eq!(inputs.len(), 30);
        let trees =
            inputs.iter().map(|text| parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}")).to_string());
        let trees = String::from_iter(trees);
        for fragment in fragments {
            assert!(trees.contains(fragment), "no {fragment} with the seed {seed} in {inputs:#?}");
        }
    }
}

test_grammar! {
    keywords_and_precedence, [r#"(start "a""#, r#") "b" (start"#, r#") "<" ("#, r#") "==" ("#, r#") "-" ("#, r#""--""#],
    skip r"\s+|//.*";
    // Most texts of this pattern are keywords.
    #[reserve_keywords] token NAME = r"[a-d]";
    precedence { right "c"; right "b"; nonassoc "<" "=="; left "-"; right "--"; }
    pub start = "a" expr "c" start | "a" expr "c" start "b" start | expr ";" | @error ";";
    expr = expr "<" expr | expr "==" expr | expr "-" expr | "-" expr | "--" expr | "(" expr ** "," ")" | NAME;
}

test_grammar! {
    #[engine(gll)]
    ambiguous_sentences, [r#"(start (start "x") "+" (start "x"))"#, r#"(start "(""#],
    pub start = start "+" start | "(" start ")" | "x";
}

test_grammar! {
    #[ignore_case]
    strings_without_skips, [r#"(part "{" (start"#, r#"(start "'" "'")"#],
    skip r"\s+";
    #[no_skip] token TEXT = r"[^'{]+";
    pub start = "'" part* "'" | "nil";
    part = TEXT | "{" start "}";
}

test_grammar! {
    lookahead_and_spacing, ["(call", "(index", "(list", "(directive", r#""/**/""#, "(range", "(negation"],
    skip r"\s+";
    token FUNCTION = r"[a-z]+(?=\()";
    token FLOAT = r"[0-9]+\.(?!\.)";
    token DIRECTIVE = r"(?m:^)#[a-z]+(?m:$)";
    #[keyword] token NIL = r"ni?l?";
    #[reserve_keywords] token NAME = r"[nil]{1,2}";
    #[adjacent] token INDEX_OPEN = "[";
    #[spaced] token LIST_OPEN = "[";
    #[nested("*/")] token NOTE = "/*";
    pub start = (call | index | list | directive | range | negation | NOTE | FLOAT ";")+;
    call = FUNCTION "(" ")";
    index = NAME INDEX_OPEN "]";
    list = NAME LIST_OPEN "]";
    directive = DIRECTIVE;
    range = r"[0-9]+" ".." NIL;
    negation = r"not\b" NAME ";";
}

test_grammar! {
    #[indentation(NEWLINE, INDENT, DEDENT)]
    indentation_keywords_and_precedence, [r#"(statement "if""#, r#""else" (block"#, r#"(block ":" "" """#, r#"(block ":" "pass""#, r#") "<" ("#],
    skip r"[ \t\n]+|#.*";
    #[reserve_keywords] token NAME = r"[fi]{1,2}";
    precedence { nonassoc "<"; left "+"; }
    pub start = statement*;
    statement = "if" expr block ("else" block)? | expr NEWLINE;
    block = ":" NEWLINE INDENT statement+ DEDENT | ":" "pass" NEWLINE;
    expr = expr "<" expr | expr "+" expr | "(" expr ")" | NAME;
}

test_grammar! {
    inline_rules, [r#""+""#, r#""*""#, r#""/""#],
    pub start = r"[0-9]" ++ operator;
    #[inline] operator = "+" | "*" | "/";
}

test_grammar! {
    #[engine(lcfrs)]
    crossing_dependencies, [r#"(copy "a" "a""#, r#"(copy "b" "b""#],
    pub start(x "-" y) = copy(x, y);
    copy("a" x, "a" y) = copy(x, y);
    copy("b", "b");
}

#[test]
fn the_seed_determines_the_inputs() {
    let project = Project::with_grammar(r#"mod g; pub s = r"[a-z]{8}";"#);
    let generate = |seed| project.run_command(&format!("generate g.rs --count 20 --seed {seed}")).expect_success();
    assert_eq!(generate(1), generate(1));
    assert_eq!(BTreeSet::from_iter((generate(1) + &generate(2)).lines()).len(), 40);
}

#[test]
fn the_default_count_uses_every_alternative() {
    let project = Project::with_grammar(r#"mod g; pub s = "a" | "b" | t; t = "c" ("d" | "e"); pub u = "u";"#);
    let output = project.run_command("generate g.rs").expect_success();
    assert_eq!(BTreeSet::from_iter(output.lines()), ["a", "b", "cd", "ce"].into());
    project.run_command("generate g.rs --count 2").assert_stderr(0, &["3 inputs use them all"]);
    assert_eq!(project.run_command("generate g.rs --rule u --count 2").expect_success(), "u\nu\n");
}

#[test]
fn bytes_are_written_unchanged() {
    let project = Project::with_grammar(r#"#[bytes] mod g; pub s = b"\xff\n" r"\x80";"#);
    project.run_command("generate g.rs --output-directory out").expect_success();
    assert_eq!(read_inputs(&project), [b"\xff\n\x80"]);
}

#[test]
fn an_unusable_alternative_is_reported() {
    let output = Project::with_grammar("#[engine(gll)] #[ordered] mod g;\npub s = \"a\" | t;\nt = \"a\";")
        .run_command("generate g.rs");
    output.assert_stderr(0, &["found no valid input that uses this alternative", "g.rs:3:15", "g.rs:4:5"]);
    assert_eq!(output.stdout, "a\n");

    let doubling = String::from_iter((0..40).map(|level| format!("r{level} = r{0} r{0};", level + 1)));
    let project = Project::with_grammar(&format!("mod g; pub {doubling} r40 = \"a\";"));
    project.run_command("generate g.rs").assert_stderr(1, &["found no valid input for this grammar"]);
}
