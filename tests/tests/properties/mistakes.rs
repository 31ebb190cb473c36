//! One wrong token in a valid grammar gives at most one error, and never a panic.

use boxwood_tests::runner::Runner;

/// Spaces separate the tokens to replace. A group in braces or brackets counts as one token.
const VALID_GRAMMAR: &str = r#"
    #[engine(lr)] pub mod lang < 'a > (log:u8) ;
    use std :: rc :: Rc ;
    skip r"\s+" ;
    #[allow(unused)] token NAME = r"[a-z]+" ;
    token NUM -> u8 = text : r"[0-9]+" {text.parse()?} ;
    precedence { left "+" "-" ; left "*" ; right NEG ; }
    pub program -> Vec < u8 > = stmt * ;
    stmt -> u8 = "let" NAME "=" e : expr ";" {e} | block ;
    block -> u8 = "{" at : @ span last : stmt ? "}" {1} ;
    expr -> u8
        = a : expr ( "+" | "-" | "*" ) b : expr {a+b}
        | #[prec(NEG)] "-" expr
        | NAME "(" args : list < expr , "," > ")" {2}
        | NUM ;
    list < X , S > -> Vec < X > = X ** S ;
"#;

#[test]
fn one_wrong_token_gives_at_most_one_error() {
    let words: Vec<&str> = VALID_GRAMMAR.split_whitespace().collect();
    assert_eq!(Runner::new(&words.join(" ")).err(), None);
    let (mut rejected_count, mut failures) = (0, Vec::new());
    for index in (0..words.len()).filter(|&index| !["(", ")", "{", "}"].contains(&words[index])) {
        for replacement in ["", ";", ",", "=", "|", "<", ">", "->", ":", "oops", "'c'", "{}"] {
            // Replacing this punctuation by a name makes the label a second unknown name.
            if replacement == "oops" && [":", "@"].contains(&words[index]) {
                continue;
            }
            let source = [&words[..index], &[replacement], &words[index + 1..]].concat().join(" ");
            let errors = Runner::new(&source).err().unwrap_or_default();
            rejected_count += usize::from(!errors.is_empty());
            // A replacement that is valid syntax can cause several unrelated conflicts.
            if errors.len() > 1 && !errors.iter().all(|error| error.starts_with("ambiguous grammar")) {
                let around = words[index.saturating_sub(2)..words.len().min(index + 3)].join(" ");
                failures.push(format!("`{replacement}` for `{}` in `{around}`: {errors:?}", words[index]));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(rejected_count > 1_000, "only {rejected_count} replacements were rejected");
}
