//! The files of each language. README.md says how to fetch those that are not generated.

use crate::inputs;
use crate::suites::files::Files;
#[cfg(any(feature = "c", feature = "java", feature = "javascript", feature = "lua", feature = "python"))]
use {crate::Outcome, std::path::Path};

/// The environment variable that names the directory which the scripts in `.ci/corpus/` fill.
#[allow(dead_code, reason = "only the suites behind features read outside files")]
pub const FETCHED: &str = "BOXWOOD_FETCHED";
/// The environment variable that names the directory into which Debian's packages are unpacked.
#[allow(dead_code, reason = "only the suites behind features read outside files")]
pub const DEBIAN: &str = "BOXWOOD_DEBIAN";

#[cfg(any(feature = "c", feature = "java", feature = "javascript", feature = "lua"))]
pub fn read_under(variable: &str, directory: &str, extensions: &[&str]) -> Outcome<Files> {
    let root = std::env::var_os(variable).ok_or_else(|| format!("{variable} is not set; see README.md"))?;
    Files::read(&Path::new(&root).join(directory), extensions)
}

/// The three documents of the `json` suite.
pub fn json() -> Files {
    let texts =
        [inputs::json_strings, inputs::json_numbers, inputs::json_objects].map(|generate| generate(inputs::SIZE));
    Files { name: "JSON".to_owned(), texts: texts.into() }
}

#[cfg(feature = "lua")]
pub fn lua() -> Outcome<Files> {
    Ok(read_under(DEBIAN, "usr/share/nmap", &["lua", "nse"])?.named("Lua"))
}

/// The large libraries, and npm's sources.
#[cfg(feature = "javascript")]
pub fn javascript() -> Outcome<[Files; 2]> {
    use example_js::{context::Goal, parser::parse};
    let mut npm = read_under(FETCHED, "js/npm", &["js"])?.named("JavaScript of npm");
    // The other files are modules, or have syntax that is newer than the example's.
    npm.texts.retain(|text| parse(text, Goal::Script).is_ok());
    Ok([read_under(FETCHED, "js-libraries", &["js"])?.named("JavaScript libraries"), npm])
}

#[cfg(feature = "python")]
pub fn python() -> Outcome<Files> {
    Ok(Files::read(Path::new("/usr/lib/python3.11"), &["py"])?.named("Python"))
}

#[cfg(feature = "c")]
pub fn c() -> Outcome<Files> {
    let mut files = read_under(FETCHED, "c/lua", &["i"])?.named("Preprocessed C");
    files.texts.extend(read_under(FETCHED, "c/sqlite", &["i"])?.texts);
    Ok(files)
}

#[cfg(feature = "java")]
pub fn java() -> Outcome<Files> {
    Ok(read_under(FETCHED, "java", &["java"])?.named("Java"))
}
