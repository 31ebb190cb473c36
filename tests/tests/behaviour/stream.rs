//! Streams, with actions, arguments, limits and the lexer's features.

use boxwood::{Error, ErrorKind};

/// Pushes each of `$chunks` and then finishes. Gives, for each of those steps, the items that it makes available, formatted with
/// `{:?}`, and then any error. The steps end at an error.
macro_rules! collect_steps {
    ($stream:expr, $chunks:expr $(, $argument:expr)*) => {{
        let (mut stream, mut steps) = ($stream, Vec::<String>::new());
        'steps: for chunk in $chunks.into_iter().map(Some).chain([None]) {
            match chunk {
                Some(chunk) => stream.push(AsRef::<[u8]>::as_ref(&chunk)),
                None => stream.finish(),
            }
            steps.push(String::new());
            while let Some(item) = stream.next_item($($argument),*) {
                let step = steps.last_mut().unwrap();
                step.push_str(if step.is_empty() { "" } else { " " });
                match item {
                    Ok(value) => step.push_str(&format!("{value:?}")),
                    Err(error) => {
                        step.push_str(&describe_error(&error));
                        break 'steps;
                    }
                }
            }
        }
        steps
    }};
}

/// Asserts that `$input` gives the items and the error `$expected` in chunks of several lengths.
macro_rules! assert_items {
    ($stream:expr, $input:expr, $expected:expr $(, $argument:expr)*) => {
        let input = Vec::<u8>::from($input);
        for len in [1, 2, 3, 7, 5_000, usize::MAX] {
            let mut steps = collect_steps!($stream, input.chunks(len) $(, $argument)*);
            steps.retain(|step| !step.is_empty());
            assert_eq!(steps.join(" "), $expected, "in chunks of {len} bytes");
        }
    };
}

fn describe_error(error: &Error) -> String {
    format!("{:?} {:?} {error}", error.kind(), error.span())
}

mod sums {
    use super::*;
    use std::io::{self, Read};
    use std::ops::Range;

