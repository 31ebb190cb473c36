//! Grammars near the compiler's size limits.

use boxwood_tests::runner::Runner;

/// Written out, the options of these 200 alternatives give an LR(0) automaton with over 8,000,000 items.
#[test]
fn many_alternatives_with_options_compile() {
    let alternatives: Vec<String> = (0..200)
        .map(|index| format!(r#""k{index}" NAME ("(" NAME ** "," ")")? ("=" NAME)? (";" | "{{" stmt* "}}")"#))
        .collect();
    let declarations = format!(r#"skip " "; token NAME = r"[a-z]+"; pub stmt = {};"#, alternatives.join(" | "));
    for attributes in ["", "#[engine(gll)] #[repair]"] {
        let runner = Runner::new(&format!("{attributes} mod g; {declarations}")).unwrap();
        let tree = runner.tree("k199 a (b) { k7 c = d; }").unwrap();
        assert_eq!(tree.root().children().filter_map(|child| child.rule()).collect::<Vec<_>>(), ["stmt"]);
        assert_eq!(runner.tree("k0 a = ;").unwrap_err().expected(), ["NAME"]);
    }
}
