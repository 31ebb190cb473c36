//! `paths`.

use crate::support::{Output, Project, assert_no_control_characters, get_repository_path};

const FLOW: &str = r#"#[engine(gll)] mod g; pub flow = ("a" | "call"[i] flow? "ret"[i])+;"#;

fn run_flow_query(edges: impl AsRef<[u8]>) -> Output {
    Project::with_grammar(FLOW).run_with_input("paths g.rs -", edges)
}

#[test]
fn options_select_the_output() {
    let project = Project::with_grammar(FLOW);
    project.write_file("edges", "x call f 7\nf ret y 7\nf ret z 8\nx a x\n");
    let query = |options: &str| project.run_command(&format!("paths g.rs edges {options}"));
    assert_eq!(query("--rule flow").expect_success(), "x\tx\nx\ty\n");
    assert_eq!(query("--count").expect_success(), "2\n");
    assert_eq!(query("--from f --from y").expect_success(), "");
    let expected = "x\tx\n  x -a-> x\n  x -a-> x -a-> x\n\
        x\ty\n  x -call[7]-> f -ret[7]-> y\n  x -a-> x -call[7]-> f -ret[7]-> y\n";
    assert_eq!(query("--from x --witnesses 2").expect_success(), expected);
    query("--from w").assert_stderr(2, &["edges has no vertex \"w\""]);
}

