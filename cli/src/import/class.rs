//! Sets of characters, and their notation in a pattern.

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharacterClass {
    set: ClassUnicode,
    /// The notation of a class that has a Unicode property, whose ranges are too many to print.
    notation: Option<String>,
}

impl CharacterClass {
    pub fn empty() -> CharacterClass {
        CharacterClass { set: ClassUnicode::empty(), notation: None }
    }

    pub fn any() -> CharacterClass {
        CharacterClass::empty().negate()
    }

    /// The characters whose code points are in `first..=last`, which excludes the surrogates.
    pub fn from_range(first: u32, last: u32) -> CharacterClass {
        let parts = [(first, last.min(0xd7ff)), (first.max(0xe000), last.min(char::MAX.into()))];
        let ranges = parts
            .into_iter()
            .filter(|(first, last)| first <= last)
            .filter_map(|(first, last)| Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?)));
        CharacterClass { set: ClassUnicode::new(ranges), notation: None }
    }

    pub fn from_character(character: char) -> CharacterClass {
        CharacterClass::from_range(character.into(), character.into())
    }

    /// Parses a class in the syntax of the `regex` crate, such as `[a-z]` or `\p{Greek}`.
    pub fn parse(notation: &str) -> Option<CharacterClass> {
        let set = match regex_syntax::parse(notation).ok()?.into_kind() {
            HirKind::Class(hir::Class::Unicode(set)) => set,
            HirKind::Literal(text) => CharacterClass::from_character(str::from_utf8(&text.0).ok()?.parse().ok()?).set,
            _ => return None,
        };
        Some(CharacterClass { set, notation: notation.contains(['p', 'P']).then(|| notation.to_owned()) })
    }

    pub fn is_empty(&self) -> bool {
        self.set.ranges().is_empty()
    }

    /// The characters, in ascending order.
    pub fn characters(&self) -> impl Iterator<Item = char> {
        self.set.iter().flat_map(|range| range.start()..=range.end())
    }

    pub fn intersects(&self, other: &CharacterClass) -> bool {
        let mut common = self.set.clone();
        common.intersect(&other.set);
        !common.ranges().is_empty()
    }

    /// Adds the other case of each letter, unless the class has a Unicode property. As in ANTLR, the long s and the
    /// Kelvin sign are no cases of `s` and `k`.
    pub fn fold_case(mut self) -> CharacterClass {
        // Folding visits every character of a set, so it gets only these.
        static LETTERS: LazyLock<CharacterClass> = LazyLock::new(|| {
            CharacterClass::parse(r"[\p{Changes_When_Casemapped}--\u{17f}\u{212a}]").expect("it is a class")
        });
        if self.notation.is_none() {
            let mut folded = self.set.clone();
            folded.intersect(&LETTERS.set);
            folded.case_fold_simple();
            folded.intersect(&LETTERS.set);
            self.set.union(&folded);
        }
        self
    }

    pub fn negate(mut self) -> CharacterClass {
        self.notation = self.notation.is_some().then(|| format!("[^{}]", self.format_members()));
        self.set.negate();
        self
    }

    pub fn union(mut self, other: &CharacterClass) -> CharacterClass {
        if self.notation.is_some() || other.notation.is_some() {
            self.notation = Some(format!("[{}{}]", self.format_members(), other.format_members()));
        }
        self.set.union(&other.set);
        self
    }

    pub fn subtract(mut self, other: &CharacterClass) -> CharacterClass {
        if self == CharacterClass::any() {
            return other.clone().negate();
        }
        if self.notation.is_some() || other.notation.is_some() {
            self.notation = Some(format!("[{}--{other}]", self.format_members()));
        }
        self.set.difference(&other.set);
        self
    }

    /// The notation inside the brackets of a larger class.
    fn format_members(&self) -> String {
        match &self.notation {
            Some(notation) if notation.starts_with("[^") || notation.contains("--") => notation.clone(),
            Some(notation) => notation.strip_circumfix('[', ']').unwrap_or(notation).to_owned(),
            None => format_ranges(&self.set),
        }
    }
}

impl std::fmt::Display for CharacterClass {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut complement = self.set.clone();
        complement.negate();
        match (&self.notation, self.set.ranges()) {
            (Some(notation), _) => formatter.write_str(notation),
            (_, []) => formatter.write_str(r"[^\s\S]"),
            _ if complement.ranges().is_empty() => formatter.write_str("(?s:.)"),
            (_, [only]) if only.start() == only.end() => formatter.write_str(&escape_character(only.start(), false)),
            (_, [.., last]) if last.end() == char::MAX && complement.ranges().len() <= self.set.ranges().len() => {
                write!(formatter, "[^{}]", format_ranges(&complement))
            }
            _ => write!(formatter, "[{}]", format_ranges(&self.set)),
        }
    }
}

fn format_ranges(set: &ClassUnicode) -> String {
    let format_range = |range: &ClassUnicodeRange| {
        let [first, last] = [range.start(), range.end()].map(|character| escape_character(character, true));
        match range.len() {
            1 => first,
            2 => first + &last,
            _ => format!("{first}-{last}"),
        }
    };
    set.iter().map(format_range).collect()
}

/// Returns the notation of `character` in a pattern, inside or outside the brackets of a class.
pub fn escape_character(character: char, is_in_class: bool) -> String {
    let metacharacters = if is_in_class { r"\[]^-" } else { r"\.+*?()|[]{}^$" };
    match character {
        '\n' | '\r' | '\t' => character.escape_default().collect(),
        _ if metacharacters.contains(character) => format!("\\{character}"),
        ' '..='~' => character.into(),
        '\0'..='\x7f' => format!("\\x{:02X}", u32::from(character)),
        _ if !is_in_class && character.is_alphanumeric() => character.into(),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
