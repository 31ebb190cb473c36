//! What the compiler says about a lexer, and above all what it lets pass.

use boxwood_compiler::diagnostic::Diagnostics;

/// The errors, or if there are none, the warnings.
fn messages(source: &str) -> Vec<String> {
    let mut diagnostics = Diagnostics::default();
    boxwood_compiler::compile(source.parse().unwrap(), &"boxwood".parse().unwrap(), &mut diagnostics);
    let shown = if diagnostics.errors.is_empty() { diagnostics.warnings } else { diagnostics.errors };
    shown.into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[track_caller]
fn assert_quiet(source: &str) {
    assert_eq!(messages(source), [""; 0], "{source}");
}

#[track_caller]
fn assert_says(source: &str, part: &str) {
    let messages = messages(source);
    assert!(messages.len() == 1 && messages[0].contains(part), "{messages:?}\n{source}");
}

#[test]
fn released_spellings_keep_their_meaning() {
    assert_quiet(r#"mod g; pub s = pattern skip x; pattern = "p"; skip -> u8 = "s" { 1 }; x = pattern "x";"#);
    assert_quiet(r#"mod g; pub s = pattern<"a">; pattern<X> = X;"#);
    assert_quiet(r#"mod g; #[state(x)] #[when] pub s -> enum S = #[update(a = 1)] #[contextual] "a" => A;"#);
    assert_quiet("#[tokens(())] mod g; token UNIT = (); pub s = UNIT*;");
    assert_quiet("#[tokens(Alias)] mod g; token UNIT = (); pub s = UNIT*;");
}

#[test]
fn the_instances_of_a_rule_share_a_warning() {
    let source = r#"#[engine(gll)] mod g; pub s = r<"a"> r<"b">; r<X> = "open"[i] X "close"[j];"#;
    assert_says(source, "no other token has the index `j`");
}

#[test]
fn a_function_may_hold_commas() {
    for (attribute, function, takes_state) in [
        ("when(|m, s| f(m, s), state)", "|m, s| f(m, s)", true),
        ("when(|m, state| *state, state,)", "|m, state| *state", true),
        ("when(f::<A, B>)", "f::<A, B>", false),
        ("when(state,)", "state", false),
        ("extend(|text, state| None)", "|text, state| None", false),
    ] {
        let (grammar, _) = boxwood_tests::runner::automaton(&format!(
            "#[state(u8)] mod g; #[{attribute}] token A = \"a\"; pub s = A;"
        ));
        let token = grammar.tokens.last().unwrap();
        let hook = token.guard.as_ref().or(token.extend.as_ref()).unwrap();
        assert_eq!(
            (hook.function.to_string().replace(' ', ""), hook.takes_state),
            (function.replace(' ', ""), takes_state)
        );
    }
}

#[test]
fn only_a_round_of_idle_empty_tokens_is_rejected() {
    let tokens = "#[when(f)] token E = (); #[when(f)] #[update(f)] token U = ();";
    for engine in ["lr", "gll", "earley", "top_down"] {
        let goes_round = |rules: &str| {
            let source = format!("#[engine({engine})] #[state(u8)] #[allow(unused)] mod g; {tokens} {rules}");
            messages(&source).iter().filter(|message| message.contains("can loop forever")).count()
        };
        for rules in [
            "pub a = E*;",
            r#"pub a = "x" ("y" | E? "z"?)+;"#,
            r#"pub a = ("x"?) ++ E;"#,
            r#"pub a = b*; b = "x" | c; c = E E;"#,
            r#"pub a = E a "x" | "y";"#,
            r#"pub a = a E | "y";"#,
            r#"pub a = b "x" | "y"; b = c a; c = E?;"#,
            r#"pub a = b | "y"; b = (a c | "z"); c = U | E;"#,
            r#"pub a = E ++ ("x"? a "z") | "y";"#,
        ] {
            assert_eq!(goes_round(rules), 1, "{engine}: {rules}");
        }
        for rules in [
            "pub a = U*;",
            "pub a = (E U)*;",
            r#"pub a = E ** ",";"#,
            r#"pub a = E E ("x" E)*;"#,
            r#"pub a = a E "x" | "y";"#,
            r#"pub a = "x" a E | "y";"#,
            r#"pub a = U a E | "y";"#,
            r#"pub a = a | E "y";"#,
            r#"pub a = E b*; b = "x"?;"#,
        ] {
            assert_eq!(goes_round(rules), 0, "{engine}: {rules}");
        }
    }
}

#[test]
fn a_token_that_can_win_somewhere_passes() {
    for header in ["", "#[longest_match]", "#[engine(earley)]"] {
        for rest in [
            r#"#[when(f)] token A = r"\w+"; token B = r"\w+"; pub s = A | B;"#,
            r#"#[when(f)] token A = "+"; token B = "+"; pub s = A | B;"#,
            r#"token A = r"\w+"; token B = r"\d+"; pub s = A "=" B;"#,
            "#[when(f)] token A = (); token B = (); pub s = A | B;",
            "token A = (); #[prefer] #[when(f)] token B = (); pub s = A | B;",
            r#"token A = (); token B = (); pub s = (A | B) "x" B;"#,
            r#"#[prefer] token A = (); pub s = A? "x";"#,
            r#"#[prefer] #[when(f)] token A = (); pub s = A | "x";"#,
            r#"token A = (); pub s = A | "x";"#,
        ] {
            assert_quiet(&format!("{header} mod g; {rest}"));
        }
    }
}

#[test]
fn the_help_for_a_losing_pattern_keeps_every_input() {
    let (digit, nonzero) = (r#"token DIGIT = r"[0-9]";"#, r#"token NONZERO = r"[1-9]";"#);
    assert_says(&format!("mod g; {digit} {nonzero} pub int = DIGIT | NONZERO DIGIT+;"), "`(DIGIT | NONZERO)`");
    let fixed = format!("mod g; {nonzero} {digit} pub int = (DIGIT | NONZERO) | NONZERO (DIGIT | NONZERO)+;");
    let runner = boxwood_tests::runner::Runner::new(&fixed).unwrap();
    assert_eq!(["0", "1", "10", "11", "01"].map(|text| runner.tree(text).is_ok()), [true, true, true, true, false]);
}

#[test]
fn a_skip_that_swallows_a_token_gets_a_warning_with_a_skip_that_does_not() {
    for (skip, token, fixed) in [
        (r"\s+", r#""\n""#, r"[^\S\n]+"),
        (r"\s+", r#"r"\r?\n""#, r"[^\S\n\r]+"),
        (r"[ \t\r\n]+", r#"r"[;\n]""#, r"[ \t\r]+"),
        (r"[\s,]+", r#""\nend""#, r"[[\s,]--[\n]]+"),
        (r"(\s|#.*)+", r#""\n""#, r"[^\S\n]+"),
    ] {
        let source = |skip| format!("mod g; skip r\"{skip}\"; token NL = {token}; pub s = (\"a\" NL)*;");
        assert_says(&source(skip), &format!("`skip r\"{fixed}\";`"));
        assert_quiet(&source(fixed));
    }
}

#[test]
fn a_skip_that_swallows_nothing_gets_no_warning() {
    for source in [
        r#"mod g; skip r"\s"; pub s = "a" "\n";"#,
        r#"mod g; skip r" +"; skip r"//[^\n]*\n?"; pub s = "a" "\n" r"///.*";"#,
        r#"mod g; skip r"\s+"; pub s = "a" r"\s*\n";"#,
        r#"mod g; skip r"\s+"; pub s = "a" r"[^;]+";"#,
        r#"mod g; skip r"\s+"; pub s = "a" r"[^\n]+";"#,
        r#"mod g; skip r"\s+"; #[no_skip] token NL = "\n"; pub s = "a" NL;"#,
        r#"mod g; skip r"\s+"; #[no_skip] token T = r"\w+"; pub s = "'" (T | "\n")* "'";"#,
        r#"mod g; skip r" +"; #[when(f)] skip r"\s+"; pub s = "a" "\n";"#,
        r#"mod g; #[allow(unused)] skip r"\s+"; pub s = "a" "\n";"#,
        r#"mod g; skip r"\s+"; #[allow(unused)] token NL = "\n"; pub s = "a" NL;"#,
    ] {
        assert_quiet(source);
    }
    assert_says(r#"mod g; skip r"\s+"; #[no_skip] token T = r"\w+"; pub s = "'" T "'" "\n";"#, "can swallow");
}

#[test]
fn a_lexer_that_is_too_large_blames_its_cause() {
    let phrases: Vec<_> = (0..2000).map(|index| format!("\"w{index} second third fourth\"")).collect();
    assert_says(&format!("mod g; pub s = r\"[a-z]+\" | {};", phrases.join(" | ")), "one literal a word");
    assert_says(&format!("mod g; pub s = \"{}\" | r\"[a-z]+\";", "a".repeat(40_000)), "this literal is too long");
    assert_says(r#"mod g; token A = r"a{40000}"; pub s = A | r"[a-z]+" | "if" | "else";"#, "the token `A` makes");
}

#[test]
fn the_listing_has_every_kind_of_declaration() {
    let declarations = "pattern D = r\"[0-9]\";\nskip SPACE = r\" +\";\ntoken N = r\"(?&D)+\";\ntoken E = ();\n";
    let (grammar, _) = boxwood_tests::runner::automaton(&format!("mod g; {declarations} pub s = N E;"));
    let listing = boxwood_compiler::explain::format_ebnf(&grammar);
    assert_eq!(listing, format!("# Grammar\n\n```text\npub s = N E;\n\n{declarations}```\n"));
}
