//! A grammar with the size and shape of PostgreSQL's, beside Bison.

use super::scratch::Scratch;
use super::sql::Sql;
use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use std::cell::Cell;

const INPUT: &str = "A large SQL grammar";
const BISON: &str = "Bison";
const EXPANSION: &str = "Boxwood, expansion";
const BUILD: &str = "Boxwood, debug build";
const JS_BUILD: &str = "For scale: the JavaScript example, release build";

/// GNU time, which knows the peak memory of the largest process under it.
const TIME: &str = "/usr/bin/time";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    if !settings.selects_input(INPUT) {
        return Ok(());
    }
    let (sql, scratch) = (Sql::generate(), Scratch::with_boxwood("sql")?);
    for tool in ["bison", TIME] {
        if scratch.run(tool, &["--version"]).is_err() {
            report.note(format!("{INPUT}: skipped, as it needs Bison and GNU time, and `{tool} --version` failed."));
            return Ok(());
        }
    }
    let (sentence, reductions) = sql.sentence();
    scratch.write("sql.y", &sql.for_bison())?;
    scratch.write("src/main.rs", &sql.for_boxwood(&sentence))?;

    let library_flags = scratch.build_boxwood()?;
    let mut expand_arguments = vec!["--edition=2024", "--emit=dep-info", "src/main.rs"];
    expand_arguments.extend(library_flags.iter().map(String::as_str));
    let (states, memory) = (Cell::new(None), Cell::new(None));
    let js = Scratch::copy_example("js")?;
    let mut benchmark = Benchmark::new(INPUT);
    let has_no_conflict = || {
        scratch.run("bison", &["-Werror", "sql.y"])?;
        let code = std::fs::read_to_string(scratch.directory.join("sql.tab.c"))?;
        states.set(code.lines().find_map(|line| line.strip_prefix("#define YYNSTATES")?.trim().parse::<u32>().ok()));
        Ok(true)
    };
    benchmark.add_self_timed(BISON, || scratch.time("bison", &["sql.y"]), has_no_conflict);

    // Asked only for a list of source files, rustc stops once it has expanded macros and resolved names.
    let expand = || scratch.time("rustc", &expand_arguments);
    benchmark.add_self_timed(EXPANSION, expand, || expand().map(|_| true));

    let parses_correctly = || {
        scratch.clean_package()?;
        let log = String::from_utf8(scratch.run(TIME, &["--format=%M", "cargo", "build"])?.stderr)?;
        memory.set(Some(log.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0));
        Ok(scratch.output()? == format!("{reductions:?}"))
    };
    benchmark.add_self_timed(
        BUILD,
        || scratch.clean_package().and_then(|()| scratch.time("cargo", &["build"])),
        parses_correctly,
    );

    let build_js = || js.clean_package().and_then(|()| js.time("cargo", &["build", "--release"]));
    // The first build makes the dependencies.
    benchmark.add_self_timed(JS_BUILD, build_js, || build_js().map(|_| true));

    let times = benchmark.run(settings)?;
    super::tabulate(&times, BISON, report);
    if let Some(states) = states.get() {
        report.note(format!("That grammar has {}, and {states} states in Bison.", sql.size()));
    }
    if let Some(memory) = memory.get() {
        report.note(format!("Its debug build peaks at {}.", report::bytes(memory)));
    }
    report.target("expansion / Bison", times.ratio(EXPANSION, BISON), Bound::AtMost(4.0));
    report.target("debug build / Bison", times.ratio(BUILD, BISON), Bound::AtMost(15.0));
    report.target("release build of JavaScript / Bison", times.ratio(JS_BUILD, BISON), Bound::AtMost(10.0));
    report.target("memory of that build, in GB", memory.get().map(|bytes| bytes / 1e9), Bound::Below(2.0));
    Ok(())
}
