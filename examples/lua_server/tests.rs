//! Drives the language server over its standard streams, as an editor does.

use crate::EXECUTABLES;
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const URI: &str = "file:///demo.lua";

/// Sends `messages`, then `shutdown` and `exit`. Returns every reply but the one to `shutdown`.
fn run_server(messages: &[String]) -> Vec<Value> {
    let closing = [request("shutdown", Value::Null), notification("exit", Value::Null)];
    let framed = |body: &String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let input: String = messages.iter().chain(&closing).map(framed).collect();

    let mut child =
        Command::new(&EXECUTABLES["lua_server"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    let output = String::from_utf8(output.stdout).unwrap();
    let bodies = output.split("Content-Length: ").skip(1).map(|frame| frame.split_once("\r\n\r\n").unwrap().1);
    let mut replies: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    assert_eq!(replies.pop().unwrap()["result"], Value::Null);
    replies
}

/// Initializes the server with `capabilities`, opens `text`, and sends `messages`. Returns the replies.
fn run_client(capabilities: Value, text: &str, messages: &[String]) -> Vec<Value> {
    let open = json!({ "textDocument": { "uri": URI, "languageId": "lua", "version": 0, "text": text } });
    let opening =
        [request("initialize", json!({ "capabilities": capabilities })), notification("textDocument/didOpen", open)];
    run_server(&[&opening, messages].concat())
}

/// Runs a client that supports every feature. The replies start with the diagnostics of `text`.
fn run_full_client(text: &str, messages: &[String]) -> Vec<Value> {
    let capabilities = json!({ "textDocument": {
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    } });
    run_client(capabilities, text, messages).split_off(1)
}

fn request(method: &str, params: Value) -> String {
    json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string()
}

fn notification(method: &str, params: Value) -> String {
    json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string()
}

fn range([line, character]: [u32; 2], [end_line, end_character]: [u32; 2]) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end_line, "character": end_character } })
}

fn change_notification(range: Value, text: &str) -> String {
    let changes = [json!({ "range": range, "text": text })];
    notification(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI, "version": 1 }, "contentChanges": changes }),
    )
}

fn get_result(text: &str, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": URI });
    run_full_client(text, &[request(&format!("textDocument/{method}"), params)]).pop().unwrap()["result"].take()
}

/// Returns the value at `pointer` in each item of `list`.
fn pluck(list: &Value, pointer: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[test]
fn positions_count_utf16_units_under_any_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = ["x = 1", "f('é😀', a, b)", ""].join(line_end);
        let fixes =
            json!({ "textDocument": { "uri": URI }, "range": range([1, 0], [1, 0]), "context": { "diagnostics": [] } });
        let messages = [
            change_notification(range([1, 10], [1, 11]), ""),
            request("textDocument/codeAction", fixes),
            change_notification(range([1, 10], [1, 10]), ","),
        ];
        let replies = run_full_client(&text, &messages);
        let diagnostics = |index: usize| pluck(&replies[index]["params"]["diagnostics"], "/range");
        assert_eq!(
            [diagnostics(0), diagnostics(1), diagnostics(3)],
            [json!([]), json!([range([1, 11], [1, 12])]), json!([])]
        );
        assert_eq!(
            replies[2]["result"][0]["edit"]["changes"][URI],
            json!([{ "range": range([1, 10], [1, 10]), "newText": "," }])
        );
    }
}

#[test]
fn an_invalid_file_has_an_outline_and_folds() {
    let text =
        "local a, b = 1\nfunction m.f(x y)\n  local function g()\n    local c\n  end\nend\n--[[\n]]\nt = {\n  1,\n}\n";
    let outline = get_result(text, "documentSymbol", json!({}));
    assert_eq!(pluck(&outline, "/name"), json!(["a", "b", "m.f"]));
    assert_eq!(pluck(&outline[2]["children"], "/name"), json!(["g"]));
    let folds = get_result(text, "foldingRange", json!({}));
    assert_eq!([pluck(&folds, "/startLine"), pluck(&folds, "/endLine")], [json!([1, 2, 6, 8]), json!([4, 3, 7, 9])]);
}

#[test]
fn semantic_tokens_are_split_at_line_ends() {
    let tokens = get_result("local s = [[😀\r\nb]] .. t.u -- c", "semanticTokens/full", json!({}));
    let expected = [
        [0, 0, 5, 0],
        [0, 6, 1, 8],
        [0, 4, 4, 3],
        [1, 0, 3, 3],
        [0, 4, 2, 1],
        [0, 3, 1, 8],
        [0, 2, 1, 7],
        [0, 2, 4, 2],
    ];
    assert_eq!(tokens["data"], Value::from_iter(expected.iter().flat_map(|token| token.iter().copied().chain([0]))));
}

#[test]
fn only_keywords_that_can_come_next_are_completed() {
    let complete = |text, character: u32| {
        pluck(&get_result(text, "completion", json!({ "position": { "line": 0, "character": character } })), "/label")
    };
    assert_eq!(complete("for k, v i", 10), json!(["in"]));
    assert_eq!(complete("if a th", 7), json!(["and", "or", "then"]));
    assert_eq!(complete("x = 1 -- th", 11), json!([]));
}

