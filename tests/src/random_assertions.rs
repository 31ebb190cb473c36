//! Random lexers whose tokens have lookahead, anchors, `#[adjacent]`, `#[spaced]` and `#[keyword]`.

use crate::random::Random;

const ANCHORS: [&str; 3] = [r"\A", "(?m:^)", "(?mR:^)"];
const END_ASSERTIONS: [&str; 8] = [r"\b", r"\b", r"\B", r"\b{end}", r"\z", r"\z", "(?m:$)", "(?mR:$)"];
const ATOMS: [&str; 9] = ["a", "a", "b", "é", r"\+", "[ab]", "[abé]", " ", r"\n"];
const LITERALS: [&str; 5] = ["a", "ab", "+", "++", "b+"];
const CHARACTERS: [char; 10] = ['a', 'a', 'a', 'b', 'b', 'é', '+', ' ', '\n', '\r'];
/// The body of a token for the text up to a delimiter.
pub const FREE_TEXT: &str = "(?s:.)*?";

/// A top-level alternative of a pattern. Its assertions may be empty.
#[derive(Clone, Default)]
pub struct Branch {
    pub anchor: &'static str,
    pub body: String,
    pub lookahead: String,
}

#[derive(Clone, Default)]
pub struct Token {
    pub branches: Vec<Branch>,
    pub literal: Option<&'static str>,
    pub is_lazy: bool,
    pub is_skip: bool,
    pub attribute: &'static str,
}

/// The parser allows the tokens of each of `turns` in turn. The last token is in both, and matches any character.
pub struct AssertingLexer {
    pub longest_match: bool,
    pub tokens: Vec<Token>,
    pub turns: [Vec<usize>; 2],
}

fn generate_regex(random: &mut Random, depth: usize, suffix: &str) -> String {
    let generate_part = |random: &mut Random| match random.below(if depth == 0 { 3 } else { 6 }) {
        0..3 => random.pick(&ATOMS).to_owned(),
        3 => format!("(?:{}|{})", generate_regex(random, depth - 1, suffix), generate_regex(random, depth - 1, suffix)),
        _ => format!("(?:{}){}{suffix}", generate_regex(random, depth - 1, suffix), random.pick(&["*", "+", "+", "?"])),
    };
    (0..random.between(1, 2)).map(|_| generate_part(random)).collect()
}

fn generate_lookahead(random: &mut Random) -> String {
    if random.percent(30) {
        return random.pick(&END_ASSERTIONS).to_owned();
    }
    let (opener, body) = (random.pick(&["(?=", "(?!"]), generate_regex(random, 1, ""));
    match random.below(8) {
        0 => format!("{opener}{body}|{})", random.pick(&END_ASSERTIONS)),
        1 => format!("{opener}{body}{})", random.pick(&END_ASSERTIONS)),
        2 => format!("{opener}{body}){}", generate_lookahead(random)),
        3 => format!("{opener}[ab ]*{body})"),
        _ => format!("{opener}{body})"),
    }
}

impl Token {
    fn of_body(body: String) -> Token {
        Token { branches: vec![Branch { body, ..Branch::default() }], ..Token::default() }
    }

