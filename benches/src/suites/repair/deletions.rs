//! The quality of the edits when one token of a valid file is deleted.

use super::damage::{Damage, Kind};
use super::{read_fetched, shell};
use crate::grammars::js::context::{Context, Goal};
use crate::grammars::js::parser::js;
use crate::grammars::lua::lr;
use crate::grammars::python::parser::python;
use crate::random::Random;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use boxwood::{Error, Tree};
use example_java::parser::java;
use std::ops::Range;

/// The number of damaged files in each row.
const SAMPLE_SIZE: usize = 1_000;
/// Larger files are left out, since each sample is parsed several times.
const MAX_FILE_LEN: usize = 50_000;

struct Language {
    name: &'static str,
    read_texts: fn() -> Outcome<Vec<String>>,
    tree: fn(&str) -> Result<Tree<'_>, Error>,
    find_errors: fn(&str) -> Vec<Error>,
}

const LANGUAGES: [Language; 5] = [
    Language {
        name: "Lua",
        read_texts: || Ok(corpus::lua()?.texts),
        tree: |text| lr::chunk::tree(text),
        find_errors: |text| lr::chunk::document(text).errors(),
    },
    Language {
        name: "JavaScript",
        read_texts: || Ok(read_fetched("js/npm", &["js"])?.texts),
        tree: |text| js::script::tree(text, Context::new(Goal::Script)),
        find_errors: |text| js::script::document(text, Context::new(Goal::Script)).errors(),
    },
    Language {
        name: "Python",
        read_texts: || Ok(read_fetched("python", &["py"])?.texts),
        tree: |text| python::file::tree(text),
        find_errors: |text| python::file::document(text).errors(),
    },
    Language {
        name: "Java",
        read_texts: || Ok(read_fetched("java", &["java"])?.texts),
        tree: |text| java::compilation_unit::tree(text),
        find_errors: |text| java::compilation_unit::recover(text).1,
    },
    Language {
        name: "Shell, generated",
        read_texts: || Ok(shell::generate_scripts()),
        tree: |text| shell::grammar::script::tree(text),
        find_errors: |text| shell::grammar::script::recover(text).1,
    },
];

#[derive(Default)]
struct Counts {
    files: usize,
    files_with_one_error: usize,
    restored_files: usize,
    errors: usize,
    errors_with_edits: usize,
    repairs_without_deletion: usize,
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut rows = Vec::new();
    for language in LANGUAGES.iter().filter(|language| settings.selects_input(language.name)) {
        eprintln!("  {}", language.name);
        let counts = language.measure()?;
        let percentages = [
            (counts.files_with_one_error, counts.files),
            (counts.errors_with_edits, counts.errors),
            (counts.repairs_without_deletion, counts.errors),
            (counts.restored_files, counts.files),
        ]
        .map(|(count, total)| 100.0 * count as f64 / total as f64);
        rows.push([language.name.to_owned()].into_iter().chain(percentages.map(|it| format!("{it:.1}%"))).collect());
        let targets = [("has an edit", 99.0), ("deletes nothing", 93.0), ("restores the tokens", 75.0)];
        for ((name, least), &percentage) in targets.into_iter().zip(&percentages[1..]) {
            report.target(format!("{}: {name}, %", language.name), Some(percentage), Bound::AtLeast(least));
        }
    }
    report.table(&["Language", "One error", "Has an edit", "Deletes nothing", "Restores the tokens"], rows);
    Ok(())
}

impl Language {
    fn measure(&self) -> Outcome<Counts> {
        let mut texts = (self.read_texts)()?;
        texts.retain(|text| (100..MAX_FILE_LEN).contains(&text.len()));
        let (mut counts, random) = (Counts::default(), &mut Random(1));
        while counts.files < SAMPLE_SIZE {
            let text = &texts[random.below(texts.len())];
            let Some((kinds, spans)) = self.list_tokens(text) else { continue };
            // The first variant of this kind of damage is a deletion.
            let Some(damage) = Damage::draw(Kind::WrongToken, 0, text, &spans, random) else { continue };
            let damaged = damage.apply(text);
            let mut errors = (self.find_errors)(&damaged);
            errors.retain(|error| !error.expected().is_empty());
            if errors.is_empty() {
                continue;
            }
            let with_edits = errors.iter().filter(|error| !error.repair().is_empty());
            let deletes_nothing = |error: &&Error| error.repair().iter().all(|edit| edit.span().is_empty());
            let mut edited = damaged.clone();
            for edit in errors.iter().flat_map(Error::repair).rev() {
                edited.replace_range(edit.span(), edit.text());
            }
            counts.files += 1;
            counts.files_with_one_error += usize::from(errors.len() == 1);
            counts.restored_files += usize::from(self.list_tokens(&edited).is_some_and(|tokens| tokens.0 == kinds));
            counts.errors += errors.len();
            counts.errors_with_edits += with_edits.clone().count();
            counts.repairs_without_deletion += with_edits.filter(deletes_nothing).count();
        }
        Ok(counts)
    }

    /// Returns the kinds and the spans of the tokens of `text` that are not white space, or `None` if `text` is invalid.
    fn list_tokens(&self, text: &str) -> Option<(Vec<String>, Vec<Range<usize>>)> {
        let (tree, mut tokens) = ((self.tree)(text).ok()?, Vec::new());
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            let kind = node.token().filter(|_| !text[node.span()].trim().is_empty());
            tokens.extend(kind.map(|kind| (kind.to_owned(), node.span())));
            pending.extend(node.children());
        }
        Some(tokens.into_iter().rev().unzip())
    }
}
