//! Formats the list of expected tokens in an error message.

use crate::grammar::Grammar;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::TokenId;

/// A list of more names than this is abbreviated.
pub const MAX_LISTED: usize = 12;

/// The tokens that can come next, and the names that stand for them in the message. Names may repeat.
#[derive(Default)]
pub struct Expected {
    pub tokens: Vec<TokenId>,
    /// The names of the tokens that end or separate an open rule.
    pub closers: Vec<&'static str>,
    /// The `#[display]` names of rules, which replace the tokens that only start those rules.
    pub rules: Vec<&'static str>,
    /// The names of the empty tokens without `#[display]`. Nobody can type one, so they are listed only if nothing else is.
    pub empty_tokens: Vec<&'static str>,
    /// The names of the remaining tokens.
    pub others: Vec<&'static str>,
}

impl Expected {
    pub fn token_names(&self, grammar: &Grammar) -> Vec<&'static str> {
        sorted(&Vec::from_iter(self.tokens.iter().map(|&token| grammar.token_name(token))))
    }

    /// Whether the token named `name` appears under that name, and not only under the name of a rule.
    pub fn lists(&self, name: &str) -> bool {
        self.closers.contains(&name) || self.others.contains(&name)
    }

    /// The list as text, such as `"," or "]"`. `None` if nothing can come next.
    pub fn describe(&self) -> Option<String> {
        let mut all = sorted(&[&self.closers[..], &self.rules, &self.others].concat());
        if all.is_empty() {
            all = sorted(&self.empty_tokens);
        }
        if all.len() <= MAX_LISTED {
            return join_with_or(&all);
        }
        let (mut listed, words): (Vec<_>, Vec<_>) =
            sorted(&self.closers).into_iter().partition(|name| name.contains([')', ']', '}', ',', ';']));
        listed.extend(words);
        let rules = sorted(&self.rules);
        listed.extend(rules.iter().filter(|rule| !self.closers.contains(rule)));
        let mut rest = all;
        rest.retain(|name| !listed.contains(name));
        // Named tokens sort last, and say more than one more piece of punctuation.
        let free_slots = (MAX_LISTED - 2).saturating_sub(listed.len());
        let omitted_count = rest.len().saturating_sub(free_slots);
        if omitted_count < 2 {
            listed.extend(rest);
            return join_with_or(&listed);
        }
        listed.extend(&rest[omitted_count..]);
        Some(format!("{} or one of {omitted_count} others", listed.join(", ")))
    }
}

fn sorted(names: &[&'static str]) -> Vec<&'static str> {
    let mut names = names.to_vec();
    names.sort_unstable();
    names.dedup();
    names
}

fn join_with_or(names: &[&str]) -> Option<String> {
    match names {
        [] => None,
        [only] => Some(String::from(*only)),
        [most @ .., last] => Some(format!("{} or {last}", most.join(", "))),
    }
}
