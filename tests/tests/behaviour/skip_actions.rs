//! Actions on skips.

use boxwood::ErrorKind;

const TEXT: &str = "/*1*/ a /*2*/ /*3*/ b; /*4*/ c\n/*5*/";
const LOG: [&str; 10] =
    ["/*1*/ 0..5", "a", "/*2*/ 8..13", "/*3*/ 14..19", "b", "line", "/*4*/ 23..28", "c", "line", "/*5*/ 31..36"];

each_engine! {
    grammar! {
        #[repair]
        pub mod g(log: &mut Vec<String>);
        skip r"\s+";
        skip COMMENT = text:r"/\*[0-9!]\*/" at:@span {
            text[2..3].parse::<u8>()?;
            log.push(format!("{text} {at:?}"));
        };
        token NAME -> () = text:r"[a-z]" { log.push(text.to_owned()) };
        #[when(|m| m.skipped().contains('\n'))]
        token LINE_END = ();
        pub lines = line*;
        pub line = NAME+ (";" | LINE_END) { log.push("line".to_owned()) };
    }

    #[test]
    fn each_match_runs_once_in_text_order() {
        let (mut log, mut recovered_log) = (Vec::new(), Vec::new());
        g::lines(TEXT, &mut log).unwrap();
        assert_eq!(g::lines::recover(TEXT, &mut recovered_log), (Some(()), vec![]));
        assert_eq!([log, recovered_log], [LOG; 2]);
    }

    #[test]
    fn a_prefix_runs_only_the_skips_before_its_last_token() {
        for (text, end, count) in [(TEXT, 30, 9), ("/*1*/ a /*2*/ /*3*/ b; /*4*/ c /*5*/ ?", 22, 6)] {
            let mut log = Vec::new();
            assert_eq!(g::lines::prefix(text, &mut log).unwrap().1, end);
            assert_eq!(log, LOG[..count]);
        }
    }

    #[test]
    fn a_stream_runs_each_skip_with_the_item_after_it_or_at_the_end() {
        for chunk_len in 1..TEXT.len() {
            let (mut stream, mut log) = (g::line::stream(), Vec::new());
            for chunk in TEXT.as_bytes().chunks(chunk_len).chain([&[][..]]) {
                if chunk.is_empty() { stream.finish() } else { stream.push(chunk) }
                while let Some(item) = stream.next_item(&mut log) {
                    item.unwrap();
                }
            }
            assert_eq!(log, LOG, "chunks of {chunk_len} bytes");
        }
    }

    #[test]
    fn a_repair_loses_and_repeats_no_skip() {
        let mut log = Vec::new();
        let (value, errors) = g::lines::recover("a /*1*/ ? /*2*/ b /*3*/", &mut log);
        log.retain(|entry| entry.starts_with('/'));
        assert_eq!((value, errors.is_empty()), (Some(()), false));
        assert_eq!(log, ["/*1*/ 2..7", "/*2*/ 10..15", "/*3*/ 18..23"]);
    }

    #[test]
    fn a_failed_action_has_the_span_of_the_skip() {
        let text = "a /*!*/ b; c; /*!*/";
        let error = g::lines(text, &mut Vec::new()).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 2..7));
        let mut log = Vec::new();
        let (value, errors) = g::lines::recover(text, &mut log);
        assert_eq!((value, Vec::from_iter(errors.iter().map(|error| error.span()))), (None, vec![2..7, 14..19]));
        assert_eq!(log, ["a", "b", "c", "line"]);
    }
}

#[test]
fn the_value_of_a_tree_runs_the_skips() {
    let trees = [gll::g::lines::tree(TEXT).unwrap(), gll::g::lines::forest(TEXT).unwrap().trees().next().unwrap()];
    for tree in trees {
        let mut log = Vec::new();
        gll::g::lines::value(&tree, &mut log).unwrap();
        assert_eq!(log, LOG);
    }
}

mod lexed_again {
    each_engine! {
        grammar! {
            mod g(count: &mut usize);
            skip r"#[a-z]" { *count += 1 };
            #[prefer]
            token OPEN = ();
            #[no_skip]
            token RAW = r"#[a-z]#";
            pub raw = "<" OPEN RAW "b" "c" ">";
        }

        #[test]
        fn a_match_that_turns_out_to_be_a_token_runs_no_action() {
            let mut count = 0;
            g::raw("<#a#bc#d>", &mut count).unwrap();
            assert_eq!(count, 1);
        }
    }
}

#[test]
fn an_error_alternative_keeps_the_skips_that_it_covers() {
    boxwood::grammar! {
        mod g(comments: &mut String);
        skip text:r"#[0-9]" { comments.push_str(text) };
        pub all = statement*;
        statement = "a" "b" ";" | @error ";";
    }
    let mut comments = String::new();
    assert_eq!(g::all::recover("#1ab;a#2a#3b;#4", &mut comments).1.len(), 1);
    assert_eq!(comments, "#1#2#3#4");
}

#[test]
fn evaluate_runs_the_skips_of_an_edited_document() {
    boxwood::grammar! {
        #[repair]
        #[lossless]
        mod g(comments: &mut String);
        skip text:r"#[0-9]" { comments.push_str(text) };
        pub all = "a"*;
    }
    let (mut document, mut comments) = (g::all::document("#1a?a#3"), String::new());
    document.edit(3..3, "#2");
    assert_eq!(g::all::evaluate(&document, &mut comments).1.len(), 1);
    assert_eq!(comments, "#1#2#3");
}
