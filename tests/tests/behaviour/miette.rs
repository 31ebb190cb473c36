//! `Error` as a `miette::Diagnostic`.

use ::miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, NamedSource, NarratableReportHandler, Report};

boxwood::grammar! {
    mod g;
    skip r"\s+";
    token BYTE -> u8 = text:r"[0-9]+" { text.parse()? };
    pub bytes -> Vec<u8> = "[" BYTE ** "," "]";
    pub letter = "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m";
}

#[test]
fn each_kind_has_a_code_and_a_label_on_its_span() {
    for (text, code, offset, len) in
        [("[1 22]", "unexpected_token", 3, 2), ("[1 ", "unexpected_end", 1, 1), ("[256]", "action", 1, 3)]
    {
        let error = g::bytes(text).unwrap_err();
        assert_eq!(error.code().unwrap().to_string(), format!("boxwood::{code}"));
        assert_eq!(
            error.labels().unwrap().map(|label| (label.offset(), label.len())).collect::<Vec<_>>(),
            [(offset, len)]
        );
        assert!(error.help().is_none());
    }
}

#[test]
fn the_help_lists_what_the_message_leaves_out() {
    let error = g::letter("z").unwrap_err();
    assert!(!error.to_string().contains(r#""a""#));
    assert!(Diagnostic::help(&error).unwrap().to_string().contains(r#""a", "b""#));
}

#[test]
fn a_report_shows_the_source_line() {
    let text = "[1,\n 2 3]";
    let report = Report::new(g::bytes(text).unwrap_err()).with_source_code(NamedSource::new("bytes.txt", text));
    let mut shown = String::new();
    NarratableReportHandler::new().render_report(&mut shown, &*report).unwrap();
    assert!(shown.contains("bytes.txt") && shown.contains("label at line 2, column 4: unexpected"), "{shown}");
}

/// The source line above the label that miette's graphical handler draws, and the label's line.
fn draw_label(error: boxwood::Error, text: &'static str, label: &str) -> [String; 2] {
    let mut report = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    handler.render_report(&mut report, &*Report::new(error).with_source_code(text)).unwrap();
    let lines: Vec<&str> = report.lines().collect();
    let index = lines.iter().position(|line| line.contains(label)).unwrap_or_else(|| panic!("no label in {report}"));
    [lines[index - 2], lines[index - 1]].map(|line| line.trim_end().to_owned())
}

#[test]
fn an_error_at_the_end_of_input_has_a_caret_and_a_label() {
    for text in ["[1,", "[1, ", "[1,\n", "[1,\r\n\n\n\n"] {
        let [source_line, caret_line] = draw_label(g::bytes(text).unwrap_err(), text, "the input ends after this");
        assert_eq!((source_line.as_str(), caret_line.len()), (" 1 | [1,", source_line.len()), "{text:?}");
    }
}

#[test]
fn an_error_after_the_last_token_of_a_custom_lexer_has_a_label() {
    boxwood::grammar! { #[tokens(char)] mod pair; token "a" = 'a'; pub pair = "a" "a"; }
    let [source_line, _] = draw_label(pair::pair([('a', 0..1)]).unwrap_err(), "a", "the input ends after this");
    assert_eq!(source_line, " 1 | a");
}
