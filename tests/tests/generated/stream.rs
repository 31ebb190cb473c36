//! Streams on random grammars whose items delimit themselves, so that direct code finds them with its recognizer.

use boxwood::Error;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::random::Random;
use boxwood_tests::runner::comparable;
use boxwood_tests::{assert_coverage, lexers};

/// Takes an input and the length of its chunks. Returns each item with the number of chunks before it, and logs the actions.
type StreamParser = fn(&str, usize, &mut Vec<u8>) -> Vec<(usize, Result<String, Error>)>;

/// Gives the `StreamParser` of the module `$grammar`.
macro_rules! stream_parser {
    ($grammar:ident) => {
        |text, chunk_len, log| {
            let (mut stream, mut items) = ($grammar::item::stream(), Vec::new());
            for (index, chunk) in text.as_bytes().chunks(chunk_len).chain([&[][..]]).enumerate() {
                if chunk.is_empty() {
                    stream.finish()
                } else {
                    stream.push(chunk)
                }
                while let Some(item) = stream.next_item(log) {
                    if items.push_mut((index, item)).1.is_err() {
                        return items;
                    }
                }
            }
            items
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/stream_grammars.rs"));

#[test]
fn the_recognizer_finds_the_items_of_the_tables_and_the_chart() {
    let [mut item_count, mut long_item_count] = [0; 2];
    for &(seed, parsers) in STREAMS {
        let (model, random) = (Model::random(seed, Features::of_seed(seed)), &mut Random(seed));
        let generate_sentence =
            |random: &mut Random| lexers::of_seed(seed).spell(&model.sentence(random), random) + ";";
        // Spelled tokens can lex as others, so most sentences come from those that the chart accepts.
        let is_valid =
            |text: &String| matches!(parsers[2](&format!("#{text}#"), 100, &mut Vec::new())[..], [(_, Ok(_))]);
        let sentences = Vec::from_iter((0..40).map(|_| generate_sentence(random)).filter(is_valid));
        for round in (0..6).filter(|_| !sentences.is_empty()) {
            let mut text = String::new();
            while text.len() < 12_000 {
                let count = if random.percent(2) { 400 } else { random.below(4) };
                text +=
                    &format!("#{}#", String::from_iter((0..count).map(|_| &*sentences[random.below(sentences.len())])));
                long_item_count += usize::from(count == 400);
            }
            match round % 3 {
                0 => text.insert(text.floor_char_boundary(random.between(6_000, 12_000)), '?'),
                1 => text.truncate(text.floor_char_boundary(random.between(6_000, 12_000))),
                _ => {}
            }
            let chunk_len = [300, 2_500, 20_000][round / 2] + random.below(100);
            let [direct, table, earley] = parsers.map(|parse| {
                let mut log = Vec::new();
                let items = parse(&text, chunk_len, &mut log).into_iter();
                (Vec::from_iter(items.map(|(index, item)| (index, item.map_err(|error| comparable(&error))))), log)
            });
            assert!(direct == earley && table == earley, "seed {seed}, round {round}, in chunks of {chunk_len} bytes");
            item_count += earley.0.len();
        }
    }
    assert!(item_count > 100, "only {item_count}");
    assert_coverage!(item_count > 10_000 && long_item_count > 100, "only {item_count} {long_item_count}");
}
