//! The time that one typed character takes, and the memory after very many.

use super::{BOXWOOD, TREE_SITTER, parse_lua_with_tree_sitter};
use crate::grammars::lua::lr::{SyntaxKind, chunk};
use crate::random::Random;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, benchmark, corpus, memory};
use boxwood::Document;
use std::ops::Range;
use tree_sitter::{InputEdit, Point};

/// The number of edits of each kind, for each file.
const EDIT_COUNT: usize = 300;
const LARGE_EDIT_COUNT: usize = 100_000;
const BLOCK_START: &str = "do -- Next file.\n";
const KEYS: &str = "abcdefghijklmnopqrstuvwxyz0123456789_ \n()[]{}.,:;=+-*/<>#\"'";

/// A character deleted, inserted or replaced.
struct Keystroke {
    range: Range<usize>,
    typed: &'static str,
}

impl Keystroke {
    fn draw(text: &str, random: &mut Random) -> Keystroke {
        loop {
            let (at, key) = (random.below(text.len()), random.below(KEYS.len()));
            let (removed, inserted) = random.pick(&[(1, 0), (0, 1), (1, 1)]);
            let stroke = Keystroke { range: at..at + removed, typed: &KEYS[key..key + inserted] };
            if text.as_bytes()[at].is_ascii() && text[stroke.range.clone()] != *stroke.typed {
                return stroke;
            }
        }
    }

    /// Whether the file that it falls in is still valid.
    fn keeps_valid(&self, text: &str) -> bool {
        let start = text[..self.range.start].rfind(BLOCK_START).unwrap_or(0);
        let end = text[self.range.end..].find(BLOCK_START).map_or(text.len(), |next| self.range.end + next);
        chunk(&[&text[start..self.range.start], self.typed, &text[self.range.end..end]].concat()).is_ok()
    }

    /// Applies the keystroke and undoes it. Returns the time of the first edit, in seconds.
    fn measure_edit(&self, document: &mut Document<SyntaxKind>) -> f64 {
        let removed = document.text()[self.range.clone()].to_owned();
        let time = benchmark::time(|| document.edit(self.range.clone(), self.typed)).as_secs_f64();
        document.edit(self.range.start..self.range.start + self.typed.len(), &removed);
        time
    }

    /// Only tree-sitter's own work is timed: changing the text and finding rows and columns are not.
    fn measure_peer(&self, parser: &mut tree_sitter::Parser, old: &tree_sitter::Tree, text: &str) -> f64 {
        let edited = [&text[..self.range.start], self.typed, &text[self.range.end..]].concat();
        let point = |text: &str, at: usize| {
            let before = &text[..at];
            Point::new(before.matches('\n').count(), at - before.rfind('\n').map_or(0, |end| end + 1))
        };
        let (start_byte, old_end_byte, new_end_byte) =
            (self.range.start, self.range.end, self.range.start + self.typed.len());
        let (start_position, old_end_position) = (point(text, start_byte), point(text, old_end_byte));
        let new_end_position = point(&edited, new_end_byte);
        let edit =
            InputEdit { start_byte, old_end_byte, new_end_byte, start_position, old_end_position, new_end_position };
        let mut old = old.clone();
        let reparse = || {
            old.edit(&edit);
            parser.parse(&edited, Some(&old))
        };
        benchmark::time(reparse).as_secs_f64()
    }
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() * percent).div_ceil(100) - 1]
}

/// The files nearest to 10 kB and to 200 kB, and 5 MB of files, each in a block of its own.
fn read_texts() -> Outcome<[String; 3]> {
    let files = corpus::lua()?.texts;
    let nearest = |size: usize| files.iter().min_by_key(|text| text.len().abs_diff(size)).cloned().unwrap_or_default();
    let mut joined = String::new();
    for text in files.iter().filter(|text| !text.starts_with('#')) {
        if joined.len() < 5_000_000 {
            joined += &format!("{BLOCK_START}{text}\nend\n");
        }
    }
    Ok([nearest(10_000), nearest(200_000), joined])
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (texts, mut rows) = (read_texts()?, Vec::new());
    for text in texts.iter().filter(|text| settings.selects_input(&report::bytes(text.len() as f64))) {
        let name = report::bytes(text.len() as f64);
        eprintln!("  {name}");
        let (mut document, tree, mut parser) =
            (chunk::document(text), parse_lua_with_tree_sitter(text), tree_sitter::Parser::new());
        parser.set_language(&tree_sitter_lua::LANGUAGE.into())?;
        let whole = (0..5).map(|_| benchmark::time(|| chunk::document(text))).min().unwrap_or_default().as_secs_f64();
        let ([mut valid, mut peer_times, mut breaking], random) = ([const { Vec::new() }; 3], &mut Random(2));
        while valid.len() < EDIT_COUNT || breaking.len() < EDIT_COUNT {
            let stroke = Keystroke::draw(text, random);
            // The best of two, since one interruption would decide a high percentile.
            let mut time = || stroke.measure_edit(&mut document).min(stroke.measure_edit(&mut document));
            if !stroke.keeps_valid(text) {
                breaking.extend((breaking.len() < EDIT_COUNT).then(time));
            } else if valid.len() < EDIT_COUNT {
                valid.push(time());
                peer_times.push((0..2).map(|_| stroke.measure_peer(&mut parser, &tree, text)).fold(f64::MAX, f64::min));
            }
        }
        if document.root().to_string() != chunk::document(text).root().to_string() {
            return Err(format!("after the edits, the document of {name} differs from a new one").into());
        }
        let [valid, peer_times, broken] =
            [&mut valid, &mut peer_times, &mut breaking].map(|times| percentile(times, 50));
        let worst = percentile(&mut breaking, 99);
        rows.push(
            [name.clone()].into_iter().chain([valid, peer_times, broken, worst, whole].map(report::seconds)).collect(),
        );
        report.target(format!("{name}, valid: tree-sitter / Boxwood"), Some(peer_times / valid), Bound::AtLeast(5.0));
        report.target(format!("{name}, breaking: 99th percentile / whole"), Some(worst / whole), Bound::AtMost(3.0));
    }
    report.table(&["File", BOXWOOD, TREE_SITTER, "Breaking", "99th percentile", "Whole parse"], rows);

    let memory_after = |edits: usize| {
        let edited = || {
            let (mut document, random) = (chunk::document(&texts[0]), &mut Random(3));
            (0..edits).for_each(|_| _ = Keystroke::draw(&texts[0], random).measure_edit(&mut document));
            document
        };
        memory::heap(edited).live as f64
    };
    let (early, late) = (memory_after(LARGE_EDIT_COUNT / 200), memory_after(LARGE_EDIT_COUNT / 2));
    report.target("Heap after 100,000 edits / after 1,000", Some(late / early), Bound::AtMost(1.1));
    Ok(())
}
