//! The C example beside `lang-c`. Both must find the same number of function definitions.

use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use example_c::ast::ExternalDeclaration;
use lang_c::ast::ExternalDeclaration::FunctionDefinition;
use lang_c::driver::{Config, Parse, SyntaxError, parse_preprocessed};

const BOXWOOD: &str = "Boxwood, AST";
const LANG_C: &str = "lang-c, AST";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut files = corpus::c()?;
    if !settings.selects_input(&files.name) {
        return Ok(());
    }
    // In the other files, `lang-c` stops early at an extension that it does not support.
    files.texts.retain(|text| parse_with_lang_c(text).is_ok());
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, BOXWOOD, example_c::parser::parse, |text, ast| {
        let (Ok(ast), Ok(expected)) = (ast, parse_with_lang_c(text)) else { return false };
        let expected_functions = expected.unit.0.iter().filter(|it| matches!(it.node, FunctionDefinition(_)));
        ast.iter().filter(|it| matches!(it, ExternalDeclaration::Function(_))).count() == expected_functions.count()
    });
    files.add(&mut benchmark, LANG_C, parse_with_lang_c, |_, ast| ast.is_ok());
    let times = benchmark.run(settings)?;
    files.tabulate(report, &times, "Time relative to Boxwood", BOXWOOD);
    report.target("C: lang-c / Boxwood", times.ratio(LANG_C, BOXWOOD), Bound::AtLeast(25.0));
    Ok(())
}

fn parse_with_lang_c(text: &str) -> Result<Parse, SyntaxError> {
    parse_preprocessed(&Config::with_gcc(), text.to_owned())
}
