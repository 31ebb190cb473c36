//! Fixed sets of overlapping tokens, which replace the letters `a` to `d` of a random grammar.

use crate::random::Random;

pub struct Lexer {
    skips: &'static str,
    /// Each token's attributes, its literal or pattern, and texts that it matches.
    pub tokens: [(&'static str, &'static str, &'static [&'static str]); 4],
    /// The texts that may separate two tokens.
    pub separators: &'static [&'static str],
}

pub const LEXERS: [Lexer; 5] = [
    Lexer {
        skips: r#"skip " ";"#,
        tokens: [
            ("", r#"r"[a-z]+""#, &["x", "i", "iff"]),
            ("", r#""if""#, &["if"]),
            ("", r#""iffy""#, &["iffy"]),
            ("", r#""+""#, &["+"]),
        ],
        separators: &[" ", " ", " ", ""],
    },
    Lexer {
        skips: "",
        tokens: [("", r#"">""#, &[">"]), ("", r#"">>""#, &[">>"]), ("", r#""=""#, &["="]), ("", r#"">>=""#, &[">>="])],
        separators: &[""],
    },
    Lexer {
        skips: r#"skip r"\s+"; skip r"\.\.\.\.[^\n]*";"#,
        tokens: [
            ("", r#"r"[0-9]+(\.[0-9]+)?""#, &["1", "2.5"]),
            ("", r#"".""#, &["."]),
            ("", r#""..""#, &[".."]),
            ("", r#""...""#, &["..."]),
        ],
        separators: &["", "", " ", "\u{a0}", " ....\n"],
    },
    Lexer {
        skips: r#"skip " "; skip r"-[^-]*-";"#,
        tokens: [
            ("#[reserve_keywords]", r#"r"\p{L}+""#, &["x", "éé", "变"]),
            ("", r#""é""#, &["é"]),
            ("", r#"r"'[^']*'""#, &["''", "'a long string, with é in it'"]),
            ("", r#""-""#, &["-"]),
        ],
        separators: &["", " ", " ", "-x-"],
    },
    Lexer {
        skips: r#"skip " "; skip "_";"#,
        tokens: [
            ("", r#""x""#, &["x"]),
            ("#[no_skip]", r#"r"[y ]+""#, &["y", " y "]),
            ("", r#"r"x+!""#, &["x!", "xxx!"]),
            ("", r#""{""#, &["{"]),
        ],
        separators: &["", "", "", " ", "_"],
    },
];

/// Words whose lengths are near the block sizes of the scanner, and operators that are a prefix of another.
pub const WORD_LEXERS: [Lexer; 2] = [
    Lexer {
        skips: r#"skip r"[ \n]+";"#,
        tokens: [
            (
                "#[reserve_keywords]",
                r#"r"[a-z_$][a-zA-Z0-9_$é]*""#,
                &[
                    "abcdefg",
                    "abcdefghj",
                    "abcdefghijklmno",
                    "abcdefghijklmnopr",
                    "abcdefgh$",
                    "aé",
                    "a_name_that_goes_on_and_on_for_more_than_the_64_bytes_that_the_shortcut_reads",
                ],
            ),
            ("", r#""abcdefgh""#, &["abcdefgh"]),
            ("", r#"r"abcdefghi|abcdefghijklmnop""#, &["abcdefghi", "abcdefghijklmnop"]),
            ("", r#""abcdefghijklmnopq""#, &["abcdefghijklmnopq"]),
        ],
        separators: &[" ", " ", " ", " ", " ", "\n                   ", ""],
    },
    Lexer {
        skips: r#"skip " ";"#,
        tokens: [
            ("", r#"r"[a-z]+""#, &["x", "r", "rather_not", "ratherlongname"]),
            ("#[contextual]", r#"r"r[a-z]*<[^>]*>""#, &["r<>", "raw<a b>"]),
            ("", r#""<""#, &["<"]),
            ("", r#""<=""#, &["<="]),
        ],
        separators: &[" ", " ", ""],
    },
];

pub fn of_seed(seed: u64) -> &'static Lexer {
    &LEXERS[seed as usize % LEXERS.len()]
}

impl Lexer {
    /// Returns a random text for the tokens that `letters` name.
    pub fn spell(&self, letters: &[char], random: &mut Random) -> String {
        let mut text = String::new();
        for &letter in letters {
            text += random.pick(self.tokens[letter as usize - 'a' as usize].2);
            text += random.pick(self.separators);
        }
        text
    }

    /// The tokens are `A` to `D`, and return their text as a `String`.
    pub fn declarations(&self) -> String {
        let declare = |(name, (attributes, text, _)): (char, _)| {
            format!("\n{attributes} token {name} -> String = text:{text} {{ text.to_owned() }};")
        };
        self.skips.to_owned() + &('A'..).zip(self.tokens).map(declare).collect::<String>()
    }
}
