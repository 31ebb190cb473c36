//! `#[indentation]`.

use boxwood::{Error, ErrorKind};

fn apply_repairs(text: &str, errors: &[Error]) -> String {
    boxwood_tests::documents::apply_repairs(text, errors).unwrap_or_else(|| panic!("{text:?}: {errors:?}"))
}

each_engine! {
    [direct table gll earley top_down] grammar! {
        #[indentation(NEWLINE, INDENT, DEDENT)]
        #[repair]
        #[lossless]
        mod g;
        skip r"\s+|#[^\r\n]*";
        skip r"\\\r?\n";
        #[nested("*/")]
        skip "/*";
        #[reserve_keywords]
        token NAME = r"[a-z]+";

        pub file -> String = lines:statement* { lines.join(" ") };
        #[display("a statement")]
        pub statement -> String
            = value:sum NEWLINE { value }
            | "if" test:sum ":" body:block other:("else" ":" block)? { format!("{test}{body}{}", other.unwrap_or_default()) }
            | "@" name:NAME NEWLINE rest:statement { format!("@{name}{rest}") };
        block -> String = NEWLINE INDENT lines:statement+ DEDENT { format!("[{}]", lines.join(" ")) };
        sum -> String = terms:term ++ "+" { terms.join("+") };
        term -> String = name:NAME { name.to_owned() } | "(" inner:sum ")" { format!("({inner})") };
    }

    #[test]
    fn blocks_follow_the_indentation_however_the_file_is_saved() {
        for text in [
            "if a:\n  if b:\n    c\n  d\nelse:\n  if e:\n    f\ng\n",
            "\u{feff}\r\nif a:\r\n\tif b:\r\n\t c\r\n\r\n\td\r\nelse:\r\n    if e:\r\n    \tf\r\ng",
            "# 1\nif a: # \\\n if b:\r  c\n      # 2\n# 3\n d /* \\\n */ \nelse:\n if e:\n  f\ng\n   ",
        ] {
            assert_eq!(g::file(text).unwrap(), "a[b[c] d][e[f]] g", "{text:?}");
            assert!(g::file::document(text).errors().is_empty());
        }
        assert_eq!(g::file("if a:\n if b:\n  c").unwrap(), "a[b[c]]");
        assert_eq!(g::file("").unwrap(), "");
    }

    #[test]
    fn a_line_continues_where_it_cannot_end_and_after_a_backslash() {
        assert_eq!(g::file("if a:\n  (b\n+ c\n)\n  d +\ne\n  f \\\n+ g\n  \\\n     h").unwrap(), "a[(b+c) d+e f+g h]");
        assert_eq!(g::file("a\n(b)\nc /* \\\n*/ d").unwrap(), "a (b) c d");
        assert_eq!(g::file("a \\\nb").unwrap_err().span(), 4..5);
    }

    #[test]
    fn a_wrong_indentation_is_an_error_whose_repair_changes_only_white_space() {
        for (text, message, repaired) in [
            ("a\n  b\nc", "2:3: expected a statement or end of input, found a line with more indentation than its block", "a\nb\nc"),
            ("if a:\n    b\n   c\nd", "found a line whose indentation matches no open block", "if a:\n    b\n    c\nd"),
            ("if a:\n    b\n c\nd", "found a line whose indentation matches no open block", "if a:\n    b\nc\nd"),
            ("if a:\n    b\n   else:\n  c", "matches no open block", "if a:\n    b\nelse:\n  c"),
            ("if a:\r\n\tb\r\n        c", "matches no open block", "if a:\r\n\tb\r\n\tc"),
            ("if a:\n  @b\nc", "found a line with less indentation than its block", "if a:\n  @b\n  c"),
            ("if a:\n  if b:\nc", "expected an indented block, found a line with less", "if a:\n  if b:\n    c"),
            ("if a:\nb\nc", "2:1: expected an indented block", "if a:\n    b\nc"),
        ] {
            let error = g::file(text).unwrap_err();
            assert!(error.kind() == ErrorKind::UnexpectedToken && error.to_string().contains(message), "{text:?}: {error}");
            let (value, errors) = g::file::recover(text);
            assert_eq!((errors.len(), &apply_repairs(text, &errors)[..]), (1, repaired), "{text:?}");
            assert_eq!((value, errors), (g::file(repaired).ok(), g::file::document(text).errors()), "{text:?}");
        }
    }

    #[test]
    fn each_line_of_a_misaligned_block_is_moved() {
        let text = "a\n  b\n  c\n  d\n";
        assert_eq!(apply_repairs(text, &g::file::recover(text).1), "a\nb\nc\nd\n");
    }

    #[test]
    fn other_repairs_write_lines_at_their_levels() {
        for text in ["if a:", "if a:\n", "if a:\n  if b:\r\n", "if a\n  b\nc", "if a:\n  b\n  )\nc", "if a: b\nc", "if a:\n  (b\nc\nd"] {
            let (value, errors) = g::file::recover(text);
            assert_eq!((errors.len(), value), (1, Some(g::file(&apply_repairs(text, &errors)).expect(text))), "{text:?}");
        }
    }

    #[test]
    fn an_edit_of_the_indentation_moves_a_line_to_another_block() {
        let mut document = g::file::document("if a:\n  b\nc\n");
        document.edit(10..10, "  ");
        assert_eq!(document.root().to_string(), g::file::document("if a:\n  b\n  c\n").root().to_string());
        assert_eq!(document.root().children().filter(|child| child.rule().is_some()).count(), 1);
    }

    #[test]
    fn a_stream_and_a_prefix_end_after_the_block() {
        let text = "if a:\n  if b:\n    c\nd\nif e:\n  f\nelse:\n  g";
        assert_eq!(g::statement::prefix(text).unwrap(), ("a[b[c]]".to_owned(), 19));
        for chunk_len in [1, 2, 7, 100] {
            let (mut stream, mut items) = (g::statement::stream(), Vec::new());
            for chunk in text.as_bytes().chunks(chunk_len).chain([&[][..]]) {
                if chunk.is_empty() { stream.finish() } else { stream.push(chunk) }
                items.extend(std::iter::from_fn(|| stream.next_item().map(Result::unwrap)));
            }
            assert_eq!(items, ["a[b[c]]", "d", "e[f][g]"]);
        }
    }

    #[test]
    fn a_stream_returns_a_line_as_soon_as_it_has_ended() {
        for text in ["a\n", "a  \r", "a +\n b # c\n", "a \\\n  \n"] {
            let mut stream = g::statement::stream();
            for (index, byte) in text.bytes().enumerate() {
                stream.push(&[byte]);
                assert_eq!(stream.next_item().map(Result::unwrap).is_some(), index + 1 == text.len(), "{text:?} at {index}");
            }
        }
    }

    #[test]
    fn deep_nesting_closes_all_levels_at_once() {
        let text = String::from_iter((0..300).map(|depth| format!("{:depth$}if a:\n", ""))) + &" ".repeat(300) + "b\nc";
        assert!(g::file(&text).unwrap().ends_with(&format!("b{} c", "]".repeat(300))));
    }
}

