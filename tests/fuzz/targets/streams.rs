//! On a random grammar, a stream gives the items and the error of a `prefix` loop, however its input is cut.

#![no_main]

use boxwood_tests::streams::StreamLanguage;
use std::cell::OnceCell;

/// Each grammar is compiled once, and its tables are never freed.
const GRAMMAR_COUNT: usize = 1_024;

thread_local! {
    static LANGUAGES: [OnceCell<Option<StreamLanguage>>; GRAMMAR_COUNT] = const { [const { OnceCell::new() }; _] };
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [low, high, first_cut, second_cut, choices @ ..] = data else { return };
    let seed = usize::from(u16::from_le_bytes([*low, *high])) % GRAMMAR_COUNT;
    LANGUAGES.with(|languages| {
        if let Some(language) =
            languages[seed].get_or_init(|| StreamLanguage::new(seed as u64, !seed.is_multiple_of(11)))
        {
            let text = language.build_text(choices);
            let mut cuts = [first_cut, second_cut].map(|&cut| usize::from(cut) % (text.len() + 1));
            cuts.sort_unstable();
            language.check_stream(&text, &cuts);
        }
    });
});
