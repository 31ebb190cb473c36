//! Runs Boxwood beside its peers. See README.md.

mod benchmark;
mod chart;
mod corpus;
mod grammars;
mod inputs;
mod memory;
mod page;
mod random;
mod report;
mod settings;
mod suites;

use report::Report;
use settings::Settings;
use std::process::ExitCode;

/// A result whose error is printed to the terminal and ends the run.
type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match Settings::from_arguments(std::env::args().skip(1)).and_then(|settings| run(&settings)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(settings: &Settings) -> Outcome {
    if settings.help {
        println!("{}", settings::usage());
        return Ok(());
    }
    if settings.resident.is_none() {
        memory::warm_up_allocator();
    }
    for (index, suite) in settings.suites.iter().enumerate() {
        eprintln!("[{}/{}] {}", index + 1, settings.suites.len(), suite.name);
        if let Some(variable) = suite.needs.filter(|variable| std::env::var_os(variable).is_none()) {
            println!("## {}\n\nSkipped: {variable} is not set. README.md says what it points to.\n", suite.name);
            continue;
        }
        let mut report = Report::default();
        (suite.run)(settings, &mut report)?;
        println!("## {}\n\n{}\n{}", suite.name, report.markdown(), report.targets());
        if settings.write {
            page::write(suite.name, &report)?;
        }
    }
    Ok(())
}
