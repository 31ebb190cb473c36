//! `#[engine(lcfrs)]`: the classic languages, the inputs on which the paper's parser fails, and actions.

use boxwood::{Count, ErrorKind};
use boxwood_tests::random::all_strings;
use std::ops::Range;

boxwood::grammar! {
    #[engine(lcfrs)]
    pub mod classic;

    pub around_right(x "a" "b" y) -> usize = ar(x, y);
    ar("a" x, "a" y) -> usize = n:ar(x, y) { n + 1 };
    ar((), ()) -> usize = { 0 };
    pub around_left(x y) -> usize = al(x, y);
    al(x "a", y "a") -> usize = n:al(x, y) { n + 1 };
    al("a", "b") -> usize = { 0 };

    pub three_right(x y z) -> usize = tr(x, y, z);
    tr("a" x, "b" y, "c" z) -> usize = n:tr(x, y, z) { n + 1 };
    tr(, , ) -> usize = { 0 };
    pub three_left(x y z) -> usize = tl(x, y, z);
    tl(x "a", y "b", z "c") -> usize = n:tl(x, y, z) { n + 1 };
    tl((), (), ()) -> usize = { 0 };

    pub cross_right(a b c d) -> (usize, usize) = m:acr(a, c) n:bdr(b, d) { (m, n) };
    acr("a" x, "c" y) -> usize = n:acr(x, y) { n + 1 };
    acr("a", "c") -> usize = { 1 };
    bdr("b" x, "d" y) -> usize = n:bdr(x, y) { n + 1 };
    bdr("b", "d") -> usize = { 1 };
    pub cross_left(a b c d) -> (usize, usize) = acl(a, c) bdl(b, d);
    acl(x "a", y "c") -> usize = n:acl(x, y) { n + 1 };
    acl("a", "c") -> usize = { 1 };
    bdl(x "b", y "d") -> usize = n:bdl(x, y) { n + 1 };
    bdl("b", "d") -> usize = { 1 };

    pub copy_right(x y) -> String = cr(x, y);
    cr("a" x, "a" y) -> String = w:cr(x, y) { format!("a{w}") };
    cr("b" x, "b" y) -> String = w:cr(x, y) { format!("b{w}") };
    cr((), ()) -> String = { String::new() };
    pub copy_left(x y) -> String = cl(x, y);
    cl(x "a", y "a") -> String = w:cl(x, y) { w + "a" };
    cl(x "b", y "b") -> String = w:cl(x, y) { w + "b" };
    cl((), ()) -> String = { String::new() };
}

type Parse<T> = fn(&str) -> Result<T, boxwood::Error>;

/// Asserts that both parsers accept exactly the texts for which `value` returns `Some`, and return that value.
fn assert_both_agree<T: PartialEq + std::fmt::Debug>(
    (letters, max_len): (&str, usize),
    parsers: [Parse<T>; 2],
    value: impl Fn(&str) -> Option<T>,
) {
    let texts = all_strings(&letters.chars().collect::<Vec<_>>(), max_len);
    assert!(texts.iter().filter_map(|text| value(text)).count() >= 3);
    for (text, parse) in texts.iter().flat_map(|text| parsers.map(|parse| (text, parse))) {
        assert_eq!(parse(text).ok(), value(text), "{text:?}");
    }
}

fn repeat_letters(letters: &str, counts: &[usize]) -> String {
    letters.chars().zip(counts).map(|(letter, &count)| letter.to_string().repeat(count)).collect()
}

#[test]
fn the_classic_languages_work_with_either_recursion() {
    use classic::*;
    let count = |text: &str, letter| text.matches(letter).count();
    assert_both_agree(("ab", 8), [|it| around_right(it), |it| around_left(it)], |text| {
        let n = text.len().checked_sub(2)? / 2;
        (text == repeat_letters("aba", &[n + 1, 1, n])).then_some(n)
    });
    assert_both_agree(("abc", 6), [|it| three_right(it), |it| three_left(it)], |text| {
        (text == repeat_letters("abc", &[text.len() / 3; 3])).then_some(text.len() / 3)
    });
    assert_both_agree(("abcd", 6), [|it| cross_right(it), |it| cross_left(it)], |text| {
        let (m, n) = (count(text, 'a'), count(text, 'b'));
        (m * n > 0 && text == repeat_letters("abcd", &[m, n, m, n])).then_some((m, n))
    });
    assert_both_agree(("ab", 8), [|it| copy_right(it), |it| copy_left(it)], |text| {
        let (first, second) = text.split_at(text.len() / 2);
        (first == second).then(|| first.to_owned())
    });
}

