//! `parse`.

use crate::support::{Project, assert_no_control_characters};
use serde_json::{Value, json};

const LIST: &str =
    r#"mod g; skip r"\s+"; token NUM = r"[0-9]+"; pub list = "[" item ** "," "]"; pub item = NUM | list;"#;

#[test]
fn each_format_shows_the_tree() {
    let project = Project::with_grammar(LIST);
    let parse = |options: &str| project.run_with_input(&format!("parse g.rs {options}"), "[1]").expect_success();
    assert_eq!(parse("-"), "(list \"[\" (item \"1\") \"]\")\n");
    assert_eq!(parse("--rule item"), "(item (list \"[\" (item \"1\") \"]\"))\n");
    assert_eq!(parse("--format none"), "");

    let item = json!({"rule": "item", "span": [1, 2], "children": [{"token": "NUM", "span": [1, 2], "text": "1"}]});
    let actual: Value = serde_json::from_str(&parse("--format json")).unwrap();
    assert_eq!((&actual["file"], &actual["errors"]), (&json!("<stdin>"), &json!([])));
    assert_eq!(actual["tree"]["children"][1], item);

    let dot = parse("--format dot");
    let edges = Vec::from_iter(dot.lines().filter(|line| line.contains("->")).map(str::trim));
    assert_eq!(edges, ["n0 -> n1;", "n0 -> n2;", "n2 -> n3;", "n0 -> n4;"]);
    assert!(dot.contains("n2 [label=\"item\"]"), "{dot}");

    project.run_command("parse g.rs --rule NUM").assert_stderr(2, &["no `pub` rule `NUM`; it has: list, item"]);
}

#[test]
fn every_error_has_its_repair_on_every_engine() {
    for engine in ["lr", "lr1", "gll", "earley", "top_down"] {
        let project = Project::with_grammar(&format!("#[engine({engine})] {LIST}"));
        let output = project.run_with_input("parse g.rs --format json", "[1 2, 3, 4,\n5, 6, 7");
        output.assert_stderr(1, &["<stdin>:1:4", "insert \",\" at 1:3", "<stdin>:2:8", "insert \"]\""]);
        let actual: Value = serde_json::from_str(&output.stdout).unwrap();
        let expected = json!({
            "kind": "UnexpectedToken", "span": [3, 4], "line": 1, "column": 4, "expected": ["\",\"", "\"]\""],
            "message": "expected \",\" or \"]\", found \"2\"", "help": "insert \",\" at 1:3",
            "repair": [{"span": [2, 2], "text": ","}],
        });
        assert_eq!((&actual["tree"], &actual["errors"][0]), (&Value::Null, &expected));
    }
}

#[test]
fn a_trace_precedes_the_tree() {
    for header in ["", "#[explain]", "#[engine(earley)]"] {
        let project = Project::with_grammar(&format!("{header} {LIST}"));
        let output = project.run_with_input("parse g.rs --trace", "[]").expect_success();
        assert!(
            output.starts_with("1:1: \"[\"\n  candidate ") && output.ends_with("accept\n(list \"[\" \"]\")\n"),
            "{output}"
        );
        let output = project.run_with_input("parse g.rs --trace --format json", "[,");
        output.assert_stderr(1, &["candidate \",\": it cannot come next"]);
        assert!(serde_json::from_str::<Value>(&output.stdout).is_ok());
    }
}

