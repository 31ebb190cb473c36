//! Seeded random edits that imitate typing, deleting and undoing.

use crate::documents::check_edit;
use crate::random::{Random, seeds};
use boxwood::Document;
use std::path::PathBuf;

/// Makes `count` edits that insert some of `insertions`, and undoes most of them a little later. Returns the number of local edits,
/// which reparse less than half of the document.
pub fn edit_at_random<K>(
    text: &str,
    insertions: &[&str],
    count: usize,
    random: &mut Random,
    new_document: &dyn Fn(&str) -> Document<K>,
) -> usize {
    let (mut document, mut undo, mut local_count) = (new_document(text), Vec::new(), 0);
    for _ in 0..count {
        let (range, inserted) = undo.pop_if(|_| random.percent(60)).unwrap_or_else(|| {
            let text = document.text();
            let boundary = |offset: usize| text.floor_char_boundary(offset);
            let start =
                boundary(if random.percent(5) { random.pick(&[0, text.len()]) } else { random.below(text.len() + 1) });
            let range = start..boundary(start + random.pick(&[0, 0, 0, 1, 1, 1, 3, 40, 900]));
            let inserted = if random.percent(25) { "" } else { random.pick(insertions) };
            // One edit in ten stays, and earlier ones can then no longer be undone.
            match random.percent(10) {
                true => undo.clear(),
                false => undo.push((start..start + inserted.len(), text[range.clone()].to_owned())),
            }
            (range, inserted.to_owned())
        });
        let changed = check_edit(&mut document, range, &inserted, new_document);
        local_count += usize::from(2 * changed.len() < document.text().len());
    }
    local_count
}

/// Makes 30 edits for each of 20 seeds, in those of the `files` that are a few kilobytes long.
pub fn edit_files_at_random<K>(files: &[PathBuf], insertions: &[&str], new_document: &dyn Fn(&str) -> Document<K>) {
    let texts = files.iter().filter_map(|file| std::fs::read_to_string(file).ok());
    let texts: Vec<String> = texts.filter(|text| (4_000..7_000).contains(&text.len())).collect();
    let edit =
        |seed| edit_at_random(&texts[seed as usize % texts.len()], insertions, 30, &mut Random(seed), new_document);
    let local_count: usize = seeds(20).map(edit).sum();
    assert!(local_count > 30, "only {local_count} edits were local");
}
