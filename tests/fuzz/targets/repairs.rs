//! On a random grammar, `recover` and `document` give the same repairs, and the repaired tree is that of the edited text.

#![no_main]

use boxwood_tests::repairs::RandomLanguage;
use std::cell::OnceCell;

/// Each grammar is compiled once, and its tables are never freed.
const GRAMMAR_COUNT: usize = 256;

thread_local! {
    static LANGUAGES: [OnceCell<Option<RandomLanguage>>; GRAMMAR_COUNT] = const { [const { OnceCell::new() }; _] };
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [seed, choices @ ..] = data else { return };
    LANGUAGES.with(|languages| {
        if let Some(language) = languages[usize::from(*seed)].get_or_init(|| RandomLanguage::new((*seed).into())) {
            language.check_repairs(&language.build_text(choices));
        }
    });
});
