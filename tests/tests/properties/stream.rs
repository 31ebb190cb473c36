//! Streams on every engine, against a `prefix` loop over the whole input.

use boxwood::__private::Stream;
use boxwood::__private::lr::LrPrefixParser;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::oracle::Chart;
use boxwood_tests::random::Random;
use boxwood_tests::runner::Runner;
use boxwood_tests::streams::StreamLanguage;

/// Returns a random text of `language`, and sorted offsets in it.
fn generate_input(language: &StreamLanguage, random: &mut Random) -> (String, Vec<usize>) {
    let text = language.build_text(&Vec::from_iter((0..random.between(1, 4)).map(|_| random.below(256) as u8)));
    let mut cuts = Vec::from_iter((0..random.between(1, 4)).map(|_| random.below(text.len() + 1)));
    cuts.sort_unstable();
    (text, cuts)
}

#[test]
fn every_chunking_gives_the_items_and_the_error_of_a_prefix_loop() {
    let [mut early_item_count, mut valid_count, mut invalid_count] = [0; 3];
    for seed in seeds(1_500) {
        let (Some(language), random) = (StreamLanguage::new(seed, true), &mut Random(seed)) else { continue };
        for _ in 0..12 {
            let (text, cuts) = generate_input(&language, random);
            let (outcome, items) = language.check_stream(&text, &cuts);
            early_item_count += items.iter().filter(|item| item.1.is_some()).count();
            *if outcome.error.is_some() { &mut invalid_count } else { &mut valid_count } +=
                usize::from(!items.is_empty());
        }
    }
    assert_coverage!(
        early_item_count > 2_000 && valid_count > 500 && invalid_count > 500,
        "only {early_item_count} {valid_count} {invalid_count}"
    );
}

#[test]
fn an_item_is_returned_by_the_byte_that_decides_it() {
    let [mut self_delimiting_count, mut overrun_count] = [0; 2];
    for seed in seeds(500) {
        let (Some(language), random) = (StreamLanguage::new(seed, false), &mut Random(seed)) else { continue };
        let model = &language.model;
        for _ in 0..8 {
            let (text, cuts) = generate_input(&language, random);
            let (_, items) = language.check_stream(&text, &cuts);
            // No item is decided before the previous one.
            let mut previous_len = Some(0);
            // The chart knows nothing of precedence.
            for (span, len) in items.into_iter().filter(|_| model.levels.is_empty()) {
                let is_decided = |&end: &usize| {
                    let can_continue =
                        |letter| Chart::new(model, &format!("{}{letter}", &text[span.start..end])).is_prefix();
                    !model.letters.iter().any(can_continue)
                };
                let mut ends = (span.end..=text.len()).filter(|&end| text.is_char_boundary(end));
                let expected = ends.find(is_decided).zip(previous_len).map(|(end, previous)| end.max(previous));
                previous_len = len;
                assert_eq!(len, expected, "the item {span:?} of {text:?}\n{model}");
                self_delimiting_count += usize::from(len == Some(span.end));
                overrun_count += usize::from(len > Some(span.end + 1));
            }
        }
    }
    assert_coverage!(self_delimiting_count > 500 && overrun_count > 30, "only {self_delimiting_count} {overrun_count}");
}

#[test]
fn the_buffer_does_not_grow_with_the_stream() {
    let runner = Runner::new(r#"mod g; skip r"\s+"; pub item = "[" r"\w+"* "]";"#).unwrap();
    let mut stream = Stream::new(runner.grammar(), LrPrefixParser::new(runner.lr.unwrap(), 0, false), ());
    let (mut item_count, mut max_len) = (0, 0);
    for chunk in "[é b]\n".repeat(50_000).as_bytes().chunks(1_000) {
        stream.push(chunk);
        max_len = max_len.max(stream.prepare_item().text::<str>().len());
        item_count += std::iter::from_fn(|| stream.prepare_item().parse(|_, _, _, _| Ok(()))?.ok()).count();
    }
    assert!(item_count == 50_000 && max_len < 8_000, "{item_count} items in {max_len} bytes");
}
