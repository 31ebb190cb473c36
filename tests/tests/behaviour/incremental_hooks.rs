//! `Match::peek` and `Match::is_first_token`, and edits of documents whose hooks read far ahead or have a large state.

use boxwood::{Document, Match};
use boxwood_tests::documents::check_edit;
use boxwood_tests::editing::edit_at_random;
use boxwood_tests::effort::seeds;
use boxwood_tests::random::Random;
use std::cell::Cell;
use std::collections::HashSet;
use std::sync::Arc;

thread_local! {
    static HOOK_CALL_COUNT: Cell<usize> = const { Cell::new(0) };
    /// The number of `Name`s that exist, and the greatest number so far.
    static NAME_COUNTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Counts a hook call, and panics unless `text` matches `[a-z]+`.
fn check_word(text: &str) {
    HOOK_CALL_COUNT.set(HOOK_CALL_COUNT.get() + 1);
    assert!(!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase()), "a hook was given {text:?}");
}

/// Returns the number of hook calls that one edit makes, after checking its result.
fn count_calls_in_edit<K>(
    document: &Document<K>,
    offset: usize,
    text: &str,
    parse: &dyn Fn(&str) -> Document<K>,
) -> usize {
    check_edit(&mut document.clone(), offset..offset, text, parse);
    HOOK_CALL_COUNT.set(0);
    document.clone().edit(offset..offset, text);
    HOOK_CALL_COUNT.get()
}

mod match_methods {
    each_engine! {
        grammar! {
            mod g;
            skip " ";
            #[when(|m| m.is_first_token())]
            token HEADER = "#";
            #[when(|m| m.is_first_token())]
            #[prefer]
            token START = ();
            #[when(|m| [m.peek(0), m.peek(1), m.peek(2), m.peek(3), m.peek(4), m.peek(usize::MAX)] == ["", "a", "a", "aé", "aé", "aé"])]
            token PEEKS = "?";
            pub headers = START? HEADER* "x";
            pub peeking = PEEKS r"\w+";
        }

        #[test]
        fn the_first_token_may_follow_skips_and_empty_tokens() {
            assert_eq!(["#x", " #x", "\u{feff} #x", "##x"].map(|text| g::headers(text).is_ok()), [true, true, true, false]);
        }

        #[test]
        fn peek_stops_at_a_character_boundary_and_at_the_end() {
            assert_eq!(["?aé", "?aéb", "?ab"].map(|text| g::peeking(text).is_ok()), [true, false, false]);
        }
    }

    #[test]
    fn peek_returns_any_bytes_of_a_byte_input() {
        boxwood::grammar! { #[bytes] mod g; #[when(|m| m.peek(1) == b"\xc3")] token A = "a"; pub all = A r"(?s:.)*z"; }
        assert_eq!([&b"a\xc3\xa9z"[..], b"abz"].map(|bytes| g::all(bytes).is_ok()), [true, false]);
    }
}

mod lookahead {
    use super::*;

    fn line_ends_in_colon(rest: &str) -> bool {
        rest.lines().next().is_some_and(|line| line.ends_with(':'))
    }

    each_engine! {
        [table gll]
        grammar! {
            #[lossless]
            mod g;
            skip " ";
            #[when(|m| line_ends_in_colon(m.rest()))]
            token SECTION = "@";
            #[when(|m| line_ends_in_colon(m.peek(3_000)))]
            token LABEL = "$";
            #[extend(|_, rest| Some(if line_ends_in_colon(rest) { 1 } else { 0 }))]
            token ESCAPE = "%";
            token SIGIL = r"[@$]";
            #[when(|m| { check_word(m.text()); m.peek(1) != "!" })]
            #[extend(|text, _| { check_word(text); Some(0) })]
            token WORD = r"[a-z]+";
            pub file = (line "\n")*;
            line = (SECTION | LABEL) WORD* ":" | SIGIL WORD* | ESCAPE WORD* ":"?;
        }

        #[test]
        fn an_edit_at_the_end_of_a_long_line_changes_its_first_token() {
            for first in ["@", "$", "%a"] {
                let text = format!("{0}{first}{1}\n{0}", "@ a b\n".repeat(300), " word".repeat(400));
                let (mut document, line_end) = (g::file::document(&text), 1_800 + first.len() + 2_000);
                let describe = |document: &Document<_>| format!("{:?}", document.node_at(1_800..1_801));
                let before = describe(&document);
                check_edit(&mut document, line_end..line_end, ":", &|text| g::file::document(text));
                assert!(describe(&document) != before && document.errors().is_empty(), "{before}");
                check_edit(&mut document, line_end..line_end + 1, "", &|text| g::file::document(text));
                assert_eq!(describe(&document), before);
            }
        }

        #[test]
        fn an_edit_parses_nothing_again_for_a_call_whose_result_is_unchanged() {
            let [few, many] = [500, 5_000].map(|line_count| {
                let document = g::file::document("@ a b c:\n".repeat(line_count));
                count_calls_in_edit(&document, 9 * (line_count - 200) + 1, " d", &|text| g::file::document(text))
            });
            assert!(few > 0 && few < 1_500 && many < 1_500, "{few} and {many} calls");
        }
    }
}

/// The state after a `WORD` has both `"}"` and `TAIL` as lookaheads, but outside a template only the first can come next.
mod merged_lookaheads {
    use super::*;

