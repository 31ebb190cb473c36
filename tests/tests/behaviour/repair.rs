//! `#[repair]`: which repair is chosen, how it is written as edits, and what hooks and actions see of it.

use boxwood::{Error, ErrorKind};
use boxwood_tests::documents::{apply_repairs, check_document, check_repairs};
use std::cell::Cell;
use std::ops::Range;

fn get_help(error: &Error, text: &str) -> String {
    error.render("", text).split_once("\nhelp: ").map_or_else(String::new, |(_, help)| help.to_owned())
}

mod values {
    use super::*;

    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[repair]
            mod g;
            skip r"\s+";
            token NUM -> u8 = text:r"[0-9]+" { text.parse()? };
            token "yes" -> String = text:"yes" { text.to_uppercase() };
            pub all -> Vec<(String, Range<usize>, &'input str)> = item*;
            item -> (String, Range<usize>, &'input str)
                = "<" a:NUM op:("+" | "-") b:NUM ">" at:@span text:@text { (format!("{a}{op}{b}"), at, text) }
                | "(" word:"yes" ")" at:@span text:@text { (word, at, text) };
        }

        fn recover_first_item(text: &str) -> ((String, Range<usize>, &str), String) {
            let (items, errors) = g::all::recover(text);
            assert_eq!(errors, [g::all(text).unwrap_err()]);
            assert!(g::all(&apply_repairs(text, &errors).unwrap()).is_ok());
            (items.unwrap().remove(0), get_help(&errors[0], text))
        }

        #[test]
        fn an_inserted_literal_has_its_own_text_and_widens_no_span() {
            assert_eq!(recover_first_item("<1  2>"), (("1+2".to_owned(), 0..6, "<1  2>"), r#"insert "+" at 1:3"#.to_owned()));
            assert_eq!(recover_first_item("( )").0, ("YES".to_owned(), 0..3, "( )"));
            assert_eq!(recover_first_item("  1 - 2>  ").0, ("1-2".to_owned(), 2..8, "1 - 2>"));
            assert_eq!(recover_first_item("  <1 - 2  ").0, ("1-2".to_owned(), 2..8, "<1 - 2"));
        }

        #[test]
        fn deleted_text_counts_only_between_tokens() {
            assert_eq!(recover_first_item("<1 + ? 2>"), (("1+2".to_owned(), 0..9, "<1 + ? 2>"), r#"remove "?""#.to_owned()));
            assert_eq!(recover_first_item("<1 + 2 ]"), (("1+2".to_owned(), 0..6, "<1 + 2"), r#"replace "]" with ">""#.to_owned()));
        }

        #[test]
        fn an_inserted_pattern_token_has_its_placeholder() {
            assert_eq!(recover_first_item("<7 +> (yes)"), (("7+1".to_owned(), 0..5, "<7 +>"), "insert NUM".to_owned()));
        }

        #[test]
        fn any_amount_of_text_can_be_deleted() {
            let text = format!("(yes {}) (yes)", "? ".repeat(50));
            let (items, errors) = g::all::recover(&text);
            assert_eq!((items.unwrap().len(), errors.len()), (2, 1));
            assert_eq!(apply_repairs(&text, &errors).unwrap(), "(yes ) (yes)");
        }

        #[test]
        fn failed_actions_follow_the_syntax_errors() {
            let (items, errors) = g::all::recover("<999 + 1> (yes (yes) <1 - 300>");
            let found = Vec::from_iter(errors.iter().map(|error| (error.kind(), error.span())));
            let expected = [(ErrorKind::UnexpectedToken, 15..16), (ErrorKind::Action, 1..4), (ErrorKind::Action, 26..29)];
            assert_eq!((items, found), (None, expected.to_vec()));
        }
    }
}

mod error_alternatives {
    use super::*;

    each_engine! {
        [direct table]
        grammar! {
            #[repair]
            mod g;
            skip r"\s+";
            precedence { nonassoc "<"; }
            pub all -> Vec<Result<&'input str, Range<usize>>> = stmt*;
            stmt -> Result<&'input str, Range<usize>>
                = "let" name:r"[a-c]" "=" "1" ";" { Ok(name) }
                | "(" comparison "<" ")" { Ok("") }
                | at:@error ";" { Err(at) };
            comparison = comparison "<" comparison | "1" | "[" comparison* "]";
        }

        #[test]
        fn they_do_not_apply_where_a_repair_exists() {
            let text = format!("let a 1; let b = {}; let c = 1 let a = 1;", "?".repeat(40));
            let (stmts, errors) = g::all::recover(&text);
            assert_eq!((stmts.unwrap(), errors.len()), (vec![Ok("a"), Ok("b"), Ok("c"), Ok("a")], 3));
        }

        #[test]
        fn they_apply_where_precedence_leaves_no_completion() {
            // After `( 1 < […]`, `nonassoc` forbids the only token that could follow.
            let text = format!("let a 1; let b = 1; ( 1 < [{}; let c = 1;", "1 ".repeat(50));
            let (stmts, errors) = g::all::recover(&text);
            assert_eq!(stmts.unwrap(), [Ok("a"), Ok("b"), Err(20..126), Ok("c")]);
            assert_eq!(Vec::from_iter(errors.iter().map(|error| error.repair().len())), [1, 0]);
        }
    }
}

mod blocks {
    each_engine! {
        grammar! {
            #[repair]
            mod g;
            skip r"\s+";
            #[reserve_keywords]
            token NAME = r"[a-z]+";
            pub block -> String = stmts:stmt* { stmts.concat() };
            stmt -> String = name:NAME ";" { name.to_owned() } | "{" inner:block "}" { format!("[{inner}]") };
        }

        #[test]
        fn indentation_locates_a_bracket_far_before_its_error() {
            let filler = "  z;\n".repeat(200);
            for (text, start) in [
                ("{\n  {\n    a;\n  b;\nFILLER}\nc;\n", "[[a]b"),
                ("{\n  {\n    a;\n    }\n    b;\n  }\nFILLER}\nc;\n", "[[a[]b]"),
                ("{\n  a;\n  { b;\n  d;\nFILLER}\nc;\n", "[a[b]d"),
            ] {
                for text in [text.replace("FILLER", &filler), text.replace("FILLER", &filler).replace('\n', "\r\n")] {
                    let (value, errors) = g::block::recover(&text);
                    assert_eq!((value.unwrap(), errors.len()), (format!("{start}{}]c", "z".repeat(200)), 1));
                }
            }
        }

        #[test]
        fn each_of_many_errors_is_found() {
            let text = "a; b; c d; e; f; { g; ; h; }\n".repeat(300);
            let (value, errors) = g::block::recover(&text);
            assert_eq!((value.unwrap(), errors.len()), ("abcdef[gah]".repeat(300), 600));
        }
    }
}

#[test]
fn an_opener_is_put_back_before_a_long_block() {
    boxwood::grammar! { #[repair] mod g; skip r"\s+"; pub block = stmt*; stmt = "x" | "do" "x" block "end"; }
    let text = format!("x\nx\n\nx\n{}end\nx\n", "  x\n".repeat(1_000));
    let helps = Vec::from_iter(g::block::recover(&text).1.iter().map(|error| get_help(error, &text)));
    assert_eq!(helps, [r#"insert "do" at 4:1"#]);
}

mod hooks {
    use super::*;

    each_engine! {
        grammar! {
            #[repair]
            #[state(u32)]
            mod g;
            skip " ";
            #[when(|_, depth| *depth > 0, state)]
            skip "\n";
            #[update(|m, depth| *depth += m.text().len() as u32)]
            token "(" = "(";
            #[update(|_, depth| *depth = depth.saturating_sub(1))]
            token ")" = ")";
            #[when(|m| m.rest().is_empty())]
            token LAST = ();
            token NEWLINE = r"\n";
            #[when(|m| m.skipped().is_empty())]
            token "!" = "!";
            pub lines -> Vec<usize> = (line (_:NEWLINE | LAST))+ { Vec::new() } | "#" lines:counted+ { lines };
            counted -> usize = count:line (NEWLINE | LAST) { count };
            line -> usize = "f" "(" arguments:"x" ** "," ")" { arguments.len() } | "g" "!" { 0 };
        }

        #[test]
        fn an_inserted_token_runs_its_update_and_a_deleted_one_does_not() {
            for text in ["#f x,\nx)\nf()", "#f(x,x\nf()", "#f(x,(x)\nf()"] {
                let (counts, errors) = g::lines::recover(text, 0);
                assert_eq!((counts.unwrap(), errors.len()), (vec![2, 0], 1), "{text}");
                assert_eq!(g::lines(&apply_repairs(text, &errors).unwrap(), 0).unwrap(), [2, 0]);
            }
        }

        #[test]
        fn an_edit_leaves_the_white_space_that_a_guard_needs() {
            let text = "#g ?!\nf(x)";
            let (counts, errors) = g::lines::recover(text, 0);
            assert_eq!((counts.unwrap(), apply_repairs(text, &errors).unwrap()), (vec![0, 1], "#g!\nf(x)".to_owned()));
        }
    }
}

#[test]
fn where_no_space_is_skipped_the_help_shows_those_of_a_literal() {
    boxwood::grammar! { #[repair] mod g; pub line = "let" " " r"[a-z]" " = " r"[0-9]" "+" r"[0-9]" ";"; }
    let help_for = |text| get_help(&g::line::recover(text).1[0], text);
    assert_eq!(help_for("let,x = 1+2;"), r#"replace "," with " ""#);
    assert_eq!(help_for("let x1+2;"), r#"insert " = ""#);
    assert_eq!(help_for("let x = 1 +2;"), r#"remove " ""#);
}

#[test]
fn an_ambiguity_leaves_no_value() {
    boxwood::grammar! { #[engine(earley)] #[repair] mod g; pub e = e "+" e | "1" | "(" e ")"; }
    assert_eq!(g::e::recover("1+1+1"), (None, vec![g::e("1+1+1").unwrap_err()]));
    let (value, errors) = g::e::recover("(1+1+1");
    assert_eq!((value, errors.last().unwrap().kind()), (None, ErrorKind::Ambiguous));
    assert_eq!(g::e::recover("(1+1").0, Some(()));
}

mod cycles {
    each_engine! {
        [gll earley]
        grammar! {
            #[repair]
            #[ordered]
            mod g;
            pub all -> usize = "[" items:item* "]" { items.iter().sum() };
            item -> usize = "x" { 1 } | again | { 0 };
            again -> usize = item;
        }

        #[test]
        fn a_rule_may_derive_itself() {
            assert_eq!((g::all("[xx]"), g::all("[x?").unwrap_err().span()), (Ok(2), 2..3));
            let (count, errors) = g::all::recover("[x?x]");
            assert_eq!((count, errors.len()), (Some(2), 1));
        }
    }
}

/// Returns the edited text and the help messages for `$text`, after checking that `recover` and `document` agree.
macro_rules! repair {
    ($grammar:ident::$rule:ident, $text:expr) => {{
        let (text, document) = ($text, $grammar::$rule::document($text));
        let errors = $grammar::$rule::recover(text).1;
        check_document(&document, &|text| $grammar::$rule::tree(text));
        assert!(check_repairs(&document, &errors, &|text| $grammar::$rule::tree(text)), "{errors:?}");
        let helps = Vec::from_iter(errors.iter().map(|error| get_help(error, text)));
        (apply_repairs(text, &errors).unwrap(), helps.join("; "))
    }};
}

mod missing_tokens {
    use super::*;

    each_engine! {
        [direct table earley]
        grammar! {
            #[repair]
            #[lossless]
            mod g;
            skip r"\s+";
            #[reserve_keywords]
            token NAME = r"[a-z]+";
            #[display("a number")]
            #[placeholder("42")]
            token NUM -> u32 = text:r"[0-9]+" { text.parse()? };
            pub lets -> Vec<(&str, u32)> = ("let" NAME "=" NUM ";")*;
            pub query = "select" NAME "from" NAME ";" | "delete" "from" NAME ";";
            pub pairs = (word ">" word ";")*;
            word = "$" | NAME;
        }

        #[test]
        fn a_missing_operand_is_inserted_and_the_next_statement_is_kept() {
            let text = "let x = ;\nlet y = 2;";
            assert_eq!(repair!(g::lets, text), ("let x = 42;\nlet y = 2;".into(), "insert a number".into()));
            let (lets, errors) = g::lets::recover(text);
            assert_eq!(lets.unwrap(), [("x", 42), ("y", 2)]);
            assert!(errors[0].repair()[0].is_placeholder());
            assert!(!g::lets::recover("let x 1;").1[0].repair()[0].is_placeholder());
        }

        #[test]
        fn several_missing_tokens_are_inserted() {
            assert_eq!(repair!(g::lets, "let x;\nlet y = 2;"), ("let x= 42;\nlet y = 2;".into(), r#"insert "=" a number"#.into()));
            assert_eq!(repair!(g::lets, "let = ;\nlet y = 2;").0, "let a = 42;\nlet y = 2;");
        }

        #[test]
        fn an_insertion_wins_over_a_replacement_that_gets_equally_far() {
            assert_eq!(repair!(g::query, "select from t;").0, "select a from t;");
        }

        #[test]
        fn a_pattern_token_is_preferred_to_a_literal_operand() {
            assert_eq!(repair!(g::pairs, "a > ; b > c;").0, "a > a; b > c;");
            assert_eq!(repair!(g::pairs, "$ > $; $ > $; $ > ; $ > $;").0, "$ > $; $ > $; $ > a; $ > $;");
            assert_eq!(repair!(g::pairs, "b").0, "b> a;");
        }
    }
}

#[test]
fn a_default_placeholder_is_a_shortest_text_that_lexes_as_its_token() {
    boxwood::grammar! {
        #[repair]
        mod g;
        skip " ";
        token INT = r"[0-9]+";
        token HEX = r"[0-9a-f]+";
        token STRING = r#""[^"]*""#;
        pub all -> (&str, &str, &str, &str) = "a" INT HEX STRING r"<\p{Greek}{2}>";
    }
    assert_eq!(g::all::recover("a").0, Some(("1", "b", "\"\"", "<\u{370}\u{370}>")));
}

#[test]
fn the_tokens_before_an_error_suggest_the_missing_one() {
    boxwood::grammar! {
        #[repair] #[lossless] mod g; skip r"\s+";
        pub file = (path "(" path ** "," ")" ";")*;
        path = r"[a-z]+" ++ ".";
    }
    assert_eq!(repair!(g::file, "f(this.a, b); g(this c);").0, "f(this.a, b); g(this. c);");
    assert_eq!(repair!(g::file, "f(this.a, b, d); g(b c);").0, "f(this.a, b, d); g(b, c);");
}

#[test]
fn a_closing_keyword_is_inserted_with_the_line_break_that_it_needs() {
    boxwood::grammar! {
        #[repair] #[lossless] mod g; skip " ";
        #[reserve_keywords] token NAME = r"[a-z]+";
        pub list = (command "\n"+)* command?;
        command = NAME | "if" "\n" list "fi";
    }
    assert_eq!(repair!(g::list, "if\n  b\n\nc\n").0, "if\n  b\n\nfi\nc\n");
    assert_eq!(repair!(g::list, "if\n  b\nc\n").0, "if\n  b\nfi\nc\n");
}

#[test]
fn an_edit_adds_no_space_that_would_split_a_word() {
    boxwood::grammar! {
        #[repair] #[lossless] mod g; skip " ";
        token START = r"[a-z]+";
        #[no_skip] token TAIL = r"[a-z)]*\.[a-z]+";
        pub words -> usize = words:word ++ r" *; *" { words.len() };
        word = START | "(" r"[0-9]+" ")" TAIL?;
    }
    assert_eq!(repair!(g::words, "(1x.y").0, "(1)x.y");
    assert_eq!(g::words::recover("(1x.y").0, Some(1));
}

#[test]
fn there_is_no_edit_if_it_would_change_a_token_far_before_it() {
    boxwood::grammar! {
        #[repair] #[lossless] mod g;
        #[when(|m| !m.rest().contains(';'))] token UNTERMINATED = "a";
        token TERMINATED = r"a";
        pub all = (UNTERMINATED | TERMINATED) "x"* ";";
    }
    let text = format!("a{}", "x".repeat(2_000));
    for errors in [g::all::recover(&text).1, g::all::document(&text).errors()] {
        assert_eq!((errors.len(), errors[0].repair()), (1, &[][..]));
    }
}

mod placeholders_and_hooks {
    use super::*;
    use std::collections::VecDeque;

    fn find_body_end(_: &str, rest: &str, words: &VecDeque<String>) -> Option<usize> {
        rest.find(&words[0]).map(|start| start + words[0].len())
    }

    fn check_comment(comment: &str) -> usize {
        assert_eq!(comment, "/**/");
        comment.len()
    }

    each_engine! {
        [direct table gll]
        grammar! {
            #[repair]
            #[lossless]
            #[state(VecDeque<String>)]
            mod g;
            skip " ";
            #[update(|m, words| words.push_back(m.text()[2..].to_owned()))]
            token HERE = r"<<[A-Z]+";
            #[when(|_, words| !words.is_empty(), state)]
            #[extend(find_body_end, state)]
            #[update(|_, words| { words.pop_front().unwrap(); })]
            token BODY = r"\n";
            #[when(|_, words| words.is_empty(), state)]
            token LINE_END = r"\n";
            #[when(|m| m.text() == "/*")]
            #[extend(|_, rest| rest.find("*/").map(|start| start + 2))]
            #[update(|m, _| _ = check_comment(m.text()))]
            #[placeholder("/**/")]
            token COMMENT -> usize = text:r"/\*" { check_comment(text) };
            #[extend(|_, _| unreachable!())]
            #[update(|_, _| unreachable!())]
            token OPAQUE -> u8 = "%" { unreachable!() };

            pub script -> usize = lines:((r"[a-z]+" | HERE)+ BODY* LINE_END)* { lines.len() };
            pub commented -> usize = "(" COMMENT ")";
            pub either -> u8 = "(" OPAQUE ")" | "(" "[" "]" ")" { 0 };
            pub only_opaque -> u8 = "(" OPAQUE ")";
        }

        #[test]
        fn an_update_never_sees_a_text_that_its_pattern_does_not_match() {
            let errors = g::script::document("ls", VecDeque::new()).errors();
            assert_eq!((errors.len(), apply_repairs("ls", &errors).unwrap()), (1, "ls\n".to_owned()));
            assert_eq!(g::script::recover("ls", VecDeque::new()).0, Some(1));
        }

        #[test]
        fn the_placeholder_of_an_extended_token_is_its_whole_text() {
            let (len, errors) = g::commented::recover("()", VecDeque::new());
            assert_eq!((len, apply_repairs("()", &errors).unwrap()), (Some(4), "(/**/)".to_owned()));
        }

        #[test]
        fn a_token_without_a_placeholder_is_a_last_resort_and_leaves_no_value() {
            assert_eq!(g::either::recover("()", VecDeque::new()).0, Some(0));
            let (value, errors) = g::only_opaque::recover("()", VecDeque::new());
            assert_eq!((value, errors.len(), errors[0].repair()), (None, 1, &[][..]));
            let document = g::only_opaque::document("()", VecDeque::new());
            let children = Vec::from_iter(document.root().children().map(|child| (child.text(), child.is_missing())));
            assert_eq!(children, [("(", false), ("", true), (")", false)]);
        }
    }
}

mod failed_actions {
    use super::*;

    macro_rules! lists {
        ($(#[$attribute:meta])* $name:ident $($more:tt)*) => {
            boxwood::grammar! {
                $(#[$attribute])*
                mod $name(seen: &mut Vec<u8>);
                skip " ";
                token NUM -> u8 = text:r"[0-9]+" { text.parse()? };
                pub list -> u8 = "[" items:item ** "," "]" { items.iter().copied().min().ok_or("empty list")? };
                item -> u8 = number:NUM { seen.push(number); number } | list | "!" nothing:nothing $($more)*;
                nothing -> u8 = { Err("nothing")? };
            }
        };
    }
    lists!(plain);
    lists!(with_error_alternative | @error { 0 });
    lists!(
        #[repair]
        repairing
    );
    lists!(
        #[repair]
        #[engine(gll)]
        general
    );

    type Recover = fn(&str, &mut Vec<u8>) -> (Option<u8>, Vec<Error>);

    #[test]
    fn every_failure_is_reported_and_only_its_ancestors_are_skipped() {
        let functions: [Recover; 4] = [
            |text, seen| plain::list::recover(text, seen),
            |text, seen| with_error_alternative::list::recover(text, seen),
            |text, seen| repairing::list::recover(text, seen),
            |text, seen| general::list::recover(text, seen),
        ];
        for recover in functions {
            for repeat_count in [1, 200] {
                let (text, seen) = (format!("[{}4]", "1,[2,300],[[]],!,[3],".repeat(repeat_count)), &mut Vec::new());
                let (value, errors) = recover(&text, seen);
                let failed = Vec::from_iter(errors.iter().map(|error| &text[error.span()]));
                assert_eq!((value, failed), (None, ["300", "[]", ""].repeat(repeat_count)));
                assert_eq!(*seen, [[1, 2, 3].repeat(repeat_count), vec![4]].concat());
            }
        }
    }

    #[test]
    fn a_failure_on_a_repaired_node_adds_no_error() {
        for text in ["[", "[]"].map(|list| list.replace(']', "?]")) {
            let (value, errors) = repairing::list::recover(&text, &mut Vec::new());
            assert_eq!((value, errors.len()), (None, 1), "{text}");
            assert_ne!(errors[0].kind(), ErrorKind::Action);
        }
    }
}

mod growth {
    use super::*;

    thread_local! {
        static GUARD_CALL_COUNT: Cell<usize> = const { Cell::new(0) };
    }

    fn count_call(_: boxwood::Match) -> bool {
        GUARD_CALL_COUNT.set(GUARD_CALL_COUNT.get() + 1);
        true
    }

    /// Returns the number of names that `run` lexes or inserts.
    fn count_steps<T>(run: impl FnOnce() -> T) -> usize {
        GUARD_CALL_COUNT.set(0);
        run();
        GUARD_CALL_COUNT.get()
    }

    boxwood::grammar! {
        #[repair]
        #[lossless]
        mod g;
        skip r"\s+";
        #[when(count_call)]
        #[reserve_keywords]
        token NAME = r"[a-z]+";
        pub block = stmt*;
        stmt = NAME "=" value ";" | "do" block "end";
        value = NAME | "(" value ")" | "<" block ">";
    }

    #[test]
    fn a_long_right_recursive_chain_is_reduced_only_by_a_valid_token() {
        boxwood::grammar! {
            #[repair] #[lossless] mod chain; skip r"\s+";
            pub lines -> usize = "x" "=" "y" count:lines { count + 1 } | "end" { 0 };
        }
        let text = "x = y\n".repeat(600) + "end x = y\n" + &"x = y x y\n".repeat(300) + "end";
        let (count, errors) = chain::lines::recover(&text);
        assert_eq!((count, errors.len()), (Some(1_201), 301));
        assert_eq!(chain::lines::document(&text).errors(), errors);
    }

    #[test]
    fn recover_reads_valid_input_once() {
        assert_eq!(count_steps(|| g::block::recover(&"a = b;\n".repeat(500))), 1_000);
    }

    #[test]
    fn dense_errors_take_linear_time_even_if_each_leaves_a_rule_open() {
        for line in ["a = ? b;\n", "do a = <(b\n", "some words, of prose. "] {
            let [few, many] = [20, 200].map(|count| count_steps(|| g::block::document(line.repeat(count))));
            assert!(many <= 12 * few, "{line:?}: {few} and {many} steps");
        }
    }

    thread_local! {
        /// The number of `CountedState` values that exist, and the greatest number so far.
        static STATE_COUNTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    }

    #[derive(PartialEq)]
    pub struct CountedState(usize);

    impl Clone for CountedState {
        fn clone(&self) -> CountedState {
            STATE_COUNTS.update(|(live, peak)| (live + 1, peak.max(live + 1)));
            CountedState(self.0)
        }
    }

    impl Drop for CountedState {
        fn drop(&mut self) {
            STATE_COUNTS.update(|(live, peak)| (live.saturating_sub(1), peak));
        }
    }

    #[test]
    fn recover_frees_the_snapshots_of_each_search() {
        boxwood::grammar! {
            #[repair] #[state(CountedState)] mod counted; skip r"\s+";
            #[update(|_, state| state.0 += 1)] token NAME = r"[a-z]+";
            pub block = (NAME "=" NAME ";")*;
        }
        let [few, many] = [20, 200].map(|count| {
            STATE_COUNTS.set((0, 0));
            let text = "a = b; c = d; e = ? f;\n".repeat(count);
            assert_eq!(counted::block::recover(&text, CountedState(0)).1.len(), count);
            STATE_COUNTS.get().1
        });
        assert_eq!(few, many);
    }

    #[test]
    fn the_cost_of_an_edit_does_not_grow_with_the_number_of_errors() {
        let section = format!("do\n{}  a = ;\nend\n", "  name = value;\n".repeat(57));
        let [few, many] = [20, 200].map(|count| {
            let mut document = g::block::document(section.repeat(count));
            let offset = 5 * section.len() + 5;
            let step_count = count_steps(|| document.edit(offset..offset, "x"));
            assert_eq!(document.errors().len(), count);
            step_count
        });
        assert_eq!(few, many);
    }
}