mod with_state {
    each_engine! {
        grammar! {
            #[indentation(EOL, OPEN, CLOSE)]
            #[state(u8)]
            #[bytes]
            mod g;
            skip r"[ \n]+|#[^\n]*";
            #[update(|_, count| *count += 1)]
            #[when(|_, count| *count < 3, state)]
            token WORD = r"[a-z]+";
            // Where it can come next, it beats the comment.
            token DOC = r"##[^\n]*";
            pub items -> usize = counts:item* { counts.iter().sum() };
            item -> usize = WORD EOL+ depth:(OPEN items CLOSE)? { 1 + 10 * depth.unwrap_or(0) } | DOC EOL { 2 };
        }

        #[test]
        fn the_levels_are_kept_beside_the_state_and_follow_the_next_token() {
            assert_eq!(g::items(b"a\n b\n\nc", 0).unwrap(), 12);
            assert_eq!(g::items(b"a\n b\n\nc", 1).unwrap_err().span(), 6..7);
            assert_eq!(g::items(b"a\n b\n## c\nd", 0).unwrap(), 14);
        }
    }
}

#[test]
fn an_error_alternative_resumes_at_the_next_line() {
    boxwood::grammar! {
        #[indentation(NEWLINE, INDENT, DEDENT)]
        mod g;
        skip r"\s+";
        pub entries -> String = entries:entry+ { entries.join(",") };
        entry -> String
            = key:r"[a-z]" ":" NEWLINE INDENT inner:entries DEDENT { format!("{key}[{inner}]") }
            | key:r"[a-z]" NEWLINE { key.to_owned() }
            | @error NEWLINE { "?".to_owned() };
    }
    let (value, errors) = g::entries::recover("a:\n  b ? c\n  d\ne");
    assert_eq!((value.as_deref(), errors.len()), (Some("a[?,d],e"), 1));
}
