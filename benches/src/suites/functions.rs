//! `recover` and `prefix` beside the plain function, on valid input of each language example that is compiled in.
//! All three must return the same value.

use super::files::Files;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use boxwood::Error;
use std::fmt::Debug;

const PLAIN: &str = "plain";
const RECOVER: &str = "`recover`";
const PREFIX: &str = "`prefix`";

struct Table<'a> {
    settings: &'a Settings,
    report: &'a mut Report,
    rows: Vec<Vec<String>>,
}

/// Adds a row for the entry point `$rule` to `$table`. Each call passes `$text` and then the `$argument`s.
macro_rules! compare {
    ($table:expr, $files:expr, $($rule:ident)::+, |$text:ident| $($argument:expr),*) => {
        $table.add_row(
            &$files,
            |$text| $($rule)::+($text, $($argument),*),
            |$text| $($rule)::+::recover($text, $($argument),*),
            |$text| $($rule)::+::prefix($text, $($argument),*),
        )?
    };
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut table = Table { settings, report, rows: Vec::new() };
    compare!(table, corpus::json(), example_json::parser::json::value, |text|);
    #[cfg(feature = "lua")]
    compare!(table, corpus::lua()?, example_lua::parser::lua::chunk, |text|);
    #[cfg(feature = "javascript")]
    for files in corpus::javascript()? {
        use example_js::context::{Context, Goal};
        use example_js::{early_errors::Checks, parser::js};
        use std::alloc::Global;
        compare!(table, files, js::script, |text| Context::new(Goal::Script), &mut Checks::default(), Global);
    }
    #[cfg(feature = "python")]
    compare!(table, corpus::python()?, example_python::parser::python::file, |text|);
    #[cfg(feature = "c")]
    compare!(table, corpus::c()?, example_c::parser::c::translation_unit, |text| Default::default());
    #[cfg(feature = "java")]
    compare!(table, corpus::java()?, example_java::parser::java::compilation_unit, |text|);
    table.report.table(&["Time relative to the plain function", "Plain function", RECOVER, PREFIX], table.rows);
    Ok(())
}

impl Table<'_> {
    fn add_row<'a, T: Debug + 'a>(
        &mut self,
        files: &'a Files,
        plain: fn(&'a str) -> Result<T, Error>,
        recover: fn(&'a str) -> (Option<T>, Vec<Error>),
        prefix: fn(&'a str) -> Result<(T, usize), Error>,
    ) -> Outcome {
        // Not every AST is `PartialEq`.
        let is_expected =
            move |text, value: T| plain(text).is_ok_and(|expected| format!("{value:?}") == format!("{expected:?}"));
        let mut benchmark = files.create_benchmark();
        files.add(&mut benchmark, PLAIN, plain, |_, value| value.is_ok());
        files.add(&mut benchmark, RECOVER, recover, move |text, (value, errors)| {
            errors.is_empty() && value.is_some_and(|value| is_expected(text, value))
        });
        files.add(&mut benchmark, PREFIX, prefix, move |text, result| {
            result.is_ok_and(|(value, _)| is_expected(text, value))
        });
        let times = benchmark.run(self.settings)?;
        if !times.figures.is_empty() {
            let cells = [PLAIN, RECOVER, PREFIX].map(|name| report::relative_time(&times, name, PLAIN));
            self.rows.push([times.input.clone()].into_iter().chain(cells).collect());
        }
        for (name, limit) in [(RECOVER, 1.3), (PREFIX, 1.4)] {
            self.report.target(
                format!("{}: {name} / plain", files.name),
                times.ratio(name, PLAIN),
                Bound::AtMost(limit),
            );
        }
        Ok(())
    }
}
