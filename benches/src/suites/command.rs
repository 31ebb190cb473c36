//! `boxwood parse` on the Java example, against the code that the macro generates from it.

use crate::benchmark::Benchmark;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use example_java::parser::java::compilation_unit;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

const PLAIN: &str = "generated plain function";
const PRINTED_TREE: &str = "generated `tree`, and `to_string`";
const COMMAND_NONE: &str = "`boxwood parse --format none`";
const COMMAND_TREE: &str = "`boxwood parse`";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let target_directory = Path::new(REPOSITORY).join("target");
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--quiet", "--release", "-p", "boxwood-cli", "--target-dir"]).arg(&target_directory);
    if !build.current_dir(REPOSITORY).status()?.success() {
        return Err("cannot build boxwood-cli".into());
    }
    let java_directory = &Path::new(&std::env::var(corpus::FETCHED)?).join("java");
    let small_file = &java_directory.join("java.base/java/lang/Runnable.java");
    // Returns the wall time of the whole process on one thread, or an error if an input is invalid.
    let time_command = |input: &Path, format: &str| -> Outcome<_> {
        let mut command = Command::new(target_directory.join("release/boxwood"));
        command.args(["parse", "examples/java/parser.rs", "--glob", "*.java", "--format", format]).arg(input);
        let start = Instant::now();
        let output = command.env("RAYON_NUM_THREADS", "1").current_dir(REPOSITORY).stdout(Stdio::null()).output()?;
        if output.status.success() { Ok(start.elapsed()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
    };

    let mut startup = Benchmark::new("The first tree");
    startup.add_self_timed(COMMAND_TREE, || time_command(small_file, "tree"), || Ok(true));
    let startup_time = startup.run(settings)?.of(COMMAND_TREE);

    let files = corpus::java()?;
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, PLAIN, compilation_unit, |_, ast| ast.is_ok());
    benchmark.add_self_timed(COMMAND_NONE, || time_command(java_directory, "none"), || Ok(true));
    let print_tree = |text| compilation_unit::tree(text).map(|tree| tree.to_string());
    files.add(&mut benchmark, PRINTED_TREE, print_tree, |_, tree| tree.is_ok());
    benchmark.add_self_timed(COMMAND_TREE, || time_command(java_directory, "tree"), || Ok(true));
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to the plain function", PLAIN);
    report.note(format!("The tree of one small file takes {}.", report::cell(startup_time, report::seconds)));
    report.target("seconds to the first tree", startup_time, Bound::AtMost(0.5));
    report.target("--format none / the plain function", times.ratio(COMMAND_NONE, PLAIN), Bound::AtMost(2.0));
    report.target("--format tree / a printed tree", times.ratio(COMMAND_TREE, PRINTED_TREE), Bound::AtMost(2.0));
    Ok(())
}
