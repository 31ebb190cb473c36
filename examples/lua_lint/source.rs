//! A Lua file in memory: reads it, applies fixes to it, and writes it back.

use crate::rules::{LuaDocument, list_findings};
use atomic_write_file::AtomicWriteFile;
use boxwood::Error;
use example_lua::parser::lua;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

/// The bytes of a file, with their document. Strings and comments may be in any 8-bit encoding, so the document has a `?` for
/// each byte that is not UTF-8. An offset then means the same in both.
pub struct Source {
    bytes: Vec<u8>,
    document: LuaDocument,
}

impl Source {
    pub fn new(bytes: Vec<u8>) -> Source {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        Source { bytes, document: lua::chunk::document(text) }
    }

    pub fn read(path: &Path) -> io::Result<Source> {
        match std::fs::read(path)? {
            bytes if matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) => {
                Err(io::Error::other("Lua cannot read UTF-16; save the file as UTF-8"))
            }
            bytes => Ok(Source::new(bytes)),
        }
    }

    /// Replaces the file at `path`, or the target of that link, in one step. The file keeps its permissions.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        if path.metadata()?.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
        let mut file = AtomicWriteFile::open(path.canonicalize()?)?;
        file.write_all(&self.bytes)?;
        file.commit()
    }

    pub fn text(&self) -> &str {
        self.document.text()
    }

    /// Returns the syntax errors and the findings, in the order of the text.
    pub fn list_errors(&self) -> Vec<Error> {
        let mut errors = [self.document.errors(), list_findings(&self.document)].concat();
        errors.sort_by_key(|error| error.span().start);
        errors
    }

    /// Applies fixes until no finding has one, and returns their number. Each fix removes a token, so that ends.
    pub fn fix(&mut self) -> usize {
        let mut fix_count = 0;
        loop {
            // A fix depends on the text next to its edits. One that touches another fix waits for the next pass.
            let mut edits = BTreeMap::<usize, boxwood::Edit>::new();
            for finding in list_findings(&self.document) {
                let touches_other = finding.repair().iter().any(|edit| {
                    let previous = edits.range(..=edit.span().end).next_back();
                    previous.is_some_and(|(_, other)| other.span().end >= edit.span().start)
                });
                if !touches_other && !finding.repair().is_empty() {
                    edits.extend(finding.repair().iter().map(|edit| (edit.span().start, edit.clone())));
                    fix_count += 1;
                }
            }
            if edits.is_empty() {
                return fix_count;
            }
            let (mut bytes, mut copied_len) = (Vec::with_capacity(self.bytes.len()), 0);
            for edit in edits.values() {
                bytes.extend_from_slice(&self.bytes[copied_len..edit.span().start]);
                bytes.extend_from_slice(edit.text().as_bytes());
                copied_len = edit.span().end;
            }
            bytes.extend_from_slice(&self.bytes[copied_len..]);
            self.bytes = bytes;
            self.document.apply(edits.into_values()).expect("the edits are disjoint, and lie at token boundaries");
        }
    }
}
