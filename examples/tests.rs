//! Runs the example programs as a user would.

mod lua_lint {
    mod tests;
}
mod lua_server {
    mod tests;
}
#[allow(dead_code, reason = "included for its unit test")]
mod sentence;

use serde_json::Value;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The executable of each example, by name. Cargo builds any that is out of date, and reports the paths.
static EXECUTABLES: LazyLock<HashMap<String, PathBuf>> = LazyLock::new(|| {
    let arguments = ["build", "--quiet", "--workspace", "--examples", "--message-format=json-render-diagnostics"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map(Result::unwrap);
    let get_entry =
        |message: Value| Some((message["target"]["name"].as_str()?.into(), message["executable"].as_str()?.into()));
    messages.filter_map(get_entry).collect()
});

/// Returns the exit code of `example`, and its standard output followed by its standard error.
fn run_example(example: &str, arguments: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(&EXECUTABLES[example]);
    let output = command.args(arguments).current_dir(env!("CARGO_TARGET_TMPDIR")).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Returns the exit code, the standard output and the standard error of `example` with `input` on its standard input.
fn run_on_input(example: &str, argument: &str, input: &[u8]) -> (Option<i32>, String, String) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    std::io::Write::write_all(&mut writer, input).unwrap();
    drop(writer);
    let output = Command::new(&EXECUTABLES[example]).arg(argument).stdin(reader).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn run_on_file(example: &str, name: &str, content: &[u8]) -> (Option<i32>, String) {
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), content).unwrap();
    run_example(example, &[name])
}

#[test]
fn each_example_runs_with_no_argument() {
    for (example, expected) in [
        ("c", "TypedefName"),
        ("calc", "= 99\n"),
        ("http", "requests: 0"),
        ("java", "Record"),
        ("js", "Regex"),
        ("json", "objects 1, arrays 1, strings 1, numbers 2, constants 2, depth 3"),
        ("jsonc_format", "\"cultivars\": []"),
        ("lua", "LocalFunction"),
        ("lua_lint", "if tree.height ~= 0 then"),
        ("paths", "alias: 4 pairs"),
        ("python", "Function"),
        ("sentence", "readings: 5"),
        ("swiss_german", "we let the children help Hans paint the house"),
        ("template", "Hello, World!\n- { a: b }\n- { c: World }\n"),
    ] {
        let (exit_code, output) = run_example(example, &[]);
        assert!(exit_code == Some(0) && output.contains(expected), "{example}: {output}");
    }
    assert_eq!(run_example("calc", &["2 * (3 + 4)"]), (Some(0), "14\n".to_owned()));
}

#[test]
fn a_syntax_error_is_reported_with_its_location() {
    let expected = "error: expected \",\" or \"]\", found \"2\"\n --> bad.json:2:3\n  |\n2 | 1 2]\n  |   ^\n";
    assert_eq!(run_on_file("json", "bad.json", b"[\n1 2]"), (Some(1), expected.to_owned()));

    let (exit_code, output) = run_on_file("lua", "bad.lua", b"x = = 1\ny = 2\nif y then z = ) end\n");
    assert!(exit_code == Some(1) && output.contains("bad.lua:1:5") && output.contains("bad.lua:3:15"), "{output}");
}

#[test]
fn the_encoding_and_the_line_ends_do_not_change_the_result() {
    for (example, text) in [("json", "{\"é\":\n[1]}\n"), ("lua", "x = 'é'\nreturn x\n")] {
        let name = format!("encoded.{example}");
        let expected = run_on_file(example, &name, text.as_bytes());
        assert_eq!(expected.0, Some(0), "{}", expected.1);
        let with_bom = format!("\u{feff}{text}");
        let encode_utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let utf8_files =
            [with_bom.clone(), text.replace('\n', "\r\n"), text.trim_end().to_owned()].map(String::into_bytes);
        let utf16_files = [encode_utf16(&with_bom, u16::to_le_bytes), encode_utf16(&with_bom, u16::to_be_bytes)];
        for content in utf8_files.iter().chain(&utf16_files) {
            assert_eq!(run_on_file(example, &name, content), expected, "{example} on {content:?}");
        }
    }
}

