//! `check`, and how every command finds a grammar and its parts.

use crate::support::{Project, assert_no_control_characters, get_repository_path};

#[test]
fn errors_and_warnings_have_source_lines() {
    let output = Project::with_grammar("mod g;\npub sum = sum \"+\" sum | \"1\";").run_command("check g.rs");
    output
        .assert_stderr(1, &["error: ambiguous grammar", "--> g.rs:3:11", "3 | pub sum = sum", "help: add this block"]);

    let grammar = "mod g;\npub a = \"a\";\nb = \"b\";";
    Project::with_grammar(grammar).run_command("check g.rs").assert_stderr(0, &["warning: ", "`b`", "g.rs:4:1"]);
    Project::with_grammar(&format!("#[allow(unused)] {grammar}")).run_command("check g.rs").expect_success();
}

/// Each `.stderr` file has what rustc prints for the macro.
#[test]
fn the_errors_are_those_of_the_macro() {
    let list_errors = |text: &str| Vec::from_iter(text.lines().filter(|it| it.starts_with("error")).map(String::from));
    for case in ["conflicts/ambiguity", "grammar/recursion", "lexer/patterns", "syntax/rules"] {
        let path = get_repository_path(&format!("ui-tests/cases/{case}"));
        let check =
            |options: &[&str]| Project::new().run_arguments(&[&["check", &format!("{path}.rs")], options].concat(), "");
        let mut stderr = check(&[]).stderr;
        if let Some((_, names)) = stderr.trim_end().split_once("`--name`: ") {
            stderr = names.split(", ").map(|name| check(&["--name", name]).stderr).collect();
        }
        let snapshot = std::fs::read_to_string(format!("{path}.stderr")).unwrap();
        assert_eq!(list_errors(&stderr), list_errors(&snapshot), "{case}");
    }
}

#[test]
fn a_name_selects_one_of_several_grammars() {
    let project = Project::new();
    let text =
        "use boxwood::grammar;\ngrammar! { mod a; pub s = \"a\"; }\nfn f() { ::boxwood::grammar!(mod b; pub s = t;); }";
    project.write_file("g.rs", text);
    project.run_command("check g.rs").assert_stderr(2, &["`--name`: a, b"]);
    project.run_command("check g.rs --name a").expect_success();
    project.run_command("check g.rs --name b").assert_stderr(1, &["`t`"]);
    project.run_command("check g.rs --name c").assert_stderr(2, &["no grammar `c`; it has: a, b"]);
}

#[test]
fn a_file_without_a_grammar_is_reported() {
    let project = Project::new();
    project.run_command("check missing.rs").assert_stderr(2, &["cannot read missing.rs"]);
    for (text, cause) in [
        ("", "has no `grammar!`"),
        ("macro_rules! m { () => { boxwood::grammar! { mod g; } } }", "has no `grammar!` outside of a macro"),
        ("boxwood::grammar! {\n mod g; pub s = (\"a\"; }", "g.rs:2:"),
        ("boxwood::grammar! {}", "expected `mod`"),
        ("boxwood::grammar! { mod g; }", "`pub`"),
        (&format!("{}{}", "(".repeat(100_000), ")".repeat(100_000)), "nest more than 500 levels"),
    ] {
        project.write_file("g.rs", text);
        project.run_command("check g.rs").assert_stderr(1, &[cause]);
    }
}

#[test]
fn parts_are_found_through_modules_and_imports() {
    let project = Project::new();
    let format_part = |name: &str, body: &str| format!("boxwood::rules! {{ pub(crate) {name}; {body} }}");
    project.write_file("Cargo.toml", "");
    project.write_file("src/lib.rs", "mod lang; mod decoy; #[path = \"../x/y.rs\"] mod other; pub use other::*;");
    project.write_file("src/decoy.rs", format_part("words", "word = \"decoy\";"));
    project.write_file("x/y.rs", format_part("blanks", "skip \" \";"));
    project.write_file("src/lang/parts/mod.rs", format_part("words", "include crate::blanks; word = \"w\";"));
    let grammar = "boxwood::grammar! { mod g; include renamed; include super::blanks; pub s = word+; }";
    project.write_file("src/lang.rs", format!("mod parts; use self::parts::{{words as renamed}}; {grammar}"));
    assert_eq!(project.run_with_input("parse src/lang.rs", "w w").expect_success(), "(s (word \"w\") (word \"w\"))\n");

    for (part, cause) in [
        ("\nword = missing;", "--> src/lang/parts/mod.rs:2:8"),
        ("include words;", "the part `words` includes itself"),
        ("include other_crate::words;", "cannot find the part `other_crate::words` in this crate"),
        ("word = (;", "not a sequence of Rust tokens"),
    ] {
        project.write_file("src/lang/parts/mod.rs", format_part("words", part));
        project.run_command("check src/lang.rs").assert_stderr(1, &[cause]);
    }
}

#[test]
fn a_condition_is_false_unless_it_is_set() {
    let project = Project::with_grammar(r#"mod g; pub s = "a" | #[cfg(all(feature = "b", not(false)))] "b";"#);
    project.run_with_input("parse g.rs", "b").assert_stderr(1, &["`--cfg feature=b` sets it", "expected \"a\""]);
    for option in ["feature=b", "feature=\"b\""] {
        assert_eq!(project.run_with_input(&format!("parse g.rs --cfg {option}"), "b").expect_success(), "(s \"b\")\n");
    }
}

#[test]
fn a_grammar_may_have_a_byte_order_mark_and_crlf() {
    let project = Project::new();
    project.write_file("g.rs", "\u{feff}boxwood::grammar! {\r\nmod g; pub s = r\"a\r\nb\"; }\r\n");
    project.run_with_input("parse g.rs", "a\nb").expect_success();
}

#[test]
fn control_characters_in_a_grammar_stay_text() {
    let output = Project::with_grammar("mod g; pub s = r\"\x1b[2J\u{202e}\u{9b}(\";").run_command("check g.rs");
    assert_eq!(output.status, 1);
    assert_no_control_characters(&output.stderr);
}
