//! Renders a template with variables from the command line: `cargo run --example template -- page.txt name=World`.
//!
//! The grammar has no Rust hook. Lookahead ends the text before a tag, `#[adjacent]` tells an index from a list, and
//! `#[nested]` lets comments contain comments.

use std::collections::HashMap;
use std::io::Write;
use std::process::ExitCode;

boxwood::grammar! {
    #[repair]
    pub mod template;

    skip r"\s+";

    // Where text can come next, spaces are text. A block tag takes its indentation and its line end with it.
    #[no_skip]
    #[display("text")]
    token TEXT = r"(?s:.)*?(?=\{[{%#]|(?m:^)[ \t]+\{%|\z)";
    token "{%" = r"(?m:^)[ \t]+\{%|\{%";
    token "%}" = r"%\}(\r?\n)?";
    #[nested("#}")]
    #[display("a comment")]
    token COMMENT = "{#";

    #[reserve_keywords]
    #[display("a name")]
    token NAME = r"[a-z_][a-z0-9_]*";
    #[display("a number")]
    token NUMBER -> usize = digits:r"[0-9]+\b" { digits.parse()? };
    #[display("a string")]
    token STRING -> &str = quoted:r#""[^"\n]*""# { &quoted[1..quoted.len() - 1] };
    #[adjacent]
    #[display("\"[\"")]
    token INDEX_OPEN = "[";
    #[display("\"[\"")]
    token LIST_OPEN = "[";

    pub nodes -> Vec<Node<'input>> = node*;

    node -> enum Node
        = TEXT => Text
        | COMMENT => Comment
        | "{{" expression "}}" => Output
        | "{%" "if" condition:expression "%}" body:node* "{%" "end" "%}" => If
        | "{%" "for" name:NAME "in" list:expression "%}" body:node* "{%" "end" "%}" => For;

    // Spaces separate the elements of a list, so `[a [0]]` has two, and `[a[0]]` has one.
    #[display("an expression")]
    expression -> enum Expression
        = NAME => Variable
        | STRING => String
        | LIST_OPEN elements:expression* "]" => List
        | list:expression INDEX_OPEN index:NUMBER "]" => Index;
}

use template::{Expression, Node};

const SAMPLE: &str = r#"{# A greeting. {# Comments nest. #} #}Hello, {{ name }}!
  {% for pair in [["a" "b"] ["c" name]] %}
- { {{ pair[0] }}: {{ pair[1] }} }
  {% end %}
"#;

#[derive(Clone)]
enum Value<'a> {
    String(&'a str),
    List(Vec<Value<'a>>),
}

type Variables<'a> = HashMap<&'a str, Value<'a>>;

fn evaluate_expression<'a>(expression: &Expression<'a>, variables: &Variables<'a>) -> Result<Value<'a>, String> {
    match expression {
        Expression::Variable(name) => variables.get(name).cloned().ok_or(format!("the variable `{name}` is undefined")),
        Expression::String(text) => Ok(Value::String(text)),
        Expression::List { elements } => {
            elements.iter().map(|it| evaluate_expression(it, variables)).collect::<Result<_, _>>().map(Value::List)
        }
        Expression::Index { list, index } => {
            let element = evaluate_list(list, variables)?.into_iter().nth(*index);
            element.ok_or(format!("the index {index} is out of bounds"))
        }
    }
}

fn evaluate_list<'a>(expression: &Expression<'a>, variables: &Variables<'a>) -> Result<Vec<Value<'a>>, String> {
    match evaluate_expression(expression, variables)? {
        Value::List(elements) => Ok(elements),
        Value::String(text) => Err(format!("expected a list, found the string {text:?}")),
    }
}

fn render_nodes<'a>(nodes: &[Node<'a>], variables: &Variables<'a>, output: &mut String) -> Result<(), String> {
    for node in nodes {
        match node {
            Node::Text(text) => *output += text,
            Node::Comment(_) => {}
            Node::Output(expression) => match evaluate_expression(expression, variables)? {
                Value::String(text) => *output += text,
                Value::List(_) => return Err("expected a string in `{{ … }}`, found a list".to_owned()),
            },
            Node::If { condition, body } => match evaluate_expression(condition, variables)? {
                Value::String("") => {}
                Value::List(elements) if elements.is_empty() => {}
                _ => render_nodes(body, variables, output)?,
            },
            Node::For { name, list, body } => {
                let mut scope = variables.clone();
                for element in evaluate_list(list, variables)? {
                    scope.insert(name, element);
                    render_nodes(body, &scope, output)?;
                }
            }
        }
    }
    Ok(())
}

/// Returns the rendered template, or the messages of all its errors.
fn render_template(arguments: &[String]) -> Result<String, String> {
    let (name, source, assignments) = match arguments {
        [] => ("sample", SAMPLE.to_owned(), &["name=World".to_owned()][..]),
        [path, assignments @ ..] => (path.as_str(), example_common::read_text(path.as_ref())?, assignments),
    };
    let mut variables = Variables::new();
    for assignment in assignments {
        let (name, value) =
            assignment.split_once('=').ok_or(format!("error: expected NAME=VALUE, found {assignment:?}"))?;
        variables.insert(name, Value::String(value));
    }
    let nodes = match template::nodes::recover(&source) {
        (Some(nodes), errors) if errors.is_empty() => nodes,
        (_, errors) => return Err(boxwood::Error::render_all(&errors, name, &source)),
    };
    let mut output = String::new();
    render_nodes(&nodes, &variables, &mut output).map_err(|message| format!("error: {name}: {message}"))?;
    Ok(output)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()).collect();
    match render_template(&arguments) {
        Ok(output) if std::io::stdout().write_all(output.as_bytes()).is_ok() => return ExitCode::SUCCESS,
        Ok(_) => {}
        Err(message) => eprintln!("{message}"),
    }
    ExitCode::FAILURE
}