boxwood::grammar! {
    #[engine(lcfrs)]
    #[explain]
    mod paper;
    pub s(x y) = a(x, y);
    a("a" x, y "a") = a(x, y);
    a("a", "b");
}

boxwood::grammar! {
    #[engine(lcfrs)]
    mod traps;

    pub mirror(x y) = m(x, y);
    m("a" x, y "a") = m(x, y);
    m("b" x, y "b") = m(x, y);
    m("c", "c");

    pub idle(x y) = i(x, y);
    i(x, y "a") = i(x, y);
    i("a", "b");

    pub swap(x y) = w(x, y);
    w(y, x) = w(x, y);
    w("a", "b");
}

#[test]
fn nothing_may_be_left_suspended() {
    assert!(paper::s("aaba").is_ok());
    let error = paper::s("aab").unwrap_err();
    assert_eq!((error.kind(), error.expected()), (ErrorKind::UnexpectedEnd, &["\"a\""][..]));
}

#[test]
fn components_resume_in_their_own_instances() {
    assert!(traps::mirror("abccba").is_ok());
    assert_eq!(traps::mirror("abccab").unwrap_err().kind(), ErrorKind::UnexpectedToken);
}

#[test]
fn suspending_without_reading_terminates() {
    assert_eq!(traps::idle::tree("abaa").unwrap().to_string(), r#"(idle (i "a" (i "a" (i "a" "b"))))"#);
    assert!(traps::idle("aa").is_err());
}

#[test]
fn a_cycle_through_a_reordering_has_infinitely_many_trees() {
    let forest = traps::swap::forest("ba").unwrap();
    assert_eq!(forest.count(), Count::Infinite);
    assert_eq!(forest.trees().map(|tree| tree.to_string()).collect::<Vec<_>>(), [r#"(swap (w (w "a" "b")))"#]);
    assert_eq!(traps::swap("ba").unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn the_report_has_states_addresses_and_conflicts() {
    assert_eq!(paper::explain::STATES, 9);
    for line in [
        "  1+  a(\"a\" x1, • x2 \"a\") = a(x1, x2)\n",
        "  ε  a(\"a\" • x1, x2 \"a\") = a(x1, x2)\n",
        "    on \"b\" at 1+: shift ",
        "    on \"b\": suspend 4 after component 1\n",
        "    on $: accept\n",
        "    conflict on a.2: go to ",
    ] {
        assert!(paper::explain::REPORT.contains(line), "{line:?} is not in\n{}", paper::explain::REPORT);
    }
    assert_eq!(
        paper::explain::AUTOMATON_DOT.matches("[label=").count(),
        9 + paper::explain::REPORT.matches(" at ").count()
    );
}

#[test]
fn expected_tokens_account_for_suspended_clauses() {
    for parse in [classic::three_right, classic::three_left] {
        let get_error = |text| parse(text).map_err(|error| (error.span().start, error.expected().join(" ")));
        assert_eq!(get_error("aabbbcc"), Err((4, "\"c\"".to_owned())));
        assert_eq!(get_error("aabbccc"), Err((6, "end of input".to_owned())));
        assert_eq!(get_error("aabcc"), Err((3, "\"b\"".to_owned())));
    }
}

boxwood::grammar! {
    #[engine(lcfrs)]
    mod agreement;
    pub s(x y) = pair(x, y);
    pair("a", y) = one(y);
    pair("b", y) = two(y);
    one = "1";
    two = "2";
}

#[test]
fn only_a_suspended_clause_predicts_its_daughters() {
    let error = agreement::s("a2").unwrap_err();
    assert_eq!((error.span(), error.expected()), (1..2, &["\"1\""][..]));
}

type Log = Vec<(&'static str, Range<usize>)>;

boxwood::grammar! {
    #[engine(lcfrs)]
    mod spans(log: &mut Log);
    skip " ";
    pub s(y "," e x z) = at:@span pair(x, y, z) gap(e) { log.push(("s", at)) };
    pair(b, a, ()) = second(b) first(a) at:@span { log.push(("pair", at)) };
    first = "1" at:@span { log.push(("first", at)) };
    second = "2" at:@span { log.push(("second", at)) };
    gap = at:@span { log.push(("gap", at)) };
}

#[test]
fn daughters_run_in_the_order_written_with_their_spans() {
    let mut log = Log::new();
    spans::s(" 1 , 2 ", &mut log).unwrap();
    assert_eq!(log, [("second", 5..6), ("first", 1..2), ("pair", 1..6), ("gap", 4..4), ("s", 1..6)]);
}

#[derive(Debug, PartialEq, boxwood::Ast)]
struct Pair {
    name: String,
    values: Vec<i32>,
}

boxwood::grammar! {
    #[engine(lcfrs)]
    mod respectively;
    skip " ";
    token NAME = r"[a-z]+";
    token NUM -> i32 = text:r"[0-9]+" { text.parse()? };

    #[derive(Debug, PartialEq)]
    pub all(names "are" lists) -> struct All = pairs:pairs(names, lists);
    #[derive(Debug, PartialEq)]
    pairs(n "," ns, l ";" ls) -> enum Pairs = pair(n, l) pairs(ns, ls) => More;
    pairs(n, l) -> enum Pairs = pair(n, l) => Last;
    pair(name:NAME, l) -> Pair = values:list(l) => Self;
    list -> Vec<i32> = "[" NUM ** "," "]";
}

#[test]
fn builders_and_ordinary_rules_work_with_clauses() {
    use respectively::{Pairs, all};
    let pair = |name: &str, values: &[i32]| Pair { name: name.to_owned(), values: values.to_vec() };
    let expected = Pairs::More(pair("x", &[1, 2]), Box::new(Pairs::Last(pair("y", &[]))));
    assert_eq!(all("x, y are [1, 2]; []").unwrap().pairs, expected);
    let error = all("x are [99999999999]").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 7..18));
}

#[test]
fn all_tokens_are_always_candidates() {
    let error = respectively::all("are are []").unwrap_err();
    assert_eq!((error.kind(), error.span(), error.expected()), (ErrorKind::UnexpectedToken, 0..3, &["NAME"][..]));
}

boxwood::grammar! {
    #[engine(lcfrs)]
    mod choices;
    pub open(x y) -> &'static str = o(x, y);
    o("a", "b") -> &'static str = { "straight" };
    o(y, x) -> &'static str = turned(x, y) { "turned" };
    pub resolved(x y) -> &'static str = s(x, y);
    s("a", "b") -> &'static str = { "straight" };
    #[prefer]
    s(y, x) -> &'static str = turned(x, y) { "turned" };
    turned("b", "a");
}

#[test]
fn ambiguity_is_an_error_until_a_preference_resolves_it() {
    assert_eq!(choices::open("ab").unwrap_err().kind(), ErrorKind::Ambiguous);
    let forest = choices::open::forest("ab").unwrap();
    assert_eq!(forest.ambiguities(), [("o", 0..2)]);
    let mut values: Vec<_> = forest.trees().map(|tree| choices::open::value(&tree).unwrap()).collect();
    values.sort_unstable();
    assert_eq!(values, ["straight", "turned"]);
    assert_eq!(choices::resolved("ab").unwrap(), "turned");
}

boxwood::grammar! {
    #[engine(lcfrs)]
    #[tokens(i32)]
    mod numbers;
    token "0" = 0;
    token NUM -> i32 = n { n };
    pub dot(x "0" y) -> i32 = products(x, y);
    products(a:NUM x, b:NUM y) -> i32 = rest:products(x, y) { a * b + rest };
    products((), ()) -> i32 = { 0 };
}

#[test]
fn the_users_tokens_work() {
    let dot = |tokens: &[i32]| numbers::dot(tokens.iter().zip(0..).map(|(&token, at)| (token, 2 * at..2 * at + 1)));
    assert_eq!(dot(&[1, 2, 0, 10, 100]).unwrap(), 210);
    assert_eq!(dot(&[1, 0, 0]).unwrap_err().span(), 4..5);
}
