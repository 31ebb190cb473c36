//! Random tokens that use every rule of the lexer, which replace the letters `a` to `d` of a random grammar.

use crate::random::Random;
use std::fmt::Write;

/// Each literal or pattern, with texts that it matches.
const TOKENS: [(&str, &[&str]); 16] = [
    (r#""x""#, &["x"]),
    (r#""xy""#, &["xy"]),
    (r#""+""#, &["+"]),
    (r#""+""#, &["+"]),
    (r#""++""#, &["++"]),
    (r#""+=+""#, &["+=+"]),
    (r#""\n""#, &["\n"]),
    (r#"r"[xy]+""#, &["x", "xy", "yxx"]),
    (r#"r"[xy]+""#, &["y", "xy", "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"]),
    (r#"r"\p{Ll}""#, &["x", "é"]),
    (r#"r"[+=]+""#, &["+", "+=", "=="]),
    (r#"r"x+=""#, &["x=", "xxx="]),
    (r#"r"=[xy =]*?=""#, &["==", "=x y="]),
    (r#"r"(x|xy|\+)y??""#, &["x", "+"]),
    (r#"r" ?y""#, &["y", " y"]),
    (r#"r"\n *""#, &["\n", "\n "]),
];
const SKIPS: [&str; 5] = [r#"" ""#, r#"r"[ \n]+""#, r#"r"[ \n]+""#, r#""\n""#, r#"r"==y*""#];
const SEPARATORS: [&str; 7] = ["", "", "", " ", " ", "\n", "=="];

#[derive(Clone, Default)]
pub struct Token {
    /// A literal, a pattern, or `()`.
    pub written: &'static str,
    samples: &'static [&'static str],
    pub is_skip: bool,
    /// The number of the guard, which `holds` evaluates.
    pub guard: Option<u8>,
    pub updates: bool,
    pub is_preferred: bool,
    pub is_contextual: bool,
    pub no_skip: bool,
    pub reserves: bool,
    pub overlaps: bool,
}

pub struct RandomLexer {
    pub longest_match: bool,
    /// `A` to `D`, and then the skips.
    pub tokens: Vec<Token>,
}

/// Evaluates guard number `guard` on the text before, of and after a match.
pub fn holds(guard: u8, [skipped, text, rest]: [&str; 3], state: u8) -> bool {
    match guard {
        0 => state.is_multiple_of(2),
        1 => state % 3 == 1,
        2 => skipped.contains('\n') || rest.is_empty(),
        3 => skipped.is_empty(),
        4 => !rest.starts_with(['+', 'y']),
        _ => text.len() != 2,
    }
}

pub fn update([skipped, text, _]: [&str; 3], state: &mut u8) {
    *state = (*state + 1 + (2 * skipped.len() + 3 * text.len()) as u8 % 6) % 6;
}

impl Token {
    pub fn is_empty(&self) -> bool {
        self.written == "()"
    }

    pub fn is_literal(&self) -> bool {
        self.written.starts_with('"')
    }

    fn random(random: &mut Random, may_overlap: bool) -> Token {
        let guard = random.percent(35).then(|| random.below(6) as u8);
        let updates = random.percent(if may_overlap { 10 } else { 40 });
        if random.percent(22) {
            let guard = guard.or(random.percent(70).then(|| random.below(5) as u8));
            return Token { written: "()", guard, updates: true, is_preferred: random.percent(45), ..Token::default() };
        }
        let (written, samples) = random.pick(&TOKENS);
        Token {
            written,
            samples,
            guard,
            updates,
            is_contextual: random.percent(15),
            no_skip: random.percent(8),
            reserves: written.starts_with('r') && random.percent(20),
            overlaps: may_overlap && random.percent(60),
            ..Token::default()
        }
    }
}

impl RandomLexer {
    pub fn new(seed: u64) -> RandomLexer {
        let random = &mut Random(seed.wrapping_mul(7));
        let may_overlap = random.percent(25);
        let mut tokens: Vec<Token> = (0..4).map(|_| Token::random(random, may_overlap)).collect();
        for _ in 0..random.between(1, 2) {
            let guard = random.percent(25).then(|| random.below(6) as u8);
            tokens.push(Token { written: random.pick(&SKIPS), is_skip: true, guard, ..Token::default() });
        }
        RandomLexer { longest_match: random.percent(50), tokens }
    }

    /// An empty token has no value, so in `rules` with actions a rule that returns an empty string replaces it.
    pub fn with_values(&self, mut rules: String) -> String {
        for letter in ('a'..='d').zip(&self.tokens).filter(|it| it.1.is_empty()).map(|it| it.0) {
            rules = rules.replace(&format!("\"{letter}\""), &format!("empty_{letter}"));
            rules += &format!("\nempty_{letter} -> String = \"{letter}\" {{ String::new() }};");
        }
        rules
    }

    pub fn header_attributes(&self) -> &'static str {
        if self.longest_match { "#[longest_match] #[state(u8)]" } else { "#[state(u8)]" }
    }

    /// Returns the token declarations. A token with text returns that text as a `String`.
    pub fn declarations(&self) -> String {
        let (mut source, parts) = (String::new(), "[m.skipped(), m.text(), m.rest()]");
        for (token, name) in self.tokens.iter().zip('A'..) {
            if let Some(guard) = token.guard {
                _ = write!(source, "#[when(|m, state| holds({guard}, {parts}, *state), state)] ");
            }
            if token.updates {
                _ = write!(source, "#[update(|m, state| update({parts}, state))] ");
            }
            for (is_set, attribute) in [
                (token.is_preferred, "#[prefer] "),
                (token.is_contextual, "#[contextual] "),
                (token.no_skip, "#[no_skip] "),
                (token.reserves, "#[reserve_keywords] "),
                (token.overlaps, "#[overlap] "),
            ] {
                source += if is_set { attribute } else { "" };
            }
            source += &match token.written {
                written if token.is_skip => format!("skip {written};\n"),
                "()" => format!("token {name} = ();\n"),
                written => format!("token {name} -> String = text:{written} {{ text.to_owned() }};\n"),
            };
        }
        source
    }

    /// Returns a random text for the tokens that `letters` name. The text may lex as other tokens.
    pub fn spell(&self, letters: &[char], random: &mut Random) -> String {
        let mut text = String::new();
        for &letter in letters {
            let token = &self.tokens[letter as usize - 'a' as usize];
            text += random.pick(&SEPARATORS);
            text += if token.is_empty() { "" } else { random.pick(token.samples) };
        }
        text + random.pick(&SEPARATORS[..5])
    }
}

/// `rules` with the tokens `A` to `D` in place of the letters.
pub fn with_named_tokens(rules: &str) -> String {
    let named =
        |rules: String, letter: char| rules.replace(&format!("\"{letter}\""), &letter.to_uppercase().to_string());
    ('a'..='d').fold(rules.to_owned(), named)
}
