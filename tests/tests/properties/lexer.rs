//! The lexer against a naive implementation of its three rules, with the `regex` crate as the matcher.

use boxwood::ErrorKind;
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::random::Random;
use boxwood_tests::runner::Runner;
use regex::Regex;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::{Anchored, Input, MatchKind};
use std::cmp::Reverse;

const CHARACTERS: [char; 6] = ['a', 'b', 'B', 'é', '+', ' '];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Literal,
    Pattern,
    Skip,
}

struct Token {
    kind: Kind,
    written: String,
    whole: Regex,
    dfa: dense::DFA<Vec<u32>>,
    reserves: bool,
}

/// Tokens, and the sets that the parser allows in turn.
struct Lexer {
    ignore_case: bool,
    tokens: Vec<Token>,
    turns: Vec<Vec<usize>>,
}

fn pattern(random: &mut Random, depth: usize) -> String {
    let part = |random: &mut Random| match random.below(if depth < 2 { 7 } else { 4 }) {
        0..4 => random.pick(&["a", "b", "é", r"\+", "[ab]", r"\w", r"\p{Ll}", "[^a]", " ", "(?i:b)"]).to_owned(),
        4 => format!("({}|{})", pattern(random, depth + 1), pattern(random, depth + 1)),
        _ => format!("({}){}", pattern(random, depth + 1), random.pick(&["*", "+", "+", "?", "{2}"])),
    };
    (0..random.between(1, 3 - depth)).map(|_| part(random)).collect()
}

impl Token {
    /// Whether `prefix` starts a match of the token.
    fn is_live_after(&self, prefix: &str) -> bool {
        let mut state = self.dfa.start_state_forward(&Input::new(prefix).anchored(Anchored::Yes)).unwrap();
        prefix.bytes().for_each(|byte| state = self.dfa.next_state(state, byte));
        // This DFA reports a match one byte late, so a state that exists only for that has no live successor.
        self.dfa.is_match_state(self.dfa.next_eoi_state(state))
            || (0..=u8::MAX).any(|byte| !self.dfa.is_dead_state(self.dfa.next_state(state, byte)))
    }

    /// Whether the token continues after `text` with a space, and with punctuation. Only `[^a]` matches `#`.
    fn is_free_after(&self, text: &str) -> bool {
        self.is_live_after(&format!("{text} ")) && self.is_live_after(&format!("{text}#"))
    }
}

impl Lexer {
    fn random(random: &mut Random) -> Lexer {
        let (ignore_case, mut tokens) = (random.percent(20), Vec::<Token>::new());
        while tokens.len() < 5 {
            let kind = random.pick(&[Kind::Literal, Kind::Literal, Kind::Pattern, Kind::Pattern, Kind::Skip]);
            let (written, regex) = if kind == Kind::Literal || tokens.is_empty() {
                let text: String = (0..random.between(1, 3)).map(|_| random.pick(&CHARACTERS[..5])).collect();
                (format!("{text:?}"), format!("{}{}", if ignore_case { "(?i)" } else { "" }, regex::escape(&text)))
            } else {
                let pattern = pattern(random, 0);
                (format!("r\"{pattern}\""), pattern)
            };
            let kind = if tokens.is_empty() { Kind::Literal } else { kind };
            let whole = Regex::new(&format!("^(?:{regex})$")).unwrap();
            if !whole.is_match("") && tokens.iter().all(|token| !token.written.eq_ignore_ascii_case(&written)) {
                // The texts have no other characters, and all of Unicode would make this slow.
                let small = regex.replace(r"\w", "[abBé]").replace(r"\p{Ll}", "[abé]");
                let dfa = dense::Builder::new()
                    .configure(dense::Config::new().match_kind(MatchKind::All))
                    .build(&small)
                    .unwrap();
                tokens.push(Token { kind, written, whole, dfa, reserves: kind == Kind::Pattern && random.percent(25) });
            }
        }
        let usable = || (1..tokens.len()).filter(|&index| tokens[index].kind != Kind::Skip);
        let turns = (0..2).map(|_| usable().filter(|_| random.percent(65)).chain([0]).collect()).collect();
        Lexer { ignore_case, tokens, turns }
    }

