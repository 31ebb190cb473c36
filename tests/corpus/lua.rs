//! The Lua example on the scripts of Debian's `nmap-common`, and against `luac5.4`.

use boxwood_tests::corpus::{get_directory, list_files};
use boxwood_tests::documents::{apply_repairs, check_document, check_errors};
use boxwood_tests::editing::edit_at_random;
use boxwood_tests::random::{Random, seeds};
use example_lua::ast::{Block, Exp, Number, Stat, Var};
use example_lua::parser::{gll, lua as lr};
use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::process::{Command, Stdio};

fn read_scripts() -> Vec<(PathBuf, String)> {
    let files = list_files(&get_directory("BOXWOOD_DEBIAN").join("usr/share/nmap"), &["lua", "nse"]);
    assert!(files.len() >= 700, "only {} files", files.len());
    files.into_iter().map(|file| (file.clone(), std::fs::read_to_string(file).unwrap())).collect()
}

/// The plain function of `gll` runs LR tables where it can. This function always builds the forest.
fn parse_via_forest(text: &str) -> Result<Block<'_>, boxwood::Error> {
    let forest = gll::chunk::forest(text)?;
    assert_eq!(forest.count(), boxwood::Count::Finite(1));
    gll::chunk::value(&forest.trees().next().unwrap())
}

#[test]
#[ignore = "needs BOXWOOD_DEBIAN"]
fn every_script_has_one_tree_on_both_engines() {
    for (file, text) in read_scripts() {
        let tree = lr::chunk(&text).unwrap_or_else(|error| panic!("{}", error.render(file.display(), &text)));
        assert!(gll::chunk(&text).is_ok_and(|other| other == tree), "gll on {}", file.display());
        assert!(parse_via_forest(&text).is_ok_and(|other| other == tree), "the forest of {}", file.display());
        let (recovered, errors) = lr::chunk::recover(&text);
        assert!(errors.is_empty() && recovered == Some(tree), "recover on {}", file.display());
    }
}

#[derive(Debug, PartialEq)]
enum Outcome {
    Accepted,
    RejectedOnLine(usize),
    /// luac stopped at one of its other checks, so it says nothing about the syntax.
    SemanticError,
}

fn check_with_luac(text: &str) -> Outcome {
    const OTHER_CHECKS: [&str; 9] = [
        "no visible label",
        "already defined on line",
        "jumps into the scope",
        "break outside",
        "outside a vararg function",
        "unknown attribute",
        "attempt to assign to const",
        "multiple to-be-closed",
        "(limit is ",
    ];
    let mut command = Command::new("luac5.4");
    let mut child = command.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("luac5.4");
    // luac stops reading at an error.
    _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    // A long bracket that is never closed is reported on the last line, and the message says where it opens.
    let line = match message.split_once("(starting at line ") {
        Some((_, rest)) => rest.split(')').next(),
        None => message.split(':').nth(2),
    };
    match line {
        _ if output.status.success() => Outcome::Accepted,
        _ if OTHER_CHECKS.iter().any(|check| message.contains(check)) => Outcome::SemanticError,
        line => Outcome::RejectedOnLine(line.and_then(|it| it.parse().ok()).unwrap_or_else(|| panic!("{message}"))),
    }
}

/// The tokens of well-formed Lua, found without the product.
fn tokenize(text: &str, pattern: &regex::Regex) -> Vec<Range<usize>> {
    let (mut tokens, mut offset) = (Vec::new(), 0);
    while let Some(found) = pattern.find_at(text, offset) {
        offset = found.end();
        let opening = found.as_str().trim_start_matches('-');
        if opening.len() > 1 && opening.starts_with('[') && opening.trim_matches(['[', '=']).is_empty() {
            offset += text[offset..].find(&opening.replace('[', "]")).map_or(0, |closing| closing + opening.len());
        }
        if !found.as_str().starts_with("--") {
            tokens.push(found.start()..offset);
        }
    }
    tokens
}