#[test]
fn invalid_utf8_is_reported_unless_only_the_syntax_is_checked() {
    let expected = "error: encoding.json:2: invalid text encoding; save the file as UTF-8\n";
    assert_eq!(run_on_file("json", "encoding.json", b"[\n\"\xe9\"]"), (Some(1), expected.to_owned()));
    assert_eq!(run_on_file("lua", "encoding.lua", b"x = '\xe9'").0, Some(0));
}

#[test]
fn the_repl_asks_for_more_input_and_continues_after_an_error() {
    let (exit_code, values, prompts) = run_on_input("calc", "-", b"1 +\n(2\r\n* 3)\n\n4 4\n1/0\n5");
    assert_eq!((exit_code, values.as_str()), (Some(0), "7\n5\n"));
    assert!(prompts.starts_with("> . . > > error: ") && prompts.contains("5 | 4 4\n"), "{prompts}");
    assert!(prompts.contains("division by zero\n --> input:6:1"), "{prompts}");
    let (exit_code, _, prompts) = run_on_input("calc", "-", b"(1\n");
    assert!(exit_code == Some(1) && prompts.contains("found end of input"), "{prompts}");
}

#[test]
fn json_lines_are_summarized_up_to_the_first_error() {
    let (exit_code, output, _) = run_on_input("json", "--lines", "\u{feff}{\"a\": [1]}\r\n\r\n2\nnull".as_bytes());
    assert_eq!(exit_code, Some(0));
    assert_eq!(output, "standard input: values 3, objects 1, arrays 1, strings 0, numbers 2, constants 1, depth 3\n");
    for (input, cause) in [(&b"1\n[2,]\n"[..], "standard input:2:4: expected"), (b"\xff\xfe1\0", "expected UTF-8")] {
        let (exit_code, _, message) = run_on_input("json", "--lines", input);
        assert!(exit_code == Some(1) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_template_reports_each_error_and_renders_nothing() {
    let (exit_code, output) =
        run_on_file("template", "bad.template", b"a {{ x [0] }}\n{% for in x %}{% end %}{# {# #}");
    let locations = ["bad.template:1:8", "bad.template:2:8", "bad.template:2:24"];
    assert!(exit_code == Some(1) && locations.iter().all(|location| output.contains(location)), "{output}");
    let expected = "error: undefined.template: the variable `x` is undefined\n";
    assert_eq!(run_on_file("template", "undefined.template", b"a {{ x }}"), (Some(1), expected.to_owned()));
}

#[test]
fn a_json_number_must_fit_a_float() {
    for number in ["1e999", "-1.8e308", &"9".repeat(400)] {
        let (exit_code, output) = run_on_file("json", "huge.json", format!("[1, {number}]").as_bytes());
        assert!(exit_code == Some(1) && output.contains("too large") && output.contains("huge.json:1:5"), "{output}");
    }
    let (exit_code, output) = run_on_file("json", "huge.json", b"[1.7e308, 1e-999, 0e999]");
    assert!(exit_code == Some(0) && output.contains("numbers 3"), "{output}");
}

#[test]
fn the_name_of_a_javascript_file_says_whether_it_is_a_module() {
    assert_eq!(run_on_file("js", "valid.mjs", b"\nexport let a").0, Some(0));
    let (exit_code, output) = run_on_file("js", "bad.js", b"\nexport let a");
    assert!(exit_code == Some(1) && output.contains("bad.js:2:1") && output.contains("2 | export let a"), "{output}");
}

#[test]
fn each_language_reports_every_error_with_its_repair() {
    for (example, text, expected_helps) in [
        ("c", "int f(int a) {\n  g(a 1);\n  return a\n}\n", [r#"insert "," at 2:6"#, r#"insert ";" at 3:11"#]),
        (
            "java",
            "class A {\n  int a = 1\n  void f() { g(a)); }\n}\n",
            [r#"insert ";" at 2:12"#, r#"insert "(" at 3:17"#],
        ),
        ("js", "let a = [1 2]\nif (a {\n  f()\n}\n", [r#"insert "," at 1:11"#, r#"insert ")" at 2:6"#]),
        ("lua", "t = {1 2}\nif t\n  f(t)\nend\n", [r#"insert "," at 1:7"#, r#"insert "then" at 2:5"#]),
        ("python", "def f(a b):\n    g(a)\n    if a\n        pass\n", [r#"insert "," at 1:8"#, r#"insert ":" at 3:9"#]),
    ] {
        let (exit_code, output) = run_on_file(example, &format!("repaired.{example}"), text.as_bytes());
        let actual_helps: Vec<_> = output.lines().filter_map(|line| line.strip_prefix("help: ")).collect();
        assert_eq!((exit_code, &actual_helps[..]), (Some(1), &expected_helps[..]), "{output}");
    }
}

#[test]
fn the_formatter_keeps_comments_and_invalid_text() {
    let text = "// Top.\n{\"a\":[1,/* one */2,],// After.\n\n\n/* Own. */\n\"b\" :{ },\"c\":[// Empty.\n]}";
    let expected = "// Top.\n{\n  \"a\": [\n    1, /* one */\n    2,\n  ], // After.\n\n  /* Own. */\n  \"b\": {},\n  \"c\": [ // Empty.\n  ]\n}\n";
    for text in [text, &text.replace('\n', "\r\n"), &text.replace('\n', "\r"), expected] {
        assert_eq!(run_on_file("jsonc_format", "valid.jsonc", text.as_bytes()), (Some(0), expected.to_owned()));
    }
    let (exit_code, output) = run_on_file("jsonc_format", "invalid.jsonc", b"[1 2, 3, ? 4, 5");
    assert!(exit_code == Some(1) && output.starts_with("[\n  1\n  2,\n  3,\n  ? 4,\n  5\nerror: "), "{output}");
}

#[test]
fn a_pipeline_is_listed_up_to_its_first_error() {
    let valid =
        b"PUT /a HTTP/1.1\r\nHost: b\r\nContent-Length: 2\r\n\r\n\xff\n\r\nGET /c HTTP/1.2\r\nHost:\r\n\r\n\r\n";
    let listed =
        "PUT /a HTTP/1.1\n  Host: b\n  Content-Length: 2\n  body of 2 bytes: \\xff\\n\nGET /c HTTP/1.2\n  Host: \n";
    assert_eq!(run_on_file("http", "valid.http", valid), (Some(0), format!("{listed}requests: 2\n")));
    let (exit_code, output) = run_on_file("http", "bad.http", &[&valid[..], b"GET /\x80 HTTP/1.1\r\n\r\n"].concat());
    assert!(exit_code == Some(1) && output.starts_with(listed) && output.contains("bad.http:11:6"), "{output}");
}

#[test]
fn no_request_may_follow_one_that_closes_the_connection() {
    for last in ["GET /a HTTP/1.1\r\nHost: b\r\nConnection: close\r\n\r\n", "GET /a HTTP/1.0\r\n\r\n"] {
        assert_eq!(run_on_file("http", "closed.http", format!("{last}\r\n").as_bytes()).0, Some(0));
        let (exit_code, output) =
            run_on_file("http", "closed.http", format!("{last}GET /c HTTP/1.0\r\n\r\n").as_bytes());
        let is_reported = output.contains("request 1 of closed.http closes the connection");
        assert!(exit_code == Some(1) && is_reported && !output.contains("/c"), "{output}");
    }
}
