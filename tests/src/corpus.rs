//! Locates the external test data, which `.ci/run` downloads.

use std::path::{Path, PathBuf};

/// The directory that an environment variable names.
pub fn get_directory(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable}; `.ci/run` shows how")).into()
}

/// All files under `directory` with one of the `extensions`, sorted.
pub fn list_files(directory: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let (mut paths, mut pending) = (Vec::new(), vec![directory.to_owned()]);
    while let Some(directory) = pending.pop() {
        for entry in std::fs::read_dir(&directory).unwrap_or_else(|error| panic!("{}: {error}", directory.display())) {
            let path = entry.unwrap().path();
            if path.is_dir() {
                pending.push(path);
            } else if extensions.iter().any(|&extension| path.extension().is_some_and(|it| it == extension)) {
                paths.push(path);
            }
        }
    }
    paths.sort();
    paths
}
