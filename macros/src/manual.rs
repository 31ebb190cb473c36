//! Converts the manual into modules for rustdoc, which can neither follow a link to a Markdown file nor load an image
//! that one refers to.

use std::fs;

/// Returns the source of the module `manual`: the README, with a submodule for each page in its table.
pub fn generate_module() -> Result<String, String> {
    let crate_directory = std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    // A package has its own README. In a checkout, the crate lies one directory down.
    let root = if fs::metadata(format!("{crate_directory}/README.md")).is_ok() {
        crate_directory
    } else {
        crate_directory + "/.."
    };
    let readme = read_file(&format!("{root}/README.md"))?;
    let mut code = format!("#[doc = {:?}] pub mod manual {{", rewrite_links(&readme, &root)?);
    for row in readme.lines() {
        let Some((_, link)) = row.strip_prefix("| [").and_then(|row| row.split_once("](docs/")) else { continue };
        let Some((name, _)) = link.split_once(".md)") else { continue };
        let path = format!("{root}/docs/{name}.md");
        let page = rewrite_links(&read_file(&path)?, &format!("{root}/docs"))?;
        // With `include_str!`, Cargo sees when the page changes.
        code += &format!("#[doc = {page:?}] pub mod {name} {{ const _: &str = include_str!({path:?}); }}");
    }
    Ok(code + "}")
}

fn read_file(path: &str) -> Result<String, String> {
    fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))
}

/// Returns `page`, which is in `directory`, with link targets that work in rustdoc.
fn rewrite_links(mut page: &str, directory: &str) -> Result<String, String> {
    let mut result = String::new();
    while let Some((before, after)) = page.split_once("](") {
        let target;
        (target, page) = after.split_at(after.find(')').unwrap_or(0));
        result += &format!("{before}]({}", rewrite_target(target, directory)?);
    }
    Ok(result + page)
}

/// Maps a Markdown file to its module's path, and an SVG file to a `data:` URL.
fn rewrite_target(target: &str, directory: &str) -> Result<String, String> {
    if let Some((path, anchor)) = target.split_once(".md") {
        return Ok(match path.trim_start_matches("docs/") {
            "../README" => format!("crate::manual{anchor}"),
            name => format!("crate::manual::{name}{anchor}"),
        });
    }
    if !target.ends_with(".svg") {
        return Ok(target.to_owned());
    }
    let mut url = String::from("data:image/svg+xml,");
    for byte in read_file(&format!("{directory}/{target}"))?.bytes() {
        if byte.is_ascii_alphanumeric() {
            url.push(byte.into());
        } else {
            url += &format!("%{byte:02X}");
        }
    }
    Ok(url)
}