    /// Is interrupted before each successful read.
    struct InterruptedReader<'a>(&'a [u8], bool);

    impl Read for InterruptedReader<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = !self.1;
            if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..3]) }
        }
    }

    each_engine! {
        grammar! {
            mod g(seen: &mut Vec<u8>);
            skip r"\s+|/\*(?s:.)*?\*/";
            token NUM -> u8 = text:r"[0-9]+" { let number = text.parse()?; seen.push(number); number };
            pub sum -> u8 = a:sum "+" b:term { a + b } | term;
            pub term -> u8 = NUM | "(" sum ")";
            pub terms -> usize = terms:term* { terms.len() };
            pub word -> (Range<usize>, Range<usize>, &str) = before:nothing text:r"\pL+" ";" at:@span { (before, at, text) };
            pub offset -> usize = at:@end "x" { at };
            nothing -> Range<usize> = at:@span { at };
            pub rejected = "!" at:@span { Err(boxwood::fail_at(at.start - 1..at.end, "no"))? } | "?";
        }

        #[test]
        fn an_item_is_returned_as_soon_as_it_is_decided() {
            let seen = &mut Vec::new();
            assert_eq!(collect_steps!(g::term::stream(), ["(1", ")", "2", "3 ", "4"], seen), ["", "1", "", "23", "", "4"]);
            assert_eq!(collect_steps!(g::sum::stream(), ["1 ", "+ 2 /", "* */ ", "3"], seen), ["", "", "", "3", "3"]);
        }

        #[test]
        fn actions_run_once_and_only_for_whole_items() {
            let mut seen = Vec::new();
            let steps = collect_steps!(g::sum::stream(), ["1 + ", "2 + (3 ", "+ 4 ?", " "], &mut seen);
            assert_eq!(steps[2], r#"3 UnexpectedToken 6..7 1:7: expected "(" or NUM, found "+""#);
            assert_eq!(seen, [1, 2]);
        }

        #[test]
        fn trailing_skipped_text_is_no_error_and_an_empty_sentence_is_no_item() {
            let seen = &mut Vec::new();
            assert_items!(g::terms::stream(), "", "", seen);
            assert_items!(g::terms::stream(), "\u{feff} /* */ ", "", seen);
            assert_items!(g::terms::stream(), "1 2 /* */\n", "2", seen);
            assert_items!(g::term::stream(), "1 /* ", r#"1 UnexpectedEnd 2..5 1:3: expected "(" or NUM, found end of input inside "/* ""#, seen);
            assert_items!(g::terms::stream(), " (2", describe_error(&g::terms(" (2", seen).unwrap_err()), seen);
        }

        #[test]
        fn positions_count_from_the_start_of_the_stream() {
            let (seen, count) = (&mut Vec::new(), 3_000);
            let input = format!("\u{feff}{}  é;é;\u{feff}", "é;\r\n".repeat(count));
            let describe_item = |before: usize, start: usize| format!("({0:?}, {1:?}, \"é\") ", before..before, start..start + 3);
            let (items, end) = ((0..count).map(|index| describe_item(if index == 0 { 0 } else { 5 * index + 1 }, 5 * index + 3)), 5 * count + 3);
            let error = format!(r#"UnexpectedToken {:?} 3001:7: expected r"\pL+", found "\u{{feff}}""#, end + 8..end + 11);
            let expected = String::from_iter(items) + &describe_item(end - 2, end + 2) + &describe_item(end + 5, end + 5) + &error;
            assert_items!(g::word::stream(), input, expected, seen);
            assert_items!(g::offset::stream(), " x x", "0 2", seen);
        }

        #[test]
        fn a_failed_action_has_a_position_in_the_stream() {
            let (seen, lines) = (&mut Vec::new(), 5_000);
            let expected = "1 ".repeat(lines) + "Action 10002..10005 5001:3: number too large to fit in target type";
            assert_items!(g::term::stream(), "1\n".repeat(lines) + " (999) 2" + &" ".repeat(1_000), expected, seen);
            let expected = "() ".repeat(lines) + "Action 10000..10002 5001:1: no";
            assert_items!(g::rejected::stream(), "?\n".repeat(lines) + " !", expected, seen);
            assert_items!(g::rejected::stream(), "?!", "() Action 0..2 0..2: no", seen);
        }

        #[test]
        fn invalid_utf8_is_a_syntax_error_after_the_items_before_it() {
            let seen = &mut Vec::new();
            assert_items!(g::term::stream(), b"1\n2\xff3", r#"1 2 UnexpectedToken 3..4 2:2: expected UTF-8, found "\xff""#, seen);
            assert_items!(g::term::stream(), b"(/*\xe2\x82(", r#"UnexpectedToken 3..5 1:4: expected UTF-8, found "\xe2\x82""#, seen);
            assert_items!(g::term::stream(), b"1 \xe2\x82", r#"1 UnexpectedEnd 2..4 1:3: the input ends inside the UTF-8 sequence "\xe2\x82""#, seen);
            assert_items!(g::term::stream(), b") \xff", describe_error(&g::term(")", seen).unwrap_err()), seen);
        }

        #[test]
        fn an_error_is_final_until_clear() {
            let (mut stream, seen) = (g::term::stream(), &mut Vec::new());
            stream.push(b"(1 2)\n\xff\n\xc3");
            let error = stream.next_item(seen).unwrap().unwrap_err();
            assert_eq!(stream.next_item(seen), Some(Err(error)));
            stream.clear();
            assert!(!stream.is_pending() && stream.next_item(seen).is_none());
            stream.push(b"(3) (");
            stream.finish();
            stream.push(b"4)");
            assert_eq!(stream.next_item(seen), Some(Ok(3)));
            let error = stream.next_item(seen).unwrap().unwrap_err();
            assert_eq!((error.kind(), error.span(), error.line_column()), (ErrorKind::UnexpectedEnd, 14..14, Some((3, 7))));
            stream.clear();
            stream.push(b"(5)");
            assert_eq!(stream.next_item(seen), Some(Ok(5)));
        }

        #[test]
        fn only_skipped_text_is_not_pending() {
            let (mut stream, seen) = (g::term::stream(), &mut Vec::new());
            assert!(!stream.is_pending());
            for (chunk, is_pending) in [(" \n", false), ("/* a", true), (" */", false), ("1", true), (" (", true), ("2)\n", false)] {
                stream.push(chunk.as_bytes());
                assert!(stream.is_pending() == is_pending || chunk == "2)\n", "{chunk}");
                if stream.next_item(seen).is_some() {
                    assert_eq!(stream.is_pending(), is_pending, "{chunk}");
                }
                assert_eq!((stream.next_item(seen), stream.is_pending()), (None, is_pending), "{chunk}");
            }
        }

        #[test]
        fn read_from_makes_one_read_and_finishes_at_the_end() {
            let (mut stream, reader, seen) = (g::term::stream(), &mut InterruptedReader(b"(1)2", false), &mut Vec::new());
            let mut read_item = || (stream.read_from(reader).unwrap(), stream.next_item(seen));
            assert_eq!([read_item(), read_item(), read_item()], [(3, Some(Ok(1))), (1, None), (0, Some(Ok(2)))]);
        }

        #[test]
        fn a_stream_can_move_to_another_thread() {
            let mut stream: g::term::Stream = g::term::stream();
            stream.push(b"(1");
            assert_eq!(stream.next_item(&mut Vec::new()), None);
            let finish_item = move || (stream.push(b")"), stream.next_item(&mut Vec::new())).1;
            assert_eq!(std::thread::spawn(finish_item).join().unwrap(), Some(Ok(1)));
        }
    }
}

mod sizes {
    use super::*;

    each_engine! {
        [direct table]
        grammar! {
            mod g;
            skip r" +|#[^\n]*\n";
            pub value -> usize = text:r#""[^"]*""# { text.len() } | "1" { 1 } | "[" lens:value* "]" { lens.iter().sum() };
            pub nest -> Nest = "-" inner:nest { Nest(Some(Box::new(inner))) } | "." { Nest(None) };
        }

        /// Scanning the token or the item again after each byte would read ten gigabytes.
        #[test]
        fn a_long_item_may_arrive_a_byte_at_a_time() {
            const LEN: usize = 40_000;
            let (letters, spaces, comments) = ("é".repeat(LEN), " ".repeat(LEN), "#\n".repeat(LEN));
            let input = format!("[\"{letters}\"{spaces}#{letters}\n{comments}{}]", "1".repeat(LEN));
            assert_eq!(collect_steps!(g::value::stream(), input.as_bytes().chunks(1)).concat(), (3 * LEN + 2).to_string());
        }

        #[test]
        fn an_item_that_is_too_long_to_record_is_parsed_again() {
            let input = format!("1[{}]1", "1".repeat(2_100_000));
            assert_eq!(collect_steps!(g::value::stream(), input.as_bytes().chunks(1 << 16)).concat(), "12100000 1");
        }

        #[test]
        fn the_default_height_has_a_position_in_the_stream() {
            let input = format!("{}{}.{}", ".#\n".repeat(3_000), "-".repeat(3_000), " ".repeat(1_000));
            let steps = collect_steps!(g::nest::stream(), input.as_bytes().chunks(5_000)).concat();
            assert!(steps.contains("Limit 12001..12001 3001:3002: values of the rule `nest`"));
        }
    }

    #[derive(Debug)]
    pub struct Nest(#[expect(dead_code, reason = "it is only printed")] Option<Box<Nest>>);
}

mod words {
    use super::*;

    each_engine! {
        grammar! {
            #[longest_match]
            mod g;
            skip " ";
            pub block -> &str = "do" name:r"[a-z]+" "end" { name } | name:r"[A-Z]" "+" { name } | "++" { "++" };
        }

        #[test]
        fn a_token_waits_while_a_longer_one_could_displace_it() {
            assert_eq!(collect_steps!(g::block::stream(), ["do a end", " ", "B+", " ", "++"]), ["", r#""a""#, "", r#""B""#, r#""++""#, ""]);
            for input in ["do a ending", "B++"] {
                assert_items!(g::block::stream(), input, describe_error(&g::block(input).unwrap_err()));
            }
        }
    }
}

mod hooks {
    use super::*;

    fn find_quote(_: &[u8], rest: &[u8]) -> Option<usize> {
        rest.iter().position(|&byte| byte == b'\'').map(|index| index + 1)
    }

    each_engine! {
        grammar! {
            #[bytes]
            #[state(Vec<u8>)]
            #[limits(item_bytes = 16)]
            mod g;
            skip " ";

            #[extend(|digit, _| Some(usize::from(digit[0] - b'0')))]
            token COUNTED = r"[0-9]";
            #[extend(find_quote)]
            token QUOTED = "'";
            #[extend(|_, rest| Some(rest.iter().take_while(|&&byte| byte == b'-').count()))]
            token DASHES = "-";
            #[when(|m| m.peek(2) != b"!!")]
            token CALM = "?";
            #[when(|m| m.rest().len() < 3)]
            token LAST = "$";
            #[when(|m| m.is_first_token())]
            token FIRST = "^";
            #[update(|m, known| known.extend(m.peek(2)))]
            token DECLARE = "=";
            #[when(|m, known| known.contains(&m.text()[0]), state)]
            token KNOWN = r"[a-z]";

            pub item -> String = text:@text (COUNTED | QUOTED | DASHES | CALM | LAST | FIRST | DECLARE | KNOWN | "!") { text.escape_ascii().to_string() };
            pub list -> usize = "[" items:item* "]" { items.len() };
            pub pair -> &'static str = KNOWN { "one" } | KNOWN DECLARE "!" "!" "!" { "two" };
        }

        #[test]
        fn an_extension_is_final_once_it_cannot_depend_on_the_next_byte() {
            let steps = collect_steps!(g::item::stream(vec![]), [&b"2\xff"[..], b"a", b"0", b"'a", b"'", b"--", b"-", b" "]);
            assert_eq!(steps, ["", r#""2\\xffa""#, r#""0""#, "", "", r#""\\'a\\'""#, "", r#""---""#, ""]);
        }

        #[test]
        fn a_guard_waits_for_the_text_that_it_reads() {
            assert_eq!(collect_steps!(g::item::stream(vec![]), ["?", "!", "^"])[..2], ["", ""]);
            assert_eq!(collect_steps!(g::item::stream(vec![]), ["?! ", "$", "!"]), [r#""?" "!""#, "", "", r#""$" "!""#]);
            assert_items!(g::item::stream(vec![]), "?!!", describe_error(&g::item(b"?!!", vec![]).unwrap_err()));
        }

        #[test]
        fn only_the_first_token_of_the_stream_is_the_first() {
            let steps = collect_steps!(g::item::stream(vec![]), [" ^", &"!".repeat(9_000), "^ "]);
            assert!(steps[0] == r#""^""# && steps[2].starts_with("UnexpectedToken 9002..9003"), "{}", steps[2]);
        }

        #[test]
        fn the_state_carries_over_from_the_end_of_each_item() {
            assert_items!(g::list::stream(vec![b'z']), "[z=ab][b=c=d][dcba]", "4 5 4");
            // The parser reads `=` while it looks for a longer item, but that update does not count.
            let mut stream = g::pair::stream(vec![b'a']);
            stream.push(b"a=b ");
            assert_eq!(stream.next_item(), Some(Ok("one")));
            stream.clear();
            stream.push(b"b ");
            assert_eq!(stream.next_item().unwrap().unwrap_err().span(), 4..5);
        }

        #[test]
        fn item_bytes_bounds_an_item_with_the_text_skipped_before_it() {
            let limit = "the item that starts here is longer than 16 bytes; `#[limits(item_bytes = N)]` raises the limit";
            let (longest, dashes) = (format!("  [{}]", "!".repeat(12)), "-".repeat(16));
            assert_items!(g::list::stream(vec![]), format!("{longest}{longest} {longest}"), format!("12 12 Limit 32..32 1:33: {limit}"));
            assert_items!(g::item::stream(vec![]), format!("{dashes}!{dashes}-"), format!(r#""{dashes}" "!" Limit 17..17 1:18: {limit}"#));
            let steps = collect_steps!(g::item::stream(vec![]), ["$", &" ".repeat(16)]);
            assert!(steps[1].starts_with("Limit 0..0 1:1: a hook of LAST calls `rest()`"), "{steps:?}");
        }
    }
}

mod ambiguous {
    use super::*;

    each_engine! {
        [gll earley]
        grammar! {
            mod g;
            skip " ";
            pub item -> usize = "x" { 0 } | "x" "(" sum ")" { 1 } | "(" sum ")" { 2 };
            sum = sum "+" sum | "x";
        }

        #[test]
        fn only_an_ambiguity_inside_an_item_is_an_error() {
            let [inside, beyond] = ["x(x+x) (x+x+x)", "x(x+x+x ?"].map(|input| collect_steps!(g::item::stream(), input.as_bytes().chunks(1)).concat());
            assert!(inside.starts_with("1Ambiguous 8..13 1:9: "), "{inside}");
            assert!(beyond.starts_with("0 UnexpectedToken 8..9"), "{beyond}");
        }
    }
}

mod generic {
    use std::fmt::Debug;

    /// The generated type of the same name must not hide this one.
    #[derive(Debug, PartialEq)]
    pub struct Stream<'a, T>(&'a str, T);

    boxwood::grammar! {
        #[state(&'table [K])]
        mod g<'table, K: PartialEq + From<u8>, T: Clone + Debug>(tag: &T);
        #[when(|m, table| table.contains(&m.text().as_bytes()[0].into()), state)]
        token KNOWN = r"[a-z]";
        pub item -> Stream<'input, T> = text:KNOWN { Stream(text, tag.clone()) };
    }

    #[test]
    fn the_state_and_the_arguments_may_be_generic() {
        let table = vec![u32::from(b'a')];
        let mut stream: g::item::Stream<'_, u32> = g::item::stream(&table);
        stream.push(b"aa");
        assert_eq!(stream.next_item(&1), Some(Ok(Stream("a", 1))));
        assert_eq!(stream.next_item(&'b'), Some(Ok(Stream("a", 'b'))));
        assert_eq!(g::item::prefix("a", &table, &2), Ok((Stream("a", 2), 1)));
    }
}
