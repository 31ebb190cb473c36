//! Checks lazy and named patterns against the `regex` crate, which gets the same pattern with its names expanded.

use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::random::Random;
use boxwood_tests::runner::Runner;
use regex::Regex;

const CHARACTERS: [char; 5] = ['a', 'b', 'A', 'é', '\n'];
const NO_CHARACTER: &str = r"[\p{Greek}&&\p{ASCII}]";

#[derive(Clone, Default)]
struct Pattern {
    written: String,
    /// The pattern with its names expanded, for the `regex` crate.
    expanded: String,
    is_lazy: bool,
    matches_empty: bool,
    matches_something: bool,
}

impl Pattern {
    fn atom(text: &str) -> Pattern {
        let (written, expanded) = (text.to_owned(), text.to_owned());
        Pattern {
            written,
            expanded,
            matches_empty: text.is_empty(),
            matches_something: text != NO_CHARACTER,
            is_lazy: false,
        }
    }

    /// Returns this pattern with `before` and `after` around it.
    fn between(self, before: &str, after: &str) -> Pattern {
        let written = format!("{before}{}{after}", self.written);
        Pattern { written, expanded: format!("{before}{}{after}", self.expanded), ..self }
    }

    fn joined(&self, operator: &str, other: &Pattern) -> Pattern {
        let combine = |a, b| if operator == "|" { a || b } else { a && b };
        Pattern {
            written: format!("{}{operator}{}", self.written, other.written),
            expanded: format!("{}{operator}{}", self.expanded, other.expanded),
            is_lazy: self.is_lazy || other.is_lazy,
            matches_empty: combine(self.matches_empty, other.matches_empty),
            matches_something: combine(self.matches_something, other.matches_something),
        }
    }

    /// Generates a pattern that may reference `named`. `is_swapped` says whether the flag `U` is set.
    fn random(random: &mut Random, named: &[Pattern], depth: usize, is_swapped: bool) -> Pattern {
        let inner = |random: &mut Random, is_swapped| Pattern::random(random, named, depth - 1, is_swapped);
        match if depth == 0 { 0 } else { random.below(12) } {
            0 if !named.is_empty() && random.percent(30) => {
                let index = random.below(named.len());
                Pattern { written: format!("(?&P{index})"), ..named[index].clone().between("(?u-isU:", ")") }
            }
            0 if random.percent(15) => Pattern::atom(random.pick(&["", "", NO_CHARACTER])),
            0 => Pattern::atom(random.pick(&["a", "a", "b", "b", "ab", "é", "[ab]", "[^a]", "."])),
            1..5 => inner(random, is_swapped).joined("", &inner(random, is_swapped)),
            5..7 => inner(random, is_swapped)
                .joined("|", &inner(random, is_swapped))
                .between(random.pick(&["(", "(?:"]), ")"),
            7 => match random.pick(&["(?i:", "(?s:", "((?i)", "(?U:", "((?U)", "(?-U:"]) {
                "(?-U:" => inner(random, false).between("(?-U:", ")"),
                flags => inner(random, is_swapped || flags.contains('U')).between(flags, ")"),
            },
            _ => {
                let count = random.pick(&["*", "*", "+", "+", "?", "{2}", "{1}", "{0,2}", "{1,3}", "{2,}"]);
                let operator = random.pick(&["", "?"]);
                let mut repeated = inner(random, is_swapped).between("(?:", &format!("){count}{operator}"));
                repeated.is_lazy |= operator.is_empty() == is_swapped;
                repeated.matches_empty |= ["*", "?", "{0,2}"].contains(&count);
                repeated.matches_something |= repeated.matches_empty;
                repeated
            }
        }
    }

    /// Returns a function that gives the length of this pattern's match at the start of a text.
    fn matcher(&self) -> impl Fn(&str) -> Option<usize> {
        let regex = Regex::new(&format!("^(?:{}){}", self.expanded, if self.is_lazy { "" } else { "$" })).unwrap();
        move |text| match self.is_lazy {
            true => regex.find(text).map(|found| found.end()),
            false => (1..=text.len()).rev().find(|&end| text.is_char_boundary(end) && regex.is_match(&text[..end])),
        }
    }
}

/// Splits `text` by the longest match among `matchers`. Returns each token's matcher index and end offset.
fn lex(matchers: &[impl Fn(&str) -> Option<usize>], text: &str) -> Vec<(usize, usize)> {
    let (mut tokens, mut offset) = (Vec::new(), 0);
    while offset < text.len() {
        let lengths: Vec<_> = matchers.iter().map(|matcher| matcher(&text[offset..])).collect();
        let longest = lengths.iter().copied().max().flatten().unwrap();
        offset += longest;
        tokens.push((lengths.iter().position(|&length| length == Some(longest)).unwrap(), offset));
    }
    tokens
}

