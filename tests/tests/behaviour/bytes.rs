//! `#[bytes]`, alone and with the other features.

use boxwood::{Count, ErrorKind, Match};
use std::borrow::Cow;

mod frames {
    use super::*;

    fn is_even(found: Match<'_, [u8]>) -> bool {
        found.text()[1].is_multiple_of(2)
    }

    each_engine! {
        [direct table earley] grammar! {
            #[bytes]
            #[state(u8)]
            mod g;
            skip b"\0";

            #[extend(|matched, rest| Some(usize::from(matched[1])).filter(|&len| len <= rest.len()))]
            #[update(|_, blobs| *blobs += 1)]
            token BLOB -> &[u8] = text:r"\xfe(?s:.)" { &text[2..] };
            #[when(is_even)]
            token EVEN = r"\xfd(?s:.)";
            #[when(|m, blobs: &u8| *blobs == 2 && m.skipped() == b"\0" && m.rest().is_empty(), state)]
            token DONE = ();
            token WORD = r"(?u)\p{Greek}+";

            pub frame -> (Vec<&[u8]>, &[u8]) = b"\xff" "a" parts:(BLOB | EVEN | WORD)* all:@text (b"a" | DONE) { (parts, all) };
        }

        #[test]
        fn tokens_guards_extensions_and_updates_see_bytes() {
            let input = b"\xffa\xfe\x02\xff\0\xfd\x80\0\xce\xb1\xce\xb2\xfe\0\0";
            let (parts, all) = g::frame(input, 0).unwrap();
            assert_eq!(parts, [&b"\xff\0"[..], b"\xfd\x80", "αβ".as_bytes(), b""]);
            assert_eq!(all, &input[..input.len() - 1]);
            assert_eq!(g::frame(input, 1).unwrap_err().kind(), ErrorKind::UnexpectedEnd);
            assert_eq!(g::frame::prefix(b"\xffaa\xff", 0).unwrap(), ((vec![], &b"\xffaa"[..]), 3));
        }

        #[test]
        fn errors_count_and_show_bytes() {
            let message = |input: &[u8]| g::frame(input, 0).unwrap_err().to_string();
            assert_eq!(message(b"\xef\xbb\xbf\xffaa"), r#"1:1: expected b"\xff", found "\xef""#);
            assert_eq!(message(b"\xffa\xce\xb1\xce\xb1a\x80"), r#"1:8: expected end of input, found "\x80""#);
            assert!(message(b"\xffa\xfe\x09a").ends_with(r#"found "\xfe\t", which is malformed or never closed"#));
            assert!(message(b"\xffa\xce").ends_with(r#"found end of input inside "\xce""#));
            assert!(message(b"\xffa\xfd\x81a").ends_with("which does not count as EVEN here"));
        }

        #[test]
        fn a_tree_has_bytes_and_no_text() {
            let tree = g::frame::tree(b"\xffa\xce\xb1a", 0).unwrap();
            assert_eq!(tree.to_string(), r#"(frame "\xff" "a" "α" "a")"#);
            let last = tree.root().children().last().unwrap();
            assert_eq!((last.token(), last.text(), last.bytes()), (Some(r#""a""#), None, Some(&b"a"[..])));
        }
    }
}

boxwood::grammar! {
    #[bytes]
    #[ignore_case]
    mod words;
    skip r"\s+";
    pattern LETTER = r"\w";
    #[reserve_keywords(except b"OK")]
    token NAME = br"(?u)(?&LETTER)+|\xe9+";
    pub list -> Vec<u8> = item*;
    item -> u8 = "k" { 1 } | b"\xe9" { 2 } | b"\xc9" { 3 } | NAME { 4 } | "!" "ok" { 5 } | @error ";" { 0 };
}

#[test]
fn cases_and_classes_are_those_of_ascii() {
    assert_eq!(words::list(b"K k\xe9\xc9 kk ok !oK \xc3\xa9").unwrap(), [1, 1, 2, 3, 4, 4, 5, 4]);
    // The Kelvin sign folds to `k`, and is a word character, only in Unicode.
    assert_eq!(words::list("\u{212a}".as_bytes()).unwrap_err().span(), 0..1);
}

#[test]
fn recovery_drops_one_byte_at_a_time() {
    let (value, errors) = words::list::recover(b"k \xf0\x9f\x80; k\n\x80;");
    assert_eq!(value.unwrap(), [1, 0, 1, 0]);
    assert_eq!(errors.iter().map(|error| error.line_column().unwrap()).collect::<Vec<_>>(), [(1, 3), (2, 1)]);
}

#[test]
fn any_source_can_be_rendered() {
    let source = [b"k\r\n".as_slice(), &[0xe9; 300], b"\x80", &[0xe9; 300]].concat();
    let error = words::list(&source).unwrap_err();
    let shown = error.render_bytes("f", &source);
    let [.., position, _, line, carets] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
    assert_eq!(position, " --> f:2:301");
    assert_eq!(line, format!("2 | …{}\\x80{}…", r"\xe9".repeat(15), r"\xe9".repeat(14)));
    assert_eq!(carets, format!("  | {}^^^^", " ".repeat(61)));
    assert!(error.render_bytes("f", b"short").contains("short"));
}

boxwood::grammar! {
    #[bytes]
    #[engine(gll)]
    mod splits;
    pub pair -> (&[u8], &[u8]) = half half;
    half -> &[u8] = b"\x80"+ all:@text { all };
}

#[test]
fn a_forest_has_bytes_and_values() {
    let forest = splits::pair::forest(b"\x80\x80\x80").unwrap();
    assert_eq!(forest.count(), Count::Finite(2));
    assert_eq!((forest.root().text(), forest.root().bytes()), (None, Some(&b"\x80\x80\x80"[..])));
    let mut lengths: Vec<_> = forest.trees().map(|tree| splits::pair::value(&tree).unwrap().0.len()).collect();
    lengths.sort();
    assert_eq!(lengths, [1, 2]);
    let message = splits::pair(b"\x80\x80\x80").unwrap_err().to_string();
    assert!(message.starts_with(r#"1:1: "\x80\x80\x80" is ambiguous as `pair`"#), "{message}");
}

fn sum(bytes: &[u8]) -> Result<u32, &'static str> {
    Ok(bytes.iter().copied().map(u32::from).sum())
}

#[derive(Debug, PartialEq, boxwood::Ast)]
enum Field<'a> {
    Owned(Vec<u8>, Option<Box<[u8]>>),
    Borrowed(Cow<'a, [u8]>),
    Number(#[ast(parse)] u8),
    Sum(#[ast(with = sum)] u32),
}

boxwood::grammar! {
    #[bytes]
    mod fields;
    token RAW = r"[^a-z]+";
    pub field -> Field<'input> = "o" RAW "o" RAW => Owned | "b" RAW => Borrowed | "n" RAW => Number | "s" RAW => Sum;
    pub declared -> struct Declared = "d" raw:RAW;
}

#[test]
fn builders_take_bytes() {
    assert_eq!(fields::field(b"o\xffo\xfe").unwrap(), Field::Owned(vec![0xff], Some([0xfe].into())));
    assert_eq!(fields::field(b"b\xff").unwrap(), Field::Borrowed(Cow::Borrowed(b"\xff")));
    assert_eq!(fields::field(b"n42").unwrap(), Field::Number(42));
    assert_eq!(fields::field(b"n\xff").unwrap_err().kind(), ErrorKind::Action);
    assert_eq!(fields::field(b"s\xff\x01").unwrap(), Field::Sum(256));
    assert_eq!(fields::declared(b"d\xff").unwrap().raw, b"\xff");
}