#[test]
fn an_edge_is_reversed_only_where_the_grammar_says_so() {
    let query = |rule: &str, edges: &str| {
        Project::with_grammar(&format!("mod g; pub s = {rule};")).run_with_input("paths g.rs -", edges).stdout
    };
    assert_eq!(query(r#""a_r""#, "1 a 2"), "2\t1\n");
    assert_eq!(query(r#"r"a(_r)?""#, "1 a 2"), "1\t2\n2\t1\n");
    assert_eq!(query(r#"r"\w+""#, "1 a 2"), "1\t2\n");
    assert_eq!(query(r#""a_r""#, "1 a 2\n3 a_r 4"), "3\t4\n");
}

#[test]
fn the_grammar_must_fit_the_input() {
    let query = |grammar| Project::with_grammar(grammar).run_with_input("paths g.rs -", "1 a 2");
    query(r#"#[engine(lr)] mod g; pub s = "a";"#).assert_stderr(1, &["write `#[engine(gll)]`"]);
    query(r#"mod g; token E = (); pub s = "a" E;"#).assert_stderr(1, &["runs only on text"]);
    Project::with_grammar(FLOW).run_command("parse g.rs").assert_stderr(1, &["use `boxwood paths`"]);
}

#[test]
fn the_form_of_a_file_does_not_change_the_result() {
    for text in [
        "x call f 7\nf ret y 7\nf ret z 8",
        "\u{feff}x,call,f,7\r\n\r\nf,ret,y,7\r\n,,,\r\nf,ret,z,8,,\r\n",
        "# It's \"a graph\rx \tcall  f 7\rf\tret\ty\t7\rf ret z 8\r",
        "\"x\", \"call\", f, 7.0\nf, ret, y, 7.0\nf, ret, z, 8.0\n",
        "sep=;\nMy calls\n\nSource;Target;Label;Site\nx;f;call;7\nf;y;ret;7\nSource;Target;Label;Site\nf;z;ret;8\n",
        "index\tTo Node\tsource_id\trelation\tweight\tindex\n0\tf\tx\tcall\t0,5\t7\n1\ty\tf\tret\t\t7\n2\tz\tf\tret\t1\t8",
        "index|from|label|to\n7|x|call|f\n7|f|ret|y\n8|f|ret|z",
    ] {
        assert_eq!(run_flow_query(text).expect_success(), "x\ty\n", "{text}");
    }
    let utf16 = Vec::from_iter("\u{feff}é a y\r\n".encode_utf16().flat_map(u16::to_be_bytes));
    assert_eq!(run_flow_query(utf16).expect_success(), "é\ty\n");
}

#[test]
fn a_name_may_have_other_delimiters() {
    for text in ["oak, red\ta\tb; c", "\"oak, red\";a;\"b; c\"", "\"oak, red\",a,b; c", "\"oak, red\" a \"b; c\""] {
        assert_eq!(run_flow_query(text).expect_success(), "oak, red\tb; c\n", "{text}");
    }
}

#[test]
fn names_stay_text() {
    let edges = "<b>\x1b[2J,a,\"say \"\"x\"\"\t\n\u{202e}\"\n1,\x1b\u{9b},2\n";
    let output = Project::with_grammar(FLOW).run_with_input("paths g.rs - --witnesses 1", edges);
    assert_eq!(output.stdout.lines().next(), Some("<b>\\u{1b}[2J\tsay \"x\"\\t\\n\\u{202e}"));
    assert_no_control_characters(&(output.stdout + &output.stderr));
}

#[test]
fn a_likely_mistake_is_a_warning() {
    let warning = "warning: <stdin>:2: no token matches the label \"b\", so 2 of 3 edges are unused";
    run_flow_query("1 a 2\n2 b 3\n3 c 4\n").assert_stderr(0, &[warning]);
    run_flow_query("1 a 2.0\n2 a 3.0\n").assert_stderr(0, &[":1: \"2.0\" and \"2\" are two vertices"]);
}

#[test]
fn a_file_that_would_be_misread_is_rejected() {
    for (text, cause) in [
        ("", ":1: the file has no edges"),
        ("1 a 2\n\n2 a\n", ":3: expected the 3 fields `from label to`, separated by ' ', but found 2"),
        ("1,2\n", ":1: expected the 3 fields `from label to`, separated by ',', but found 2"),
        ("1,,2\n", ":1: expected `from label to`, found an empty field"),
        ("1 call 2 7 8\n", ":1: expected at most the 4 fields `from label to index`"),
        ("from,label,to,weight\n1,a\n", ":2: expected the 4 fields of the header"),
        ("1,2,a\n", ":1: no token matches any label, but one matches the vertex \"a\""),
        ("1 a 2\n2 Call 3\n", r#":2: the grammar has "call", which does not match "Call""#),
        ("1,a,2\n2,a,\"3\n3,a,4\n", ":2: a quote does not close"),
        ("1 call 2 7\n2 ret 3\n", ":2: this edge has no index, but the one on line 1 has"),
        ("from,label,to,field\n1,call,2,\n2,ret,3,4\n", ":3: this edge has an index, but the one on line 2 has none"),
        ("from,label,to,slot\n1,call,2,7\n", r#":2: the index of a "call" edge is read from a column `index`"#),
        ("index,from,label,to\n0,1,call,2\n1,2,ret,3\n", ":2: the first column seems to number the rows"),
        ("1 call 2 -7\n", r#":1: the index "-7" is not a number from 0 to 4294967295"#),
        ("1 call_7 2\n", r#":1: no token matches "call_7"; write "call", and the index"#),
    ] {
        run_flow_query(text).assert_stderr(1, &[cause]);
    }
}

/// The counts are those that CFPQ_Data publishes.
#[test]
#[ignore = "needs BOXWOOD_CORPUS"]
fn counts_equal_the_published_ones() {
    let corpus = std::env::var("BOXWOOD_CORPUS").expect("BOXWOOD_CORPUS is set");
    let table = std::fs::read_to_string(format!("{corpus}/graphs/expected.tsv")).unwrap();
    let mut cases =
        vec![("indexed/lusearch".to_owned(), "points_to", "9242"), ("indexed/xz".to_owned(), "flow", "358834")];
    for row in table.lines().skip(1) {
        let [name, query, count] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
        let rules =
            [("g1", "same_generation"), ("g2", "next_generation"), ("geo", "same_breadth"), ("c_alias", "alias")];
        cases.push((format!("graphs/{name}"), rules.iter().find(|rule| rule.0 == query).unwrap().1, count));
    }
    assert!(cases.len() > 20);
    let grammar = get_repository_path("examples/paths/queries.rs");
    for (name, rule, count) in cases {
        let arguments = ["paths", &grammar, &format!("{corpus}/{name}.txt"), "--rule", rule, "--count"];
        let output = Project::new().run_arguments(&arguments, "");
        assert_eq!((output.status, output.stdout.trim_end()), (0, count), "{name} {rule}");
    }
}
