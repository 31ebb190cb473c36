//! `diagram`.

use crate::support::{Project, assert_no_control_characters, get_repository_path};

fn list_attribute_values<'a>(page: &'a str, prefix: &str) -> Vec<&'a str> {
    page.split(prefix).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn each_link_has_one_target() {
    for example in ["json/parser.rs", "c/parser.rs", "swiss_german.rs", "paths/queries.rs"] {
        let path = get_repository_path(&format!("examples/{example}"));
        let page = Project::new().run_arguments(&["diagram", &path], "").expect_success();
        let (ids, links) = (list_attribute_values(&page, " id=\""), list_attribute_values(&page, "href=\""));
        assert!(page.matches("<svg").count() > 0 && page.contains("xlink:href"), "{example}");
        for link in links {
            assert_eq!(ids.iter().filter(|id| link.strip_prefix('#') == Some(id)).count(), 1, "{example}: {link}");
        }
    }
}

#[test]
fn a_rule_selects_what_it_reaches() {
    let project = Project::with_grammar(r#"mod g; pub a = "a" c; pub b = "b" c; c = "c";"#);
    let draw = |command_line| project.run_command(command_line).expect_success();
    assert_eq!(list_attribute_values(&draw("diagram g.rs"), " id=\""), ["a", "b", "c"]);
    assert_eq!(list_attribute_values(&draw("diagram g.rs --rule b"), " id=\""), ["b", "c"]);
}

#[test]
fn a_conflict_is_reported_after_the_page() {
    let output = Project::with_grammar(r#"mod g; pub s = s s | "a";"#).run_command("diagram g.rs");
    output.assert_stderr(1, &["ambiguous grammar"]);
    assert!(output.stdout.contains("<svg"));
    assert_eq!(Project::with_grammar("mod g; pub s = t;").run_command("diagram g.rs").stdout, "");
}

#[test]
fn markup_in_a_grammar_stays_text() {
    let grammar = "/// <script>\nmod g;\n/// </p><script>\x1b\ntoken T = r\"<script>\x1b\u{202e}\";\n\
        precedence { left \"<script>&\"; }\n pub s = s \"<script>&\" s | list<\"<script>\\\"\"> | r\"</svg><script>\x07\" T;\nlist<X> = X+;";
    let page = Project::with_grammar(grammar).run_command("diagram g.rs").expect_success();
    assert!(!page.contains("<script") && page.contains("&lt;script&gt;&amp;"), "{page}");
    assert_no_control_characters(&page);
}
