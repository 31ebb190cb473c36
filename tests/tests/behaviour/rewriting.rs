//! What a linter needs of a document beyond its tree: `apply`, `evaluate`, `line_column`, `expected_items_at` and custom errors.

use boxwood::{Edit, Error, ErrorKind};

each_engine! {
    grammar! {
        #[repair]
        #[lossless]
        mod sums(log: &mut Vec<u8>);
        skip r"\s+";
        token NUM -> u8 = text:r"[0-9]+" { let number = text.parse()?; log.push(number); number };
        pub list -> Vec<(u32, &str)> = "[" item ** "," "]";
        item -> (u32, &str) = text:@text value:sum { (value, text) };
        pub sum -> u32 = terms:NUM ++ "+" { terms.into_iter().map(u32::from).sum() };
    }

    #[test]
    fn evaluate_equals_recover() {
        let long = format!("[{}", "1 + 2, 3,\n".repeat(500));
        for text in ["[1 + 2, 3]", "[1 + , 3", "[999, 1 2, 300]", "", &long] {
            let (document, mut logs) = (sums::list::document(text), [Vec::new(), Vec::new()]);
            assert_eq!(sums::list::evaluate(&document, &mut logs[0]), sums::list::recover(text, &mut logs[1]));
            assert_eq!(logs[0], logs[1]);
        }
        let mut document = sums::list::document("[1]");
        document.edit(2..2, " + 2");
        assert_eq!(sums::list::evaluate(&document, &mut Vec::new()), (Some(vec![(3, "1 + 2")]), Vec::new()));
    }

    #[test]
    fn evaluate_rejects_a_document_of_another_entry_point() {
        let (value, errors) = sums::sum::evaluate(&sums::list::document("[1]"), &mut Vec::new());
        assert_eq!((value, errors[0].message()), (None, "`sum::evaluate` cannot run on a document of the rule `list`"));
    }
}

boxwood::grammar! {
    #[lossless]
    mod lang;
    skip r"\s+";
    token NAME = r"\w+";
    pub file = (function | import)*;
    function = "fn" "(" inputs:NAME ++ "," ")" outputs:NAME ++ "," ";";
    import = "use" NAME ++ "," ";";
}

#[test]
fn expected_items_name_only_the_open_user_of_a_shared_list() {
    let document = lang::file::document("fn (a, b) c, d; use e, f;");
    let list_items = |offset| {
        Vec::from_iter(document.expected_items_at(offset).iter().map(|it| (it.token(), it.rule(), it.label())))
    };
    assert_eq!(list_items(6), [("NAME", "function", Some("inputs"))]);
    assert_eq!(list_items(12), [("NAME", "function", Some("outputs"))]);
    assert_eq!(list_items(21), [("\",\"", "import", None), ("\";\"", "import", None)]);
    assert_eq!(list_items(usize::MAX), [("\"fn\"", "function", None), ("\"use\"", "import", None)]);
    let item = document.expected_items_at(22)[0];
    assert_eq!((item.token_kind(), item.rule_kind()), (Some(lang::SyntaxKind::NAME), lang::SyntaxKind::import));
}

#[test]
fn apply_takes_edits_in_any_order() {
    let mut document = lang::file::document("use a, b; use c");
    let repairs = Vec::from_iter(document.errors().iter().flat_map(|error| error.repair().to_vec()));
    document.apply(repairs.into_iter().rev()).unwrap();
    assert_eq!((document.text(), document.errors()), ("use a, b; use c;", Vec::new()));
    let edits = [Edit::new(4..5, "x"), Edit::new(5..5, "y"), Edit::new(4..4, "v"), Edit::new(4..4, "w")];
    document.apply(edits).unwrap();
    assert_eq!((document.apply([]), document.text()), (Ok(0..0), "use vwxy, b; use c;"));
}

#[test]
fn an_invalid_edit_leaves_the_document_unchanged() {
    let mut document = lang::file::document("use é, abc;");
    for ((start, end), expected) in [
        ((9, 10), "the span 9..10 of an edit overlaps the span 8..11 of another"),
        ((9, 9), "the span 9..9 of an edit overlaps the span 8..11 of another"),
        ((3, 2), "the span 3..2 of an edit starts after its end"),
        ((12, 13), "the span 12..13 of an edit exceeds the text's length, 12"),
        ((4, 5), "the span 4..5 of an edit splits a character"),
    ] {
        let error = document.apply([Edit::new(8..11, "x"), Edit::new(start..end, "y")]).unwrap_err();
        assert_eq!((error.message(), document.text()), (expected, "use é, abc;"));
    }
}

#[test]
fn line_column_agrees_with_errors() {
    let mut document = lang::file::document("\u{feff}use a;\r\nuse é;\ruse ?;");
    assert_eq!(Some(document.line_column(document.errors()[0].span().start)), document.errors()[0].line_column());
    assert_eq!(
        [0, 3, 10, 11, 16, 99].map(|offset| document.line_column(offset)),
        [(1, 1), (1, 1), (1, 8), (2, 1), (2, 5), (3, 7)]
    );
    document.edit(3..3, "\n");
    assert_eq!(document.clone().line_column(usize::MAX), (4, 7));
}

#[test]
fn a_custom_error_renders_like_a_syntax_error() {
    let text = "use a;\nuse bb, c;";
    let error = Error::custom(11..13, "too\x1b long").with_repair([Edit::new(11..13, "b")]);
    let help = r#"replace this with "b""#;
    assert_eq!((error.kind(), error.message(), error.help()), (ErrorKind::Custom, "too\x1b long", Some(help)));
    let expected = format!("error: too\\u{{1b}} long\n --> input:2:5\n  |\n2 | use bb, c;\n  |     ^^\nhelp: {help}");
    assert_eq!([error.render("input", text), error.render_bytes("input", text.as_bytes())], [expected.as_str(); 2]);

    let error = error.with_repair([Edit::new(15..16, "\x1b"), Edit::new(11..12, "")]);
    assert_eq!((error.help(), error.repair()[0].span()), (Some("apply the fix"), 11..12));
    assert!(error.render("input", text).ends_with("\nhelp: apply the fix, which gives: use b, \\u{1b};"));
    assert!(error.render("input", "short").ends_with("\nhelp: apply the fix"));

    let error = lang::file::document("use a").errors().remove(0);
    assert_eq!((error.message(), error.help()), (r#"expected "," or ";", found end of input"#, Some(r#"insert ";""#)));
    assert_eq!(Error::custom(99..1_000, "outside").help(), None);
    assert!(Error::custom(99..1_000, "outside").render("input", text).contains("input:2:11"));
}