    boxwood::grammar! {
        #[lossless]
        mod g;
        skip r"[ \n]";
        #[when(|m| { check_word(m.text()); true })]
        token WORD = r"[a-z]+";
        token TAIL = r"\}[^`]*`";
        pub file = ("{" expr "}" ";")*;
        expr = WORD | "`${" expr TAIL;
    }

    #[test]
    fn a_repair_scans_no_token_that_cannot_come_next() {
        let [few, many] = [500, 5_000].map(|line_count| {
            let document = g::file::document(format!("{{ a b }};\n{}", "{ a };\n".repeat(line_count)));
            assert_eq!(document.errors().len(), 1);
            count_calls_in_edit(&document, document.text().len() - 4, "b", &|text| g::file::document(text))
        });
        assert!(few > 0 && few < 400 && many < 400, "{few} and {many} calls");
    }
}

/// Every kind of hook reads arbitrarily far ahead, with and without the state.
mod unbounded {
    use super::*;

    /// Returns a number that depends on the text up to the next `#`, however far that is.
    fn measure(rest: &str) -> usize {
        rest.find('#').unwrap_or(rest.len())
    }

    fn is_special(found: Match) -> bool {
        check_word(found.text());
        measure(found.rest()).is_multiple_of(3)
    }

    boxwood::grammar! {
        #[lossless]
        #[state(Vec<usize>)]
        mod g;
        skip r"[ \n#]";
        #[extend(|text, rest| { assert_eq!(text, "/"); Some(usize::from(rest.starts_with(' ') && measure(rest).is_multiple_of(2))) })]
        skip SLASH = "/";
        #[when(is_special)]
        token SPECIAL = r"s[a-z]*";
        #[when(|m, state| state.last().is_some_and(|last| (last + measure(m.rest())).is_multiple_of(3)), state)]
        token TIED = r"t[a-z]*";
        #[when(|m, state| { check_word(m.text()); (state.iter().sum::<usize>() + m.peek(700).matches(';').count()).is_multiple_of(2) }, state)]
        token NEAR = r"n[a-z]*";
        #[when(|_, state| state.last().is_some_and(|last| last.is_multiple_of(2)), state)]
        token EVEN = r"e[a-z]*";
        token WORD = r"[a-z]+";
        #[update(|m, state| state.push(measure(m.rest()) % 5))]
        token "<" = "<";
        #[update(|_, state| state.push(state.len()))]
        token "(" = "(";
        #[update(|_, state| _ = state.pop())]
        token ")" = ")";
        #[update(|m, state| state.insert(0, m.skipped().len()))]
        token "+" = "+";
        #[extend(|_, rest, state| (!(state.len() + measure(rest)).is_multiple_of(97)).then(|| rest.len() - rest.trim_start_matches('!').len()), state)]
        token BANGS = "!";
        pub file = (item ";")*;
        item = SPECIAL | TIED | NEAR | EVEN | WORD | BANGS | "+" | ("<" | "(") item* ")";
    }

