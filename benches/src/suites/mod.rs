//! The suites. README.md says how to add one.

mod ambiguous;
mod arithmetic;
mod build;
#[cfg(feature = "java")]
mod command;
mod conflicts;
pub mod files;
mod functions;
mod graphs;
mod growth;
mod http;
mod implementations;
#[cfg(feature = "java")]
mod java;
mod json;
#[cfg(any(feature = "c", feature = "javascript", feature = "python"))]
mod languages;
mod lcfrs;
mod lexing;
#[cfg(feature = "lelwel")]
mod lossless;
#[cfg(feature = "lua")]
mod lua;
#[cfg(feature = "matrix")]
mod matrix;
#[cfg(feature = "repair")]
mod repair;
mod short;
mod streams;
#[cfg(feature = "lua")]
mod views;

use crate::Outcome;
#[allow(unused_imports, reason = "only the suites behind features need outside files")]
use crate::corpus::{DEBIAN, FETCHED};
use crate::report::Report;
use crate::settings::Settings;

pub struct Suite {
    /// Also names the suite's markers in docs/performance.md.
    pub name: &'static str,
    /// The environment variable that points to its outside data.
    pub needs: Option<&'static str>,
    pub run: fn(&Settings, &mut Report) -> Outcome,
}

impl Suite {
    /// Whether the enabled features include all of the suite's implementations and inputs.
    pub fn is_complete(&self) -> bool {
        let has_languages = cfg!(all(feature = "c", feature = "javascript", feature = "python"));
        match self.name {
            "json" | "arithmetic" | "short" | "ambiguous" | "graphs" | "lua" => cfg!(feature = "peers"),
            "languages" => has_languages,
            "functions" => has_languages && cfg!(all(feature = "java", feature = "lua")),
            _ => true,
        }
    }
}

pub const SUITES: &[Suite] = &[
    Suite { name: "json", needs: None, run: json::run },
    Suite { name: "arithmetic", needs: None, run: arithmetic::run },
    Suite { name: "short", needs: None, run: short::run },
    Suite { name: "http", needs: None, run: http::run },
    Suite { name: "conflicts", needs: None, run: conflicts::run },
    Suite { name: "lexing", needs: None, run: lexing::run },
    Suite { name: "ambiguous", needs: None, run: ambiguous::run },
    Suite { name: "growth", needs: None, run: growth::run },
    Suite { name: "lcfrs", needs: None, run: lcfrs::run },
    Suite { name: "graphs", needs: Some(graphs::DATA), run: graphs::run },
    #[cfg(any(feature = "c", feature = "javascript", feature = "python"))]
    Suite { name: "languages", needs: Some(FETCHED), run: languages::run },
    Suite { name: "functions", needs: None, run: functions::run },
    Suite { name: "streams", needs: None, run: streams::run },
    #[cfg(feature = "matrix")]
    Suite { name: "matrix", needs: Some(FETCHED), run: matrix::run },
    #[cfg(feature = "lelwel")]
    Suite { name: "lossless", needs: Some(DEBIAN), run: lossless::run },
    #[cfg(feature = "lua")]
    Suite { name: "lua", needs: Some(DEBIAN), run: lua::run },
    #[cfg(feature = "lua")]
    Suite { name: "views", needs: Some(DEBIAN), run: views::run },
    #[cfg(feature = "java")]
    Suite { name: "java", needs: Some(FETCHED), run: java::run },
    #[cfg(feature = "java")]
    Suite { name: "command", needs: Some(FETCHED), run: command::run },
    #[cfg(feature = "repair")]
    Suite { name: "documents", needs: Some(DEBIAN), run: repair::documents::run },
    #[cfg(feature = "repair")]
    Suite { name: "repair", needs: Some(DEBIAN), run: repair::error_counts::run },
    #[cfg(feature = "repair")]
    Suite { name: "deletions", needs: Some(FETCHED), run: repair::deletions::run },
    #[cfg(feature = "repair")]
    Suite { name: "dialects", needs: Some(FETCHED), run: repair::dialects::run },
    #[cfg(feature = "repair")]
    Suite { name: "edits", needs: Some(DEBIAN), run: repair::edits::run },
    Suite { name: "build", needs: None, run: build::run },
];