#[test]
fn the_visible_locals_are_completed_where_a_variable_can_stand() {
    // `|` marks the cursor.
    for (text, expected) in [
        ("local a, b = 1 do local c end function f(p) local q = 1 | end local z", "a b p q"),
        ("local function f() for i = 1, 2 do for k, v in t do print(|) end end end", "f i k v"),
        ("local a for i = 1, | do end", "a"),
        ("local a local b = |", "a"),
        ("if x then local a else local b x = 1 + | end", "b"),
        ("repeat local a until |", "a"),
        ("local a = 1 x = t.|", ""),
        ("local a = 1 x = (t |", ""),
        ("local a = 1 local |", ""),
    ] {
        let position = json!({ "position": { "line": 0, "character": text.find('|') } });
        let items = get_result(&text.replace('|', ""), "completion", position);
        let variables = items.as_array().unwrap().iter().filter(|item| item["kind"] == 6);
        assert_eq!(Vec::from_iter(variables.map(|it| it["label"].as_str().unwrap())).join(" "), expected, "{text}");
    }
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_continues() {
    let messages = [
        "{ not JSON".to_owned(),
        request("textDocument/completion", json!({ "position": "here" })),
        request("textDocument/foldingRange", json!({ "textDocument": { "uri": "file:///other.lua" } })),
        request("no/such", Value::Null),
        notification("textDocument/didChange", json!({})),
        change_notification(range([9, 9], [0, 3]), " = = 2"),
    ];
    let replies = Value::from(run_full_client("x = 1", &messages));
    assert_eq!(pluck(&replies, "/error/code"), json!([null, -32700, -32602, -32602, -32601, null, null]));
    assert_eq!(
        (&replies[5]["method"], replies[6]["params"]["diagnostics"].as_array().unwrap().len()),
        (&json!("window/logMessage"), 1)
    );
}

#[test]
fn valid_json_that_is_no_request_is_an_invalid_request() {
    for (body, expected_id) in [
        (r#"{"jsonrpc": "2.0", "id": 7}"#, json!(7)),
        (r#"{"jsonrpc": "2.0", "id": "a", "method": 1}"#, json!("a")),
        (r#"{"jsonrpc": "2.0", "id": 7, "method": "shutdown", "params": "x"}"#, json!(7)),
        (r#"{"jsonrpc": "1.0", "id": 7, "method": "shutdown"}"#, json!(7)),
        (r#"{"id": 7, "method": "shutdown"}"#, json!(7)),
        (r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#, Value::Null),
        (r#"{"jsonrpc": "2.0", "method": 1}"#, Value::Null),
        ("[]", Value::Null),
        ("7", Value::Null),
    ] {
        let replies = run_full_client("", &[body.to_owned()]);
        assert_eq!((&replies[1]["error"]["code"], &replies[1]["id"]), (&json!(-32600), &expected_id), "{body}");
    }
}

#[test]
fn initialize_succeeds_once() {
    let valid = request("initialize", json!({ "capabilities": {} }));
    let messages = [request("no/such", Value::Null), request("initialize", json!({})), valid.clone(), valid];
    assert_eq!(pluck(&run_server(&messages).into(), "/error/code"), json!([-32002, -32602, null, -32600]));
}

#[test]
fn responses_follow_the_client_capabilities() {
    let text = "function f(a b)\n  local function g()\n    h()\n  end\nend\n";
    let params =
        json!({ "textDocument": { "uri": URI }, "range": range([0, 0], [0, 0]), "context": { "diagnostics": [] } });
    let messages = ["codeAction", "documentSymbol", "foldingRange"]
        .map(|name| request(&format!("textDocument/{name}"), params.clone()));
    let replies = run_client(json!({ "textDocument": { "foldingRange": { "rangeLimit": 1 } } }), text, &messages);
    assert_eq!(replies[0]["result"]["capabilities"]["codeActionProvider"], false);
    assert_eq!(replies[2]["result"], json!([]));
    let symbols = json!([
        { "name": "f", "kind": 12, "location": { "uri": URI, "range": range([0, 0], [4, 3]) } },
        { "name": "g", "kind": 12, "location": { "uri": URI, "range": range([1, 2], [3, 5]) }, "containerName": "f" },
    ]);
    assert_eq!(replies[3]["result"], symbols);
    assert_eq!(pluck(&replies[4]["result"], "/startLine"), json!([0]));
}

#[test]
fn code_actions_are_filtered_by_the_requested_kind() {
    for (kind, expected) in [("quickfix", json!(["quickfix"])), ("refactor", json!([]))] {
        let params = json!({ "range": range([0, 0], [0, 0]), "context": { "diagnostics": [], "only": [kind] } });
        assert_eq!(pluck(&get_result("f(a b)", "codeAction", params), "/kind"), expected);
    }
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let outline = get_result(&("function f() ".repeat(900) + &"end ".repeat(900)), "documentSymbol", json!({}));
    assert_eq!(outline.to_string().matches("\"name\"").count(), 900);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_sees_an_error_and_applies_its_fix() {
    let (script, file) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/lua_server/neovim.lua"),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("neovim.lua"),
    );
    std::fs::write(&file, "local function f(a)\r\n  print('é😀', a)\r\nend\r\n").unwrap();
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "--clean", "-n", "-c", "lua dofile(vim.env.SCRIPT)"])
        .arg(&file)
        .env("SCRIPT", script)
        .env("SERVER", &EXECUTABLES["lua_server"]);
    let output = neovim.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).stdin(Stdio::null()).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && printed.contains("repaired:   print('é😀', a)"), "{printed}");
}
