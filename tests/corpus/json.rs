//! The JSON example on JSONTestSuite and on Debian's `iso-codes`.

use boxwood_tests::corpus::{get_directory, list_files};
use example_json::parser::{Value, json};

#[test]
#[ignore = "needs BOXWOOD_CORPUS"]
fn the_test_suite_is_accepted_and_rejected_as_its_names_say() {
    let files = list_files(&get_directory("BOXWOOD_CORPUS").join("json"), &["json"]);
    assert!(files.len() > 250);
    for file in files {
        let is_accepted = std::fs::read_to_string(&file).is_ok_and(|text| {
            let (plain, recovered) = (json::value(&text), json::value::recover(&text));
            assert_eq!(plain.as_ref().ok(), recovered.0.as_ref(), "{}", file.display());
            assert_eq!(plain.as_ref().err().map(ToString::to_string), recovered.1.first().map(ToString::to_string));
            plain.is_ok()
        });
        assert_eq!(is_accepted, file.file_name().unwrap().to_string_lossy().starts_with("y_"), "{}", file.display());
    }
}

fn is_equal(actual: &Value, expected: &serde_json::Value) -> bool {
    use serde_json::Value as Expected;
    match (actual, expected) {
        (Value::Null, Expected::Null) => true,
        (Value::Bool(a), Expected::Bool(b)) => a == b,
        (Value::Number(a), Expected::Number(b)) => Some(*a) == b.as_f64(),
        (Value::String(a), Expected::String(b)) => a == b,
        (Value::Array(a), Expected::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_equal(a, b)),
        (Value::Object(a), Expected::Object(b)) => {
            // Of equal keys, `serde_json` keeps the last.
            let last = |key: &str| a.iter().rfind(|member| member.0 == key);
            a.iter().all(|member| b.contains_key(&*member.0))
                && b.iter().all(|(key, value)| last(key).is_some_and(|member| is_equal(&member.1, value)))
        }
        _ => false,
    }
}

#[test]
#[ignore = "needs BOXWOOD_CORPUS and BOXWOOD_DEBIAN"]
fn values_equal_serde_jsons() {
    let mut inputs = list_files(&get_directory("BOXWOOD_DEBIAN").join("usr/share/iso-codes"), &["json"]);
    assert!(inputs.len() > 10);
    let suite = list_files(&get_directory("BOXWOOD_CORPUS").join("json"), &["json"]);
    inputs.extend(suite.into_iter().filter(|file| file.file_name().unwrap().to_string_lossy().starts_with("y_")));
    for file in inputs {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(is_equal(&json::value(&text).unwrap(), &serde_json::from_str(&text).unwrap()), "{}", file.display());
    }
}