    fn source(&self) -> String {
        let mut source = format!("{} #[allow(unused)] mod g;\n", if self.ignore_case { "#[ignore_case]" } else { "" });
        for (index, Token { kind, written, reserves, .. }) in self.tokens.iter().enumerate() {
            source += if *reserves { "#[reserve_keywords] " } else { "" };
            source += &if *kind == Kind::Skip {
                format!("skip {written};\n")
            } else {
                format!("token T{index} = {written};\n")
            };
        }
        let turn =
            |turn: usize| self.turns[turn].iter().map(|index| format!("T{index}")).collect::<Vec<_>>().join(" | ");
        source + &format!("pub s = (({0}) ({1}))* ({0})?;", turn(0), turn(1))
    }

    /// The length of the token's match at the start of `rest`.
    fn length(&self, token: &Token, rest: &str) -> Option<usize> {
        let longest = |token: &Token| {
            (1..=rest.len()).rev().find(|&len| rest.is_char_boundary(len) && token.whole.is_match(&rest[..len]))
        };
        let (text, after) = rest.split_at(longest(token)?);
        let of_kind = |kind| self.tokens.iter().filter(move |other| other.kind == kind);
        let splits_word = token.kind == Kind::Literal
            && text.ends_with(char::is_alphabetic)
            && after.starts_with(char::is_alphabetic)
            && of_kind(Kind::Pattern).any(|other| longest(other) > Some(text.len()) && !other.is_free_after(text));
        let is_reserved = token.reserves && of_kind(Kind::Literal).any(|literal| literal.whole.is_match(text));
        let splits_name = token.kind == Kind::Literal
            && (self.tokens.iter())
                .any(|other| other.reserves && other.whole.is_match(text) && longest(other) > Some(text.len()));
        (!splits_word && !splits_name && !is_reserved).then_some(text.len())
    }

    /// The tokens with their starts and ends, or the offset where none matches.
    fn lex(&self, text: &str) -> Result<Vec<(String, usize, usize)>, usize> {
        let (mut found, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let is_candidate = |(index, token): &(usize, &Token)| {
                token.kind == Kind::Skip || self.turns[found.len() % 2].contains(index)
            };
            let matches = self.tokens.iter().enumerate().filter(is_candidate);
            let ranked =
                matches.filter_map(|(index, it)| Some((Reverse(self.length(it, &text[at..])?), it.kind, index)));
            let (Reverse(len), kind, index) = ranked.min().ok_or(at)?;
            found.extend((kind != Kind::Skip).then(|| (format!("T{index}"), at, at + len)));
            at += len;
        }
        Ok(found)
    }
}

#[test]
fn tokens_equal_naive_longest_match() {
    let (mut built, mut token_count) = (0, 0);
    for seed in seeds(300) {
        let random = &mut Random(seed);
        let lexer = Lexer::random(random);
        let source = lexer.source();
        let runner = match Runner::new(&source) {
            Ok(runner) => runner,
            Err(errors) if errors[0].contains("can never win") => continue,
            Err(errors) => panic!("{errors:?}\n{source}"),
        };
        built += 1;
        for round in 0..60 {
            // Long runs of few characters make scans that fail, which the lexer memoizes.
            let (len, characters) =
                if round == 0 { (90, &CHARACTERS[..2]) } else { (random.between(1, 7), &CHARACTERS[..]) };
            let text: String = (0..len).map(|_| random.pick(characters)).collect();
            let (result, expected) = (runner.tree(&text), lexer.lex(&text));
            // An input that ends inside a token has its error at that token, which the parser may have passed.
            if let (Err(error), Err(offset)) = (&result, &expected)
                && error.span().start < *offset
            {
                let rest = &text[error.span().start..];
                assert!(error.kind() == ErrorKind::UnexpectedEnd, "seed {seed}, {text:?}\n{source}");
                assert!(lexer.tokens.iter().any(|token| token.is_live_after(rest)), "seed {seed}, {text:?}\n{source}");
                continue;
            }
            let tokens = result.map_err(|error| error.span().start).map(|tree| {
                let children = tree.root().children();
                children.map(|it| (it.token().unwrap().to_owned(), it.span().start, it.span().end)).collect::<Vec<_>>()
            });
            assert_eq!(tokens, expected, "seed {seed}, {text:?}\n{source}");
            token_count += tokens.map_or(0, |tokens| tokens.len());
        }
    }
    assert_coverage!(built > 200 && token_count > 5_000, "only {built} lexers and {token_count} tokens");
}