const TOKEN: &str = r#"(?xs-u)
    (--)? \[=*\[ | (?u:--[^\n]*) | (?u:"(\\.|[^"\\])*" | '(\\.|[^'\\])*') | \.?\d([eEpP][+-]|[\w.])* | \w+
    | \.\.\.? | [<>=~]= | << | >> | // | :: | [[:punct:]]"#;

struct Mutant {
    text: String,
    offset: usize,
    /// A swap with a later token changes two, and a concatenation several.
    is_single_change: bool,
}

/// Deletes a token, swaps it with the next or with any later one, or concatenates a run of tokens.
///
/// Half of the deletions and swaps leave no space at their boundaries, so that adjacent tokens may merge.
fn generate_mutant(text: &str, tokens: &[Range<usize>], random: &mut Random) -> Mutant {
    let offset = random.below(tokens.len() - 1);
    let first = &tokens[offset];
    let swapped_with = |second: &Range<usize>| {
        vec![0..first.start, second.clone(), first.end..second.start, first.clone(), second.end..text.len()]
    };
    let mut is_concatenated = random.percent(50);
    let kind = random.below(4);
    let parts = match kind {
        0 => vec![0..first.start, first.end..text.len()],
        1 => swapped_with(&tokens[offset + 1]),
        2 => swapped_with(&tokens[random.between(offset + 1, tokens.len() - 1)]),
        _ => {
            is_concatenated = true;
            let mut run = tokens[offset..tokens.len().min(offset + random.between(2, 8))].to_vec();
            run[0].start = 0;
            run.last_mut().unwrap().end = text.len();
            run
        }
    };
    let parts: Vec<_> = parts.into_iter().map(|part| &text[part]).collect();
    let text =
        if is_concatenated { parts.iter().map(|part| part.trim_matches(' ')).collect() } else { parts.join(" ") };
    Mutant { text, offset: first.start, is_single_change: kind < 2 }
}

#[test]
#[ignore = "needs BOXWOOD_DEBIAN and luac5.4"]
fn mutants_are_accepted_as_by_luac() {
    let (scripts, pattern) = (read_scripts(), regex::Regex::new(TOKEN).unwrap());
    let mut known_tokens = vec![Vec::new(); scripts.len()];
    let (mut accepted, mut rejected, mut semantic, mut single_change_count, mut single_error_count) = (0, 0, 0, 0, 0);
    for seed in seeds(2 * scripts.len() as u64) {
        let index = seed as usize % scripts.len();
        let (file, original) = &scripts[index];
        if known_tokens[index].is_empty() {
            known_tokens[index] = tokenize(original, &pattern);
        }
        let Mutant { text, offset, is_single_change } =
            generate_mutant(original, &known_tokens[index], &mut Random(seed));
        let (actual, context) = (lr::chunk(&text), format!("seed {seed}, {} at byte {offset}", file.display()));
        match (check_with_luac(&text), &actual) {
            (Outcome::SemanticError, _) => semantic += 1,
            (Outcome::Accepted, Ok(_)) => accepted += 1,
            (Outcome::RejectedOnLine(line), Err(error)) => {
                rejected += 1;
                // luac names the line where the token ends, or that of the next one if it has looked ahead.
                let next = pattern.find_iter(&text[error.span().end..]).find(|it| !it.as_str().starts_with("--"));
                let last = next.map_or(text.len(), |next| error.span().end + next.end());
                let lines = error.line_column().unwrap().0..=1 + text[..last].matches('\n').count();
                assert!(lines.contains(&line), "{context}: luac reports line {line}, and the example {error}");
                let errors = lr::chunk::recover(&text).1;
                assert_eq!(errors[0].to_string(), error.to_string(), "{context}");
                check_errors(&text, &errors, &|text| lr::chunk::tree(text));
                if let Some(repaired) = apply_repairs(&text, &errors) {
                    assert!(
                        !matches!(check_with_luac(&repaired), Outcome::RejectedOnLine(_)),
                        "{context}: luac rejects {errors:?}"
                    );
                }
                if seed % 20 == 0 {
                    check_document(&lr::chunk::document(&text), &|text| lr::chunk::tree(text));
                }
                single_change_count += usize::from(is_single_change);
                single_error_count += usize::from(is_single_change && errors.len() == 1);
            }
            (outcome, _) => panic!("{context}: luac returns {outcome:?}, and the example {:?}", actual.err()),
        }
        if seed % 7 == 0 {
            let outcome = |result: Result<_, boxwood::Error>| result.map_err(|error| error.to_string());
            assert!(outcome(parse_via_forest(&text)) == outcome(actual), "gll on {context}");
        }
    }
    println!("{accepted} accepted, {rejected} rejected, {semantic} semantic errors");
    // Concatenation mostly leaves a script valid, so about a third are accepted.
    assert!(accepted > 300 && rejected > 750 && semantic * 20 < rejected);
    assert!(
        single_error_count * 100 > single_change_count * 95,
        "{single_error_count} of {single_change_count} mutations give one error"
    );
}

#[test]
#[ignore = "needs BOXWOOD_DEBIAN"]
fn an_edited_document_equals_a_new_one() {
    let insertions =
        ["x", " ", "\n", "\"", "'", "--", "--[[", "[[", "]]", "(", ")", "{", "}", " end ", " do ", "1", ".", ","];
    let mut scripts = read_scripts();
    scripts.retain(|(_, text)| (4_000..9_000).contains(&text.len()));
    let mut local = 0;
    for seed in seeds(40) {
        let (text, random) = (&scripts[seed as usize % scripts.len()].1, &mut Random(seed));
        local += match seed % 2 {
            0 => edit_at_random(text, &insertions, 30, random, &|text| lr::chunk::document(text)),
            _ => edit_at_random(text, &insertions, 30, random, &|text| gll::chunk::document(text)),
        };
    }
    assert!(local > 100, "{local}");
}

/// Edge cases that the scripts rarely or never contain.
#[rustfmt::skip]
const VALID: &[&str] = &[
    "", "#!/usr/bin/lua\nreturn", "# anything ]] \"", ";;; return;", "::top:: goto top", "local a <const>, b <close> = 1",
    "a.b[c]:d 'e' [[f]] {g; [h] = i, j = k,}.l = ...", "function a.b:c(d, ...) end", "repeat break until -~#not x",
    "x = 0xA.8p-1 + .5e+3 + 3. + 0xe+1", "x = 1 .. 2", "--[==[ ]] ]=] ]==] x = 1", "--[= x\n--[\n--\n--=", "x = a--b",
    "x = '\\z \n \\\r\n\\255\\0011\\xfF\\u{7FFFFFFF}\\\\z'", "x = [=[]]]=]", "endless, note = 1, 2", "\x0b\x0c",
    "local x <const> = 5", "x = a.. .5", "x = a..5", "\u{feff}#!/usr/bin/lua\nreturn", "\u{feff}x=#t", "#\nx=#t", "::a::::b::",
];

#[rustfmt::skip]
const INVALID: &[&str] = &[
    " #!/usr/bin/lua", "\n# x", "x", "(x) = 1", "f() = 1", "a:b = 1", "a:b", "return return", "return 1 x = 1", "x = {,}",
    "function f(..., a) end", "function f(a,) end", "function a:b.c() end", "local function a.b() end", "for a.b in c do end",
    "end = 1", "x.end = 1", "goto = 1", "x = 3x", "x = 1..2", "x = 0x", "x = 1e", "x = 1_",
    "x = 0x.", "x = 0x1p", "x = 0x1g", "x = 0x1.2.3", "x = 0x1p1e1", "x = 1e+", "x = 1e1.5", "x = .5.", "if 1then end", "x = é",
    "x = '\\256'", "x = '\\q'", "x = '\\xf'", "x = '\\u{}'", "x = '\\u{80000000}'", "x = '\\u{1'", "x = 'a\nb'",
    "x = '\\\\z\n'", "x = [[", "x = [=[ ]]", "--[[", "x = 1 != 2", "f\n(g).x = 1 = 2",
    "local x <const>= 5", "x = a...5", "x = a....5", "\u{feff} #!/usr/bin/lua", "--\n# x", "#\n#", "\u{feff}\u{feff}", "x = t[[[a]]]",
];

#[test]
fn edge_cases_are_accepted_or_rejected() {
    for text in VALID {
        assert_eq!(lr::chunk(text).unwrap(), parse_via_forest(text).unwrap());
    }
    for text in INVALID {
        assert_eq!(lr::chunk(text).expect_err(text).to_string(), parse_via_forest(text).expect_err(text).to_string());
    }
}

#[test]
#[ignore = "needs luac5.4"]
fn luac_agrees_on_the_edge_cases() {
    VALID.iter().for_each(|text| assert_eq!(check_with_luac(text), Outcome::Accepted, "{text}"));
    INVALID.iter().for_each(|text| assert!(matches!(check_with_luac(text), Outcome::RejectedOnLine(_)), "{text}"));
}

/// Well-formed lines whose neighbouring tokens could merge, with one space between any two.
const SPACED: &[&str] = &[
    "local a < const > , b < close > = 1 , 2",
    "local a < const > = - - 1 - - a",
    "x = a .. .5 .. 5. .. 5 .. ... .. a . b",
    "x = 0xe + 1 - 0x1p1 - 1e1 + e and 1 or 0xf",
    "x = t [ [[s]] ] [ t [ 1 ] ] == [=[s]=] .. a",
    "x = t [ [=[s]=] ] ~= ~ a ~ ~ b // c < # d",
    ":: a :: :: b :: goto a ; f : g 's' \"t\" { [ 1 ] = 2 }",
    "if 1 then elseif ... then else return end",
    "for i = 1 , 2. do x = 's' .. .1 end",
];

#[test]
#[ignore = "needs luac5.4"]
fn luac_agrees_wherever_a_space_is_removed() {
    let mut outcome_counts = [0; 2];
    for line in SPACED {
        for (offset, _) in line.match_indices(' ') {
            let text = format!("{}{}", &line[..offset], &line[offset + 1..]);
            let outcome = check_with_luac(&text);
            if outcome != Outcome::SemanticError {
                let is_accepted = outcome == Outcome::Accepted;
                assert_eq!(lr::chunk(&text).is_ok(), is_accepted, "{text}");
                assert_eq!(parse_via_forest(&text).is_ok(), is_accepted, "{text}");
                outcome_counts[usize::from(is_accepted)] += 1;
            }
        }
        assert!(check_with_luac(line) == Outcome::Accepted && lr::chunk(line).is_ok(), "{line}");
    }
    assert!(outcome_counts[0] > 15 && outcome_counts[1] > 50, "{outcome_counts:?}");
}

#[test]
fn a_long_chain_is_an_error_and_no_abort() {
    for link in ["+a", "..a", "^-a", ".a", "()", ":a''[1]"] {
        let text = format!("x = a{}", link.repeat(100_000));
        assert_eq!(lr::chunk(&text).unwrap_err().kind(), boxwood::ErrorKind::Limit, "{link}");
        assert_eq!(lr::chunk::recover(&text).1[0].kind(), boxwood::ErrorKind::Limit, "{link}");
        assert!(lr::chunk(&format!("x = a{}", link.repeat(500))).is_ok(), "{link}");
    }
}

fn with_exp<T>(text: &str, inspect: impl FnOnce(&Exp) -> T) -> T {
    inspect(&lr::chunk(&format!("return {text}")).unwrap().retstat.unwrap()[0])
}

#[test]
fn literals_have_their_values() {
    for (text, number) in [
        ("9223372036854775807", Number::Integer(i64::MAX)),
        ("9223372036854775808", Number::Float(2f64.powi(63))),
        ("0x1ffffffffffffffff", Number::Integer(-1)),
        ("3.", Number::Float(3.0)),
        ("0xA.8p-1", Number::Float(5.25)),
        ("0x.1", Number::Float(0.0625)),
        ("0x1p-1074", Number::Float(5e-324)),
        ("0x0p99999", Number::Float(0.0)),
    ] {
        with_exp(text, |exp| assert_eq!(*exp, Exp::Number(number)));
    }
    for (text, bytes) in [
        ("'\\65\\x42\\0671\\z \n \\\n\\t\\''", &b"ABC1\n\t'"[..]),
        ("'\\u{41}\\u{20ac}\\u{7fffffff}'", b"A\xe2\x82\xac\xfd\xbf\xbf\xbf\xbf\xbf"),
        ("[==[\r\na\r\n\\n]]\r]==]", b"a\n\\n]]\n"),
    ] {
        with_exp(text, |exp| assert_eq!(*exp, Exp::String(bytes.into())));
    }
}

#[test]
fn operators_bind_as_in_the_manual() {
    fn parenthesize(exp: &Exp) -> String {
        match exp {
            Exp::Binary { left, op, right } => format!("({} {op:?} {})", parenthesize(left), parenthesize(right)),
            Exp::Unary { op, operand } => format!("({op:?} {})", parenthesize(operand)),
            Exp::Var(Var::Name(name)) => (*name).to_owned(),
            other => panic!("{other:?}"),
        }
    }
    let tighter =
        "(a Or (b And (c Less (d BitOr (e BitXor (f BitAnd (g ShiftLeft (h Concat (i Add (j Modulo k))))))))))";
    assert_eq!(with_exp("a or b and c < d | e ~ f & g << h .. i + j % k", parenthesize), tighter);
    assert_eq!(with_exp("-a ^ -b ^ c * d", parenthesize), "((Negate (a Power (Negate (b Power c)))) Multiply d)");
    assert_eq!(with_exp("a .. b .. c - d - e", parenthesize), "(a Concat (b Concat ((c Subtract d) Subtract e)))");
}

#[test]
fn a_parenthesis_continues_the_call() {
    for chunk in [lr::chunk, gll::chunk, parse_via_forest] {
        for (text, count) in [("a = b\n(f)()", 1), ("f()\n(g)()", 1), ("f();\n(g)()", 3), ("a = 1\n(g)()", 2)] {
            assert_eq!(chunk(text).unwrap().stats.len(), count, "{text}");
        }
    }
}

#[test]
fn each_mistake_gives_one_error() {
    let text = "local a = = 1\nif a == then\n  b = 2\n  f(1 2, 3, 4)\n  s = '\\q'\nend\n\
        function g(x y) return 3x, x, y, 1..2 end\nb = 3\nlocal 1\nok()";
    let (tree, errors) = lr::chunk::recover(text);
    let locations: Vec<_> = errors.iter().map(|error| error.line_column().unwrap()).collect();
    assert_eq!(locations, [(1, 11), (2, 9), (4, 7), (5, 7), (7, 14), (7, 24), (7, 34), (9, 7)]);
    let stats = tree.unwrap().stats;
    assert!(matches!(stats[..3], [Stat::Local { .. }, Stat::If { .. }, Stat::Function { .. }]));
}
