//! What fuzzing has found.

#[test]
fn a_field_that_stops_after_its_name_is_no_panic() {
    let code = boxwood_compiler::derive::expand("enum E { A { name } }".parse().unwrap());
    assert!(code.to_string().contains("compile_error"));
}
