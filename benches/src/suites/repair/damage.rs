//! The ways in which a valid file is damaged.

use crate::Outcome;
use crate::random::Random;
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// In turn: one deleted, one inserted, one replaced, and two swapped. A new token is a copy of one in the file.
    WrongToken,
    UnclosedString,
    /// A line ends after one of its tokens.
    HalfTypedLine,
    /// The file ends at any character.
    CutOff,
}

impl Kind {
    pub const ALL: [Kind; 4] = [Kind::WrongToken, Kind::UnclosedString, Kind::HalfTypedLine, Kind::CutOff];

    pub fn name(self) -> &'static str {
        match self {
            Kind::WrongToken => "one wrong token",
            Kind::UnclosedString => "an unclosed string",
            Kind::HalfTypedLine => "a half-typed line",
            Kind::CutOff => "cut off",
        }
    }
}

pub struct Damage {
    pub removed: Range<usize>,
    pub inserted: String,
}

/// The openers and the closers of each kind of bracket or block.
const BRACKETS: [(&[&str], &str); 5] =
    [(&["("], ")"), (&["["], "]"), (&["{"], "}"), (&["do", "if", "function"], "end"), (&["repeat"], "until")];

impl Damage {
    /// Returns the `nth` damage of `kind`, or `None` if the randomly chosen token does not suit it.
    pub fn draw(kind: Kind, nth: usize, text: &str, tokens: &[Range<usize>], random: &mut Random) -> Option<Damage> {
        let index = random.below(tokens.len().max(1));
        let (token, other) = (tokens.get(index)?.clone(), &text[tokens[random.below(tokens.len())].clone()]);
        let (removed, inserted) = match (kind, nth % 4) {
            (Kind::WrongToken, 0) => (token, " ".to_owned()),
            (Kind::WrongToken, 1) => (token.start..token.start, format!(" {other} ")),
            (Kind::WrongToken, 2) => (token, format!(" {other} ")),
            (Kind::WrongToken, _) => {
                let next = tokens.get(index + 1)?.clone();
                let parts = [next.clone(), token.end..next.start, token.clone()].map(|span| &text[span]);
                (token.start..next.end, format!(" {} ", parts.join(" ")))
            }
            (Kind::UnclosedString, _) => {
                let string = &text[token.clone()];
                let is_string = string.len() > 1 && string.ends_with(['"', '\'']) && !string.contains('\n');
                (is_string.then(|| token.end - 1..token.end)?, String::new())
            }
            (Kind::HalfTypedLine, _) => {
                let line_end = token.end + text[token.end..].find('\n')?;
                // A token that goes on in the next line would be cut too.
                let rest = tokens[index + 1..].iter().take_while(|it| it.start < line_end).last()?;
                ((rest.end <= line_end).then_some(token.end..line_end)?, String::new())
            }
            (Kind::CutOff, _) => {
                let at = random.below(text.len());
                (text.is_char_boundary(at).then_some(at..text.len())?, String::new())
            }
        };
        // Where indentation has a meaning, a space at the start of a line would be a second error.
        let starts_line = text[..removed.start].trim_end_matches([' ', '\t']).ends_with('\n') || removed.start == 0;
        let inserted = if starts_line { inserted.trim_start().to_owned() } else { inserted };
        let blanks = text[removed.end..].bytes().take_while(|&byte| byte == b' ').count();
        let end = removed.end + if starts_line && inserted.is_empty() { blanks } else { 0 };
        (inserted.len() <= 80).then_some(Damage { removed: removed.start..end, inserted })
    }

    pub fn apply(&self, text: &str) -> String {
        [&text[..self.removed.start], &self.inserted, &text[self.removed.end..]].concat()
    }

    /// Whether a bracket or a block is left without its partner. The words count only in a language that has `end`.
    pub fn is_unbalanced(&self, text: &str) -> bool {
        let (old, new) = (text[self.removed.clone()].trim(), self.inserted.trim());
        let has_blocks = text.lines().any(|line| line.trim() == "end");
        let mut pairs = BRACKETS.iter().filter(|(_, closer)| has_blocks || closer.len() == 1);
        pairs.any(|(openers, closer)| {
            let weight = |token: &str| i32::from(openers.contains(&token)) - i32::from(token == *closer);
            weight(old) != weight(new)
        })
    }
}

/// Each line of `list` has, between tabs: a file under `root`, an offset, the number of bytes to remove there, and the text
/// to insert, in hexadecimal.
pub fn read_list(list: &Path, root: &Path) -> Outcome<Vec<(String, Damage)>> {
    let read = |path: &Path| std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()));
    let mut listed = Vec::new();
    for (number, line) in (1..).zip(read(list)?.lines()) {
        let malformed =
            || format!("{}:{number}: expected a file, an offset in it, a length and hexadecimal text", list.display());
        let (file, rest) = line.split_once('\t').ok_or_else(malformed)?;
        let text = read(&root.join(file))?;
        let damage = listed_damage(rest).filter(|it| text.get(it.removed.clone()).is_some()).ok_or_else(malformed)?;
        listed.push((text, damage));
    }
    if listed.is_empty() { Err(format!("{} is empty", list.display()).into()) } else { Ok(listed) }
}

fn listed_damage(fields: &str) -> Option<Damage> {
    let mut fields = fields.split('\t');
    let (start, len): (usize, usize) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    let pairs = fields.next()?.as_bytes().chunks(2);
    let bytes = pairs.map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect::<Option<_>>()?;
    Some(Damage { removed: start..start.checked_add(len)?, inserted: String::from_utf8(bytes).ok()? })
}
