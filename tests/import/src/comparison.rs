//! Collects inputs, mutates them, and compares two parsers on them.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeSet;

const MUTANT_COUNT: usize = 2000;
/// Longer inputs are compared, but not mutated.
const MAX_MUTATED_LEN: usize = 5000;

pub fn read_file(directory: &str, path: &str) -> String {
    std::fs::read_to_string(format!("{directory}/{path}")).unwrap()
}

/// Returns the string literals of a Rust file, which for a file of tests are mostly inputs.
pub fn list_string_literals(directory: &str, path: &str) -> Vec<String> {
    let (mut pending, mut strings) =
        (vec![read_file(directory, path).parse::<TokenStream>().unwrap()], BTreeSet::new());
    while let Some(stream) = pending.pop() {
        for tree in stream {
            match tree {
                TokenTree::Group(group) => pending.push(group.stream()),
                other => strings.extend(syn::parse2::<syn::LitStr>(other.into()).map(|literal| literal.value())),
            }
        }
    }
    strings.into_iter().collect()
}

/// Replaces up to three characters of one of `inputs` with up to six of another.
fn create_mutant(inputs: &[&String], random: &mut fastrand::Rng) -> String {
    let mut choose_range = |max_len: usize| {
        let text = inputs[random.usize(..inputs.len())];
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        (text, start..text.floor_char_boundary(start + random.usize(..=max_len)))
    };
    let ((target, removed), (source, inserted)) = (choose_range(3), choose_range(6));
    [&target[..removed.start], &source[inserted], &target[removed.end..]].concat()
}

/// Asserts that both parsers give the same result for each of `inputs`, and returns the mutants for which they do not.
/// A result is `None` for invalid input.
pub fn find_differing_mutants<T: PartialEq>(
    inputs: &[String],
    parse_original: impl Fn(&str) -> Option<T>,
    parse_imported: impl Fn(&str) -> Option<T>,
) -> Vec<String> {
    for input in inputs {
        assert!(parse_original(input) == parse_imported(input), "{input}");
    }
    let valid: Vec<&String> =
        inputs.iter().filter(|it| (1..MAX_MUTATED_LEN).contains(&it.len()) && parse_original(it).is_some()).collect();
    let (mut random, mut valid_count, mut differing) = (fastrand::Rng::with_seed(1), 0, Vec::new());
    for _ in 0..MUTANT_COUNT {
        let mutant = create_mutant(&valid, &mut random);
        let expected = parse_original(&mutant);
        valid_count += usize::from(expected.is_some());
        if expected != parse_imported(&mutant) {
            differing.push(mutant);
        }
    }
    println!(
        "{} inputs, {} mutated; {MUTANT_COUNT} mutants, {valid_count} valid, {} differ",
        inputs.len(),
        valid.len(),
        differing.len()
    );
    assert!((MUTANT_COUNT / 50..MUTANT_COUNT * 49 / 50).contains(&valid_count));
    differing
}