    #[test]
    fn random_edits_give_the_document_of_the_new_text() {
        let items = ["s", "/ a", "t", "n", "e", "<e t)", "(e(a))", "+", "!!"];
        let (mut edit_count, mut local_count) = (0, 0);
        for seed in seeds(60) {
            // Each text has some of the hooks, so that one kind does not hide another by invalidating everything.
            let random = &mut Random(seed);
            let mut chosen: Vec<&str> = items.into_iter().filter(|_| random.percent(40)).collect();
            chosen.extend(["word", "(e)"]);
            let mut text = String::new();
            while text.len() < 12_000 {
                text.extend([random.pick(&chosen), ";", if random.percent(2) { "#" } else { "                \n" }]);
            }
            let insertions = [&chosen[..], &["#", " ", ";", ")", "(", "+;", "?"]].concat();
            local_count += edit_at_random(&text, &insertions, 10, random, &|text| g::file::document(text, Vec::new()));
            edit_count += 10;
        }
        assert!(local_count * 4 > edit_count, "{local_count} of {edit_count} edits were local");
    }
}

mod large_state {
    use super::*;

    /// A declared name that counts its copies.
    #[derive(PartialEq, Eq, Hash)]
    pub struct Name(String);

    impl Name {
        fn new(text: &str) -> Name {
            let (live, peak) = NAME_COUNTS.get();
            NAME_COUNTS.set((live + 1, peak.max(live + 1)));
            Name(text.to_owned())
        }
    }

    impl Clone for Name {
        fn clone(&self) -> Name {
            Name::new(&self.0)
        }
    }

    impl Drop for Name {
        fn drop(&mut self) {
            NAME_COUNTS.update(|(live, peak)| (live - 1, peak));
        }
    }

    boxwood::grammar! {
        #[lossless]
        #[state(Arc<HashSet<Name>>)]
        mod g;
        skip r"\s+";
        #[update(|m, names| _ = Arc::make_mut(names).insert(Name::new(m.text())))]
        token DECLARATION = r"[a-z]+";
        #[when(|m, names| names.contains(&Name::new(&m.text()[1..])), state)]
        token KNOWN = r"\$[a-z]+";
        token UNKNOWN = r"\$[a-z]+";
        #[when(|_| { check_word("end"); true })]
        token ";" = ";";
        pub file = ((DECLARATION | KNOWN | UNKNOWN) ";")*;
    }

    fn parse(text: &str) -> Document<g::SyntaxKind> {
        g::file::document(text, Arc::default())
    }

    /// Returns `count` lines of `LINE_LEN` bytes, each of which declares a name and uses another.
    fn generate_text(count: usize) -> String {
        let name =
            |index: usize| String::from_iter([1, 26, 676].map(|unit| char::from(b'a' + (index / unit % 26) as u8)));
        (0..count).map(|index| format!("{}; ${};{:53}\n", name(index), name(index / 2), "")).collect()
    }

    const LINE_LEN: usize = 64;

    #[test]
    fn memory_grows_linearly() {
        let [small, large] = [1_000, 4_000].map(|count| {
            NAME_COUNTS.set((0, 0));
            let mut document = parse(&generate_text(count));
            for line in (0..count).rev().step_by(count / 40) {
                document.edit(line * LINE_LEN + 20..line * LINE_LEN + 21, "\n");
            }
            assert_eq!(document.errors(), []);
            NAME_COUNTS.get().1
        });
        assert!(large < 5 * small && large < 40 * 4_000, "{small} and {large} names at the peak");
    }

    #[test]
    fn errors_near_the_ends_of_parse_windows_are_repaired_as_by_an_edit() {
        let text = generate_text(1_100);
        for line in [510, 511, 512, 513, 1_023, 1_025] {
            let mut document = parse(&text);
            check_edit(&mut document, line * LINE_LEN + 3..line * LINE_LEN + 4, "", &parse);
            assert_eq!(document.errors().len(), 1);
        }
    }

    #[test]
    fn an_edit_between_two_copies_of_the_state_is_local_unless_it_declares_a_name() {
        let document = parse(&generate_text(4_000));
        for line in [1_130, 2_222, 3_990] {
            let call_count = count_calls_in_edit(&document, line * LINE_LEN, "$aaa;", &parse);
            assert!((1..100).contains(&call_count), "{call_count} calls");
        }
        let mut document = document;
        check_edit(&mut document, 1_130 * LINE_LEN..1_130 * LINE_LEN + 1, "zz", &parse);
        assert_eq!(document.root().children().filter(|it| it.kind() == Some(g::SyntaxKind::UNKNOWN)).count(), 2);
    }
}
