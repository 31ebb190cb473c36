//! A client of acorn, which runs in one node process for the lifetime of an `Acorn`.

use boxwood_tests::corpus::get_directory;
use example_js::context::Goal;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Acorn {
    node: Child,
    responses: BufReader<ChildStdout>,
}

impl Acorn {
    pub fn start() -> Self {
        let mut command = Command::new("node");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/js/oracle.js"));
        command.arg(get_directory("BOXWOOD_FETCHED").join("js/acorn").canonicalize().expect("acorn's directory"));
        let mut node = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("node");
        let responses = BufReader::new(node.stdout.take().unwrap());
        Acorn { node, responses }
    }

    pub fn error(&mut self, text: &str, goal: Goal) -> Option<String> {
        self.send_query(text, goal, "error").map(|message| message.as_str().unwrap().to_owned())
    }

    /// The span of each token. The list is empty if acorn rejects `text`.
    pub fn tokens(&mut self, text: &str, goal: Goal) -> Vec<Range<usize>> {
        let Some(tokens) = self.send_query(text, goal, "tokens") else { return Vec::new() };
        let pairs: Vec<(usize, usize)> = serde_json::from_value(tokens).unwrap();
        pairs.into_iter().map(|(start, end)| start..end).collect()
    }

    /// How many nodes have each ESTree type.
    pub fn counts(&mut self, text: &str, goal: Goal) -> Option<Value> {
        self.send_query(text, goal, "counts")
    }

    /// The serialized tree, which is equal for texts that differ only in layout, parentheses and the spelling of literals.
    pub fn tree(&mut self, text: &str, goal: Goal) -> Option<Value> {
        self.send_query(text, goal, "tree")
    }

    fn send_query(&mut self, text: &str, goal: Goal, query: &str) -> Option<Value> {
        let request = json!({ "text": text, "module": goal == Goal::Module, "query": query });
        // Node's `readline` also ends a line at these two characters.
        let request = request.to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029");
        self.node.stdin.as_mut().unwrap().write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut line = String::new();
        self.responses.read_line(&mut line).unwrap();
        serde_json::from_str::<Value>(&line).expect("a response from node").get_mut(query).map(Value::take)
    }
}

impl Drop for Acorn {
    /// Waiting closes node's input, which ends it.
    fn drop(&mut self) {
        self.node.wait().expect("node was started");
    }
}
