//! The C example on the files of `.ci/corpus/c`, against gcc and the crate `lang-c`.

#[path = "../../../examples/c/cases.rs"]
mod cases;
mod counts;
mod gcc;

use boxwood_tests::corpus::{get_directory, list_files};
use boxwood_tests::random::{Random, seeds};
use counts::{Counts, Node};
use example_c::parser::parse;
use gcc::Outcome;
use std::ops::Range;
use std::path::PathBuf;

fn read_sources() -> Vec<(PathBuf, String)> {
    let mut sources = Vec::new();
    for (subdirectory, min_count) in [("headers", 900), ("gcc", 10), ("lua", 150), ("sqlite", 2)] {
        let files = list_files(&get_directory("BOXWOOD_FETCHED").join("c").join(subdirectory), &["i"]);
        assert!(files.len() >= min_count, "only {} files in {subdirectory}", files.len());
        sources.extend(files.into_iter().map(|file| (file.clone(), std::fs::read_to_string(file).unwrap())));
    }
    sources
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED"]
fn every_file_has_the_counts_of_lang_c() {
    let mut total = Counts::default();
    for (file, text) in read_sources() {
        let unit = parse(&text).unwrap_or_else(|error| panic!("{}", error.render(file.display(), &text)));
        let expected = Counts::by_lang_c(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        let mut actual = Counts::default();
        unit.count(&mut actual);
        assert_eq!(actual, expected, "{}", file.display());
        unit.count(&mut total);
    }
    println!("{total:?}");
    assert!(total.declarations > 100_000 && total.casts > 20_000 && total.calls > 20_000);
}

/// Picks a random line that has tokens. Late lines are likelier, since many files start with the same headers.
fn pick_line(text: &str, random: &mut Random) -> Range<usize> {
    loop {
        let offset = random.below(text.len()).max(random.below(text.len()));
        let start = text.as_bytes()[..offset].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1);
        let line = text[start..].lines().next().unwrap();
        if !line.trim().is_empty() && !line.trim().starts_with('#') {
            return start..start + line.len();
        }
    }
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED and gcc"]
fn with_a_token_deleted_files_are_accepted_as_by_gcc() {
    let sources = read_sources();
    let source = |seed: u64| &sources[seed as usize % sources.len()];
    let seeds = seeds(sources.len() as u64);
    let lines: Vec<_> = seeds.clone().map(|seed| pick_line(&source(seed).1, &mut Random(seed))).collect();
    let texts: Vec<_> = seeds.clone().zip(&lines).map(|(seed, line)| &source(seed).1[line.clone()]).collect();
    let (mut accepted, mut rejected, mut semantic, mut mismatches) = (0, 0, 0, Vec::new());
    for ((seed, line), tokens) in seeds.zip(lines).zip(gcc::tokenize(&texts)) {
        let (file, original) = source(seed);
        let token = &tokens[Random(!seed).below(tokens.len())];
        let (start, end) = (line.start + token.start, line.start + token.end);
        let text = format!("{} {}", &original[..start], &original[end..]);
        match (gcc::check_syntax(&text), parse(&text)) {
            (Outcome::Accepted, Ok(_)) => accepted += 1,
            (Outcome::Rejected(_) | Outcome::SemanticError(_), Err(_)) => rejected += 1,
            (Outcome::SemanticError(_), Ok(_)) => semantic += 1,
            (expected, actual) => mismatches.push(format!(
                "seed {seed}, {} without {:?} at byte {start}: gcc returns {expected:?}, and the example {:?}",
                file.display(),
                &original[start..end],
                actual.err().map(|error| error.to_string())
            )),
        }
    }
    println!("{accepted} accepted, {rejected} rejected, {semantic} semantic errors, and mismatches: {mismatches:#?}");
    assert!(accepted > 100 && rejected > 600 && semantic * 10 < rejected);
    assert!(mismatches.len() * 100 <= accepted + rejected);
}

#[test]
#[ignore = "needs gcc"]
fn gcc_agrees_on_the_edge_cases() {
    for case in cases::VALID {
        assert_eq!(gcc::check_syntax(&format!("{}{case}", cases::PRELUDE)), Outcome::Accepted, "{case}");
    }
    for case in cases::INVALID {
        assert_ne!(
            gcc::check_syntax(&format!("{}{}", cases::PRELUDE, case.replace('@', ""))),
            Outcome::Accepted,
            "{case}"
        );
    }
}