#[test]
fn patterns_match_as_in_the_regex_crate() {
    let (mut rejected_count, mut lazy_matches, mut named_matches) = (0, 0, 0);
    for seed in seeds(600) {
        let random = &mut Random(seed);
        let (mut named, mut declarations) = (Vec::new(), String::new());
        for index in 0..2 {
            named.push(Pattern::random(random, &named, 2, false));
            declarations.insert_str(0, &format!("pattern P{index} = r\"{}\";\n", named[index].written));
        }
        let tokens: Vec<_> = (0..random.between(1, 2)).map(|_| Pattern::random(random, &named, 4, false)).collect();
        let mut source = "mod g;\n".to_owned();
        for (index, token) in tokens.iter().enumerate() {
            source += &format!("token T{index} = r\"{}\";\n", token.written);
        }
        // `REST` matches any character, so lexing never fails and the patterns are tried at many offsets.
        source += &format!(
            "{declarations} token REST = r\"(?s:.)\"; pub s = ({} | REST)*;",
            ["T0", "T1"][..tokens.len()].join(" | ")
        );

        let built = Runner::new(&source);
        if let Some(bad) = tokens.iter().find(|token| token.matches_empty || !token.matches_something) {
            let reason = if bad.matches_empty { "can match the empty string" } else { "matches nothing" };
            let errors = built.err().unwrap_or_default();
            assert!(errors.first().is_some_and(|error| error.contains(reason)), "seed {seed}, {errors:?}\n{source}");
            rejected_count += 1;
            continue;
        }
        let runner = match built {
            Ok(runner) => runner,
            Err(errors) if errors[0].contains("can never win") && !errors[0].contains("token `T0`") => continue,
            Err(errors) if errors[0].contains("too large") && source.matches('{').count() > 2 => continue,
            Err(errors) => panic!("seed {seed}, {errors:?}\n{source}"),
        };
        let rest = Pattern::atom("(?s:.)");
        let matchers: Vec<_> = tokens.iter().chain([&rest]).map(Pattern::matcher).collect();
        for round in 0..40 {
            let characters = if round % 2 == 0 { &CHARACTERS[..2] } else { &CHARACTERS[..] };
            let text: String = (0..random.between(1, 10)).map(|_| random.pick(characters)).collect();
            let tree = runner.tree(&text).unwrap();
            let number = |name: &str| name[1..].parse().unwrap_or(tokens.len());
            let found: Vec<_> = tree.root().children().map(|it| (number(it.token().unwrap()), it.span().end)).collect();
            assert_eq!(found, lex(&matchers, &text), "seed {seed}, {text:?}\n{source}");
            for token in found.iter().filter_map(|&(index, _)| tokens.get(index)) {
                lazy_matches += usize::from(token.is_lazy);
                named_matches += usize::from(token.written.contains("(?&"));
            }
        }
    }
    assert_coverage!(
        rejected_count > 100 && lazy_matches > 3_000 && named_matches > 3_000,
        "{rejected_count} {lazy_matches} {named_matches}"
    );
}

/// Returns the length of the match of `pattern` at the start of `text`.
fn match_length(declarations: &str, pattern: &str, text: &str) -> Option<usize> {
    let source = format!("mod g; {declarations} token T = r\"{pattern}\"; pub s = T r\"(?s:.)+\"?;");
    let tree = Runner::new(&source).unwrap().tree(text).ok()?;
    tree.root().children().next().map(|token| token.span().end)
}

#[test]
fn any_lazy_repetition_makes_the_whole_pattern_ordered() {
    assert_eq!(match_length("", r"/\*(?s:.)*?\*/", "/* a\n */ b */"), Some(8));
    assert_eq!(match_length("", "a{2}(b|bc)", "aabc"), Some(4));
    assert_eq!(match_length("", "a{2}?(b|bc)", "aabc"), Some(3));
    assert_eq!(match_length("pattern A = r\"a{1}?\";", "(?&A)(b|bc)", "abc"), Some(2));
    assert_eq!(match_length("", "(?U)a+", "aaa"), Some(1));
    assert_eq!(match_length("", "(?U)a+?(b|bc)", "aabc"), Some(4));
    assert_eq!(match_length("", "(?:|a)*b??a", "aaa"), Some(1));
}

#[test]
fn a_name_counts_only_where_a_group_is_valid() {
    let x = "pattern X = r\"x\";";
    assert_eq!(match_length(x, "[(?&X)]+(?&X)", "(?&X)x"), Some(6));
    assert_eq!(match_length(x, r"(\(?&X)(?&X)", "(&Xx"), Some(4));
    assert_eq!(match_length(x, r"\\(?&X)", r"\x"), Some(2));
    assert_eq!(match_length(x, "(?x) (?&X) # (?&NONE)\n y", "xy"), Some(2));
    assert_eq!(match_length("pattern É = r\"é|e\";", "(?&É){2}", "ée"), Some(3));
}

#[test]
fn flags_do_not_cross_a_named_pattern() {
    assert_eq!(match_length("pattern X = r\"x\";", "(?i)(?&X)+y?", "xXY"), Some(1));
    assert_eq!(match_length("pattern X = r\"x\";", "(?i)(?&X)y", "xY"), Some(2));
    assert_eq!(match_length("pattern X = r\"(?i)x\";", "(?&X)y?", "XY"), Some(1));
    assert_eq!(match_length("pattern X = r\"x y\";", "(?x) (?&X) z", "x yz"), Some(4));
    assert_eq!(match_length("pattern X = r\"(?x) x # comment\";", "(?&X) z", "x z"), Some(3));
    assert_eq!(match_length(r#"pattern X = r"\w+";"#, "(?-u)(?&X)", "aé"), Some(3));
    assert_eq!(match_length("pattern X = r\"x+\";", "(?U)(?&X)", "xxx"), Some(3));
}

#[test]
fn names_cannot_make_a_pattern_huge() {
    for (body, reason) in [("(?&P)(?&P)", "is too large"), ("(?&P)", "nests more than")] {
        let mut source = "mod g; pub s = r\"(?&P2000)\"; pattern P0 = r\"a\";".to_owned();
        for index in 0..2000 {
            source += &format!("pattern P{} = r\"{}\";", index + 1, body.replace('P', &format!("P{index}")));
        }
        let errors = Runner::new(&source).err().unwrap();
        assert!(errors.len() == 1 && errors[0].contains(reason), "{errors:?}");
    }
}