#[test]
fn error_alternatives_recover_as_written() {
    let project = Project::with_grammar(r#"#[bytes] mod g; pub s = (b"\xff" | @error) ** ",";"#);
    assert_eq!(project.run_with_input("parse g.rs", b"\xff").expect_success(), "(s \"\\xff\")\n");
    project.run_with_input("parse g.rs", b"\xfe,\xff,b").assert_stderr(1, &["<stdin>:1:1", "<stdin>:1:5"]);
}

#[test]
fn a_directory_is_parsed_in_order() {
    let project = Project::with_grammar(LIST);
    let mut expected = String::new();
    for number in 1_000..1_300 {
        project.write_file(&format!("in/{number}.list"), format!("[{number}]"));
        expected += &format!("in/{number}.list: (list \"[\" (item \"{number}\") \"]\")\n");
    }
    project.write_file("in/.hidden.txt", "?");
    project.write_file("in/sub/notes.txt", "?");
    let output = project.run_command("parse g.rs in");
    output.assert_stderr(1, &["in/sub/notes.txt:1:1", "300 of 301 files are valid"]);
    assert_eq!(output.stdout, expected);

    project.run_command("parse g.rs in --glob *.list").assert_stderr(0, &["300 of 300"]);
    project.run_command("parse g.rs in --glob *.c").assert_stderr(2, &["found no file to parse in in"]);
    project.run_command("parse g.rs missing in/1000.list").assert_stderr(2, &["cannot read missing", "1 of 2"]);
}

#[test]
fn the_encoding_does_not_change_the_tree() {
    let project = Project::with_grammar(LIST);
    let expected = project.run_with_input("parse g.rs", "[1,\n2]").expect_success();
    let utf16 = Vec::from_iter("\u{feff}[1,\n2]".encode_utf16().flat_map(u16::to_le_bytes));
    for content in ["\u{feff}[1,\r\n2]".as_bytes(), &utf16] {
        assert_eq!(project.run_with_input("parse g.rs", content).expect_success(), expected);
    }
    project.run_with_input("parse g.rs", b"[\n\xe9]").assert_stderr(1, &["<stdin>:2: invalid UTF-8"]);
}

#[test]
fn limits_apply() {
    let nested = format!("{}{}", "[".repeat(5_000), "]".repeat(5_000));
    let parse = |header: &str| Project::with_grammar(&format!("{header} {LIST}")).run_with_input("parse g.rs", &nested);
    parse("").assert_stderr(1, &["depth"]);
    parse("#[limits(depth = 4 * (1 << 12))]").expect_success();
    parse("#[limits(depth = DEPTH)]").assert_stderr(1, &["warning: the command cannot evaluate this limit"]);
}

#[test]
fn a_deep_tree_needs_no_recursion() {
    let project = Project::with_grammar(r#"mod g; pub s = s "a" | ();"#);
    for format in ["tree", "json", "dot"] {
        let output = project.run_with_input(&format!("parse g.rs --format {format}"), "a".repeat(50_000));
        assert!(output.expect_success().len() > 50_000);
    }
}

#[test]
fn rust_code_in_the_lexer_is_rejected() {
    for (grammar, cause) in [
        (r#"mod g; #[when(f)] token A = "a"; pub s = A;"#, "`#[when]` on `A`"),
        (r#"mod g; #[extend(f)] skip C = "/*"; pub s = "a";"#, "`#[extend]` on `C`"),
        (r#"#[state(u8)] mod g; #[update(f)] token A = "a"; pub s = A;"#, "`#[update]` on `A`"),
        ("#[tokens(T)] mod g; token A = T::A; pub s = A;", "`#[tokens]`"),
    ] {
        let project = Project::with_grammar(grammar);
        for command_line in ["parse g.rs", "generate g.rs", "paths g.rs -"] {
            project.run_command(command_line).assert_stderr(1, &[cause, "g::s::trace"]);
        }
        project.run_command("check g.rs").expect_success();
        project.run_command("diagram g.rs").expect_success();
    }
}

#[test]
fn text_and_file_names_stay_text() {
    let (project, text) = (Project::with_grammar(r#"mod g; pub s = r"[^!]+";"#), "<b>\"\\\x1b[2J\u{9b}\x7f\u{202e}é&");
    project.write_file(&format!("in/{text}"), text);
    project.write_file(&format!("in/{text}!"), format!("{text}!"));
    for format in ["tree", "json", "dot"] {
        let output = project.run_command(&format!("parse g.rs in --format {format}"));
        assert_no_control_characters(&format!("{}{}", output.stdout, output.stderr));
        if format == "json" {
            let first: Value = serde_json::from_str(output.stdout.lines().next().unwrap()).unwrap();
            assert_eq!(
                (&first["file"], &first["tree"]["children"][0]["text"]),
                (&json!(format!("in/{text}")), &json!(text))
            );
        }
        assert!(format != "dot" || output.stdout.contains(r#"digraph "in/<b>\"\\\\u{1b}[2J"#), "{}", output.stdout);
    }
}
