//! File input and the command line that the example programs share.

use std::path::Path;
use std::process::ExitCode;

/// Reads a text file in UTF-8, or in UTF-16 with a byte-order mark. The error message names the file and the cause.
pub fn read_text(path: &Path) -> Result<String, String> {
    let (text, is_malformed) = read_text_lossy(path)?;
    if is_malformed {
        let line = text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count() + 1;
        return Err(format!("error: {}:{line}: invalid text encoding; save the file as UTF-8", path.display()));
    }
    Ok(text)
}

/// Returns the text of a file, and whether a malformed byte sequence was replaced with U+FFFD.
fn read_text_lossy(path: &Path) -> Result<(String, bool), String> {
    let bytes = std::fs::read(path).map_err(|error| format!("error: cannot read {}: {error}", path.display()))?;
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    Ok((text.into_owned(), is_malformed))
}

/// Runs the command line `PROGRAM FILE…`, which prints each error of each file with its source line.
///
/// `find_errors` receives the path and the text of a file. With no `FILE`, `print_sample` runs instead.
pub fn check_files(print_sample: impl FnOnce(), find_errors: impl Fn(&Path, &str) -> Vec<boxwood::Error>) -> ExitCode {
    let files: Vec<_> = std::env::args_os().skip(1).collect();
    if files.is_empty() {
        print_sample();
        return ExitCode::SUCCESS;
    }
    let mut valid_count = 0;
    for path in files.iter().map(Path::new) {
        // Strings and comments may be in any 8-bit encoding, which does not affect the syntax.
        match read_text_lossy(path) {
            Ok((text, _)) => {
                let errors = find_errors(path, &text);
                for error in &errors {
                    eprintln!("{}\n", error.render(path.display(), &text));
                }
                valid_count += usize::from(errors.is_empty());
            }
            Err(message) => eprintln!("{message}"),
        }
    }
    eprintln!("{valid_count} of {} files are well formed", files.len());
    if valid_count == files.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
