//! The command line.

use crate::Outcome;
use crate::suites::{SUITES, Suite};
use std::time::Duration;

#[derive(Default)]
pub struct Settings {
    pub suites: Vec<&'static Suite>,
    pub help: bool,
    pub write: bool,
    /// The time that each implementation gets on each input.
    pub budget: Duration,
    /// In a child process: the input and the implementation whose memory to print.
    pub resident: Option<(String, String)>,
    implementations: Vec<String>,
    inputs: Vec<String>,
}

pub fn usage() -> String {
    let suites: Vec<_> = SUITES.iter().map(|suite| suite.name).collect();
    format!(
        "usage: cargo run --release -- [OPTION]... [SUITE]...

suites: {} (default: all)

  --write       put the results into docs/performance.md and RESULTS.md
  --seconds N   time for each implementation on each input (default: 1)
  --only TEXT   only the implementations whose names hold TEXT; may be repeated
  --input TEXT  only the inputs whose names hold TEXT; may be repeated",
        suites.join(" ")
    )
}

impl Settings {
    pub fn from_arguments(mut arguments: impl Iterator<Item = String>) -> Outcome<Self> {
        let mut settings = Self { budget: Duration::from_secs(1), ..Self::default() };
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or_else(|| format!("{argument} needs a value"));
            match argument.as_str() {
                "--help" | "-h" => settings.help = true,
                "--write" => settings.write = true,
                "--resident" => settings.resident = Some((value()?, value()?)),
                "--only" => settings.implementations.push(value()?.to_lowercase()),
                "--input" => settings.inputs.push(value()?.to_lowercase()),
                "--seconds" => {
                    let budget = value()?.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                    settings.budget = budget.ok_or("--seconds needs a number that is not negative")?;
                }
                name => {
                    let suite = SUITES.iter().find(|suite| suite.name == name);
                    settings.suites.push(suite.ok_or_else(|| format!("no suite or option `{name}`\n\n{}", usage()))?);
                }
            }
        }
        if settings.suites.is_empty() {
            settings.suites.extend(SUITES);
        }
        let filtered = !(settings.implementations.is_empty() && settings.inputs.is_empty());
        let complete = settings.suites.iter().all(|suite| suite.is_complete());
        if settings.write && (filtered || !complete) {
            return Err("--write needs every implementation and input: use the default features, and no filter".into());
        }
        if cfg!(debug_assertions) && !settings.help {
            return Err("this is a debug build: add --release".into());
        }
        Ok(settings)
    }

    pub fn selects_implementation(&self, name: &str) -> bool {
        matches_any(&self.implementations, name)
    }

    pub fn selects_input(&self, name: &str) -> bool {
        self.resident.as_ref().map_or_else(|| matches_any(&self.inputs, name), |(input, _)| input == name)
    }
}

fn matches_any(filters: &[String], name: &str) -> bool {
    filters.is_empty() || filters.iter().any(|filter| name.to_lowercase().contains(filter))
}