    /// A lexer has either literals or `#[keyword]` patterns.
    fn random(random: &mut Random, has_literals: bool) -> Token {
        let attribute = random.pick(&["", "", "", "", "#[adjacent]", "#[spaced]"]);
        if has_literals && random.percent(30) {
            let literal = random.pick(&LITERALS);
            return Token { literal: Some(literal), attribute, ..Token::of_body(literal.replace('+', r"\+")) };
        }
        if random.percent(10) {
            let lookahead = format!(r"(?={}|\z)", generate_regex(random, 0, ""));
            let branches = vec![Branch { anchor: "", body: FREE_TEXT.to_owned(), lookahead }];
            return Token { branches, is_lazy: true, attribute: random.pick(&["", "#[no_skip]"]), ..Token::default() };
        }
        let suffix = random.pick(&["", "", "?"]);
        let generate_branch = |random: &mut Random| Branch {
            anchor: if random.percent(15) { random.pick(&ANCHORS) } else { "" },
            body: generate_regex(random, 2, suffix),
            lookahead: if random.percent(70) { generate_lookahead(random) } else { String::new() },
        };
        let branches = (0..random.pick(&[1, 1, 2])).map(|_| generate_branch(random)).collect::<Vec<_>>();
        let is_lazy =
            branches.iter().any(|it| ["*?", "+?", "??"].iter().any(|lazy| it.body.contains(&format!("){lazy}"))));
        let token = Token { branches, is_lazy, attribute, ..Token::default() };
        match random.below(10) {
            0 => Token { is_skip: true, attribute: "", ..token },
            1 | 2 if !is_lazy => Token { attribute: "#[reserve_keywords]", ..token },
            3 | 4 if !is_lazy && !has_literals => Token { attribute: "#[keyword]", ..token },
            _ => token,
        }
    }

    pub fn format_pattern(&self) -> String {
        Vec::from_iter(self.branches.iter().map(|it| [it.anchor, &it.body, &it.lookahead].concat())).join("|")
    }
}

impl AssertingLexer {
    pub fn new(seed: u64) -> AssertingLexer {
        let random = &mut Random(seed);
        let has_literals = random.percent(60);
        let mut tokens = Vec::from_iter((0..random.between(1, 4)).map(|_| Token::random(random, has_literals)));
        // A skip loses a tie with the last token, so this one matches at least two characters.
        tokens.push(Token { is_skip: true, ..Token::of_body("[ \\n][ \\n]+".to_owned()) });
        tokens.push(Token::of_body("(?s:.)".to_owned()));
        let last = tokens.len() - 1;
        let usable = || (0..last).filter(|&index| !tokens[index].is_skip);
        let turns = [95, 60].map(|chance| usable().filter(|_| random.percent(chance)).chain([last]).collect());
        AssertingLexer { longest_match: random.percent(15), tokens, turns }
    }

    /// Returns the length of the longest texts for the oracle, which backtracks exponentially on nested lazy repetitions.
    pub fn get_max_text_len(&self) -> usize {
        if self.tokens.iter().any(|it| it.is_lazy && it.branches[0].body != FREE_TEXT) { 12 } else { 120 }
    }

    /// Returns the input of `grammar!`, for the module `name`. The value of the rule `all` has each token's index and text.
    pub fn write_grammar(&self, attributes: &str, name: &str) -> String {
        let longest_match = if self.longest_match { "#[longest_match]" } else { "" };
        let mut source = format!("{attributes} {longest_match} #[allow(unused)] mod {name};\n");
        for (index, token) in self.tokens.iter().enumerate() {
            let text = token.literal.map_or_else(|| format!("r\"{}\"", token.format_pattern()), |it| format!("{it:?}"));
            source += &match token.attribute {
                _ if token.is_skip => format!("skip {text};\n"),
                attribute => format!(
                    "{attribute} token T{index} -> String = text:{text} {{ format!(\"{index}:{{text}}|\") }};\n"
                ),
            };
        }
        let [even, odd] =
            self.turns.clone().map(|turn| Vec::from_iter(turn.iter().map(|it| format!("T{it}"))).join(" | "));
        source
            + &format!(
                "pub all -> String = pairs:(({even}) ({odd}))* last:({even})? \
                 {{ pairs.into_iter().flat_map(|(a, b)| [a, b]).chain(last).collect() }};"
            )
    }
}

/// Returns a text of up to `max_len` characters. Long texts have long runs, over which lookahead reads far.
pub fn generate_text(random: &mut Random, max_len: usize) -> String {
    let (mut characters, len) = (Vec::new(), random.between(1, max_len));
    while characters.len() < len {
        let run_len = if random.percent(10) { random.between(1, max_len / 2) } else { 1 };
        characters.extend(std::iter::repeat_n(random.pick(&CHARACTERS), run_len));
    }
    characters[..len].iter().collect()
}
