//! What the user sees when a grammar does not compile. Each file under `cases/` must fail as its `.stderr` says.
//!
//! `TRYBUILD=overwrite cargo test -p boxwood-ui-tests` writes the snapshots anew; read them before you commit them.
//! Cases that quote rustc's own wording are in directories named `rustc`. Their snapshots follow the workspace's
//! `rust-version`. No snapshot quotes a message or a source line of the standard library.

use std::path::{Path, PathBuf};

/// A case that starts with this has as many errors as grammars.
const ONE_EACH: &str = "// One mistake in each grammar";

fn cases(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|extension| extension == "rs"));
    paths.into_iter().flat_map(|path| if path.is_dir() { cases(&path) } else { vec![path] }).collect()
}

#[test]
fn messages_equal_their_snapshots() {
    let run = trybuild::TestCases::new();
    for case in cases(Path::new("cases")) {
        run.compile_fail(case);
    }
    // Dropping it runs the cases, and may overwrite the snapshots that the next check reads.
    drop(run);
    assert_one_error_per_mistake();
}

fn assert_one_error_per_mistake() {
    let mut checked = 0;
    for case in cases(Path::new("cases")) {
        let source = std::fs::read_to_string(&case).unwrap();
        if source.starts_with(ONE_EACH) {
            let snapshot = std::fs::read_to_string(case.with_extension("stderr")).unwrap();
            let reports = snapshot.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
            assert_eq!(reports.count(), source.matches("grammar! {").count(), "{}", case.display());
            checked += 1;
        }
    }
    assert!(checked > 5);
}
