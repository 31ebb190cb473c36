//! `boxwood import`. Most tests import a grammar, and run `boxwood parse` on the result.

mod antlr;
mod lalrpop;
mod pest;
mod yacc;

use crate::support::{Project, assert_no_control_characters, get_repository_path};

/// An imported grammar, which is the file `g.rs` of `project`.
struct ImportedGrammar {
    project: Project,
    text: String,
    warnings: String,
}

impl ImportedGrammar {
    #[track_caller]
    fn new(file_name: &str, source: &str) -> ImportedGrammar {
        let project = Project::new();
        project.write_file(file_name, source);
        ImportedGrammar::from_project(project, file_name)
    }

    /// Asserts that the import succeeds, and that its warnings point at its TODOs.
    #[track_caller]
    fn from_project(project: Project, file_names: &str) -> ImportedGrammar {
        let output = project.run_command(&format!("import {file_names}"));
        output.assert_stderr(0, &[]);
        let todos = (1..).zip(output.stdout.lines()).filter(|(_, line)| line.contains("// TODO: "));
        let expected: Vec<String> = todos.map(|(number, _)| format!(" output line {number}")).collect();
        assert_eq!(Vec::from_iter(output.stderr.lines().map(|line| line.split(':').nth(1).unwrap())), expected);
        project.write_file("g.rs", &output.stdout);
        ImportedGrammar { project, text: output.stdout, warnings: output.stderr }
    }

    /// Asserts that there is one warning for each of `fragments`, which has it.
    #[track_caller]
    fn assert_warnings(&self, fragments: &[&str]) -> &Self {
        let is_matching = self.warnings.lines().zip(fragments).all(|(line, fragment)| line.contains(fragment));
        assert!(is_matching && self.warnings.lines().count() == fragments.len(), "{}{}", self.warnings, self.text);
        self
    }

    #[track_caller]
    fn assert_contains(&self, fragment: &str) -> &Self {
        assert!(self.text.contains(fragment), "{}", self.text);
        self
    }

    #[track_caller]
    fn assert_tree(&self, input: &str, expected: &str) -> &Self {
        let output = self.project.run_with_input("parse g.rs", input);
        assert_eq!(output.stdout.trim_end(), expected, "{}{}", output.stderr, self.text);
        self
    }

    #[track_caller]
    fn assert_language(&self, valid: &[&str], invalid: &[&str]) -> &Self {
        let mut command_line = "parse g.rs --format json".to_owned();
        for (index, input) in valid.iter().chain(invalid).enumerate() {
            self.project.write_file(&format!("{index}.txt"), input);
            command_line += &format!(" {index}.txt");
        }
        let output = self.project.run_command(&command_line);
        let results = valid.iter().chain(invalid).zip(output.stdout.lines());
        let (rejected, accepted): (Vec<_>, Vec<_>) = results.partition(|(_, json)| json.contains(r#""tree":null"#));
        let [accepted, rejected] = [accepted, rejected].map(|all| Vec::from_iter(all.into_iter().map(|it| *it.0)));
        assert_eq!((&accepted[..], &rejected[..]), (valid, invalid), "{}{}", output.stderr, self.text);
        self
    }
}

/// Asserts that `fixtures/{file_name}.out` is the import of `fixtures/{file_name}`. Other tests compile that output.
#[track_caller]
fn assert_fixture_is_current(file_name: &str) {
    let path = get_repository_path(&format!("cli/tests/command/import/fixtures/{file_name}"));
    let output = Project::new().run_arguments(&["import", &path], "");
    let expected = std::fs::read_to_string(format!("{path}.out")).unwrap();
    assert_eq!(output.stdout, expected, "regenerate it with `boxwood import {file_name} >{file_name}.out`");
}

#[track_caller]
fn assert_import_fails(file_name: &str, source: &str, fragments: &[&str]) {
    let project = Project::new();
    project.write_file(file_name, source);
    let output = project.run_command(&format!("import {file_name}"));
    output.assert_stderr(1, fragments);
    assert_eq!(output.stdout, "");
}

#[test]
fn wrong_usage_has_status_2() {
    let project = Project::new();
    project.write_file("a.y", "%%\na: 'a';");
    project.run_command("import a.txt").assert_stderr(2, &["a.txt does not end in .g4"]);
    project.run_command("import a.y b.pest").assert_stderr(2, &["different formats"]);
    project.run_command("import a.y a.y").assert_stderr(2, &["is one file"]);
    project.run_command("import missing.g4").assert_stderr(2, &["cannot read missing.g4"]);
}

#[test]
fn a_syntax_error_has_its_location() {
    assert_import_fails("G.g4", "grammar G;\na: ('b';", &["G.g4:2:8"]);
    assert_import_fails("g.y", "%%\na: 'b' { if (x) {;", &["g.y:2:8"]);
    assert_import_fails("g.lalrpop", "grammar;\nA = <;", &["g.lalrpop:2:6"]);
    assert_import_fails("g.pest", "a = { b ~ }", &["g.pest:1:11"]);
    for file_name in ["G.g4", "g.y", "g.lalrpop", "g.pest"] {
        assert_import_fails(file_name, "", &["error: "]);
    }
}

#[test]
fn deep_nesting_is_an_error() {
    let nested = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_import_fails("G.g4", &format!("grammar G; a: {nested};"), &["depth"]);
    assert_import_fails("g.lalrpop", &format!("grammar; a = {nested};"), &["depth"]);
    assert_import_fails("g.pest", &format!("a = {{ {nested} }}"), &["depth"]);
    assert_import_fails("g.lalrpop", &format!("grammar; a = a{};", "?".repeat(100_000)), &["height"]);
    assert_import_fails("g.pest", &format!("a = {{ {}a }}", "!".repeat(100_000)), &["height"]);
    assert_import_fails("G.g4", &format!("grammar G; a: {}A;", "~".repeat(100_000)), &["height"]);
}

#[test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    let source = "// Licence\ngrammar G;\n// The start\ns: A EOF;\nA: 'a'+;\n";
    let clean = ImportedGrammar::new("G.g4", source);
    clean.assert_contains("// Licence\n\nboxwood").assert_contains("    // The start\n    pub s = A;");
    assert_eq!(ImportedGrammar::new("G.g4", &format!("\u{feff}{}", source.replace('\n', "\r\n"))).text, clean.text);
}

#[test]
fn control_characters_stay_text() {
    let imported =
        ImportedGrammar::new("G.g4", "grammar G;\n// \x1b[2J\r\u{202e}\ns: {\x1b} '\x1b' A;\nA: [\x01\u{202e}]+;");
    assert_no_control_characters(&imported.text);
    assert_no_control_characters(&imported.warnings);
    imported.assert_language(&["\x1b\u{202e}"], &[""]);
}
